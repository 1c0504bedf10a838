"""Keep each backtest's forecasts under a hash of all that they saw, so a rerun makes only the new ones."""

import contextlib
import dataclasses
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.evaluation.rolling_origin import Outcome, Task
from casecast.files import read_json, write_json
from casecast.results.store import plain
from casecast.workflow.reruns import ledger

_FOLDER = ledger.FOLDER / "origins"


class OriginCache:
    """A file for each task. `close` it at the end."""

    def __init__(self, code: Mapping[str, Any]) -> None:
        """`code` stands for each model's code, libraries and weights."""
        self._code, self._used = code, set[Path]()
        self._panels = WeakKeyDictionary[Panel, str]()  # each origin sees the vintages before it
        self.made: set[pd.Timestamp] = set()  # the dates for which something had to be computed

    def run(self, task: Task) -> Outcome:
        """What `task.run()` returns."""
        seen = self._hash([self._code[task.method.model], *task._replace(origin=task.origin.panel)])  # type: ignore[arg-type]
        self._used.add(path := _FOLDER / f"{task.day:%F}-{seen[:32]}.json")
        with contextlib.suppress(OSError, ValueError):
            return read_json(path)
        self.made.add(task.day)
        write_json(path, outcome := plain(task.run()), indent=None)
        return outcome

    def close(self) -> None:
        """What was not asked for has left the backtest, and is deleted."""
        for path in set(_FOLDER.glob("*.json")) - self._used:
            path.unlink()

    def _hash(self, value: Any) -> str:
        """Every field of a dataclass counts, so whatever a Panel or a Method gains is covered."""
        parts: Iterable[Any]
        if isinstance(value, Panel) and value in self._panels:
            return self._panels[value]
        if isinstance(value, np.ndarray):
            return hashlib.sha256(f"{value.dtype}{value.shape}".encode() + value.tobytes()).hexdigest()
        if isinstance(value, Sequence) and not isinstance(value, str | tuple):
            parts = value
        elif dataclasses.is_dataclass(value):
            parts = [getattr(value, field.name) for field in dataclasses.fields(value)]
        elif isinstance(value, Mapping):
            parts = map(list, sorted(value.items()))
        else:
            return repr(value)
        digest = hashlib.sha256("\n".join(map(self._hash, parts)).encode()).hexdigest()
        return self._panels.setdefault(value, digest) if isinstance(value, Panel) else digest
