"""The median of the same time of year in earlier years. Forecasts past four weeks are judged against it."""

from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

import numpy as np

from casecast.data.steps import DAILY, WEEK, Floats, Step
from casecast.models.growth import paths as growth_paths
from casecast.models.growth.daily_cleaning import clean_days
from casecast.models.growth.history import LEVELS, MEDIAN, log_total, poisson_variance, total_of
from casecast.models.growth.pool import reported_totals
from casecast.models.growth.seasons import periods_a_year
from casecast.models.interface import Estimate, Forecast, Skip, Window

_YEARS = 10
_EITHER_SIDE = {"week": 2, "month": 0}  # the periods that count as the same time of year
_PRIOR_YEARS = 0.05  # the weight of the guess that a lone year needs: half the whole series' variance
_MOST_OVER_RECORD = 5  # times; years that differ hugely would otherwise give bands of billions
_PERSISTENCE = 0.97  # the correlation of a period's error with the next: a high year stays high
_SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS])
_UNREPORTED = "Some times of year have no report in any year, and are interpolated from those about them."


@dataclass(frozen=True)
class Settings:
    pass


def earlier_years(totals: Floats, step: Step, periods: int) -> Floats:
    """Periods × LEVELS: quantiles of the `log_total` of those that follow these weekly or monthly totals.

    The totals are oldest first, with NaN where unknown. A row is NaN where no earlier year tells.
    """
    year, side = periods_a_year(step), _EITHER_SIDE[step.unit]
    coming = np.arange(round(year))
    lags = np.round(np.arange(1, _YEARS + 1) * year).astype(int)
    # The coming year's periods × years back × the periods about each
    at = len(totals) + coming[:, None, None] - lags[:, None] + np.arange(-side, side + 1)
    logs = np.pad(log_total(totals), 1, constant_values=np.nan).take(at + 1, mode="clip")
    if not (known := np.isfinite(logs)).any():
        return np.full((periods, len(LEVELS)), np.nan)
    ordered, count = np.sort(logs.reshape(len(coming), -1)), known.sum(axis=(1, 2))  # NaN sorts last
    median = (ordered[coming, (count - 1) // 2] + ordered[coming, count // 2]) / 2

    # A few years say little of their spread, so each time of year borrows from those near it.
    near = (1 + np.cos(2 * np.pi * (coming[:, None] - coming) / len(coming))) / len(coming)
    years = np.maximum(known[..., side].sum(axis=1), 1)
    squares = np.nansum((logs[..., side] - median[:, None]) ** 2, axis=1) * (years > 1)
    variance = (near @ squares + _PRIOR_YEARS * logs[known].var() / 2) / (near @ (years - 1) + _PRIOR_YEARS)
    # The median is itself uncertain, by 1 / years, and as much again is allowed for the variance.
    scale = np.sqrt(np.maximum(variance, poisson_variance(total_of(median))) * (1 + 2 / years))
    ceiling = logs[known].max() + np.log(_MOST_OVER_RECORD)
    quantiles = np.minimum(median[:, None] + scale[:, None] * _SCORES, ceiling)
    return quantiles[np.round(np.arange(periods) % year).astype(int) % len(coming)]


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    step, totals = window.step.or_weeks(window.last_day), _own_totals(window)
    year = round(periods_a_year(step))
    if (has := len(totals) - int(np.append(np.isfinite(totals), True).argmax())) < year:
        raise Skip(f"needs a year of data, and has {has} of its {year} {step.unit}s")
    quantiles = earlier_years(totals, step, year)
    if not (told := np.flatnonzero(np.isfinite(quantiles[:, MEDIAN]))).size:
        raise Skip(f"has no report in the last {_YEARS} years")
    coming = total_of(np.transpose([np.interp(range(year), told, q[told], period=year) for q in quantiles.T]))
    state: dict[str, Any] = {"level": np.log1p(coming[-1, MEDIAN]), "quantiles": np.log1p(coming), "skip": 0}
    back = np.arange(-len(window.cases), 0)
    fitted = coming[back // window.step.cycle % year, MEDIAN]
    if window.step == DAILY:
        profile, noise = growth_paths.weekday_profile(window.cases, window.seasonal)
        state |= {"profile": profile, "noise": noise, "whole_days": window.seasonal and window.whole_counts}
        fitted = fitted / WEEK * profile[back % WEEK]
    return Estimate(fitted, {"years": min(has // year, _YEARS)}, state, (_UNREPORTED,) * (len(told) < year))


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    """The stored year comes round again."""
    quantiles = np.resize(estimate.state["quantiles"], (horizon + 1, len(LEVELS)))
    state = {**estimate.state, "quantiles": quantiles, "persistence": _PERSISTENCE}
    return growth_paths.forecast(replace(estimate, state=state), horizon, paths, rng)


def _own_totals(window: Window) -> Floats:
    """Of each week or month of the place's whole history, up to the window's end."""
    values, missed_from = window.cases[None], np.inf
    if panel := window.panel:
        values = panel.values[[window.row], : len(panel.ends) - window.late_periods]
        missed_from = panel.missed_from
    if window.step != DAILY:
        return reported_totals(values, missed_from)[0]
    [days], _ = clean_days(values, missed_from)
    return days[len(days) % WEEK :].reshape(-1, WEEK).sum(axis=1)
