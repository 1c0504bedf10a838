"""How good the order search's choices are beside those of R's auto.arima, on real windows.

R computes the AICc of both orders. AICc cannot compare series that were differenced differently, so
such a window counts against casecast, as does an order that R cannot fit.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

import casecast
from benchmarks import peer_r
from benchmarks.frame import Result, shared_file
from casecast.data.reading.files import read_cases
from casecast.forecasting.windows import DAY
from casecast.models.interface import Window
from casecast.models.runner import fit_model

_WINDOWS = 50
_SEED = 2021
_FIRST_ORIGIN, _ORIGINS = pd.Timestamp("2020-05-01"), 730
_LEAST_DAILY_MEAN = 20


def run() -> list[Result]:
    peer_r.need_forecast_package()
    rows = judge(list(islice(real_windows(_SEED), _WINDOWS)))
    gaps = np.array([row["given"] - row["chosen"] for row in rows if row["same_differences"]])
    close = int((gaps <= 2).sum())
    return [
        Result(
            f"ARIMA order, AICc on {_WINDOWS} real windows",
            f"lower by over 2 on {(gaps < -2).sum()}",
            f"R `auto.arima`, on {(gaps > 2).sum()}; it differences otherwise on {len(rows) - len(gaps)}",
            f"within 2 or better on {close / _WINDOWS:.0%}",
            "at least 90%",
            close / _WINDOWS >= 0.9,
        )
    ]


def real_windows(seed: int) -> Iterator[Window]:
    """Random places and origins of JHU's file, 36 to 46 days long, where reports are daily and not tiny."""
    places = read_cases(shared_file("data/mirror/time_series_covid19_confirmed_global.csv")).places
    rng = np.random.default_rng(seed)
    while True:
        place, origin = places[rng.integers(len(places))], _FIRST_ORIGIN + rng.integers(_ORIGINS) * DAY
        window = casecast.fit(
            place.counts, "naive", start=origin - rng.integers(35, 46) * DAY, until=origin
        ).window
        if window.seasonal and len(window.cases) >= 36 and window.cases.mean() >= _LEAST_DAILY_MEAN:
            yield window


def judge(windows: list[Window]) -> list[peer_r.Row]:
    lines = []
    for window in windows:
        fit = fit_model("arima", window)
        if fit.estimate is None:
            raise RuntimeError(f"ARIMA gave no fit: {fit.reason}")
        order = [fit.estimate.parameters[name] for name in (*"pdqPDQ", "constant")]
        lines.append([*order, *np.log1p(window.cases)])
    return peer_r.rscript("orders.R", lines)
