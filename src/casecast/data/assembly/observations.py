"""A table's counts as a flat list of place, day and count."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from casecast.data.assembly.dates import dates_in, period_ends
from casecast.data.assembly.delays import publication_days, reports_in, with_both_dates, without_strays
from casecast.data.assembly.places import PlaceIndex, index_places
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.steps import DAILY
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.days import NO_DAY, as_dates, as_ordinals
from casecast.data.tabular.numbers import parse_numbers
from casecast.data.tabular.row_keys import first_rows, joined

_LARGEST_WITHHELD = 30  # publishers withhold small counts, so a code after a larger one hides something else


@dataclass(frozen=True)
class Observations:
    """Arrays with one entry for each cell of counts."""

    place: np.ndarray  # into `PlaceIndex.places`
    part: np.ndarray  # entries of one place and day are summed if they differ in this
    day: np.ndarray  # ordinals; a period's last
    known: np.ndarray  # the day of its report or vintage, or 0
    count: np.ndarray  # NaN for a blank
    partner: np.ndarray  # the running total beside a new count, or the other way round
    denominator: np.ndarray
    incomplete: np.ndarray  # as the file marks it
    withheld: np.ndarray
    line: np.ndarray

    def take(self, rows: np.ndarray | slice) -> "Observations":
        if isinstance(rows, slice):
            return Observations(*(column[rows] for column in vars(self).values()))
        size = int(np.count_nonzero(rows)) if rows.dtype == bool else len(rows)
        # A column that holds one value for all rows takes no memory, and should go on taking none.
        columns = vars(self).values()
        return Observations(*(c[rows] if c.strides[0] else np.broadcast_to(c[:1], size) for c in columns))

    def slots(self) -> np.ndarray:
        """A key for each place, part and day, in that order."""
        return joined(joined(self.place, self.part), self.day - self.day.min())

    def series(self, most: int) -> list[np.ndarray]:
        """The counts of each place's each part, of sorted rows. Of more than `most`, an even sample."""
        changes = (self.place[1:] != self.place[:-1]) | (self.part[1:] != self.part[:-1])
        every = np.split(self.count, np.flatnonzero(changes) + 1)
        return every[:: 1 + len(every) // most]

    def by_part(self, values: np.ndarray) -> tuple[list[int], np.ndarray]:
        """One place's parts, and their values as parts × days."""
        days, several = self.day - self.day.min(), self.part[0] != self.part[-1]
        parts, part = np.unique(self.part, return_inverse=True) if several else (self.part[:1], 0)
        grid = np.full((len(parts), days.max() + 1), np.nan)
        grid[part, days] = values
        return parts.tolist(), grid


def observe(cells: Cells, layout: Layout, findings: Findings) -> tuple[Observations, PlaceIndex]:
    roles, shape = layout.roles, (len(cells.lines), max(len(layout.roles.counts), 1))

    def flat(values: ArrayLike) -> np.ndarray:
        if np.size(values) == 1:
            return np.broadcast_to(np.ravel(values), shape[0] * shape[1])
        return np.broadcast_to(values, shape).ravel()

    def beside(column: int | None) -> np.ndarray:
        return flat(np.nan if column is None else numbers_in(cells, layout, (column,))[0])

    days, step = dates_in(cells, layout, roles.date)
    place_index, place, part = index_places(cells, layout, days, findings)
    counts, withheld = numbers_in(cells, layout, roles.counts) if roles.counts else (np.ones((1, 1)), False)
    known = reports_in(cells, layout)
    if known is not None and roles.reported_on is not None and roles.as_of is None and roles.date:
        cases = np.broadcast_to(counts.sum(axis=1), len(days))
        own, known = without_strays(cells, days, known, cases, findings)
        if layout.line_list:
            days, known = with_both_dates(own, known, np.broadcast_to(place[:, 0], len(days)), findings)
            days = as_ordinals(step.last_days(as_dates(days))) if step else days
        elif (strays := (own == NO_DAY) | (known == NO_DAY)).any():  # a triangle's cell is left out
            days, known = (np.where(strays, one[~strays].max(), one) for one in (own, known))
            counts = np.where(strays[:, None], np.nan, counts)
    if step is None and layout.step != DAILY:
        by_row = roles.date and not roles.column_places
        days = period_ends(days, joined(place, part)[:, 0] if by_row else 0 * days, layout.spacing)
    known = publication_days(cells, layout, days, known)
    marks = [cells.where(column, texts.__contains__) for column, texts in layout.incomplete.items()]
    rows = Observations(
        place=flat(place),
        part=flat(part),
        day=flat(days[:, None] if roles.date else days[None, :]),
        known=flat(0 if known is None else known),
        count=flat(counts),
        partner=beside(roles.partner),
        denominator=beside(roles.denominator),
        incomplete=flat(np.any(marks, axis=0).reshape(-1, 1)),
        withheld=flat(withheld),
        line=flat(cells.lines[:, None]),
    )
    return _counted(with_estimates(rows)) if layout.line_list else rows, place_index


def first_cell(cells: Cells, layout: Layout, columns: tuple[int, ...]) -> Callable[[int], str]:
    """Names the first cell that holds one of these columns' distinct texts."""

    def where(at: int) -> str:
        row, column = np.argwhere(cells.distinct(columns)[1] == at)[0]
        return f"Line {cells.lines[row]:,}, column {layout.header[columns[column]]!r}"

    return where


def numbers_in(cells: Cells, layout: Layout, columns: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The numbers as rows × columns, and which of them were withheld."""
    texts, index = cells.distinct(columns)
    numbers, withheld = parse_numbers(texts, layout.decimal, first_cell(cells, layout, columns), layout.codes)
    return numbers[index], withheld[index] if withheld.any() else np.zeros((1, 1), dtype=bool)


def with_estimates(rows: Observations) -> Observations:
    """A code without a range gets half of its series' smallest count so far, or else the count before it."""
    coded = rows.withheld & np.isnan(rows.count)
    if not coded.any():
        return rows
    series, counts = joined(rows.place, rows.part), pd.Series(rows.count)
    before = counts.groupby(series).ffill().groupby(series).bfill()
    smallest = counts.where(counts > 0).groupby(series).cummin().groupby(series).ffill().fillna(0)
    estimates = np.where(before > _LARGEST_WITHHELD, before, np.maximum(smallest // 2, 1))
    return replace(rows, count=np.where(coded, estimates, rows.count))


def _counted(cases: Observations) -> Observations:
    """One observation for each place, day and day of report of a line list."""
    slot = pd.factorize(joined(cases.slots(), cases.known - cases.known.min()))[0]
    counts, wholes = (np.bincount(slot, np.nan_to_num(values)) for values in (cases.count, cases.denominator))
    return replace(cases.take(first_rows(slot)), count=counts, denominator=wholes)
