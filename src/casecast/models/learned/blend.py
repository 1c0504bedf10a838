"""Join the net's quantiles with the trend's, on the log scale. Every number in it is fitted."""

from typing import NamedTuple

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import HORIZONS, MEDIAN, History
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
    """Each is by knot."""

    trend: Floats  # its share. Past HORIZONS it is of the way to the trend at the last of them.
    seasonal: Floats  # the share of earlier years
    widths: Floats  # what the distances from the median are multiplied by

    def of(self, members: Members) -> Floats:
        """Like `members.net`."""
        net, held = members.net, np.minimum(np.arange(len(self.trend)), HORIZONS - 1)
        pull = self.trend[:, None] * (members.trend - net[:, :HORIZONS])[:, held]
        logs = np.sort(net + pull + self.seasonal[:, None] * (members.seasonal - net))
        median = logs[..., MEDIAN, None]
        return median + self.widths[:, None] * (logs - median)
