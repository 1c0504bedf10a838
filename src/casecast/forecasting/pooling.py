"""The panel that a pooling model learns from: late reports allowed for, and each signal on the same rows."""

from dataclasses import replace

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.data.steps import DAILY, WEEK, Step
from casecast.forecasting.nowcasting.nowcast import Nowcast
from casecast.forecasting.nowcasting.reporting import UNKNOWN
from casecast.models.levels import as_counts


def complete_part(panel: Panel) -> Panel:
    return replace(panel, values=np.where(panel.incomplete, np.nan, panel.values))


def completed_signals(panel: Panel) -> dict[str, Panel | None]:
    return {
        name: complete_part(Nowcast(one, UNKNOWN, Policy()).completed) if one and one.values.size else None
        for name, one in panel.signals.items()
    }


def on_rows_of(target: Panel, signal: Panel | None) -> Panel | None:
    """In counts, and by the week at the least. None if it has no value yet for any of the target's series."""
    if signal is None:
        return None
    rows = [signal.rows.get(signal.serves.get(name, ""), -1) for name in target.names]
    served = np.array(rows)[:, None] >= 0
    values, step = np.where(served, signal.values[rows], np.nan), signal.step
    if not len(reported := np.flatnonzero(np.isfinite(values).any(axis=0))):
        return None
    periods = slice(reported[0], reported[-1] + 1)
    values, ends = values[:, periods], signal.ends[periods]
    wholes = None if signal.wholes is None else np.where(served, signal.wholes[rows], np.nan)[:, periods]
    if step == DAILY:
        days = np.pad(values, [(0, 0), (-len(ends) % WEEK, 0)], constant_values=np.nan)
        means = np.ma.masked_invalid(days.reshape(len(rows), -1, WEEK)).mean(axis=-1)
        values, step, wholes = means.filled(np.nan), Step("week", ends[-1].item().weekday()), None
    elif signal.kind == "count":
        values = values / step.lengths(ends)
    # Counts too are scaled by their own roughness, since few signals are as quiet as Poisson's.
    levels = Panel(values, ends[-1].item(), target.series, step, "rate", signal.upper, wholes)
    return replace(as_counts(levels)[0], missed_from=Policy().missed_from)
