"""What may have happened, and may yet. Every quantile, total and chance of a run is read from here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.steps import DAILY, WEEK, Days, Floats, Step, Totals, resolution
from casecast.errors import CasecastError
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.coupling import RANKED_CYCLES, ranked
from casecast.forecasting.publishing import is_reported_in_rounds, published_weeks
from casecast.forecasting.quantiles import (
    DECIMALS,
    HUB_WEEKS,
    long_table,
    quantiles_of,
    rounded,
)
from casecast.models.interface import Note

if TYPE_CHECKING:
    from casecast.forecasting.engine import Fits
    from casecast.forecasting.fitted_model import FittedModel

_NOWCAST_CLASSES = 8  # paths are dealt out by the class of their nowcast, and within that by their forecast
_LATER_CLASSES = 40
_PUBLISHING_SEED = 0  # the paths carry the run's seed, and these draws only pair them with reporting days


@dataclass(frozen=True, eq=False)
class SeriesSamples:
    """One series' paths, in an order of their own. `order` makes them joint with those of the others."""

    series: CleanSeries
    model: str
    horizon: int  # days after the origin
    future: Floats  # paths × the periods after the series' last complete one, at least up to the horizon
    own_point: Floats | None = None  # the model's point forecast of those periods
    notes: tuple[Note, ...] = ()
    coupled: Callable[[int], np.ndarray] | None = None  # `Coupling.ranked`, unless the paths are joint
    parts: Sequence[SeriesSamples] = ()  # of a total, whose paths are the sums of theirs

    @property
    def last_day(self) -> Days:
        return self.series.origin + self.horizon

    @property
    def point(self) -> Floats:
        """Without the model's own, as for a total, it is the median."""
        if self.own_point is not None:
            return self.own_point
        step, first = self.series.step, self.series.last_day + 1
        return np.median(self.between(first, step.last_days(self.last_day), step).values, axis=0)

    @cached_property
    def first_open_day(self) -> Days:
        return min((part.first_open_day for part in self.parts), default=self.series.first_open_day)

    def between(self, first: Days, last: Days, step: Step, before: float = 0.0) -> Totals:
        """Paths × the whole periods from `first` to `last`, as they will be once every report is in.

        Periods `before` the series began have that value. A share's days are weighted by their denominators.
        """
        if self.parts:
            return self._summed(lambda part: part.between(first, last, step), step)
        series, own = self.series, self.series.step
        past = own.ends(first, series.last_day)
        values, ends = self.future, own.ends_after(series.last_day, self.future.shape[1])
        if len(past):
            nowcast = series.finals(len(past), len(values), before)
            values, ends = np.hstack([nowcast, values]), np.append(past, ends)
        if step != own:
            wanted = (ends >= first) & (own.first_days(ends) <= last)
            ends, values = series.at_step(ends[wanted], values[:, wanted], step)
        wanted = (step.first_days(ends) >= first) & (ends <= last)
        return Totals(ends[wanted], values[:, wanted])

    def ahead(self, step: Step) -> Totals:
        """Paths × the periods that end after the origin. Weeks of days are as they will be published."""
        if self.parts:
            return self._summed(lambda part: part.ahead(step), step)
        series, first = self.series, step.first_days(self.series.origin + 1)
        if step.unit != "week" or series.published is None or is_reported_in_rounds(series.published):
            return self.between(first, self.last_day, step, before=series.values[-WEEK:].mean())
        weeks = published_weeks(
            series.published,
            series.origin.item().weekday(),
            series.late_days,
            self.future[:, : series.late_days + self.horizon],
            np.random.default_rng(_PUBLISHING_SEED),
            step.last_weekday,
            series.nowcast.policy.missed_from,
        )
        revised = series.revisions(len(DAILY.ends(first, series.last_day)), len(weeks)).sum(axis=1)
        weeks[:, :1] = np.maximum(weeks[:, :1] + revised[:, None], 0.0)
        return Totals(step.ends_after(series.origin, weeks.shape[1]), weeks)

    def running_total(self) -> Totals:
        """Paths × the days after the origin."""
        series, first = self.series, self.series.step.first_days(self.series.origin + 1)
        past = self.between(self.first_open_day, first - 1, series.step).values.sum(axis=1, keepdims=True)
        days, values = self.between(first, self.last_day, DAILY)
        totals = series.total_until(self.first_open_day - 1) + past + values.cumsum(axis=1)
        return Totals(days[-self.horizon :], totals[:, -self.horizon :])

    def totals(self, step: Step) -> Totals:
        """QUANTILES × the periods of `ahead`. Weeks and months are in whole cases if the data are."""
        ends, paths = self.ahead(step)
        decimals = 0 if self.series.whole and step != DAILY else DECIMALS
        return Totals(ends, rounded(quantiles_of(paths), self.series.kind, decimals))

    def quantiles(self, step: Step = DAILY) -> pd.DataFrame:
        """The long table of results/forecasts.csv. `step` asks for other weeks than the usual, or months."""
        series, step = self.series, self.totals_step(step)
        targets = {"daily": self.totals(DAILY), step.adjective: self.totals(step)}
        if series.kind == "count":
            days, paths = self.running_total()
            targets["cumulative"] = Totals(days, quantiles_of(paths).round(DECIMALS))
        return long_table(series.name, self.model, series.origin, targets)

    def totals_step(self, asked: Step = DAILY) -> Step:
        """Those that a backtest from this origin scores. Without vintages, its weeks start there."""
        series = self.series
        usual = HUB_WEEKS if series.nowcast.panel.as_of else Step("week", series.origin.item().weekday())
        return next((step for step in (asked, series.step) if step != DAILY), usual)

    def chances(self, threshold: float, step: Step = DAILY) -> pd.Series:
        """By date: the chance that each day, or each week or month, reaches the threshold."""
        ends, paths = self.ahead(step)
        # A day of weekly counts is a seventh of its week, and no whole number.
        whole = self.series.whole and (step != DAILY or self.series.step == DAILY)
        chances = ((paths.round() if whole else paths) >= threshold).mean(axis=0)
        return pd.Series(chances, pd.DatetimeIndex(ends)).round(3)

    def joint(self, step: Step) -> Totals:
        """Paths × the periods from the first incomplete one on. A row is one world in every series."""
        past = self.between(step.first_days(self.first_open_day), self.series.origin, step)
        ends, paths = self.ahead(step)
        return self.dealt(Totals(np.append(past.last_days, ends), np.hstack([past.values, paths])), step)

    def dealt(self, totals: Totals, step: Step) -> Totals:
        """Its own paths of these periods, as joint ones."""
        series, (ends, paths) = self.series, totals
        own_ends = series.step.ends_after(series.origin, self._ahead.shape[1])
        cycles = own_ends.searchsorted(step.first_days(ends)) // series.step.cycle
        if self.coupled is None or cycles.max(initial=0) < RANKED_CYCLES:
            return Totals(ends, paths[self.order])
        orders = self._later_orders.take(cycles + 1 - RANKED_CYCLES, axis=0, mode="clip")
        return Totals(ends, np.take_along_axis(paths, orders.T, axis=0))

    @property
    def _ahead(self) -> Floats:
        return self.future[:, len(self.series.step.ends(self.series.last_day + 1, self.series.origin)) :]

    @cached_property
    def order(self) -> np.ndarray:
        """Which of its paths each joint path is: the one whose ranks are those of its coupled scores."""
        series, paths = self.series, len(self.future)
        if self.coupled is None:
            return np.arange(paths)
        cycle = series.step.cycle
        ahead = self._ahead[:, : RANKED_CYCLES * cycle]
        logs = np.log(ahead.T.reshape(-1, cycle, paths).sum(axis=1) + resolution(series.values, series.kind))
        forecast = 1 / (logs.std(axis=1) + 1e-9) @ logs
        nowcast = series.revisions(cycle, paths).sum(axis=1)
        classes = 1 if not nowcast.any() else _NOWCAST_CLASSES if self.horizon else paths

        joint = np.empty(paths, dtype=int)
        joint[self.coupled(classes)] = ranked(nowcast, forecast, classes)
        return joint

    @cached_property
    def _later_orders(self) -> np.ndarray:
        """`order`, and then one for each later cycle, since one ranking cannot couple a whole season.

        Among the paths that stood at much the same value a cycle before, each joint path goes on as the one
        that has the rank of a new coupled score.
        """
        assert self.coupled
        ahead, orders, scores = self._ahead, [self.order], self.coupled(1).argsort()
        cycles = np.add.reduceat(ahead, np.arange(0, ahead.shape[1], self.series.step.cycle), axis=1).T
        for number, (before, now) in enumerate(pairwise(cycles[RANKED_CYCLES - 1 :])):
            new = np.random.default_rng(number).permutation(scores)  # the same shuffle in every series
            stood, order = before.argsort(kind="stable").argsort(), np.empty(len(ahead), dtype=int)
            order[ranked(stood[orders[-1]], new, _LATER_CLASSES)] = ranked(stood, now, _LATER_CLASSES)
            orders.append(order)
        return np.array(orders)

    def _summed(self, totals_of: Callable[[SeriesSamples], Totals], step: Step) -> Totals:
        """Counts are added up, and shares weighted by their denominators."""
        total, weights = np.zeros(1), np.zeros(1)
        for part in self.parts:
            ends, paths = part.dealt(totals_of(part), step)
            weight = np.ones(1) if self.series.kind == "count" else _denominators(part.series, ends, step)
            total, weights = total + weight * paths, weights + weight
        return Totals(ends, total if self.series.kind == "count" else total / weights)


