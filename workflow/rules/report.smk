from pathlib import Path

from casecast.errors import CasecastError
from casecast.paths import BUNDLED, TEMPLATES
from casecast.report import gallery, pdflatex
from casecast.results import catalogue, nowcasts
from casecast.results.outlook import OUTLOOK, OUTLOOK_FIGURE, OUTLOOK_INDEX
from casecast.workflow.reruns import ledger

CAPTIONS = TEMPLATES / "captions"
TEMPLATE_DIGESTS = list(ledger.digests([TEMPLATES, *BUNDLED.glob("*.geojson")]).values())
HAS_PDFLATEX = pdflatex.is_installed()
DRAWN_IN_BATCHES = BATCHED and config["batch"]["figures"]
BATCH_INDEXES = [catalogue.FIGURE_INDEX, catalogue.TABLE_INDEX] if DRAWN_IN_BATCHES else []
# An index or a batch's receipt holds the hashes of its figures and tables, and so stands for them.
EXHIBITS = {
    "outlook_index": OUTLOOK_INDEX,
    "nowcast_index": nowcasts.FIGURE_INDEX,
    "season_index": if_seasonal(seasons.FIGURE_INDEX),
    "indexes": TARGETS.exhibits,
    "batches": batch_receipts if DRAWN_IN_BATCHES else [],
}
SUMMARISED = {
    "outlook": OUTLOOK,
    "trends": nowcasts.TRENDS,
    "seasons": SEASON_RESULTS,
    "places": cleaned(filenames.PLACES),
    "backtest": rules.backtest.output.summary if TARGETS.wants("backtest") else [],
    "backtest_notes": rules.backtest.output.notes if TARGETS.wants("backtest") else [],
}
REPORTED = {
    "scores": "results/scores.csv",
    "league": "results/league.csv",
    "cleaning": filenames.CLEANING_REPORT,
    "provenance": "results/provenance.json",
}
BOUNDARIES = str(Path(config["boundaries"]).expanduser()) if config["boundaries"] else []
with stop_on_mistake():
    if BOUNDARIES and not Path(BOUNDARIES).is_file():
        raise CasecastError(f"In the config, boundaries names {config['boundaries']}, which is no file.")


report: str(CAPTIONS / "workflow.rst")


rule report:
    """Set out the whole run as a PDF and as a web page."""
    input:
        "results/index.html",
        "results/report.tex",
        "results/report.pdf" if HAS_PDFLATEX else [],


rule outlook:
    """Say where each place is heading and how likely that is, and draw the forecasts side by side."""
    input:
        *all_results(),
    output:
        FIGURES.files([OUTLOOK_FIGURE]),
        outlook=OUTLOOK,
        exhibits=OUTLOOK_INDEX,
    log:
        "results/logs/report/outlook.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        models=MODELS,
        figures=FIGURES,
    script:
        "../../scripts/outlook.py"


rule report_source:
    """Write the report's LaTeX source, from the scores and every index of figures and tables."""
    input:
        **REPORTED,
        **SUMMARISED,
        **EXHIBITS,
        methods=rules.methods.output.tex,
    output:
        "results/report.tex",
    log:
        "results/logs/report/source.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        templates=TEMPLATE_DIGESTS,
        batch_indexes=lambda wildcards: BATCH_INDEXES,
    script:
        "../../scripts/report_source.py"


rule report_pdf:
    """Compile the report with pdflatex."""
    input:
        **EXHIBITS,
        source="results/report.tex",
    output:
        report("results/report.pdf", str(CAPTIONS / "report.rst"), "Whole run"),
    log:
        "results/logs/report/pdf.log",
        latex="results/logs/report/latex.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=20,
    script:
        "../../scripts/report_pdf.py"


rule report_page:
    """Write one web page that works offline, and lay out the exhibits for `snakemake --report`."""
    input:
        *all_results(),
        **{name: report(path, str(CAPTIONS / f"{name}.rst"), "Whole run") for name, path in REPORTED.items()},
        **SUMMARISED,
        **EXHIBITS,
        forecasts=rules.forecast.output[0],
        panel=cleaned(filenames.PANEL),
        past_forecasts=filenames.BACKTEST_FORECASTS if TARGETS.wants("backtest") else [],
        boundaries=BOUNDARIES,
    output:
        page="results/index.html",
        gallery=report(
            directory(gallery.FOLDER),
            patterns=[gallery.PATTERN],
            caption=str(CAPTIONS / "exhibit.rst"),
            category=lambda wildcards: gallery.entry(wildcards, SNAKEMAKE.prefix)["category"],
            subcategory=lambda wildcards: gallery.entry(wildcards, SNAKEMAKE.prefix)["subcategory"],
            labels=lambda wildcards: gallery.entry(wildcards, SNAKEMAKE.prefix)["labels"],
        ),
    log:
        "results/logs/report/page.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        templates=TEMPLATE_DIGESTS,
        batch_indexes=lambda wildcards: BATCH_INDEXES,
        has_pdf=HAS_PDFLATEX,
        has_thesis=TARGETS.wants("thesis") and bool(THESIS_FILES),
    script:
        "../../scripts/report_page.py"


TARGETS.offer("report", rules.report.input)
if not HAS_PDFLATEX:
    TARGETS.leave_out("report", "results/report.pdf", pdflatex.ADVICE)
