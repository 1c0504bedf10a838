"""Describe a table's layout: the header's first guess, settled by all the rows."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from casecast.data import limits, vocabulary
from casecast.data.assembly.dates import dates_in, period_ends
from casecast.data.date_names import names_a_delay
from casecast.data.description import Layout
from casecast.data.detection.dates import datable_cases, dated_rows, with_formats
from casecast.data.detection.filters import chosen_rows, without_filler, without_stamp
from casecast.data.detection.numbers import with_names, with_numbers
from casecast.data.detection.reports import has_empty_corner, report_days
from casecast.data.detection.spacing import with_spacing
from casecast.data.detection.strata import one_series_a_place, smallest_first
from casecast.data.detection.strays import check_strays
from casecast.data.findings import Findings
from casecast.data.layouts import recognise
from casecast.data.layouts.date_columns import several_dates
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ReadOptions
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.dates import Dates
from casecast.data.tabular.days import NO_DAY
from casecast.data.tabular.numbers import is_zero
from casecast.data.tabular.raw_table import RawTable
from casecast.data.tabular.row_keys import count_distinct, joined
from casecast.errors import CasecastError

_MAX_PLACES_WATCHED = 64


def describe_layout(table: RawTable, options: ReadOptions, findings: Findings) -> tuple[Layout, Cells]:
    """The layout, and the rows that hold the series asked for."""
    layout, everything, chosen = chosen_cells(table, options, findings)
    filtered, roles = [table.require(one.column) for one in options.filters], layout.roles
    layout = with_formats(chosen, layout, table.title, findings)
    cells, dates = dated_rows(chosen, layout, findings)
    check_strays(cells, layout, roles.date, dates.days, findings)
    layout = with_numbers(cells, layout, table.separator, findings)
    layout, cells, dates = _with_series(cells, table, layout, dates, findings)
    layout = with_spacing(cells, with_names(cells, layout), dates, table.title, findings)
    if layout.line_list and len(cells.lines) < len(chosen.lines):
        cells = datable_cases(chosen, layout, findings)
    return _with_whole_file(everything, layout, filtered), cells


def chosen_cells(table: RawTable, options: ReadOptions, findings: Findings) -> tuple[Layout, Cells, Cells]:
    """The header's layout, all the rows of data, and those that the filters keep."""
    filtered = [table.require(one.column) for one in options.filters]
    roles = _with_filters(_roles(table, options, findings), filtered, options)
    layout = Layout(table.name, table.header, roles, options)
    everything = without_filler(table.load([*roles.columns, *filtered]), layout)
    return without_stamp(everything, layout), everything, chosen_rows(everything, table, layout, findings)


def _roles(table: RawTable, options: ReadOptions, findings: Findings) -> ColumnRoles:
    """Numbered columns are delays if their names say so, or if the newest dates lack the last of them."""
    roles = recognise(table, options)
    if not roles.delays or options.report_column or names_a_delay(table.header[roles.counts[-1]]):
        return roles
    layout = Layout(table.name, table.header, roles, options)
    cells = without_filler(table.load(range(len(table.header))), layout)
    if has_empty_corner(cells, with_formats(cells, layout, table.title, Findings())):
        return roles
    findings.guess("report_column", "none", "The numbered columns have no empty corner.", "header")
    return recognise(table, replace(options, report_column="none"))


def _with_filters(roles: ColumnRoles, filtered: list[int], options: ReadOptions) -> ColumnRoles:
    """Several values of one column that are asked for are added up, even kinds of place."""
    taken = (*roles.date, roles.as_of, roles.reported_on, *roles.place, *roles.parts, *roles.aliases)
    summed = [c for c in dict.fromkeys(filtered) if filtered.count(c) > 1 and c not in taken]
    if not options.line_list and not all(one.negated for one in options.filters):
        roles = replace(roles, parts=(*roles.parts, *summed))
    return replace(roles, level=None) if roles.level in filtered else roles


def _with_series(
    cells: Cells, table: RawTable, layout: Layout, dates: Dates, findings: Findings
) -> tuple[Layout, Cells, Dates]:
    """Settle the columns that tell series apart, and whether a second column of dates makes a triangle."""
    roles, known = smallest_first(cells, layout), report_days(cells, layout, findings)
    if not layout.line_list:
        key = dates.days - dates.days.min() if roles.date else np.zeros(len(cells.lines), dtype=np.int64)
        dated = key if known is None else joined(key, known - known.min())
        roles, rows = one_series_a_place(cells, table, replace(layout, roles=roles), dated, findings)
        if known is not None and roles.as_of is None and layout.options.report_column is None:
            undated, dated = (cells.keyed(roles.place + roles.parts, one)[rows] for one in (key, dated))
            known = known if count_distinct(undated) < count_distinct(dated) else None
        if not rows.all():
            cells, dates = cells.keep(rows), Dates(dates.days[rows], dates.step) if roles.date else dates
    elif layout.options.total and not roles.counts:
        # Its places are kept only to tell which are late. Each would be built again for every day of report.
        is_kept = known is not None and len(cells.combinations(roles.place)[0]) <= _MAX_PLACES_WATCHED
        roles = replace(roles, place=roles.place if is_kept else (), aliases=(), population=None)
    if known is None and roles.rival_dates:
        raise several_dates(table, list(roles.rival_dates))
    roles = replace(roles, reported_on=None, delay=None) if known is None else roles
    return replace(layout, roles=roles), cells, dates


def _with_whole_file(cells: Cells, layout: Layout, filtered: list[int]) -> Layout:
    """Add what the rows that a filter left out show too. Their dates need not be readable."""
    roles = layout.roles
    named = [c for c in roles.spare if vocabulary.words(layout.header[c]) & vocabulary.STRATA]
    groups = {c: cells.distinct(c)[0] for c in (*filtered, *named) if c not in roles.place + roles.date}
    has_zeros = bool(roles.counts) and any(map(is_zero, cells.distinct(roles.counts)[0]))
    layout = replace(layout, groups=groups, has_zeros=has_zeros)
    if set(filtered).isdisjoint(roles.date) and filtered and roles.date and not roles.has_vintages:
        with suppress(CasecastError):
            days, step = dates_in(cells, layout, roles.date)
            ends = np.array([days[days != NO_DAY].min(), days.max()])
            first, last = (ends if step else period_ends(ends, np.arange(2), layout.spacing)).tolist()
            return replace(layout, span=(first, last)) if last - first <= limits.DAYS else layout
    return layout
