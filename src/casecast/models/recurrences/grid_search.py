"""Evaluate the plain recurrence for many (a, b) at once."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from casecast.models.interface import Floats
from casecast.models.recurrences.grids import (
    LONGEST_DELAY,
    Integers,
    ParameterGrid,
    check_integers,
    check_rates,
    integers,
    values,
)
from casecast.models.recurrences.recurrence import Recurrence
from casecast.settings import setting

Objective = Literal["daily", "cumulative", "both"]


@dataclass(frozen=True)
class ParameterGrids:
    q: Integers = setting((5, 6, 7), "The delays to try, each from 1 to 30.")
    a: ParameterGrid | float = setting(
        ParameterGrid(0.1, 1.5, 40), "The values of a to try. A number fixes it."
    )
    b: ParameterGrid | float = setting(
        ParameterGrid(0.1, 0.9, 40), "The values of b to try. A number fixes it."
    )

    def __post_init__(self) -> None:
        check_integers("q", self.q, 1, LONGEST_DELAY)
        check_rates(self.a, self.b)

    @property
    def delays(self) -> tuple[int, ...]:
        return integers(self.q)

    def mesh(self) -> tuple[Floats, Floats]:
        """a down the rows and b across the columns."""
        a, b = np.meshgrid(values(self.a), values(self.b), indexing="ij")
        return a, b


@dataclass(frozen=True, eq=False)
class Segment:
    """The days that one recurrence is fitted to, and the q + 1 values before them."""

    start: Floats
    observed: Floats

    @classmethod
    def of(cls, cases: Floats, q: int, modelled: Floats | None = None) -> "Segment":
        """The rest of `cases` after `modelled`; with no earlier phase, after the first q + 1 days."""
        before = cases[: q + 1] if modelled is None else modelled
        return cls(before[-(q + 1) :], cases[len(before) :])

    def run(self, a: Floats, b: Floats) -> Iterator[Floats]:
        """Each day's values in turn, so that memory does not grow with the window."""
        recent, keep = deque(self.start, maxlen=len(self.start)), 1 - b
        for _ in self.observed:
            recent.append(keep * recent[-1] + a * recent[0])
            yield recent[-1]

    def errors(self, a: Floats, b: Floats) -> Floats:
        """The summed daily and cumulative absolute errors, along the first axis."""
        errors, drift = np.zeros((2, *a.shape)), np.zeros(a.shape)
        for modelled, observed in zip(self.run(a, b), self.observed, strict=True):
            miss = modelled - observed
            drift += miss
            errors[0] += np.abs(miss)
            errors[1] += np.abs(drift)
        return np.nan_to_num(errors, nan=1e300, posinf=1e300)


class GridFit(NamedTuple):
    recurrence: Recurrence
    weights: Floats  # the objective is this mix of the daily and cumulative errors
    errors: Floats  # both errors over the mesh, at the chosen q


def search(
    cases: Floats, settings: ParameterGrids, objective: Objective = "daily", modelled: Floats | None = None
) -> GridFit:
    a, b = settings.mesh()
    errors = np.array([Segment.of(cases, q, modelled).errors(a, b) for q in settings.delays])
    if objective == "both":
        weights = 1 / np.maximum(errors.min(axis=(0, 2, 3)), 1e-6)
    else:
        weights = np.array([objective == "daily", objective == "cumulative"], dtype=float)
    cost = weights[0] * errors[:, 0] + weights[1] * errors[:, 1]
    delay, row, column = np.unravel_index(cost.argmin(), cost.shape)
    best = Recurrence(settings.delays[delay], float(a[row, column]), float(b[row, column]))
    return GridFit(best, weights, errors[delay])
