from casecast.results import catalogue

TABLE_INDEXES = [*expand(catalogue.TABLE_INDEX, place=PLACES), "results/exhibits/leagues.json"]


rule tables:
    """Typeset every place's tables, those of all places, and numbers.tex."""
    input:
        TABLE_INDEXES,
        rules.methods.output.tex,
        rules.nowcast_table.output,
        SEASON_TABLES,
        rules.backtest.output.table if TARGETS.wants("backtest") else [],


rule typeset_place:
    """Typeset a place's parameters, errors and checks as booktabs fragments, with the same cells as CSV."""
    input:
        *PLACE_RESULTS,
    output:
        expand([catalogue.TABLE, catalogue.CELLS], name=catalogue.table_names(MODELS), allow_missing=True),
        catalogue.TABLE_INDEX,
    log:
        "results/logs/tables/{place}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=5,
    params:
        imports=["scipy.stats"],
        models=MODELS,
    script:
        "../../scripts/typeset_place.py"


rule summary_tables:
    """Rank the places by growth and the models by test error, and write numbers.tex for prose to quote."""
    input:
        *all_results(),
        SEASON_RESULTS,
        scores=rules.scores.output.scores,
        league=rules.scores.output.league,
        backtest=filenames.BACKTEST_SCORES if TARGETS.wants("backtest") else [],
    output:
        expand("results/tables/league-{kind}.csv", kind=("places", "models")),
        places="results/tables/league-places.tex",
        models="results/tables/league-models.tex",
        numbers="results/tables/numbers.tex",
        exhibits=TABLE_INDEXES[-1],
    log:
        "results/logs/summary_tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../../scripts/summary_tables.py"


# With many places the leagues are the run's main result.
TARGETS.offer("core" if BATCHED else "tables", [rules.summary_tables.output.numbers], exhibits=TABLE_INDEXES)
if BATCHED and not config["batch"]["figures"]:
    TARGETS.leave_out("tables", "each place's tables", "ask for one by name, or set batch: {figures: true}")
