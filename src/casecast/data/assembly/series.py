"""One place's series, from its observations."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np
import pandas as pd

from casecast.data.assembly import running_totals
from casecast.data.assembly.dates import period_ends
from casecast.data.assembly.observations import Observations
from casecast.data.assembly.vintages import Vintage
from casecast.data.description import Layout, Sums, Values
from casecast.data.findings import Findings
from casecast.data.series import Reported
from casecast.data.steps import DAILY, Step
from casecast.data.tabular.days import as_dates, as_ordinals

# A file that calls more than this provisional speaks of the counts' standing, and not of late reports.
_LONGEST_INCOMPLETE = 62
_BUSY = 20  # cases in a week or a month; beside so many, a date without a row has had no report
_RARELY = 0.1


def place_series(
    rows: Observations,
    span: tuple[int, int],
    vintage: Vintage,
    layout: Layout,
    values: Values,
    findings: Findings,
) -> Reported:
    """`span` is the first and last day of the whole vintage."""
    number, step = int(rows.place[0]), layout.step
    named = vintage.place_index.places[number]
    if own := values.own_spacing.get(number):
        rows, step = replace(rows, day=period_ends(rows.day, rows.part, own)), own.step
    from_nothing = layout.roles.first_day == date.fromordinal(span[0]).isoformat()
    start, counts, before = _new_counts(rows, step, from_nothing, layout, values, findings)
    true_zeros = False
    if values.absent_is_zero or (vintage.zeros_until and values.whole):
        span = span[0], max(span[1], vintage.zeros_until or 0)
        last_report = int(rows.known.max()) if vintage.zeros_until else None
        start, counts, true_zeros = _with_zeros(start, counts, span, step, layout, last_report)
    withheld = rows.day[rows.withheld]
    return Reported(
        named.name,
        pd.Series(counts, index=calendar(start, len(counts)), copy=False),
        before,
        code=named.code,
        population=named.population,
        aggregate=named.aggregate or number in values.sums.rows,
        step=step,
        incomplete_from=_incomplete_from(rows, findings),
        aliases=named.aliases,
        true_zeros=true_zeros,
        line_list=layout.line_list,
        kind=values.kind,
        upper=values.upper,
        withheld=pd.DatetimeIndex(as_dates(np.unique(withheld))) if len(withheld) else None,
    )


@lru_cache(maxsize=256)
def calendar(start: int, length: int) -> pd.DatetimeIndex:
    """Most places have the same days, and so share one index."""
    return pd.date_range(date.fromordinal(start).isoformat(), periods=length)


def summed(grid: np.ndarray, series: list[int], sums: Sums, cumulative: bool = False) -> np.ndarray:
    """The sum of a grid's rows, whose numbers are `series`, with each case counted once."""
    if len(grid) == 1:
        return np.asarray(grid[0])
    parts = grid[np.isin(series, sums.counted(series))]
    blank = np.isnan(parts)
    if cumulative:  # a part without a report keeps its total
        latest = np.maximum.accumulate(np.where(blank, 0, np.arange(parts.shape[1])), axis=1)
        parts = np.take_along_axis(parts, latest, axis=1)
    unbroken_down = np.nan if sums.whole is None else grid[series.index(sums.whole)]
    return np.where(blank.all(axis=0), unbroken_down, np.nansum(parts, axis=0))


