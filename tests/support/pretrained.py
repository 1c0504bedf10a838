"""What the tests of the pretrained models share."""

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.series import Reported
from casecast.data.steps import DAILY, MONTHLY, Step
from casecast.forecasting.engine import Method, Origin

STEPS = {"D": DAILY, "W-SAT": Step("week", 5), "ME": MONTHLY}


def place(name, totals, freq="W-SAT", last="2024-11-30"):
    """A count for each day, week or month up to `last`."""
    step, ends = STEPS[freq], pd.date_range(end=last, periods=len(totals), freq=freq)
    days = pd.date_range(pd.Timestamp(step.first_days(ends[0])[()]), ends[-1], name="date")
    return Reported(name, pd.Series(totals, ends, dtype=float).reindex(days), step=step)


def seasons(places, periods, year=52, seed=0):
    rng = np.random.default_rng(seed)
    size = np.linspace(5, 8, places)[:, None]
    return rng.poisson(np.exp(size + np.sin(2 * np.pi * np.arange(periods) / year))).astype(float)


def fitted(model, one, others=(), **settings):
    places = {other.name: other for other in (*others, one)}.values()
    panel = Panel.of(list(places), one.step, one.counts.index[-1].date())
    return Origin(panel).fit(Method(model, settings), [one.name])[one.name]


def totals(fit):
    """Periods × levels, for the next three weeks or months."""
    monthly = fit.window.step == MONTHLY
    table = fit.quantiles(92 if monthly else 21)
    table = table[table["target"] == ("monthly" if monthly else "weekly")]
    return table.pivot(index="date", columns="quantile", values="value")
