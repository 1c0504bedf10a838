"""The panel that a pooling model learns from: late reports allowed for, and each signal on the same rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.data.steps import DAILY, WEEK, Floats, Step, resolution
from casecast.forecasting.nowcasting.nowcast import Nowcast
from casecast.forecasting.nowcasting.reporting import UNKNOWN
from casecast.models.growth.rolling import lagged, trailing_mean
from casecast.models.interface import Note
from casecast.models.levels import as_counts
from casecast.wording import significant

_CYCLES_NOTED = 13  # an older change no longer bears on the forecast
_JUMP, _STEADY = 4.0, 3  # a factor within a cycle; the cycles on each side that must change by far less
_MOST_CORRECTIONS = 0.02  # of a signal's values; if more are negative, that is its nature
_MOST_DAYS_BEHIND = 183  # a signal that ends earlier has stopped


def complete_part(panel: Panel) -> Panel:
    return replace(panel, values=np.where(panel.incomplete, np.nan, panel.values))


def completed_signal(signal: Panel | None) -> Panel | None:
    """An absent place gets no estimate, which would hold nothing of its own.

    None for such as a temperature or an index, which can be neither nowcast nor taken for counts.
    """
    if not (signal and signal.values.size):
        return None
    if (signal.values < 0).sum() > _MOST_CORRECTIONS * np.isfinite(signal.values).sum():
        return None
    nowcast = Nowcast(signal, UNKNOWN, Policy())
    return complete_part(
        replace(nowcast.completed, values=np.where(nowcast.silent, np.nan, nowcast.completed.values))
    )


def on_periods_of(target: Panel, signal: Panel | None, completed: Panel | None) -> Floats:
    """Like `target.values`: the signal's mean over the latest period, as it was known at each time.

    At every past time it is taken to have been as much ahead or behind as at the target's last report.
    """
    if signal is None or not signal.values.size:
        return np.full(target.values.shape, np.nan)
    # Only vintages show that a low value is incomplete. A dry week is no late report.
    signal = completed if completed and signal.earlier else complete_part(signal)
    values = signal.lookup([signal.serves.get(name, "") for name in target.names], signal.ends)
    means = trailing_mean(values, max(round(target.step.mean_days / signal.step.mean_days), 1))
    latest = signal.step.ends(target.ends[0], target.ends[-1]).searchsorted(target.ends, "right")
    latest += _last_report(values) - latest[_last_report(target.values)]
    behind = target.ends[_last_report(target.values)] - signal.ends[_last_report(values)]
    known = (latest >= 0) & (latest < values.shape[1]) & (behind.astype(int) <= _MOST_DAYS_BEHIND)
    return np.where(known, means.take(latest, axis=1, mode="clip"), np.nan)


def _last_report(values: Floats) -> int:
    return int(np.flatnonzero(np.isfinite(values).any(axis=0)).max(initial=0))


def on_rows_of(target: Panel, name: str, signal: Panel | None, notes: dict[int, list[Note]]) -> Panel | None:
    """In counts, and by the week at the least. None if it has no value yet for any of the target's series.

    Each change of unit is added to the `notes` of its row.
    """
    if signal is None:
        return None
    rows = [signal.rows.get(signal.serves.get(one, ""), -1) for one in target.names]
    served = np.array(rows)[:, None] >= 0
    values, step = np.where(served, signal.values[rows], np.nan), signal.step
    for row, at, factor in _changes_of_unit(values, signal, target):
        values[row, :at] *= factor
        text = (
            f"The signal {name} changes by a factor of {significant(factor)} on {signal.ends[at]}, and "
            "the target does not. That is taken for a new unit, and its earlier values are scaled to match."
        )
        notes[row] += [Note(text, "incomplete")] * (at >= len(signal.ends) - _CYCLES_NOTED * step.cycle)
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


def _changes_of_unit(values: Floats, signal: Panel, target: Panel) -> Iterator[tuple[int, int, float]]:
    """The row, position and factor of each jump between steady stretches that the target does not make."""
    cycle, logs = signal.step.cycle, np.log(np.where(values > 0, values, np.nan))
    growth = logs - lagged(logs, cycle)
    is_jump = np.abs(growth) > np.log(_JUMP)
    for row, at in np.argwhere(is_jump & ~(lagged(is_jump, 1) > 0)).tolist():
        own, jump = growth[row], np.nanmedian(growth[row, at : at + cycle])
        around = np.append(own[max(at - _STEADY * cycle, 0) : at], own[at + cycle :][: _STEADY * cycle])
        if len(around := around[np.isfinite(around)]) < _STEADY or np.abs(around).max() > abs(jump) / 2:
            continue
        ends, span = target.ends - signal.ends[at], _STEADY * max(WEEK, target.step.mean_days)
        near = np.fmax(target.values[row, np.abs(ends.astype(int)) <= span], 0.0)
        sides = np.array_split(near + resolution(near, target.kind), 2)
        if len(near) < 2 or np.log(sides[1].mean() / sides[0].mean()) / jump < 1 / 2:
            yield row, at, float(np.exp(jump - np.median(around)))
