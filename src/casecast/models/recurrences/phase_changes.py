"""Find where a window's phases start."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from casecast.models.interface import Floats
from casecast.models.recurrences.grid_search import ParameterGrids, Segment
from casecast.models.recurrences.recurrence import Phases, Recurrence, curve

# Longer windows are searched on every few days first, so that time grows in step with their length.
_MAX_CANDIDATES = 80
_POLISHING_STEPS = 20
# Counts are never trusted to better than this, so a phase must improve the fit by over a few per cent.
_MIN_NOISE = 0.07


class _Split(NamedTuple):
    error: float
    phases: Phases


def find_starts(
    cases: Floats, grid: ParameterGrids, shortest: int, most: int, penalty: float
) -> tuple[int, ...]:
    """Each number of phases gets its split of least daily error, and the penalty chooses among them."""
    days = len(cases)
    stride = -(-days // _MAX_CANDIDATES)
    first_end = max(grid.delays) + 1 + shortest
    splits = _best_splits(cases, grid, list(range(first_end, days - shortest + 1, stride)), shortest, most)
    phases = min(splits, key=lambda split: _criterion(cases, split.phases, penalty)).phases
    if stride > 1 and len(phases) > 1:
        near = {day for start, _ in phases[1:] for day in range(start - stride + 1, start + stride)}
        candidates = sorted(day for day in near if first_end <= day <= days - shortest)
        phases = _best_splits(cases, grid, candidates, shortest, len(phases))[-1].phases
    return tuple(start for start, _ in phases)


def _criterion(cases: Floats, phases: Phases, penalty: float) -> float:
    """A BIC on the log scale, where noise does not grow with the counts."""
    variance = _least_squares(cases, phases) / len(cases) + _MIN_NOISE**2
    return len(cases) * np.log(variance) + penalty * np.log(len(cases)) * len(phases)


def _least_squares(cases: Floats, phases: Phases) -> float:
    """The least sum of squared log errors near `phases`, with a, b and the starting values all free.

    The grid's coarseness and the noise of the starting days both leave a drift that a needless phase would
    take up, so neither may count as evidence of a change.
    """
    lead, firsts = phases[0][1].q + 1, [start for start, _ in phases]

    def residuals(points: Floats) -> Floats:
        """A column a point: the log starting values, then each phase's log a and log b."""
        x, rates = list(np.exp(points[:lead])), np.exp(points[lead:])
        for n in range(lead, len(cases)):
            k = bisect_right(firsts, n) - 1
            x.append((1 - np.minimum(rates[2 * k + 1], 1)) * x[-1] + rates[2 * k] * x[-1 - phases[k][1].q])
        return np.log1p(x) - np.log1p(cases)[:, None]

    point = np.log([*np.maximum(cases[:lead], 0.1), *(rate for _, own in phases for rate in (own.a, own.b))])
    identity, dampings = np.eye(len(point)), 10.0 ** np.arange(-6, 4)
    least = float(np.square(residuals(point[:, None])).sum())
    for _ in range(_POLISHING_STEPS):  # Levenberg–Marquardt, trying every damping at once
        around = residuals(np.column_stack([point, point[:, None] - 1e-6 * identity]))
        slopes = (around[:, :1] - around[:, 1:]) / 1e-6
        steps = np.linalg.solve(
            slopes.T @ slopes + dampings[:, None, None] * identity, slopes.T @ around[:, :1]
        )
        trials = point[:, None] - steps[..., 0].T
        errors = np.fmin(np.square(residuals(trials)).sum(axis=0), np.inf)
        if not errors.min() < least * (1 - 1e-4):
            break
        point, least = trials[:, errors.argmin()], float(errors.min())
    return least


def _best_splits(
    cases: Floats, grid: ParameterGrids, candidates: list[int], shortest: int, most: int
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
        wanted = ends if count < most else {days}
        for start in sorted(layer.keys() - {days}):
            for end, split in _extend(cases, grid, layer[start], start, wanted, shortest).items():
                if end not in following or split.error < following[end].error:
                    following[end] = split
        if days not in following:
            break
        layer = following
        splits.append(layer[days])
    return splits


def _extend(
    cases: Floats, grid: ParameterGrids, before: _Split, start: int, ends: set[int], shortest: int
) -> dict[int, _Split]:
    """Add a phase from `start`. One pass over the days gives its best parameters for every end."""
    a, b = (axis.ravel() for axis in grid.mesh())
    modelled = curve(cases, before.phases, start) if start else None
    best: dict[int, _Split] = {}
    for q in grid.delays:
        segment, errors = Segment.of(cases, q, modelled), np.zeros(len(a))
        days = zip(segment.run(a, b), segment.observed, strict=True)
        for end, (values, observed) in enumerate(days, start=len(cases) - len(segment.observed) + 1):
            errors += np.abs(values - observed)
            if end in ends and end - start >= shortest:
                point = np.fmin(errors, np.inf).argmin()
                if end not in best or before.error + errors[point] < best[end].error:
                    phase = (start, Recurrence(q, float(a[point]), float(b[point])))
                    best[end] = _Split(before.error + errors[point], [*before.phases, phase])
    return best
