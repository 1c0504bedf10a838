"""Repeated three-day means: the yardstick for training error. It makes no forecast."""

from dataclasses import dataclass

import numpy as np

from casecast.models.interface import Estimate, Floats, Window, need_days
from casecast.settings import require


@dataclass(frozen=True)
class Settings:
    passes: int = 3

    def __post_init__(self) -> None:
        require(1 <= self.passes <= 100, "passes must be from 1 to 100.")


def smooth(cases: Floats, passes: int) -> Floats:
    def with_neighbours(values: Floats) -> Floats:
        return np.convolve(values, np.ones(3))[1:-1]

    terms = with_neighbours(np.ones_like(cases))
    for _ in range(passes):
        cases = with_neighbours(cases) / terms
    return cases


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    need_days(window, 2)
    parameters = {"passes": settings.passes, "width": 2 * settings.passes + 1}
    return Estimate(smooth(window.cases, settings.passes), parameters)
