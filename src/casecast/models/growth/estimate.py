"""Turn a place's quantiles of growth into the Estimate that is stored."""

from typing import Any

import numpy as np

from casecast.data.steps import DAILY
from casecast.models.growth.history import AHEAD, HORIZONS, MEDIAN, total_of
from casecast.models.growth.jumps import holding_both
from casecast.models.growth.paths import weekday_profile
from casecast.models.growth.pool import PlaceHistory, Pool
from casecast.models.interface import REACH, WEEK, Estimate, Floats, Window, with_first_week_observed
from casecast.wording import period_of

SIGNAL_WEIGHT = "weight of "  # with a signal's name, the name of a parameter

_LEVELS_OFF = (
    "The model {{}} forecasts four {}s. After them it levels off, which is no forecast of the next wave."
)
_SHORT = "With under two weeks of data a trend is hard to tell from a weekday pattern, so the bands are wide."


def make_estimate(window: Window, pool: Pool, place: PlaceHistory, learnt: dict[str, float]) -> Estimate:
    logs, doubts = holding_both(place.level[-1] + place.growth, window)
    step, last, coming = pool.step, total_of(place.level[-1]), total_of(logs)
    late = len(window.cases) - 1 - int(place.positions[-1])
    state: dict[str, Any] = {"level": np.log1p(last), "quantiles": np.log1p(coming)}
    state["skip"] = round(late * step.mean_days)
    if step == DAILY:
        profile, noise = weekday_profile(window.cases[: len(window.cases) - place.left_out], window.seasonal)
        whole_days = window.seasonal and window.whole_counts
        state |= {"profile": np.roll(profile, -place.left_out), "noise": noise, "whole_days": whole_days}
    unit = period_of(step.unit)
    state[REACH] = [HORIZONS * step.cycle, _LEVELS_OFF.format(unit)]
    growth = (coming[:, MEDIAN] + 1) / (last + 1) - 1
    parameters = {f"growth_{unit}_{ahead}": growth[ahead - 1] for ahead in AHEAD}
    parameters |= {"places": len(pool.training_rows), **learnt}
    parameters |= {SIGNAL_WEIGHT + name: np.nan_to_num(one) for name, one in place.signal_weights.items()}
    notes = (*doubts, *_notes(window, pool, place))
    return Estimate(_fitted(window, place, state.get("profile")), parameters, state, notes)


def learnt_parameters(pool: Pool) -> dict[str, float]:
    periods = f"{period_of(pool.step.unit)}s"
    return {f"{periods}_learnt": round(pool.periods_learnt), "learners_share": pool.regression_share}


def _notes(window: Window, pool: Pool, place: PlaceHistory) -> tuple[str, ...]:
    notes = []
    if pool.step == DAILY and len(window.cases) < 2 * WEEK and not pool.periods_learnt:
        notes.append(_SHORT)
    if place.left_out:
        notes.append("The forecast starts from the last day that looks complete.")
    for name, weight in place.signal_weights.items():
        if np.isnan(weight) and window.panel and (window.panel.covariates[name][window.row] < 0).any():
            notes.append(
                f"The signal {name} is not used. With its negative values it can have only a long lead. "
                "That takes `learned` or an ensemble, years of weekly or monthly counts, and recent values."
            )
        elif np.isnan(weight):
            notes.append(f"The signal {name} is not used, since it has no recent values for this place.")
        else:
            notes.append(
                f"The signal {name} has {weight:.0%} of the weight, by how it did at earlier origins."
            )
    return tuple(notes)


def _fitted(window: Window, place: PlaceHistory, profile: Floats | None) -> Floats:
    """Each period as it was forecast from the last report before it. Only days have a weekday `profile`."""
    cases, level, growth = window.cases, place.level, place.next_growth
    days = np.arange(len(cases))
    source = place.positions.searchsorted(days) - 1
    if profile is None:
        return np.where(source >= 0, total_of(level[source] + growth[source]), cases)
    # A week's total describes its middle day.
    weeks_on = (np.minimum(days - place.positions[source], WEEK) + WEEK // 2) / WEEK
    weekly = total_of(level[source] + growth[source] * weeks_on)
    fitted = weekly / WEEK * profile[(days - len(cases)) % WEEK]
    return with_first_week_observed(np.where(source >= 0, fitted, np.roll(cases, WEEK)), cases)
