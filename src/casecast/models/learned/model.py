"""`learned`: the net alone."""

from dataclasses import dataclass

import numpy as np

from casecast.models import trend
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Window
from casecast.models.learned.net import load_weights
from casecast.models.learned.outlook import Outlook
from casecast.settings import setting


@dataclass(frozen=True)
class Settings(trend.Settings):
    weights: str | None = setting(None, "A file that `casecast train` wrote. Null takes the shipped net.")


learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, _, place = pool_and_place(window)
    outlook = Outlook(load_weights(settings.weights), pool)
    return outlook.estimate(window, outlook.learned(place), {})
