"""A user's own table: long, wide with a column a place or a date, a reporting triangle, or a line list."""

import re
from dataclasses import replace

import numpy as np

from casecast.data import date_names
from casecast.data import vocabulary as said
from casecast.data.layouts.count_columns import (
    choose_count_column,
    confidence_limits,
    holds_fractions,
    is_count_name,
    measure_of,
)
from casecast.data.layouts.date_columns import with_dates
from casecast.data.layouts.place_columns import place_rank, with_places
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ReadOptions
from casecast.data.places import country_code
from casecast.data.tabular.dates import is_date
from casecast.data.tabular.numbers import is_blank, is_number, is_value
from casecast.data.tabular.raw_table import SAMPLE_ROWS, RawTable
from casecast.data.vocabulary import words

_MIN_DELAYS = 3


def read(table: RawTable, options: ReadOptions) -> ColumnRoles:
    if table.across:
        return _dates_across(table, options)
    roles, dated = with_dates(table, options)
    taken = dated | {table.find(str(name)) for name in (options.denominator, options.population) if name}
    others = [column for column in range(len(table.header)) if column not in taken]
    if options.line_list:
        return _line_list(roles, table, options, others)
    asked = table.find(options.column) if options.column else None
    may_have_delays = asked is None and roles.as_of is None and options.report_column in (None, "header")
    if may_have_delays and (delays := _delay_columns(table, others)):
        others = [column for column in others if column not in delays]
        roles = replace(roles, counts=tuple(delays), delays=tuple(delays.values()), reported_on=None)
        return with_places(roles, table, options, others, _numeric(table, others))
    delay = _delay_column(table, [column for column in others if column != asked], options)
    if not roles.has_vintages and options.report_column != "none":
        roles = replace(roles, delay=delay)
    others = [column for column in others if column != delay]
    numeric = _numeric(table, others, asked)
    return _with_counts(with_places(roles, table, options, others, numeric), table, options, numeric, asked)


def _delay_column(table: RawTable, free: list[int], options: ReadOptions) -> int | None:
    named = _numeric(table, [column for column in free if date_names.is_delay(table.header[column])])
    given = table.find(options.report_column or "")
    return given if given in free else next(iter(named), None)


def _with_counts(
    roles: ColumnRoles, table: RawTable, options: ReadOptions, numeric: list[int], asked: int | None
) -> ColumnRoles:
    labels = {*roles.place, *roles.parts, *roles.aliases, roles.incomplete}
    counts = [c for c in numeric if c == asked or (c not in labels and _may_count(table, c))]
    limits = confidence_limits(table, counts) - {asked}
    places = counts if options.place_column == "header" else []
    counts = [column for column in counts if column not in limits]
    if not (places or roles.place or options.column or options.denominator):
        places = _place_columns(table, numeric, counts)
    if places:
        names = tuple(table.header[column] for column in places)
        return replace(roles, layout="wide", counts=tuple(places), column_places=names, population=None)
    by_row = options.column if roles.indicator is not None and asked is None else None
    column, partner = choose_count_column(table, counts, None if by_row else options.column, roles.place)
    rest = tuple(sorted({*counts, *limits} - {column}))
    measure = by_row or measure_of(table.header[column])
    return replace(roles, counts=(column,), partner=partner, measure=measure, other_counts=rest)


def _line_list(roles: ColumnRoles, table: RawTable, options: ReadOptions, others: list[int]) -> ColumnRoles:
    """With `column`, a row stands for that many cases."""
    counts = (table.require(options.column),) if options.column else ()
    # The `name` in a line list is a patient's.
    labels = [c for c in others if c not in counts and said.key(table.header[c]) != "name"]
    roles = with_places(roles, table, options, labels, _numeric(table, labels))
    measure = measure_of(table.header[counts[0]]) if counts else "cases"
    roles = replace(roles, counts=counts, measure=measure, cumulative=False, indicator=None, incomplete=None)
    return replace(roles, spare=(), parts=(), level=None)


def _dates_across(table: RawTable, options: ReadOptions) -> ColumnRoles:
    labels = sorted(set(range(len(table.header))) - set(table.across))
    roles = ColumnRoles("wide", tuple(table.across), measure=options.column or "cases")
    # Dates both down and across are a triangle, whose columns are the days of report.
    down = [c for c in labels if table.mostly(c, is_date) and len(set(table.examples(c))) > 1]
    asked = options.report_column
    if len(down) == 1 and (asked == "header" if asked else _is_staircase(table)):
        labels.remove(down[0])
        roles = replace(roles, layout="long", date=(down[0],), reports_across=True)
    roles = with_places(roles, table, options, labels, _numeric(table, labels))
    spare = [column for column in roles.spare if not table.mostly(column, is_number)]
    if roles.place or roles.date or not spare:
        return roles
    if all(is_count_name(text) for text in table.examples(spare[0])):  # rows of cases, deaths …
        return replace(roles, indicator=spare[0])
    return replace(roles, place=(spare[0],))


