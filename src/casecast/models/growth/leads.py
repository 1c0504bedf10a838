"""Move a forecast by signals of any unit and sign that run ahead of it by up to the longest horizon.

At each horizon, past errors are regressed on a signal's recent departures from its earlier years. Places
share their weather and their epidemics, so the evidence for a signal is counted in years, and not in rows.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.history import History, Shared
from casecast.models.growth.rolling import known_mean, lagged, trailing
from casecast.models.growth.seasons import periods_a_year
from casecast.models.interface import Floats

LEAST_ANOMALY = 0.1  # of a signal's own spread; one that only repeats its year has rounding for anomalies
LARGEST_ERROR = 3.0  # in scales
UNBELIEVABLE = 6.0  # in usual anomalies; no past year says what follows more, and it may be a new unit
RIDGE_YEARS = 2.0  # the prior is as strong as so many years in which the signal did nothing
MIN_YEARS = 3
_TINY = 1e-12
# The confidence that a signal helps in a new year, at which trust in it starts, and is full:
AT_ALL, AT_A_HORIZON = (0.9, 0.98), (0.5, 0.85)


def with_leading_signals(target: History, signals: Sequence[Floats], step: Step, shared: Shared) -> History:
    """Each signal is places × the target's times, and corrects what those before it have left.

    Its weight is the share of the errors' variance that it explains, at the horizon where it does best.
    """
    lags, weights = target.growth.shape[-1] + 1, []
    year = ((target.level.shape[1] - 1 - np.arange(target.level.shape[1])) / periods_a_year(step)).astype(int)
    for at, signal in enumerate(signals):
        anomalies = _anomalies(signal, step)
        known, recent = (_by_time(one, lags) for one in (np.isfinite(anomalies) * 1.0, anomalies))
        slopes, explained = shared.once(("leads", at), partial(_learn, target, recent, year, step))
        # A place earns the narrower band as far as it has the lags that matter.
        importance = slopes[0] ** 2 / np.maximum((slopes[0] ** 2).sum(axis=0), _TINY)
        earned = (known @ (importance * explained)).swapaxes(0, 1)
        growth = target.growth + target.scale * (recent @ slopes[year]).swapaxes(0, 1)
        target = replace(target, growth=growth, scale=target.scale * np.sqrt(1 - earned))
        is_recent = np.isfinite(trailing(signal, lags // 2)).any(axis=-1)
        weights.append(np.where(is_recent, earned.max(axis=-1), np.nan))
    return replace(target, signal_weights=np.stack(weights, axis=-1))


def _anomalies(signal: Floats, step: Step) -> Floats:
    """Departures from the same time of earlier years, over their usual size in that place."""
    backs = np.arange(1, signal.shape[1] / periods_a_year(step) + 1) * periods_a_year(step)
    anomalies = signal - known_mean(np.array([lagged(signal, round(back)) for back in backs]))
    spread = known_mean(np.abs(signal.T - known_mean(signal.T)))
    usual = np.maximum(known_mean(np.abs(anomalies.T)), LEAST_ANOMALY * spread)
    anomalies = anomalies / np.where(usual > 0, usual, np.nan)[:, None]
    return np.where(np.abs(anomalies) < UNBELIEVABLE, anomalies, np.nan)


def _by_time(values: Floats, lags: int) -> Floats:
    """Times × places × lags, with 0 for the unknown."""
    return np.nan_to_num(trailing(values, lags).swapaxes(0, 1)).copy()


def _learn(target: History, recent: Floats, year: np.ndarray, step: Step) -> tuple[Floats, Floats]:
    """The slopes for each year back × lags × horizons, and the share of the variance explained by horizon.

    An earlier year's slopes are fitted without it, so that its errors stay honest.
    """
    errors = (target.errors() / target.scale).swapaxes(0, 1).clip(-LARGEST_ERROR, LARGEST_ERROR)
    served = recent.any(axis=-1, keepdims=True)
    known, (times, _, lags), horizons = np.isfinite(errors) & served, recent.shape, errors.shape[-1]
    errors = np.where(known, errors, 0.0)
    errors -= known * errors.sum(axis=(0, 1)) / np.maximum(known.sum(axis=(0, 1)), 1)  # a bias is no signal's
    in_year = (year == np.arange(year[0] + 1)[:, None]) * 1.0
    rows = in_year @ known.sum(axis=1)  # years × horizons
    whole = rows > rows.max(axis=0) / 2
    if (whole.sum(axis=0) < MIN_YEARS).all():
        return np.zeros((len(in_year), lags, horizons)), np.zeros(horizons)

    # Years × horizons × lags (× lags). A time's squares count by the share of its places with an error.
    used = known.any(axis=-1, keepdims=True)
    share, design = known.sum(axis=1) / np.maximum(used.sum(axis=1), 1), (recent * used).swapaxes(1, 2)
    squares = (in_year[:, None] * share.T) @ (design @ recent).reshape(times, -1)
    squares = squares.reshape(-1, horizons, lags, lags)
    products = np.tensordot(in_year, design @ errors, 1).swapaxes(1, 2)[..., None]
    ridge = RIDGE_YEARS * np.maximum(rows.max(axis=0), 1)[:, None, None] * np.eye(lags)
    slopes = np.linalg.solve(squares.sum(axis=0) - squares + ridge, products.sum(axis=0) - products)
    agreed, moved = ((slopes * one).sum(axis=(2, 3)) for one in (products, squares @ slopes))
    sizes = np.maximum(in_year @ (errors**2).sum(axis=1), _TINY)
    gains = np.where(whole, (2 * agreed - moved) / (sizes + moved), np.nan)
    trust = np.interp(_confidence(gains), AT_A_HORIZON, (0, 1))
    # A lead helps at every horizon up to its own, and little beyond.
    trust *= np.interp(_confidence(gains.cumsum(axis=1)).max(), AT_ALL, (0, 1))
    explained = (2 * trust * agreed - trust**2 * moved).sum(axis=0) / sizes.sum(axis=0)
    slopes[0] = np.linalg.solve(squares.sum(axis=0) + ridge, products.sum(axis=0))
    return slopes[..., 0].swapaxes(1, 2) * trust * (explained > 0), explained.clip(0, 0.9)


def _confidence(gains: Floats) -> Floats:
    """That the mean of each column of years is above 0, by Student's t. Too few years give none."""
    from scipy.special import stdtr

    years, mean = np.isfinite(gains).sum(axis=0), known_mean(gains)
    error = np.sqrt(known_mean((gains - mean) ** 2) / np.maximum(years - 1, 1))
    return np.where(years >= MIN_YEARS, stdtr(years - 1, mean / np.maximum(error, _TINY)), 0)
