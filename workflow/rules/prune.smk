rule prune:
    """Delete the files under results/ that casecast wrote and that the config no longer asks for."""
    log:
        # A rule with no output runs whenever it is asked for.
        "results/logs/prune.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=300,
        runtime=10,
    params:
        files=lambda wildcards: RUN.leftovers(),
    script:
        "../../scripts/prune.py"
