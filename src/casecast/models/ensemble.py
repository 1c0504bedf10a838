"""The default: `learned` and `trend`, in shares that were fitted to their past errors."""

import numpy as np

from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Window
from casecast.models.learned.model import Settings as Settings
from casecast.models.learned.net import load_weights
from casecast.models.learned.outlook import Outlook

learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, _, place = pool_and_place(window)
    outlook = Outlook(load_weights(settings.weights), pool)
    return outlook.estimate(window, *outlook.blended(place))
