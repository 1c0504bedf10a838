from casecast.report.thesis import export as exporting
from casecast.workflow.terminal.messages import stop

with stop_on_mistake():
    DESTINATIONS = exporting.destinations(config["export_to"]) if config["export_to"] else {}
    # The export holds every place of the config, whichever `only` picks.
    UNPICKED = config
    if DESTINATIONS and config["only"]:
        UNPICKED = configuration.load_config({**LAYERS[-1], "only": []}, CONFIG_FOLDER, PARENT_FOLDER)

NOWHERE = "There is nowhere to export to. Add `--config export_to=FOLDER`."
BACKTEST_FILES = rules.backtest.output if TARGETS.wants("backtest") else []
BATCH_FILES = [batch_receipts] if BATCHED else []
EXPORTED = {
    "plots": [
        expand(rules.draw_place.output, place=PLACES),
        rules.nowcast_figure.output,
        SEASON_FIGURES,
        rules.growth_map.output if BATCHED else [],
        *(THESIS_FILES, BACKTEST_FILES, MAP_FILES, *SPATIAL_FILES, *BATCH_FILES),
    ],
    "chapters": [
        expand(rules.typeset_place.output, place=PLACES),
        rules.nowcast_table.output,
        SEASON_TABLES,
        rules.summary_tables.output,
        *(THESIS_TABLES, BACKTEST_FILES, *SPATIAL_FILES, *BATCH_FILES),
    ],
    "numbers": [exporting.NUMBERS, rules.methods.output],
}
RUN.exporting = DESTINATIONS and {
    "to": config["export_to"],
    "folders": DESTINATIONS,
    "figures": FIGURES,
    "partial": bool(config["only"]),
    "places": {slug: place["name"] for slug, place in configuration.named_places(UNPICKED).items()},
    "backtested": TARGETS.wants("backtest"),
    "sampled": configuration.is_batched(UNPICKED),
}


rule thesis:
    """Make the files that the LaTeX source of Gibbons's thesis includes."""
    input:
        THESIS_FILES,
        exporting.NUMBERS if DESTINATIONS else [],


rule export:
    """Copy the figures, tables and numbers to `export_to`, keeping a copy of the author's own."""
    input:
        *(files for kind in DESTINATIONS for files in EXPORTED[kind]),
        lambda wildcards: [] if DESTINATIONS else stop(NOWHERE),
    output:
        exporting.RECEIPT,
    log:
        exporting.LOG,
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        # A function, or braces in a path would be wildcards.
        export=lambda wildcards: {**RUN.exporting, "whole": True},
    script:
        "../../scripts/export.py"


if DESTINATIONS:
    TARGETS.offer("core", rules.export.output)
    if BATCHED and not config["batch"]["figures"] and DESTINATIONS.keys() - {"numbers"}:
        TARGETS.leave_out("export", "each place's files from the export", "set batch: {figures: true}")
