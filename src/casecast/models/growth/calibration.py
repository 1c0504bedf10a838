"""The shape of the bands, from errors on days that the learners did not see."""

import numpy as np

from casecast.models.growth.examples import Examples
from casecast.models.growth.outlook import LEVELS, MEDIAN, SHAPE, WEEKS, Outlook
from casecast.models.interface import Floats

_HALF_LIFE_DAYS = 180
_PRIOR_WEEKS = 40  # with this many weeks of errors, they and the usual shape count alike


def error_shape(examples: Examples, unseen: Outlook) -> Floats:
    """WEEKS × LEVELS: the quantiles of the scaled errors, about their median."""
    shape = np.tile(SHAPE, (WEEKS, 1))
    if not len(examples.growth):
        return shape
    errors = examples.growth - unseen.centre
    scaled = errors / np.where(errors < 0, unseen.below, unseen.above)
    recency = 0.5 ** (examples.age / _HALF_LIFE_DAYS)
    weeks = float(recency @ examples.weeks)
    for week in range(WEEKS):
        seen = np.quantile(scaled[:, week], LEVELS, weights=recency * examples.weights, method="inverted_cdf")
        shape[week] += (seen - seen[MEDIAN] - SHAPE) * weeks / (weeks + _PRIOR_WEEKS)
    return shape
