"""The whole history of daily counts, cleaned so that a trend can be read from each day that had a report."""

import numpy as np

from casecast.data.cleaning.clean import CORRECTED, clean_counts
from casecast.data.cleaning.policy import Policy
from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import OFFSET
from casecast.models.growth.rolling import Mask, lagged, trailing, trailing_mean
from casecast.models.interface import WEEK, Floats


def clean_days(published: Floats, missed_from: float = Policy().missed_from) -> tuple[Floats, Mask]:
    """Each place's cleaned days, which are NaN outside its reports, and the days that had a report."""
    daily, reports = np.full(published.shape, np.nan), np.zeros(published.shape, dtype=bool)
    policy = Policy(zeros="keep") if missed_from == np.inf else Policy(least_expected=missed_from)
    # A large correction is of old days, and taking it off the last ones would look like a fall.
    usual = lagged(trailing_mean(np.maximum(np.nan_to_num(published), 0.0), WEEK), 1)
    published = np.where(published < -np.maximum(usual, OFFSET), lagged(published, WEEK), published)
    for row, counts in enumerate(published):
        if len(filled := np.flatnonzero(np.isfinite(counts))):
            days = slice(_first_day(filled), None)
            cases, flags, _ = clean_counts(counts[days], policy)
            daily[row, days] = cases
            # A day that was given cases from a later report knows the future, so no forecast starts there.
            reports[row, days] = (cases <= counts[days]) | (flags == CORRECTED)
    # The last report can have been given a few cases from after it, and they are known by now.
    known = np.isfinite(daily)
    reports |= known & (known.cumsum(axis=1) == known.sum(axis=1, keepdims=True)) & (published > 0)
    return without_backlogs(shared_by_weekday(daily, reports)), reports


def shared_by_weekday(daily: Floats, reports: Mask) -> Floats:
    """The cleaner spreads a batch evenly. Where Sundays are low, that would look like a rise and a fall."""
    share = (daily + 1) / (trailing_mean(daily, WEEK) + 1)
    usual = np.median([lagged(share, weeks * WEEK) for weeks in TUNED.pattern_weeks], axis=0)
    usual = np.clip(np.nan_to_num(usual, nan=1.0), *TUNED.weekday_limits)
    # A batch is a report and the days before it that had none.
    batch = reports.cumsum(axis=1) - reports + np.arange(len(daily))[:, None] * (daily.shape[1] + 1)
    known = np.isfinite(daily)
    cases, shares = (np.bincount(batch[known], values[known])[batch[known]] for values in (daily, usual))
    shared = daily.copy()
    shared[known] = cases * usual[known] / shares
    return shared


def _first_day(filled: np.ndarray) -> int:
    """A first report that blanks follow is taken to cover as many days as the second."""
    covered = min(filled[1] - filled[0], WEEK) if len(filled) > 1 else 1
    return max(filled[0] + 1 - covered, 0)


def without_backlogs(daily: Floats) -> Floats:
    highest = np.fmax.reduce(trailing(lagged(daily, 1), 2 * WEEK), axis=-1)
    factor, margin = TUNED.backlog
    backlog = (daily > factor * highest + margin) & np.isfinite(lagged(daily, WEEK))
    return np.where(backlog, TUNED.backlog_kept * highest, daily)
