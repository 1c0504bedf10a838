"""Chronos-2's forecast of a place, from the same weekly or monthly totals that `ensemble` starts from."""

from pathlib import Path

import numpy as np
from scipy.interpolate import pchip_interpolate
from scipy.special import ndtri

from casecast.data.steps import DAILY
from casecast.models.growth.history import HORIZONS, LEVELS, log_total
from casecast.models.growth.pool import PlaceHistory, Pool
from casecast.models.interface import Estimate, Floats, Note, Skip, Window
from casecast.models.pretrained import network, weights
from casecast.wording import period_of

MIN_PERIODS = 2  # it scales a series by its spread, and one total has none
SHORT_PERIODS = 26  # with fewer, its upper quantiles can be thousands of times the last total

_MAX_PERIODS = 256  # its cost grows with their number
_MAX_TOGETHER = 100  # places; its authors advise no more
# Totals go in as fourth roots, which did better than counts or logs on the RKI's and ILINet's files.
_POWER, _SHIFT = 0.25, 0.5


def chronos_growth(folder: Path, pool: Pool, row: int, place: PlaceHistory) -> Floats:
    """HORIZONS × LEVELS of growth since the place's last report. Raises Skip.

    A short series' is held between the outermost quantiles that `place` has.
    """
    if (periods := _periods(place.totals)) < MIN_PERIODS:
        unit = period_of(pool.step.unit)
        raise Skip(f"needs at least {MIN_PERIODS} whole {unit}s of data, and has {periods}")
    together = _together(pool, row)
    if np.array_equal(together[row], place.totals, equal_nan=True):
        totals = pool.shared.once(("chronos", folder, *together), lambda: _forecast_totals(folder, together))
    else:  # its last days were left out as incomplete
        totals = _forecast_totals(folder, {**together, row: place.totals})
    growth = log_total(totals[row]) - place.level[-1]
    ours = place.growth[:HORIZONS]
    return np.clip(growth, ours[:, :1], ours[:, -1:]) if periods < SHORT_PERIODS else growth


def annotated(estimate: Estimate, window: Window, pool: Pool, place: PlaceHistory, folder: Path) -> Estimate:
    """With the weights' revision, and what a reader should know of Chronos's part."""
    notes, unit = list(estimate.notes), period_of(pool.step.unit)
    if _periods(place.totals) < SHORT_PERIODS:
        notes.append(
            f"With under {SHORT_PERIODS} {unit}s of data, Chronos-2's quantiles are held within the "
            "98% band of casecast's own forecast."
        )
    if window.origin is None or window.origin.isoformat() < weights.PUBLISHED:
        notes.append(Note(weights.TRAINING_DATA, "in_sample"))
    state = {**estimate.state, "weights_revision": weights.revision_of(folder)}
    return Estimate(estimate.fitted, estimate.parameters, state, tuple(notes))


def _together(pool: Pool, row: int) -> dict[int, Floats]:
    """The totals of the places that are forecast with this one, whichever of them is asked for.

    Chronos takes its series to end at one time, so places whose reports stop earlier go apart.
    """
    batches = -(-len(pool.rows) // _MAX_TOGETHER)
    rows = pool.rows[row % batches :: batches]
    totals = pool.shared.once(("totals", rows), lambda: {one: pool.recent_totals(one) for one in rows})
    longest = max(map(len, totals.values()))
    # Daily places' weeks end on their own last reports, so a day's lag can make one week fewer.
    lag = {one: (longest - len(own)) // (2 if pool.step == DAILY else 1) for one, own in totals.items()}
    return {
        one: own
        for one, own in totals.items()
        if one == row or (lag[one] == lag[row] and _periods(own) >= MIN_PERIODS)
    }


def _forecast_totals(folder: Path, totals: dict[int, Floats]) -> dict[int, Floats]:
    """Each place's HORIZONS × LEVELS of totals."""
    series = np.full((len(totals), _MAX_PERIODS), np.nan)
    for at, own in enumerate(totals.values()):
        series[at, -len(own) :] = own[-_MAX_PERIODS:]
    series = series[:, np.isfinite(series).any(axis=0).argmax() :]
    levels, roots = network.predict(folder, (series + _SHIFT) ** _POWER, HORIZONS)
    # It gives no 95% band, and its tails are so heavy that straight lines would put that too far out.
    roots = pchip_interpolate(ndtri(levels), np.sort(roots, axis=2), ndtri(LEVELS), axis=2)
    return dict(zip(totals, np.maximum(np.maximum(roots, 0.0) ** (1 / _POWER) - _SHIFT, 0.0), strict=True))


def _periods(totals: Floats) -> int:
    return int(np.isfinite(totals[-_MAX_PERIODS:]).sum())
