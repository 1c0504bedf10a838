"""A damped trend in the weekly totals, with bands from its own past errors."""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.paths import simulate, weekday_profile
from casecast.models.growth.reports import lagged, trailing_mean
from casecast.models.interface import WEEK, Estimate, Forecast, Window

_SHAPE = np.array([-4.5, -3.3, -1.7, -0.8, 0.0, 0.8, 1.7, 3.3, 4.5])


@dataclass(frozen=True)
class Settings:
    pool: bool = True


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    cases = window.cases
    level = np.log1p(WEEK * trailing_mean(cases, WEEK))
    growth = np.clip(np.nan_to_num(level - lagged(level, WEEK)), -0.7, 0.7)
    quantiles = []
    for week, carried in ((1, 0.6), (2, 1.0)):
        centre = level + carried * growth
        errors = np.abs(level - lagged(centre, week * WEEK))[-56:]
        scale = (np.nansum(errors) + 7 * 0.15 * week) / (np.isfinite(errors).sum() + 7)
        quantiles.append(centre[-1] + scale * _SHAPE)
    profile, noise = weekday_profile(cases, window.seasonal)
    fitted = np.expm1(lagged(level + 0.4 * growth, 1)) / WEEK * np.resize(profile[::-1], len(cases))[::-1]
    fitted[:WEEK] = cases[:WEEK]
    state = {"level": level[-1], "quantiles": quantiles, "profile": profile, "noise": noise, "skip": 0}
    return Estimate(fitted, {"weekly_growth": growth[-1]}, state)


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    return simulate(estimate.state, horizon, paths, rng)
