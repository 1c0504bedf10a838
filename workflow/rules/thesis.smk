from casecast.report.thesis import names as thesis_names

THESIS_COUNTRIES = thesis_names.find_countries([place["name"] for place in NAMED_PLACES.values()])
THESIS_PLOTS = {
    country: thesis_names.plots(country, THESIS_COUNTRIES, MODELS) for country in THESIS_COUNTRIES
}
GATHERED_MAPS = {f"{thesis_names.FOLDER}/Plots/{Path(path).name}": path for path in THESIS_MAPS}
THESIS_CHAPTERS = thesis_names.chapters(THESIS_COUNTRIES, MODELS)
THESIS_TABLES = [f"{thesis_names.FOLDER}/{name}" for name in THESIS_CHAPTERS]
THESIS_FILES = [*(path for plots in THESIS_PLOTS.values() for path in plots), *GATHERED_MAPS, *THESIS_TABLES]


# A rule for each country, as they do not all have the same files.
for country, place in THESIS_COUNTRIES.items():

    rule:
        """Draw one country's figures for Gibbons's thesis, each at the width at which it is included."""
        name:
            f"draw_thesis_{slug(country).lower()}"
        input:
            *([batch_receipts] if BATCHED else place_results(place)),
        output:
            list(THESIS_PLOTS[country]),
        log:
            f"results/logs/thesis/{place}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            place=place,
            models=MODELS,
            plots=THESIS_PLOTS[country],
            figures=FigureSettings(font=FIGURES.font, parameters=FIGURES.parameters, source=FIGURES.source),
        script:
            "../../scripts/draw_thesis_place.py"


rule thesis_files:
    """Write Chapters/ for Gibbons's thesis, and gather its maps into Plots/."""
    input:
        *(
            file
            for place in THESIS_COUNTRIES.values()
            for file in ([batch_receipts] if BATCHED else place_results(place))
        ),
        THESIS_MAPS,
    output:
        *GATHERED_MAPS,
        *THESIS_TABLES,
    log:
        "results/logs/thesis.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=5,
    params:
        models=MODELS,
        countries=THESIS_COUNTRIES,
        maps=GATHERED_MAPS,
        chapters=THESIS_CHAPTERS,
    script:
        "../../scripts/thesis.py"


TARGETS.offer("thesis", THESIS_FILES)
if not THESIS_COUNTRIES:
    remedy = (
        "it has them for Ireland, Italy and the US, by name in `places`. Others get `figures` and `tables`"
    )
    TARGETS.leave_out("thesis", "the fits under the thesis's own names", remedy)
