"""Choose the columns that date a row in a user's own table."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np

from casecast.data import date_names
from casecast.data.layouts.count_columns import is_count_name
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ChoiceNeeded, ReadOptions, ask, option
from casecast.data.steps import LAST_WEEKDAY, WEEK
from casecast.data.tabular.dates import is_date
from casecast.data.tabular.days import NO_DAY, numeric_day, parse_days
from casecast.data.tabular.periods import period, week_end
from casecast.data.tabular.raw_table import RawTable
from casecast.data.vocabulary import key, words
from casecast.errors import CasecastError

_NEARLY_ALL = 0.9


def with_dates(table: RawTable, options: ReadOptions) -> tuple[ColumnRoles, set[int]]:
    """Roles with the columns of dates filled in, and all the columns that hold dates or their parts."""
    dated = [c for c, name in enumerate(table.header) if table.mostly(c, partial(_is_date_under, name))]
    named = date_names.date_parts(table.header, options.date_column)
    parts = {part: column for part, column in named.items() if table.examples(column)}
    parts = parts if len(parts) > 1 and not set(parts.values()) & set(dated) else {}
    asked = None if options.date_column is None else table.find(options.date_column)
    unasked = [column for column in dated if column != asked]
    as_of, reported_on = _named_reports(table, unasked, len(dated) + len(parts), options)
    roles = ColumnRoles("long", as_of=as_of, reported_on=reported_on)
    free = [column for column in dated if column not in (as_of, reported_on)]
    if _goes_by_parts(table, parts, free, asked, options):
        roles = replace(roles, date=tuple(parts.values()), date_parts=tuple(parts))
    else:
        roles = _with_date_column(roles, table, free, parts, options)
    return roles, {*dated, *parts.values(), *roles.date}


def _named_reports(
    table: RawTable, dated: list[int], dating: int, options: ReadOptions
) -> tuple[int | None, int | None]:
    """The column of vintages, and the column of days of report if the user has named one."""
    as_of = next((c for c in dated if key(table.header[c]) in date_names.AS_OF and dating > 1), None)
    if options.report_column is None:
        return as_of, None
    given = None if options.report_column in ("none", "header") else table.require(options.report_column)
    return (as_of, None) if given == as_of else (None, given if given in dated else None)


def _goes_by_parts(
    table: RawTable, parts: dict[str, int], dated: list[int], asked: int | None, options: ReadOptions
) -> bool:
    if options.date_column is None:
        return bool(parts) and all(_is_stamp(table, column) for column in dated)
    if asked is None:
        return bool(parts) and "," in options.date_column
    return asked in parts.values() and not table.mostly(asked, numeric_day)


def _with_date_column(
    roles: ColumnRoles, table: RawTable, dated: list[int], parts: dict[str, int], options: ReadOptions
) -> ColumnRoles:
    spans = _spans(table, dated, options)
    if options.date_column is None:
        found = _likeliest(table, [column for column in dated if column not in spans.values()], options)
    else:
        found = [table.require(options.date_column)]
    column, reported_on = found[0], roles.reported_on
    may_be_triangle = roles.as_of is None and options.report_column is None
    if may_be_triangle and (pair := _triangle(table, found, dated, options)):
        column, reported_on = pair
    elif len(found) > 1:
        raise several_dates(table, found)
    return replace(
        roles,
        date=(column,),
        reported_on=reported_on,
        rival_dates=tuple(found) if len(found) > 1 else (),
        other_dates=tuple(c for c in dated if c not in (column, reported_on, spans.get(column))),
        period_start=spans.get(column),
        week_date="end" if column in spans else _week_date(table, column, dated, parts, options),
    )


def _triangle(
    table: RawTable, found: list[int], dated: list[int], options: ReadOptions
) -> tuple[int, int] | None:
    """The one column of `found` that another could report on, and that other.

    A line list has later dates of many kinds, so there the name must speak of a report.
    """
    named = [column for column in dated if words(table.header[column]) & date_names.REPORTED]
    later = named if options.line_list else list(dict.fromkeys([*named, *dated]))
    pairs = [(one, other) for other in later for one in found if _is_reported_on(table, one, other, options)]
    return pairs[0] if len({one for one, _ in pairs}) == 1 else None


def _is_stamp(table: RawTable, column: int) -> bool:
    """One date on every row is the day of the export."""
    plain = key(table.header[column]) in date_names.DATE | {"weekending"}
    return len(set(table.examples(column))) == 1 and not plain


def _is_date_under(name: str, text: str) -> bool:
    named = (date_names.is_date_name(name) and not is_count_name(name)) or key(name) == "asof"
    return is_date(text, named)


def _spans(table: RawTable, dated: list[int], options: ReadOptions) -> dict[int, int]:
    """From a column that ends each row's period to the one beside it that starts it."""
    if options.line_list:  # there, they are the ends of an illness or a stay
        return {}
    return {
        last: first
        for first, last in pairwise(dated)
        if words(table.header[first]) & (date_names.START | {"from", "von", "desde", "du"})
        and words(table.header[last]) & (date_names.END | {"bis", "hasta", "au"})
    }


