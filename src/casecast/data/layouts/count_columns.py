"""Choose the column of counts in a user's own table, by its name."""

import re

import numpy as np
import pandas as pd

from casecast.data import vocabulary as said
from casecast.data.options import ask, option
from casecast.data.tabular.raw_table import RawTable
from casecast.data.vocabulary import key, words
from casecast.errors import CasecastError

_MEASURES = {"cases": said.CASES, "deaths": said.DEATHS}
_FRACTION = re.compile(r"[.,](?:[1-9]|\d[1-9]|[1-9]0|\d{3,}[1-9]\d*)$|^0[.,]\d*[1-9]|\.\d{16}e")
_NEUTRAL = said.ANY_COUNT | said.DAILY | said.RUNNING | said.FILLER
_NOT_CASES = said.DEATHS | said.OTHER_COUNTS


def is_count_name(name: str) -> bool:
    """New York is no count, though it is new."""
    found = words(name)
    counts = found & (said.CASES | said.DEATHS) or found <= _NEUTRAL | said.OTHER_COUNTS | said.DERIVED
    return bool(counts) and not found <= said.FILLER


def measure_of(name: str) -> str:
    """What a column of this name counts, for labels."""
    if words(name) & said.DERIVED:
        return name
    if words(name) & said.DEATHS:
        return "deaths"
    plain = words(name) & said.CASES or words(name) <= _NEUTRAL or key(name).startswith("column")
    return "cases" if plain else name


def measure_in(label: str) -> str | None:
    """What rows count whose indicator or target is this, if it is not cases."""
    found = words(label)
    if found & said.DEATHS:
        return "deaths"
    return "admissions" if "hosp" in found else min(found & said.EVENTS, default=None)


def choose_count_column(
    table: RawTable, numeric: list[int], asked: str | None, place: tuple[int, ...]
) -> tuple[int, int | None]:
    """The column of counts, and a column that may hold their running total."""
    measure = key(asked or "cases")
    column = table.find(asked) if asked else None
    if column is None:
        found = _named_like(table, numeric, measure)
        if asked and not found:
            table.require(asked)
        whole = [column for column in numeric if _could_be_counts(table, column)]
        found = [c for c in found if c in whole or words(table.header[c]) & _MEASURES[measure] or not whole]
        best = _plainest(table, found)
        column = _only(table, best + _rivals(table, best, whole, asked) if best else whole or numeric, place)
    alike = _named_like(table, numeric, measure_of(table.header[column]))
    alike += [other for other in numeric if words(table.header[other]) <= _NEUTRAL]
    totals = [other for other in alike if other != column and words(table.header[other]) & said.RUNNING]
    return column, next(iter(totals), None) if not words(table.header[column]) & said.RUNNING else None


def confidence_limits(table: RawTable, numeric: list[int]) -> set[int]:
    """The columns that are named like another's limit, and that stay on one side of it.

    Beside North, a bare Upper may be a place. It is kept, and asked about if it is to be summed.
    """
    found, header = set(), table.header
    for column in (c for c in numeric if said.limit_words(header[c]) & said.LIMIT):
        bare = key(header[column]) in ("lower", "upper", "low", "high")
        for other in (c for c in numeric if said.is_limit_of(header[column], header[c])):
            one_sided = not {-1, 1} <= set(np.sign(_numbers(table, column) - _numbers(table, other)))
            if one_sided and (not bare or words(header[other]) & said.ESTIMATE):
                found.add(column)
    return found


def _numbers(table: RawTable, column: int) -> np.ndarray:
    """A column's first values, near enough to compare. NaN for what is no plain number."""
    cells = pd.Series(table.top(column), dtype=str)
    plain = cells.str.replace(r"[,. '](?=\d{3}$)|\s", "", regex=True).str.replace(",", ".")
    return pd.to_numeric(plain, errors="coerce").to_numpy(dtype=float)


def holds_fractions(table: RawTable, column: int) -> bool:
    """1.234 and 1,234 may be whole, so they are no evidence."""
    return any(map(_FRACTION.search, table.examples(column)))


def _could_be_counts(table: RawTable, column: int) -> bool:
    return not holds_fractions(table, column) and not words(table.header[column]) & said.DERIVED


def _rivals(table: RawTable, best: list[int], whole: list[int], asked: str | None) -> list[int]:
    """The columns of which one such as `imported_cases` may be only a part."""
    name = words(table.header[best[0]])
    if asked or not (name - _NEUTRAL - said.CASES - said.DEATHS or name == {"incidence"}):
        return []
    unrelated = said.DEATHS | said.RUNNING - said.TOTAL | (said.OTHER_COUNTS - said.EVENTS)
    rivals = [c for c in whole if c not in best and not words(table.header[c]) & unrelated]
    return [c for c in rivals if np.nansum(_numbers(table, c)) >= np.nansum(_numbers(table, best[0]))]


def _named_like(table: RawTable, numeric: list[int], measure: str) -> list[int]:
    plain = {c: words(table.header[c]) for c in numeric if not words(table.header[c]) & said.DERIVED}
    if measure != "cases":
        return [c for c, name in plain.items() if measure == "deaths" and name & said.DEATHS]
    found = [c for c, name in plain.items() if name & said.CASES and not name & _NOT_CASES]
    return found or [column for column, name in plain.items() if name <= _NEUTRAL]


def _plainest(table: RawTable, columns: list[int]) -> list[int]:
    """`cases` before `male_cases` and `weekly_cases`; then new counts first, and totals last."""

    def rank(column: int) -> tuple[bool, ...]:
        name = words(table.header[column])
        qualified = bool(name - _NEUTRAL - said.CASES - said.DEATHS)
        return qualified, "weekly" in name, not name & said.DAILY, bool(name & said.RUNNING)

    best = min(map(rank, columns), default=None)
    return [column for column in columns if rank(column) == best]


def _only(table: RawTable, columns: list[int], place: tuple[int, ...]) -> int:
    if not columns:
        raise ask(
            f"Found no column of counts among {', '.join(map(repr, table.header[:20]))}. "
            f"Name it with {option('column', 'NAME')}, unless each row is one case.",
            "line_list",
            True,
        )
    if len(columns) == 1:
        return columns[0]
    names = [table.header[c] for c in sorted(columns, key=lambda c: _is_label(table, c, place))]
    if len(set(names)) == 1:
        raise CasecastError(f"Several columns are named {names[0]!r}. Rename all but one.")
    offered = [table.header[c] for c in columns if not _is_label(table, c, place)] or names
    problem = f"The counts could be in {' or '.join(map(repr, names[:8]))}; --line-list would count the rows."
    raise ask(problem, "column", *offered)


def _is_label(table: RawTable, column: int, place: tuple[int, ...]) -> bool:
    """An area's code or size never changes. Codes are also of one length, and may begin with 0."""
    values = table.examples(column)
    rows = set(zip(*map(table.top, (column, *place)), strict=True))
    constant = len(rows) == len({row[1:] for row in rows}) <= len(values) / 2
    one_length = len(set(map(len, values))) == 1 and len(values[0]) >= 4 and len(values) >= 100
    return constant or one_length or any(re.match(r"0\d", value) for value in values)
