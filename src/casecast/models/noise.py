"""Paths for models that give only a point forecast: a random walk plus daily noise, on the log scale."""

from collections.abc import Iterable

import numpy as np

from casecast.models.interface import Floats, Forecast

LOOK_AHEAD = 14  # days of each earlier forecast whose errors are used

# For a window too short to hold an earlier forecast: about ±50% on the first day, and ×/÷ 3 by the 14th.
_UNINFORMED = {"walk": 0.02, "daily": 0.04}
# One zero beside a large day would otherwise set the whole band. This is a miss by a factor of 4.5.
_LARGEST_ERROR = 1.5


def fit_noise(earlier: Iterable[tuple[Floats, Floats]]) -> dict[str, float]:
    """The two variances, from (forecast, observed) pairs that each start the day after an earlier origin."""
    errors = [np.log1p(seen) - np.log1p(np.maximum(made[: len(seen)], 0.0)) for made, seen in earlier]
    ahead = [np.arange(1.0, len(error) + 1) for error in errors]
    return noise_of_errors(np.concatenate([[], *errors]), np.concatenate([[], *ahead]))


def noise_of_errors(errors: Floats, ahead: np.ndarray) -> dict[str, float]:
    """The mean squared log error h periods `ahead` is taken to be `daily` + h·`walk`."""
    if len(errors) < 3:
        return dict(_UNINFORMED)
    squared = np.minimum(errors**2, _LARGEST_ERROR**2)
    spread = ahead.var()
    walk = max(float(np.mean((ahead - ahead.mean()) * squared) / spread), 0.0) if spread else 0.0
    daily = float(squared.mean() - walk * ahead.mean())
    # Least squares can put the intercept below zero; tomorrow is never that certain.
    least_daily = float(squared[ahead == 1].mean()) / 2
    if daily < least_daily:
        daily = least_daily
        walk = max(float(ahead @ (squared - daily) / (ahead @ ahead)), 0.0)
    return {"walk": walk, "daily": daily}


def noisy_forecast(point: Floats, noise: dict[str, float], paths: int, rng: np.random.Generator) -> Forecast:
    """Paths come in mirrored pairs, so that each day's median is the point forecast."""
    point = np.maximum(point, 0.0)
    # Days are the outer axis of the draw, so a longer horizon leaves the earlier days as they were.
    steps, jitter = rng.standard_normal((len(point), 2, (paths + 1) // 2)).transpose(1, 2, 0)
    # However smooth the window was, counts vary at least as Poisson counts do.
    daily = np.maximum(noise["daily"], point / (1 + point) ** 2)
    shocks = np.sqrt(noise["walk"]) * steps.cumsum(axis=1) + np.sqrt(daily) * jitter
    shocks = np.concatenate([shocks, -shocks])[:paths]
    return Forecast(point, np.maximum((1 + point) * np.exp(shocks) - 1, 0.0))
