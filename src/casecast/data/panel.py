"""Every series of one step, as it was known at one origin. It needs NumPy alone."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from casecast.data.steps import DAILY, Days, Floats, Kind, Step
from casecast.errors import CasecastError

if TYPE_CHECKING:
    from casecast.data.series import Reported

_DENOMINATOR_PERIODS = 4


class SeriesKey(NamedTuple):
    """What a row of a panel is."""

    name: str = ""
    place: str = ""
    group: tuple[tuple[str, str], ...] = ()
    aggregate: bool = False  # a sum of other places
    true_zeros: bool = False  # no zero is a missed report
    first_day: datetime.date = datetime.date.min
    incomplete_from: datetime.date = datetime.date.max  # by the file's own mark
    total_before: float = 0.0
    line_list: bool = False


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` is series × periods, as published: NaN is no report, and a count can be negative.

    Its last column is the last period that had ended by the origin.
    """

    values: Floats
    origin: datetime.date  # of days, its weekday will do
    series: Sequence[SeriesKey] = ()
    step: Step = DAILY
    kind: Kind = "count"
    upper: float | None = None  # a share's bound
    wholes: Floats | None = None  # like `values`: the denominators of a share that was made from two counts
    as_of: datetime.date | None = None  # the date of the vintage, if the file has vintages
    earlier: Sequence[Panel] = ()  # the vintages before it, oldest first
    # By name: other series for the same places, at a step and origin of their own. None has no counts yet.
    signals: Mapping[str, Panel | None] = field(default_factory=dict)
    # By name, and like `values`: each signal in its own unit and sign, as it was known at each period.
    covariates: Mapping[str, Floats] = field(default_factory=dict)
    serves: Mapping[str, str] = field(default_factory=dict)  # of a signal: its series for each target's name
    parts: Mapping[str, Panel] = field(default_factory=dict)  # by name: the places that reading added up
    # Once late reports have been allowed for:
    nowcast_variance: Floats | None = None  # like `values`: of the log of each estimate
    missed_from: float = np.inf  # a 0 where so many cases were expected is a missed report

    def __post_init__(self) -> None:
        if isinstance(self.origin, int):
            object.__setattr__(self, "origin", datetime.date.fromisocalendar(2000, 1, self.origin + 1))
        if not self.series:
            object.__setattr__(self, "series", [SeriesKey(str(row)) for row in range(len(self.values))])

    @classmethod
    def of(cls, places: Sequence[Reported], step: Step, origin: datetime.date) -> Panel:
        """Of the places that have this step and had begun by the origin. The rows are in order of name."""
        begun = [(_key(one, origin), one) for one in places if one.step == step]
        begun = sorted((pair for pair in begun if pair[0].first_day <= origin), key=lambda pair: pair[0].name)
        keys, places = [key for key, _ in begun], [one for _, one in begun]
        ends = step.ends(min((key.first_day for key in keys), default=origin), origin)
        values, wholes = np.full((2, len(keys), len(ends)), np.nan)
        for row, (key, one) in enumerate(begun):
            days = (ends - np.datetime64(key.first_day)).astype(int)
            own = (days >= 0) & (days < len(one.counts))
            values[row, own] = one.counts.to_numpy()[days[own]]
            if one.denominator is not None:
                wholes[row, own] = one.denominator.to_numpy()[days[own]]
        kind, upper = next(((one.kind, one.upper) for one in places), ("count", None))
        has_wholes = any(one.denominator is not None for one in places)
        parts = {one.name: cls.of(one.parts, step, origin) for one in places if one.parts}
        return cls(
            values.copy(), origin, keys, step, kind, upper, wholes if has_wholes else None, parts=parts
        )

    @cached_property
    def ends(self) -> Days:
        return self.step.ends_until(self.origin, self.values.shape[1])

    @cached_property
    def rows(self) -> dict[str, int]:
        """By name."""
        return {one.name: row for row, one in enumerate(self.series)}

    @property
    def lag(self) -> int:
        """The days from the origin to the date of its vintage."""
        return max((self.as_of - self.origin).days, 0) if self.as_of else 0

    def row(self, name: str) -> int:
        if name not in self.rows:
            raise CasecastError(f"{name} has no counts up to {self.origin}, which lies outside its data.")
        return self.rows[name]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.rows)

    @property
    def aggregates(self) -> tuple[int, ...]:
        return tuple(row for row, one in enumerate(self.series) if one.aggregate)

    @property
    def incomplete(self) -> np.ndarray:
        """Like `values`: where the file marks a value as still incomplete."""
        return self.ends >= np.array([one.incomplete_from for one in self.series], "M8[D]")[:, None]

    @cached_property
    def denominators(self) -> tuple[float | None, ...]:
        """By row: what a share is multiplied by to give a count, as things stand in its last periods."""
        if self.wholes is None:
            return (None,) * len(self.series)
        recent = (row[row > 0][-_DENOMINATOR_PERIODS:] for row in self.wholes)
        return tuple(float(np.median(row)) / (self.upper or 1.0) if len(row) else None for row in recent)

    def lookup(self, names: Sequence[str], ends: Days) -> Floats:
        """Names × periods, with NaN for a series or a period that the panel lacks."""
        rows = np.array([self.rows.get(name, -1) for name in names])
        columns = self.ends.searchsorted(ends)
        has_row, has_column = rows >= 0, self.ends.searchsorted(ends, "right") > columns
        values = np.full((len(names), len(ends)), np.nan)
        values[np.ix_(has_row, has_column)] = self.values[np.ix_(rows[has_row], columns[has_column])]
        return values

    def take(self, rows: Sequence[int]) -> Panel:
        wholes = None if self.wholes is None else self.wholes[rows]
        return replace(self, values=self.values[rows], wholes=wholes, series=[self.series[at] for at in rows])

    def last_days(self, days: int) -> Panel:
        """The same, had the file begun so many days before the origin."""
        first = self.origin - datetime.timedelta(days - 1)
        cut, start = int(self.ends.searchsorted(np.datetime64(first))), self.step.first_days(first).item()
        series = [
            one._replace(first_day=max(one.first_day, start), total_before=one.total_before + before)
            for one, before in zip(self.series, np.nansum(self.values[:, :cut], axis=1), strict=True)
        ]
        signals = {n: one and one.last_days((one.origin - first).days + 1) for n, one in self.signals.items()}
        wholes = None if self.wholes is None else self.wholes[:, cut:]
        return replace(self, values=self.values[:, cut:], wholes=wholes, series=series, signals=signals)

    # For models that work by the day:

    @property
    def reported(self) -> Floats:
        """Series × days, up to the origin. A week's or a month's total stands on its last day."""
        begun = (np.datetime64(self.origin) - self.ends[-1]).astype(int)
        days = self.step.on_last_days(self.ends, self.values)
        return np.pad(days, [(0, 0), (0, begun)], constant_values=np.nan)

    @property
    def origin_weekday(self) -> int:
        return self.origin.weekday()

    @property
    def true_zeros(self) -> bool:
        return self.missed_from == np.inf


def _key(one: Reported, origin: datetime.date) -> SeriesKey:
    marked = one.incomplete_from.date() if one.incomplete_from is not None else datetime.date.max
    return SeriesKey(
        one.name,
        one.place if one.group else one.name,
        one.group,
        one.aggregate,
        one.true_zeros,
        one.counts.index[0].date(),
        marked if marked <= origin else datetime.date.max,
        one.total_before,
        one.line_list,
    )
