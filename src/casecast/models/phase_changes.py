"""Find where a window's phases start."""

from dataclasses import dataclass

import numpy as np

from casecast.models.grid_search import GridSettings, Stretch
from casecast.models.interface import Floats
from casecast.models.recurrence import Phases, Recurrence, curve

# Longer windows are searched on every few days first, so that time grows in step with their length.
_MOST_CANDIDATES = 80


@dataclass(frozen=True, eq=False)
class _Split:
    error: float
    phases: Phases


def find_starts(
    cases: Floats, grid: GridSettings, shortest: int, most: int, penalty: float
) -> tuple[int, ...]:
    """Each number of phases gets its split of least daily error, and the penalty chooses among them."""
    days = len(cases)
    stride = -(-days // _MOST_CANDIDATES)
    first_end = max(grid.delays) + 1 + shortest
    splits = _best_splits(cases, grid, list(range(first_end, days - shortest + 1, stride)), shortest, most)
    starts = [start for start, _ in min(splits, key=lambda s: _criterion(cases, s.phases, penalty)).phases]
    if stride > 1 and len(starts) > 1:
        near = {day for start in starts[1:] for day in range(start - stride + 1, start + stride)}
        candidates = sorted(day for day in near if first_end <= day <= days - shortest)
        starts = [
            start for start, _ in _best_splits(cases, grid, candidates, shortest, len(starts))[-1].phases
        ]
    return tuple(starts)


def _criterion(cases: Floats, phases: Phases, penalty: float) -> float:
    """A BIC for Laplace errors. On the log scale, noise does not grow with the counts."""
    miss = np.abs(np.log1p(curve(cases, phases, len(cases))) - np.log1p(cases))
    # Below a part in a thousand, a better fit only chases the grid's own coarseness.
    return 2 * len(cases) * np.log(max(miss.mean(), 1e-3)) + penalty * np.log(len(cases)) * len(phases)


def _best_splits(
    cases: Floats, grid: GridSettings, candidates: list[int], shortest: int, most: int
) -> list[_Split]:
    """Dynamic programming over the ends of phases. It is exact for two phases; for more, each end keeps
    only its best history, although a later phase depends on the values that it inherits.
    """
    days = len(cases)
    ends = {*candidates, days}
    layer = _extend(cases, grid, _Split(0.0, []), 0, ends, 0)
    splits = [layer[days]]
    for count in range(2, most + 1):
        following: dict[int, _Split] = {}
        for start in sorted(layer.keys() - {days}):
            for end, split in _extend(
                cases, grid, layer[start], start, ends if count < most else {days}, shortest
            ).items():
                if end not in following or split.error < following[end].error:
                    following[end] = split
        if days not in following:
            break
        layer = following
        splits.append(layer[days])
    return splits


def _extend(
    cases: Floats, grid: GridSettings, before: _Split, start: int, ends: set[int], shortest: int
) -> dict[int, _Split]:
    """Add a phase from `start`. One pass over the days gives its best parameters for every end."""
    a, b = (axis.ravel() for axis in grid.mesh())
    modelled = curve(cases, before.phases, start) if start else None
    best: dict[int, _Split] = {}
    for q in grid.delays:
        stretch, errors = Stretch.of(cases, q, modelled), np.zeros(len(a))
        days = zip(stretch.run(a, b), stretch.observed, strict=True)
        for end, (values, observed) in enumerate(days, start=len(cases) - len(stretch.observed) + 1):
            errors += np.abs(values - observed)
            if end in ends and end - start >= shortest:
                point = np.fmin(errors, np.inf).argmin()
                if end not in best or before.error + errors[point] < best[end].error:
                    phase = (start, Recurrence(q, float(a[point]), float(b[point])))
                    best[end] = _Split(before.error + errors[point], [*before.phases, phase])
    return best
