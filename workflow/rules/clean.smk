checkpoint clean:
    """Read the cases, clean each place's series, and cut its training windows and test days."""
    input:
        CASES.path,
        [chosen.path for chosen in POPULATION_FILE],
        signals=[chosen.path for chosen in SIGNALS],
    output:
        filenames.PLACES,
        filenames.CLEANING_REPORT,
        expand([filenames.SERIES, filenames.CLEAN, filenames.TEST_DAYS], place=PLACES),
        expand(filenames.WINDOW, place=PLACES, span=filenames.SPANS),
        filenames.PANEL,
    log:
        "results/logs/clean.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        source=asdict(CASES),
        reading={key: value for key, value in config["cases"].items() if key not in ("file", "source")},
        signals=config["signals"],
        cleaning=config["cleaning"],
        places={
            slug: {key: value for key, value in place.items() if key not in ("settings", "threshold")}
            for slug, place in NAMED_PLACES.items()
        },
        window=config["window"],
        step=config["step"],
        include_total=config["include_total"],
        horizon=config["horizon"],
        phased=any(REGISTRY[model].phased for model in MODELS),
        pooled=POOLED,
        delay=config["delay"],
        exclude=config["exclude"],
        seasonal=config["season_start"] is not None,
        batch_size=config["batch"]["size"] if BATCHED else None,
    script:
        "../../scripts/clean.py"


# `use rule NAME from MODULE with:` reads the module again, and leaves every other rule out.
checkpoints.clean = RUN.cleaning = getattr(checkpoints, "clean", RUN.cleaning)
