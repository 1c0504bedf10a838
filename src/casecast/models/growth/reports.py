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
_TOKEN_SHARE = 0.003  # a count this small beside the usual day is not that day's report
_PARTIAL_SHARE = 0.1  # nor is one this small beside what is usual for its weekday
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


def trailing_mean(values: Floats, days: int) -> Floats:
    """The mean of those of the last `days` that are known."""

    def total(terms: Floats) -> Floats:
        running = terms.cumsum(axis=-1)
        return running - np.nan_to_num(lagged(running, days))

    known = total(np.isfinite(values).astype(float))
    return total(np.where(np.isfinite(values), values, 0.0)) / np.where(known > 0, known, np.nan)


def latest(values: Floats, known: Mask) -> Floats:
    """Each day's value, or that of the last `known` day if there was one in the week before."""
    carried = np.where(known, values, np.nan)
    for _ in range(WEEK):
        carried = np.where(np.isnan(carried), lagged(carried, 1), carried)
    return carried


def report_days(reported: Floats) -> Mask:
    return _survey(reported)[0]


def even_out(reported: Floats) -> Evened:
    # A large correction hides its day's new cases, and the same day a week before is the best guess at them.
    usual = lagged(trailing_mean(np.maximum(np.nan_to_num(reported), 0.0), WEEK), 1)
    reported = np.where(reported < -np.maximum(usual, _FEW_A_DAY), lagged(reported, WEEK), reported)
    reports, shares = _survey(reported)
    return Evened(_without_backlogs(_spread(reported, reports, shares)), reports)


def _survey(reported: Floats) -> tuple[Mask, Floats]:
    """The days with a report, and each day's usual size beside its week's mean."""
    counts = np.maximum(np.nan_to_num(reported), 0.0)
    # A median, so that one spike does not turn the zeros after it into silence.
    usual = _median_of_three_weeks(lagged(trailing_mean(counts, WEEK), 1))
    present, busy = reported >= 0, (usual > _FEW_A_DAY) | _within_a_pause(counts, usual)
    rough = _spread(reported, present & ~(busy & (counts <= _TOKEN_SHARE * usual)), np.ones_like(counts))
    shares = _median_of_three_weeks(lagged((rough + 1) / (trailing_mean(rough, WEEK) + 1), WEEK))
    shares = np.clip(np.nan_to_num(shares, nan=1.0), 0.01, 2.0)
    least = usual * np.maximum(_PARTIAL_SHARE * np.minimum(shares, 1.0), _TOKEN_SHARE)
    return present & ~(busy & (counts <= least)), shares


def _within_a_pause(counts: Floats, usual: Floats) -> Mask:
    """Zeros that began while the place was busy and ended with a report, however long they ran."""
    days = np.arange(counts.shape[1])
    previous = np.maximum.accumulate(np.where(counts > 0, days, 0), axis=1)
    began_busy = np.take_along_axis(usual, np.minimum(previous + 1, days), axis=1) > _FEW_A_DAY
    return began_busy & (counts == 0) & (previous < previous[:, -1:])


def _median_of_three_weeks(values: Floats) -> Floats:
    second = np.where(np.isnan(earlier := lagged(values, WEEK)), values, earlier)
    third = np.where(np.isnan(earlier := lagged(values, 2 * WEEK)), second, earlier)
    return np.fmax(np.fmin(values, second), np.fmin(np.fmax(values, second), third))


def _spread(reported: Floats, reports: Mask, shares: Floats) -> Floats:
    daily = np.full(reported.shape, np.nan)
    for row, counts in enumerate(np.maximum(np.nan_to_num(reported), 0.0)):
        days = np.flatnonzero(reports[row])
        if not len(days):
            continue
        # A first report followed by blanks is taken to cover as many days as the second.
        lead = min(days[1] - days[0], WEEK) if len(days) > 1 and np.isnan(reported[row, days[0] + 1]) else 1
        start, stop = max(days[0] + 1 - lead, 0), days[-1] + 1
        covered = np.diff(days, prepend=start - 1)
        firsts = days - covered + 1 - start
        weights = shares[row, start:stop]
        rates = np.add.reduceat(counts[start:stop], firsts) / np.add.reduceat(weights, firsts)
        rates[0] *= covered[0] / lead
        daily[row, start:stop] = np.repeat(rates, covered) * weights
    return daily


def _without_backlogs(daily: Floats) -> Floats:
    """Cap a day that dwarfs the whole fortnight before it: those are old cases, not growth."""
    highest = np.fmax.reduce(trailing(lagged(daily, 1), 2 * WEEK), axis=-1)
    backlog = (daily > _BACKLOG_FACTOR * highest + _BACKLOG_MARGIN) & np.isfinite(lagged(daily, WEEK))
    return np.where(backlog, 2 * highest, daily)
