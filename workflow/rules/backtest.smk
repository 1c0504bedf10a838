from casecast.evaluation.baselines import baseline_at
from casecast.models.registry import entry
from casecast.settings import require

# The step is not known yet, and months are the first to need the second baseline.
BACKTESTED = ["naive", *config["backtest"]["models"], baseline_at(config["backtest"]["weeks"], "month")]
BACKTESTED = list(dict.fromkeys(BACKTESTED))
with stop_on_mistake():
    for name in BACKTESTED:
        require(entry(name).forecasts, f"backtest.models: {name} makes no forecast. Take it off the list.")

# Batched places share one pair of files, named for the sample that is taken of them.
BACKTEST_JOBS = {"sample": None} if BATCHED else {slug: place["name"] for slug, place in PLACES.items()}


rule backtest:
    """Summarise the backtests by model and horizon, as a table and a calibration figure."""
    input:
        expand("results/backtest/scores/{job}.csv", job=BACKTEST_JOBS),
        scores=filenames.BACKTEST_SCORES,
    output:
        FIGURES.beside(["results/figures/backtest-calibration.pdf"]),
        summary="results/backtest/summary.csv",
        notes="results/backtest/notes.json",
        table="results/tables/backtest.tex",
        cells="results/tables/backtest.csv",
        figure="results/figures/backtest-calibration.pdf",
        exhibits="results/backtest/exhibits.json",
    log:
        "results/logs/backtest.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        figures=FIGURES,
        labels=[entry(model).label for model in BACKTESTED],
    script:
        "../../scripts/backtest_summary.py"


rule backtest_origins:
    """Forecast every place from each past origin, and score that. An unchanged origin is not redone."""
    input:
        all_series,
        weights=WEIGHTS.files(BACKTESTED),
    output:
        forecasts=filenames.BACKTEST_FORECASTS,
        scores=filenames.BACKTEST_SCORES,
    log:
        "results/logs/backtest_origins.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        **{key: config["backtest"][key] for key in ("models", "origins", "every", "weeks", "days")},
        imports=model_imports(BACKTESTED),
        code=model_code("backtest_origins", BACKTESTED),
        recipes={model: fit_recipe(model) for model in BACKTESTED},
        own_recipes=own_recipes(BACKTESTED),
        week=config["cases"].get("week"),
        sample=config["backtest"]["sample"] if BATCHED else "all",
        paths=config["paths"],
        seed=config["seed"],
    script:
        "../../scripts/backtest_origins.py"


rule backtest_place:
    """Give a place's past forecasts and their scores files of their own."""
    input:
        forecasts=filenames.BACKTEST_FORECASTS,
        scores=filenames.BACKTEST_SCORES,
    output:
        forecasts="results/backtest/forecasts/{job}.csv",
        scores="results/backtest/scores/{job}.csv",
    log:
        "results/logs/backtest/{job}.log",
    wildcard_constraints:
        job="|".join(map(re.escape, BACKTEST_JOBS)),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=300,
        runtime=10,
    params:
        place=lambda wildcards: BACKTEST_JOBS[wildcards.job],
    script:
        "../../scripts/backtest_place.py"


TARGETS.offer("backtest", rules.backtest.output, [rules.backtest.output.exhibits])
