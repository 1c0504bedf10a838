"""Whole paths of each series' final counts, from its partial counts and its recent trend.

The log of the expected count is a Gaussian process: a damped trend, a weekday pattern and noise. What has
been reported is Poisson about the expected count times the share reported, and that share has its own error.
So a period of which little has arrived follows the trend, and one that is nearly complete follows its count.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from casecast.models.interface import Floats

# Standard deviations on the log scale. Each place weighs the values of a tuple by their likelihood.
_GROWTH = (0.08, 0.16, 0.32, 0.64)  # over a cycle
_NOISE = (0.03, 0.08, 0.2, 0.5, 1.2)  # of one period
_WEEKDAY = (0.15, 0.8)
_LEVEL, _LEVEL_DRIFT = 3.0, 0.04  # the drift is over a cycle
_GROWTH_MEMORY, _WEEKDAY_MEMORY, _ERROR_MEMORY = 5.0, 50.0, 2.0  # in cycles
_FOLLOWING = 0.4  # of the slope of an absent place's log count on the others', whose mean is 1
_BY_CHANCE = 2.5  # standard deviations of Poisson's
_OWN_ERROR = 0.2  # the part of the variance of a share's error that the other periods do not have
_DEGREES, _WIDEST_TAIL = 5, 3.0  # of Student's t: now and then the reports are far from their usual pattern
_NEWTON_STEPS, _LONGEST_STEP = 4, 2.0
_MAX_LOG_CASES = 30.0
_UNSEEN = 1e-12  # the expected reports of a period of which nothing is known


@dataclass(frozen=True, eq=False)
class Posterior:
    """Normal, of the log of each period's expected count followed by the error of the log of each share."""

    reported: Floats
    share: Floats
    mean: Floats
    covariance: Floats

    def centre(self, periods: np.ndarray) -> Floats:
        """The likeliest final counts of these periods."""
        to_come = self._to_come(self.mean[self._both(periods)], periods)
        return np.maximum(self.reported[periods] + to_come, 0.0)

    def draw(
        self, periods: np.ndarray, last: int, paths: int, rng: np.random.Generator, only_rises: bool
    ) -> Floats:
        """Paths × the `last` of these periods: final counts, which differ from those reported by whole cases.

        The latest is drawn first, so asking for more periods leaves the later ones as they were.
        """
        periods = periods[::-1]
        both = self._both(periods)
        root = np.linalg.cholesky(self.covariance[np.ix_(both, both)] + 1e-9 * np.eye(len(both)))
        periods, both, [counting] = periods[:last], both[: 2 * last], rng.spawn(1)
        tails = np.minimum(np.sqrt((_DEGREES - 2) / rng.chisquare(_DEGREES, paths)), _WIDEST_TAIL)
        errors = tails * (root[: len(both), : len(both)] @ rng.standard_normal((len(both), paths)))
        to_come, reported = self._to_come(self.mean[both] + errors.T, periods), self.reported[periods]
        to_come = np.maximum(to_come, 0.0 if only_rises else -reported)
        return np.maximum(reported + np.sign(to_come) * counting.poisson(np.abs(to_come).T).T, 0.0)[:, ::-1]

    def _both(self, periods: np.ndarray) -> np.ndarray:
        """The positions of each period's count and of its share's error, in turn."""
        return (periods[:, None] + [0, len(self.share)]).ravel()

    def _to_come(self, logs: Floats, periods: np.ndarray) -> Floats:
        values = np.exp(np.minimum(logs, _MAX_LOG_CASES))
        return values[..., ::2] * (1 - self.share[periods] * values[..., 1::2])


