"""NNAR(p,P,k)₇: the mean of small nets on the last p days and P same weekdays, on scaled log counts.

Each net has one hidden layer of logistic units, and they are trained side by side in NumPy. scikit-learn
trains one net at a time, and the fit then takes over 20 times as long (benchmarks/own_code.py).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from casecast.models.interface import WEEK, Estimate, Floats, Forecast, Window, need_days
from casecast.models.noise import LOOK_AHEAD, fit_noise, noisy_forecast
from casecast.models.statistical.log_scale import CONSTANT_NOTE, counts, is_constant
from casecast.models.statistical.season import comparable_fitted, season_length, yearly_parameter
from casecast.settings import require, setting

_MIN_DAYS = 2 * WEEK
_MIN_EXAMPLES = WEEK
_MAX_CHOSEN_DAYS = WEEK
_EARLIER_ORIGINS = 6
_EARLIEST_ORIGIN = 8 * WEEK  # days before the window's end

_STEPS = 200
_FIRST_WEIGHTS = 0.7  # their range either side of 0, as in R's nnet
_FIRST_STEP_SIZE = 0.05
_STEP_SIZE_LIMITS = (1e-9, 1.0)
_STEP_FACTORS = np.array([1.0, 1.2, 0.5])  # Rprop's, by whether the sign was 0, held (1) or turned (-1)
_LARGEST_EXPONENT = 700.0


@dataclass(frozen=True)
class Settings:
    p: int | None = setting(None, "The last days that are inputs. Null is chosen, from 1 to 7.", ge=0, le=28)
    P: int = setting(1, "The last same weekdays, or same months, that are inputs.", ge=0, le=8)
    k: int | None = setting(None, "The hidden units. Null is (p + P + 1) / 2, rounded.", ge=1, le=32)
    repeats: int = setting(20, "The nets that are averaged.", ge=1, le=200)

    def __post_init__(self) -> None:
        require(self.p != 0 or self.P > 0, "p and P cannot both be 0: the net would have no input.")


class Nets(NamedTuple):
    hidden: Floats  # nets × units × (inputs, then the bias)
    output: Floats  # nets × (units, then the bias)

    def predict(self, inputs: Floats) -> Floats:
        """The mean of the nets, for each row of `inputs`."""
        units = _logistic(self.hidden[:, :, :-1] @ inputs.T + self.hidden[:, :, -1:])
        return (np.einsum("nu,nur->nr", self.output[:, :-1], units) + self.output[:, -1:]).mean(axis=0)


class Autoregression(NamedTuple):
    nets: Nets
    lags: list[int]
    centre: float
    scale: float

    def predict(self, lagged_logs: Floats) -> Floats:
        return self.centre + self.scale * self.nets.predict((lagged_logs - self.centre) / self.scale)

    def ahead(self, logs: Floats, days: int) -> Floats:
        """Counts for the days after `logs`. Each day's forecast is an input of the later ones."""
        known, lags = self.lags[-1], np.array(self.lags)
        path = np.concatenate([logs[-known:], np.empty(days)])
        for day in range(known, len(path)):
            path[day] = max(self.predict(path[None, day - lags])[0], 0.0)
        return counts(path[known:])


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    period = season_length(window)
    seasonal_lags = [period * back for back in range(1, settings.P + 1)] if period else []
    P = len(seasonal_lags)
    need_days(window, max(_MIN_DAYS, max([settings.p or 1, *seasonal_lags]) + _MIN_EXAMPLES))
    cases, logs = window.cases, np.log1p(window.cases)
    p = choose_days(logs, period) if settings.p is None else max(settings.p, int(not P))
    k = settings.k or round((p + P + 1) / 2)
    lags = sorted({*range(1, p + 1), *seasonal_lags})

    def learn(known: Floats) -> Autoregression:
        centre, scale = known.mean(), known.std()
        if is_constant(known):
            silent = Nets(np.zeros((1, k, len(lags) + 1)), np.zeros((1, k + 1)))
            return Autoregression(silent, lags, centre, 1.0)
        scaled = (known - centre) / scale
        nets = train(_lagged(scaled, lags), scaled[lags[-1] :], k, settings.repeats, rng)
        return Autoregression(nets, lags, centre, scale)

    model = learn(logs)
    # A net can match its training days as closely as it likes, so its errors there say nothing.
    noise = fit_noise(
        (learn(logs[:known]).ahead(logs[:known], LOOK_AHEAD), cases[known : known + LOOK_AHEAD])
        for known in _earlier_origins(len(cases), lags[-1])
    )
    fitted = np.concatenate([cases[: lags[-1]], counts(model.predict(_lagged(logs, lags)))])
    parameters = {"p": p, "P": P, "k": k, "repeats": settings.repeats, **yearly_parameter(period)}
    state = {
        "lags": lags,
        "hidden_weights": model.nets.hidden,
        "output_weights": model.nets.output,
        "centre": model.centre,
        "scale": model.scale,
        "last_logs": logs[-lags[-1] :],
        "noise": noise,
    }
    notes = (CONSTANT_NOTE,) if is_constant(logs) else ()
    return Estimate(comparable_fitted(fitted, window), parameters, state, notes)


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    state = estimate.state
    nets = Nets(np.array(state["hidden_weights"]), np.array(state["output_weights"]))
    model = Autoregression(nets, state["lags"], state["centre"], state["scale"])
    return noisy_forecast(model.ahead(np.array(state["last_logs"]), horizon), state["noise"], paths, rng)


