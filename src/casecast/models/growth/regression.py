"""A ridge regression that learns a forecast's errors from what was known when it was made."""

from typing import NamedTuple

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import History
from casecast.models.growth.rolling import lagged, saturating, trailing_mean
from casecast.models.interface import Floats


def example_periods(history: History) -> Floats:
    """Places × times: the part of a period that each forecast stands for, or 0 if it teaches nothing."""
    times = history.times_a_period
    usable = (history.observed > TUNED.least_example_total) & np.isfinite(history.errors()[..., 0])
    usable &= np.isfinite(lagged(history.observed, 2 * times - 1))  # a growth takes two periods
    reports_a_period = times * trailing_mean(history.reports.astype(float), times)
    return np.divide(1.0, reports_a_period, out=np.zeros(usable.shape), where=usable)


def regression_share(periods: Floats, times_a_period: int) -> float:
    """The part of the correction to make, given `example_periods`. It grows from 0 towards 1."""
    (least, least_span), (half, half_span) = TUNED.least_examples, TUNED.half_share_examples
    when = np.flatnonzero(periods.any(axis=0))
    if periods.sum() < least or (span := np.ptp(when) / times_a_period) < least_span:
        return 0.0
    return float(1 / (1 + half / periods.sum() + half_span / span))


class Regression(NamedTuple):
    mean: Floats  # of each feature
    spread: Floats
    coefficients: Floats  # (features + 1) × HORIZONS
    share: float

    def correction(self, history: History, features: Floats) -> Floats:
        """What to add to the growth. `features` is places × times × features."""
        errors = _design(features, self.mean, self.spread) @ self.coefficients
        return self.share * saturating(history.observed, TUNED.half_example_total)[..., None] * errors


def learn(history: History, features: Floats, usual_error: Floats) -> Regression | None:
    """None if there are too few examples."""
    periods, times = example_periods(history), history.times_a_period
    examples = np.nonzero(periods)
    if not (share := regression_share(periods, times)):
        return None
    totals = history.observed[examples]
    weights = saturating(totals, TUNED.half_example_total) * np.sqrt(periods[examples] / times)
    weights *= len(set(examples[0])) ** (TUNED.places_power - 1)
    mean, spread = features[examples].mean(axis=0), features[examples].std(axis=0) + TUNED.least_spread
    design = _design(features[examples], mean, spread)
    coefficients = huber_ridge(design, history.errors()[examples] / usual_error, weights, TUNED.penalty)
    return Regression(mean, spread, coefficients * usual_error, share)


def huber_ridge(design: Floats, targets: Floats, weights: Floats, penalty: float) -> Floats:
    """The coefficients for each column of `targets`, where NaN is unknown. An error over 1 counts linearly.

    Importing scikit-learn would take 1.5 s, over ten times a small file's whole fit.
    """
    shrinkage = penalty * np.eye(design.shape[1])
    coefficients = np.zeros((design.shape[1], targets.shape[1]))
    for column, target in enumerate(np.nan_to_num(targets).T):
        known = weights * np.isfinite(targets[:, column])
        for _ in range(TUNED.huber_rounds):
            misses = np.abs(target - design @ coefficients[:, column])
            weighted = design.T * (known / np.maximum(misses, 1))
            coefficients[:, column] = np.linalg.solve(weighted @ design + shrinkage, weighted @ target)
    return coefficients


def _design(features: Floats, mean: Floats, spread: Floats) -> Floats:
    scores = np.clip((features - mean) / spread, -TUNED.largest_standard_score, TUNED.largest_standard_score)
    return np.concatenate([scores, np.ones((*scores.shape[:-1], 1))], axis=-1)
