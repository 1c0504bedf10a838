"""The default: a damped trend, `pooled`'s nets and boosted trees, with bands from out-of-sample errors.

The learners' share grows with the data, so one short series gets the trend alone.
"""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.committee import Committee
from casecast.models.growth.estimate import make_estimate
from casecast.models.growth.examples import Examples
from casecast.models.growth.paths import simulate
from casecast.models.growth.pool import pool_and_place
from casecast.models.interface import Estimate, Forecast, Window


@dataclass(frozen=True)
class Settings:
    pool: bool = True  # learn from the other places too


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, place = pool_and_place(window, settings.pool)
    return make_estimate(window, pool, place, pool.learn(_train, rng))


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    return simulate(estimate.state, horizon, paths, rng)


def _train(examples: Examples, rng: np.random.Generator) -> Committee:
    return Committee(examples, rng, trees=True, least_weeks=52)
