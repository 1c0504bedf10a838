"""A damped trend that learns from the file's other places, earlier years and past errors."""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.estimate import learnt_parameters, make_estimate
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Window
from casecast.settings import setting


@dataclass(frozen=True)
class Settings:
    pool: bool = setting(True, "Learn from the file's other places too. A change to any of them refits it.")


learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, _, place = pool_and_place(window)
    return make_estimate(window, pool, place, learnt_parameters(pool))
