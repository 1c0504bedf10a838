"""Forecast the weeks before the origin, to learn how regions are coupled and how wrong the model is."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, softmax, xlogy

from casecast.data.steps import WEEK
from casecast.spatial.regional.seir import PastCourse, advance, newly_infected
from casecast.spatial.regional.transmission import Coupling, Start, start_at
from casecast.spatial.settings import RegionalSettings

MIXINGS = (0.0, 0.03, 0.08, 0.15, 0.3, 0.6, 1.0)
SHRINKAGES = (3.0, 10.0, 30.0, 100.0)
PERSISTENCES = (0.5, 0.85, 1.0)
ERROR_TAIL = 5  # the degrees of freedom of Student's t, for errors in the area's log total

_SIZE_POWER, _MIN_SIZE = 0.2, 0.1  # a region's size is its people over the mean region's
_WEEKS = 20
_COUPLING_HALF_LIFE_WEEKS, _ERROR_HALF_LIFE_WEEKS = 10.0, 5.0
_TEMPERING = 0.5  # hindcasts overlap, and neighbours err together, so the evidence is counted at half


class LogNormalPrior(NamedTuple):
    median: float
    spread: float

    def nodes(self) -> tuple[np.ndarray, np.ndarray]:
        """Values to try, and the log prior of each."""
        scores = np.linspace(-3, 3, 17)
        return self.median * np.exp(self.spread * scores), -(scores**2) / 2


_CLUSTERING_PRIOR = LogNormalPrior(2.0, 1.2)
_REGIONAL_ERROR_PRIOR = LogNormalPrior(0.15, 0.6)
_COMMON_ERROR_PRIOR = LogNormalPrior(0.125, 0.4)


class Errors(NamedTuple):
    """A region's week with mean μ has the variance (1 + clustering)·μ + (regional² + common²)·μ²."""

    clustering: np.ndarray
    regional: np.ndarray
    common: np.ndarray  # shared by all regions, and multiplied by the trend's volatility


@dataclass(frozen=True, eq=False)
class Posterior:
    """Candidates with their probabilities. Each field of `couplings` and `errors` has one entry for each."""

    couplings: Coupling
    coupling_weights: np.ndarray
    errors: Errors
    error_weights: np.ndarray

    @property
    def mean_coupling(self) -> Coupling:
        return Coupling(*(self.coupling_weights @ values for values in self.couplings))

    @property
    def clustering(self) -> float:
        return float(self.error_weights @ self.errors.clustering)


def unevenness(people: np.ndarray) -> np.ndarray:
    """What multiplies each region's own error. A populous one is the mean of more communities."""
    return (people / people.mean()).clip(min=_MIN_SIZE) ** -_SIZE_POWER


def learn(past: PastCourse, contacts: np.ndarray, settings: RegionalSettings) -> Posterior:
    """With under two weeks of counts there is no hindcast, and the priors stand."""
    mixings = (0.0,) if settings.kernel == "none" else MIXINGS
    couplings = Coupling(*np.array(list(itertools.product(mixings, SHRINKAGES, PERSISTENCES))).T)
    origins = np.arange(past.days - 1 - WEEK, WEEK - 2, -WEEK)[:_WEEKS]  # the latest first
    start = start_at(past, origins, Coupling(*(c[:, None, None] for c in couplings)), contacts, settings)
    forecast = _hindcast(start, past.people)
    running = np.pad(past.counts.cases.cumsum(axis=1), ((0, 0), (0, WEEK)), constant_values=np.nan)
    observed = np.diff([running[:, origins + week * WEEK].T for week in range(3)], axis=0).clip(min=0)
    weights = _coupling_weights(forecast, observed)
    errors, error_weights = _error_weights(
        np.tensordot(weights, forecast[0], 1), observed[0], start.volatility, unevenness(past.people)
    )
    return Posterior(couplings, weights, errors, error_weights)


def _hindcast(start: Start, people: np.ndarray) -> np.ndarray:
    """Week (2) × coupling × origin × region."""
    state, weeks = start.state, np.zeros((2, *start.departure.shape))
    for day in range(2 * WEEK):
        force = start.force(state.infectious, start.reproduction(day + 1))
        state, onsets = advance(state, newly_infected(state.susceptible, force), people, start.settings)
        weeks[day // WEEK] += onsets
    return weeks


def _coupling_weights(forecast: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """By the quasi-likelihood of where each week's cases fell, with a dispersion for each week."""
    seen = np.nan_to_num(observed)[:, None]  # the last origin's second week is still to come
    total = seen.sum(axis=-1, keepdims=True)
    shares = forecast / forecast.sum(axis=-1, keepdims=True)
    seen_shares = seen / np.maximum(total, np.finfo(float).tiny)
    deviance = 2 * (xlogy(seen, seen_shares) - xlogy(seen, shares)).sum(axis=-1)
    informative = np.minimum(total * shares.mean(axis=1, keepdims=True), 1).sum(axis=-1)
    log_likelihood = -informative / 2 * np.log(deviance + informative + 1)
    recency = 0.5 ** (np.arange(seen.shape[2]) / _COUPLING_HALF_LIFE_WEEKS)
    return softmax(_TEMPERING * log_likelihood.sum(axis=0) @ recency)


def _error_weights(
    forecast: np.ndarray, observed: np.ndarray, volatility: np.ndarray, uneven: np.ndarray
) -> tuple[Errors, np.ndarray]:
    """From the first weeks (origin × region): the regions' errors given the total, then the total's."""
    (clustering, clustering_prior), (regional, regional_prior), (common, common_prior) = (
        prior.nodes() for prior in (_CLUSTERING_PRIOR, _REGIONAL_ERROR_PRIOR, _COMMON_ERROR_PRIOR)
    )
    recency = 0.5 ** (np.arange(len(observed)) / _ERROR_HALF_LIFE_WEEKS)
    due, total = forecast.sum(axis=1), observed.sum(axis=1)
    shares = forecast / due[:, None]
    mean = shares * (total[:, None] + 1)
    # A region that is most of the total cannot differ much from its share of it.
    free = np.maximum(1 - shares, np.finfo(float).eps)
    own = (regional[:, None, None] * uneven) ** 2
    fits = (negative_binomial(observed, mean, free * (each / mean + own)) * free for each in clustering)
    by_region = np.array([fit.sum(axis=2) @ recency for fit in fits])
    pair = softmax(_TEMPERING * by_region + clustering_prior[:, None] + regional_prior)

    from_regions = (1 + pair.sum(axis=1) @ clustering) / (due + 1)
    from_regions += pair.sum(axis=0) @ regional**2 * ((shares * uneven) ** 2).sum(axis=1)
    variance = np.outer(common, volatility) ** 2 + from_regions
    squared = np.log((total + 1) / (due + 1)) ** 2 / variance
    by_total = -(np.log(variance) + (ERROR_TAIL + 1) * np.log1p(squared / ERROR_TAIL)) / 2
    weights = np.multiply.outer(pair, softmax(by_total @ recency + common_prior))
    candidates = np.meshgrid(clustering, regional, common, indexing="ij")
    return Errors(*(values.ravel() for values in candidates)), weights.ravel()


def negative_binomial(counts: np.ndarray, mean: np.ndarray, overdispersion: np.ndarray) -> np.ndarray:
    """The log probability, less a constant, for the variance mean + overdispersion·mean².

    SciPy's refuses the fractions that cleaning leaves.
    """
    size = 1 / overdispersion
    odds = mean / size
    return gammaln(counts + size) - gammaln(size) + counts * np.log(odds) - (counts + size) * np.log1p(odds)
