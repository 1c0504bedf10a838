"""The mean of `ensemble` and Chronos-2, quantile by quantile on the log scale. The shares are not fitted."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.history import HORIZONS, carried
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Skip, Window
from casecast.models.learned.net import load_weights
from casecast.models.learned.outlook import Outlook
from casecast.models.pretrained.growth import annotated, chronos_growth
from casecast.models.pretrained.network import locate
from casecast.models.pretrained.weights import Settings

_CHRONOS_SHARE = 0.5

learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    folder = locate(settings)
    pool, row, place = pool_and_place(window)
    outlook = Outlook(load_weights(), pool)
    ours, parameters = outlook.blended(place)
    try:
        theirs = chronos_growth(folder, pool, row, ours)
    except Skip as skip:
        alone = outlook.estimate(window, ours, parameters)
        return replace(alone, notes=(*alone.notes, f"This is the ensemble alone: Chronos-2 {skip}."))
    pull = carried(range(1, len(ours.growth) + 1)) @ (theirs - ours.growth[:HORIZONS])
    blend = replace(ours, growth=np.sort(ours.growth + _CHRONOS_SHARE * pull))
    made = outlook.estimate(window, blend, {**parameters, "chronos_share": _CHRONOS_SHARE})
    return annotated(made, window, pool, place, folder)
