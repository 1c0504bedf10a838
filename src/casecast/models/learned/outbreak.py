"""A new outbreak may grow on unchecked. Archives hold mostly waves that soon slowed, so the net damps it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from casecast.models.growth.history import (
    AHEAD,
    HORIZONS,
    LEVELS,
    MEDIAN,
    History,
    carried,
    log_total,
    poisson_variance,
)
from casecast.models.growth.rolling import lagged
from casecast.models.interface import Floats

RISE_PERIODS = 8  # a rise is new if it has left behind all that came before these
EARLIER_WEIGHTS = (1.0, 0.5, 0.25)  # of the last periods in the rate of growth
LUCK = 0.6  # the rate may exceed the lesser of the last two growths by this part of their chance difference
STEEPEST = 2.4  # growth in a period: doubling every two days of a week
# Each sign of an outbreak begins to allow one at the first value, and fully allows it at the second.
NEWNESS = (0.3, 0.7)  # the log of the last total over that earlier high
STEADINESS = (0.05, 0.2)  # the lesser of the last two growths
BEND = (0.5, 0.15)  # how far they differ, beyond chance
EARLIER_HIGH = (1000, 400)  # of all places, over the root of their number; more is an established disease
_FOLLOWING = np.interp(LEVELS, (0.025, 0.5), (0, 1))  # the band's lower end stays with a checked outbreak


class Outbreak(NamedTuple):
    """Of some places at one time."""

    share: Floats  # from 0 to 1: how surely each has one
    onward: Floats  # places × HORIZONS: the log totals if it grows on

    @classmethod
    def of(cls, history: History, time: int) -> "Outbreak":
        totals = _whole_periods(history, time)
        logs, known = log_total(totals), np.isfinite(totals)
        last, before = (logs[:, :2] - logs[:, 1:3]).T
        chance = np.sqrt(np.nan_to_num(poisson_variance(totals[:, :3])) @ [1, 4, 1])
        # An outbreak's first period is a part of one, or has imported cases, so its growth says little.
        local = np.column_stack([known[:, 1], totals[:, 3:5] > 0])
        told = np.where(local[:, 1], before, last)
        first = known.cumsum(axis=1) == known.sum(axis=1, keepdims=True)
        high = np.fmax.reduce(np.where(first | (np.arange(logs.shape[1]) >= RISE_PERIODS), totals, np.nan), 1)
        share = (
            _allows(logs[:, 0] - log_total(high), NEWNESS)
            * _allows(np.fmin(last, before), STEADINESS)
            * _allows(np.abs(told - last) - chance, BEND)
            * _allows(np.nansum(high) / np.sqrt(len(high)), EARLIER_HIGH)
        )
        later, earlier = totals[:, :3], totals[:, 1:4]
        weights = np.isfinite(later + earlier) * local * EARLIER_WEIGHTS
        rate = np.subtract(*(np.log(np.nansum(weights * one, axis=1) + 0.5) for one in (later, earlier)))
        rate = np.minimum(rate, np.minimum(np.fmin(last, told) + LUCK * chance, STEEPEST))
        return cls(share, np.nan_to_num(log_total(totals[:, :1] * np.exp(rate[:, None] * AHEAD))))

    def raised(self, logs: Floats, knots: Sequence[int]) -> Floats:
        """`logs` is places × knots × LEVELS."""
        way = self.share[:, None] * np.maximum(self.onward - logs[:, :HORIZONS, MEDIAN], 0)
        return logs + (way @ carried(knots).T)[..., None] * _FOLLOWING


def _whole_periods(history: History, time: int) -> Floats:
    """Places × at least five totals, newest first. One of under seven days would hide some growth."""
    each = history.times_a_period
    totals = np.pad(history.observed[:, : time + 1], [(0, 0), (4 * each, 0)], constant_values=np.nan)
    return np.where(np.isnan(lagged(totals, each - 1)), np.nan, totals)[:, ::-each]


def _allows(sign: Floats, ends: tuple[float, float]) -> Floats:
    return np.nan_to_num(np.clip((sign - ends[0]) / (ends[1] - ends[0]), 0, 1))
