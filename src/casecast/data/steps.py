"""The step of a series: one count a day, a week or a month. It needs NumPy alone, so that any job can use it.

A step says which runs of days were counted together. Such a period is always named by its last day.
"""

import datetime
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

Unit = Literal["day", "week", "month"]
Kind = Literal["count", "rate", "share"]  # of value; the last two are levels, which have no total
Days = Any  # a NumPy datetime64 of days, or an array of them
Floats = NDArray[np.float64]

WEEK = 7
SATURDAY, SUNDAY = 5, 6  # as `date.weekday` counts
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
LAST_WEEKDAY = {"mmwr": SATURDAY, "iso": SUNDAY}

_YEAR = 365.25
_EPOCH_WEEKDAY = 3  # NumPy counts days from a Thursday


class _Habits(NamedTuple):
    adjective: str
    mean_days: float
    window: int  # periods to train on
    horizon: int  # periods to forecast
    wait: int  # periods without a report, after which a place has stopped and is no longer late


# Six weeks show a weekday pattern. Weekly and monthly counts follow the seasons, so they need years.
_HABITS = {
    "day": _Habits("daily", 1, window=42, horizon=14, wait=42),
    "week": _Habits("weekly", WEEK, window=104, horizon=4, wait=13),
    "month": _Habits("monthly", _YEAR / 12, window=60, horizon=3, wait=9),
}


class Totals(NamedTuple):
    last_days: Days
    values: Floats  # the last axis is the periods


