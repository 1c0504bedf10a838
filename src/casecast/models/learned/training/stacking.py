"""Fit the blend to forecasts of later years than the net which made them had seen."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from casecast.data.panel import Panel
from casecast.models.growth.history import HORIZONS, LEVELS, log_total
from casecast.models.growth.pool import Pool
from casecast.models.interface import Floats
from casecast.models.learned.blend import SIGNS, Blend, Members
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net
from casecast.models.learned.outlook import net_logs
from casecast.models.learned.training.scenes import LEVEL_WEIGHTS, Scene

_PLACES_POWER = 0.3  # n places tell as much as n to this power would if they did not rise and fall together
_PENALTY = 1e-4  # on the log odds, beside a loss of about 1


class Trials(NamedTuple):
    """A row is a place at a time."""

    net: Floats
    trend: Floats
    seasonal: Floats
    signs: Floats
    came: Floats  # the log total at each knot, or NaN
    weights: Floats


def trial(scene: Scene, net: Net) -> Trials:
    """From its one time, with nothing later in the pool."""
    time, step = int(scene.times[0]), scene.step
    end, periods = scene.ends[time], step.or_weeks(scene.ends[time])
    pool = Pool(Panel(scene.values[:, : time + 1], end.item(), step=step))
    history, last = pool.training.history, len(pool.ends) - 1
    members = Members.of(
        net_logs(net, history, pool.ends, step, np.array([last]))[:, 0], history, last, periods
    )
    later = np.pad(scene.values[:, time + 1 :], [(0, 0), (0, 366)], constant_values=np.nan)
    knots = np.array(DESIGNS[periods.unit].knots)
    totals = later[:, (knots[:, None] - 1) * step.cycle + np.arange(step.cycle)].sum(axis=-1)
    came = log_total(np.where(totals < 0, np.nan, totals))
    kept = history.reports[:, last] & np.isfinite(members.trend).all(axis=(1, 2))
    weights = np.full(len(came), max(kept.sum(), 1) ** (_PLACES_POWER - 1))
    return Trials(*(one[kept] for one in (*members, came, weights)))


def fit_blend(trials: Iterable[Trials], knots: tuple[int, ...]) -> Blend:
    every = Trials(*map(np.concatenate, zip(*trials, strict=True)))
    members, came = Members(*every[:4]), np.nan_to_num(every.came)[..., None]
    weights = np.isfinite(every.came) * every.weights[:, None]

    sizes = [HORIZONS, SIGNS, len(knots), len(knots)]

    def blend(numbers: Floats) -> Blend:
        shares, slopes, seasonal, widths = np.split(numbers, np.cumsum(sizes[:-1]))
        return Blend(shares, slopes, seasonal, np.exp(widths))

    def losses(numbers: Floats) -> Floats:
        misses = came - blend(numbers).of(members, knots)
        return ((misses * (LEVELS - (misses < 0))) @ LEVEL_WEIGHTS * weights).sum(axis=0) + 1e-9

    halves = np.zeros(sum(sizes))
    usual = losses(halves) * HORIZONS
    found = minimize(
        lambda x: (losses(x) / usual).sum() + _PENALTY * x @ x,
        halves,
        bounds=[(0, 1) if part == 2 else (None, None) for part in np.repeat(range(4), sizes)],
        options={"eps": 1e-4, "ftol": 1e-6},
    )
    return blend(found.x)
