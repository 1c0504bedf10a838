from casecast.results import catalogue

# A batch writes its places' results without declaring them, so there they are reached through its receipt.
PLACE_RESULTS = [batch_receipts] if BATCHED else place_results()
FIGURE_INDEXES = expand(catalogue.FIGURE_INDEX, place=PLACES)


rule figures:
    """Draw every place's figures. Batched places are drawn by their batch, if `batch.figures` is set."""
    input:
        batch_receipts if BATCHED else FIGURE_INDEXES,
        rules.nowcast_figure.output,
        SEASON_FIGURES,


rule draw_place:
    """Draw a place's forecast, each model's fit, and the figures that look inside the models."""
    input:
        *PLACE_RESULTS,
    output:
        FIGURES.files(
            catalogue.FIGURE.format(place="{place}", name=name)
            for name in catalogue.figure_names(MODELS, FIGURES.alone)
        ),
        catalogue.FIGURE_INDEX,
    log:
        "results/logs/figures/{place}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        imports=["statsmodels.tsa.stattools", "statsmodels.tsa.seasonal", "pypdfium2"],
        models=MODELS,
        figures=FIGURES,
    script:
        "../../scripts/draw_place.py"


TARGETS.offer("figures", exhibits=FIGURE_INDEXES)
if BATCHED and not config["batch"]["figures"]:
    TARGETS.leave_out("figures", "each place's figures", "ask for one by name, or set batch: {figures: true}")
