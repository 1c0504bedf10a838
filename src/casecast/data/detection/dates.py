"""Tell how a table writes its dates, and which rows have none."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from casecast.data import date_names
from casecast.data.assembly.dates import date_texts, dates_in
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.options import option
from casecast.data.steps import WEEK
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.dates import DateFormat, Dates, guess_periods
from casecast.data.tabular.days import NO_DAY, ORDER_WORDS, guess_order
from casecast.data.tabular.numbers import is_blank, is_value
from casecast.data.tabular.periods import LAST_MONTH, WeekSystem, split_range
from casecast.errors import CasecastError
from casecast.wording import counted

_SUMMARY = re.compile(
    r"\W*(grand |sub-?)?(totals?|sum|summe|gesamt|insgesamt|totale|totaal|average|mean|all)\b", re.IGNORECASE
)
_SHORTEST_MONTH, _LONGEST_MONTH = 28, 31
_MAX_CUT_SHORT = 0.1  # of a monthly table's rows; its current month may have just begun


def suggested_week(layout: Layout, columns: tuple[int, ...], title: str) -> WeekSystem | None:
    names = [layout.header[column] for column in columns]
    return layout.roles.week or date_names.week_system(names, [title, *layout.header[:100]])


def with_formats(cells: Cells, layout: Layout, title: str, findings: Findings) -> Layout:
    """The format of each column of dates. A few days of report take their order from the other dates."""
    roles, formats = layout.roles, {}
    others = [(c,) for c in (roles.as_of, roles.reported_on, roles.period_start) if c is not None]
    texts = {c: date_texts(cells, c, roles.date_parts)[0] for c in (roles.date, *others) if c}
    if not roles.date or roles.reports_across:
        texts[()] = [layout.header[column] for column in roles.counts]
    order = layout.options.date_order or roles.date_order
    ends = (end for text in chain(*texts.values()) for end in split_range(text) or [text])
    if not order and (order := guess_order(ends)):
        findings.guess("date_order", order, f"The dates fit only when read {ORDER_WORDS[order]}.")
    for columns, written in texts.items():
        given = DateFormat(order, date_names.period_unit(layout.names(columns) or title), layout.options.week)
        own = findings if columns == roles.date else Findings()
        formats[columns] = guess_periods(written, given, suggested_week(layout, columns, title), own)
    return replace(layout, formats=formats)


def dated_rows(cells: Cells, layout: Layout, findings: Findings) -> tuple[Cells, Dates]:
    """The rows that have a date, and their dates; or the dates of the header."""
    dates = dates_in(cells, layout, layout.roles.date)
    dated = dates.days != NO_DAY
    if not dated.all():
        if layout.line_list:
            _check_undated_cases(cells.keep(~dated), layout)
        last_dated = np.flatnonzero(dated).max(initial=-1)
        for row in [] if layout.line_list else np.flatnonzero(~dated).tolist():
            _check_undated(cells, row, layout, 0 <= last_dated < row, findings)
        cells, dates = cells.keep(dated).some(), Dates(dates.days[dated], dates.step)
    if layout.roles.period_start is not None:
        _check_one_length(cells, dates_in(cells, layout, (layout.roles.period_start,)).days, dates.days)
    return cells, dates


def _check_undated(cells: Cells, row: int, layout: Layout, after_table: bool, findings: Findings) -> None:
    """A row without a date may be a note or a total. Anything else would lose cases."""
    content, line = cells.row(row), cells.lines[row]
    if not any(is_value(cells.text(row, column)) for column in layout.roles.counts):
        return
    fields = [cells.text(row, column) for column in layout.roles.date]
    text = "-".join(filter(None, fields))
    worded = not re.search(r"\d", text)
    summary = any(map(_SUMMARY.match, content if worded else fields))
    if not summary and not text.startswith("#") and not (worded and after_table):
        problem = "has a count but no date" if is_blank(text) else f"has {text[:60]!r}, which is not a date"
        raise CasecastError(f"Line {line:,} {problem}. Write one such as 2021-03-02, or delete the line.")
    tell = findings.note if summary else findings.warn
    tell(f"Line {line:,} has no date ({', '.join(content)[:60]!r}), and was left out.")


def _check_undated_cases(undated: Cells, layout: Layout) -> None:
    """Many cases have no known date of onset. A date that is only mistyped is to be corrected."""
    fields, index = undated.combinations(layout.roles.date)
    for at, row in enumerate(fields):
        if all(re.fullmatch(r"\W*\d.{0,30}", text) for text in row):
            raise CasecastError(
                f"Line {undated.lines[np.argmax(index == at)]:,} has {'-'.join(row)!r}, which is not a date. "
                "Write one such as 2021-03-02, or leave it blank."
            )


def datable_cases(cells: Cells, layout: Layout, findings: Findings) -> Cells:
    """The rows of a line list that have a date, or a day of report from which they can get one."""
    roles, kept = layout.roles, dates_in(cells, layout, layout.roles.date).days != NO_DAY
    if roles.reported_on is not None and roles.as_of is None:
        kept |= dates_in(cells, layout, (roles.reported_on,)).days != NO_DAY
    if len(lines := cells.lines[~kept]):
        findings.warn(f"Left out {counted(len(lines), 'row')} without a date, from line {lines[0]:,} on.")
    return cells.keep(kept)


def _check_one_length(cells: Cells, first_days: np.ndarray, last_days: np.ndarray) -> None:
    """A table that gives each row's first and last day can hold weeks, months and years side by side."""
    known = np.flatnonzero(first_days != NO_DAY)
    lengths = (last_days - first_days + 1)[known]
    if not len(known) or lengths.max() < _SHORTEST_MONTH:
        return
    if lengths.max() > _LONGEST_MONTH or np.mean(lengths <= WEEK) > _MAX_CUT_SHORT:
        longest, shortest = (cells.lines[known[at]] for at in (lengths.argmax(), lengths.argmin()))
        kind = "Yearly totals cannot be used. " * bool(lengths.max() > _SHORTEST_MONTH * LAST_MONTH)
        other = f", and line {shortest:,} covers {lengths.min()}" * bool(lengths.min() < _SHORTEST_MONTH)
        raise CasecastError(
            f"Line {longest:,} covers {lengths.max()} days{other}. "
            f"{kind}Keep only days, weeks or months, with {option('where', 'COLUMN=VALUE')}."
        )
