"""The moving epidemic method (Vega and others 2013 and 2015), with the defaults of R's package mem."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from casecast.data.steps import WEEK, Floats, Step
from casecast.seasons.records import Thresholds

MIN_SEASONS, MAX_SEASONS = 2, 10

# The method was made for weeks. For months, each of these three is scaled by the weeks in one.
_POOLED, _LEAST_GAIN, _BANDWIDTH = 30, 2.8, 1.0  # values; percentage points; weeks
_ONSET, _INTENSITIES = 0.95, (0.4, 0.9, 0.975)


def thresholds_of(seasons: Sequence[Floats], step: Step) -> Thresholds | None:
    """From each season's values in order. There are none if the epidemics leave too few periods before."""
    weeks = step.mean_days / WEEK
    highest = max(1, round(_POOLED / weeks / len(seasons)))
    parts = zip(*(np.split(values, epidemic_of(values, weeks)) for values in seasons), strict=True)
    before, during, after = (np.concatenate([np.sort(one)[-highest:] for one in part]) for part in parts)
    if min(len(before), len(during)) < 2:
        return None
    cushion = float((during == 0).any())
    logs = np.log(during + cushion)
    medium, high, very_high = (_short(np.exp(_limit(logs, level)) - cushion) for level in _INTENSITIES)
    ended = _short(_limit(after, _ONSET)) if len(after) > 1 else None
    return Thresholds(_short(_limit(before, _ONSET)), medium, high, very_high, ended)


def epidemic_of(values: Floats, weeks: float) -> tuple[int, int]:
    """Its first position, and the one after its last. `weeks` is the length of a period."""
    totals = np.append(0.0, values.cumsum())
    runs = [totals[length:] - totals[: len(totals) - length] for length in range(len(totals))]
    percentages = np.array([run.max() for run in runs]) * 100 / (totals[-1] or 1.0)
    is_small = np.diff(smoothed(percentages, _BANDWIDTH / weeks)) < _LEAST_GAIN * weeks
    length = max(int(np.append(is_small, True).argmax()), 1)
    first = int(runs[length].argmax())
    return first, first + length


def smoothed(curve: Floats, bandwidth: float) -> Floats:
    """By local linear regression with a Gaussian kernel. statsmodels' takes fifty times as long."""
    apart = np.arange(len(curve)) - np.arange(len(curve))[:, None]
    kernel = np.exp(-((apart / bandwidth) ** 2) / 2)
    first, second = ((kernel * apart**power).sum(axis=1, keepdims=True) for power in (1, 2))
    weights = kernel * (second - first * apart)
    return weights @ curve / weights.sum(axis=1)


def levels_of(values: Floats, thresholds: Thresholds) -> np.ndarray:
    """Each value's position in LEVELS."""
    return (values[..., None] > thresholds.limits).sum(axis=-1)


def _limit(values: Floats, level: float) -> float:
    return float(values.mean() + NormalDist().inv_cdf(level) * values.std(ddof=1))


def _short(value: float) -> float:
    return float(f"{value:.9g}")
