"""How settings say which values of a parameter to try. A single number fixes the parameter."""

from dataclasses import dataclass

import numpy as np

from casecast.models.interface import Floats
from casecast.models.recurrences.recurrence import Recurrence
from casecast.settings import require

LONGEST_DELAY = 30


@dataclass(frozen=True)
class Range:
    min: float = 0.0
    max: float = 1.0

    def __post_init__(self) -> None:
        require(self.min <= self.max, "min must not be above max.")


@dataclass(frozen=True)
class ParameterGrid(Range):
    points: int = 40

    def __post_init__(self) -> None:
        super().__post_init__()
        require(1 <= self.points <= 500, "points must be from 1 to 500.")


Integers = int | tuple[int, ...]


def values(setting: ParameterGrid | float) -> Floats:
    if isinstance(setting, ParameterGrid):
        return np.linspace(setting.min, setting.max, setting.points)
    return np.array([setting])


def bounds(setting: Range | float) -> tuple[float, float]:
    return (setting.min, setting.max) if isinstance(setting, Range) else (setting, setting)


def integers(setting: Integers) -> tuple[int, ...]:
    return (setting,) if isinstance(setting, int) else setting


def check_integers(name: str, setting: Integers | None, least: int, most: int) -> None:
    if setting is not None:
        given = integers(setting)
        require(
            bool(given) and least <= min(given) <= max(given) <= most,
            f"{name} must be from {least} to {most}.",
        )


def check_rates(a: Range | float, b: Range | float) -> None:
    require(bounds(a)[0] > 0, "a must be above 0.")
    require(0 < bounds(b)[0] <= bounds(b)[1] <= 1, "b is a share, so it must be above 0 and at most 1.")


def check_amplitudes(*settings: Range | float) -> None:
    require(
        all(0 <= bounds(c)[0] <= bounds(c)[1] < 1 for c in settings), "c1 and c2 must be from 0 to under 1."
    )


def edge_notes(best: Recurrence, **searched: Range | float) -> list[str]:
    """A sentence for each parameter whose best value is an end of the range that was searched."""
    notes = []
    for name, setting in searched.items():
        value, (low, high) = getattr(best, name), bounds(setting)
        if low < high and min(value - low, high - value) <= 1e-4 * (high - low):
            notes.append(f"{name} = {value:.3g} is on the edge of its range, {low:g} to {high:g}.")
    return notes
