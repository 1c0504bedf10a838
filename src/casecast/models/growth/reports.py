"""Even out published counts using only earlier days.

The cleaner looks both ways, so its past days know a little of what came next. A learner trained on them
would trust the latest days too much. Here a report day's history never changes when later days arrive.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from casecast.models.interface import WEEK, Floats

Mask = NDArray[np.bool_]

_FEW_A_DAY = 3.0  # below this, a zero is likely to be true
_TOKEN_SHARE = 0.02  # a count this small beside the usual day is not that day's report
_BACKLOG_FACTOR, _BACKLOG_MARGIN = 4.0, 10.0


class Evened(NamedTuple):
    """Both are places × days."""

    daily: Floats  # each report spread over the silent days before it; NaN outside the reports
    reports: Mask  # the days with a report


def lagged(values: Floats, days: int) -> Floats:
    """`values` as they stood `days` earlier, along the last axis."""
    shifted = np.full_like(values, np.nan)
    if days < values.shape[-1]:
        shifted[..., days:] = values[..., : values.shape[-1] - days]
    return shifted


def trailing(values: Floats, days: int) -> Floats:
    """A view with a new last axis: the `days` values that end on each day."""
    padding = np.full((*values.shape[:-1], days - 1), np.nan)
    return sliding_window_view(np.concatenate([padding, values], axis=-1), days, axis=-1)


def trailing_sum(values: Floats, days: int) -> Floats:
    """NaN where any of the days is."""
    total = values.copy()
    for lag in range(1, days):
        total += lagged(values, lag)
    return total


def trailing_mean(values: Floats, days: int) -> Floats:
    """The mean of those of the last `days` that are known."""

    def total(terms: Floats) -> Floats:
        running = terms.cumsum(axis=-1)
        return running - np.nan_to_num(lagged(running, days))

    known = total(np.isfinite(values).astype(float))
    return total(np.nan_to_num(values)) / np.where(known > 0, known, np.nan)


def report_days(reported: Floats) -> Mask:
    counts = np.maximum(np.nan_to_num(reported), 0.0)
    last = lagged(trailing_mean(counts, WEEK), 1)
    second = np.where(np.isnan(lagged(last, WEEK)), last, lagged(last, WEEK))
    third = np.where(np.isnan(lagged(last, 2 * WEEK)), second, lagged(last, 2 * WEEK))
    # The median of three weeks, so that one spike does not turn the zeros after it into silence.
    usual = np.maximum(np.minimum(last, second), np.minimum(np.maximum(last, second), third))
    silent = (usual > _FEW_A_DAY) & (counts <= _TOKEN_SHARE * usual)
    return (reported >= 0) & ~silent


def even_out(reported: Floats) -> Evened:
    reports = report_days(reported)
    daily = np.full(reported.shape, np.nan)
    for row, counts in enumerate(np.maximum(np.nan_to_num(reported), 0.0)):
        days = np.flatnonzero(reports[row])
        if not len(days):
            continue
        # The first report is taken to cover as many days as the second.
        start = max(days[0] - (min(days[1] - days[0], WEEK) if len(days) > 1 else 1), -1)
        covered = np.diff(days, prepend=start)
        rates = np.add.reduceat(counts[: days[-1] + 1], days - covered + 1) / covered
        if start < 0 and len(days) > 1 and np.isnan(reported[row, days[0] + 1]):
            rates[0] *= covered[0] / max(min(covered[1], WEEK), covered[0])
        daily[row, start + 1 : days[-1] + 1] = np.repeat(rates, covered)
    return Evened(_without_backlogs(daily), reports)


def _without_backlogs(daily: Floats) -> Floats:
    """Cap a day that dwarfs the whole fortnight before it: those are old cases, not growth."""
    highest = np.fmax.reduce(trailing(lagged(daily, 1), 2 * WEEK), axis=-1)
    backlog = (daily > _BACKLOG_FACTOR * highest + _BACKLOG_MARGIN) & np.isfinite(lagged(daily, WEEK))
    return np.where(backlog, 2 * highest, daily)