def _place_columns(table: RawTable, numeric: list[int], counts: list[int]) -> list[int]:
    """The columns that stand for places, if they do. `counts` are those of `numeric` that could be counts."""
    if len(numeric) > 2 and all(re.fullmatch("[A-Z]{2}", table.header[column]) for column in numeric):
        return numeric  # ID is Idaho, and NO is Norway
    names = [table.header[column] for column in counts]
    if len(names) == 1:
        return counts if not is_count_name(names[0]) and len(names[0]) > 3 and country_code(names[0]) else []
    # Beside the places there may be a total of them.
    counted = any(is_count_name(name) and not words(name) <= said.TOTAL for name in names)
    count_among_rates = 0 < sum(holds_fractions(table, column) for column in counts) == len(counts) - 1
    return [] if counted or not all(names) or count_among_rates else counts


def _numbers_the_cases(table: RawTable, column: int) -> bool:
    """`Case` or `case_no` over numbers that never repeat and only rise is a line list's serial number."""
    found, numbers = words(table.header[column]), table.examples(column)
    named = found & said.ONE_CASE and found <= said.ONE_CASE | said.SERIAL
    if not named or not all(map(str.isdecimal, numbers)):
        return False
    rises = np.diff([float(number) for number in numbers])
    return len(rises) > 2 and rises.min() > 0 and np.median(rises) == 1


def _may_count(table: RawTable, column: int) -> bool:
    name = table.header[column]
    found = words(name)
    if _numbers_the_cases(table, column):
        return False
    if is_count_name(name) or not found:
        return bool(name)
    is_label = found <= said.NOT_A_COUNT | said.CODE | said.MEASURE or found & said.IDENTIFIER
    is_stamp = len(set(cells := table.examples(column))) == 1 and len(cells[0]) >= len("20210302")
    is_date_part = date_names.date_part(name) and column not in table.flags
    return not (is_label or is_stamp or is_date_part or said.is_whole_population(name))


def _numeric(table: RawTable, columns: list[int], asked: int | None = None) -> list[int]:
    return [column for column in columns if column == asked or _holds_numbers(table, column)]


def _holds_numbers(table: RawTable, column: int) -> bool:
    name = table.header[column]
    if all(map(is_blank, table.examples(column))):
        # In a long wide table, a place's first count may come after the sample.
        late = len(table.sample) >= SAMPLE_ROWS and place_rank(name) is None and not words(name) & said.STRATA
        return is_count_name(name) or late or column in table.flags
    # A file withholds its counts in one or two ways. More ranges than that are groups, of ages perhaps.
    texts = {text for text in table.examples(column) if is_value(text)}
    withheld = 0 < sum(not is_number(text) for text in texts) <= min(2, len(texts) - 1 + is_count_name(name))
    test = is_value if withheld and not words(name) & said.STRATA else is_number
    return table.mostly(column, test) or bool(words(name) and words(name) <= said.CASES | said.DAILY)


def _delay_columns(table: RawTable, free: list[int]) -> dict[int, int]:
    """The columns of a wide reporting triangle, such as value_0w or d1, with their delays in periods."""
    families: dict[str, dict[int, int]] = {}
    for column in free:
        if named := re.fullmatch(r"(\D*?)(>=?|≥)? ?(\d{1,3})(\D*)", table.header[column]):
            stem = " ".join(sorted(words(f"{named[1]} {named[4]}") - {"plus", "or", "more", "x"}))
            families.setdefault(stem.removesuffix("s"), {})[column] = int(named[3]) + (named[2] == ">")
    for stem, delays in families.items():
        numbers = sorted(set(delays.values()))
        spoken = words(stem) & date_names.DELAY
        if (
            len(numbers) >= (2 if spoken and not numbers[0] else _MIN_DELAYS)
            and numbers == list(range(numbers[0], numbers[-1] + 1))
            and (numbers[0] == 0 or (numbers[0] == 1 and words(stem) & date_names.DELAY - date_names.DATE))
            and not words(stem) & said.STRATA
            and table.mostly(min(delays), is_value)
        ):
            return delays
    return {}


def _is_staircase(table: RawTable) -> bool:
    """A table of places with a column of dates, such as that of each first case, has no empty corner."""
    cells = [cell for column in table.across for cell in table.top(column)]
    return sum(is_blank(cell) or cell == "0" for cell in cells) >= len(cells) / 5
