"""Describe the numbers of one vintage: what they are, and how its places' series relate."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from casecast.data import limits, vocabulary
from casecast.data.assembly.observations import Observations
from casecast.data.assembly.running_totals import unbroken
from casecast.data.assembly.vintages import Vintage
from casecast.data.description import Layout, Sums, Values
from casecast.data.detection.grid import Grid, grid_of, omits_zeros, warn_of_drops
from casecast.data.detection.overlaps import check_namesakes, check_summable, note_overlaps, overlaps
from casecast.data.detection.running_totals import guess_cumulative
from casecast.data.detection.spacing import is_yearly, own_spacings
from casecast.data.detection.sums import find_estimate
from casecast.data.findings import Findings, some_of
from casecast.data.options import ChoiceNeeded, ValueKind, flags, option
from casecast.data.steps import DAILY
from casecast.errors import CasecastError
from casecast.wording import counted

IMPORTS = (
    "The file tells imported cases from local ones. R takes each case of a series as infected by that "
    "series' earlier ones, so it is too high where many are imported."
)

_IMPORTED = re.compile(r"\bimport(ed|ation|ations|s|ados?|ée?s?|iert)?\b|\btravel")
_MAX_JUDGED = 500  # series
_MIN_TAKEN = 5  # one case that is entered and struck out again is no cause to stop
_FRACTIONAL = 0.2  # of the values that are not 0
_MAX_NUMBERS_JUDGED = 200_000
_PER_PEOPLE = re.compile(r"100(000|k|mil)|inc100|inzidenz")
_RATE_IF_FRACTIONAL = re.compile(r"rate|inciden|100")
_UPPER = {"proportion": 1.0, "percent": 100.0}
_PLURALS = {"proportion": "proportions", "percent": "percentages", "rate": "rates"}
_COUNTED = vocabulary.CASES | vocabulary.DEATHS | vocabulary.OTHER_COUNTS | {"count", "counts"}


class ValueDetector:
    """An earlier vintage is judged by its own rows, and follows the `latest` only where they do not tell."""

    def __init__(
        self, vintage: Vintage, layout: Layout, findings: Findings, latest: Values | None = None
    ) -> None:
        self.vintage, self.layout, self.findings, self.latest = vintage, layout, findings, latest
        self.roles, self.options, self.named = layout.roles, layout.options, vintage.place_index.places
        self.places = vintage.places

    def describe(self) -> Values:
        days = (np.ptp(own.day) * (1 + np.count_nonzero(np.diff(own.part))) for own in self.places.values())
        limits.within(sum(days), limits.PLACE_DAYS, "days over all places")
        if self.latest is None:
            values = _kind_of(self.vintage.rows.count, self.layout, self.findings)
        else:
            values = Values(self.latest.kind, self.latest.upper, self.latest.whole)
        values = replace(values, cumulative=self._is_cumulative(values))
        if self.layout.step == DAILY and not self.layout.line_list:
            spacings = own_spacings(self.places, self.layout.week_clues, self.findings)
            values = replace(values, own_spacing=spacings)
        values = replace(values, refused=self._refused(values), part_sums=self._part_sums(values))
        if self.latest is None and self._names_imports():
            self.findings.note(IMPORTS)
        named = frozenset(at for at in self.places if self.named[at].aggregate)
        if self.options.total and self.roles.counts and len(named) < len(self.places):
            values = replace(values, sums=Sums(named))
        if self.roles.own:
            values = self._side_by_side(values)
        if self.options.total and len(self.places) > 1:
            self._check_total(values)
        return values

    def _names_imports(self) -> bool:
        places = (one.name for one in (*self.named, *self.vintage.place_index.parts))
        names = " ".join(chain(self.layout.header, places, *self.layout.groups.values()))
        return bool(_IMPORTED.search(names.lower().replace("_", " ")))

    def _is_cumulative(self, values: Values) -> bool:
        if self.vintage.zeros_until:  # in a triangle, the option speaks of a date's reports
            return False
        given = self.roles.cumulative if self.options.cumulative is None else self.options.cumulative
        if given is not None or (values.kind == "share" and not values.whole):
            return bool(given)
        name, *labels = self.layout.value_names
        if labels and vocabulary.words(name) <= vocabulary.ANY_COUNT | vocabulary.QUANTITY:
            name = labels[0]  # under a plain `value`, it is the indicator that says `new` or `cumulative`
        try:
            return guess_cumulative(
                name, self.vintage.rows.series(_MAX_JUDGED), self.layout.step != DAILY, self.findings
            )
        except ChoiceNeeded:
            if self.latest is None:
                raise
            return self.latest.cumulative

    def _refused(self, values: Values) -> dict[int, str]:
        """The places that cannot be used. They stop the reading only if they are all, or part of a total."""
        if self.latest is not None:
            return dict(self.latest.refused) if self.places.keys() - self.latest.refused.keys() else {}
        problems = {at: error for at, rows in self.places.items() if (error := self._problem(rows, values))}
        if first := next(iter(problems.values()), None):
            if self.options.total or len(problems) == len(self.places):
                raise first
            self.findings.warn(f"Left out {some_of([self.named[at].name for at in problems])}.", str(first))
        return {at: str(error) for at, error in problems.items()}

    def _problem(self, rows: Observations, values: Values) -> CasecastError | None:
        name = self.named[rows.place[0]].name
        if self.layout.step == DAILY and not self.layout.line_list and is_yearly(rows.day):
            return CasecastError(f"The dates of {name!r} are a year apart: yearly totals cannot be used.")
        judged = self.roles.own and values.kind == "count" and not self.options.large_corrections
        if not judged or not (values.cumulative or (rows.count < 0).any()):
            return None
        changes = np.nan_to_num(rows.count)
        cases, taken = changes[changes > 0].sum(), -changes[changes < 0].sum()
        if values.cumulative:
            parts = rows.by_part(np.where(changes == 0, np.nan, changes))[1]
            totals = [unbroken(one, int(rows.day.min()), self.layout.step) for one in parts]
            totals = [np.append(0, one[~np.isnan(one)]) for one in totals]
            cases, taken = sum(one.max() for one in totals), sum(one.max() - one[-1] for one in totals)
            changes = np.diff(changes, prepend=0)
        if taken <= max(cases / 2, _MIN_TAKEN):
            return None
        line, code = rows.line[changes.argmin()], f"{rows.count[changes.argmin()]:.12g}"
        return ChoiceNeeded(
            f"Corrections would take away {taken:,.12g} of the {cases:,.12g} cases of {name!r}: line "
            f"{line:,} has {code}. If that marks a withheld count, use {option('missing', code)}. "
            f"If it is right, use {option('large_corrections', 'true')}.",
            flags({"missing": code}),
            others=[["--large-corrections"]],
        )

    def _part_sums(self, values: Values) -> dict[int, Sums]:
        found, parts = {}, self.vintage.place_index.parts
        if self.roles.place_name is not None:  # JHU's row for a country holds none of its territories
            parts = [part._replace(path=(part.name,)) for part in parts]
        for number, rows in self.places.items() if self.roles.own or self.options.filters else ():
            if rows.part[0] != rows.part[-1]:
                _require_counts(values)
                own, grid = rows.by_part(rows.count)
                named = {at: parts[at] for at in own}
                found[number] = overlaps(grid, list(named.values()), self.named[number].name).renumbered(own)
                check_summable(found[number], named, self.roles.parts, self.layout)
                note_overlaps(found[number], parts, self.findings)
        return found

    def _side_by_side(self, values: Values) -> Values:
        """Add what only all the places together show: absent zeros, sums and sudden drops."""
        values = replace(values, absent_is_zero=self.layout.line_list)
        several = len(self.places) > 1 and (values.kind == "count" or values.whole)
        if not several and not self._may_omit_zeros(values):
            return values
        grid = grid_of(self.vintage.rows, list(self.places), values)
        if self._may_omit_zeros(values) and omits_zeros(grid, self.layout, values):
            self.findings.note("No row holds a 0, so a date without a row is taken to have had no cases.")
            values = replace(values, absent_is_zero=True)
        if values.absent_is_zero or self.vintage.zeros_until:
            np.nan_to_num(grid.counts, copy=False)
        if several and (not self.layout.line_list or (self.options.total and self.roles.counts)):
            values = replace(values, sums=self._sums(grid))
        if several and not self.vintage.zeros_until and self.latest is None:
            names = {at: self.named[at].name for at in values.sums.counted(grid.places)}
            warn_of_drops(grid, names, self.layout.step, self.findings)
        return values

    def _may_omit_zeros(self, values: Values) -> bool:
        """It is a table of whole new counts, with no 0 and no blank."""
        rows, layout = self.vintage.rows, self.layout
        if layout.has_zeros or layout.line_list or values.cumulative or self.vintage.zeros_until:
            return False
        return values.whole and (
            self.roles.layout == "wide" or bool(rows.withheld[np.isnan(rows.count)].all())
        )

    def _sums(self, grid: Grid) -> Sums:
        places = [self.named[at] for at in grid.places]
        # Under `location`, Illinois in Illinois is the state itself. Under `city`, São Paulo is the city.
        if not vocabulary.words(self.layout.names(self.roles.place[:1])) & vocabulary.PLACES[1]:
            places = [place._replace(path=tuple(dict.fromkeys(place.path))) for place in places]
        sums = overlaps(grid.counts, places)
        if self.options.total and self.latest is None and self.options.place_column is None:
            check_namesakes(grid.counts, places, self.layout)
            parts = sums.counted(range(len(places)))  # a sum repeats its parts' noise, and is no limit
            if (estimate := find_estimate(grid.counts[parts])) is not None:
                sums = sums._replace(estimate=parts[estimate])
        sums = sums.renumbered(grid.places)
        note_overlaps(sums, self.named, self.findings)
        return sums

    def _check_total(self, values: Values) -> None:
        _require_counts(values)
        check_summable(values.sums, {at: self.named[at] for at in self.places}, self.roles.place, self.layout)
        self.findings.note(f"Summed {counted(len(values.sums.counted(list(self.places))), 'place')}.")


def _require_counts(values: Values) -> None:
    if values.kind != "count" and not values.whole:
        raise CasecastError(
            f"The values are {values.kind}s, not counts, and cannot be added up. Choose one place, or counts "
            f"with {option('column', 'NAME')}. For a share of two counts, add --denominator COLUMN."
        )


def _kind_of(numbers: np.ndarray, layout: Layout, findings: Findings) -> Values:
    """Tell rates, shares and percentages from counts."""
    options = layout.options
    if options.denominator is not None:
        return Values("share", _UPPER[options.kind or "proportion"])
    judged = numbers[:: 1 + len(numbers) // _MAX_NUMBERS_JUDGED]
    known = judged[np.isfinite(judged) & (judged != 0)]
    fractional = bool(np.sum(np.abs(known - known.round()) > 1e-6) > _FRACTIONAL * len(known))
    kind, largest = options.kind, float(np.nanmax(numbers, initial=0))
    if kind is None:
        kind, why = _guess_kind(layout, fractional, largest)
        fact = f"The values are {_PLURALS[kind]}, not counts, {why}." if kind != "count" else why
        others = ["rate"] * fractional if kind == "count" else ["count"]
        weak = bool(others) and (kind != "rate" or "name" not in why)
        findings.guess("kind", kind, fact, *others, weak=weak)
    if kind in _UPPER:
        if largest > _UPPER[kind]:
            raise CasecastError(f"A {kind} is at most {_UPPER[kind]:g}, but it holds {largest:g}.")
        return Values("share", _UPPER[kind], whole=False)
    return Values("rate", whole=False) if kind == "rate" else Values(whole=not fractional)


def _guess_kind(layout: Layout, fractional: bool, largest: float) -> tuple[ValueKind, str]:
    names = layout.value_names
    for name in filter(None, names):
        words, why = vocabulary.words(name), f"by the name {name!r}"
        if words & vocabulary.WEATHER and not words & _COUNTED:
            return "rate", why
        if not largest:
            continue
        if words & vocabulary.SHARE and largest <= 100:
            return "percent" if words & vocabulary.PERCENT or largest > 1 else "proportion", why
        rate = words & vocabulary.RATE - {"100"} or _PER_PEOPLE.search(vocabulary.key(name))
        if rate or (fractional and _RATE_IF_FRACTIONAL.search(vocabulary.key(name))):
            return "rate", why
    if not fractional:
        return "count", ""
    if largest <= 1:
        return "proportion", "since they are fractions of 1"
    # Smoothed or estimated counts are published by the day, and rates by the week or the month.
    named_as_counts = any(vocabulary.words(name) & _COUNTED for name in names)
    if layout.step == DAILY or layout.options.total or named_as_counts:
        return "count", "The values are not whole numbers, and are read as smoothed or estimated counts."
    return "rate", "since they are not whole numbers"
