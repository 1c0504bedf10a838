"""The day on which each row's count became known, and the dates that only the others' delays can tell."""

import re
from datetime import date

import numpy as np
import pandas as pd

from casecast.data.assembly.dates import dates_in
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.steps import MONTHLY, WEEK
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.days import NO_DAY, as_dates, as_ordinals
from casecast.wording import counted

_LAST_DAYS = 10  # of report, that are judged
_BUSY_WEEK = 20  # cases; after fewer, an outbreak may have ended
_ROWS_DUE = 8  # in a gap, for each row after it, before those are taken for mistakes
_DELAYS_RECALLED = 500
_GOLDEN = (5**0.5 - 1) / 2  # its multiples spread evenly between whole numbers


def reports_in(cells: Cells, layout: Layout) -> np.ndarray | None:
    """Each row's `as_of` date, day of report or delay, if the rows have one. A date may be NO_DAY."""
    roles = layout.roles
    if roles.delay is not None:
        texts, index = cells.distinct(roles.delay)
        delays = [re.fullmatch(r"(>?)=? ?(\d{1,4})(?:\.0*)?\+?", text) for text in texts]
        return np.array([int(one[2]) + len(one[1]) for one in delays if one])[index] if all(delays) else None
    return None if roles.reports is None else dates_in(cells, layout, (roles.reports,)).days


def publication_days(
    cells: Cells, layout: Layout, days: np.ndarray, known: np.ndarray | None
) -> np.ndarray | None:
    """The day on which each cell of counts became known, as what broadcasts to rows × columns."""
    roles = layout.roles
    if roles.reports_across:
        return dates_in(cells, layout, ()).days[None, :]
    if roles.delays or roles.delay is not None:
        delays = np.array(roles.delays)[None, :] if known is None else known[:, None]
        if layout.delay_unit == "month":
            return as_ordinals(MONTHLY.last_days(as_dates(days[:, None]).astype("M8[M]") + delays))
        return np.asarray(days[:, None] + delays * (WEEK if layout.delay_unit == "week" else 1))
    if known is None or not layout.line_list or roles.as_of is not None:
        return None if known is None else known[:, None]
    return np.asarray(np.maximum(known, days - int(layout.step.mean_days) + 1)[:, None])


def without_strays(
    cells: Cells, days: np.ndarray, known: np.ndarray, cases: np.ndarray, findings: Findings
) -> tuple[np.ndarray, np.ndarray]:
    """NO_DAY for one of a row's two dates, if it comes alone after a gap in which many reports were due."""
    latest = np.maximum(days, known)
    rows, first = np.bincount(latest - latest.min()), int(latest.min())
    reports = np.flatnonzero(rows)
    gaps = np.diff(reports)
    for at in range(max(len(gaps) - _LAST_DAYS, 2), len(gaps)):
        usual, last = gaps[:at][-_LAST_DAYS:].max(), reports[at]
        span = max(WEEK, usual)
        due = rows[: last + 1][-span:].sum() * gaps[at] / span
        if gaps[at] <= 2 * usual or due < _ROWS_DUE * rows[last + 1 :].sum():
            continue
        end = first + int(last)
        strays = latest > end
        is_busy = np.nansum(cases[(latest > end - span) & ~strays]) >= _BUSY_WEEK
        if is_busy and (np.minimum(days, known)[strays] <= end).all():
            findings.warn(
                f"The reports end on {date.fromordinal(end)}, but line {cells.lines[strays][0]:,} has "
                f"{date.fromordinal(latest[strays][0])}. The later dates, in {counted(strays.sum(), 'row')}, "
                "are taken as mistyped.",
                "Correct them if you can.",
            )
            return np.where(days > end, NO_DAY, days), np.where(known > end, NO_DAY, known)
    return days, known


def with_both_dates(
    days: np.ndarray, known: np.ndarray, place: np.ndarray, findings: Findings
) -> tuple[np.ndarray, np.ndarray]:
    """Each case's onset and day of report. One that lacks either gets it from the delays of the others."""
    both = np.flatnonzero((days != NO_DAY) & (known != NO_DAY))
    if (undated := known == NO_DAY).any():
        delay = int(np.median((known - days)[both]))
        known = np.where(undated, np.minimum(days + delay, known.max()), known)
        findings.warn(f"The rows without a day of report ({undated.sum():,}) were given the median delay.")
    if not len(lacking := np.flatnonzero(days == NO_DAY)):
        return days, known
    findings.warn(
        f"The rows with a day of report and no other date ({len(lacking):,}) were dated by the delays of the "
        "cases that had been reported by then."
    )
    days, both = days.copy(), both[np.lexsort((days[both], known[both]))]
    reports, delays = known[both], np.maximum(known - days, 0)[both]
    # Even quantiles for each place and day, so that the order of the rows changes nothing.
    alike = pd.Series(lacking).groupby([known[lacking], place[lacking]])
    levels = ((alike.cumcount() + known[lacking] * _GOLDEN % 1) / alike.transform("size")).to_numpy()
    for day, rows in pd.Series(lacking).groupby(known[lacking]).indices.items():
        stop = reports.searchsorted(day, "right")
        start = reports.searchsorted(reports[max(stop - _DELAYS_RECALLED, 0)])
        recent = np.quantile(delays[start:stop], levels[rows], method="inverted_cdf") if stop else 0
        days[lacking[rows]] = day - recent
    return days, known
