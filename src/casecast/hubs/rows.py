"""Lay out quantiles in a hub's columns, at its levels, and within its types and limits."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from casecast.errors import CasecastError, did_you_mean
from casecast.forecasting.quantiles import QUANTILES
from casecast.hubs.horizons import Calendar, Horizon, horizons_of
from casecast.hubs.tasks import HORIZON, LOCATION, HubRound, ModelTask, OutputType
from casecast.hubs.units import Units
from casecast.models.interface import Floats

_SCORES = [NormalDist().inv_cdf(level) for level in QUANTILES]
_DIGITS = 10  # significant ones: enough for any share, without the noise of a change of units
_CUMULATIVE = re.compile(r"\bcum(ulative)?\b", re.IGNORECASE)


@dataclass(frozen=True)
class TaskRows:
    """The rows of one of the hub's model tasks."""

    task: ModelTask
    fixed: dict[str, Any]  # the task ids that are the same in every row
    horizons: list[Horizon]
    levels: list[float]
    units: Units

    def rows(self, code: str, horizon: Horizon, quantiles: Floats, whole: bool) -> Iterator[dict[str, Any]]:
        """`quantiles` are at QUANTILES. `whole` says that they are of whole counts."""
        varying = {LOCATION: code, HORIZON: horizon.number, self.task.end_date_column: horizon.date}
        ids = self.fixed | {
            name: one for name, one in varying.items() if name and self.task.choices(name).allowed
        }
        outputs: list[tuple[str, float | None]] = [("quantile", level) for level in self.levels]
        if "median" in self.task.output_types and self.task.output_types["median"].required:
            outputs.append(("median", None))
        for name, level in outputs:
            value = _at(level or 0.5, quantiles, self.task.output_types[name], whole)
            yield {**ids, "output_type": name, "output_type_id": level, "value": value}


def task_rows(
    hub_round: HubRound, target: str, calendar: Calendar, given: Mapping[str, str]
) -> list[TaskRows]:
    """`given` holds the user's values of other task ids, such as an age group."""
    tasks = hub_round.tasks_of(target)
    if _CUMULATIVE.search(target.replace("_", " ")):
        raise CasecastError(f"The target {target!r} is a running total, which casecast does not submit.")
    for task in tasks:
        needed = [name for name, kind in task.output_types.items() if kind.required]
        if other := [name for name in needed if name not in ("quantile", "median")]:
            raise CasecastError(
                f"The target {target!r} needs {other[0]} output, and casecast writes quantiles."
            )
    if not (with_quantiles := [task for task in tasks if "quantile" in task.output_types]):
        kinds = " or ".join(tasks[0].output_types)
        raise CasecastError(f"The target {target!r} takes {kinds} output, and casecast writes quantiles.")
    return [
        TaskRows(
            task,
            _fixed(hub_round, task, target, given),
            horizons_of(task, calendar),
            _levels(task),
            Units.parse(task.targets[target].units),
        )
        for task in with_quantiles
    ]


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


def _at(level: float, quantiles: Floats, kind: OutputType, whole: bool) -> float:
    value = np.interp(NormalDist().inv_cdf(level), _SCORES, quantiles)
    rounded = value.round() if whole or kind.whole else float(f"{value:.{_DIGITS}g}")
    return float(np.clip(rounded, kind.minimum, kind.maximum))
