"""One row of a nowcast, cleaned: what a model is fitted to, and what its paths go on from."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from casecast.data.cleaning.clean import LATE, MISSING, WEEKLY, clean_days
from casecast.data.steps import DAILY, WEEK, Days, Floats, Step, Totals, resolution
from casecast.errors import CasecastError
from casecast.forecasting.nowcasting.nowcast import Nowcast
from casecast.forecasting.publishing import DAYS_RECALLED
from casecast.models.interface import Note
from casecast.wording import period_of

_PSEUDOCOUNT = 3.0  # cases, so that a handful more is no doubling
_DAMPING = 0.5  # the part of a difference in growth that is left a cycle later
_NOTABLE = 0.02  # a smaller correction gets no note
_WEIGHT_CYCLES = 4  # whose denominators stand for those to come


class CleanSeries:
    """It ends with its last complete period."""

    def __init__(self, nowcast: Nowcast, row: int) -> None:
        if row in nowcast.problems:
            raise CasecastError(nowcast.problems[row])
        self.nowcast, self.row, panel = nowcast, row, nowcast.completed
        self.key, self.step, self.kind, self.upper = panel.series[row], panel.step, panel.kind, panel.upper
        self._drawn = np.empty((0, 0))
        self.name, self.origin = self.key.name, np.datetime64(panel.origin, "D")
        self._completed = panel.values[row, panel.ends >= np.datetime64(self.key.first_day)]
        self.whole = self.kind == "count" and not (self._completed % 1 > 0).any()
        values, flags, self.total_before = self._cleaned()
        ends = self.step.ends_until(self.origin, len(values))
        complete = (flags != LATE) & (ends < np.datetime64(self.key.incomplete_from))
        self.ends, values = ends[complete], values[complete]
        self._stop = len(panel.ends) - int((~complete).sum())  # among the panel's periods
        self.last_day = self.ends[-1] if len(self.ends) else self.origin
        self.late_days = int((self.origin - self.last_day).astype(int))
        # Single days say nothing where the reports come by the week.
        self.by_day = self.step == DAILY and (flags[complete][-2 * WEEK :] == WEEKLY).sum() <= min(
            len(values) / 2, WEEK
        )
        # A week or a month without a report was not one without cases, so it is interpolated.
        self.blank = np.isnan(values)
        known = np.flatnonzero(~self.blank)
        self.values = (
            np.interp(np.arange(len(values)), known, values[known]) if len(known) else np.zeros(len(values))
        )

    def _cleaned(self) -> tuple[Floats, np.ndarray, float]:
        """Each period's value and flag, and the total before them."""
        values, step, panel = self._completed, self.step, self.nowcast.panel
        if self.kind != "count" or not len(values):
            late = np.logical_and.accumulate(np.isnan(values[::-1]))[::-1]
            return np.where(values < 0, np.nan, values), LATE * late, 0.0
        if step != DAILY and (values > 0).all():  # there is nothing to correct or to spread
            return values, np.zeros(len(values)), self.key.total_before
        ends, policy = panel.ends[-len(values) :], self.nowcast.policy
        policy = replace(policy, zeros="keep") if self.key.true_zeros else policy
        days = step.on_last_days(ends, values)
        cases, flags, before = clean_days(
            days, ends[-1].item(), step, policy, self.key.total_before, self.name
        )
        if step == DAILY:
            return cases, flags, before
        stops = step.lengths(ends).cumsum()
        totals = np.add.reduceat(cases[-len(days) :], np.append(0, stops[:-1])).round(9)  # 7 sevenths are 1
        flags = flags[-len(days) :][stops - 1]
        return np.where(flags == MISSING, np.nan, totals), flags, before

    @cached_property
    def published(self) -> Floats | None:
        """The last days, uncleaned. Blanks that are marked incomplete say nothing of when reports come."""
        if self.step != DAILY or self.kind != "count" or self.key.incomplete_from <= self.origin:
            return None
        return self._completed[-max(DAYS_RECALLED, self.late_days + WEEK) :]

    @cached_property
    def first_open_day(self) -> Days:
        """Of the first period that is estimated, or has no report yet."""
        open_ends = self.nowcast.panel.ends[self.nowcast.estimated[self.row] & self.nowcast.begun[self.row]]
        return np.datetime64(self.step.first_days(open_ends).min(initial=self.last_day + 1))

    @cached_property
    def absence(self) -> tuple[Note, ...]:
        """The note that names the absent places, if this is one of them or their total."""
        nowcast = self.nowcast.parts.get(self.row, self.nowcast)
        is_affected = nowcast is not self.nowcast or nowcast.absent[self.row]
        return (Note(nowcast.absence_note, "absent"),) if is_affected else ()

    @cached_property
    def doubts(self) -> tuple[Note, ...]:
        """Why its latest values are less certain than they look."""
        parts = self.nowcast.parts.get(self.row)  # the first is the sum of those that have reported
        doubts = parts.doubts(0) if parts else self.nowcast.doubts(self.row)
        return tuple(Note(one, "incomplete") for one in doubts)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self.absence, *self.doubts, *self._corrections())

    def _corrections(self) -> tuple[str, ...]:
        """What the nowcast changed."""
        if self.first_open_day > self.last_day or self.absence:
            return ()
        last = self.row, slice(max(self._stop - self.step.cycle, 0), self._stop)
        before = np.nansum(self.nowcast.panel.values[last])
        after = np.nansum(self.nowcast.completed.values[last])
        period = period_of(self.step.unit)
        if before <= 0 < after:
            return (
                f"The last {period} has no report that can be used, and is estimated from those before it.",
            )
        if abs(after - before) <= _NOTABLE * before:
            return ()
        change = (
            f"adds {after / before - 1:.0%} to" if after > before else f"takes {1 - after / before:.0%} off"
        )
        return (f"The nowcast {change} the last {period}'s reports so far.",)

    def reported(self, ends: Days) -> Floats:
        return self.nowcast.panel.lookup([self.name], ends)[0]

    def reported_in(self, step: Step, ends: Days) -> Floats:
        """As published, in these periods of a step that may be longer than its own."""
        days = DAILY.ends(step.first_days(ends[0]), ends[-1])
        own_ends, is_count = self.step.last_days(days), self.kind == "count"
        values = self.reported(own_ends)
        weights = np.isfinite(values) * (1 if is_count else self.denominators(own_ends) + 1e-9)
        weights = weights / self.step.lengths(days)
        totals, known = step.totals(days[0], [np.nan_to_num(values) * weights, weights]).values
        totals = totals.round(9) if is_count else totals / np.maximum(known, 1e-99)  # 7 sevenths are 1
        return np.where(known > 0, totals, np.nan)

    def blank_in(self, step: Step, ends: Days) -> np.ndarray:
        """Whether each of these periods has a day whose value is only interpolated."""
        days = DAILY.ends(self.step.first_days(self.ends[0]), self.last_day)
        return np.isin(ends, step.last_days(days[self.step.by_day(self.ends, self.blank, "rate")]))

    def at_step(self, ends: Days, values: Floats, step: Step) -> Totals:
        """Values of its own periods, in the whole periods of another step."""
        if not len(ends) or step == self.step:
            return Totals(ends, values)
        first, days = self.step.first_days(ends[0]), self.step.by_day(ends, values, self.kind)
        if self.kind == "count":
            return step.totals(first, days)
        weights = self.step.by_day(ends, self.denominators(ends)) + 1e-9
        last_days, sums = step.totals(first, days * weights)
        return Totals(last_days, sums / step.totals(first, weights).values)

    def total_until(self, day: Days) -> float:
        return self.total_before + float(self.values[(self.ends <= day) & ~self.blank].sum())

    def revisions(self, periods: int, paths: int) -> Floats:
        """Paths × the last periods: how far each of the nowcast's paths lies from `values`."""
        revisions = np.zeros((paths, periods), order="F")
        estimated = self.nowcast.estimated[self.row, : self._stop]
        if open_periods := min(periods, int(np.logical_or.accumulate(estimated).sum())):
            if len(self._drawn) != paths or self._drawn.shape[1] < open_periods:  # every model shares them
                late = len(self.nowcast.panel.ends) - self._stop
                self._drawn = self.nowcast.revisions(self.row, open_periods + late, paths)[:, :open_periods]
            revisions[:, -open_periods:] = self._drawn[:, -open_periods:]
        return revisions

    def finals(self, periods: int, paths: int, before: float) -> Floats:
        """Paths × the last periods, once every report is in."""
        revised = np.clip(
            self._last_values(periods, before) + self.revisions(periods, paths), 0.0, self.upper
        )
        return self.nowcast.restated(self.row, revised, self._stop)

    def _last_values(self, periods: int, before: float) -> Floats:
        """A place that has joined late has estimates before it began, and any other has this value."""
        earlier = np.nan_to_num(
            self.nowcast.filled[self.row, : max(self._stop - len(self.values), 0)], nan=before
        )
        return np.concatenate([np.full(periods, before), earlier, self.values])[-periods:]

    def denominators(self, ends: Days) -> Floats:
        """Of a share. A period that is still to come gets the usual one of its weekday. Without any, 1."""
        panel, cycle = self.nowcast.panel, self.step.cycle
        if panel.wholes is None or not (panel.wholes[self.row] > 0).any():
            return np.ones(len(ends))
        wholes = np.nan_to_num(panel.wholes[self.row, : self._stop])
        recent = np.pad(wholes, (_WEIGHT_CYCLES * cycle, 0))[-_WEIGHT_CYCLES * cycle :].reshape(-1, cycle)
        usual = recent.sum(axis=0) / np.maximum((recent > 0).sum(axis=0), 1)
        ahead = np.rint((ends - self.last_day).astype(int) / self.step.mean_days).astype(int)
        return np.where(ahead > 0, usual[(ahead - 1) % cycle], wholes[np.clip(ahead - 1, -len(wholes), -1)])

    def continued(self, future: Floats) -> Floats:
        """A model's paths from the period after the last, made to agree with what is known."""
        future = self._from_nowcast_paths(future)
        if self.kind == "count" and self.key.incomplete_from <= self.origin:  # at least what is reported
            future = np.fmax(future, self.reported(self.step.ends_after(self.last_day, future.shape[1])))
        return future.round() if self.whole and self.step != DAILY else future

    def _from_nowcast_paths(self, future: Floats) -> Floats:
        """A model is fitted once, to `values`. Each of its paths then goes on from a path of the nowcast.

        If that lies a above `values` in the last cycle and b in the one before, in logs, then k cycles on
        the model's path is raised by a + (a − b) · (φ + φ² + … + φᵏ), with φ = _DAMPING.
        """
        cycle = self.step.cycle
        if not (revisions := self.revisions(2 * cycle, len(future))).any():
            return future
        cushion = _PSEUDOCOUNT * resolution(self.values[-self.step.default_periods :], self.kind)
        values = self._last_values(2 * cycle, self.values.mean())

        def excess(periods: slice) -> Floats:
            total, revised = values[periods].sum(), revisions[:, periods].sum(axis=1)
            return np.log((np.maximum(total + revised, 0) + cushion) / (total + cushion))

        before, last = excess(slice(cycle)), excess(slice(cycle, None))
        cycles = (np.arange(future.shape[1]) + (cycle + 1) / 2) / cycle  # since the middle of the last one
        raised = (
            future
            * np.exp(last + _DAMPING * (1 - _DAMPING ** cycles[:, None]) / (1 - _DAMPING) * (last - before)).T
        )
        if self.step == DAILY and not (future % 1).any():
            raised = np.diff(raised.cumsum(axis=1).round(), axis=1, prepend=0.0)
        return np.minimum(raised, self.upper or np.inf)
