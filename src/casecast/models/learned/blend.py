"""Join the net's quantiles with the trend's, on the log scale. Every number in it is fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import HORIZONS, MEDIAN, History, carried, log_total, total_of
from casecast.models.interface import Floats
from casecast.models.learned.features import DESIGNS
from casecast.models.seasonal import earlier_years

SIGNS = 5


class Members(NamedTuple):
    """Of some places at one time. Quantiles are of the log total."""

    net: Floats  # places × knots × LEVELS
    trend: Floats  # places × HORIZONS × LEVELS
    seasonal: Floats  # like `net`, and equal to it where there is no earlier year
    signs: Floats  # places × SIGNS of which to trust

    @classmethod
    def of(cls, net: Floats, history: History, time: int, step: Step) -> "Members":
        trend = history.level[:, time, None, None] + history.quantiles(slice(None), time)
        logs = log_total(history.observed[:, time :: -history.times_a_period])
        knots = np.array(DESIGNS[step.unit].knots)
        usual = np.array([earlier_years(total_of(row[::-1]), step, knots[-1])[knots - 1] for row in logs])
        record = np.fmax.reduce(logs[:, 1:], axis=1, initial=-np.inf)
        ahead = net[:, 0, MEDIAN] - logs[:, 0]
        disagreement = np.abs(net[:, :HORIZONS, MEDIAN] - trend[..., MEDIAN]).mean(axis=1)
        periods = np.maximum(np.isfinite(logs).sum(axis=1), 1)
        rising = np.nan_to_num(np.clip(logs[:, 0] - record, 0, 1) * (periods > 1))
        signs = [np.clip(ahead, 0, 1), rising, np.minimum(disagreement, 1), 1 / periods, logs[:, 0] / 10]
        return cls(net, trend, np.where(np.isnan(usual), net, usual), np.stack(signs, axis=-1))


class Blend(NamedTuple):
    shares: Floats  # by horizon: the log odds of the trend's share,
    slopes: Floats  # and what each sign adds to them
    seasonal: Floats  # by knot: the share of earlier years
    widths: Floats  # by knot: what the distances from the median are multiplied by

    def share(self, members: Members) -> Floats:
        """Places × HORIZONS: the trend's."""
        return (1 + np.tanh((self.shares + (members.signs @ self.slopes)[:, None]) / 2)) / 2

    def of(self, members: Members, knots: Sequence[int]) -> Floats:
        """Like `members.net`."""
        pull = self.share(members)[..., None] * (members.trend - members.net[:, :HORIZONS])
        logs = np.sort(
            members.net + carried(knots) @ pull + self.seasonal[:, None] * (members.seasonal - members.net)
        )
        median = logs[..., MEDIAN, None]
        return median + self.widths[:, None] * (logs - median)
