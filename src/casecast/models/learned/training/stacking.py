"""Fit the blend to forecasts of later years than the net which made them had seen."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from casecast.data.panel import Panel
from casecast.models.growth.history import HORIZONS, LEVELS, log_total
from casecast.models.growth.pool import Pool
from casecast.models.interface import Floats
from casecast.models.learned.blend import Blend, Members
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net
from casecast.models.learned.outlook import net_logs
from casecast.models.learned.training.scenes import LEVEL_WEIGHTS, Scene

_PLACES_POWER = 0.3  # n places tell as much as n to this power would if they did not rise and fall together
_MOST_PLACES = 5  # that stand for a scene's, which come in a random order


class Trials(NamedTuple):
    """A row is a place at a time."""

    net: Floats
    trend: Floats
    seasonal: Floats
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
    weights = np.full(len(came), max(kept.sum(), 1) ** _PLACES_POWER / np.clip(kept.sum(), 1, _MOST_PLACES))
    return Trials(*(one[kept][:_MOST_PLACES] for one in (*members, came, weights)))


def fit_blend(trials: Iterable[Trials], knots: tuple[int, ...]) -> Blend:
    every = Trials(*map(np.concatenate, zip(*trials, strict=True)))
    members, came = Members(*every[:3]), np.nan_to_num(every.came)[..., None]
    weights = np.isfinite(every.came) * every.weights[:, None]

    def blend(numbers: Floats) -> Blend:
        return Blend(*np.split(numbers, [HORIZONS, HORIZONS + len(knots)]))

    def losses(numbers: Floats) -> Floats:
        misses = came - blend(numbers).of(members, knots)
        return ((misses * (LEVELS - (misses < 0))) @ LEVEL_WEIGHTS * weights).sum(axis=0) + 1e-9

    first = np.repeat([0.5, 0.0, 1.0], [HORIZONS, len(knots), len(knots)])
    bounds = [(0, 1)] * (HORIZONS + len(knots)) + [(0.5, 2)] * len(knots)
    usual = losses(first)  # so that each knot counts alike
    options = {"eps": 1e-4, "ftol": 1e-7}
    return blend(minimize(lambda x: (losses(x) / usual).sum(), first, bounds=bounds, options=options).x)
