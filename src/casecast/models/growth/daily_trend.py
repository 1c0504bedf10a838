"""A damped trend of daily counts. It has nothing to learn, so it serves a short series alone."""

from typing import NamedTuple

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import OFFSET
from casecast.models.growth.rolling import Mask, lagged, saturating, trailing_mean
from casecast.models.interface import WEEK, Floats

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
    week = np.nan_to_num(_within(growth_over(WEEK, OFFSET), TUNED.steepest_week))
    first_days = _within(_straight_line_growth(daily, TUNED.straight_first_days), TUNED.steepest_week)
    week = np.sqrt(compared) * week + (1 - np.sqrt(compared)) * first_days

    of_a_day, of_three_days = TUNED.pseudocounts
    cushioned = daily + 1 + of_a_day * weekly
    by_day = np.log(cushioned / lagged(cushioned, WEEK))
    jumps = np.nan_to_num(trailing_mean(np.minimum(np.abs(by_day - lagged(by_day, 1)), 1.0), 2 * WEEK))
    roughness = jumps + TUNED.unreported_roughness * trailing_mean((~reports).astype(float), WEEK)
    last_days = growth_over(3, OFFSET + of_three_days * weekly)
    departure = np.nan_to_num(_within(last_days - week, TUNED.largest_departure)) * (compared == 1)
    return RecentGrowth(week, departure, roughness, compared)


def damped_trend(daily: Floats, weekly: Floats, recent: RecentGrowth) -> tuple[Floats, Floats]:
    """The growth by horizon, and a scale of its error that grows with rough reports and few cases."""
    growth = recent.week + TUNED.last_days_weight * recent.last_3_days
    trust = saturating(weekly, TUNED.half_trend_total)
    doubt = (recent.roughness / TUNED.half_trend_roughness) ** 2
    growth = _within(growth, TUNED.steepest_trend) * trust / (1 + doubt)
    # Days that rise along a straight line on the log scale are an outbreak, however steep, and not noise.
    line = _straight_line_growth(daily, TUNED.straight_fortnight)
    steady = np.minimum(line, TUNED.steepest_outbreak) * trust
    outbreak = (steady > TUNED.steepest_trend) & (recent.compared > 0) & (recent.last_3_days >= TUNED.slowing)
    growth = np.where(outbreak, steady, growth)

    unknown = 1 - recent.compared  # until two weeks are in, the trend itself is unknown
    least, if_rough, if_short, power = TUNED.width
    width = (least + if_rough * recent.roughness + if_short * unknown) ** power
    variance = (TUNED.daily_error * width[..., None]) ** 2 + TUNED.dispersion / (weekly[..., None] + OFFSET)
    return growth[..., None] * TUNED.damped_weeks, np.sqrt(variance)


def _within(values: Floats, bound: float) -> Floats:
    return np.clip(values, -bound, bound)


def _straight_line_growth(daily: Floats, straight: tuple[float, float]) -> Floats:
    """The weekly slope of the last days' logs, as far as their R² lies within `straight` or above it."""
    logs, (fewest_days, days) = np.log1p(daily), TUNED.line_days
    time = np.where(np.isnan(logs), np.nan, np.arange(daily.shape[-1]))

    def mean(values: Floats) -> Floats:
        return trailing_mean(values, days)

    def covariance(one: Floats, other: Floats) -> Floats:
        return mean(one * other) - mean(one) * mean(other)

    together, spread = covariance(time, logs), covariance(time, time) + _TINY
    explained = together**2 / spread / (covariance(logs, logs) + _TINY)
    enough = np.isfinite(lagged(logs, fewest_days - 1))
    return np.nan_to_num(WEEK * together / spread * np.interp(explained, straight, (0, 1)) * enough)
