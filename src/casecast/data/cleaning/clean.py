"""Turn counts as published into a daily series that a model can take, and say what was changed."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.data.cleaning import gaps
from casecast.data.cleaning.policy import Policy
from casecast.data.series import Reported
from casecast.data.steps import Step
from casecast.errors import CasecastError
from casecast.settings import require

REASONS = {
    "negative": "the published count was negative",
    "corrected": "a negative count was taken off these days",
    "unreported": "one report held several days, and was spread over them",
    "weekly": "weekly totals were spread over their days",
    "missing": "no count was published, or an unlikely 0, and no later one makes up for it",
    "late": "the reports for these days have not come",
    "monthly": "monthly totals were spread over their days",
    "incomplete": "the file marks these counts as incomplete, so no model sees them",
    "withheld": "the publisher withheld the count, so it is an estimate",
}
FLAGS = np.array(["", *REASONS], dtype=object)
NEGATIVE, CORRECTED, UNREPORTED, WEEKLY, MISSING, LATE, MONTHLY, INCOMPLETE, WITHHELD = range(1, len(FLAGS))
# What rounding leaves of a count that a correction has used up.
_ROUNDING_ERROR = 1e-9


class CleanCounts(NamedTuple):
    cases: np.ndarray  # NaN on late days only
    flags: np.ndarray  # indices into FLAGS
    total_before: float  # a large correction lowers it


DEFAULT_POLICY = Policy()


def clean(
    reported: Reported, policy: Policy = DEFAULT_POLICY, until: pd.Timestamp | date | str | None = None
) -> pd.DataFrame:
    """The columns `cases`, `reported`, `total` and `flag`, on a daily index named `date`.

    Cleaning moves counts to earlier days, so the series is cut at `until` first.
    """
    published = cut_at(reported, until)
    last = published.index[-1]
    policy = replace(policy, zeros="keep") if reported.true_zeros else policy
    counts, name = published.to_numpy(dtype=float), reported.name
    cases, flags, before = clean_days(counts, last.date(), reported.step, policy, reported.total_before, name)
    days = pd.date_range(end=last, periods=len(cases), unit=published.index.unit)
    if reported.withheld is not None:
        flags[days.isin(reported.withheld) & (flags != LATE)] = WITHHELD
    if reported.incomplete_from is not None:
        flags[(days >= reported.incomplete_from) & (flags != LATE)] = INCOMPLETE
    columns = {
        "cases": cases,
        "reported": np.append(np.full(len(cases) - len(counts), np.nan), counts),
        "total": before + np.nancumsum(cases),
        "flag": FLAGS[flags],
    }
    return pd.DataFrame(columns, index=days.rename("date"))


def clean_days(
    counts: np.ndarray, last_day: date, step: Step, policy: Policy, total_before: float, name: str
) -> CleanCounts:
    """Each period's total stands on its last day. A first report that holds earlier days adds those."""
    first_day = np.datetime64(last_day, "D") + 1 - len(counts)
    if policy.negatives == "refuse" and (counts < 0).any():
        day = int(np.argmax(counts < 0))
        raise CasecastError(
            f"{name} has a count of {counts[day]:,.12g} on {first_day + day}. Correct it, or "
            "take it off the days before it with --negatives spread (config: cleaning.negatives: spread)."
        )
    if step.unit == "month":
        return clean_months(counts, first_day.item(), policy, total_before)
    if policy.zeros == "judge" and (earlier := gaps.starts_mid_week(counts, policy.least_expected)):
        counts = np.concatenate([np.full(earlier, np.nan), counts])
    return clean_counts(counts, policy, total_before, step.unit == "week")


def cut_at(reported: Reported, until: pd.Timestamp | date | str | None) -> pd.Series:
    if until is None:
        return reported.counts
    kept = int(reported.counts.index.searchsorted(pd.Timestamp(until), side="right"))
    if not kept:
        raise CasecastError(
            f"{reported.name} has no data up to {pd.Timestamp(until):%Y-%m-%d}: "
            f"its first day is {reported.counts.index[0]:%Y-%m-%d}."
        )
    return reported.counts.iloc[:kept]


def clean_counts(
    counts: np.ndarray, policy: Policy = DEFAULT_POLICY, total_before: float = 0.0, weekly: bool = False
) -> CleanCounts:
    """`clean` for a plain array of consecutive days, where NaN is a day without a report."""
    published = np.asarray(counts, dtype=float)
    blank, negative = np.isnan(published), published < 0
    cases = np.where(blank, 0.0, published)
    flags = np.zeros(len(cases), dtype=np.int8)
    if negative.any():
        require(policy.negatives != "refuse", "A count is negative, and cleaning.negatives is 'refuse'.")
        if policy.negatives == "spread":
            total_before = _spread_corrections(cases, total_before, policy.correction_share)
        cases[negative] = 0.0
        flags[~blank & (cases != published)] = CORRECTED
    flags[blank] = MISSING
    if weekly:
        ends = np.flatnonzero(~blank & np.concatenate([[False], blank[:-1]]))
        flags[np.maximum(ends[:, None] - np.arange(gaps.WEEK), 0)] = WEEKLY
        flags[gaps.lost_weeks(cases, blank, policy.missed_from)] = MISSING
    _spread_batches(cases, flags, blank, policy, weekly)
    flags[negative & (flags != WEEKLY)] = NEGATIVE

    in_weeks = (flags == WEEKLY) & (policy.zeros == "judge")
    if late := gaps.count_late(cases, blank, in_weeks, policy.missed_from):
        cases[-late:], flags[-late:] = np.nan, LATE
    return CleanCounts(cases, flags, total_before)


