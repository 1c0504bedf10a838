"""Lay out a place's forecast in a hub's columns, at its levels, and within its types and limits."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.series import Reported
from casecast.data.steps import Totals
from casecast.errors import CasecastError, did_you_mean
from casecast.forecasting.quantiles import QUANTILES, quantiles_of, rounded
from casecast.forecasting.samples import SeriesSamples
from casecast.hubs import targets
from casecast.hubs.horizons import Calendar, Horizon, horizons_of
from casecast.hubs.tasks import HORIZON, LOCATION, HubRound, ModelTask, OutputType
from casecast.hubs.units import Units
from casecast.models.interface import Floats
from casecast.seasons.outlook import peak_chances, season_paths
from casecast.settings import require

log = logging.getLogger(__name__)

Row = dict[str, Any]

_SCORES = [NormalDist().inv_cdf(level) for level in QUANTILES]
_DIGITS = 10  # significant ones: enough for any share, without the noise of a change of units
_OUTPUT_TYPES = {
    "value": ("quantile", "median", "sample"),
    "peak": ("quantile", "median"),
    "peak week": ("pmf",),
    "change": ("pmf",),
}


class LeftOut(Exception):
    """A place gets no rows. The message says why."""


@dataclass(frozen=True, eq=False)
class PlaceForecast:
    """One place's samples by the hub's periods, in the file's units."""

    place: Reported
    code: str
    made: SeriesSamples
    calendar: Calendar
    factor: float  # to the hub's units

    @cached_property
    def _ahead(self) -> Totals:
        return self.made.ahead(self.calendar.step)

    def paths(self, ends: Sequence[pd.Timestamp]) -> Floats:
        """Joint paths × these periods, which are in order. A past one without a report is NaN."""
        days, step = np.array(ends, "M8[D]"), self.calendar.step
        past = days[days <= self.made.series.origin]
        paths = self._ahead.values[:, self._ahead.last_days.searchsorted(days[len(past) :])]
        if len(past):
            paths = np.hstack([season_paths(self.made, past, step).values, paths])
        paths = self.made.dealt(Totals(days, paths), step).values
        return paths.round() if self.made.series.whole else paths


@dataclass(frozen=True)
class TaskRows:
    """The rows of one target in one of the hub's model tasks."""

    hub_round: HubRound
    task: ModelTask
    quantity: targets.Quantity
    fixed: Row  # the task ids that are the same in every row
    horizons: list[Horizon]  # or the weeks among which a peak is sought
    output_types: list[str]
    levels: list[float]  # of its quantiles
    units: Units

    def rows(self, forecast: PlaceForecast) -> Iterator[Row]:
        if forecast.code not in map(str, self.task.choices(LOCATION).allowed or [forecast.code]):
            return
        if self.quantity == "value":
            yield from self._values(forecast)
        elif self.quantity == "change":
            yield from self._changes(forecast)
        else:
            yield from self._peak(forecast)

    def _values(self, forecast: PlaceForecast) -> Iterator[Row]:
        """A past period comes from the nowcast. Without one it is left out, unless the hub needs it."""
        series, step = forecast.made.series, forecast.calendar.step
        if all(one.end <= series.origin for one in self.horizons):
            raise LeftOut(f"its data reach {series.origin}, so no horizon is still to come.")
        ends, quantiles = forecast.made.totals(step)  # as a backtest has them
        ahead = dict(zip(map(pd.Timestamp, ends), quantiles.T, strict=True))
        paths = forecast.paths([one.end for one in self.horizons])
        for horizon, draws in zip(self.horizons, paths.T, strict=True):
            is_unknown = np.isnan(draws[0])
            if horizon.required and is_unknown:
                raise LeftOut(
                    f"the hub needs its count for {horizon.end:%F}, which is past and is not in the file."
                )
            if horizon.end in ahead:
                yield from self._distribution(forecast, horizon, draws, ahead[horizon.end])
            elif horizon.required or (series.nowcast.delays is not None and not is_unknown):
                yield from self._distribution(forecast, horizon, draws)

    def _changes(self, forecast: PlaceForecast) -> Iterator[Row]:
        assert forecast.place.population
        before, *ahead = forecast.paths([forecast.calendar.end(-1), *(one.end for one in self.horizons)]).T
        if np.isnan([before, *ahead]).any():
            raise LeftOut(
                f"it has no count for {forecast.calendar.end(-1):%F}, from which a change is measured."
            )
        for horizon, after in zip(self.horizons, ahead, strict=True):
            chances = targets.change_chances(before, after, horizon.number, forecast.place.population)
            for category, chance in zip(targets.CHANGES, chances, strict=True):
                yield self._row(forecast.code, horizon, "pmf", category, chance)

    def _peak(self, forecast: PlaceForecast) -> Iterator[Row]:
        ends = np.array([one.end for one in self.horizons], "M8[D]")
        paths = season_paths(forecast.made, ends, forecast.calendar.step).values
        if np.isnan(paths).all():
            raise LeftOut("it has no count in the weeks among which the peak is sought.")
        if self.quantity == "peak":
            yield from self._distribution(forecast, None, np.nanmax(paths, axis=1))
        else:
            for week, chance in zip(self.horizons, peak_chances(paths), strict=True):
                yield self._row(forecast.code, None, "pmf", week.date, chance)

    def _distribution(
        self, forecast: PlaceForecast, horizon: Horizon | None, draws: Floats, quantiles: Floats | None = None
    ) -> Iterator[Row]:
        """`quantiles` are at QUANTILES, and by default those of the `draws`."""
        series = forecast.made.series
        if quantiles is None:
            quantiles = rounded(quantiles_of(draws[:, None])[:, 0], series.kind)
        for name in self.output_types:
            kind = self.task.output_types[name]
            if name == "sample":
                ids: Sequence[Any] = self._sample_ids(forecast.code, kind, len(draws))
                values = rounded(draws[: len(ids)], series.kind)
            else:
                ids = self.levels if name == "quantile" else [None]
                values = np.interp([NormalDist().inv_cdf(level or 0.5) for level in ids], _SCORES, quantiles)
            whole = kind.whole or (series.whole and self.units.kind == "count")
            for one, value in zip(ids, values * forecast.factor, strict=True):
                value = value.round() if whole else float(f"{value:.{_DIGITS}g}")
                yield self._row(
                    forecast.code, horizon, name, one, min(max(value, kind.minimum), kind.maximum)
                )

    def _sample_ids(self, code: str, kind: OutputType, paths: int) -> list[str]:
        """Numbers, from a run of their own for each set of rows that the hub wants kept apart."""
        require(
            paths >= kind.samples.start,
            f"The hub takes at least {kind.samples.start} samples. Raise --paths.",
        )
        count, tasks = min(paths, kind.samples[-1]), self.hub_round.model_tasks
        run = 0
        for name, value in (self.fixed | {LOCATION: code}).items():
            allowed = list(map(str, self.task.choices(name).allowed))
            if allowed and name != self.hub_round.id_column and name in (kind.compound or [name]):
                run = run * len(allowed) + allowed.index(str(value))
        first = (run * len(tasks) + tasks.index(self.task)) * count
        return [str(first + number) for number in range(1, count + 1)]

    def _row(self, code: str, horizon: Horizon | None, output_type: str, id: Any, value: float) -> Row:
        varying: dict[Any, Any] = {LOCATION: code}
        varying |= {HORIZON: horizon.number, self.task.end_date_column: horizon.date} if horizon else {}
        ids = {name: one for name, one in varying.items() if name and self.task.choices(name).allowed}
        return {**self.fixed, **ids, "output_type": output_type, "output_type_id": id, "value": float(value)}


