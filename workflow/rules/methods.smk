from casecast.forecasting.nowcasting.reporting import disease_named
from casecast.paths import TEMPLATES
from casecast.workflow.reruns import ledger

DESCRIBED = list(dict.fromkeys([*MODELS, *(BACKTESTED if TARGETS.wants("backtest") else [])]))
METHODS_TEMPLATES = list(ledger.digests([TEMPLATES / "methods"]).values())


rule methods:
    """Write the run's data, cleaning, models and scores as a methods section, with its references."""
    input:
        *all_results(),
        SEASON_RESULTS,
        cleaned(filenames.CLEANING_REPORT),
        backtest=filenames.BACKTEST_SCORES if TARGETS.wants("backtest") else [],
    output:
        tex="results/tables/methods.tex",
        bib="results/tables/references.bib",
        records="results/methods.json",
    log:
        "results/logs/methods.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        imports=[REGISTRY[model].import_name for model in DESCRIBED],
        templates=METHODS_TEMPLATES,
        recipes={model: fit_recipe(model) for model in DESCRIBED},
        own_recipes=own_recipes(DESCRIBED),
        run=lambda wildcards: {
            **{key: config[key] for key in ("models", "horizon", "paths", "seed", "step")},
            "selection": {key: config["cases"].get(key) for key in ("column", "denominator", "where", "by")},
            "backtest_days": config["backtest"]["days"],
            "generation_time": GENERATION_TIME,
            "disease": config["disease"] and disease_named(config["disease"]).source,
        },
        areas=lambda wildcards: [one.account() for one in SPATIAL.areas.values() if TARGETS.wants("spatial")],
    script:
        "../../scripts/methods.py"


TARGETS.offer("tables", [rules.methods.output.tex])
