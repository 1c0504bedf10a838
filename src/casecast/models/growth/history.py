"""The forecasts that could have been made from each past day or period, beside what came.

Growth is a difference of logs, and a period is a week or a month.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.rolling import Mask, led
from casecast.models.interface import Floats

HORIZONS = 4  # periods that are forecast
AHEAD = np.arange(1, HORIZONS + 1)
LEVELS = np.array([0.01, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.99])  # the quantiles that a fit stores
MEDIAN = len(LEVELS) // 2
OFFSET = 3.0  # added to a total before its log is taken, so that zeros stay quiet
_FADING = 0.8  # the share of a change to the last of HORIZONS that is left a period later

T = TypeVar("T")


def log_total(totals: Floats) -> Floats:
    return np.log(totals + OFFSET)


def total_of(logs: Floats) -> Floats:
    return np.maximum(np.exp(logs) - OFFSET, 0.0)


def poisson_variance(totals: Floats) -> Floats:
    """Of the log total."""
    return (totals + 1) / (totals + OFFSET) ** 2


def carried(horizons: Sequence[int]) -> Floats:
    """A matrix that carries a change to the first HORIZONS periods on to these."""
    later = np.maximum(np.array(horizons) - HORIZONS, 0)[:, None]
    return np.equal.outer(np.minimum(horizons, HORIZONS), AHEAD) * _FADING**later


@dataclass(frozen=True)
class History:
    """Places × times, where a time is a day of daily counts, or else a period."""

    observed: Floats  # the total of the period that ends at each time
    reports: Mask  # the times that a forecast can start from
    level: Floats  # the log of that total, as the model estimates it
    growth: Floats  # … × HORIZONS: the median growth from that level
    scale: Floats  # … × HORIZONS: the size of its error
    times_a_period: int = 1
    regression_share: float = 0.0  # of the regression's correction that is in `growth`
    signal_weights: Floats | None = None  # … × signals
    signal_shift: Floats | None = None  # like `growth`: the part of it that signals have added

    def quantiles(self, row: int | slice, time: int) -> Floats:
        """… × HORIZONS × LEVELS of growth."""
        errors = TUNED.daily_quantiles if self.times_a_period > 1 else TUNED.period_quantiles
        return self.growth[row, time, :, None] + self.scale[row, time, :, None] * errors

    def errors(self) -> Floats:
        """Like `growth`: the log total that came less its forecast, or NaN until it is reported."""
        logs, horizons = log_total(self.observed), range(1, self.growth.shape[-1] + 1)
        came = np.stack([led(logs, ahead * self.times_a_period) for ahead in horizons], axis=-1)
        return np.where(self.reports[..., None], came - self.level[..., None] - self.growth, np.nan)


class Shared:
    """What is learnt from the training places. They ask first, so any other place gets their answers."""

    def __init__(self) -> None:
        self._answers: dict[Hashable, Any] = {}

    def once(self, name: Hashable, learn: Callable[[], T]) -> T:
        if name not in self._answers:
            self._answers[name] = learn()
        return self._answers[name]
