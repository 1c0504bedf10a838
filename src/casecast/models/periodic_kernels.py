"""The compiled inner loops of the periodic searches. Both return summed absolute errors."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from casecast.models.interface import Floats


@njit(cache=True, nogil=True)
def grid_errors(cases: Floats, q: int, gains: Floats, shares: Floats) -> Floats:
    """Every pairing of an aₙ (a column of `gains`, days × m) with a bₙ (a row of `shares`, k × days): k × m.

    The innermost loop runs across the aₙ, whose sums are independent, so it compiles to vector instructions.
    """
    days, width = gains.shape
    errors = np.zeros((len(shares), width))
    ring = q + 2
    z = np.empty((ring, width))
    for k in range(len(shares)):
        b, error = shares[k], errors[k]
        for n in range(q + 1):
            z[n] = cases[n] / b[n]
        for n in range(q, days - 1):
            new, last, delayed, gain = z[(n + 1) % ring], z[n % ring], z[(n - q) % ring], gains[n - q]
            keep, share, observed = 1 - b[n], b[n + 1], cases[n + 1]
            for m in range(width):
                value = keep * last[m] + gain[m] * delayed[m]
                new[m] = value
                error[m] += abs(share * value - observed)
    return errors


@njit(cache=True, nogil=True)
def point_errors(series: Floats, first: int, shapes: NDArray[np.int64], points: Floats) -> Floats:
    """Populations × members. `shapes` holds each population's (q, p1, p2), and `points` each member's
    (a, b, c1, turn1, c2, turn2), a turn being the shift as a share of the period.

    The recurrence starts from the values before day `first`, or from the first q + 1 when `first` is 0.
    """
    populations, size, _ = points.shape
    errors = np.zeros((populations, size))
    for k in range(populations):
        q, p1, p2 = shapes[k, 0], shapes[k, 1], shapes[k, 2]
        a, b, z, error = np.empty((p1, size)), np.empty((p2, size)), np.empty((q + 2, size)), errors[k]
        _fill_rates(a, points[k], 0, 2, np.inf)
        _fill_rates(b, points[k], 1, 4, 1.0)
        begin = first if first else q + 1
        for n in range(begin - q - 1, begin):
            for m in range(size):
                z[n % (q + 2), m] = series[n] / b[n % p2, m]
        for n in range(begin - 1, len(series) - 1):
            new, last, delayed = z[(n + 1) % (q + 2)], z[n % (q + 2)], z[(n - q) % (q + 2)]
            gain, removed, share, observed = a[(n - q) % p1], b[n % p2], b[(n + 1) % p2], series[n + 1]
            for m in range(size):
                value = (1 - removed[m]) * last[m] + gain[m] * delayed[m]
                new[m] = value
                error[m] += abs(share[m] * value - observed)
    return errors


@njit(cache=True, nogil=True)
def _fill_rates(rates: Floats, points: Floats, mean: int, amplitude: int, cap: float) -> None:
    """One period of a rate for each member. Rotating the angle costs less than a sine a day."""
    period, size = rates.shape
    step_sin, step_cos = math.sin(2 * math.pi / period), math.cos(2 * math.pi / period)
    for m in range(size):
        angle = -2 * math.pi * points[m, amplitude + 1]
        sin, cos = math.sin(angle), math.cos(angle)
        for n in range(period):
            rates[n, m] = min(points[m, mean] * (1 + points[m, amplitude] * sin), cap)
            sin, cos = sin * step_cos + cos * step_sin, cos * step_cos - sin * step_sin
