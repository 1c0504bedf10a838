"""Search all nine parameters of the periodic recurrence together.

An oscillation c·sin(θ − φ) is searched as the point (c·cos φ, c·sin φ). The error is nearly convex there,
where in c and φ it has a minimum on every side of the circle.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from casecast.models.interface import Floats
from casecast.models.recurrences.grids import (
    LONGEST_DELAY,
    Integers,
    Range,
    bounds,
    check_amplitudes,
    check_integers,
    integers,
)
from casecast.models.recurrences.recurrence import Recurrence
from casecast.settings import setting


class Stage(NamedTuple):
    """Every shape (q, p1, p2) gets a short search, and the best few get longer ones from fresh starts."""

    shapes_kept: int | None
    populations: int  # for each shape
    members: int  # of each population
    generations: int


Stages = tuple[Stage, ...]
THOROUGH: Stages = (Stage(None, 3, 16, 40), Stage(16, 6, 24, 80), Stage(2, 1, 64, 600))
ROUGH: Stages = (Stage(None, 1, 12, 20), Stage(6, 2, 24, 50))

_DIMENSIONS = 6  # a, b, and a point for each oscillation
_ROUNDING = 1e-9  # of an error, as a share of the cases
_VALLEY_WIDTH = 0.1  # the first members' standard deviation in log(a/b)
CROSSOVER = 0.9
STEP_SIZES = (0.4, 1.0)
_LEADING_SHARE = 0.25  # each member steps towards one of this part of its population

Cost = Callable[[Floats], Floats]  # from populations × size × dimensions to populations × size


@dataclass(frozen=True)
class OscillationSettings:
    c1: Range | float = setting(Range(0.04, 0.2), "The range of a's amplitude. A number fixes it.")
    c2: Range | float = setting(Range(0.04, 0.2), "The range of b's amplitude. A number fixes it.")
    p1: Integers | None = setting(None, "The periods of a to try. Null is 1 to q + 1.")
    p2: Integers | None = setting(None, "The periods of b to try. Null is 1 to q + 1.")
    n1: float | None = setting(None, "The shift of a. Null is anywhere in the period.")
    n2: float | None = setting(None, "The shift of b. Null is anywhere in the period.")

    def __post_init__(self) -> None:
        check_amplitudes(self.c1, self.c2)
        check_integers("p1", self.p1, 1, LONGEST_DELAY + 1)
        check_integers("p2", self.p2, 1, LONGEST_DELAY + 1)


def search(
    cases: Floats,
    plain: Recurrence,
    delays: tuple[int, ...],
    rates: tuple[Range | float, Range | float],
    oscillations: OscillationSettings,
    stages: Stages,
    rng: np.random.Generator,
    modelled: Floats | None = None,
) -> Recurrence:
    """Fit the days of `cases` after `modelled`, or all of them.

    `plain` is among the first members, and with periods of 1 it is itself, so the result is no worse.
    """
    # numba is slow to import, and forecasts need none of it.
    from casecast.models.recurrences.periodic_kernels import point_errors

    first = 0 if modelled is None else len(modelled)
    series = np.concatenate([cases[:0] if modelled is None else modelled, cases[first:]])
    shapes = np.array(
        [(q, *p) for q in delays for p in product(_periods(oscillations.p1, q), _periods(oscillations.p2, q))]
    )
    reach1, reach2 = bounds(oscillations.c1)[1], bounds(oscillations.c2)[1]
    low, high = np.array([*map(bounds, rates), *[(-reach1, reach1)] * 2, *[(-reach2, reach2)] * 2]).T
    # For each oscillation: the least c, the greatest, and the fixed shift or NaN.
    given = (oscillations.c1, oscillations.n1), (oscillations.c2, oscillations.n2)
    limits = np.array([(*bounds(c), n) for c, n in given], dtype=float)

    def cost(own: NDArray[np.int64], members: Floats) -> Floats:
        return np.fmin(point_errors(series, first, own, from_unit(members, low, high), limits), np.inf)

    best = np.tile(to_unit(np.array([plain.a, plain.b, reach1, 0, reach2, 0]), low, high), (len(shapes), 1))
    best_costs = np.full(len(shapes), np.inf)
    for kept, copies, size, generations in stages:
        chosen = np.repeat(best_costs.argsort(kind="stable")[:kept], copies)
        members = _initial_population(len(chosen), copies, size, plain.a / plain.b, low, high, rng)
        leaders = best[chosen[::copies]]
        own_band = np.minimum(leaders[:, 1] * copies, copies - 1).astype(int)
        members[np.arange(0, len(chosen), copies) + own_band, 0] = leaders
        members, costs = evolve(partial(cost, shapes[chosen]), members, generations, rng)
        for shape, member, reached in zip(chosen, members, costs, strict=True):
            if reached < best_costs[shape]:
                best[shape], best_costs[shape] = member, reached
    # Of fits that differ only by rounding, the first has the shortest periods.
    winner = int(np.argmax(best_costs <= best_costs.min() + _ROUNDING * series.sum()))
    q, p1, p2 = shapes[winner].tolist()
    a, b, u1, v1, u2, v2 = from_unit(best[winner], low, high).tolist()
    return Recurrence(q, a, b, *_oscillation(u1, v1, p1, limits[0]), *_oscillation(u2, v2, p2, limits[1]))


def _periods(given: Integers | None, q: int) -> tuple[int, ...]:
    return tuple(range(1, q + 2)) if given is None else integers(given)


def _oscillation(u: float, v: float, period: int, limits: Floats) -> tuple[float, int, float]:
    least, most, fixed = limits.tolist()
    shift = math.atan2(v, u) / math.tau * period if math.isnan(fixed) else fixed
    return min(max(math.hypot(u, v), least), most), period, shift % period


def _initial_population(
    populations: int, bands: int, size: int, ratio: float, low: Floats, high: Floats, rng: np.random.Generator
) -> Floats:
    """Random members along the valley where a/b is near the plain fit's. Far from it, nothing fits.

    A shape's populations each start in their own band of b, or the wide minimum at small b would draw
    them all from the narrow ones at large b.
    """
    unit = rng.random((populations, size, _DIMENSIONS))
    unit[..., 1] = (np.arange(populations)[:, None] % bands + unit[..., 1]) / bands
    points = from_unit(unit, low, high)
    points[..., 0] = points[..., 1] * ratio * rng.lognormal(0, _VALLEY_WIDTH, (populations, size))
    return to_unit(points, low, high)


def evolve(cost: Cost, members: Floats, generations: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each population's best member, and its cost. Members lie in the unit cube, and never get worse.

    It is differential evolution, for errors that have kinks and many minima. SciPy evolves one population
    at a time, and the search then takes about 50 times as long (benchmarks/own_code.py).
    """
    populations, size, dimensions = members.shape
    offsets = np.arange(populations)[:, None] * size
    costs = cost(members)
    for _ in range(generations):
        everyone = members.reshape(-1, dimensions)
        ranks = rng.integers(max(2, int(size * _LEADING_SHARE)), size=(populations, size))
        leaders = np.take_along_axis(costs.argsort(axis=1, kind="stable"), ranks, axis=1)
        one, other = rng.integers(size, size=(2, populations, size))
        step = everyone[offsets + leaders] - members + everyone[offsets + one] - everyone[offsets + other]
        step *= rng.uniform(*STEP_SIZES, size=(populations, size, 1))
        step *= rng.random(members.shape) < CROSSOVER
        trials = np.clip(members + step, 0, 1)
        trial_costs = cost(trials)
        better = trial_costs < costs
        members = np.where(better[..., None], trials, members)
        costs = np.where(better, trial_costs, costs)
    best = np.arange(populations), costs.argmin(axis=1)
    return members[best], costs[best]


def from_unit(unit: Floats, low: Floats, high: Floats) -> Floats:
    return low + unit * (high - low)


def to_unit(point: Floats, low: Floats, high: Floats) -> Floats:
    return np.clip((point - low) / np.where(high > low, high - low, 1), 0, 1)