def choose_days(logs: Floats, period: int | None) -> int:
    """The order of the linear autoregression with the least AIC, once the season is taken out."""
    series = logs - _seasonal_effects(logs, period) if period else logs
    if is_constant(series):
        return 1
    series, days = series - series.mean(), len(series)
    most = min(_MAX_CHOSEN_DAYS, days // 4)
    covariances = np.array([series[lag:] @ series[: days - lag] for lag in range(most + 1)])

    def aic(order: int) -> float:
        gaps = np.abs(np.subtract.outer(np.arange(order), np.arange(order)))
        with_past = covariances[1 : order + 1]
        unexplained = covariances[0] - with_past @ np.linalg.solve(covariances[gaps], with_past)
        return float(days * np.log(unexplained) + 2 * order)

    return min(range(1, most + 1), key=aic)


def _seasonal_effects(logs: Floats, period: int) -> Floats:
    """Each weekday's or month's mean distance from the centred moving average, for every day."""
    positions, half = np.arange(len(logs)) % period, period // 2
    weights = np.ones(period) if period % 2 else np.r_[0.5, np.ones(period - 1), 0.5]
    distances = logs[half:-half] - np.convolve(logs, weights / period, mode="valid")
    return (np.bincount(positions[half:-half], distances) / np.bincount(positions[half:-half]))[positions]


def _lagged(series: Floats, lags: list[int]) -> Floats:
    """One row for each day that has all its lags."""
    return np.column_stack([series[lags[-1] - lag : len(series) - lag] for lag in lags])


def _earlier_origins(days: int, longest_lag: int) -> list[int]:
    """A fixed number, so that the cost grows only as the window does."""
    first = max(longest_lag + _MIN_EXAMPLES, days // 2, days - _EARLIEST_ORIGIN)
    return sorted({int(day) for day in np.linspace(first, days, _EARLIER_ORIGINS, endpoint=False)} - {days})


def train(inputs: Floats, targets: Floats, units: int, repeats: int, rng: np.random.Generator) -> Nets:
    """Lower each net's squared error, from a random start.

    Resilient propagation (Riedmiller and Braun, 1993) uses only each derivative's sign. It needs no line
    search, so all the nets take their steps together.
    """
    with_bias = np.column_stack([inputs, np.ones(len(inputs))])
    split = units * with_bias.shape[1]
    weights = rng.uniform(-_FIRST_WEIGHTS, _FIRST_WEIGHTS, (repeats, split + units + 1))
    step_sizes, last_signs = np.full_like(weights, _FIRST_STEP_SIZE), np.zeros_like(weights)

    def layers(flat: Floats) -> Nets:
        return Nets(flat[:, :split].reshape(repeats, units, -1), flat[:, split:])

    for _ in range(_STEPS):
        signs = np.sign(half_gradient(layers(weights), with_bias, targets))
        agreement = signs * last_signs
        step_sizes *= _STEP_FACTORS[agreement.astype(np.intp)]
        np.clip(step_sizes, *_STEP_SIZE_LIMITS, out=step_sizes)
        last_signs = signs * (agreement >= 0)
        weights -= last_signs * step_sizes
    return layers(weights)


def half_gradient(nets: Nets, with_bias: Floats, targets: Floats) -> Floats:
    """Half the gradient of each net's sum of squared errors: nets × (hidden weights, then output weights)."""
    units = _logistic(nets.hidden @ with_bias.T)
    errors = nets.output[:, None, :-1] @ units + (nets.output[:, -1:] - targets)[:, None]
    by_unit = units * errors
    hidden = ((by_unit - by_unit * units) @ with_bias) * nets.output[:, :-1, None]
    return np.concatenate([hidden.reshape(len(hidden), -1), by_unit.sum(axis=2), errors.sum(axis=2)], axis=1)


def _logistic(values: Floats) -> Floats:
    return 1 / (1 + np.exp(np.minimum(-values, _LARGEST_EXPONENT)))
