"""The mean of `ensemble` and Chronos-2, quantile by quantile on the log scale. The shares are not fitted."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.estimate import learnt_parameters, make_estimate
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Skip, Window
from casecast.models.pretrained.growth import annotated, chronos_growth
from casecast.models.pretrained.network import locate
from casecast.models.pretrained.weights import Settings

_CHRONOS_SHARE = 0.5

learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    folder = locate(settings)
    pool, row, place = pool_and_place(window)
    try:
        theirs = chronos_growth(folder, pool, row, place)
    except Skip as skip:
        alone = make_estimate(window, pool, place, learnt_parameters(pool))
        return replace(alone, notes=(*alone.notes, f"This is the ensemble alone: Chronos-2 {skip}."))
    blend = replace(place, growth=(1 - _CHRONOS_SHARE) * place.growth + _CHRONOS_SHARE * theirs)
    parameters = {**learnt_parameters(pool), "chronos_share": _CHRONOS_SHARE}
    return annotated(make_estimate(window, pool, blend, parameters), window, pool, place, folder)
