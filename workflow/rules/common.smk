import os
import re
from dataclasses import asdict
from pathlib import Path

from casecast.results import filenames
from casecast.figures.settings import FigureSettings
from casecast.forecasting.nowcasting.reporting import generation_time
from casecast.files import read_json, slug
from casecast.models import registry
from casecast.paths import ROOT
from casecast.workflow import config as configuration
from casecast.workflow.reruns.code import code, versions
from casecast.workflow.lifecycle import Run, one_per_folder
from casecast.workflow.terminal.messages import stop_on_mistake
from casecast.workflow.own_file import needs_no_reading
from casecast.workflow.snakemake_internals import Snakemake
from casecast.workflow.inputs.own_models import own_code
from casecast.workflow.inputs.pretrained import DOWNLOADED_FILES, Weights
from casecast.workflow.inputs.sources import Sources, population_file, signal_files
from casecast.workflow.terminal.summary import surprises
from casecast.workflow.targets import Targets

with stop_on_mistake():
    SNAKEMAKE = Snakemake(workflow)
    if not SNAKEMAKE.knows_prefix:

        include: "prefix.smk"

    # A module's prefix is its working folder. The rules are read there, and its jobs run there.
    START_FOLDER = Path.cwd()
    SNAKEMAKE.prefix.mkdir(parents=True, exist_ok=True)
    os.chdir(SNAKEMAKE.prefix)
    PARENT_FOLDER = START_FOLDER if SNAKEMAKE.prefix.parts else None
    # Beside a parent workflow, config.yaml is the parent's.
    CONFIG_FOLDER = None if SNAKEMAKE.is_module and config and not PARENT_FOLDER else Path()
    LAYERS = configuration.layers(config, CONFIG_FOLDER)
    config = configuration.load_config(config, CONFIG_FOLDER, PARENT_FOLDER)
    SOURCES = Sources(config, made_later=SNAKEMAKE.is_module and needs_no_reading(config, LAYERS[1:]))
    CASES = SOURCES.choose_cases(config["cases"])
    POPULATION_FILE = population_file(config["cases"])
    SIGNALS = signal_files(config["signals"])
    WEIGHTS = Weights(config)
    GENERATION_TIME = generation_time(config["generation_time"], config["disease"])
    TARGETS = Targets(config["outputs"])
    RUN = one_per_folder(Run(SNAKEMAKE, config, TARGETS, surprises(LAYERS, config)))


ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
MODELS = config["models"]
ASKED = {model: registry.entry(model) for model in (*MODELS, *config["backtest"]["models"])}
REGISTRY = registry.MODELS | ASKED
OWN_CODE = own_code(*ASKED)
FIGURES = FigureSettings(**config["figures"])
TARGETS.reads("core", CASES, *POPULATION_FILE, *SIGNALS, *WEIGHTS.own_nets)
PLAN = TARGETS  # for users' own rule files, which may know it by this name, and may call `code`

BATCHED = configuration.is_batched(config)
NAMED_PLACES = configuration.named_places(config)
# The places that have jobs of their own, by slug. There are none when places are batched.
PLACES = {} if BATCHED else NAMED_PLACES
POOLED = any(
    configuration.reads_panel(config, model, place)
    for model in ASKED
    for place in (None, *NAMED_PLACES.values())
)
OWN_THRESHOLDS = {slug: place["threshold"] for slug, place in NAMED_PLACES.items() if "threshold" in place}
HAS_THRESHOLD = bool(config["threshold"] or OWN_THRESHOLDS)


wildcard_constraints:
    place="|".join(map(re.escape, PLACES)) or r"[\w-]+",
    model="|".join(REGISTRY),
    batch=r"\d+",


onstart:
    RUN.record_locks()
    with stop_on_mistake():
        configuration.check_model_settings(config)


def cleaned(*patterns):
    """Files of the `clean` checkpoint. Asking through it lets Snakemake compare their content afterwards."""

    def files(wildcards):
        checkpoints.clean.get()
        return [pattern.format(**wildcards) for pattern in patterns]

    return files


def place_results(place="{place}"):
    """The inputs behind casecast.results.place.load_place, as a list to unpack."""
    keep = {"place": place, "span": "{span}", "model": "{model}"}
    return [
        cleaned(
            filenames.SERIES.format(**keep),
            filenames.TEST_DAYS.format(**keep),
            *(filenames.WINDOW.format(place=place, span=span) for span in filenames.SPANS),
        ),
        *(filenames.FIT.format(place=place, model=model) for model in MODELS),
        filenames.POINTS.format(**keep),
        filenames.QUANTILES.format(**keep),
    ]


def each_batch(pattern):
    """It waits for the `clean` checkpoint, which counts the batches. There are none unless BATCHED."""
    places = read_json(checkpoints.clean.get().output[0])
    return expand(pattern, batch=range(places["batches"]))


def batch_receipts(wildcards):
    return each_batch(filenames.BATCH_DONE)


def if_seasonal(*files):
    """These files, if the data span enough for seasons. It waits for the `clean` checkpoint."""
    return lambda wildcards: (
        list(files) if read_json(checkpoints.clean.get().output[0]).get("seasonal") else []
    )


def all_results():
    """The inputs behind every place's results, batched or not."""
    each = [batch_receipts] if BATCHED else [file for place in PLACES for file in place_results(place)]
    return [cleaned(filenames.PLACES), *each]


def fit_inputs(wildcards):
    model, place = wildcards.model, NAMED_PLACES.get(wildcards.place)
    files = [filenames.WINDOW.replace("{span}", "phases" if REGISTRY[model].phased else "train")]
    if REGISTRY[model].pools:
        files.append(filenames.SERIES)
    if configuration.reads_panel(config, model, place):
        files.append(filenames.PANEL)
    return [*cleaned(*files)(wildcards), *WEIGHTS.files([model])]


def forecast_inputs(wildcards):
    """A total, and a place whose delays are learnt from vintages, need the other places too."""
    with_panel = wildcards.place in read_json(checkpoints.clean.get().output[0]).get("with_panel", ())
    windows = expand(filenames.WINDOW, span=filenames.SPANS, allow_missing=True)
    return cleaned(filenames.SERIES, *windows, *[filenames.PANEL] * with_panel)(wildcards)


def fit_recipe(model, place=None):
    return {
        "settings": configuration.settings_for(config, model, place),
        "other_places": configuration.reads_panel(config, model, place),
        "seed": config["seed"],
        "preset": REGISTRY[model].preset,
        **WEIGHTS.recipe(model, place),
        **OWN_CODE.get(model, {}),
    }


def own_recipes(models):
    """Those of the places that have settings of their own."""
    return {
        slug: {model: fit_recipe(model, place) for model in models}
        for slug, place in NAMED_PLACES.items()
        if "settings" in place
    }


def all_series(wildcards):
    """Every place's series and training window. A batch's file holds the hashes of its places'."""
    own = expand([filenames.SERIES, filenames.WINDOW], place=PLACES, span="train")
    return [filenames.PLACES, filenames.PANEL, *own, *each_batch(filenames.BATCH)]


def model_imports(models):
    """For a rule's `imports` parameter, which names the modules that its script loads by name."""
    return [module for model in models for module in REGISTRY[model].imports]


def model_code(script, models):
    """For a job that keeps each model's work apart: what stands for the code behind each."""
    return lambda wildcards: {model: [code(script, *model_imports([model])), versions()] for model in models}


def published(wildcards):
    source = SOURCES.publishing(wildcards.file)
    return {"url": source.url, "sha256": source.sha256}
