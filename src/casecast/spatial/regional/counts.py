"""The regions' counts up to an origin, as one clean array."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from casecast.data.cleaning.clean import Policy, clean
from casecast.data.series import Reported
from casecast.data.steps import DAILY, WEEK, Step
from casecast.settings import require

_WEEKDAY_WEEKS = 6
_WEEKDAY_PRIOR_CASES = 30.0  # with as many cases on a weekday, its pattern gets half its weight
_REGIONAL_WEEKDAY_PRIOR_CASES = 300.0  # the same, for a region's departure from the area's pattern
_MIN_WEEKDAY_FACTOR = 0.1
_SHARE_DAYS = 14  # over which a late region's share of the others' cases is taken
_GROWTH_PRIOR_CASES = 5.0
_STEEPEST_GROWTH = 0.2  # a day
_NOISE_DAYS = 28
_MAX_DAILY_VARIANCE = 3.0  # about one report a week


class DailyNoise(NamedTuple):
    """Variances of a day's count beyond Poisson's, as shares of its mean's square."""

    whole: float  # of the regions' sum
    common: float  # what all regions share
    own: np.ndarray  # the rest of each region's


@dataclass(frozen=True, eq=False)
class RegionalCounts:
    cases: np.ndarray  # region × day. It ends on the last day that most regions have reported
    origin: pd.Timestamp
    late_days: int  # from that day to the origin
    step: Step = DAILY

    @property
    def dates(self) -> pd.DatetimeIndex:
        last = self.origin - pd.Timedelta(days=self.late_days)
        return pd.date_range(end=last, periods=self.cases.shape[1], name="date")

    def weekday_factors(self, days: np.ndarray) -> np.ndarray:
        """How much of a mean day's cases each region reports on each of `days`, counted from the first."""
        return self._weekday_patterns[:, days % WEEK]

    @cached_property
    def daily_noise(self) -> DailyNoise:
        if self.step != DAILY:
            return DailyNoise(0.0, 0.0, np.zeros(len(self.cases)))
        days = np.arange(WEEK // 2, self.cases.shape[1] - WEEK // 2)[-_NOISE_DAYS:]
        seen = self.cases[:, days]
        expected = _centred_mean(self.cases)[:, -len(days) :] * self.weekday_factors(days)
        each, whole = _excess_variance(seen, expected), float(_excess_variance(seen.sum(0), expected.sum(0)))
        common = min(whole, float(np.median(each)))
        return DailyNoise(whole, common, np.maximum(each - common, 0))

    @cached_property
    def _weekday_patterns(self) -> np.ndarray:
        if self.step != DAILY or self.cases.shape[1] < 2 * WEEK:
            return np.ones((len(self.cases), WEEK))
        whole = _weekday_pattern(self.cases.sum(axis=0, keepdims=True), np.ones(WEEK), _WEEKDAY_PRIOR_CASES)
        return _weekday_pattern(self.cases, whole, _REGIONAL_WEEKDAY_PRIOR_CASES)


def _weekday_pattern(cases: np.ndarray, usual: np.ndarray, prior_cases: float) -> np.ndarray:
    """For each row, drawn toward `usual`."""
    days = np.arange(WEEK // 2, cases.shape[1] - WEEK // 2)[-_WEEKDAY_WEEKS * WEEK :]
    level = _centred_mean(cases)[:, -len(days) :]
    # Dividing by the root of the level keeps one large week from setting the pattern alone.
    weight, weekdays = 1 / np.sqrt(level + 1), np.eye(WEEK)[days % WEEK]
    seen, due = ((values * weight) @ weekdays for values in (cases[:, days], level))
    prior = prior_cases / np.sqrt(level.mean(axis=1, keepdims=True) + 1)
    pattern = np.maximum((seen + prior * usual) / (due + prior), _MIN_WEEKDAY_FACTOR)
    return pattern / pattern.mean(axis=1, keepdims=True)


def _excess_variance(seen: np.ndarray, mean: np.ndarray) -> np.ndarray:
    excess = (seen - mean) ** 2 * WEEK / (WEEK - 1) - mean  # a day is part of its own week's mean
    return np.clip(excess.sum(axis=-1) / ((mean**2).sum(axis=-1) + 1), 0, _MAX_DAILY_VARIANCE)


def _centred_mean(cases: np.ndarray) -> np.ndarray:
    """The mean of the week around each day, for all but the first and last three."""
    return sliding_window_view(cases, WEEK, axis=-1).mean(axis=-1)


def daily_growth(earlier: np.ndarray, later: np.ndarray, days_apart: int) -> np.ndarray:
    """The rate that joins two totals, drawn toward none when they are small."""
    ratio = (later + _GROWTH_PRIOR_CASES) / (earlier + _GROWTH_PRIOR_CASES)
    return np.clip(np.log(ratio) / days_apart, -_STEEPEST_GROWTH, _STEEPEST_GROWTH)


def regional_counts(
    names: Sequence[str], places: Sequence[Reported], origin: pd.Timestamp, policy: Policy
) -> RegionalCounts:
    """Each series is cut at the origin before it is cleaned. Before its first day a region has no cases."""
    wanted = set(names)
    begun = [place for place in places if place.name in wanted and place.counts.index[0] <= origin]
    require(bool(begun), f"No region has counts up to {origin:%Y-%m-%d}.")
    step = begun[0].step
    require(step.unit != "month", "The spatial model needs daily or weekly counts, and these are monthly.")
    cleaned = {place.name: clean(place, policy, until=origin) for place in begun}
    dates = pd.date_range(min(series.index[0] for series in cleaned.values()), origin)
    cases = np.zeros((len(names), len(dates)))
    for row, name in zip(cases, names, strict=True):
        if (series := cleaned.get(name)) is not None:
            first = (series.index[0] - dates[0]).days
            row[first:] = np.nan
            row[first : first + len(series)] = series["cases"].mask(series["flag"] == "incomplete")
    days = _days_mostly_reported(cases)
    require(
        days >= WEEK,
        f"The spatial model needs a week of counts, and has {days} days up to {origin:%Y-%m-%d}.",
    )
    cases = _with_late_regions_filled(cases[:, :days])
    if step.unit == "week":
        cases = _sloped_within_weeks(cases)
    return RegionalCounts(cases, origin, len(dates) - days, step)


def _days_mostly_reported(cases: np.ndarray) -> int:
    """Up to the last day whose reporting regions usually have over half of the cases."""
    size = np.nansum(cases, axis=1) + 1
    enough = np.flatnonzero(size @ ~np.isnan(cases) > size.sum() / 2)
    return int(enough[-1]) + 1 if len(enough) else 0


def _with_late_regions_filled(cases: np.ndarray) -> np.ndarray:
    """A region whose reports have not come keeps its recent ratio to those whose reports have."""
    missing = np.isnan(cases)
    punctual = cases[~missing[:, -1]].sum(axis=0)
    for row in np.flatnonzero(missing[:, -1]):
        first = int(missing[row].argmax())
        recent = slice(max(first - _SHARE_DAYS, 0), first)
        level = punctual + 1  # so that a region beside empty ones keeps its own mean
        cases[row, first:] = level[first:] * cases[row, recent].sum() / max(level[recent].sum(), 1)
    return cases


def _sloped_within_weeks(cases: np.ndarray) -> np.ndarray:
    """Share each week's total among its days by the area's growth since the week before.

    Flat weeks would put the epidemic three days behind where it is at the origin.
    """
    weeks = cases[:, cases.shape[1] % WEEK :].reshape(len(cases), -1, WEEK).sum(axis=2)
    total = weeks.sum(axis=0)
    growth = daily_growth(total[:-1], total[1:], WEEK)
    growth = np.concatenate([growth[:1] if len(growth) else [0.0], growth])
    shape = np.exp(np.outer(growth, np.arange(WEEK)))
    return (weeks[:, :, None] * shape / shape.sum(axis=1, keepdims=True)).reshape(len(cases), -1)
