"""The net, on NumPy alone, and the file of its weights."""

import datetime
import zipfile
import zlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from casecast.files import PathLike, atomic
from casecast.models.growth.history import LEVELS, MEDIAN
from casecast.models.interface import Floats, NotInstalled
from casecast.models.learned.blend import Blend
from casecast.models.learned.features import DESIGNS, Inputs

SHIPPED = Path(__file__).with_name("weights.npz")
FORMAT = 1  # of the file, and of the features that its nets read
# From the gaps between neighbouring quantiles to each one's distance from the median:
GAPS = np.tri(len(LEVELS), len(LEVELS) - 1, -1).T - (np.arange(len(LEVELS) - 1) < MEDIAN)[:, None]


class Net(NamedTuple):
    """Several nets with two hidden layers, whose outputs are averaged. A layer's first axis is the nets."""

    mean: Floats  # of each feature
    spread: Floats
    first: Floats
    first_bias: Floats
    second: Floats
    second_bias: Floats
    last: Floats
    last_bias: Floats

    def growth(self, given: Inputs) -> Floats:
        """… × knots × LEVELS."""
        scores = ((given.features - self.mean) / self.spread).reshape(-1, len(self.mean))
        hidden = _silu(_silu(scores @ self.first + self.first_bias) @ self.second + self.second_bias)
        outputs = (hidden @ self.last + self.last_bias).mean(axis=0).reshape(*given.guides.shape[:-1], -1)
        shares, gaps = np.split(outputs, [given.guides.shape[-1]], axis=-1)
        return (shares * given.guides).sum(axis=-1, keepdims=True) + np.logaddexp(gaps, 0) @ GAPS


def _silu(values: Floats) -> Floats:
    return values * (1 + np.tanh(values / 2)) / 2


class Weights(NamedTuple):
    until: datetime.date  # the last day that training saw
    nets: dict[str, Net]  # for weeks and for months
    blends: dict[str, Blend]  # for days too

    def save(self, path: PathLike) -> None:
        """The same weights give the same bytes."""
        arrays: dict[str, Any] = {"format": np.array(FORMAT), "until": np.datetime64(self.until, "D")}
        parts: list[tuple[str, Net | Blend]] = [*self.nets.items(), *self.blends.items()]
        for unit, part in parts:
            arrays |= {f"{unit}.{name}": one.astype(np.float16) for name, one in part._asdict().items()}
        with atomic(path) as scratch, scratch.open("wb") as stream:
            np.savez_compressed(stream, **arrays)


def load_weights(given: str | None = None) -> Weights:
    """A fault stops the run, where a model's failure would not."""
    path = SHIPPED if given is None else Path(given).expanduser()
    try:
        return _load(path.resolve(), path.stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error) as fault:
        why = (
            fault.strerror
            if isinstance(fault, OSError)
            else "`casecast train` of this release did not write it"
        )
        raise NotInstalled(f"Cannot use the weights in {path}: {why}.") from fault


@lru_cache(maxsize=2)
def _load(path: Path, changed: int) -> Weights:
    with (
        path.open("rb") as stream,
        np.load(stream, allow_pickle=False) as stored,
        np.load(SHIPPED) as shipped,
    ):
        if stored["format"] != FORMAT or stored["until"].dtype != "M8[D]":
            raise ValueError("another format")

        def array(name: str) -> Floats:
            if (found := stored[name]).shape != shipped[name].shape:
                raise ValueError("another net")
            return np.asarray_chkfinite(found, np.float32).astype(float)

        def parts(kind: Any, units: Iterable[str]) -> dict[str, Any]:
            return {unit: kind(*(array(f"{unit}.{name}") for name in kind._fields)) for unit in units}

        return Weights(stored["until"].item(), parts(Net, DESIGNS), parts(Blend, ("day", *DESIGNS)))
