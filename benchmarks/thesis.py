"""The thesis's three training windows, from the bundled cases, and the time that a model takes on them."""

from functools import cache

import pandas as pd

import casecast
from benchmarks.frame import warm_seconds
from casecast.models.interface import Window
from casecast.models.runner import fit_model, forecast_fit
from casecast.paths import BUNDLED

CASES = BUNDLED / "cases.csv"
_STARTS = {"Ireland": "2021-01-12", "Italy": "2021-01-02", "United States": "2021-01-06"}
_ORIGIN = pd.Timestamp("2021-02-16")


@cache
def thesis_windows() -> list[Window]:
    return [
        casecast.fit(CASES, "naive", place=name, start=day, until=_ORIGIN).window
        for name, day in _STARTS.items()
    ]


def fit_and_forecast_seconds(model: str) -> float:
    """Warm, for all three windows, with 1,000 paths of 14 days. A fit that is not `ok` raises."""
    return warm_seconds(
        lambda: [forecast_fit(fit_model(model, window), 14, paths=1000) for window in thesis_windows()]
    )
