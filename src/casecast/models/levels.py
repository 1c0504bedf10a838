"""Give a rate or a share to models that were built for counts.

A level is multiplied by the size of the sample that would make it as noisy as it is: its denominator, or else
a size that is estimated from its own roughness. The result is the same in any unit, and its noise is the
level's own.
"""

from dataclasses import replace

import numpy as np

from casecast.data.steps import Step
from casecast.models.interface import Floats, Panel

# The mean count that a level can stand for. Under the least, zeros would hide all else.
_MIN_COUNT, _MAX_COUNT = 10.0, 1e5
_NO_UNIT, _TRACE = 1e10, 0.05  # a factor; a count
_PERIODS_JUDGED = 104
_SAMPLING_SHARE = 0.2  # of the roughness; the models allow for the rest as real change
_DIGITS = 10
_SQUARED_MAD = 0.455  # of a standard normal


def as_counts(panel: Panel) -> tuple[Panel, Floats]:
    """The panel of levels in counts, and the factor by which each row was multiplied."""
    levels = np.where(panel.values < 0, np.nan, panel.values)
    scaled = [row_as_counts(row, panel.step, n) for row, n in zip(levels, panel.denominators, strict=True)]
    counts, factors = map(np.array, zip(*scaled, strict=True))
    return replace(panel, values=counts, missed_from=np.inf), factors


def row_as_counts(levels: Floats, step: Step, denominator: float | None) -> tuple[Floats, float]:
    top = float(np.nanmax(levels, initial=0.0))
    if not top:
        return levels, denominator or _NO_UNIT
    relative = np.round(levels / top, _DIGITS)
    size = float(f"{top * denominator:.{_DIGITS}g}") if denominator else _estimated_size(relative, step.cycle)
    return relative * size, size / top


def without_traces(counts: Floats, factor: float) -> Floats:
    """A small part of one case is 0, and so is any count of a level that has only ever been 0."""
    return np.where((counts < _TRACE) | np.isclose(factor, _NO_UNIT), 0.0, counts)


def without_unit(counts: Floats) -> Floats:
    """Rounded, so that a change of the levels' unit leaves no trace."""
    return np.array([float(f"{count:.{_DIGITS}g}") for count in counts])


def _estimated_size(relative: Floats, season: int) -> float:
    """The square root of a count of mean n·x varies by 1/4, so that of x varies by 1/(4n) about its curve."""
    roots = np.sqrt(relative)
    # Days are compared a week apart, since a weekday pattern is no noise.
    bends = np.diff(roots[season:] - roots[:-season]) / 2 if season > 1 else np.diff(roots, 2) / np.sqrt(6)
    bends = bends[np.isfinite(bends) & (bends != 0)][-_PERIODS_JUDGED:]  # a flat run shows only rounding
    variance = np.median(bends**2) / _SQUARED_MAD if len(bends) else 0.0
    mean = np.nanmean(relative)
    count = (
        np.clip(mean / (4 * _SAMPLING_SHARE * variance), _MIN_COUNT, _MAX_COUNT) if variance else _MAX_COUNT
    )
    return float(count / mean)