def clean_months(counts: np.ndarray, first_day: date, policy: Policy, total_before: float) -> CleanCounts:
    """`clean_counts` for days on which each month's total stands last. A month of 0 is always believed."""
    days = np.datetime64(first_day, "D") + np.arange(len(counts))
    _, month, lengths = np.unique(Step("month").last_days(days), return_inverse=True, return_counts=True)
    published = np.asarray(counts, dtype=float)[np.cumsum(lengths) - 1]
    blank, totals = np.isnan(published), np.nan_to_num(published)
    if policy.negatives == "spread":
        total_before = _spread_corrections(totals, total_before, policy.correction_share)
    totals = np.maximum(totals, 0.0)
    late = np.logical_and.accumulate(blank[::-1])[::-1]
    flags = np.select(
        [late, blank, published < 0, totals != published], [LATE, MISSING, NEGATIVE, CORRECTED], MONTHLY
    )
    return CleanCounts(np.where(late, np.nan, totals / lengths)[month], flags[month], total_before)


def _spread_corrections(counts: np.ndarray, total_before: float, share: float) -> float:
    """Change `counts` in place, so that none is negative, and return the new total before them.

    A correction comes off the fewest days of which it is at most `share`, in proportion. What those days
    cannot bear comes off the total before them, then off whatever is left of them, then off later days.
    """
    owed = 0.0
    for day in np.flatnonzero(counts < 0).tolist():
        correction, counts[day] = -counts[day], 0.0
        reach = np.cumsum(counts[:day][::-1])
        days = min(int(np.searchsorted(reach, correction / share)) + 1, day)
        held = reach[days - 1] if days else 0.0
        earlier = min(total_before, max(correction - share * held, 0.0))
        total_before -= earlier
        taken = min(correction - earlier, held)
        if taken > 0:
            counts[day - days : day] *= (held - taken) / held if held - taken > _ROUNDING_ERROR else 0.0
        owed += correction - earlier - taken
    if owed > _ROUNDING_ERROR:
        counts -= np.diff(np.minimum(np.cumsum(counts), owed), prepend=0.0)
        counts[counts < _ROUNDING_ERROR] = 0.0
    return total_before


def _spread_batches(
    cases: np.ndarray, flags: np.ndarray, blank: np.ndarray, policy: Policy, weekly: bool
) -> None:
    # Spreading changes what the remaining zeros look like. Going on until nothing is found is what makes
    # a second cleaning change nothing.
    while True:
        pooled = gaps.pool_tokens(cases) if policy.zeros == "judge" and not weekly else []
        flags[pooled] = np.where(flags[pooled] == WEEKLY, WEEKLY, UNREPORTED)
        if weekly and not blank.any():
            return
        ends, lengths, weeks = gaps.find_batches(cases, blank, policy.least_expected, weekly)
        if policy.zeros == "keep" and len(ends):
            filled = np.maximum.accumulate(np.where(blank, -1, np.arange(len(cases))))
            lengths = np.minimum(lengths, ends - filled[ends - 1])
            ends, weeks, lengths = (values[lengths > 1] for values in (ends, weeks, lengths))
        if not (len(ends) or pooled or blank.any()):
            return
        days = np.arange(lengths.sum()) + np.repeat(ends + 1 - np.cumsum(lengths), lengths)
        cases[days] = np.repeat(cases[ends] / lengths, lengths)
        flags[days] = np.repeat(np.where(weeks, WEEKLY, UNREPORTED), lengths)
        blank = np.zeros_like(blank)


def changes(cleaned: pd.DataFrame) -> pd.DataFrame:
    """One row for each run of days with the same flag: its dates, its sums before and after, and why."""
    flags = cleaned["flag"].to_numpy(dtype=object)
    edges = np.flatnonzero(np.concatenate([[True], flags[1:] != flags[:-1], [True]]))[: len(flags) + 1]
    flagged = flags[edges[:-1]] != ""
    starts, stops = edges[:-1][flagged], edges[1:][flagged]

    def sums(column: str) -> np.ndarray:
        running = np.concatenate([[0.0], np.nancumsum(cleaned[column].to_numpy(dtype=float))])
        return np.round(running[stops] - running[starts], 6)

    return pd.DataFrame(
        {
            "start": cleaned.index[starts],
            "end": cleaned.index[stops - 1],
            "days": stops - starts,
            "flag": flags[starts],
            "reported": sums("reported"),
            "cases": np.where(flags[starts] == "late", np.nan, sums("cases")),
            "reason": np.array([REASONS[flag] for flag in flags[starts]], dtype=object),
        }
    )
