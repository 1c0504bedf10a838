"""Files such as users have, drawn from the archive: with fewer places, a shorter past and smaller counts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from casecast.data.steps import DAILY, Days, Floats, Step
from casecast.models.growth.rolling import known_mean, led, trailing_mean
from casecast.models.growth.seasons import periods_a_year
from casecast.models.learned import features
from casecast.models.learned.training.archive import Group
from casecast.models.learned.training.outbreaks import QUIET_DAYS, outbreaks

# Of each level in the loss: about its part of the hubs' 23, and more for the tails.
LEVEL_WEIGHTS = np.array([0.04, 0.06, 0.12, 0.18, 0.2, 0.18, 0.12, 0.06, 0.04])

_MOST_PLACES, _WINDOWS = 20, 150  # of a scene
_OUTBREAK_DAYS = 70  # that are forecast from
_SHARES = {"outbreak": 0.1, "alone": 0.15, "short": 0.5, "summed": 0.3}  # of scenes
_LARGEST_POWER, _SHIFT_YEARS, _LEAST_KEPT = 1.3, 0.05, 0.03
_WRONG_SHARE, _WRONG_LOGS = 0.01, 2.0


class Scene(NamedTuple):
    values: Floats  # places × periods, which go on for a year after the last of `times`
    ends: Days
    step: Step
    times: np.ndarray  # to forecast from


class Windows(NamedTuple):
    """A row is a place at a time. Half precision bounds the memory."""

    features: np.ndarray
    guides: np.ndarray
    came: np.ndarray  # the growth to each knot, or NaN
    weights: np.ndarray


def scenes(
    groups: Sequence[Group], step: Step, rng: np.random.Generator, since: Days | None = None
) -> Iterator[Scene]:
    """Without end. Those `since` a day are for trials, so they have one time and unchanged values."""
    groups = [one.by(step) for one in groups if one.step.mean_days <= step.mean_days]
    origins = [np.isfinite(one.values).sum(axis=0) * (since is None or one.ends >= since) for one in groups]
    weights = np.array([one.weight * own[:-1].any() for one, own in zip(groups, origins, strict=True)])
    simulated = _outbreak_scenes(step, rng)
    while True:
        if since is None and rng.random() < _SHARES["outbreak"]:
            yield next(simulated)
        at = rng.choice(len(groups), p=weights / weights.sum())
        scene = _drawn(
            groups[at], rng.choice(len(origins[at]) - 1, p=origins[at][:-1] / origins[at][:-1].sum()), rng
        )
        yield _changed(scene, rng) if since is None else scene


def _drawn(group: Group, origin: int, rng: np.random.Generator) -> Scene:
    """Some of the places that report at the origin, from some time before it until a year after."""
    year = round(periods_a_year(group.step))
    short = rng.random() < _SHARES["short"]
    past = round(year * (3 / 100 ** rng.random() if short else rng.uniform(3, features.YEARS)))
    periods = slice(max(origin - past, 0), origin + year)
    rows = rng.permutation(np.flatnonzero(np.isfinite(group.values[:, origin])))
    places = 1 if rng.random() < _SHARES["alone"] else int(rng.integers(2, _MOST_PLACES + 1))
    parts = min(int(rng.integers(2, 6)), len(rows)) if rng.random() < _SHARES["summed"] else 1
    rows, ends = rows[: min(places, len(rows) // parts) * parts], group.ends[periods]
    values = group.values[rows, periods].reshape(-1, parts, len(ends)).sum(axis=1)
    return Scene(values, ends, group.step, np.array([origin - periods.start]))


def _changed(scene: Scene, rng: np.random.Generator) -> Scene:
    """Into one that might have been, with more times."""
    values, year = scene.values, round(periods_a_year(scene.step))
    for change, share in _CHANGES.items():
        values = change(values, year, rng) if rng.random() < share else values
    times = rng.permutation(scene.times[0] + 1)[: _WINDOWS // max(len(values), 3)]
    return scene._replace(values=values, times=np.sort(times))


def _curve(periods: int, apart: float, rng: np.random.Generator) -> Floats:
    """A smooth one, through standard normal values that lie so many periods apart."""
    heights = rng.standard_normal(int(periods / apart) + 3)
    return CubicSpline(np.arange(len(heights)) - rng.random(), heights)(np.arange(periods) / apart)


def _shifted(values: Floats, year: int, rng: np.random.Generator) -> Floats:
    """Each wave comes earlier or later, so that the net cannot learn it by heart. Holidays and noise stay."""
    logs, periods = np.log1p(values), np.arange(values.shape[1])
    smooth = trailing_mean(logs, 3)[:, np.minimum(periods + 1, periods[-1])]
    at = periods + _SHIFT_YEARS * year * _curve(len(periods), year / 2, rng)
    moved = np.array([np.interp(at, periods, row) for row in smooth])
    return np.maximum(np.expm1(logs + np.nan_to_num(moved - smooth)), 0)


def _misreported(values: Floats, year: int, rng: np.random.Generator) -> Floats:
    """An archive holds final values. A first report is now and then far off."""
    wrong = rng.random(values.shape) < _WRONG_SHARE
    return values * np.exp(wrong * rng.normal(0, _WRONG_LOGS, values.shape))


def _steeper(values: Floats, year: int, rng: np.random.Generator) -> Floats:
    """Or flatter."""
    mean = known_mean(values.T)[:, None] + 1
    return mean * (values / mean) ** _LARGEST_POWER ** rng.uniform(-1, 1)


def _thinned(values: Floats, year: int, rng: np.random.Generator) -> Floats:
    kept = rng.binomial(np.nan_to_num(values).round().astype(int), _LEAST_KEPT ** rng.random())
    return np.where(np.isnan(values), np.nan, kept)


def _taken_up(values: Floats, year: int, rng: np.random.Generator) -> Floats:
    """In a file's first period, reporting has often only begun."""
    return np.column_stack([values[:, 0] * np.minimum(rng.uniform(0, 2, len(values)), 1), values[:, 1:]])


