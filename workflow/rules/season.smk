from casecast.results import seasons


rule season:
    """Say of each place whether its season has begun, how bad it is, when it peaks, and what is unusual."""
    input:
        *all_results(),
        cleaned(filenames.PANEL),
    output:
        results=seasons.RESULTS,
        seasons=seasons.SEASONS,
        periods=seasons.PERIODS,
        alarms=seasons.ALARMS,
    log:
        "results/logs/season.log",
    priority: 1  # the reports wait for it longest
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        imports=[REGISTRY[model].import_name for model in MODELS],
        models=MODELS,
        own_code=[OWN_CODE.get(model) for model in MODELS],
        paths=config["paths"],
        seed=config["seed"],
        week=config["cases"]["week"],
        asked={key: config[key] for key in ("season_start", "skip_season")},
        alpha=config["alpha"],
    script:
        "../../scripts/season.py"


rule season_tables:
    """Typeset each place's level and peak, and the alarms."""
    input:
        seasons.RESULTS,
    output:
        expand("results/tables/{name}.csv", name=("season", "alarms")),
        season=seasons.SEASON_TABLE,
        alarms=seasons.ALARM_TABLE,
    log:
        "results/logs/season_tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    script:
        "../../scripts/season_tables.py"


rule season_figures:
    """Draw the season over its levels, and the latest counts under their upper bounds."""
    input:
        seasons.RESULTS,
    output:
        FIGURES.beside([seasons.SEASON_FIGURE, seasons.ALARM_FIGURE]),
        season=seasons.SEASON_FIGURE,
        alarms=seasons.ALARM_FIGURE,
        exhibits=seasons.FIGURE_INDEX,
    log:
        "results/logs/season_figures.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        figures=FIGURES,
    script:
        "../../scripts/season_figures.py"


SEASON_RESULTS = if_seasonal(seasons.RESULTS)
SEASON_TABLES = if_seasonal(*rules.season_tables.output)
SEASON_FIGURES = if_seasonal(*rules.season_figures.output)
TARGETS.offer("core", [if_seasonal(*rules.season.output)])
TARGETS.offer("tables", [SEASON_TABLES])
TARGETS.offer("figures", [SEASON_FIGURES])
