"""Notice last counts that are too low to be complete, in a file that does not say so."""

import numpy as np

from casecast.data.steps import Step
from casecast.models.interface import WEEK, Floats, Note, Window

# Set by judgement, and checked for false alarms on the Johns Hopkins series.
_LAST_SHARE = 0.5  # of what was expected: the last count must be under this,
_EARLIER_SHARE = 0.9  # and those before it under this, to be part of the run
_LAST_DEVIATIONS, _EARLIER_DEVIATIONS = 4.0, 1.5
_MAX_LOW = {"day": WEEK, "week": 2, "month": 1}
_COMPARISONS = 14  # periods that show the usual growth and noise
_SD_OVER_MAD = 1.48  # a normal distribution's


def low_last_periods(counts: Floats, step: Step) -> int:
    """How many of the last counts, one a period, fall far short of what those before them led to expect."""
    lag, most = step.cycle, _MAX_LOW[step.unit]
    counts = counts[-(most + _COMPARISONS + lag) :]
    logs = np.log1p(np.where(counts >= 0, counts, np.nan))
    if len(logs) > lag and logs[-1] >= logs[-1 - lag] + np.log(_LAST_SHARE):  # no more than that is expected
        return 0
    growth = logs[lag:] - logs[:-lag]
    settled = growth[:-most][np.isfinite(growth[:-most])]
    if len(settled) < _COMPARISONS // 2:
        return 0
    usual = np.median(settled)
    noise = _SD_OVER_MAD * np.median(np.abs(settled - usual))
    trend = min(usual, np.median(settled[-lag:]), 0.0)
    # The lower of two earlier periods, so that the return from a spike is no shortfall.
    expected = np.fmin(logs[-most - lag : -lag] + trend, logs[-most - 2 * lag : -2 * lag] + 2 * trend)
    shortfall = (expected - logs[-most:])[::-1]
    deviations = shortfall / np.sqrt(noise**2 + np.exp(-expected[::-1]))
    if not (shortfall[0] > -np.log(_LAST_SHARE) and deviations[0] > _LAST_DEVIATIONS):
        return 0
    low = (shortfall > -np.log(_EARLIER_SHARE)) & (deviations > _EARLIER_DEVIATIONS)
    return int(np.logical_and.accumulate(low).sum())


def low_counts_note(window: Window) -> tuple[str, ...]:
    step = window.step
    if not (low := low_last_periods(window.cases, step)):
        return ()
    last = f"The last {step.unit} is" if low == 1 else f"The last {low} {step.unit}s are"
    text = f"{last} far lower than those before, and may be incomplete: reports can still be to come."
    return (Note(text, "incomplete"),)
