"""One place's real fits and forecasts in a working folder, made without Snakemake."""

import datetime
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.data.steps import DAILY
from casecast.files import slug
from casecast.models.registry import BUILT_IN
from casecast.results.place import load_place
from casecast.workflow.stages.draw import draw_place
from casecast.workflow.stages.fit import fit_place
from casecast.workflow.stages.forecast import forecast_place
from casecast.workflow.stages.prepare import Preparation, prepare

START = datetime.date(2020, 12, 16)
AWKWARD_NAME = r"R&D_zone #1 50% $x$ \input{a}"

_kept = tempfile.TemporaryDirectory()


def wave(days, seed=1):
    """Growth for three weeks and then decline, with a weekday pattern."""
    n = np.arange(days)
    trend = 400 * np.exp(0.08 * np.minimum(n, 22) - 0.04 * np.clip(n - 22, 0, 40))
    return np.round(
        trend * (1 + 0.2 * np.sin(2 * np.pi * n / 7)) * np.random.default_rng(seed).lognormal(0, 0.05, days)
    )


def make_place(
    folder,
    models,
    cases,
    test=(),
    name="Ireland",
    horizon=14,
    source="A ministry",
    settings=None,
    start=START,
    step=DAILY,
    late_days=0,
    changes=None,
    delay=None,
):
    """`cases` and `test` are days, and `changes` positions among them."""
    days = pd.date_range(start, periods=len(cases) + late_days + len(test), name="date")
    values = np.concatenate([cases, np.full(late_days, np.nan), test])
    counts = step.on_last_days(*step.totals(start, values))
    table = CaseTable("long", source, [Reported(name, pd.Series(counts, days), 50_000.0, step=step)])
    entry = {"name": name, "start": str(start), "end": f"{days[len(cases) + late_days - 1]:%F}"}
    entry["phases"] = changes and {"changes": [f"{days[at]:%F}" for at in changes]}
    place, policy = slug(name), Policy(zeros="keep")
    with chdir(folder):
        prepare(table, [entry], Preparation(source, policy, {}, horizon, True, False, None, delay=delay))
        for model in models:
            recipe = {"settings": (settings or {}).get(model, {}), "seed": 1, "other_places": False}
            fit_place(place, model, recipe)
        forecast_place(place, models, horizon, 200, 1)
    return load_place(place, models, folder)


def draw(place):
    with chdir(place.folder):
        draw_place(place.slug, list(place.models))
    return place


@cache
def whole_place():
    """Every model, fitted and drawn once for all the tests that only read."""
    folder, cases = Path(_kept.name), wave(60)
    models = [model for model in BUILT_IN if model not in ("pooled", "seasonal")]
    return draw(make_place(folder, models, cases[:46], cases[46:], changes=[23]))
