"""`ensemble` with every place pooled, which is skipped where there is too little to learn from."""

from dataclasses import dataclass

import numpy as np

from casecast.models import ensemble
from casecast.models.growth.paths import forecast as forecast
from casecast.models.growth.pool import Pool, pool_and_place
from casecast.models.interface import Estimate, Skip, Window
from casecast.settings import same_as
from casecast.wording import period_of


@dataclass(frozen=True)
class Settings:
    weights: str | None = same_as(ensemble.Settings, "weights")


learn = Pool


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    if not pool_and_place(window)[0].has_learnt:
        unit = period_of(window.step.unit)
        raise Skip(f"needs about 12 {unit}s of data, with more than six cases a {unit}, to learn from")
    return ensemble.fit(window, ensemble.Settings(weights=settings.weights), rng)
