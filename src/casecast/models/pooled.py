"""Quantiles of the coming growth, learnt by small nets from every place in the file up to the origin."""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.estimate import make_estimate
from casecast.models.growth.examples import FOLDS, Examples
from casecast.models.growth.network import Network
from casecast.models.growth.outlook import average
from casecast.models.growth.paths import simulate
from casecast.models.growth.pool import pool_and_place
from casecast.models.interface import WEEK, Estimate, Forecast, Skip, Window, need_days

_LEAST_WEEKS = 10


@dataclass(frozen=True)
class Settings:
    pass


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    need_days(window, WEEK)
    pool, place = pool_and_place(window, other_places=True)
    weeks = round(pool.examples.weeks.sum())
    if weeks < _LEAST_WEEKS:
        raise Skip(
            f"needs {_LEAST_WEEKS} weeks to learn from, over all places, and has {weeks}; "
            "a place's first two weeks, its last two and those with hardly a case do not count"
        )
    outlook = average([net.predict(place.features, place.trend) for net in pool.learn(_train, rng)])
    return make_estimate(window, place, outlook.quantiles(), {"places": pool.places, "weeks_learnt": weeks})


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    return simulate(estimate.state, horizon, paths, rng)


def _train(examples: Examples, rng: np.random.Generator) -> list[Network]:
    return [Network(examples, examples.weights / examples.weights.sum(), rng) for _ in range(FOLDS)]
