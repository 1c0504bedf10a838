"""A hub's `hub-config/tasks.json`: what a submission may hold, and what it must."""

import csv
import datetime
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from casecast.errors import CasecastError, did_you_mean
from casecast.files import PathLike

Json = Mapping[str, Any]

LOCATION, HORIZON = "location", "horizon"
END_DATES = ("target_end_date", "target_date")  # the two standard names of one task id
CALENDAR_FILE = "supporting-files/forecasting_weeks.csv"  # where RespiCast dates each round's horizons


@dataclass(frozen=True)
class Choices:
    """The values of one column. With none at all, the column is left blank."""

    required: tuple[Any, ...] = ()
    optional: tuple[Any, ...] = ()

    @property
    def allowed(self) -> tuple[Any, ...]:
        return (*self.required, *self.optional)


@dataclass(frozen=True)
class OutputType:
    required: bool
    ids: Choices  # such as the quantiles' levels
    whole: bool  # its values are integers
    minimum: float
    maximum: float
    sample_id_type: str | None
    samples: range = range(0)  # how many it takes of each forecast
    compound: tuple[str, ...] | None = None  # the task ids whose values one sample may not mix


@dataclass(frozen=True)
class Target:
    keys: dict[str, Any]  # the task ids that name it
    units: str
    time_unit: str | None  # None unless it is forecast some steps ahead


@dataclass(frozen=True)
class ModelTask:
    task_ids: dict[str, Choices]
    output_types: dict[str, OutputType]
    targets: dict[str, Target]

    @property
    def end_date_column(self) -> str | None:
        return next((name for name in END_DATES if self.choices(name).allowed), None)

    def choices(self, column: str) -> Choices:
        return self.task_ids.get(column, Choices())


@dataclass(frozen=True)
class HubRound:
    id: str
    id_column: str | None  # the task id that holds `id`
    date: datetime.date | None  # that horizons count from
    deadline: datetime.date | None
    model_tasks: list[ModelTask]
    file_formats: list[str]
    horizon_zero: datetime.date | None = None  # its last day, if the hub publishes a calendar

    @property
    def task_columns(self) -> list[str]:
        return list(dict.fromkeys(name for task in self.model_tasks for name in task.task_ids))

    @property
    def columns(self) -> list[str]:
        return [*self.task_columns, "output_type", "output_type_id", "value"]

    @property
    def targets(self) -> dict[str, Target]:
        return {name: target for task in self.model_tasks for name, target in task.targets.items()}

    def tasks_of(self, target: str) -> list[ModelTask]:
        """A hub can split a target, as when the nation needs other horizons than its regions."""
        if tasks := [task for task in self.model_tasks if target in task.targets]:
            return tasks
        raise CasecastError(
            f"The round {self.id} has no target {target!r}. {did_you_mean(target, self.targets)}"
        )


@dataclass(frozen=True)
class Hub:
    rounds: dict[str, HubRound]
    output_type_id_type: str  # one of the hubverse's types, or auto

    def round(self, round_id: str) -> HubRound:
        if round_id in self.rounds:
            return self.rounds[round_id]
        day = as_day(round_id)
        dated = {name: date for name in self.rounds if (date := as_day(name))}
        if not (day and dated):
            advice = did_you_mean(round_id, list(self.rounds)[-10:])
        elif due := [name for name, one in self.rounds.items() if one.deadline == day]:
            advice = f"That is the deadline of the round {due[0]}."
        else:
            nearest = sorted(sorted(dated, key=lambda name: abs(dated[name] - day))[:2])
            advice = f"Its rounds run from {min(dated)} to {max(dated)}; the nearest: {', '.join(nearest)}."
        raise CasecastError(f"The hub has no round {round_id!r}. {advice}")


