"""Forecasts from each week or month of weekly or monthly counts.

A place's log count is a trend that all places share plus its own departure from that. Each is filtered
apart, so a small place borrows the others' growth. Earlier years then bend the trend.
"""

from typing import NamedTuple

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import (
    AHEAD,
    HORIZONS,
    History,
    Shared,
    log_total,
    poisson_variance,
    total_of,
)
from casecast.models.growth.rolling import known_mean, known_median, lagged
from casecast.models.growth.seasons import earlier_years, holiday_growth, spikes
from casecast.models.growth.state_space import Filtered, LocalTrend, kalman_filter
from casecast.models.interface import Floats


class _Common(NamedTuple):
    logs: Floats  # 1 × periods
    trend: Filtered
    weights: Floats  # training places × periods


def describe(totals: Floats, step: Step, shared: Shared) -> History:
    """`totals` is places × periods, and NaN where unknown."""
    logs = log_total(totals)
    variance = poisson_variance(totals)
    monthly = step.unit == "month"
    common_model, own_model = LocalTrend(*TUNED.common_trend[monthly]), LocalTrend(*TUNED.own_trend[monthly])
    common = shared.once("common trend", lambda: _common(totals, variance, common_model))
    follows = _following(logs, common.logs)
    followed = (follows * np.diff(common.logs, prepend=0)).cumsum(axis=1)
    own = kalman_filter(logs - followed, variance, own_model, TUNED.outlier_deviations)
    level = followed + follows * (common.trend.level - common.logs) + own.level
    growth = follows[..., None] * common.trend.growth(common_model) + own.growth(own_model)

    usual, seasonal = earlier_years(logs, step)
    towards_usual = TUNED.season_pull * (usual - level)[..., None] * AHEAD
    growth += np.nan_to_num(TUNED.season_growth[monthly] * seasonal + towards_usual)
    if step.unit == "week":
        spiked = shared.once("spikes", lambda: known_mean(spikes(logs), common.weights)[None])
        growth += TUNED.holidays * holiday_growth(spiked, step)

    chance = poisson_variance(total_of(level[..., None] + growth))
    first_error, power = TUNED.period_error
    scale = np.sqrt((first_error * AHEAD**power) ** 2 + chance)
    return History(totals, np.isfinite(totals), level, growth, scale)


def _common(totals: Floats, variance: Floats, model: LocalTrend) -> _Common:
    """Growth is averaged, not counts, so that a place which starts or stops reporting is no rise or fall."""
    growth = log_total(totals) - log_total(lagged(totals, 1))
    weights = np.nan_to_num(1 / (variance + np.fmax(lagged(variance, 1), 0) + 2 * model.level_noise**2))
    median = known_median(growth)
    near_median = np.clip(growth, median - TUNED.furthest_from_median, median + TUNED.furthest_from_median)
    path = np.nan_to_num(known_mean(near_median, weights)).cumsum()[None]
    noise = known_mean(variance * weights, weights) / weights.sum(axis=0)  # of a weighted mean
    # An outlier is the less likely, the more places agree on it.
    outlier = TUNED.outlier_deviations * len(totals)
    seen = np.where(weights.any(axis=0), path, np.nan)
    return _Common(path, kalman_filter(seen, noise[None], model, outlier), weights)


def _following(logs: Floats, common: Floats) -> Floats:
    """The slope of each place's growth on that of all places so far. It starts at 1."""
    own, shared = (one - lagged(one, HORIZONS) for one in (logs, common))
    shared = np.where(np.isnan(own), np.nan, shared)
    products, squares = (np.nan_to_num(shared * one).cumsum(axis=1) for one in (own, shared))
    slope = (products + TUNED.following_prior) / (squares + TUNED.following_prior)
    return np.clip(slope, 0, TUNED.most_following)
