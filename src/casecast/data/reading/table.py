"""All the places of one file."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache, cached_property, reduce
from typing import Any, Self, TypeVar

import pandas as pd

from casecast.data import vocabulary
from casecast.data.absences import extended, with_left_out
from casecast.data.description import Description
from casecast.data.findings import some_of
from casecast.data.groups import Groups
from casecast.data.options import ChoiceNeeded
from casecast.data.panel import Panel
from casecast.data.places import country_code, fold, us_state
from casecast.data.series import Reported
from casecast.data.steps import Step
from casecast.errors import CasecastError
from casecast.wording import counted

T = TypeVar("T")

_LONGEST_SILENCE = 366  # days; a later day is a mistake


@dataclass(frozen=True, eq=False)
class CaseTable:
    layout: str  # jhu, owid, who, ecdc, ecdc_weekly, hpsc, hpsc_county, long or wide
    credit: str  # the publisher, or the file's name
    places: list[Reported]
    measure: str = "cases"  # what is counted: cases, deaths, or a column's own name
    named: bool = True  # False when the file names no place; its one series then has the file's name
    as_of: pd.Timestamp | None = None  # the date of this vintage
    # The file as it stood on each earlier date, oldest first. Each is built when it is first asked for.
    earlier: Sequence["CaseTable"] = ()
    notes: tuple[str, ...] = ()  # what reading assumed or changed, as sentences
    cumulative: bool = False  # the file holds running totals
    refused: Mapping[str, str] = field(default_factory=dict)  # the places that cannot be used, and why
    place_column: str = ""
    label: str = "cases"  # the values in prose: `measure`, or counts, rates or shares if the file is silent
    description: Description | None = None  # how the file was read, and why
    # Gives a place that only another column of the file names, such as a state above its counties.
    other_place: Callable[[str], Reported | None] | None = None
    signals: tuple["Signal", ...] = ()  # other files that its forecasts learn from

    @property
    def members(self) -> list[Reported]:
        """The places that are not sums of others."""
        return [place for place in self.places if not place.aggregate] or self.places

    @property
    def every_place(self) -> list[Reported]:
        """Those of any vintage, each as it last stood."""
        return list({place.name: place for one in (*self.earlier, self) for place in one.places}.values())

    @cached_property
    def last_day(self) -> pd.Timestamp:
        return max(place.counts.index[-1] for place in self.places)

    @cached_property
    def groups(self) -> Groups:
        return Groups.of(self.every_place) if self.places[0].group else Groups()

    @property
    def noun(self) -> str:
        """What to call one of its series in prose."""
        is_stratum = vocabulary.words(self.place_column) & vocabulary.STRATA
        return "series" if self.places[0].group or is_stratum else "place"

    def panel(self, step: Step) -> Panel:
        """This vintage's series of one step."""
        if step not in self._panels:
            self._panels[step] = replace(
                Panel.of(self.places, step, self.last_day.date()), as_of=self.as_of and self.as_of.date()
            )
        return self._panels[step]

    @cached_property
    def _panels(self) -> dict[Step, Panel]:
        return {}

    def recalling(self, earlier: Iterable["CaseTable"]) -> Self:
        """With the places that it leaves out, as they last stood in these vintages, the latest first."""
        places = reduce(with_left_out, (one.places for one in earlier), self.places)
        return replace(self, places=[one for one in places if one.name not in self.refused])

    def up_to_date(self) -> Self:
        """For forecasts: a late place ends with the others. One that has stopped keeps its own last day."""
        ends = {place: place.counts.index[-1] for place in self.places}
        last = {place.step: ends[place] for place in sorted(ends, key=ends.__getitem__)}
        stopped = {step: step.ends_until(day, step.longest_wait + 1)[0] for step, day in last.items()}
        places = [
            extended(one, last[one.step]) if stopped[one.step] <= end else one for one, end in ends.items()
        ]
        return self if places == self.places else replace(self, places=places)

    def read_on(self, day: pd.Timestamp) -> Self:
        """A line list that is read after its last report has had no case since."""
        silent = (day - (self.as_of or self.last_day)).days
        if not (self.places[0].line_list and 0 < silent <= _LONGEST_SILENCE):
            return self
        table = replace(self, places=[extended(one, day, 0.0) for one in self.places])
        earlier = Vintages(lambda at: (self.earlier[at:] or [self])[0], range(len(self.earlier) + 1))
        return table if self.as_of is None else replace(table, as_of=day, earlier=earlier)

    def find_all(self, name: str | None) -> list[Reported]:
        """Each group of a place, or the one series of that name."""
        found = self.matches(name) if name else self.places
        return found if len({one.place for one in found}) == 1 and found[0].group else [self.find(name)]

    def including(self, *names: str | None) -> Self:
        """The table, with any of these places that only another column names added to each vintage."""
        absent = (fold(name) for name in names if name is not None and not self.matches(name))
        others = map(self.other_place, absent) if self.other_place else ()
        if not (found := list(dict.fromkeys(filter(None, others)))):
            return self
        earlier = Vintages(cache(lambda at: self.earlier[at].including(*names)), range(len(self.earlier)))
        return replace(self, places=[*self.places, *found], earlier=earlier)

    def find(self, name: str | None = None) -> Reported:
        """The place with this name or ISO code, however it is spelt. None asks for the only place."""
        if name is None:
            if len(self.places) == 1:
                return self.places[0]
            where = f"--where {shlex.quote(self.place_column)}=NAME" if self.place_column else "--column NAME"
            raise ChoiceNeeded(
                f"The file has {counted(len(self.places), self.noun)}: {_listed(self.places)}. "
                f"Choose one with --place NAME (config: places) or {where}, or sum them with --total.",
                place=self.places[0].name,
            )
        if problem := next((why for place, why in self.refused.items() if fold(place) == fold(name)), None):
            raise CasecastError(problem)
        matches = self.matches(name) or self.including(name).places[len(self.places) :]
        if not self.named and not matches:
            if fold(name) == fold(self.measure):  # the one column is headed by the place
                return self.places[0]
            raise CasecastError(
                f"{self.credit} holds one series and names no place. Leave out --place {name}."
            )
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise CasecastError(f"{name!r} could be any of {_listed(matches)}. Spell it as the file does.")
        raise CasecastError(f"There is no place {name!r} in the data ({self.credit}). {self._advice(name)}")

    def matches(self, name: str) -> list[Reported]:
        """The places that a name or a code could mean."""
        if exact := [place for place in self.places if place.name == name]:
            return exact
        folded = fold(name)
        if folded and (alike := [place for place in self.places if fold(place.name) == folded]):
            return alike
        bare = folded.lstrip("0")  # a spreadsheet drops a code's leading zeros
        coded = [p for p in self.places if bare in (fold(a).lstrip("0") for a in (p.name, *p.aliases))]
        return coded if bare and coded else self._by_standard_code(name)

    def _by_standard_code(self, name: str) -> list[Reported]:
        states = [us_state(place.name) for place in self.places]
        if (state := us_state(name)) and state in states and 3 * sum(map(bool, states)) >= 2 * len(states):
            return [self.places[states.index(state)]]
        if (code := country_code(name)) is None:
            return []
        coded = [place for place in self.places if place.code == code]
        # Outside a list of countries, two or three letters are no ISO code.
        return coded or [p for p in self.places if len(p.name) > 3 and country_code(p.name) == code]

    def _advice(self, name: str) -> str:
        folded = fold(name)
        names = {fold(place.name): place.name for place in self.places}
        near = get_close_matches(folded, names, n=3, cutoff=0.7)
        near += [key for key in names if len(folded) > 3 and folded in key and key not in near]
        near = near or get_close_matches(folded, names, n=3, cutoff=0.5)
        if near:
            return f"Did you mean {' or '.join(repr(names[key]) for key in near[:3])}?"
        return f"It has {_listed(self.places)}."


@dataclass(frozen=True, eq=False)
class Signal:
    """Another file of series for a table's places."""

    name: str
    table: CaseTable
    places: Mapping[str, str]  # the signal's name for each of the places that it has

    @property
    def step(self) -> Step:
        return usual_step(self.table)


@dataclass(frozen=True)
class Vintages(Sequence[T]):
    """Tables or panels that are built only when they are asked for."""

    build: Callable[[int], T]
    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, at: Any) -> Any:
        chosen = self.numbers[at]
        return Vintages(self.build, chosen) if isinstance(chosen, range) else self.build(chosen)


def usual_step(table: CaseTable) -> Step:
    return Counter(place.step for place in table.places).most_common(1)[0][0]


def _listed(places: list[Reported]) -> str:
    return some_of([place.name for place in places])
