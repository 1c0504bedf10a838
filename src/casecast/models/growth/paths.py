"""From quantiles of the next weekly or monthly totals to paths of any length."""

from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import LEVELS, MEDIAN
from casecast.models.interface import WEEK, Estimate, Floats, Forecast
from casecast.models.runner import PERIODS

# Of each period's error with the next: in the first four, and later, unless the state has a `persistence`.
_FIRST_CORRELATIONS, _PERSISTENCE = (0.8, 0.9, 0.93), 0.88
# After the periods that have quantiles:
_DAMPING = 0.6  # the share of a period's growth that is left a period later
_MEMORY = 0.93  # the same, of a path's distance from the median
_WIDEST_STEP, _STEP_SHARE = 0.5, 0.7  # of the standard deviation of a period's innovation
_STEEPEST_LATER_GROWTH = 1.0
# Within a week:
_STEEPEST_TILT = 1.5
_PROFILE_WEEKS, _PROFILE_DECAY = 6, 0.65
_SINGLE_WEEK_WEIGHT = 0.9
_ODD_DAY_DEVIATIONS = 2.0
_UNINFORMED_NOISE, _MAX_NOISE = 0.2, 1.0

_SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS])
_NORMAL_IQR = 1.35  # a normal distribution's, in standard deviations
_SD_OVER_MEAN_ABSOLUTE_ERROR = 1.25  # a normal distribution's
_FROM_MIDWEEK = (np.arange(WEEK) - WEEK // 2) / WEEK
_MAX_WHOLE_CASES = 1e15  # a float holds whole numbers up to about here


def weekday_profile(cases: Floats, seasonal: bool) -> tuple[Floats, float]:
    """The factors of the seven days after `cases`, and the log noise of a day about them."""
    if not seasonal:
        return np.ones(WEEK), 0.0
    weeks = min(len(cases) // WEEK, _PROFILE_WEEKS)
    if not weeks:
        return np.ones(WEEK), _UNINFORMED_NOISE
    recent = np.log1p(cases[-weeks * WEEK :]).reshape(weeks, WEEK)
    if weeks == 1:
        noise = min(float(recent.std()), _UNINFORMED_NOISE)
        return _factors(_SINGLE_WEEK_WEIGHT * (recent[0] - recent.mean())), noise
    levels = recent.mean(axis=1)
    effects = recent - levels[:, None] - np.outer(np.gradient(levels), _FROM_MIDWEEK)
    usual = np.median(effects, axis=0)
    noise = _SD_OVER_MEAN_ABSOLUTE_ERROR * float(np.abs(effects - usual).mean()) * weeks / (weeks - 1)
    # A holiday is one odd day, and must not become that weekday's habit.
    effects = np.clip(effects, usual - _ODD_DAY_DEVIATIONS * noise, usual + _ODD_DAY_DEVIATIONS * noise)
    weights = _PROFILE_DECAY ** np.arange(weeks)[::-1]
    weights /= weights.sum()
    pattern = weights @ effects
    chance = noise**2 * float(weights @ weights)
    return _factors(pattern * (1 - chance / pattern.var() if pattern.var() > chance else 0.0)), noise


def _factors(effects: Floats) -> Floats:
    return np.exp(effects) / np.exp(effects).mean()


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    """The state holds `level` and `quantiles` (of log(1 + a total): the last period's, and the next ones'),
    and `skip`: the days that those periods start before the forecast does.

    Days have a weekday `profile` and its `noise`, and `whole_days` asks for a whole number of cases on each.
    """
    state = estimate.state
    # Separate streams with periods outermost, so a longer horizon leaves the earlier periods as they were.
    [totals_rng] = rng.spawn(1)
    if PERIODS in state:
        skip = round(state["skip"] / Step.parse(state[PERIODS]["step"]).mean_days)
        values = np.maximum(np.expm1(_log_totals(state, skip + horizon, paths, totals_rng)[:, 1:]), 0.0)
    else:
        skip = state["skip"]
        logs = _log_totals(state, -(-(skip + horizon) // WEEK) + 1, paths, totals_rng)
        values = _days_of_weeks(logs, state, *rng.spawn(2))
    return Forecast(values[0, skip : skip + horizon], values[1:, skip : skip + horizon])


@cache
def _even_scores(paths: int) -> Floats:
    """Evenly spaced, so that the paths' quantiles are the learnt ones with no sampling error."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / paths) for rank in range(paths)])


def _log_totals(state: dict[str, Any], periods: int, paths: int, rng: np.random.Generator) -> Floats:
    """(1 + paths) × (1 + periods): the median and then each path, from the last known period on."""
    quantiles, even = np.array(state["quantiles"]), _even_scores(paths)
    logs = np.full((1 + paths, 1 + periods), state["level"], dtype=float)
    scores = rng.permutation(even)
    correlations = (*_FIRST_CORRELATIONS, state.get("persistence", _PERSISTENCE))
    for period, learnt in enumerate(quantiles[:periods], start=1):
        if period > 1:
            correlation = correlations[: period - 1][-1]
            fresh = np.sqrt(1 - correlation**2) * rng.standard_normal(paths)
            scores = even[(correlation * scores + fresh).argsort().argsort()]
        logs[:, period] = np.interp(np.append(0.0, scores), _SCORES, learnt)
    spread = min((quantiles[-1, MEDIAN + 1] - quantiles[-1, MEDIAN - 1]) / _NORMAL_IQR, _WIDEST_STEP)
    for period in range(1 + len(quantiles), 1 + periods):
        growth = np.clip(
            logs[:, period - 1] - logs[:, period - 2], -_STEEPEST_LATER_GROWTH, _STEEPEST_LATER_GROWTH
        )
        surprise = _STEP_SHARE * spread * np.append(0.0, rng.permutation(even))
        onward = logs[:, period - 1] + _DAMPING * growth + surprise
        logs[:, period] = onward[0] + _MEMORY * (onward - onward[0])
    return logs


def _days_of_weeks(
    logs: Floats, state: dict[str, Any], days_rng: np.random.Generator, counts_rng: np.random.Generator
) -> Floats:
    """Share each week's total among its days, by the weekday pattern, daily noise and that week's growth."""
    totals = np.maximum(np.expm1(logs[:, 1:-1]), 0.0)
    noise = min(state["noise"], _MAX_NOISE)
    if whole_days := state.get("whole_days", False):  # drawing whole cases brings Poisson's part of the noise
        noise = np.sqrt(max(noise**2 - WEEK / (np.expm1(state["level"]) + WEEK), 0.0))
    jitter = np.zeros((*totals.shape, WEEK))
    jitter[1:] = days_rng.standard_normal((totals.shape[1], len(totals) - 1, WEEK)).transpose(1, 0, 2)
    tilt = np.clip((logs[:, 2:] - logs[:, :-2]) / 2, -_STEEPEST_TILT, _STEEPEST_TILT)
    shares = np.roll(state["profile"], state["skip"]) * np.exp(
        noise * jitter + tilt[..., None] * _FROM_MIDWEEK
    )
    shares /= shares.sum(axis=-1, keepdims=True)
    daily = totals[..., None] * shares
    if whole_days:
        cases = np.minimum(totals[1:], _MAX_WHOLE_CASES).round().astype(np.int64)
        daily[1:] = counts_rng.multinomial(cases.T, shares[1:].transpose(1, 0, 2)).transpose(1, 0, 2)
    return daily.reshape(len(logs), -1)