def _likeliest(table: RawTable, found: list[int], options: ReadOptions) -> list[int]:
    header = table.header
    named = [c for c, name in enumerate(header) if date_names.is_date_name(name) and table.examples(c)]
    found = [column for column in found if not date_names.says(header[column], "season")] or named[:1]
    if not found:
        raise CasecastError(
            f"No column holds dates. Name the one to use with {option('date_column', 'NAME')}."
        )
    preferences: list[Callable[[int], object]] = [
        lambda c: key(header[c]) == "date",
        lambda c: not words(header[c]) & date_names.UNRELATED,
        lambda c: key(header[c]) not in ("periodname", "perioddescription"),  # beside DHIS2's code
        lambda c: options.line_list and words(header[c]) & date_names.ONSET,
        lambda c: len(set(table.examples(c))) > 1,
        lambda c: not any(_comes_weeks_after(table, other, c, options) for other in found),
        lambda c: words(header[c]) & date_names.END,
        lambda c: (options.week or "iso") in words(header[c]),
        lambda c: not table.mostly(c, partial(period, numeric=True)) or not date_names.period_unit(header[c]),
        lambda c: not date_names.period_unit(header[c]),
        lambda c: date_names.is_date_name(header[c]),
        lambda c: table.mostly(c, is_date),
    ]
    for prefer in preferences:
        found = list(filter(prefer, found)) or found
    # Two spellings of the same weeks or months leave nothing to choose.
    spelt = {tuple(period(text, numeric=True) for text in table.examples(column)) for column in found}
    return found[:1] if len(spelt) == 1 and all(spelt.pop()) else found


def several_dates(table: RawTable, columns: list[int]) -> ChoiceNeeded:
    names = [table.header[column] for column in columns]
    return ask(f"Several columns hold dates: {', '.join(map(repr, names))}.", "date_column", *names)


def _sample_days(table: RawTable, column: int, options: ReadOptions) -> np.ndarray:
    """Near enough to compare two columns. A week stands for its Monday."""
    texts = table.top(column)
    for order in (options.date_order, "dmy", "mdy"):
        try:
            days = parse_days(texts, order, str)
        except CasecastError:
            continue
        for at in np.flatnonzero(days == NO_DAY).tolist():
            if found := period(texts[at], numeric=True):
                days[at] = date(found.year, 1, 1).toordinal() + WEEK * (found.number - 1)
        return days
    return np.full(len(texts), NO_DAY)


def _delays(table: RawTable, column: int, other: int, options: ReadOptions) -> np.ndarray:
    days, later = _sample_days(table, column, options), _sample_days(table, other, options)
    return np.asarray(later - days)[(days != NO_DAY) & (later != NO_DAY)]


def _is_reported_on(table: RawTable, column: int, other: int, options: ReadOptions) -> bool:
    """Could `other` be the day on which the count for `column` became known? The whole file will tell."""
    delays = _delays(table, column, other, options)
    if other == column or not len(delays) or (delays >= 0).mean() < _NEARLY_ALL:
        return False
    first, second = (bool(words(table.header[one]) & date_names.REPORTED) for one in (column, other))
    return (second and not first) or len(set(delays)) > 1


def _comes_weeks_after(table: RawTable, column: int, other: int, options: ReadOptions) -> bool:
    """Is `other` a day of report that can lie beyond the week in `column`, and so is no date within it?"""
    named = date_names.says(table.header[column], "week") and words(table.header[other]) & date_names.REPORTED
    reports = bool(named) and _is_reported_on(table, column, other, options)
    return reports and bool(np.ptp(_delays(table, column, other, options)) > 2 * WEEK)


def _week_date(
    table: RawTable, column: int, dated: list[int], parts: dict[str, int], options: ReadOptions
) -> str | None:
    """Whether a date starts or ends its week, where the week's number stands beside it."""
    if {"year", "week"} <= set(parts):
        years, numbers = table.top(parts["year"]), table.top(parts["week"])
        texts = list(map("-".join, zip(years, numbers, strict=True)))
    elif weeks := [c for c in dated if c != column and date_names.says(table.header[c], "week")]:
        texts = table.top(weeks[0])
    else:
        return None
    numbered = zip(_sample_days(table, column, options), texts, strict=True)
    rows = [(day, found) for day, text in numbered if (found := period(text, numeric=True)) and day != NO_DAY]
    fitting = {
        end
        for system in LAST_WEEKDAY
        for end, shift in (("start", WEEK - 1), ("end", 0))
        if rows
        and np.mean([week_end(w.year, w.number, system) == day + shift for day, w in rows]) >= _NEARLY_ALL
    }
    return fitting.pop() if len(fitting) == 1 else None
