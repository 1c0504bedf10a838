"""Running statistics along the last axis. All but `led` use no later position than their own."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from casecast.models.interface import Floats

Mask = NDArray[np.bool_]


def lagged(values: Floats, steps: int | np.integer) -> Floats:
    """`values` as they stood `steps` earlier."""
    shifted = np.full(values.shape, np.nan)
    if steps < values.shape[-1]:
        shifted[..., steps:] = values[..., : values.shape[-1] - steps]
    return shifted


def led(values: Floats, steps: int | np.integer) -> Floats:
    """`values` as they will stand `steps` later: outcomes, and never features of their own time."""
    return lagged(values[..., ::-1], steps)[..., ::-1]


def trailing(values: Floats, steps: int) -> Floats:
    """A view with a new last axis: the `steps` values that end at each position."""
    padding = np.full((*values.shape[:-1], steps - 1), np.nan)
    return sliding_window_view(np.concatenate([padding, values], axis=-1), steps, axis=-1)


def trailing_mean(values: Floats, steps: int) -> Floats:
    """The mean of those of the last `steps` that are known."""

    def total(terms: Floats) -> Floats:
        running = terms.cumsum(axis=-1)
        return running - np.nan_to_num(lagged(running, steps))

    known = total(np.isfinite(values).astype(float))
    return total(np.where(np.isfinite(values), values, 0.0)) / np.where(known > 0, known, np.nan)


def decaying_mean(
    values: Floats, rate: float, prior: Floats | float = 0.0, prior_weight: float = 0
) -> Floats:
    """The exponentially weighted mean of the known values, shrunk towards a prior."""
    known = np.isfinite(values)
    sums = np.stack([np.where(known, values, 0.0), known])
    for at in range(1, values.shape[-1]):
        sums[..., at] += (1 - rate) * sums[..., at - 1]
    weight = sums[1] + prior_weight
    return (sums[0] + prior_weight * prior) / np.where(weight > 0, weight, np.nan)


def last_known(values: Floats, known: Mask, most_steps: int) -> Floats:
    """Each value, or the last `known` one if that lies at most `most_steps` back."""
    positions = np.arange(values.shape[-1])
    source = np.maximum.accumulate(np.where(known, positions, -1), axis=-1)
    values = np.take_along_axis(values, np.maximum(source, 0), axis=-1)
    return np.where((source >= 0) & (positions - source <= most_steps), values, np.nan)


def saturating(values: Floats, half: float) -> Floats:
    """From 0 towards 1, and a half at `half`."""
    return values / (values + half)


def known_mean(values: Floats, weights: Floats | float = 1.0) -> Floats:
    """The weighted mean along the first axis, of the values that are known."""
    weights = np.where(np.isfinite(values), np.nan_to_num(weights), 0.0)
    total = weights.sum(axis=0)
    return (weights * np.nan_to_num(values)).sum(axis=0) / np.where(total > 0, total, np.nan)


def known_median(values: Floats) -> Floats:
    """Along the first axis, of the values that are known."""
    return np.asarray(np.ma.median(np.ma.masked_invalid(values), axis=0).filled(np.nan))
