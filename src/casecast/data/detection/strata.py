"""Where several series share a date, find the columns that tell them apart."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pandas as pd

from casecast.data import vocabulary
from casecast.data.assembly.observations import numbers_in
from casecast.data.description import Layout
from casecast.data.detection.filters import MAX_VALUES_SHOWN
from casecast.data.detection.sums import find_sums
from casecast.data.findings import Findings, some_of
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ChoiceNeeded, option
from casecast.data.places import is_total_name
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.numbers import is_blank, is_number
from casecast.data.tabular.raw_table import RawTable
from casecast.data.tabular.row_keys import count_distinct, joined

_MAX_VALUES_OF_A_STRATUM = 500
_SCATTERED = 0.5
_RARE_REPEATS = 0.05  # of the rows
# Where dates repeat less than this, the repeats are typos and not other places.
_MOSTLY_DISTINCT = 0.75


def one_series_a_place(
    cells: Cells, table: RawTable, layout: Layout, dated: np.ndarray, findings: Findings
) -> tuple[ColumnRoles, np.ndarray]:
    """The roles with any further columns of places, and the rows to keep. `dated` tells dates apart."""
    roles, rows = layout.roles, np.ones(len(dated), dtype=bool)
    spare = [c for c in roles.spare if c not in (*roles.counts, *roles.place, *roles.parts)]
    if not spare and not roles.aliases:
        return roles, rows
    if not roles.place and not roles.column_places:
        texts = [c for c in spare if not table.mostly(c, is_number) and c not in roles.other_dates]
        roles = replace(roles, place=_telling_apart(cells, table, texts, cells.keyed(roles.parts, dated)))
    key = cells.keyed(roles.place + roles.parts, dated)
    if count_distinct(key) == len(key):
        return roles, rows
    counts = numbers_in(cells, layout, roles.counts)[0][:, 0]
    # Two counties of one name are told apart by their codes.
    twins = Strata(cells, table, key, counts, roles.aliases).splitting()[:1]
    roles = replace(roles, place=(*roles.place, *twins))
    strata = Strata(cells, table, cells.keyed(twins, key), counts, spare)
    while splitting := strata.splitting():
        if not layout.options.total or (value := strata.total_value(splitting[0])) is None:
            names = strata.cells.distinct(roles.place[0])[0] if roles.place else []
            raise strata.refusal(next(filter(None, names), None) if len(names) > 1 else None)
        chosen = f"{table.header[splitting[0]]}={value}"
        findings.guess("where", chosen, f"Kept the rows with {chosen}, which are the sums of the others.")
        kept = strata.cells.where(splitting[0], value.__eq__)
        rows[rows], strata = kept, strata.only(kept)
    return roles, rows


def _telling_apart(cells: Cells, table: RawTable, texts: list[int], key: np.ndarray) -> tuple[int, ...]:
    """Where dates repeat and no column is named like a place, the one that tells the rows apart."""
    distinct = count_distinct(key)
    if distinct > _MOSTLY_DISTINCT * len(key):
        return ()
    ranks = {}
    for column in texts:
        names, apart = len(cells.distinct(column)[0]), count_distinct(cells.keyed([column], key))
        stratum = vocabulary.words(table.header[column]) & vocabulary.STRATA
        one_a_row = names == len(key) > 2 * distinct > 2
        if apart > distinct and not one_a_row and (not stratum or apart == len(key)):
            ranks[column] = apart, -names
    return (max(ranks, key=ranks.__getitem__),) if ranks else ()


def smallest_first(cells: Cells, layout: Layout) -> ColumnRoles:
    """Order the columns of places by how they nest. A `region` may lie in a `district`, or hold several."""
    columns = layout.roles.place
    if len(columns) < 2 or layout.options.place_column is not None:
        return layout.roles
    rows = cells.combinations(columns)[0]

    def holds(larger: int, smaller: int) -> bool:
        pairs = {(row[larger], row[smaller]) for row in rows if not is_blank(row[smaller])}
        outer, inner = ({pair[at] for pair in pairs} for at in (0, 1))
        return len(outer) < len(inner) == len(pairs) and not any(is_blank(row[larger]) for row in rows)

    order = list(range(len(columns)))
    for at in reversed(range(len(columns))):
        if held := [other for other in order[order.index(at) :] if holds(at, other)]:
            order.remove(at)
            order.insert(order.index(held[-1]) + 1, at)
    return replace(layout.roles, place=tuple(columns[at] for at in order))


@dataclass(frozen=True)
class Strata:
    """The columns, such as age and pathogen, that give one place several series."""

    cells: Cells
    table: RawTable
    key: np.ndarray  # rows with one key have the same place and dates
    counts: np.ndarray  # a number for each row
    candidates: Sequence[int]

    def splitting(self) -> list[int]:
        """Columns of numbers are tried only where those of text leave rows together."""
        distinct = count_distinct(self.key)
        if distinct == len(self.key):
            return []
        pairs = count_distinct(joined(self.key, pd.factorize(self.counts, use_na_sentinel=False)[0]))
        if pairs == distinct > (1 - _RARE_REPEATS) * len(self.key):
            return []  # a few rows were entered twice
        found, key = [], self.key
        for column in self.candidates:
            index = self.cells.distinct(column)[1]
            if count_distinct(joined(self.key, index)) > distinct:
                found.append(column)
                key = joined(key, index)
                if count_distinct(key) == len(key):
                    break
        return found

    def only(self, rows: np.ndarray) -> "Strata":
        return Strata(self.cells.keep(rows), self.table, self.key[rows], self.counts[rows], self.candidates)

    def total_value(self, column: int) -> str | None:
        """The value, such as all ages, whose rows are the sums of the others'."""
        texts, index = self.cells.distinct(column)
        if named := [text for text in texts if is_total_name(text)]:
            return named[0]
        others = (self.cells.distinct(other)[1] for other in self.splitting() if other != column)
        slots, distinct = pd.factorize(reduce(joined, others, self.key))
        if len(texts) > _MAX_VALUES_OF_A_STRATUM or len(texts) * len(distinct) > 10 * len(slots):
            return None
        grid = np.full((len(texts), len(distinct)), np.nan)
        grid[index, slots] = self.counts
        whole = find_sums(grid).whole
        return None if whole is None else texts[whole]

    def refusal(self, place: str | None) -> ChoiceNeeded:
        """It lists each column's values, and offers a choice that gives one series."""
        header, columns = self.table.header, self.splitting()
        listed = [f"  {header[c]}: {some_of(self.cells.distinct(c)[0], MAX_VALUES_SHOWN)}" for c in columns]
        left, arguments = self, list[str]()
        while remaining := left.splitting():
            value = left._likeliest_value(remaining[0], arguments)
            arguments += ["--where", f"{header[remaining[0]]}={value}"]
            left = left.only(left.cells.where(remaining[0], value.__eq__))
        # Strata fill a grid of dates and values. Cases are scattered over it.
        cells = count_distinct(self.key) * max(len(self.cells.distinct(column)[0]) for column in columns)
        per_case = count_distinct(left.key) < len(left.key) or len(self.key) < _SCATTERED * cells
        advice = "\nIf each row is one case, use --line-list. With --column, it adds up the rows." * per_case
        return ChoiceNeeded(
            "Several series share each date. They differ in:\n" + "\n".join(listed) + "\n"
            f"Choose one with {option('where', 'COLUMN=VALUE')}, such as {shlex.join(arguments)}\n"
            "To add up several values of a column, repeat the option. To forecast each of them, use "
            f"{option('by', shlex.quote(header[columns[0]]))}.{advice}",
            arguments,
            place,
        )

    def _likeliest_value(self, column: int, chosen: list[str]) -> str:
        texts, index = self.cells.distinct(column)
        # The type `Influenza` of the pathogen `Influenza` is all of it.
        if same := [text for text in texts if text and any(one.endswith(f"={text}") for one in chosen)]:
            return same[0]
        rows = np.bincount(index)
        fractional = np.bincount(index, np.nan_to_num(self.counts) % 1) > 0

        def rank(at: int) -> tuple[bool, bool, int]:
            counted = vocabulary.words(texts[at]) & (vocabulary.CASES | vocabulary.EVENTS)
            return fractional[at], not counted, -rows[at]

        measured = vocabulary.words(self.table.header[column]) & {"indicator", "metric", "measure", "target"}
        return (None if measured else self.total_value(column)) or texts[min(range(len(texts)), key=rank)]
