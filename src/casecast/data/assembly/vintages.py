"""The observations as they stood on each `as_of` date, or on each day of a reporting triangle."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np

from casecast.data.assembly.observations import Observations, with_estimates
from casecast.data.assembly.places import PlaceIndex
from casecast.data.description import Reports
from casecast.data.findings import Findings
from casecast.data.options import ask, option
from casecast.data.tabular.row_keys import distinct_days, order_if_distinct
from casecast.errors import CasecastError

_LONGEST_BLANK = 28  # days


@dataclass(frozen=True)
class Vintage:
    rows: Observations  # sorted, with one for each place, part and day
    place_index: PlaceIndex
    zeros_until: int | None = None  # nothing has arrived for the days up to this that have no row

    @cached_property
    def places(self) -> dict[int, Observations]:
        """Each place's rows, by its number."""
        place = self.rows.place
        edges = [0, *(np.flatnonzero(place[1:] != place[:-1]) + 1), len(place)]
        return {int(place[start]): self.rows.take(slice(start, stop)) for start, stop in pairwise(edges)}


@dataclass(frozen=True)
class History:
    rows: Observations  # by vintage if each is `whole`, and else as `in_report_order` has them
    place_index: PlaceIndex
    reports: Reports | None

    @property
    def days(self) -> list[int]:
        """Of the vintages."""
        return distinct_days(self.rows.known).tolist() if self.reports else [0]

    def last_with_others(self, at: int) -> list[int]:
        """Latest first: for each place that the vintage at this position leaves out, the last that has it."""
        if not (self.reports and self.reports.kind == "whole"):
            return []
        present = self._present[at::-1]
        return sorted({at - int(back) for back in present.argmax(axis=0)} - {at}, reverse=True)

    @cached_property
    def _present(self) -> np.ndarray:
        """Vintages × places."""
        present = np.zeros((len(days := self.days), len(self.place_index.places)), dtype=bool)
        present[np.searchsorted(days, self.rows.known), self.rows.place] = True
        return present

    def as_of(self, day: int, findings: Findings) -> Vintage:
        rows, reports = self.rows, self.reports
        if reports and reports.kind == "whole":
            rows = rows.take(slice(*np.searchsorted(rows.known, np.array([day, day + 1], rows.known.dtype))))
        elif reports:
            known = rows.take(rows.known <= day)
            starts = starts_of_dates(known)
            rows = known.take(np.append(starts[1:], len(known.day)) - 1)
            if reports.kind == "added":
                count, whole = (np.add.reduceat(one, starts) for one in (known.count, known.denominator))
                withheld = np.logical_or.reduceat(known.withheld, starts)
                rows = replace(rows, count=count, denominator=whole, withheld=withheld)
        rows = _without_repeats(_without_empty_future(rows), self.place_index, findings)
        zeros_until = min(day, reports.last_date) if reports and reports.last_date else None
        return Vintage(rows, self.place_index, zeros_until)


def starts_of_dates(rows: Observations) -> np.ndarray:
    changed = np.diff(rows.place, prepend=-1) | np.diff(rows.part, prepend=-1) | np.diff(rows.day, prepend=-1)
    return np.flatnonzero(changed)


def in_report_order(rows: Observations, triangle: bool, longest_period: int) -> Observations:
    """The filled cells by series and date, and then by the day on which they became known."""
    kept = ~np.isnan(rows.count) | rows.withheld
    if triangle:
        # A spreadsheet has zeros in the corner that is still to come, and from before a date had begun.
        horizon = max(rows.known[np.nan_to_num(rows.count) != 0].max(initial=0), rows.day.max())
        kept &= (rows.known <= horizon) & ((rows.count != 0) | (rows.known > rows.day - longest_period))
    _require_counts(kept)
    rows = rows.take(kept)
    rows = with_estimates(rows.take(np.lexsort((rows.known, rows.slots()))))
    same = (np.diff(rows.slots()) == 0) & (np.diff(rows.known) == 0) & (np.diff(rows.line) != 0)
    for at in np.flatnonzero(same & (np.diff(rows.count) != 0)):
        raise CasecastError(
            f"Lines {rows.line[at]:,} and {rows.line[at + 1]:,} give different counts for the same date and "
            "day of report. Delete one, or add them up. If each row is one case, use --line-list."
        )
    return rows.take(~np.append(False, same))


def _require_counts(filled: np.ndarray) -> None:
    if not filled.any():
        raise CasecastError(f"Its column of counts is empty. Choose another with {option('column', 'NAME')}.")


def _without_empty_future(rows: Observations) -> Observations:
    """Blank rows far past the table's last count are dates filled in ahead, not late reports."""
    _require_counts(filled := ~np.isnan(rows.count))
    last = rows.day.max(where=filled | rows.withheld, initial=0)
    return rows.take(rows.day <= last) if rows.day.max() > last + _LONGEST_BLANK else rows


def _without_repeats(rows: Observations, place_index: PlaceIndex, findings: Findings) -> Observations:
    """Sort by place, part and day. A blank or an equal count on the same day is dropped."""
    slot = rows.slots()
    if (slot[1:] > slot[:-1]).all():
        return rows
    if (order := order_if_distinct(slot)) is not None:
        return rows.take(order)
    order = np.argsort(2 * slot + np.isnan(rows.count), kind="stable")
    rows, repeat = rows.take(order), np.diff(slot[order], prepend=-1) == 0
    for at in np.flatnonzero(repeat & ~np.isnan(rows.count) & (rows.count != np.roll(rows.count, 1))):
        first, second = (f"{rows.count[row]:,.12g} on line {rows.line[row]:,}" for row in (at - 1, at))
        whose = f" for {place_index.places[rows.place[at]].name!r}" if place_index.named else ""
        raise CasecastError(
            f"{date.fromordinal(rows.day[at])} has two different counts{whose}: {first} and {second}. "
            "Delete one, or add them up. If each row is one case, use --line-list. "
            f"If they belong to different places, name that column with {option('place_column', 'NAME')}."
        )
    if repeat.sum() > 1 and np.nanmax(rows.count) == 1 and not (rows.count == 0).any():
        raise ask(
            "Its dates repeat, each with a count of 1, as if each row were one case.", "line_list", True
        )
    if repeat.any():
        findings.warn(f"Merged repeats of a date and count, the first on line {rows.line[repeat].min():,}.")
    return rows.take(~repeat)