def _new_counts(
    rows: Observations, step: Step, from_nothing: bool, layout: Layout, values: Values, findings: Findings
) -> tuple[int, np.ndarray, float]:
    """The first day, the new counts from that day on, and the total before them."""
    roles, start, cumulative = layout.roles, int(rows.day.min()), values.cumulative
    (parts, grid), sums = rows.by_part(rows.count), values.part_sums.get(int(rows.place[0]), Sums())
    if cumulative and roles.own:
        grid = np.array([running_totals.unbroken(totals, start, step) for totals in grid])
    written = summed(grid, parts, sums, cumulative)
    first, counts, before = int(np.argmax(~np.isnan(written))), written, 0.0
    # The partner is of the other kind only while the user has not overruled the layout.
    paired = roles.partner is not None and bool(roles.cumulative) == cumulative
    other = summed(rows.by_part(rows.partner)[1], parts, sums, not cumulative) if paired else None
    if cumulative:
        first_count = np.nan if other is None else other[first]
        counts, before = running_totals.new_counts(written, first_count, from_nothing)
    elif other is not None:
        counts, before = running_totals.with_totals(written, other)
    if first and roles.own and not roles.place and not roles.column_places:
        findings.warn(f"The first count, on {date.fromordinal(start)}, is blank, so the series starts later.")
    # Days before the first count are no part of the series. After a first total that is a history they
    # are, since the next total covers them.
    if cumulative and np.isnan(counts[first]) and before and first + 1 < len(counts):
        findings.note("A large first total holds the cases before the series, which starts after it.")
        return start + first + 1, counts[first + 1 :], before
    if step == DAILY:
        return start + first, counts[first:], before
    first_day = int(as_ordinals(step.first_days(as_dates(start + first))))
    return first_day, np.concatenate([np.full(start + first - first_day, np.nan), counts[first:]]), before


def _with_zeros(
    start: int, own: np.ndarray, span: tuple[int, int], step: Step, layout: Layout, last_report: int | None
) -> tuple[int, np.ndarray, bool]:
    """The first day, the counts with 0 for the absent ones that had no case, and whether those are sure.

    A place in a triangle has a `last_report`. A table that writes its zeros leaves out only the unknown.
    """
    first = min(int(as_ordinals(step.first_days(as_dates(span[0])))), start)
    days = np.arange(first, max(span[1] + 1, start + len(own)))
    ends = np.flatnonzero(step.last_days(as_dates(days)) == as_dates(days))
    counts = np.pad(own, (start - first, len(days)), constant_values=np.nan)[: ends[-1] + 1]
    values, is_table, is_triangle = counts[ends], not layout.line_list, last_report is not None
    present = np.flatnonzero(~np.isnan(values) | np.isnan(values).all())
    opening, closing = values[present[0] :][: step.cycle], values[: present[-1] + 1][-2 * step.cycle :]
    # A triangle's last cycle is still low, so the one before it counts too.
    is_silent = is_table and (layout.has_zeros or np.nansum(closing) > 2 * _BUSY)
    unknown = is_silent & (ends > ends[present[-1]]) & (days[ends] > (last_report or 0))
    runs = np.diff(present) - 1
    is_lost = is_table & (runs > 0) & (np.minimum(values[present[:-1]], values[present[1:]]) > _BUSY)
    # Days that are absent every week are days on which nothing is counted.
    is_lost &= (runs >= step.cycle) | (runs[runs < step.cycle].sum() <= _RARELY * len(ends))
    if is_triangle:  # in other tables a later count may hold their cases, so cleaning judges them
        unknown[present[0] + 1 : present[-1] + 1] = np.repeat(is_lost, runs + 1)
    counts[ends[np.isnan(values) & ~unknown]] = 0.0
    if np.nansum(opening) > _BUSY or (is_table and is_triangle):  # it had not begun to report
        first, counts = start, counts[start - first :]
    return first, counts, is_triangle or not is_lost.any()


def _incomplete_from(rows: Observations, findings: Findings) -> pd.Timestamp | None:
    """The first day of the last periods, if the file marks all of them as incomplete."""
    if not rows.incomplete.any():
        return None
    last_complete = np.setdiff1d(rows.day, rows.day[rows.incomplete]).max(initial=0)
    if not last_complete or last_complete == rows.day.max():
        return None
    first = date.fromordinal(last_complete + 1)
    if rows.day.max() - last_complete > _LONGEST_INCOMPLETE:
        findings.note(
            f"The counts from {first} on are marked as provisional. So many are used as they stand."
        )
        return None
    findings.warn(f"The file marks the counts from {first} on as incomplete, so no model sees them.")
    return pd.Timestamp(first.isoformat())
