"""Forecasts from each day of daily counts: a damped trend, corrected by a regression on its past errors."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.daily_trend import damped_trend, recent_growth
from casecast.models.growth.history import History, Shared, log_total
from casecast.models.growth.regression import learn
from casecast.models.growth.rolling import Mask, lagged, last_known, saturating, trailing, trailing_mean
from casecast.models.interface import WEEK, Floats


def describe(daily: Floats, reports: Mask, shared: Shared) -> History:
    """`daily` and `reports` are what `clean_days` gives."""
    weekly = np.where(np.isnan(daily), np.nan, WEEK * np.maximum(trailing_mean(daily, WEEK), 0.0))
    recent = recent_growth(daily, weekly, reports)
    trend = History(weekly, reports, log_total(weekly), *damped_trend(daily, weekly, recent), WEEK)
    own = [recent.week, recent.week - lagged(recent.week, WEEK), recent.last_3_days]
    columns = [*own, recent.roughness, *place_in_wave(trend.level), *all_places(own, trend, shared)]
    features = np.nan_to_num(np.stack(np.broadcast_arrays(*columns), axis=-1))
    regression = shared.once("regression", lambda: learn(trend, features, np.array(TUNED.daily_error)))
    if regression is None:
        return trend
    growth = trend.growth + regression.correction(trend, features)
    return replace(trend, growth=growth, regression_share=regression.share)


def place_in_wave(level: Floats) -> list[Floats]:
    """The week's size, and how far it lies from the last peak, the last trough and the record."""
    (peak_weeks, trough_weeks, record_lag), (furthest, highest) = TUNED.wave_weeks, TUNED.furthest_in_wave
    peak = np.fmax.reduce(trailing(level, peak_weeks * WEEK)[..., ::-WEEK], axis=-1)
    trough = np.fmin.reduce(trailing(level, trough_weeks * WEEK)[..., ::-WEEK], axis=-1)
    record = np.fmax.accumulate(lagged(level, record_lag * WEEK), axis=-1)
    return [
        level,
        np.exp(-level / 2),
        np.minimum(peak - level, furthest),
        np.minimum(level - trough, furthest),
        np.clip(level - record, -furthest, highest),
    ]


def all_places(features: list[Floats], history: History, shared: Shared) -> list[Floats]:
    """The mean of each of these over the training places, shrunk towards 0."""

    # A silent day's features come from the report after it, so the last report's stand in for them.
    def as_reported(values: Floats) -> Floats:
        return np.nan_to_num(last_known(values, history.reports, WEEK))

    def means() -> list[Floats]:
        weights = as_reported(saturating(history.observed, TUNED.half_place_total))
        bounded = np.clip(features, -TUNED.largest_shared_growth, TUNED.largest_shared_growth)
        return [(as_reported(one) * weights).sum(axis=0) / (weights.sum(axis=0) + 1) for one in bounded]

    return shared.once("all places", means)
