"""Write a submission under the name, and with the types, that its hub expects."""

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.errors import CasecastError
from casecast.files import PathLike, atomic, csv_text
from casecast.hubs.tasks import Hub, HubRound, as_day
from casecast.hubs.validation import problems
from casecast.settings import require

FORMATS = ("csv", "parquet")

_MODEL_ID = re.compile(r"[A-Za-z0-9_+]+-[A-Za-z0-9_+]+")
_ROUND_ID = re.compile(r"[\w-]+")
_ARROW_TYPES = {"character": "string", "double": "float64", "integer": "int32", "Date": "date32"}


def submission_path(folder: PathLike, hub_round: HubRound, model_id: str, file_format: str | None) -> Path:
    """`folder` is the hub's `model-output`. The default format is the round's file's, or its first."""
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
    paths = [Path(folder, model_id, f"{hub_round.id}-{model_id}.{one}") for one in usable]
    return next(filter(Path.is_file, paths), paths[0])


def write_submission(
    path: Path, rows: pd.DataFrame, hub: Hub, hub_round: HubRound, replaced: Sequence[Mapping[str, Any]] = ()
) -> pd.DataFrame:
    """A round has one file, whose rows stay unless they have `replaced` task ids. Gives all its cells."""
    earlier = [file for file in (path.with_suffix(f".{one}") for one in FORMATS) if file.is_file()]
    kept = [_kept_cells(file, hub_round, replaced) for file in earlier]
    cells = pd.concat([*kept, _cells(io.StringIO(csv_text(rows)))], ignore_index=True)
    # The same targets make the same file, in whichever order they came.
    cells = cells.sort_values(
        list({name: None for one in replaced for name in one}), kind="stable", ignore_index=True
    )
    if broken := problems(cells, hub_round):
        among = f", with the rows that {earlier[0]} has already," * any(map(len, kept)) if kept else ""
        raise CasecastError(
            f"The forecasts{among} break the hub's rules, so nothing was written. {' '.join(broken)}"
        )
    with atomic(path) as scratch:
        if path.suffix == ".csv":
            cells.to_csv(scratch, index=False, lineterminator="\n")
        else:
            _write_parquet(scratch, cells, _column_types(hub))
    for file in set(earlier) - {path}:  # its rows have moved
        file.unlink()
    return cells


def _cells(file: Path | io.StringIO) -> pd.DataFrame:
    return pd.read_csv(file, dtype=str, keep_default_na=False)


def _kept_cells(file: Path, hub_round: HubRound, replaced: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    try:
        cells = _cells(file if file.suffix == ".csv" else io.StringIO(_parquet_text(file)))
    except (OSError, ValueError) as error:
        raise CasecastError(
            f"Cannot read the round's file {file}, to keep its rows: {error}. Move it."
        ) from None
    require(
        sorted(cells) == sorted(hub_round.columns),
        f"The round's file {file} does not have the hub's columns, so its rows cannot be kept. Move it.",
    )
    for ids in replaced:
        cells = cells[(cells[list(ids)] != list(map(str, ids.values()))).any(axis=1)]
    return cells[hub_round.columns]


def _parquet_text(file: Path) -> str:
    import pyarrow.parquet as pq

    return pq.read_table(file).to_pandas(integer_object_nulls=True).to_csv(index=False)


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
