"""`ensemble` with every place pooled, which is skipped where there is too little to learn from."""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.estimate import learnt_parameters, make_estimate
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Skip, Window


@dataclass(frozen=True)
class Settings:
    pass


learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, _, place = pool_and_place(window)
    if not pool.has_learnt:
        unit = "month" if window.step.unit == "month" else "week"
        raise Skip(f"needs about 12 {unit}s of data, with more than six cases a {unit}, to learn from")
    return make_estimate(window, pool, place, learnt_parameters(pool))
