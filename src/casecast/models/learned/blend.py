"""Join the net's quantiles with the trend's, on the log scale. Every number in it is fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import HORIZONS, MEDIAN, History, carried
from casecast.models.interface import Floats
from casecast.models.learned.features import DESIGNS
from casecast.models.seasonal import earlier_years


class Members(NamedTuple):
    """Of some places at one time. Quantiles are of the log total."""

    net: Floats  # places × knots × LEVELS
    trend: Floats  # places × HORIZONS × LEVELS
    seasonal: Floats  # like `net`, and equal to it where there is no earlier year

    @classmethod
    def of(cls, net: Floats, history: History, time: int, step: Step) -> "Members":
        trend = history.level[:, time, None, None] + history.quantiles(slice(None), time)
        totals = history.observed[:, time :: -history.times_a_period]
        knots = np.array(DESIGNS[step.unit].knots)
        usual = np.array([earlier_years(row[::-1], step, knots[-1])[knots - 1] for row in totals])
        return cls(net, trend, np.where(np.isnan(usual), net, usual))


class Blend(NamedTuple):
    trend: Floats  # by horizon: its share
    seasonal: Floats  # by knot: the share of earlier years
    widths: Floats  # by knot: what the distances from the median are multiplied by

    def of(self, members: Members, knots: Sequence[int]) -> Floats:
        """Like `members.net`."""
        pull = self.trend[:, None] * (members.trend - members.net[:, :HORIZONS])
        logs = np.sort(
            members.net + carried(knots) @ pull + self.seasonal[:, None] * (members.seasonal - members.net)
        )
        median = logs[..., MEDIAN, None]
        return median + self.widths[:, None] * (logs - median)
