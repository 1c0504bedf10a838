"""Fit the blend to forecasts of later years than the net which made them had seen."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from casecast.data.panel import Panel
from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import LEVELS, log_total
from casecast.models.growth.pool import Pool
from casecast.models.interface import Floats
from casecast.models.learned.blend import Blend, Members
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net
from casecast.models.learned.outlook import net_logs
from casecast.models.learned.training.scenes import LEVEL_WEIGHTS, Scene

_MOST_PLACES = 5  # that stand for a scene's, which come in a random order
_FIRST_LOWEST_HIGHEST = [(0.3, 0.0, 1.0), (0.0, 0.0, 0.5), (1.0, 1.0, 2.0)]  # of a Blend's fields
_SMOOTHING = 0.2  # a step between two knots' numbers would be a kink in every forecast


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
    places = max(kept.sum(), 1)
    weights = np.full(len(came), places**TUNED.places_power / min(places, _MOST_PLACES))
    return Trials(*(one[kept][:_MOST_PLACES] for one in (*members, came, weights)))


def fit_blend(trials: Iterable[Trials]) -> Blend:
    every = Trials(*map(np.concatenate, zip(*trials, strict=True)))
    members, came = Members(*every[:3]), np.nan_to_num(every.came)[..., None]
    weights = np.isfinite(every.came) * every.weights[:, None]

    def losses(numbers: Floats) -> Floats:
        misses = came - Blend(*numbers).of(members)
        return ((misses * (LEVELS - (misses < 0))) @ LEVEL_WEIGHTS * weights).sum(axis=0) + 1e-9

    first, lowest, highest = np.repeat(_FIRST_LOWEST_HIGHEST, came.shape[1], axis=1)
    usual = losses(first.reshape(3, -1))  # so that each knot counts alike

    def cost(flat: Floats) -> float:
        numbers = flat.reshape(3, -1)
        return float((losses(numbers) / usual).sum() + _SMOOTHING * (np.diff(numbers) ** 2).sum())

    found = minimize(cost, first, bounds=Bounds(lowest, highest), options={"eps": 1e-4, "ftol": 1e-7})
    return Blend(*found.x.reshape(3, -1))
