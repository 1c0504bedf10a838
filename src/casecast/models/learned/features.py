"""What the net reads of a place at a time. Nothing in it names a disease, a place or a hemisphere.

A change here outdates every file of weights, so it needs a new `net.FORMAT`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from casecast.data.steps import WEEK, Days, Step
from casecast.models.growth.rolling import known_mean, lagged, led, saturating, trailing, trailing_mean
from casecast.models.growth.seasons import YEAR_DAYS
from casecast.models.interface import Floats


@dataclass(frozen=True)
class Design:
    """In periods."""

    year: float
    lags: int  # that are read one by one
    before: tuple[int, ...]  # at which earlier years are read, beside the knots
    knots: tuple[int, ...]  # the horizons that the net gives
    spans: tuple[int, ...]  # of highs, lows and means

    @cached_property
    def between_knots(self) -> Floats:
        """Horizons × knots: a matrix that interpolates."""
        horizons = range(1, self.knots[-1] + 1)
        return np.array([np.interp(horizons, self.knots, one) for one in np.eye(len(self.knots))]).T


_WEEK_KNOTS = (1, 2, 3, 4, 6, 8, 10, 13, 16, 19, 22, 26, 30)
DESIGNS = {
    "week": Design(YEAR_DAYS / WEEK, 26, (13, 8, 4, 2, 1), _WEEK_KNOTS, (4, 13, 26, 52, 104)),
    "month": Design(12.0, 12, (6, 3, 2, 1), tuple(range(1, 13)), (3, 6, 12, 24)),
}
YEARS = 10  # that are read

_OFFSET_SHARE = 0.05  # of the two years' mean, added to a total before its log is taken
_YEAR_DECAY = 0.75  # of an earlier year's weight
_HALF_WEIGHT_TOTAL, _HALF_PLACES = 20.0, 4.0  # at which a place's weight, and their number, are a half
_WEEKS_ABOUT_CHRISTMAS = np.arange(-5, 5)
_SMOOTHEST = 0.02  # added to a mean change before its log is taken


class Scale(NamedTuple):
    """Places × times. The net works on the log of a total plus `offset`, less that of the `latest`."""

    latest: Floats
    offset: Floats

    def growth_of(self, totals: Floats) -> Floats:
        return np.log((totals + self.offset[..., None]) / (self.latest + self.offset)[..., None])

    def totals_of(self, growth: Floats) -> Floats:
        """`growth` is places × times × horizons × levels."""
        latest, offset = self.latest[..., None, None], self.offset[..., None, None]
        return np.maximum((latest + offset) * np.exp(growth) - offset, 0.0)


class Inputs(NamedTuple):
    features: Floats  # places × times × features, with 0 for the unknown
    guides: Floats  # places × times × knots × guides: simple forecasts, of which the median is a mixture
    scale: Scale


def inputs(totals: Floats, times: np.ndarray, ends: Days, step: Step) -> Inputs:
    """`totals` is places × periods, with NaN where unknown, and `ends` has the last day of each time.

    No period after a time reaches its inputs.
    """
    design = DESIGNS[step.unit]
    recent = trailing(totals, design.spans[-1])[:, times, ::-1]
    scale = Scale(recent[..., 0], 1 + _OFFSET_SHARE * _mean(recent))
    logs, now = scale.growth_of(recent), len(design.before)
    # Under the offset, the first rise from a trough would not show.
    small_logs = np.nan_to_num(np.log((recent[..., 1 : design.lags // 3] + 1) / (recent[..., :1] + 1)))
    *years, spread = _earlier_years(totals, times, design)
    usual, *unusual = map(scale.growth_of, years)
    level, season = usual[..., now, None], usual - usual[..., now, None]

    extremes = [one.reduce(logs[..., :span], axis=-1) for span in design.spans for one in (np.fmax, np.fmin)]
    means = scale.growth_of(np.stack([_mean(recent[..., :span]) for span in design.spans], axis=-1))
    peaks = scale.growth_of(_earlier_peaks(totals, design)[:, times])
    course = _joined(logs[..., 1 : design.lags], small_logs, season, level, np.dstack(extremes), means, peaks)
    others = _all_places(course, scale)

    seen = np.isfinite(totals).cumsum(axis=1)[:, times]
    sizes = [np.log1p(scale.latest) / 4, np.log(scale.offset) / 4, (scale.latest + 1) ** -0.5]
    sizes += [np.log1p(seen) / 3, 1 / (seen + 1), np.minimum(seen / design.year, 3)]
    sizes += [np.isfinite(one[..., now]) for one in (usual, unusual[-1])]
    for changes in (np.diff(logs, 2), np.diff(logs)):
        sizes += [np.log(_mean(np.abs(changes[..., :span])) + _SMOOTHEST) / 2 for span in design.spans[::2]]
    features = _joined(
        course,
        *((one - usual)[..., now::2] for one in unusual),
        spread[..., now::2],
        _repeats(totals, design)[:, times],
        np.dstack(sizes),
        np.isnan(recent[..., 1 : design.lags // 2]),
        others,
        _following(course[..., : design.lags - 1], others[..., : design.lags - 1]),
        *([_about_christmas(ends)] if step.unit == "week" else []),
    )

    damped = np.sqrt(design.knots)
    guides = [-one[..., None] * damped for one in (course[..., 0], course[..., 1] / 2, others[..., 1] / 2)]
    guides += [season[..., now + 1 :], level, np.ones(len(damped))]
    return Inputs(features, np.nan_to_num(np.stack(np.broadcast_arrays(*guides), axis=-1)), scale)


def _joined(first: Floats, *rest: np.ndarray) -> Floats:
    columns = [np.broadcast_to(one, (*first.shape[:2], one.shape[-1])) for one in (first, *rest)]
    return np.nan_to_num(np.concatenate(columns, axis=-1), copy=False)


def _mean(values: Floats) -> Floats:
    return known_mean(np.moveaxis(values, -1, 0))


def _all_places(course: Floats, scale: Scale) -> Floats:
    """Times × …: the places' mean course, how far their last growths differ, and how many they are."""
    weights = np.nan_to_num(saturating(scale.latest + scale.offset, _HALF_WEIGHT_TOTAL))[..., None]
    mean = np.nan_to_num(known_mean(course, weights))
    scatter = known_mean(np.abs(course[..., :3] - mean[..., :3]), weights)
    return np.concatenate([mean, scatter, saturating(weights.sum(axis=0), _HALF_PLACES)], axis=-1)