def fit_trends(
    reported: Floats, share: Floats, error: Floats, persistence: Floats, cycle: int, others: Floats
) -> list[Posterior]:
    """The first three are series × periods, oldest first. A share of 0 says that nothing is known.

    `persistence` is the correlation that each series' errors of share have had a cycle apart. `others` is
    a log count for each period, which the series follow in part; zeros leave them to themselves.
    """
    periods, seen = reported.shape[1], share > 0
    counts, exposure, lags = np.where(seen, reported, 0.0), np.where(seen, share, 1.0), _lags(periods)
    alike = np.where(lags, (1 - _OWN_ERROR) * np.exp(-lags / cycle / _ERROR_MEMORY), 1.0)
    usual = (1 - _OWN_ERROR) * np.exp(-1 / _ERROR_MEMORY)
    # Revisions that persist move all periods alike.
    alike = alike + (1 - alike) * np.maximum(persistence - usual, 0.0)[:, None, None] / (1 - usual)
    errors, priors = error[:, :, None] * error[:, None] * alike, _priors(periods, cycle)
    follows = others.any()
    others, chance = others - np.median(others), _BY_CHANCE * np.exp(-others / 2)
    moves = others - np.clip(others, -chance, chance)  # no series follows their counting noise
    priors = priors + _FOLLOWING**2 * np.outer(moves, moves)
    level = np.log((counts.sum(axis=1) + 0.5) / (share @ np.exp(moves)))[:, None] + moves

    def laplace(prior: Floats, fitted: Floats) -> tuple[Floats, Floats, Floats]:
        """The mode of the log reports, and the normal data and noise that stand for the counts near it."""
        signal = prior + errors
        for _ in range(_NEWTON_STEPS):
            expected = np.where(seen, exposure * np.exp(level + fitted), _UNSEEN)
            values = (seen * (fitted + counts / expected - 1))[..., None]
            noise = np.eye(periods) / expected[..., None]
            step = (signal @ np.linalg.solve(signal + noise, values))[..., 0] - fitted
            fitted = fitted + np.minimum(step, _LONGEST_STEP)
        return fitted, values, noise + errors

    fitted, values, noise = laplace(priors.mean(axis=0), np.log(counts / exposure + 0.5) - level)
    evidence = np.transpose([_log_likelihood(values[..., 0], prior + noise) for prior in priors])
    if follows:  # they account for most of a place's changes, and one that has just joined shows none
        evidence -= np.log([growth**2 * noise for growth, noise, _ in _sizes(cycle)])
    weights = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    prior = np.einsum("sp,pij->sij", weights / weights.sum(axis=1, keepdims=True), priors)
    _, values, noise = laplace(prior, fitted)
    cross = np.concatenate([prior, errors], axis=2)
    gain = np.linalg.solve(prior + noise, cross).mT
    covariance = np.block([[prior, 0 * prior], [0 * prior, errors]]) - gain @ cross
    mean = (gain @ values)[..., 0] + np.pad(level, [(0, 0), (0, periods)])
    return list(map(Posterior, reported, share, mean, covariance))


def _log_likelihood(values: Floats, covariance: Floats) -> Floats:
    """By series. The Cholesky factor L of [[K, v], [vᵀ, ∞]] has L⁻¹v for its last row."""
    bordered = np.pad(covariance, [(0, 0), (0, 1), (0, 1)], constant_values=1 / _UNSEEN**2)
    bordered[:, -1, :-1] = bordered[:, :-1, -1] = values
    root = np.linalg.cholesky(bordered)
    return -0.5 * (root[:, -1, :-1] ** 2).sum(axis=1) - np.log(root.diagonal(0, 1, 2)[:, :-1]).sum(axis=1)


def _priors(periods: int, cycle: int) -> Floats:
    """A covariance for each combination of _GROWTH, _NOISE and, for days, _WEEKDAY."""
    lags, since = _lags(periods), np.triu(np.ones((periods, periods)), 1)  # the steps to the last period
    steady = _LEVEL**2 + _LEVEL_DRIFT**2 * since @ since.T / cycle
    trend = since @ np.exp(-lags / cycle / _GROWTH_MEMORY) @ since.T / cycle**2
    weekdays = (lags % cycle == 0) * np.exp(-lags / cycle / _WEEKDAY_MEMORY)
    return np.array(
        [
            steady + growth**2 * trend + noise**2 * (lags == 0) + weekday**2 * weekdays
            for growth, noise, weekday in _sizes(cycle)
        ]
    )


def _sizes(cycle: int) -> Iterator[tuple[float, float, float]]:
    return product(_GROWTH, _NOISE, _WEEKDAY if cycle > 1 else (0.0,))


def _lags(periods: int) -> np.ndarray:
    return np.abs(np.subtract.outer(np.arange(periods), np.arange(periods)))
