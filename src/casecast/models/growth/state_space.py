"""A Kalman filter for a level with a damped slope, run on many series at once, that resists outliers."""

from typing import NamedTuple

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import AHEAD
from casecast.models.interface import Floats


class LocalTrend(NamedTuple):
    """A level with a damped slope. The last three are standard deviations."""

    damping: float
    level_noise: float
    slope_noise: float
    observation_noise: float


class Filtered(NamedTuple):
    """Both are series × times, from that time and earlier ones; NaN before a series starts."""

    level: Floats
    slope: Floats

    def growth(self, model: LocalTrend) -> Floats:
        """What the slope adds to the level, by horizon."""
        return self.slope[..., None] * np.cumsum(model.damping**AHEAD)


def kalman_filter(values: Floats, variance: Floats, model: LocalTrend, outlier: float) -> Filtered:
    """`variance` is each value's own, on top of the model's. `outlier` is in standard deviations."""
    damping, count = model.damping, len(values)
    noise = np.nan_to_num(variance) + model.observation_noise**2
    known = np.isfinite(values)
    first = known & (known.cumsum(axis=1) == 1)
    level, slope = np.full(count, np.nan), np.zeros(count)
    level_var, covariance = np.zeros(count), np.zeros(count)
    slope_var = np.full(count, model.slope_noise**2 / (1 - damping**2))
    filtered = np.empty((len(Filtered._fields), *values.shape))
    for at in range(values.shape[1]):
        slope = damping * slope
        level = level + slope
        level_var = level_var + 2 * damping * covariance + damping**2 * slope_var + model.level_noise**2
        covariance = damping * covariance + damping**2 * slope_var
        slope_var = damping**2 * slope_var + model.slope_noise**2

        miss = values[:, at] - level
        seen = np.isfinite(miss)
        miss[~seen] = 0.0
        expected = level_var + noise[:, at]
        surprise = miss**2 / expected
        weight = seen / (expected * np.maximum(surprise / outlier**2, 1.0))
        level_gain, slope_gain = level_var * weight, covariance * weight
        level, slope = level + level_gain * miss, slope + slope_gain * miss
        slope_var = slope_var - slope_gain * covariance
        level_var, covariance = level_var * (1 - level_gain), covariance * (1 - level_gain)
        # If the next value agrees with an outlier, this variance lets the level follow.
        level_var += (surprise > outlier**2) * TUNED.outlier_variance_share * (miss * (1 - level_gain)) ** 2

        if (starts := first[:, at]).any():
            level[starts], level_var[starts], covariance[starts] = values[starts, at], noise[starts, at], 0.0
        filtered[:, :, at] = level, slope
    return Filtered(*filtered)