def task_rows(
    hub_round: HubRound, target: str, calendar: Calendar, given: Mapping[str, str], samples: bool = False
) -> list[TaskRows]:
    """`given` holds the user's values of other task ids, such as an age group."""
    quantity, found = targets.quantity_of(hub_round, target), []
    known = _OUTPUT_TYPES[quantity]
    units = Units.parse(hub_round.targets[targets.source_of(hub_round, target)].units)
    for task in hub_round.tasks_of(target):
        needed = [name for name, kind in task.output_types.items() if kind.required]
        if other := [name for name in needed if name not in known]:
            raise CasecastError(
                f"The target {target!r} needs {other[0]} output, which casecast cannot give it."
            )
        wanted = {known[0], *needed, *["sample"] * (samples or known[0] not in task.output_types)}
        if output_types := [name for name in known if name in wanted and name in task.output_types]:
            fixed = _fixed(hub_round, task, target, given)
            horizons = _horizons(hub_round, task, target, calendar)
            levels = _levels(task) if "quantile" in output_types else []
            found.append(TaskRows(hub_round, task, quantity, fixed, horizons, output_types, levels, units))
    kinds = " or ".join(hub_round.tasks_of(target)[0].output_types)
    require(found, f"The target {target!r} takes {kinds} output, which casecast cannot give it.")
    return found


def _horizons(hub_round: HubRound, task: ModelTask, target: str, calendar: Calendar) -> list[Horizon]:
    quantity = targets.quantity_of(hub_round, target)
    if quantity in ("peak", "peak week"):
        shift = pd.Timedelta(days=calendar.shift)
        return [
            Horizon(0, pd.Timestamp(week) - shift, week, True)
            for week in targets.peak_weeks(hub_round, target)
        ]
    horizons = horizons_of(task, calendar)
    if quantity == "value":
        return horizons
    if calendar.hub_date(0) < targets.CHANGE_LIMITS_FROM:
        log.warning("The limits of a change are FluSight's from 2024–25 on. This round had others.")
    return [one for one in horizons if one.number in targets.CHANGE_LIMITS]


def as_table(rows: list[dict[str, Any]], hub_round: HubRound) -> pd.DataFrame:
    """A task id of the round's other targets gets a blank column."""
    return pd.DataFrame(rows, columns=hub_round.columns)


def _fixed(hub_round: HubRound, task: ModelTask, target: str, given: Mapping[str, str]) -> dict[str, Any]:
    fixed = dict(task.targets[target].keys)
    if hub_round.id_column:
        fixed[hub_round.id_column] = hub_round.id
    settled = (*fixed, LOCATION, HORIZON, task.end_date_column)
    others = {name: ids.allowed for name, ids in task.task_ids.items() if ids.allowed and name not in settled}
    for name in given.keys() - others.keys():
        raise CasecastError(f"--task cannot set {name!r}. {did_you_mean(name, others)}")
    for name, allowed in others.items():
        by_text = {str(value): value for value in allowed}
        if (text := given.get(name, str(allowed[0]) if len(allowed) == 1 else None)) not in by_text:
            raise CasecastError(
                f"The hub's {name} is one of {', '.join(by_text)}. "
                f"Say which the file holds, with --task {name}=VALUE."
            )
        fixed[name] = by_text[str(text)]
    return fixed


def _levels(task: ModelTask) -> list[float]:
    ids = task.output_types["quantile"].ids
    within = sorted(level for level in ids.allowed if QUANTILES[0] <= level <= QUANTILES[-1])
    if beyond := [level for level in ids.required if level not in within]:
        raise CasecastError(
            f"The hub needs the quantile {beyond[0]}, outside casecast's {QUANTILES[0]} to {QUANTILES[-1]}."
        )
    return within
