"""Each future day repeats the same weekday of the last week. Every forecast is judged against it."""

from dataclasses import dataclass

import numpy as np

from casecast.models.interface import WEEK, Estimate, Forecast, Window, need_days
from casecast.models.noise import LOOK_AHEAD, fit_noise, noisy_forecast


@dataclass(frozen=True)
class Settings:
    pass


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    need_days(window, WEEK)
    cases = window.cases
    noise = fit_noise(
        (np.resize(cases[known - WEEK : known], LOOK_AHEAD), cases[known : known + LOOK_AHEAD])
        for known in range(WEEK, len(cases))
    )
    fitted = np.concatenate([cases[:WEEK], cases[:-WEEK]])
    return Estimate(fitted, {}, {"last_week": cases[-WEEK:], "noise": noise})


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    point = np.resize(np.array(estimate.state["last_week"]), horizon)
    return noisy_forecast(point, estimate.state["noise"], paths, rng)
