"""A damped trend of daily counts. It has nothing to learn, so it serves a short series alone."""

from typing import NamedTuple

import numpy as np

from casecast.models.growth.history import OFFSET
from casecast.models.growth.rolling import Mask, lagged, saturating, trailing_mean
from casecast.models.interface import WEEK, Floats

USUAL_ERROR = np.array([0.15, 0.3, 0.45, 0.6])  # by horizon
_DAMPED_WEEKS = np.array([0.85, 1.35, 1.6, 1.7])  # of the present growth that have been added, by horizon

_STEEPEST_WEEK = 1.2  # growth; more is a fault in the reports, unless it is steady
_LARGEST_DEPARTURE = 0.7  # of a few days' growth from the week's
_DAY_PSEUDOCOUNT, _DAYS_PSEUDOCOUNT = (
    0.01,
    0.04,
)  # parts of the week's total, added so that Sundays stay quiet
_ROUGHNESS_OF_UNREPORTED_DAYS = 0.2  # spreading a batch makes its days look smoother than they are

LAST_DAYS_WEIGHT = 0.8
_STEEPEST_TREND = 0.7
_HALF_WEIGHT_TOTAL = 30.0  # at this many cases a week, half of the growth is taken for chance
HALF_WEIGHT_ROUGHNESS = 0.4
_WIDTH, _WIDTH_BY_ROUGHNESS, _WIDTH_OF_SHORT_SERIES, _WIDTH_POWER = 0.35, 7.0, 5.6, 0.4
_DISPERSION = 1.9  # the squared scale of a small total's error, over that total

# Steady exponential growth. Monday to Sunday of a level series often has an R² of 0.9.
_LINE_DAYS, _MIN_LINE_DAYS = 14, 5
_STRAIGHT_FIRST_DAYS, _STRAIGHT_FORTNIGHT = (0.95, 1.0), (0.8, 0.93)  # R² at which trust starts and is full
STEEPEST_OUTBREAK = 2.4  # doubling every two days
_SLOWING = -0.25  # the last three days lie this far below the week in an outbreak that has turned
_TINY = 1e-6


class RecentGrowth(NamedTuple):
    """Each is places × days. A day is only ever compared with the same weekday."""

    week: Floats  # of the last seven days on the seven before
    last_3_days: Floats  # their growth, less the week's
    roughness: Floats  # of the reports
    compared: Floats  # the part of the last week that has a week before it


def recent_growth(daily: Floats, weekly: Floats, reports: Mask) -> RecentGrowth:
    week_before = lagged(daily, WEEK)
    paired = np.where(np.isnan(week_before), np.nan, daily)

    def growth_over(days: int, cushion: Floats | float) -> Floats:
        now, then = (days * trailing_mean(values, days) + cushion for values in (paired, week_before))
        return np.log(now / then)

    compared = trailing_mean(np.isfinite(paired) * 1.0, WEEK)
    week = np.nan_to_num(_within(growth_over(WEEK, OFFSET), _STEEPEST_WEEK))
    first_days = _within(_straight_line_growth(daily, _STRAIGHT_FIRST_DAYS), _STEEPEST_WEEK)
    week = np.sqrt(compared) * week + (1 - np.sqrt(compared)) * first_days

    cushioned = daily + 1 + _DAY_PSEUDOCOUNT * weekly
    by_day = np.log(cushioned / lagged(cushioned, WEEK))
    jumps = np.nan_to_num(trailing_mean(np.minimum(np.abs(by_day - lagged(by_day, 1)), 1.0), 2 * WEEK))
    roughness = jumps + _ROUGHNESS_OF_UNREPORTED_DAYS * trailing_mean((~reports).astype(float), WEEK)
    last_days = growth_over(3, OFFSET + _DAYS_PSEUDOCOUNT * weekly)
    departure = np.nan_to_num(_within(last_days - week, _LARGEST_DEPARTURE)) * (compared == 1)
    return RecentGrowth(week, departure, roughness, compared)


def damped_trend(daily: Floats, weekly: Floats, recent: RecentGrowth) -> tuple[Floats, Floats]:
    """The growth by horizon, and a scale of its error that grows with rough reports and few cases."""
    growth = recent.week + LAST_DAYS_WEIGHT * recent.last_3_days
    trust = saturating(weekly, _HALF_WEIGHT_TOTAL)
    growth = _within(growth, _STEEPEST_TREND) * trust / (1 + (recent.roughness / HALF_WEIGHT_ROUGHNESS) ** 2)
    # Days that rise along a straight line on the log scale are an outbreak, however steep, and not noise.
    steady = np.minimum(_straight_line_growth(daily, _STRAIGHT_FORTNIGHT), STEEPEST_OUTBREAK) * trust
    outbreak = (steady > _STEEPEST_TREND) & (recent.compared > 0) & (recent.last_3_days >= _SLOWING)
    growth = np.where(outbreak, steady, growth)

    unknown = 1 - recent.compared  # until two weeks are in, the trend itself is unknown
    width = (
        _WIDTH + _WIDTH_BY_ROUGHNESS * recent.roughness + _WIDTH_OF_SHORT_SERIES * unknown
    ) ** _WIDTH_POWER
    variance = (USUAL_ERROR * width[..., None]) ** 2 + _DISPERSION / (weekly[..., None] + OFFSET)
    return growth[..., None] * _DAMPED_WEEKS, np.sqrt(variance)


def _within(values: Floats, bound: float) -> Floats:
    return np.clip(values, -bound, bound)


def _straight_line_growth(daily: Floats, straight: tuple[float, float]) -> Floats:
    """The weekly slope of the last days' logs, as far as their R² lies within `straight` or above it."""
    logs = np.log1p(daily)
    time = np.where(np.isnan(logs), np.nan, np.arange(daily.shape[-1]))

    def mean(values: Floats) -> Floats:
        return trailing_mean(values, _LINE_DAYS)

    def covariance(one: Floats, other: Floats) -> Floats:
        return mean(one * other) - mean(one) * mean(other)

    together, spread = covariance(time, logs), covariance(time, time) + _TINY
    explained = together**2 / spread / (covariance(logs, logs) + _TINY)
    enough = np.isfinite(lagged(logs, _MIN_LINE_DAYS - 1))
    return np.nan_to_num(WEEK * together / spread * np.interp(explained, straight, (0, 1)) * enough)