@dataclass(frozen=True)
class Step:
    unit: Unit = "day"
    last_weekday: int = SUNDAY  # of a week; Monday is 0

    def __str__(self) -> str:
        """As results store it: day, month, or week-Saturday and the like."""
        return f"week-{WEEKDAYS[self.last_weekday]}" if self.unit == "week" else self.unit

    @classmethod
    def parse(cls, text: str) -> "Step":
        name, _, weekday = text.partition("-")
        unit = next(unit for unit in get_args(Unit) if unit == name)
        return cls(unit, WEEKDAYS.index(weekday) if weekday else SUNDAY)

    @property
    def adjective(self) -> str:
        """daily, weekly or monthly, which is also the step's `target` in the table of forecasts."""
        return _HABITS[self.unit].adjective

    @property
    def mean_days(self) -> float:
        return _HABITS[self.unit].mean_days

    @property
    def default_periods(self) -> int:
        """To train on."""
        return _HABITS[self.unit].window

    @property
    def default_window(self) -> int:
        """In days."""
        return int(self.default_periods * self.mean_days)

    @property
    def longest_wait(self) -> int:
        """The periods for which a place that sends nothing is late."""
        return _HABITS[self.unit].wait

    @property
    def cycle(self) -> int:
        """The periods after which a pattern of reporting repeats: a week of days, or else one period."""
        return WEEK if self.unit == "day" else 1

    def or_weeks(self, last: Days) -> "Step":
        """This step, or of days the weeks that end on the weekday of `last`."""
        return Step("week", _days(last).item().weekday()) if self.unit == "day" else self

    def ends(self, first: Days, last: Days) -> Days:
        """The last days of the periods that end from `first` to `last`."""
        return self._ends(self._number(first), self._number(last, 1))

    def ends_until(self, last: Days, count: int) -> Days:
        """The last days of the `count` periods that have ended by `last`."""
        return self._ends((stop := self._number(last, 1)) - count, stop)

    def ends_after(self, day: Days, count: int) -> Days:
        return self._ends(start := self._number(day, 1), start + count)

    def _number(self, day: Days, later: int = 0) -> int:
        """Of the period that holds a day, counted from 1970."""
        if self.unit == "month":
            return int((np.datetime64(day, "D") + later).astype("M8[M]").view(np.int64))
        return -((self._first_end - int(np.datetime64(day, "D").view(np.int64)) - later) // self._days)

    def _ends(self, start: int, stop: int) -> Days:
        if self.unit == "month":
            return np.arange(start + 1, stop + 1).view("M8[M]").astype("M8[D]") - 1
        return np.arange(
            start * self._days + self._first_end, stop * self._days + self._first_end, self._days
        ).view("M8[D]")

    @property
    def _days(self) -> int:
        return WEEK if self.unit == "week" else 1

    @property
    def _first_end(self) -> int:
        return self.last_weekday - _EPOCH_WEEKDAY

    def by_day(self, ends: Days, values: Floats, kind: Kind = "count") -> Floats:
        """Along the last axis: each day gets an equal part of its period's count, or its period's level."""
        lengths = self.lengths(ends)
        return np.repeat(values / lengths if kind == "count" else values, lengths, axis=-1)

    def on_last_days(self, ends: Days, values: Floats) -> Floats:
        """Along the last axis: each period's value on its last day, and NaN on its other days."""
        stops = self.lengths(ends).cumsum()
        days = np.full((*values.shape[:-1], stops.max(initial=0)), np.nan)
        days[..., stops - 1] = values
        return days

    def last_days(self, days: Days) -> Days:
        """The last day of the period that each day lies in."""
        days = _days(days)
        if self.unit == "month":
            return (days.astype("M8[M]") + 1).astype("M8[D]") - 1
        if self.unit == "week":
            return days + (self._first_end - days.view(np.int64)) % WEEK
        return days + 0

    def first_days(self, days: Days) -> Days:
        if self.unit == "month":
            return _days(days).astype("M8[M]").astype("M8[D]")[()]
        return self.last_days(days) - (self._days - 1)

    def lengths(self, days: Days) -> NDArray[np.int64]:
        """How many days the period of each day has."""
        if self.unit != "month":
            return np.full(np.shape(days), self._days)
        return (self.last_days(days) - self.first_days(days)).astype(np.int64) + 1

    def totals(self, first_day: Days, daily: ArrayLike, kind: Kind = "count") -> Totals:
        """Sum consecutive days, along the last axis, into periods. A period cut at either end is left out.

        Rates and shares are averaged.
        """
        values = np.asarray(daily, dtype=np.float64)
        days = _days(first_day) + np.arange(values.shape[-1])
        ends = np.flatnonzero((self.last_days(days) == days) & (self.first_days(days) >= _days(first_day)))
        if not len(ends):
            return Totals(days[:0], values[..., :0])
        starts = ends + 1 - self.lengths(days[ends])
        sums = np.add.reduceat(values[..., : ends[-1] + 1], starts, axis=-1)
        return Totals(days[ends], sums if kind == "count" else sums / (ends + 1 - starts))

    def horizon(self, origin: datetime.date, days: int | str | None = None) -> int:
        """The days to forecast: the whole periods within `days` of the origin, and at least one.

        None asks for the step's default, which is 14 days, 4 weeks or 3 months. Text is months: 6m.
        """
        if isinstance(days, str):
            months = int(days[:-1])
            whole = (MONTHLY.ends_after(origin, months)[-1] - _days(origin)).astype(np.int64)
            days = int(whole if self.unit == "month" else np.ceil(months * MONTHLY.mean_days))
        if self.unit == "day":
            return _HABITS["day"].horizon if days is None else days
        ends = self.ends_after(origin, int((days or _YEAR) / self.mean_days) + 2)
        ahead = (ends - _days(origin)).astype(np.int64)
        if days is None:
            return int(ahead[_HABITS[self.unit].horizon - 1])
        return int(ahead[ahead <= days].max(initial=ahead[0])) if days > 0 else days


DAILY, MONTHLY = Step("day"), Step("month")


def resolution(values: ArrayLike, kind: Kind) -> float:
    """The least difference that matters: one case, or a hundredth of the mean of a rate or a share."""
    known = np.asarray(values, dtype=np.float64)
    return 1.0 if kind == "count" or not (known > 0).any() else float(np.nanmean(known)) / 100


def longer(one: Step, other: Step) -> Step:
    return max(one, other, key=lambda step: step.mean_days)


def _days(days: Any) -> Days:
    return np.asarray(days, dtype="M8[D]")