def read_hub(path: PathLike) -> Hub:
    """The file formats come from `admin.json`, and horizon 0 from CALENDAR_FILE, if the hub has them."""
    config, admin = read_rules(Path(path)), Path(path).with_name("admin.json")
    try:
        formats = (read_rules(admin) if admin.is_file() else {}).get("file_format", [])
        rounds = {one.id: one for entry in config["rounds"] for one in _rounds(entry, formats)}
        for name, day in _horizon_zeros(Path(path).resolve().parent.parent / CALENDAR_FILE).items():
            if name in rounds:
                rounds[name] = replace(rounds[name], horizon_zero=day)
        return Hub(rounds, config.get("output_type_id_datatype", "auto"))
    except CasecastError:
        raise
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        why = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise CasecastError(f"{path} is not a hubverse task file (hub-config/tasks.json): {why}.") from None


def as_day(text: Any) -> datetime.date | None:
    try:
        day = datetime.date.fromisoformat(text)
    except (TypeError, ValueError):
        return None
    return day if day.isoformat() == text else None


def read_rules(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise CasecastError(f"Cannot read {path}: {error.strerror}.") from None
    except ValueError as error:
        raise CasecastError(f"{path} is not JSON: {error}.") from None


def _horizon_zeros(path: Path) -> dict[str, datetime.date | None]:
    """By round."""
    if not path.is_file():
        return {}
    rows = csv.DictReader(path.read_text("utf-8-sig", "replace").splitlines())
    return {
        row.get("origin_date", ""): as_day(row.get(END_DATES[0])) for row in rows if row.get(HORIZON) == "0"
    }


def _rounds(entry: Json, formats: list[str]) -> Iterator[HubRound]:
    """One entry stands for a round for each value of its `round_id`, or else for the round of that name."""
    tasks = [_model_task(task) for task in entry["model_tasks"]]
    formats, due = entry.get("file_format", formats), entry.get("submissions_due", {})
    if not entry["round_id_from_variable"]:
        origins = tasks[0].choices(due.get("relative_to", "origin_date")).allowed
        date = as_day(origins[0] if len(origins) == 1 else entry["round_id"])
        yield HubRound(entry["round_id"], None, date, _deadline(due, date), tasks, formats)
        return
    column = entry["round_id"]
    for name in dict.fromkeys(name for task in tasks for name in task.task_ids[column].allowed):
        open_tasks, date = [task for task in tasks if name in task.task_ids[column].allowed], as_day(name)
        yield HubRound(str(name), column, date, _deadline(due, date), open_tasks, formats)


def _deadline(due: Json, date: datetime.date | None) -> datetime.date | None:
    if "relative_to" in due:
        return date and date + datetime.timedelta(due["end"])
    return as_day(due.get("end"))


def _model_task(task: Json) -> ModelTask:
    targets = {
        about["target_id"]: Target(
            about.get("target_keys") or {},
            about.get("target_units", ""),
            about.get("time_unit") if about.get("is_step_ahead") else None,
        )
        for about in task["target_metadata"]
    }
    return ModelTask(
        {name: _choices(values) for name, values in task["task_ids"].items()},
        {name: _output_type(about) for name, about in task["output_type"].items()},
        targets,
    )


def _choices(values: Json) -> Choices:
    required, optional = (values.get(kind) or () for kind in ("required", "optional"))
    # Before version 4 of the schema, a blank was written as NA.
    return Choices() if [*required, *optional] == ["NA"] else Choices(tuple(required), tuple(optional))


def _output_type(about: Json) -> OutputType:
    """Before version 4 of the schema, a type was required if any of its ids was."""
    ids, sample, value = (
        about.get("output_type_id", {}),
        about.get("output_type_id_params", {}),
        about["value"],
    )
    return OutputType(
        about.get("is_required", bool(ids.get("required") or sample.get("is_required"))),
        _choices(ids),
        value["type"] == "integer",
        value.get("minimum", float("-inf")),
        value.get("maximum", float("inf")),
        sample.get("type"),
        range(sample["min_samples_per_task"], sample["max_samples_per_task"] + 1) if sample else range(0),
        tuple(sample["compound_taskid_set"]) if sample.get("compound_taskid_set") else None,
    )
