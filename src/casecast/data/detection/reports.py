"""Tell a reporting triangle by its values, and how the rows of a file make its vintages."""

import re

import numpy as np

from casecast.data import vocabulary
from casecast.data.assembly.dates import dates_in
from casecast.data.assembly.delays import reports_in
from casecast.data.assembly.observations import Observations
from casecast.data.assembly.places import PlaceIndex
from casecast.data.assembly.vintages import History, in_report_order, starts_of_dates
from casecast.data.description import Layout, Reports
from casecast.data.detection.strays import check_strays
from casecast.data.findings import Findings
from casecast.data.options import ChoiceNeeded, ask, option
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.days import NO_DAY
from casecast.data.tabular.numbers import is_blank, is_zero
from casecast.data.tabular.row_keys import count_distinct, distinct_days
from casecast.errors import CasecastError

# Over all dates, the last report against the largest. Later reports add less and less, but a count that
# is revised stays near its peak.
_ADDED, _REVISED = 0.7, 0.9
_TOO_SMALL_TO_TELL = 3
_BY_CHANCE = 0.01


def has_empty_corner(cells: Cells, layout: Layout) -> bool:
    """Do the newest dates lack their longest delays? If small counts could do that by chance, it asks."""
    roles = layout.roles
    texts, index = cells.distinct(roles.counts)
    ages = np.unique(-dates_in(cells, layout, roles.date).days, return_inverse=True)[1]
    unreported = (np.array(roles.delays) - min(roles.delays))[None, :] - ages[:, None]
    blank, zero = (np.array([test(text) for text in texts])[index] for test in (is_blank, is_zero))
    # The table may have been made some periods after its last date.
    corners = (unreported > lag for lag in range(unreported.max()))
    corner = next((one for one in corners if (blank | zero)[one].all()), None)
    if corner is None:
        return False
    empty = blank if blank[corner].all() else blank | zero
    usual = ((empty & ~corner).sum(axis=0) + 1) / ((~corner).sum(axis=0) + 2)
    first, last = layout.header[roles.counts[0]], layout.header[roles.counts[-1]]
    sure = corner.sum() > 1 and np.prod(usual ** corner.sum(axis=0)) < _BY_CHANCE
    if not sure and not vocabulary.words(first.rstrip("0123456789")) & vocabulary.ANY_PLACE:
        problem = f"{first!r} to {last!r} could be places, or the delays of a reporting triangle (header)."
        raise ask(problem, "report_column", "none", "header")
    return bool(sure)


def report_days(cells: Cells, layout: Layout, findings: Findings) -> np.ndarray | None:
    """Each row's vintage, day of report or delay, if the rows have them. A list's cases may lack one."""
    roles, known, column = layout.roles, reports_in(cells, layout), layout.roles.reports
    if known is None or column is None:
        return known
    undated, of_cases = known == NO_DAY, layout.line_list and roles.as_of is None
    if undated.mean() > of_cases / 2:
        if roles.as_of is None and layout.options.report_column is None:
            return None
        row = int(np.argmax(undated))
        cell = f"{cells.text(row, column)[:60]!r} for {layout.header[column]}"
        raise CasecastError(f"Line {cells.lines[row]:,} has {cell}. Write a date such as 2021-03-02.")
    if of_cases:
        check_strays(cells, layout, (column,), known, findings)
    return known


def history_of(rows: Observations, place_index: PlaceIndex, layout: Layout, findings: Findings) -> History:
    if not layout.roles.has_vintages:
        return History(rows, place_index, None)
    triangle = layout.roles.as_of is None
    if not triangle:
        slots = rows.slots()
        if 2 * count_distinct(slots[rows.known == rows.known.max()]) >= count_distinct(slots):
            return History(rows.take(np.argsort(rows.known, kind="stable")), place_index, Reports("whole"))
        findings.note("The latest vintage lacks most dates, so each date has the latest count given for it.")
    rows = in_report_order(rows, triangle, int(np.ceil(layout.step.mean_days)))
    if not triangle:
        return History(rows, place_index, Reports("revised"))
    if layout.line_list:
        return History(rows, place_index, Reports("added", int(rows.known.max())))
    given = layout.options.cumulative
    added = _adds_up(rows, layout, findings) if given is None else not given
    return History(rows, place_index, Reports("added" if added else "revised", _last_date(rows)))


def _last_date(rows: Observations) -> int:
    """The last day of report, unless the dates were cut off well before it while their reports went on."""
    reports, newest = distinct_days(rows.known), np.zeros(np.ptp(rows.known) + 1, dtype=rows.day.dtype)
    np.maximum.at(newest, rows.known - reports[0], rows.day)
    newest = np.maximum.accumulate(newest)[reports - reports[0]]
    lags = reports - newest
    return int(reports[-1] if lags[-1] <= lags[: np.argmax(newest) + 1].max() else newest[-1])


def _adds_up(rows: Observations, layout: Layout, findings: Findings) -> bool:
    """Does each cell of a triangle hold that day's new reports, or all the reports so far?"""
    starts, words = starts_of_dates(rows), vocabulary.words(layout.value_names[0])
    ends = np.append(starts[1:], len(rows.count)) - 1
    several = ends - starts >= min(2, (ends - starts).max())
    largest = np.maximum.reduceat(rows.count, starts)[several]
    kept = rows.count[ends][several].sum() / max(largest.sum(), 1.0)
    # Totals so far rise and then stand still. Separate reports of like size often fall.
    steps, named = np.delete(np.diff(rows.count), starts[1:] - 1), words & vocabulary.CUMULATIVE
    scatters = not named and int(np.sum(steps < 0)) > max(len(steps) / 6, int(np.sum(steps == 0)), 2)
    if (ends - starts + 1 == len(layout.roles.delays)).all() and layout.options.report_column is None:
        totals = rows.count.reshape(len(starts), -1).sum(axis=0)
        _check_tail(totals if kept <= _ADDED or scatters else np.diff(totals, prepend=0), layout)
    if kept <= _ADDED or (largest.max() <= _TOO_SMALL_TO_TELL and not named):
        findings.guess(
            "cumulative", False, "A date's later reports are smaller, so its count is their sum.", True
        )
        return True
    if kept >= _REVISED and not scatters and (rows.count[starts][several].any() or "new" not in words):
        findings.guess("cumulative", True, "A date's reports hardly fall, so its count is the latest.", False)
        return False
    problem = "In this reporting triangle, a date's reports could add up, or each hold the earlier ones."
    raise ask(problem, "cumulative", False, True)


def _check_tail(added: np.ndarray, layout: Layout) -> None:
    """With no empty corner, `d0` could be a district, unless what each column has `added` tails off."""
    first, last = (layout.header[layout.roles.counts[at]] for at in (0, -1))
    early, late = added[: len(added) // 2], added[len(added) // 2 :]
    rises = np.diff(added) > 0
    one_peak = (rises[1:] <= rises[:-1]).all() and added[-1] < _ADDED * added.max()
    if re.fullmatch(r"\D[\W_]?\d+", first) and not one_peak and late.mean() > _ADDED * early.mean():
        raise ChoiceNeeded(
            f"{first!r} to {last!r} are named like delays, but have no empty corner and do not tail off. If "
            f"they are places, use {option('report_column', 'none')}. If they are a triangle, say whether a "
            "date's reports add up (--daily) or each hold the earlier ones (--cumulative).",
            ["--report-column", "none"],
            others=[["--daily"], ["--cumulative"]],
        )
