"""The thesis's four errors: mean absolute differences, daily and cumulative, on training and on test days."""

import math

import numpy as np

from casecast.models.interface import Floats, Window

ERRORS = ("daily_train", "cumulative_train", "daily_test", "cumulative_test")


def four_errors(
    window: Window, fitted: Floats, point: Floats, test_cases: Floats, test_totals: Floats
) -> dict[str, float]:
    """`point` starts after the last fitted period, and is empty for a model that makes no forecast.

    The cumulative error on test periods continues the model's own sum. An error with no periods is NaN.
    Rates and shares have no cumulative error.
    """
    totals, late = window.total_before + np.concatenate([fitted, point]).cumsum(), window.late_periods
    pairs = [
        (fitted, window.cases),
        (totals[: len(fitted)], window.total_before + window.cases.cumsum()),
        (point[late:], test_cases),
        (totals[len(fitted) + late :], test_totals),
    ]
    errors = dict(zip(ERRORS, (_mean_error(*pair) for pair in pairs), strict=True))
    return {
        name: math.nan if window.kind != "count" and name in ERRORS[1::2] else e for name, e in errors.items()
    }


def _mean_error(modelled: Floats, observed: Floats) -> float:
    errors = np.abs(modelled[: len(observed)] - observed[: len(modelled)])
    return float(np.nanmean(errors)) if np.isfinite(errors).any() else math.nan
