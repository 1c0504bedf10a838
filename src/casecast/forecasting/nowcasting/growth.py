"""The growth rate and R at each date, drawn once for each path of the daily counts."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from casecast.data.steps import DAILY, WEEK, Days, Step
from casecast.models.growth.rolling import known_median
from casecast.models.interface import Floats
from casecast.models.renewal import GenerationTime, infectiousness, r_posterior

_NOISE_DAYS, _NOISE_PERIODS = 56, 26
_UNKNOWN_NOISE = 0.1  # of a total, until there are enough of them to tell
_MIN_DIFFERENCES = 3
_MEDIAN_SQUARES = 0.89  # of χ² with 6 degrees of freedom, over its mean
_MAD = 0.675  # a normal distribution's, in standard deviations
_BEND = np.array([1.0, -2.0, 1.0])
_USUAL_TURN, _OUT_OF_LINE = 0.25, 2.5  # the change of growth between periods; standard deviations
_ODD_FACTOR, _ODD_ROOTS = 1.4, 1.0  # beyond its neighbours, and then by two standard deviations of Poisson's
_BELIEVED = 0.3  # of the paths
_SOURCES_SEEN = 0.9  # R is given once the data reach back to this share of the infectors


class Windows(NamedTuple):
    """For each date, three positions among the days: the period before, the period, and the day after it."""

    before: np.ndarray
    start: np.ndarray
    stop: np.ndarray

    def since(self, position: int) -> "Windows":
        return Windows(*(one - position for one in self))


def windows_of(step: Step, ends: Days, first_day: np.datetime64) -> Windows:
    """A day stands for the week that it ends, so that no weekday pattern passes for growth."""
    starts = ends - (WEEK - 1) if step == DAILY else step.first_days(ends)
    befores = starts - WEEK if step == DAILY else step.first_days(starts - 1)
    return Windows(*((days - first_day).astype(int) for days in (befores, starts, ends + 1)))


def growth_rates(days: Floats, windows: Windows, noise: float, rng: np.random.Generator) -> Floats:
    """Paths × dates: the exponential rate a day that joins each period's expected count to the last one's.

    `days` is paths × days. `noise` is a period's variance beyond Poisson's, over its squared mean.
    """
    logs = []
    for start, stop in ((windows.before, windows.start), (windows.start, windows.stop)):
        cases = sums(days, start, stop)
        dispersion = 1 + noise * cases
        logs.append(np.log(rng.gamma(cases / dispersion + 0.5) * dispersion / (stop - start)))
    return np.where(windows.before >= 0, 2 * (logs[1] - logs[0]) / (windows.stop - windows.before), np.nan)


def outlier_variance(days: Floats, windows: Windows, noise: float) -> Floats:
    """By date: the variance to add to growth, as one odd report looks like a turn until the next one comes.

    It is max(b² − 2.5² · var(b), 0) / days², where b is the second difference of the last three log totals.
    """
    edges = [2 * windows.before - windows.start, *windows]
    totals = np.array([sums(days[None], start, stop)[0] for start, stop in pairwise(edges)]) + 0.5
    bend = _BEND @ np.log(totals / np.diff(edges, axis=0))
    usual = _BEND**2 @ (1 / totals + noise) + _USUAL_TURN**2
    excess = np.where(edges[0] >= 0, np.maximum(bend**2 - _OUT_OF_LINE**2 * usual, 0.0), 0.0)
    return excess / (windows.stop - windows.start) ** 2


def odd_days(days: Floats, start: int) -> Floats:
    """From `start` on: what a day would have been if it stands far from its neighbours, and else NaN."""
    around = sliding_window_view(np.pad(days, (2 * WEEK, WEEK), constant_values=np.nan), 3 * WEEK + 1)
    days, around = days[start:], around[start:]
    week_before, same_weekday = around[:, WEEK : 2 * WEEK], around[:, [0, WEEK, -1]]
    growth = known_median(((week_before + 1) / (around[:, :WEEK] + 1)).T)[:, None]
    usual = known_median((same_weekday * growth ** np.array([2, 1, -1])).T)
    # The second from each end, since a lost report is shared with the next and makes two odd days.
    ordered = np.sort(np.delete(around, 2 * WEEK, axis=1), axis=1)
    lowest, highest = ordered[:, 1], ordered[np.arange(len(days)), np.isfinite(ordered).sum(axis=1) - 2]
    low, high = np.minimum(lowest, usual) / _ODD_FACTOR, np.maximum(highest, usual) * _ODD_FACTOR
    return np.where(np.abs(np.sqrt(days) - np.sqrt(np.clip(days, low, high))) > _ODD_ROOTS, usual, np.nan)


def doubting(paths: Floats, usual: Floats, rng: np.random.Generator) -> Floats:
    """Paths × days. Most paths take an odd day for an accident of reporting, and the rest believe a part."""
    believed = np.maximum(1 - rng.random((len(paths), 1)) / _BELIEVED, 0.0)
    return np.where(np.isnan(usual), paths, usual + believed * (paths - usual))


def r_of_days(
    days: Floats, windows: Windows, noise: float, generation: GenerationTime, rng: np.random.Generator
) -> Floats:
    """Paths × dates: R over each period, from the daily counts."""
    weights = generation.weights()
    cases, due = (sums(one, windows.start, windows.stop) for one in (days, infectiousness(days, weights)))
    shape, mean = r_posterior(cases, due, 1 + noise * cases)
    known = windows.start >= days_for_r(generation)
    return np.where(known, rng.gamma(shape) * mean / shape, np.nan)


def days_for_r(generation: GenerationTime) -> int:
    return int(np.searchsorted(generation.weights().cumsum(), _SOURCES_SEEN))


def r_of_growth(rates: Floats, generation: GenerationTime) -> Floats:
    """The R at which the renewal equation grows at these rates. Weekly counts show no more than that."""
    return 1 / np.polynomial.polynomial.polyval(np.exp(-rates), generation.weights())


def noise_of_days(cases: Floats) -> float:
    """Of a week's total: from how far each day strays from the same day a week before, growth aside."""
    cases = cases[-_NOISE_DAYS:]
    if len(cases) < 2 * WEEK:
        return _UNKNOWN_NOISE**2
    now, before = (sliding_window_view(one, WEEK) for one in (cases[WEEK:], cases[:-WEEK]))
    pairs = now + before
    share = (now.sum(axis=1, keepdims=True) + 0.5) / (pairs.sum(axis=1, keepdims=True) + 1)
    poisson = pairs * share * (1 - share)
    squares = ((now - pairs * share) ** 2).sum(axis=1) * WEEK / (WEEK - 1) / _MEDIAN_SQUARES
    # The median week, since a holiday or a sharp turn is no noise.
    of_a_day = max(np.median((squares - poisson.sum(axis=1)) / (2 * (poisson**2).sum(axis=1) + 1)), 0.0)
    return float(of_a_day * (now**2).sum() / max((now.sum(axis=1) ** 2).sum(), 1e-9))


def noise_of_totals(totals: Floats) -> float:
    """From third differences of the logs, which a smooth wave all but lacks."""
    totals = totals[-_NOISE_PERIODS:]
    bends = np.diff(np.log(totals + 0.5), 3) / np.sqrt(20)
    if len(bends) < _MIN_DIFFERENCES:
        return _UNKNOWN_NOISE**2
    return max(float((np.median(np.abs(bends)) / _MAD) ** 2 - np.median(1 / (totals + 0.5))), 0.0)


def sums(days: Floats, starts: np.ndarray, stops: np.ndarray) -> Floats:
    running = np.pad(days.cumsum(axis=1), [(0, 0), (1, 0)])
    return np.maximum(running[:, np.maximum(stops, 0)] - running[:, np.maximum(starts, 0)], 0.0)
