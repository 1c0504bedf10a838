"""Chronos-2, a pretrained network, on every place's weekly or monthly totals at once."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.estimate import make_estimate
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Window
from casecast.models.pretrained.growth import annotated, chronos_growth
from casecast.models.pretrained.network import locate
from casecast.models.pretrained.weights import Settings

learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    folder = locate(settings)
    pool, row, place = pool_and_place(window)
    growth = chronos_growth(folder, pool, row, place)
    # Nothing is fitted, so each past period is the one before it carried forward.
    place = replace(place, growth=growth, next_growth=np.zeros(len(place.positions)))
    estimate = make_estimate(window, pool, place, {})
    return annotated(estimate, window, pool, place, folder)
