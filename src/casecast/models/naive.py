"""Each future day repeats the same weekday of the last week. Every forecast is judged against it.

Weekly and monthly counts repeat the last total.
"""

from dataclasses import dataclass

import numpy as np

from casecast.data.steps import DAILY
from casecast.models.interface import Estimate, Forecast, Window, need_days
from casecast.models.noise import LOOK_AHEAD, noise_of_errors, noisy_forecast

_PERIODS_AHEAD = 4  # weeks or months of each earlier forecast whose errors set the bands


@dataclass(frozen=True)
class Settings:
    pass


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    cases, lag = window.cases, window.step.cycle
    need_days(window, lag)
    # Earlier origins × periods ahead
    known, ahead = np.ogrid[lag : len(cases), : LOOK_AHEAD if window.step == DAILY else _PERIODS_AHEAD]
    seen, logs = known + ahead < len(cases), np.log1p(cases)
    errors = logs[(known + ahead)[seen]] - logs[(known - lag + ahead % lag)[seen]]
    noise = noise_of_errors(errors, np.nonzero(seen)[1] + 1.0)
    fitted = np.concatenate([cases[:lag], cases[:-lag]])
    return Estimate(fitted, {}, {"last_week": cases[-lag:], "noise": noise})


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    point = np.resize(np.array(estimate.state["last_week"]), horizon)
    return noisy_forecast(point, estimate.state["noise"], paths, rng)
