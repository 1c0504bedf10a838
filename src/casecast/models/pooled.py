"""Quantiles of the coming growth, learnt by small nets from every place in the file up to the origin."""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.committee import Committee
from casecast.models.growth.estimate import make_estimate
from casecast.models.growth.examples import Examples
from casecast.models.growth.paths import simulate
from casecast.models.growth.pool import pool_and_place
from casecast.models.interface import Estimate, Forecast, Skip, Window


@dataclass(frozen=True)
class Settings:
    pass


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, place = pool_and_place(window, other_places=True)
    committee = pool.learn(_train, rng)
    if not committee.share:
        raise Skip("needs about 12 weeks of data, with more than six cases a week, to learn from")
    return make_estimate(window, pool, place, committee)


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    return simulate(estimate.state, horizon, paths, rng)


def _train(examples: Examples, rng: np.random.Generator) -> Committee:
    return Committee(examples, rng, trees=False, least_weeks=8)
