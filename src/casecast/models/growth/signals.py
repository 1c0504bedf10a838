"""Move a forecast towards what other series for the same places imply.

A signal is forecast like any series, and converted at its recent ratio to the target. That is done for a few
leads, and each gets the weight that would have served best at earlier origins.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import AHEAD, HORIZONS, History, Shared, log_total, total_of
from casecast.models.growth.rolling import decaying_mean, lagged, last_known
from casecast.models.growth.seasons import YEAR_DAYS
from casecast.models.interface import Floats

_PERIODS_RECALLED = 8  # of a signal, before its last
_DIFFERENCED = 1.5**2  # how much differences over a period and a year add to the variance of a correlation
_MAX_UNREPORTED_PERIODS = 2  # a signal that has had no report for longer is not used


class Dated(NamedTuple):
    history: History
    ages: np.ndarray  # of each time: the days from it to the target's origin
    period_days: float


def with_signals(
    target: Dated, nowcast_variance: Floats, signals: Sequence[Dated], shared: Shared
) -> History:
    """The target's forecasts, blended with those that the signals imply. All have the same places."""
    own = target.history
    curves = [_curve(signal, target) for signal in signals]
    # Places × times × HORIZONS × signals × leads
    by_lead = [[_shift(own, nowcast_variance, one, lead) for lead in TUNED.leads] for one in curves]
    shifts = np.stack([np.stack(one, -1) for one in by_lead], -2)
    weights = shared.once(
        "signals", lambda: _weights(own, shifts, [_correlation_weight(target, one) for one in curves])
    )
    given = np.isfinite(shifts[:, :, 0])
    weights = given * weights
    # The weights were learnt on final counts. An uncertain nowcast adds to the target's own error alone.
    doubt = np.nan_to_num(nowcast_variance / own.scale[..., 0] ** 2)[..., None, None]
    weights *= (1 + doubt) / (1 + doubt * weights.sum(axis=(-2, -1), keepdims=True))
    shift = np.nansum(shifts * weights[:, :, None], axis=(-2, -1))
    return replace(
        own,
        growth=own.growth + shift,
        signal_shift=shift,
        scale=own.scale * (1 - TUNED.narrowing * weights.sum(axis=(-2, -1)))[..., None],
        signal_weights=np.where(given.any(axis=-1), weights.sum(axis=-1), np.nan),
    )


Curve = Callable[[int], Floats]


def _curve(signal: Dated, target: Dated) -> Curve:
    """At each of the target's times: the signal so many periods on, as it was known or forecast then.

    At every past time the signal is taken to have been as much ahead or behind as it is at the last.
    """
    history, delay = signal.history, signal.ages[-1] - target.ages[-1]
    latest = np.searchsorted(-signal.ages, -(target.ages + delay), side="right") - 1
    past = np.stack([lagged(history.level, back) for back in range(_PERIODS_RECALLED, -1, -1)], axis=-1)
    logs = np.concatenate([past, history.level[..., None] + history.growth], axis=-1)[:, latest]
    live = np.isfinite(last_known(history.observed, history.reports, _MAX_UNREPORTED_PERIODS))[:, latest]
    # Periods of different lengths are matched by their middles.
    days_on = signal.ages[latest] - target.ages + (signal.period_days - target.period_days) / 2
    logs[~live | (latest < 0) | (days_on >= HORIZONS * signal.period_days)] = np.nan
    times = np.arange(len(latest))

    def curve(periods: int) -> Floats:
        on = (days_on + periods * target.period_days) / signal.period_days
        position = _PERIODS_RECALLED + np.clip(on, -_PERIODS_RECALLED, HORIZONS)
        before, after = (logs[:, times, edge(position).astype(int)] for edge in (np.floor, np.ceil))
        return total_of(before + position % 1 * (after - before)) + 0.5  # so that zeros have a ratio

    return curve


def _shift(own: History, nowcast_variance: Floats, curve: Curve, lead: int) -> Floats:
    """By horizon: how far the signal's forecast lies above the target's own, or NaN if it gives none."""
    signal, rate = curve(-lead), TUNED.ratio_rate / own.times_a_period
    both = own.reports & np.isfinite(signal)
    weights = np.where(both, 1 / (TUNED.half_nowcast_variance + nowcast_variance), np.nan)
    ratio = decaying_mean(weights * total_of(own.level), rate) / decaying_mean(weights * signal, rate)
    implied = np.stack([log_total(ratio * curve(ahead - lead)) for ahead in AHEAD.tolist()], axis=-1)
    return implied - own.level[..., None] - own.growth


def _correlation_weight(target: Dated, curve: Curve) -> float:
    """From 0 to 1: how surely the signal has risen and fallen with the target, at its best lead.

    The errors of a few overlapping forecasts would often favour a signal of pure noise. Once a year can be
    compared with another, only their differences count, since the weather shares any disease's seasons.
    """
    own = target.history
    year = round(YEAR_DAYS / target.period_days) * own.times_a_period

    def growth(totals: Floats) -> Floats:
        return (log_total(totals) - log_total(lagged(totals, own.times_a_period))) / own.scale[..., 0]

    scores = [0.0]
    for lead in TUNED.leads:
        pair = np.array([np.where(own.reports, growth(own.observed), np.nan), growth(curve(-lead))])
        changes, worth = pair - lagged(pair, year), 1.0
        if (compared := np.isfinite(changes).all(axis=0)).any(axis=0).sum() >= year:
            pair, worth = changes, compared.any(axis=1).sum() ** (TUNED.places_power - 1) / _DIFFERENCED
        (ours, theirs), both = pair, np.isfinite(pair).all(axis=0)
        if sizes := np.linalg.norm(ours[both]) * np.linalg.norm(theirs[both]):
            scores.append(
                ours[both] @ theirs[both] / sizes * np.sqrt(worth * both.sum() / own.times_a_period)
            )
    return float(np.interp(max(scores), TUNED.correlated, (0, 1)))


def _weights(own: History, shifts: Floats, trust: list[float]) -> Floats:
    """Signals × leads, by robust non-negative least squares on past errors. They sum to at most 1."""
    from scipy.optimize import nnls

    errors, trusted = own.errors() / own.scale, np.repeat(trust, len(TUNED.leads))
    shifts = shifts.reshape(*errors.shape, -1)
    known = np.isfinite(errors) & np.isfinite(shifts).any(axis=-1)
    design, errors = np.nan_to_num(shifts[known]) * (trusted > 0) / own.scale[known][:, None], errors[known]
    places = max(known.any(axis=(1, 2)).sum(), 1)
    each_error = places ** (TUNED.places_power - 1) / (HORIZONS * own.times_a_period)
    without_lead = (trusted > 0) & np.tile(np.equal(TUNED.leads, 0), len(trust))
    prior_weight, prior_periods = TUNED.signal_prior
    weights = prior = without_lead * prior_weight / max(without_lead.sum(), 1)
    # The prior is one more row for each weight.
    rows, targets = np.vstack([design, np.eye(len(prior))]), np.append(errors, prior)
    for _ in range(TUNED.huber_rounds):
        robust = each_error / np.maximum(np.abs(errors - design @ weights), 1)
        roots = np.sqrt(np.append(robust, np.full(len(prior), prior_periods)))
        weights = nnls(rows * roots[:, None], targets * roots)[0]
    return (trusted * weights / max(weights.sum(), 1)).reshape(len(trust), -1)
