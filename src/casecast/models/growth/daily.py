"""Forecasts from each day of daily counts: a damped trend, corrected by a regression on its past errors."""

from dataclasses import replace

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.daily_trend import damped_trend, recent_growth
from casecast.models.growth.history import History, Shared, log_total
from casecast.models.growth.regression import learn
from casecast.models.growth.rolling import Mask, lagged, last_known, saturating, trailing_mean
from casecast.models.interface import WEEK, Floats


def describe(daily: Floats, reports: Mask, shared: Shared) -> History:
    """`daily` and `reports` are what `clean_days` gives."""
    weekly = np.where(np.isnan(daily), np.nan, WEEK * np.maximum(trailing_mean(daily, WEEK), 0.0))
    recent = recent_growth(daily, weekly, reports)
    trend = History(weekly, reports, log_total(weekly), *damped_trend(daily, weekly, recent), WEEK)
    own = [recent.week, recent.week - lagged(recent.week, WEEK), recent.last_3_days]
    columns = [*own, recent.roughness, *all_places(own, trend, shared)]
    features = np.nan_to_num(np.stack(np.broadcast_arrays(*columns), axis=-1))
    regression = shared.once("regression", lambda: learn(trend, features, np.array(TUNED.daily_error)))
    if regression is None:
        return trend
    growth = trend.growth + regression.correction(trend, features)
    return replace(trend, growth=growth, regression_share=regression.share)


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
