"""Search all nine parameters of the periodic recurrence together."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from casecast.models.evolution import evolve, from_unit, to_unit
from casecast.models.grids import LONGEST_DELAY, Range, Wholes, bounds, check_amplitudes, check_wholes, wholes
from casecast.models.interface import Floats
from casecast.models.recurrence import Recurrence

# Every (q, p1, p2) gets a short search, and the best few get longer ones from fresh starts.
# Each round is (shapes kept, populations a shape, members a population, generations).
THOROUGH = ((None, 1, 24, 60), (16, 2, 32, 150), (3, 4, 48, 300))
ROUGH = ((None, 1, 12, 20), (6, 1, 32, 60))

Rounds = tuple[tuple[int | None, int, int, int], ...]


@dataclass(frozen=True)
class SwingSettings:
    c1: Range | float = Range(0.04, 0.2)
    c2: Range | float = Range(0.04, 0.2)
    p1: Wholes | None = None  # 1 to q + 1
    p2: Wholes | None = None
    n1: float | None = None  # anywhere in the period
    n2: float | None = None

    def __post_init__(self) -> None:
        check_amplitudes(self.c1, self.c2)
        check_wholes("p1", self.p1, 1, LONGEST_DELAY + 1)
        check_wholes("p2", self.p2, 1, LONGEST_DELAY + 1)


def search(
    cases: Floats,
    plain: Recurrence,
    delays: tuple[int, ...],
    rates: tuple[Range | float, Range | float],
    swings: SwingSettings,
    rounds: Rounds,
    rng: np.random.Generator,
    modelled: Floats | None = None,
) -> Recurrence:
    """Fit the days of `cases` after `modelled`, or all of them.

    `plain` is among the first members, and with periods of 1 it is itself, so the result is no worse.
    """
    from casecast.models.periodic_kernels import (
        point_errors,
    )  # numba is slow to import, and forecasts need none

    first = 0 if modelled is None else len(modelled)
    series = np.concatenate([cases[:0] if modelled is None else modelled, cases[first:]])
    shapes = np.array(
        [(q, *pair) for q in delays for pair in product(_periods(swings.p1, q), _periods(swings.p2, q))]
    )
    lows, highs = np.array([_box(rates, swings, p1, p2) for _, p1, p2 in shapes]).transpose(2, 0, 1)[
        :, :, None
    ]
    # A turn's range is two periods wide, so that no optimum lies against its ends; 0.5 is no shift.
    best = to_unit(np.array([plain.a, plain.b, 0, 0, 0, 0]), lows, highs)[:, 0]
    best_costs = np.full(len(shapes), np.inf)
    for kept, copies, size, generations in rounds:
        chosen = np.repeat(best_costs.argsort(kind="stable")[:kept], copies)
        own, low, high = shapes[chosen], lows[chosen], highs[chosen]

        def cost(members: Floats, own: Floats = own, low: Floats = low, high: Floats = high) -> Floats:
            return np.fmin(point_errors(series, first, own, from_unit(members, low, high)), np.inf)

        members = _scatter(len(chosen), size, plain.a / plain.b, low, high, rng)
        members[::copies, 0] = best[chosen[::copies]]
        members, costs = evolve(cost, members, generations, rng)
        for shape, member, reached in zip(chosen, members[:, 0], costs[:, 0], strict=True):
            if reached < best_costs[shape]:
                best[shape], best_costs[shape] = member, reached
    # Of fits that differ only by rounding, the first has the shortest periods.
    winner = int(np.argmax(best_costs <= best_costs.min() + 1e-9 * series.sum()))
    q, p1, p2 = shapes[winner].tolist()
    a, b, c1, turn1, c2, turn2 = from_unit(best[winner], lows[winner, 0], highs[winner, 0]).tolist()
    return Recurrence(q, a, b, c1, p1, turn1 % 1 * p1, c2, p2, turn2 % 1 * p2)


def _periods(given: Wholes | None, q: int) -> tuple[int, ...]:
    return tuple(range(1, q + 2)) if given is None else wholes(given)


def _box(
    rates: tuple[Range | float, Range | float], swings: SwingSettings, p1: int, p2: int
) -> list[tuple[float, float]]:
    def turn(shift: float | None, period: int) -> tuple[float, float]:
        return (-1.0, 1.0) if shift is None else bounds(shift / period)

    return [
        *map(bounds, rates),
        bounds(swings.c1),
        turn(swings.n1, p1),
        bounds(swings.c2),
        turn(swings.n2, p2),
    ]


def _scatter(
    populations: int, size: int, ratio: float, low: Floats, high: Floats, rng: np.random.Generator
) -> Floats:
    """Random members along the valley where a/b is near the plain fit's. Far from it, nothing fits."""
    unit = rng.random((populations, size, 6))
    unit[..., 3::2] = 0.25 + unit[..., 3::2] / 2
    points = from_unit(unit, low, high)
    points[..., 0] = points[..., 1] * ratio * rng.lognormal(0, 0.1, (populations, size))
    return to_unit(points, low, high)