@dataclass(frozen=True, eq=False)
class Samples:
    """One model's paths for the series that were asked for, by name."""

    panel: Panel
    model: str
    series: Mapping[str, SeriesSamples]
    failures: Mapping[str, CasecastError]  # why a series has none
    fits: Mapping[str, FittedModel]
    joint_fit: Any = None  # of a model that fits all its series at once

    @cached_property
    def stored(self) -> Fits:
        """The fits, as another run from the same origin takes them."""
        return {name: (one.window, one.fit) for name, one in self.fits.items()}

    def __getitem__(self, name: str) -> SeriesSamples:
        if name in self.failures:
            raise self.failures[name]
        return self.series[name]


def samples_table(series: CleanSeries, ends: Days, paths: Floats) -> pd.DataFrame:
    """`place,date,sample,value`."""
    return pd.DataFrame(
        {
            "place": series.name,
            "date": pd.DatetimeIndex(ends.repeat(len(paths))).as_unit("us"),
            "sample": np.tile(np.arange(1, len(paths) + 1), len(ends)),
            "value": rounded(paths.T.ravel(), series.kind),
        }
    )


def _denominators(series: CleanSeries, ends: Days, step: Step) -> Floats:
    """Of the periods of `step` with these last days."""
    if not len(ends):
        return np.ones(0)
    days = DAILY.ends(step.first_days(ends[0]), ends[-1])
    by_day = series.denominators(series.step.last_days(days)) / series.step.lengths(days)
    return step.totals(days[0], by_day + 1e-9).values
