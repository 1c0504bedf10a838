"""Autocorrelations, a weekly decomposition and a test of normality.

statsmodels and SciPy have these, and the tests compare with them, but they take seconds to import.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from casecast.models.interface import WEEK, Floats

FEWEST_FOR_NORMALITY = 6


class Decomposition(NamedTuple):
    trend: Floats  # NaN on the first and last three days, as is the remainder
    season: Floats
    remainder: Floats


def autocorrelations(series: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`, of a series that is not constant."""
    centred = series - series.mean()
    return np.array([centred[lag:] @ centred[:-lag] for lag in range(1, lags + 1)]) / (centred @ centred)


def partial_autocorrelations(series: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`, by the Durbin-Levinson recursion."""
    plain, weights, partial = autocorrelations(series, lags), np.empty(0), []
    for known in range(lags):
        last = (plain[known] - weights @ plain[:known][::-1]) / (1 - weights @ plain[:known])
        weights = np.append(weights - last * weights[::-1], last)
        partial.append(last)
    return np.array(partial)


def decompose(series: Floats) -> Decomposition:
    """The classical additive decomposition, of at least two weeks."""
    half, weekdays = WEEK // 2, np.arange(len(series)) % WEEK
    trend = np.pad(np.convolve(series, np.ones(WEEK) / WEEK, mode="valid"), half, constant_values=np.nan)
    inner = weekdays[half:-half]
    effects = np.bincount(inner, (series - trend)[half:-half]) / np.bincount(inner)
    season = (effects - effects.mean())[weekdays]
    return Decomposition(trend, season, series - trend - season)


def shapiro_wilk(sample: Floats) -> tuple[float, float]:
    """W and its p-value, for 6 to 5,000 values that are not all equal, by Royston's approximations (1992)."""
    n, normal = len(sample), NormalDist()
    expected = np.array([normal.inv_cdf((rank - 0.375) / (n + 0.25)) for rank in range(1, n + 1)])
    total = expected @ expected
    outer = expected[-2:] / math.sqrt(total) + [
        polyval(n**-0.5, (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633)),
        polyval(n**-0.5, (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056)),
    ]
    weights = expected * math.sqrt((1 - 2 * outer @ outer) / (total - 2 * expected[-2:] @ expected[-2:]))
    weights[-2:], weights[:2] = outer, -outer[::-1]
    centred = np.sort(sample) - sample.mean()
    w = float((weights @ centred) ** 2 / (centred @ centred))
    shortfall = math.log(max(1 - w, 1e-15))
    if n < 12:
        shortfall = -math.log(max(0.459 * n - 2.273 - shortfall, 1e-15))
        mean = polyval(n, (0.5440, -0.39978, 0.025054, -0.0006714))
        log_spread = polyval(n, (1.3822, -0.77857, 0.062767, -0.0020322))
    else:
        mean = polyval(math.log(n), (-1.5861, -0.31082, -0.083751, 0.0038915))
        log_spread = polyval(math.log(n), (-0.4803, -0.082676, 0.0030302))
    return w, normal.cdf(float(mean - shortfall) / math.exp(log_spread))
