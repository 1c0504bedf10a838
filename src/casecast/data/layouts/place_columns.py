"""Choose the columns that name the place in a user's own table."""

import re
from dataclasses import replace
from itertools import islice

from casecast.data import vocabulary as said
from casecast.data.layouts.count_columns import is_count_name
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ReadOptions
from casecast.data.places import is_aggregate, is_total_name
from casecast.data.tabular.numbers import is_number
from casecast.data.tabular.raw_table import RawTable
from casecast.data.vocabulary import ADMIN_LEVEL, key, words

_MAX_SPARE_COLUMNS, _MAX_NUMBERED, _MAX_ALIASES = 10, 3, 3
_PLACE_CODES = ("iso", "iso2", "iso3", "isocode", "fips")
_WHO_REGIONS = re.compile(r"(afr|amr|emr|eur|sear|wpr)o?", re.IGNORECASE)


def with_places(
    roles: ColumnRoles, table: RawTable, options: ReadOptions, free: list[int], numeric: list[int]
) -> ColumnRoles:
    """Fill in the columns of places from the `free` columns, of which `numeric` hold numbers."""
    numbers = set(numeric)
    text = [column for column in free if column not in numbers and table.examples(column)]
    indicator = next((column for column in text if _is_indicator(table, column)), None)
    incomplete = next((column for column in free if _marks_incomplete(table, column)), None)
    level = next((column for column in text if _is_level(table, column)), None)
    population = table.find("population", *filter(said.is_whole_population, table.header))
    roles = replace(roles, indicator=indicator, incomplete=incomplete, level=level, population=population)
    dates = list(zip(*map(table.examples, roles.date), strict=False))
    free, text = ([column for column in some if column != level] for some in (free, text))
    place = _named_like_places(table, free, text, 0 < 2 * len(set(dates)) <= len(dates))
    codes = tuple(c for c in free if c not in place and _holds_codes(table, c, c in numbers))[:_MAX_ALIASES]
    roles = replace(roles, place=place, aliases=codes if place else ())
    if options.place_column == "header":
        roles = replace(roles, place=(), aliases=())
    elif options.place_column is not None:
        roles = _with_chosen(roles, table, options.place_column, codes)
    taken = {*roles.place, *roles.parts, *roles.aliases, incomplete}
    spare = [column for column in (*free, level) if column is not None and column not in taken]
    return replace(roles, spare=tuple(_spare_columns(table, spare, numbers)))


def _with_chosen(roles: ColumnRoles, table: RawTable, asked: str, codes: tuple[int, ...]) -> ColumnRoles:
    """The rows of a place that the user's columns name are summed over the other columns of places."""
    chosen = tuple(map(table.require, asked.split(",") if table.find(asked) is None else [asked]))
    if chosen[0] in codes:
        return replace(roles, place=chosen, aliases=roles.place[:1])
    parts = tuple(column for column in roles.place if column not in chosen)
    return replace(roles, place=chosen, parts=parts, aliases=codes if roles.place[:1] == chosen[:1] else ())


def _spare_columns(table: RawTable, free: list[int], numbers: set[int]) -> list[int]:
    """The columns that could give one place several series: text first, then numbered groups."""

    def named(column: int) -> bool:
        return bool(words(table.header[column]) & (said.STRATA | said.CODE))

    def grouping(column: int) -> bool:
        examples = table.examples(column)
        few = 4 * len(set(examples)) <= len(examples) and all(text.isdecimal() for text in examples)
        return bool(examples) and not is_count_name(table.header[column]) and (named(column) or few)

    text = [c for c in free if c not in numbers and (table.examples(c) or named(c))]
    text.sort(key=lambda column: not named(column))
    numbered = filter(grouping, sorted(numbers & set(free)))
    return [*text[:_MAX_SPARE_COLUMNS], *islice(numbered, _MAX_NUMBERED)]


def _is_level(table: RawTable, column: int) -> bool:
    found, kinds = words(table.header[column]), set(map(key, table.examples(column)))
    if len(kinds) > 1 and kinds <= said.ANY_PLACE | {"national"}:
        return True
    return found == {"level"} or bool(found & said.LEVEL and found & (said.ANY_PLACE | {"geo"}))


def _marks_incomplete(table: RawTable, column: int) -> bool:
    if not words(table.header[column]) & (said.INCOMPLETE | said.COMPLETE):
        return False
    marks = set(table.examples(column))
    return len(marks) <= 2 and not any(map(is_number, marks - {"0", "1"}))


def _holds_codes(table: RawTable, column: int, numeric: bool) -> bool:
    """Does it give the places a second name? Numbers under `Kansas City` are counts."""
    name = table.header[column]
    found = words(name)
    if found & (said.CODE - {"id"}) and not found & said.STRATA:
        return bool(table.examples(column))
    return place_rank(name) is not None and bool(found & said.CODE or (numeric and len(found) == 1))


def place_rank(name: str) -> int | None:
    """How large a kind of place this column's name speaks of, if it does."""
    found = words(name)
    if found & said.NOT_A_PLACE or is_count_name(name):
        return None
    if level := ADMIN_LEVEL.fullmatch(key(name)):
        return len(said.PLACES) - 1 - int(level[1])
    if key(name) in (*_PLACE_CODES, "name", "geo", "geovalue", "geoname"):
        return len(said.PLACES)
    return next((rank for rank, kind in enumerate(said.PLACES) if found & kind), None)


def _named_like_places(
    table: RawTable, free: list[int], text: list[int], dates_repeat: bool
) -> tuple[int, ...]:
    """Every column of names, smallest kind first; failing those, one column of codes or numbers."""
    ranks = {column: rank for column in free if (rank := place_rank(table.header[column])) is not None}
    ranks |= {column: 0 for column in text if key(table.header[column]) == "hospital"}
    ranked = sorted(ranks, key=ranks.__getitem__)
    names = [column for column in ranked if not words(table.header[column]) & said.CODE]
    countries = [column for column in names if column in text and ranks[column] == len(said.PLACES) - 1]
    if countries:  # beside them, a `region` may be a part of the world
        names.sort(key=lambda c: c not in countries and _groups_countries(table, c, countries[0]))
    if any(column in text for column in names):
        # A column of provinces may be empty in the first rows.
        return tuple(column for column in names if column in text or not table.examples(column))
    return tuple(c for c in ranked if c in text or _numbers_places(table, c, dates_repeat))[:1]


def _groups_countries(table: RawTable, column: int, countries: int) -> bool:
    names = set(table.examples(column))
    if all(is_total_name(name) for name in names):
        return False
    # Provinces are few too, where most countries have none.
    filled = len(table.examples(column)) == len(table.examples(countries))
    fewer = filled and len(names) <= len(set(table.examples(countries))) / 2
    return fewer or all(_WHO_REGIONS.fullmatch(name) or is_aggregate(name) for name in names)


def _numbers_places(table: RawTable, column: int, dates_repeat: bool) -> bool:
    """Numbers under `District` that repeat are districts. Under `Kansas City` they are counts."""
    name, examples = words(table.header[column]), table.examples(column)
    if not examples or len(name - said.CODE) > 1:
        return False
    return bool(name & said.CODE or table.across or dates_repeat) or 2 * len(set(examples)) <= len(examples)


def _is_indicator(table: RawTable, column: int) -> bool:
    named = words(table.header[column]) & said.MEASURE
    return bool(named) and any(map(is_count_name, table.examples(column)))
