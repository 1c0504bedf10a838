"""A last value far from the rest may be an error or a new level, and nothing yet says which."""

import numpy as np

from casecast.data.steps import DAILY
from casecast.models.growth.history import HORIZONS, LEVELS, carried, log_total, poisson_variance
from casecast.models.interface import Floats, Note, Window
from casecast.models.low_counts import low_last_periods

_LEAST_FACTOR, _DEVIATIONS = 2.5, 4.0  # by which a jump exceeds what the periods before it led to expect
_CYCLES_COMPARED, _MIN_CYCLES = 13, 3
_MARGIN, _LEAST_MARGIN = 2.0, 0.2  # about each level, in standard deviations; zeros say nothing of those
_SD_OVER_MAD = 1.48  # a normal distribution's


def holding_both(logs: Floats, window: Window) -> tuple[Floats, tuple[Note, ...]]:
    """Periods × LEVELS of log totals whose 95% band holds the levels on both sides of a jump, and a note."""
    cases, cycle, notes = window.cases, window.step.cycle, tuple[Note, ...]()
    earlier = log_total(cases[-_CYCLES_COMPARED * cycle - 1 : -1])
    if len(earlier) < _MIN_CYCLES * cycle:
        return logs, ()
    changes, before = earlier[cycle:] - earlier[:-cycle], cases[-cycle - 1 : -1].sum()
    roughness = _SD_OVER_MAD * np.median(np.abs(changes - np.median(changes)))
    noise = np.sqrt(roughness**2 + 2 * poisson_variance(before / cycle))
    expected = earlier[-2 * cycle :].max() + max(changes[-cycle:].mean(), 0.0)
    if log_total(cases[-1]) - expected > max(np.log(_LEAST_FACTOR), _DEVIATIONS * noise):
        text = (
            f"The last {window.step.unit} is a jump far above those before it. That may be an error or a new "
            "level, and the band holds both. If it is an error, use --exclude."
        )
        notes = (Note(text, "incomplete"),)
    elif window.step != DAILY and (low := low_last_periods(cases, window.step)):  # which has its own note
        before = cases[-low - 1]
    else:
        return logs, ()
    lower, upper = np.sort(log_total(np.array([before, cycle * cases[-1]])))
    margin = max(_MARGIN * np.sqrt(roughness**2 + poisson_variance(np.exp(upper))), _LEAST_MARGIN)
    near = logs[:HORIZONS]
    wider = np.where(LEVELS < 0.05, np.minimum(near, lower - margin), near)
    wider = np.where(LEVELS > 0.95, np.maximum(near, upper + margin), wider)
    return np.sort(logs + carried(range(1, len(logs) + 1)) @ (wider - near)), notes
