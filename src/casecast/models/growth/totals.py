"""Forecasts from each week or month of weekly or monthly counts.

A place's log count is a trend that all places share plus its own departure from that. Each is filtered
apart, so a small place borrows the others' growth. Earlier years and waves then bend the trend.
"""

from typing import NamedTuple

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import (
    AHEAD,
    HORIZONS,
    History,
    Shared,
    log_total,
    poisson_variance,
    total_of,
)
from casecast.models.growth.rolling import known_mean, known_median, lagged, trailing
from casecast.models.growth.seasons import earlier_years, holiday_growth, periods_a_year, spikes
from casecast.models.growth.state_space import OUTLIER_DEVIATIONS, Filtered, LocalTrend, kalman_filter
from casecast.models.interface import Floats

_USUAL_ERROR = 0.16 * AHEAD**0.75

COMMON_TREND = {"week": LocalTrend(0.8, 0.09, 0.09, 0.03), "month": LocalTrend(0.45, 0.2, 0.2, 0.03)}
OWN_TREND = {"week": LocalTrend(0.7, 0.08, 0.08, 0.05), "month": LocalTrend(0.4, 0.2, 0.15, 0.05)}
FURTHEST_FROM_MEDIAN = 0.4  # that a place's growth counts as lying from the median place's
FOLLOWING_PRIOR, _MAX_FOLLOWING = 3.0, 1.5  # the prior's weight is in squared growth

SEASON_GROWTH = {"week": 0.28, "month": 0.6}  # the part of earlier years' growth that is expected again
SEASON_PULL = 0.055  # the part of the distance to earlier years' level that closes in a period
HOLIDAYS = 0.8  # the part of earlier years' spikes that is expected again
DEPLETION = 0.07  # the growth that is lost in each period at the height of a wave
_WAVE_YEARS = 2


class _Common(NamedTuple):
    logs: Floats  # 1 × periods
    trend: Filtered
    weights: Floats  # training places × periods


def describe(totals: Floats, step: Step, shared: Shared) -> History:
    """`totals` is places × periods, and NaN where unknown."""
    logs = log_total(totals)
    variance = poisson_variance(totals)
    common_model, own_model = COMMON_TREND[step.unit], OWN_TREND[step.unit]
    common = shared.once("common trend", lambda: _common(totals, variance, common_model))
    follows = _following(logs, common.logs)
    followed = (follows * np.diff(common.logs, prepend=0)).cumsum(axis=1)
    own = kalman_filter(logs - followed, variance, own_model, OUTLIER_DEVIATIONS)
    level = followed + follows * (common.trend.level - common.logs) + own.level
    growth = follows[..., None] * common.trend.growth(common_model) + own.growth(own_model)

    usual, seasonal = earlier_years(logs, step)
    towards_usual = SEASON_PULL * (usual - level)[..., None] * AHEAD
    growth += np.nan_to_num(SEASON_GROWTH[step.unit] * seasonal + towards_usual)
    growth -= DEPLETION * _height_in_wave(level, step)[..., None] * AHEAD
    if step.unit == "week":
        spiked = shared.once("spikes", lambda: known_mean(spikes(logs), common.weights)[None])
        growth += HOLIDAYS * holiday_growth(spiked, step)

    chance = poisson_variance(total_of(level[..., None] + growth))
    scale = np.sqrt(_USUAL_ERROR**2 + chance)
    return History(totals, np.isfinite(totals), level, growth, scale)


def _common(totals: Floats, variance: Floats, model: LocalTrend) -> _Common:
    """Growth is averaged, not counts, so that a place which starts or stops reporting is no rise or fall."""
    growth = log_total(totals) - log_total(lagged(totals, 1))
    weights = np.nan_to_num(1 / (variance + np.fmax(lagged(variance, 1), 0) + 2 * model.level_noise**2))
    median = known_median(growth)
    near_median = np.clip(growth, median - FURTHEST_FROM_MEDIAN, median + FURTHEST_FROM_MEDIAN)
    path = np.nan_to_num(known_mean(near_median, weights)).cumsum()[None]
    noise = known_mean(variance * weights, weights) / weights.sum(axis=0)  # of a weighted mean
    # An outlier is the less likely, the more places agree on it.
    outlier = OUTLIER_DEVIATIONS * len(totals)
    seen = np.where(weights.any(axis=0), path, np.nan)
    return _Common(path, kalman_filter(seen, noise[None], model, outlier), weights)


def _following(logs: Floats, common: Floats) -> Floats:
    """The slope of each place's growth on that of all places so far. It starts at 1."""
    own, shared = (one - lagged(one, HORIZONS) for one in (logs, common))
    shared = np.where(np.isnan(own), np.nan, shared)
    products, squares = (np.nan_to_num(shared * one).cumsum(axis=1) for one in (own, shared))
    return np.clip((products + FOLLOWING_PRIOR) / (squares + FOLLOWING_PRIOR), 0, _MAX_FOLLOWING)


def _height_in_wave(level: Floats, step: Step) -> Floats:
    """From 0 at the last years' median to nearly 1 at their peak. It means little until a year is in."""
    year = periods_a_year(step)
    recent = np.sort(trailing(level, round(_WAVE_YEARS * year)), axis=-1)  # the unknown come last
    known = np.isfinite(recent).sum(axis=-1, keepdims=True)
    median, peak = (np.take_along_axis(recent, at, axis=-1)[..., 0] for at in (known // 2, known - 1))
    return (np.exp(level - peak) - np.exp(median - peak)) * np.minimum(known[..., 0] / year, 1)
