"""The upper bound of one period's count, by Farrington's method (1996) as Noufaily and others (2013) set it.

A quasi-Poisson regression on the last years has a trend, and a level for each tenth or so of the year. Past
outbreaks are given less weight, and the bound is a quantile of the negative binomial about the fit.
"""

import warnings
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.data.steps import Days, Floats, Step
from casecast.models.growth.seasons import periods_a_year

YEARS = 4
_LEVELS = 10  # of the year. The first is of the periods about the same date
_OUTLIER = 2.58  # an Anscombe residual above this is a past outbreak
# By the step's unit, in periods. The months are ours, and are the nearest to the weeks.
_EITHER_SIDE = {"week": 3, "month": 1}  # of the same date
_LEFT_OUT = {"week": 26, "month": 6}  # before the one that is judged, since its outbreak may have begun then


class Bound(NamedTuple):
    expected: float
    upper: float
    chance: float  # that a count with no outbreak exceeds it, given that the fit is itself unsure


class _Fit(NamedTuple):
    coefficients: Floats
    dispersion: float
    covariance: Floats


def upper_bound(counts: Floats, end: Days, step: Step, alpha: float) -> Bound | None:
    """Of the last of `counts`, which ends on `end`. NaN is unknown. It is None if too little is known."""
    from scipy import stats  # like statsmodels, it takes seconds that a short series need not pay

    levels = _levels_of_year(end, step)[: -1 - _LEFT_OUT[step.unit]]
    stop = len(counts) - 1 - _LEFT_OUT[step.unit]
    if stop < len(levels):
        return None
    past = counts[stop - len(levels) : stop]
    known = np.isfinite(past)
    years = (np.arange(stop - len(levels), stop) + 1 - len(counts)) / periods_a_year(step)
    if 2 * (known & (levels == 0)).sum() < (levels == 0).sum():
        return None
    past, levels, years = past[known], levels[known], years[known]
    if not past[levels == 0].any():
        return Bound(0.0, 0.0, 0.0)
    # Time is 0 at the period that is judged, so the first coefficient is the log of its expected count.
    design = np.column_stack([levels[:, None] == np.unique(levels), years]).astype(float)
    fit = _reweighted(past, design)
    if fit is None or fit.coefficients[0] > np.log(past.max()):  # a trend may not run past all that was seen
        fit = _reweighted(past, design[:, :-1])
    if fit is None:
        return None
    expected = float(np.exp(fit.coefficients[0]))
    upper = float(stats.nbinom.ppf(1 - alpha, *_negative_binomial(expected, fit.dispersion)))
    unsure = fit.dispersion + expected * fit.covariance[0, 0]
    return Bound(expected, upper, float(stats.nbinom.sf(upper, *_negative_binomial(expected, unsure))))


def periods_needed(end: Days, step: Step) -> int:
    """Before the one that is judged."""
    return len(_levels_of_year(end, step)) - 1


@cache  # every series asks for the same few
def _levels_of_year(end: Days, step: Step) -> np.ndarray:
    """Of each period from the earliest that is used to the one that ends on `end`."""
    side, first = _EITHER_SIDE[step.unit], pd.Timestamp(step.first_days(end))
    days = [(first - (first - pd.DateOffset(years=years))).days for years in range(YEARS, -1, -1)]
    levels: list[int] = []
    for year in -np.diff(np.rint(np.array(days) / step.mean_days).astype(int)):
        between = np.array_split(np.arange(year - 2 * side - 1), _LEVELS - 1)
        levels += [0] * (2 * side + 1) + [level for level, own in enumerate(between, 1) for _ in own]
    return np.array(levels + [0] * (side + 1))


def _reweighted(counts: Floats, design: Floats) -> _Fit | None:
    from statsmodels.genmod.families import Poisson

    start = np.linalg.lstsq(design, np.log(counts + 0.5))[0].astype(float)
    if (fit := _regression(counts, design, np.ones(len(counts)), start)) is None:
        return None
    means = np.exp(design @ fit.coefficients)
    leverage = means * np.einsum("ij,jk,ik->i", design, fit.covariance / fit.dispersion, design)
    spread = np.sqrt(fit.dispersion * np.maximum(1 - leverage, 1e-12))
    residuals = Poisson().resid_anscombe(counts, means) / spread
    if not (is_outbreak := residuals > _OUTLIER).any():
        return fit
    weights = np.where(is_outbreak, residuals, 1.0) ** -2
    return _regression(counts, design, weights / weights.mean(), fit.coefficients)


def _regression(counts: Floats, design: Floats, weights: Floats, start: Floats) -> _Fit | None:
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    with warnings.catch_warnings(action="ignore"):  # of constant counts, which are fitted exactly
        found = GLM(counts, design, Poisson(), var_weights=weights, hasconst=True).fit(start)
    if not found.converged or len(counts) <= design.shape[1]:
        return None
    dispersion = max(found.pearson_chi2 / (len(counts) - design.shape[1]), 1.0)
    return _Fit(found.params, dispersion, dispersion * found.normalized_cov_params)


def _negative_binomial(mean: float, dispersion: float) -> tuple[float, float]:
    """SciPy's parameters. A dispersion of 1 is Poisson's, which is their limit."""
    excess = max(dispersion - 1, 1e-9)
    return mean / excess, 1 / (1 + excess)
