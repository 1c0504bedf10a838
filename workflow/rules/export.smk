from casecast.report.thesis import export as exporting
from casecast.workflow.terminal.messages import stop

with stop_on_mistake():
    DESTINATIONS = exporting.destinations(config["export_to"]) if config["export_to"] else {}

EXPORTED = exporting.exported_files(THESIS_FILES, "results/tables/numbers.tex", DESTINATIONS)
NOWHERE = "There is nowhere to export to. Add `--config export_to=FOLDER`."


rule thesis:
    """Make the files that the thesis's LaTeX source includes, and export them if `export_to` is set."""
    input:
        THESIS_FILES,
        exporting.RECEIPT if DESTINATIONS else [],


rule export:
    """Copy the thesis's figures, tables and numbers to `export_to`, keeping a copy of the author's own."""
    input:
        lambda wildcards: [source for source, _ in EXPORTED.values()] if DESTINATIONS else stop(NOWHERE),
    output:
        exporting.RECEIPT,
    log:
        "results/logs/export.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=200,
        runtime=5,
    params:
        # A function, or braces in a path would be wildcards.
        export=lambda wildcards: {
            "to": config["export_to"],
            "files": EXPORTED,
            "folders": [str(folder) for folder in DESTINATIONS.values()],
            "partial": bool(config["only"]),
        },
    script:
        "../../scripts/export.py"


if DESTINATIONS:
    TARGETS.offer("core", rules.export.output)
    if not THESIS_COUNTRIES:
        TARGETS.leave_out(
            "core", "the exported fits", "the thesis has names only for Ireland, Italy and the US"
        )
