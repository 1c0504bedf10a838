"""Write a submission under the name, and with the types, that its hub expects."""

import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.errors import CasecastError
from casecast.files import PathLike, atomic, csv_text
from casecast.hubs.tasks import Hub, HubRound, as_day
from casecast.hubs.validation import problems

FORMATS = ("csv", "parquet")

_MODEL_ID = re.compile(r"[A-Za-z0-9_+]+-[A-Za-z0-9_+]+")
_ROUND_ID = re.compile(r"[\w-]+")
_ARROW_TYPES = {"character": "string", "double": "float64", "integer": "int32", "Date": "date32"}


def submission_path(folder: PathLike, hub_round: HubRound, model_id: str, file_format: str | None) -> Path:
    """`folder` is the hub's `model-output`. The format is by default the first that the hub takes."""
    if not _MODEL_ID.fullmatch(model_id):
        raise CasecastError(
            f"{model_id!r} is not a model id. Write it as TEAM-MODEL: one hyphen, between two names of "
            "letters, digits and underscores."
        )
    if not _ROUND_ID.fullmatch(hub_round.id):
        raise CasecastError(f"The round {hub_round.id!r} cannot be part of a file's name.")
    if Path(folder).suffix.lower().lstrip(".") in FORMATS:
        raise CasecastError(f"--output names a folder, not {folder}: the hub sets the file's name.")
    taken = hub_round.file_formats or FORMATS
    if not (usable := [one for one in FORMATS if one in taken and file_format in (None, one)]):
        raise CasecastError(f"The hub takes {' or '.join(taken)}, not {file_format or ' or '.join(FORMATS)}.")
    return Path(folder, model_id, f"{hub_round.id}-{model_id}.{usable[0]}")


def write_submission(path: Path, rows: pd.DataFrame, hub: Hub, hub_round: HubRound) -> None:
    text = csv_text(rows)
    cells = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
    if broken := problems(cells, hub_round):
        raise CasecastError(
            f"The forecasts break the hub's rules, so nothing was written. {' '.join(broken)}"
        )
    with atomic(path) as scratch:
        if path.suffix == ".csv":
            scratch.write_text(text, encoding="utf-8", newline="\n")
        else:
            _write_parquet(scratch, cells, _column_types(hub))


def _write_parquet(path: Path, cells: pd.DataFrame, types: dict[str, str]) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    columns = {
        name: pa.array([cell or None for cell in cells[name]], pa.string()).cast(_ARROW_TYPES[types[name]])
        for name in cells
    }
    pq.write_table(pa.table(columns), path)


def _column_types(hub: Hub) -> dict[str, str]:
    """A column has one type in all of a hub's files: the narrowest that holds every round's values."""
    tasks = {id(task): task for one in hub.rounds.values() for task in one.model_tasks}.values()
    kinds = [kind for task in tasks for kind in task.output_types.values()]
    types = {
        name: _widest(_type_of(value) for task in tasks for value in task.choices(name).allowed)
        for name in {name for task in tasks for name in task.task_ids}
    }
    ids = [_type_of(value) for kind in kinds for value in kind.ids.allowed]
    ids += [kind.sample_id_type for kind in kinds if kind.sample_id_type]
    id_type = hub.output_type_id_type if hub.output_type_id_type in _ARROW_TYPES else _widest(ids)
    value_type = "integer" if all(kind.whole for kind in kinds) else "double"
    return types | {"output_type": "character", "output_type_id": id_type, "value": value_type}


def _type_of(value: Any) -> str:
    if isinstance(value, str):
        return "Date" if as_day(value) else "character"
    return "integer" if isinstance(value, int) else "double"


def _widest(types: Iterable[str]) -> str:
    distinct = set(types)
    if distinct == {"integer", "double"}:
        return "double"
    return distinct.pop() if len(distinct) == 1 else "character"
