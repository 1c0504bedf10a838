"""Forecasts from each day of daily counts: a damped trend, corrected by a regression on its past errors."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.daily_trend import USUAL_ERROR, damped_trend, recent_growth
from casecast.models.growth.history import History, Shared, log_total
from casecast.models.growth.regression import learn
from casecast.models.growth.rolling import Mask, lagged, last_known, saturating, trailing, trailing_mean
from casecast.models.interface import WEEK, Floats

_PEAK_WEEKS, _TROUGH_WEEKS, _RECORD_LAG_WEEKS = 26, 12, 4
_FURTHEST_FROM_EXTREME, _FURTHEST_ABOVE_RECORD = 4.0, 2.0
_HALF_WEIGHT_TOTAL = 200.0  # a place with this many cases a week has half the weight among the others
_LARGEST_SHARED_GROWTH = 0.6


def describe(daily: Floats, reports: Mask, shared: Shared) -> History:
    """`daily` and `reports` are what `clean_days` gives."""
    weekly = np.where(np.isnan(daily), np.nan, WEEK * np.maximum(trailing_mean(daily, WEEK), 0.0))
    recent = recent_growth(daily, weekly, reports)
    trend = History(weekly, reports, log_total(weekly), *damped_trend(daily, weekly, recent), WEEK)
    own = [recent.week, recent.week - lagged(recent.week, WEEK), recent.last_3_days]
    columns = [*own, recent.roughness, *place_in_wave(trend.level), *all_places(own, trend, shared)]
    features = np.nan_to_num(np.stack(np.broadcast_arrays(*columns), axis=-1))
    if (regression := shared.once("regression", lambda: learn(trend, features, USUAL_ERROR))) is None:
        return trend
    growth = trend.growth + regression.correction(trend, features)
    return replace(trend, growth=growth, regression_share=regression.share)


def place_in_wave(level: Floats) -> list[Floats]:
    """The week's size, and how far it lies from the last peak, the last trough and the record."""
    peak = np.fmax.reduce(trailing(level, _PEAK_WEEKS * WEEK)[..., ::-WEEK], axis=-1)
    trough = np.fmin.reduce(trailing(level, _TROUGH_WEEKS * WEEK)[..., ::-WEEK], axis=-1)
    record = np.fmax.accumulate(lagged(level, _RECORD_LAG_WEEKS * WEEK), axis=-1)
    return [
        level,
        np.exp(-level / 2),
        np.minimum(peak - level, _FURTHEST_FROM_EXTREME),
        np.minimum(level - trough, _FURTHEST_FROM_EXTREME),
        np.clip(level - record, -_FURTHEST_FROM_EXTREME, _FURTHEST_ABOVE_RECORD),
    ]


def all_places(features: list[Floats], history: History, shared: Shared) -> list[Floats]:
    """The mean of each of these over the training places, shrunk towards 0."""

    # A silent day's features come from the report after it, so the last report's stand in for them.
    def as_reported(values: Floats) -> Floats:
        return np.nan_to_num(last_known(values, history.reports, WEEK))

    def means() -> list[Floats]:
        weights = as_reported(saturating(history.observed, _HALF_WEIGHT_TOTAL))
        bounded = (np.clip(one, -_LARGEST_SHARED_GROWTH, _LARGEST_SHARED_GROWTH) for one in features)
        return [(as_reported(one) * weights).sum(axis=0) / (weights.sum(axis=0) + 1) for one in bounded]

    return shared.once("all places", means)
