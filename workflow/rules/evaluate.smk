rule scores:
    """Take the four errors of every model in every place, and rank the places by growth."""
    input:
        *all_results(),
    output:
        scores="results/scores.csv",
        league="results/league.csv",
    log:
        "results/logs/scores.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        models=MODELS,
    script:
        "../../scripts/scores.py"


TARGETS.offer("core", rules.scores.output)
