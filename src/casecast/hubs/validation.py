"""Check a submission, as the text that the hub will read, against the round's rules."""

import itertools
from collections.abc import Iterator

import pandas as pd

from casecast.hubs.tasks import END_DATES, Choices, HubRound, ModelTask, OutputType

_BLANK = ("", "NA")
_TOLERANCE = 1e-8


def problems(rows: pd.DataFrame, hub_round: HubRound) -> list[str]:
    """A sentence for each rule that is broken. Every cell of `rows` is text."""
    if sorted(rows.columns) != sorted(hub_round.columns):
        return [f"The columns must be {', '.join(hub_round.columns)}."]
    found = []
    if hub_round.id_column and set(rows[hub_round.id_column]) != {hub_round.id}:
        found.append(f"Every {hub_round.id_column} must be {hub_round.id}.")
    if (twice := rows.duplicated(hub_round.columns[:-1])).any():
        found.append(f"A row is given twice: {_first(rows[twice])}.")
    placed = pd.Series(False, rows.index)
    for task in hub_round.model_tasks:
        in_task = pd.concat(
            [_among(rows[name], task.choices(name)) for name in hub_round.task_columns], axis=1
        )
        own = rows[in_task.all(axis=1)]
        for name, kind in task.output_types.items():
            typed = own[(own["output_type"] == name)]
            typed = typed if kind.sample_id_type else typed[_among(typed["output_type_id"], kind.ids)]
            placed[typed.index] = True
            found += _wrong_values(typed, name, kind, hub_round.task_columns)
        found += _missing(own, task, hub_round)
    if not placed.all():
        found.append(f"No task of the round allows the row {_first(rows[~placed])}.")
    return found


def _among(cells: pd.Series, choices: Choices) -> pd.Series:
    return _typed(cells, choices).isin(choices.allowed or _BLANK)


def _wrong_values(rows: pd.DataFrame, name: str, kind: OutputType, task_columns: list[str]) -> Iterator[str]:
    values = pd.to_numeric(rows["value"], errors="coerce")
    if (wrong := ~(values.between(kind.minimum, kind.maximum) & (values.abs() < float("inf")))).any():
        yield f"A value must be a number from {kind.minimum} to {kind.maximum}: {_first(rows[wrong])}."
    elif kind.whole and (wrong := values % 1 != 0).any():
        yield f"A value must be a whole number: {_first(rows[wrong])}."
    elif name == "pmf":
        sums = values.groupby([rows[column] for column in task_columns]).transform("sum")
        if (wrong := (sums - 1).abs() > _TOLERANCE).any():
            yield f"The probabilities of a forecast must add up to 1: {_first(rows[wrong])}."
    elif name == "sample":
        counts = rows.groupby(task_columns)["value"].transform("size")
        if (wrong := ~counts.isin(kind.samples)).any():
            fewest, most = kind.samples[0], kind.samples[-1]
            yield f"A forecast must have from {fewest} to {most} samples: {_first(rows[wrong])}."
    elif name == "quantile":
        ordered = rows.assign(level=rows["output_type_id"].astype(float), number=values).sort_values("level")
        if (wrong := ordered.groupby(task_columns)["number"].diff() < 0).any():
            yield f"A quantile is below the one before it: {_first(rows.loc[wrong.index[wrong]])}."


def _missing(rows: pd.DataFrame, task: ModelTask, hub_round: HubRound) -> Iterator[str]:
    """Each combination of optional values that is submitted needs every combination of the required ones.

    With no optional task id, they are needed whatever is submitted.
    """
    # The round and a horizon settle these, so they make no combinations of their own.
    derived = (hub_round.id_column, *(END_DATES if task.choices("horizon").allowed else ()))
    ids = {name: one for name, one in task.task_ids.items() if one.allowed and name not in derived}
    keys = list(zip(*(_typed(rows[name], one).tolist() for name, one in ids.items()), strict=True))
    needed = set(keys)
    if all(one.required for one in ids.values()) and any(one.required for one in task.output_types.values()):
        needed |= set(itertools.product(*(one.required for one in ids.values())))
    for key in set(keys):
        beside = (dict.fromkeys((value, *one.required)) for value, one in zip(key, ids.values(), strict=True))
        needed |= set(itertools.product(*beside))
    for name, kind in task.output_types.items():
        typed = (rows["output_type"] == name).to_numpy()
        levels = _typed(rows["output_type_id"][typed], kind.ids).tolist()
        given = set(zip(itertools.compress(keys, typed), levels, strict=True))
        begun = {key for key, _ in given}
        for key in sorted(needed if kind.required or begun == set(keys) else begun, key=str):
            lacking = [str(one) for one in kind.ids.required if (key, one) not in given]
            if lacking or key not in begun:
                where = ", ".join(f"{column} {value}" for column, value in zip(ids, key, strict=True))
                yield f"The hub needs {' '.join([name, *lacking[:1]])} output for {where}."
                return


def _typed(cells: pd.Series, choices: Choices) -> pd.Series:
    """Cells as the task file would have them."""
    text = all(isinstance(value, str) for value in choices.allowed)
    return cells if text else pd.to_numeric(cells, errors="coerce")


def _first(rows: pd.DataFrame) -> str:
    return ",".join(rows.iloc[0])
