"""Series with known parameters, written out from the equations with no help from casecast."""

import math

import numpy as np
import pandas as pd


def recurrence(start, days, a, b, swing_a=(0, 1, 0), swing_b=(0, 1, 0)):
    """The periodic recurrence, which is the base one when neither rate swings. A swing is (c, p, shift)."""
    q = len(start) - 1

    def rate(mean, swing, n):
        c, period, shift = swing
        return mean * (1 + c * math.sin(2 * math.pi * (n - shift) / period))

    shares = [min(rate(b, swing_b, n), 1) for n in range(days)]
    z = [x / share for x, share in zip(start, shares, strict=False)]
    for n in range(q, days - 1):
        z.append((1 - shares[n]) * z[n] + rate(a, swing_a, n - q) * z[n - q])
    return np.array(shares) * z


def in_phases(start, days, phases):
    """`phases` maps each phase's first day to its (a, b)."""
    x, q = list(start), len(start) - 1
    for n in range(q + 1, days):
        a, b = phases[max(first for first in phases if first <= n)]
        x.append((1 - b) * x[n - 1] + a * x[n - 1 - q])
    return np.array(x)


def with_noise(cases, sigma, seed, exact_days=0):
    noise = np.random.default_rng(seed).lognormal(0, sigma, len(cases))
    noise[:exact_days] = 1
    return cases * noise


WEEK_OF_CASES = [1000, 1150, 1080, 940, 700, 620, 900]


def long_file(places, days=70, first_day="2021-01-01"):
    """A `place,date,cases` table. Each place has its own level and growth."""
    dates = pd.date_range(first_day, periods=days)
    trend = np.resize(WEEK_OF_CASES, days) * 0.99 ** np.arange(days)
    return pd.concat(
        pd.DataFrame(
            {"place": place, "date": dates, "cases": with_noise(trend * (1 + k), 0.05, k).astype(int)}
        )
        for k, place in enumerate(places)
    ).reset_index(drop=True)