def _following(own: Floats, others: Floats) -> Floats:
    """The correlation of a place's last changes with those of all places."""
    own, others = (np.diff(one, prepend=0) for one in (own, others))
    sizes = np.linalg.norm(own, axis=-1) * np.linalg.norm(others, axis=-1)
    return ((own * others).sum(axis=-1) / (sizes + 0.01))[..., None]


def _about_christmas(ends: Days) -> np.ndarray:
    """Times × weeks. Where it is kept, fewer people see a doctor then, and reports come late."""
    christmas = ((ends - 180).astype("M8[Y]") + 1).astype("M8[D]") - WEEK
    return (ends - christmas).astype(int)[:, None] // WEEK == _WEEKS_ABOUT_CHRISTMAS


def _years_back(series: Floats, design: Design) -> Floats:
    """Years × the series' axes: its value at the same time of each earlier year."""
    years = range(1, int(np.clip(series.shape[1] / design.year, 2, YEARS)) + 1)
    return np.stack([lagged(series, round(year * design.year)) for year in years])


def _earlier_years(totals: Floats, times: np.ndarray, design: Design) -> Floats:
    """Five summaries × places × times × the periods before, at and after each time.

    They are two means of earlier years, the last year, the one before, and how far the years differ.
    """
    margin = max(design.before)
    roots = np.pad(np.sqrt(totals), [(0, 0), (margin, design.knots[-1])], constant_values=np.nan)
    if design.year > design.knots[-1]:  # so the period after is still in the past
        roots = known_mean(np.stack([lagged(roots, 1), roots, roots, led(roots, 1)]))
    then = _years_back(roots, design)
    weights, logs = np.power(_YEAR_DECAY, np.arange(len(then)))[:, None, None], np.log1p(then**2)
    mean_log = known_mean(logs)
    # A mean of logs follows the year in which the disease stayed away, and one of roots does not.
    summaries = [known_mean(then, weights) ** 2, np.expm1(mean_log), then[0] ** 2, then[1] ** 2]
    summaries.append(known_mean(np.abs(logs - mean_log), weights))
    about = margin + times[:, None] + np.array([*(-back for back in design.before), 0, *design.knots])
    return np.stack(summaries)[:, :, about]


def _earlier_peaks(totals: Floats, design: Design) -> Floats:
    """Places × periods × 3: the usual and the highest of the yearly peaks, and the record until lately."""
    peak = np.fmax.reduce(trailing(totals, round(design.year)), axis=-1)
    before = lagged(peak, round(design.year / 3))
    peaks = np.concatenate([before[None], _years_back(before, design)])
    record = np.fmax.accumulate(lagged(totals, design.spans[0]), axis=-1)
    return np.dstack([known_mean(np.sqrt(peaks)) ** 2, np.fmax.reduce(peaks), record])


def _repeats(totals: Floats, design: Design) -> Floats:
    """Places × periods × 2: how far the last years' growth, and their level, lay from earlier years'."""

    def log_size(values: Floats) -> Floats:
        return np.log(trailing_mean(np.abs(values), 2 * design.spans[-1]) + _SMOOTHEST)

    logs = np.log1p(totals)
    departure = logs - known_mean(_years_back(logs, design))
    missed, moved = (log_size(one - lagged(one, design.spans[1])) for one in (departure, logs))
    return np.dstack([missed - moved, log_size(departure) / 2])
