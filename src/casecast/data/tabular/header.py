"""Find a table's header under its title rows. It may head a grid of years and weeks or months."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

from casecast.data import date_names
from casecast.data.options import option
from casecast.data.tabular.dates import is_date
from casecast.data.tabular.days import MONTH_NUMBERS, plain_text
from casecast.data.tabular.numbers import is_number, is_value
from casecast.data.tabular.periods import LAST_WEEK, is_season, is_year_or_quarter
from casecast.errors import CasecastError, did_you_mean

SEARCHED_ROWS = 200
_ROWS_BELOW = 5
MIN_PERIODS = 3
_YEAR = re.compile(r"(19|20)\d\d")
NUMBERED = re.compile(r"([^\W\d]*)[ ._-]*(\d\d?)")


@dataclass(frozen=True)
class Header:
    names: list[str]
    first_row: int  # of the data, counted from 0
    across: list[int]  # the columns that are headed by dates
    title: str = ""


FindHeader = Callable[[Sequence[Sequence[str]]], Header | None]


class NoHeader(Exception):
    """No row of a file heads a table. It carries all the rows, unread."""

    def __init__(self, rows: Iterable[Sequence[str]]) -> None:
        self.rows = rows


def tidy(cell: str) -> str:
    """A cell without spaces and invisible marks around it, or the wrapping that keeps it text in Excel."""
    text = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a\0").strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def find_header(top: Sequence[Sequence[str]], date_column: str | None, line_list: bool) -> Header | None:
    rows = [_trimmed(row) for row in top]
    found = _find_header(rows, date_column) or (_lone_column(rows) if line_list else None)
    if found is None:
        return None
    return replace(found, title=" ".join(cell for row in top[: max(found.first_row - 1, 0)] for cell in row))


def _lone_column(rows: list[list[str]]) -> Header | None:
    """A list of cases may be nothing but their dates."""
    first = next((at for at, row in enumerate(rows) if len(row) == 1 and is_date(row[0])), None)
    if first is None or any(len(row) > 1 for row in rows[first:]):
        return None
    return Header(rows[first - 1][:1] if first and rows[first - 1] else ["date"], first, [])


def _find_header(top: list[list[str]], date_column: str | None) -> Header | None:
    rows = [(number, row) for number, row in enumerate(top) if row]
    below = [[row for _, row in rows[at + 1 : at + 1 + _ROWS_BELOW]] for at in range(len(rows))]
    for (number, row), under in zip(rows, below, strict=True):
        if len(row) < 2:
            continue
        if find_crosstab(row) and any(is_number(cell) for other in under for cell in other):
            return Header(row, number + 1, [])
        if across := _dates_across(row, under):
            heads = (other for _, other in rows if other[across[0] :] != row[across[0] :])
            stacked = any(sum(map(is_date, other[across[0] :][:3])) == 3 for other in heads)
            return None if stacked else Header(row, number + 1, across)
        # R leaves the column of row names out of the header.
        shifted = [["", *row]] if under and all(len(other) == len(row) + 1 for other in under) else []
        for names in [row, *shifted]:
            if _names_dates(names, under, date_column):
                return Header(names, number + 1, [])
    return _above_dates(rows, below)


def _above_dates(rows: list[tuple[int, list[str]]], below: list[list[list[str]]]) -> Header | None:
    """No header speaks of dates, so go by where the dates begin."""
    for at, (number, row) in enumerate(rows):
        dated = (c for c, cell in enumerate(row) if is_date(cell))
        if any(_dates_under(c, below[at][:2], False) for c in dated):
            width = max(map(len, [row, *below[at]]))
            if width < 2:
                return None
            if at and len(rows[at - 1][1]) >= max(len(row), 2):
                return Header(rows[at - 1][1], number, [])
            return Header([f"column {column + 1}" for column in range(max(len(row), 2))], number, [])
    return None


def no_table(top: Sequence[Sequence[str]], date_column: str | None) -> CasecastError:
    rows = [row for row in map(_trimmed, top) if any(row)]
    if len(rows) < 2:
        return CasecastError("It has no rows of data." if rows else "It is empty.")
    widest = max(range(len(rows) - 1), key=lambda at: len(rows[at]))
    names, example = rows[widest][:20], ", ".join(rows[widest + 1])[:80]
    if date_column is not None and date_column not in names:
        return CasecastError(f"It has no column {date_column!r}. {did_you_mean(date_column, names)}")
    years_down = any(is_year_or_quarter(cell) or is_season(cell) for cell in rows[widest + 1][:20])
    named = any(date_names.says(name, "year") or date_names.is_date_name(name) for name in names)
    if (years_down and named) or sum(map(is_year_or_quarter, names)) > 2:
        return CasecastError(
            f"Its only dates are yearly, quarterly or the like; one row reads {example!r}. Those cannot be "
            "forecast: give a row for each day, week or month. If a column numbers the weeks or months, "
            f"name both with {option('date_column', 'YEAR,WEEK')}."
        )
    return CasecastError(
        f"Found no column of dates beside a column of counts; one row reads {example!r}. Write whole dates, "
        f"such as 2021-03-02, or name their column with {option('date_column', 'NAME')}. "
        "For a year and a week or month in two columns, use --date-column YEAR,WEEK."
    )


def _trimmed(row: Sequence[str]) -> list[str]:
    cells = [tidy(cell) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _dates_across(row: list[str], under: list[list[str]]) -> list[int]:
    columns = [column for column, cell in enumerate(row) if is_date(cell)]
    if len(columns) < 2:
        columns = [c for c, cell in enumerate(row) if cell.isdecimal() and is_date(cell, named=True)]
        steps = {abs(int(row[b]) - int(row[a])) for a, b in pairwise(columns)}
        labels = [cell for column, cell in enumerate(row) if column not in columns]
        if len(columns) < 3 or min(steps) not in (1, 7) or any(map(is_number, labels)):
            return []
    beneath = [other[column] for other in under for column in columns[:20] if column < len(other)]
    counts_beneath = any(map(is_value, beneath)) and not any(map(is_date, beneath))
    return columns if counts_beneath and 2 * len(columns) >= len(row) - columns[0] else []


def _names_dates(row: list[str], under: list[list[str]], date_column: str | None) -> bool:
    if any(map(is_date, row)) or not under:
        return False
    if date_names.date_parts(row, date_column) and any(map(is_number, chain(*under[:2]))):
        return True
    named = (c for c, name in enumerate(row) if name == date_column or date_names.is_date_name(name))
    if not any(_dates_under(column, under[:2], True) for column in named):
        return False
    # A title that mentions a date is not the header if the next row is.
    data_next = any(map(is_number, under[0])) or is_date(under[0][0])
    return data_next or not any(map(date_names.is_date_name, under[0]))


def _dates_under(column: int, under: list[list[str]], named: bool) -> bool:
    cells = [row[column] if column < len(row) else "" for row in under]
    found = [is_date(cell, named) for cell in cells]
    return any(found) if named else all(found)


class Crosstab(NamedTuple):
    """A calendar laid out as a grid: a row a year and a column a week or month, or the other way round."""

    part: str  # of the date, which the header gives: year, season, month or week
    heads: dict[int, str]  # by column


def find_crosstab(header: Sequence[str]) -> Crosstab | None:
    if len(header) > 200:
        return None
    for part, heads in _candidates(header).items():
        labels = [name for column, name in enumerate(header) if column not in heads]
        given = set(filter(None, map(date_names.date_part, labels)))
        dated = any(date_names.is_date_name(name) and not date_names.date_part(name) for name in labels)
        if part in ("year", "season"):
            fits = len(heads) > 1 and (given == {"week"} or (given == {"month"} and part == "year"))
        else:
            fits = len(heads) >= MIN_PERIODS and given in ({"year"}, {"season"})
        if fits and not dated:
            return Crosstab(part, heads)
    return None


def year_in(text: str) -> int | None:
    """The year that a title names, or the first of its season. The day of an export names none."""
    found = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", re.sub(r"\d+([-./])\d\d?\1\d+", "", text))
    return int(found[0]) if found else None


def _candidates(header: Sequence[str]) -> dict[str, dict[int, str]]:
    names = dict(enumerate(map(plain_text, header)))
    numbered = {column: found for column, name in names.items() if (found := NUMBERED.fullmatch(name))}
    # Bare numbers are weeks only if they fill a year, since they could as well be ages.
    bare = {column: found[2] for column, found in numbered.items() if not found[1]}
    named = {
        c: found[2] for c, found in numbered.items() if found[1] == "w" or date_names.says(found[1], "week")
    }
    return {
        "year": {column: name for column, name in names.items() if _YEAR.fullmatch(name)},
        "season": {column: name for column, name in names.items() if is_season(name)},
        "month": {column: name for column, name in names.items() if name.rstrip(".") in MONTH_NUMBERS},
        "week": named or (bare if len(bare) in (LAST_WEEK - 1, LAST_WEEK) else {}),
    }