# With the share of scenes:
_CHANGES = {_taken_up: 0.25, _shifted: 0.5, _steeper: 0.8, _thinned: 0.25, _misreported: 0.3}


def _outbreak_scenes(step: Step, rng: np.random.Generator) -> Iterator[Scene]:
    while True:
        for cases in outbreaks(100, 6, rng):
            quiet = rng.choice(
                [0, round(QUIET_DAYS ** rng.random()), int(rng.integers(QUIET_DAYS))], p=[0.5, 0.25, 0.25]
            )
            cases = cases[: rng.choice([1, len(cases)], p=[0.9, 0.1]), QUIET_DAYS - quiet :]
            ends = np.datetime64("2000-01-01") + rng.integers(3653) + np.arange(cases.shape[1])
            group = Group(cases, ends, DAILY, 1.0).by(step)
            since = (group.ends - ends[quiet]).astype(int)
            yield Scene(
                group.values,
                group.ends,
                step,
                np.flatnonzero((since >= 0) & (since < max(_OUTBREAK_DAYS, 4 * step.mean_days))),
            )


def windows(scene: Scene) -> Windows:
    values, times = scene.values, scene.times
    given = features.inputs(values[:, : times[-1] + 1], times, scene.ends[times], scene.step)
    knots = features.DESIGNS[scene.step.unit].knots
    came = given.scale.growth_of(np.dstack([led(values, knot)[:, times] for knot in knots]))
    # Errors are paid in cases, so high periods count more.
    weights = np.sqrt(1 + np.minimum(given.scale.latest / given.scale.offset, 160) / 10)
    kept = np.isfinite(came).any(axis=-1)
    return Windows(*(one[kept].astype(np.float16) for one in (given.features, given.guides, came, weights)))
