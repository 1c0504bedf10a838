"""Holt-Winters smoothing of a level, a trend and a season, estimated by statsmodels."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from casecast.models.interface import WEEK, Estimate, Floats, Forecast, Window, need_days
from casecast.models.statistical.log_scale import (
    CONSTANT_NOTE,
    ROUNDING,
    counts,
    is_constant,
    shocks_after_point,
)
from casecast.models.statistical.season import comparable_fitted, season_length, yearly_parameter
from casecast.settings import require, setting

_MIN_DAYS = 2 * WEEK


@dataclass(frozen=True)
class Settings:
    seasonal: Literal["additive", "multiplicative"] = setting("additive", "How the season joins the trend.")
    alpha: float | None = setting(
        None, "The level's weight, with β ≤ α ≤ 1 − γ. Null is estimated.", ge=0, le=1
    )
    beta: float | None = setting(None, "The trend's weight. Null is estimated.", ge=0, le=1)
    gamma: float | None = setting(None, "The season's weight. Null is estimated.", ge=0, le=1)

    def __post_init__(self) -> None:
        least, most = self.beta or 0, 1 - (self.gamma or 0)
        alpha = least if self.alpha is None else self.alpha
        require(least <= alpha <= most + ROUNDING, "the weights must leave beta ≤ alpha ≤ 1 − gamma.")


class Weights(NamedTuple):
    alpha: float
    beta: float
    gamma: float


class Components(NamedTuple):
    """What is known at the end of one day. Each number may be an array, with one value a path."""

    level: Any
    trend: Any
    season: tuple[Any, ...]  # of a whole season, from tomorrow
    multiplicative: bool

    def tomorrow(self) -> Any:
        line = self.level + self.trend
        return line * self.season[0] if self.multiplicative else line + self.season[0]

    def after(self, value: Any, weights: Weights) -> "Components":
        """The components once tomorrow's value is known."""
        line, (today, *later) = self.level + self.trend, self.season
        without = np.divide if self.multiplicative else np.subtract
        level = line + weights.alpha * (without(value, today) - line)
        if weights.gamma:
            today = today + weights.gamma * (without(value, line) - today)
        trend = self.trend + weights.beta * (level - line)
        return Components(level, trend, (*later, today), self.multiplicative)


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    need_days(window, _MIN_DAYS)
    cases, multiplicative = window.cases, settings.seasonal == "multiplicative"
    series = cases + 1 if multiplicative else np.log1p(cases)
    period = season_length(window)
    notes: tuple[str, ...] = ()
    if is_constant(series):
        weights = Weights(settings.alpha or 0.0, settings.beta or 0.0, settings.gamma or 0.0)
        components = Components(series[0], 0.0, (float(multiplicative),) * WEEK, multiplicative)
        notes = (CONSTANT_NOTE,)
    else:
        weights, components = _estimate(series, settings, period)

    # statsmodels's own components lack the last day's update of the season, which every seventh day needs.
    predicted = np.empty(len(series))
    for day, value in enumerate(series):
        predicted[day], components = components.tomorrow(), components.after(value, weights)
    fitted = np.maximum(predicted - 1, 0.0) if multiplicative else counts(predicted)
    log_errors = np.log1p(cases) - (np.log1p(fitted) if multiplicative else predicted)
    parameters = {
        "seasonal": settings.seasonal if period else "none",
        **yearly_parameter(period),
        **weights._asdict(),
        "sigma": np.sqrt(log_errors @ log_errors / (len(cases) - _free_parameters(settings, period))),
    }
    return Estimate(comparable_fitted(fitted, window), parameters, components._asdict(), notes)


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    """Continues the smoothing over simulated days. The point forecast is the path with no errors."""
    weights = Weights(*(estimate.parameters[name] for name in Weights._fields))
    components = Components(*(estimate.state[name] for name in Components._fields))
    errors = estimate.parameters["sigma"] * shocks_after_point(horizon, paths, rng)
    values = np.empty_like(errors)
    for day, error in enumerate(errors):
        expected = components.tomorrow()
        values[day] = expected * np.exp(error) if components.multiplicative else expected + error
        components = components.after(values[day], weights)
    if components.multiplicative:
        values = np.log(np.maximum(values, 1.0))
        # Errors that are even in the log push a linear trend upwards, and the band would leave its forecast.
        values[:, 1:] += values[:, :1] - np.median(values[:, 1:], axis=1, keepdims=True)
    cases = counts(values)
    return Forecast(cases[:, 0], cases[:, 1:].T)


def _estimate(series: Floats, settings: Settings, period: int | None) -> tuple[Weights, Components]:
    """The weights and the first components with the least squared one-day error."""
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    multiplicative = settings.seasonal == "multiplicative"
    # The optimiser's steps suit numbers near 1, and counts can be in the millions.
    scale = series.mean() if multiplicative else 1.0
    season = {"seasonal": settings.seasonal, "seasonal_periods": period} if period else {}
    model = ExponentialSmoothing(series / scale, trend="add", initialization_method="estimated", **season)
    found = model.fit(
        smoothing_level=settings.alpha,
        smoothing_trend=settings.beta,
        smoothing_seasonal=settings.gamma if period else None,
        use_brute=False,
    ).params
    gamma = found["smoothing_seasonal"] if period else 0.0
    first_season = tuple(found["initial_seasons"]) if period else (float(multiplicative),) * WEEK
    level, trend = scale * found["initial_level"], scale * found["initial_trend"]
    weights = Weights(found["smoothing_level"], found["smoothing_trend"], gamma)
    return weights, Components(level, trend, first_season, multiplicative)


def _free_parameters(settings: Settings, period: int | None) -> int:
    level_and_trend = 2 + (settings.alpha is None) + (settings.beta is None)
    # A constant moves freely between the level and the season, so one of the season's terms is not free.
    return level_and_trend + (period - 1 + (settings.gamma is None) if period else 0)
