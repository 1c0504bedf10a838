"""What earlier years did at this time of year. No month is special, so either hemisphere serves."""

import numpy as np

from casecast.data.steps import Step
from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import AHEAD
from casecast.models.growth.rolling import known_mean, lagged, led, trailing
from casecast.models.interface import Floats

YEAR_DAYS = 365.25


def periods_a_year(step: Step) -> float:
    return YEAR_DAYS / step.mean_days


def earlier_years(logs: Floats, step: Step) -> tuple[Floats, Floats]:
    """Their usual log total, and its growth by horizon. Both are NaN in a series' first year."""
    kernel = np.array(TUNED.season_smoothing[step.unit == "month"], dtype=float)
    padded = np.pad(logs, ((0, 0), (0, len(kernel) // 2)), constant_values=np.nan)
    near = np.moveaxis(trailing(padded, len(kernel))[:, -logs.shape[1] :], -1, 0)
    # Square roots are averaged, since a mean of logs follows the year in which the disease stayed away.
    then = _same_time_of_year(np.exp(known_mean(near, kernel[:, None, None]) / 2), step)
    then = np.where(np.isfinite(then).all(axis=1, keepdims=True), then, np.nan)
    usual = 2 * np.log(known_mean(then))
    return usual[0], np.moveaxis(usual[1:] - usual[0], 0, -1)


def spikes(logs: Floats) -> Floats:
    """How far each week lies above the mean of the weeks about it. It looks ahead."""
    about = led(trailing(logs, TUNED.holiday_weeks).mean(axis=-1), TUNED.holiday_weeks // 2)
    return np.clip(logs - about, -TUNED.largest_holiday, TUNED.largest_holiday)


def holiday_growth(spiked: Floats, step: Step) -> Floats:
    """By horizon: the growth that comes of spikes and dips that fell on the same weeks of earlier years."""
    then = _same_time_of_year(spiked, step)
    usual = np.nansum(then, axis=0) / (np.isfinite(then).sum(axis=0) + 1)  # as if one more year had none
    return np.moveaxis(usual[1:] - usual[0], 0, -1)


def _same_time_of_year(series: Floats, step: Step) -> Floats:
    """Years back × (1 + HORIZONS) × the series' axes: its value then, and in the periods that followed."""
    years = np.arange(1, int(series.shape[1] / periods_a_year(step)) + 2)
    lags = np.round(years * periods_a_year(step)).astype(int)
    return np.array([[lagged(series, lag - ahead) for ahead in (0, *AHEAD)] for lag in lags])
