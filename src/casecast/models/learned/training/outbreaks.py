"""Simulated outbreaks, since archives hold few from their first cases."""

import numpy as np

from casecast.data.steps import WEEK, Floats

QUIET_DAYS, DAYS = 104 * WEEK, 44 * WEEK  # before the first case, and after it
_LONGEST_GENERATION = 42


def outbreaks(groups: int, places: int, rng: np.random.Generator) -> Floats:
    """Groups × places × days of reported cases, by the renewal equation. A group's places are alike."""

    def between(low: float, high: float, each: int = 1) -> Floats:
        return np.exp(rng.uniform(np.log(low), np.log(high), (groups, each)))

    def sometimes(chance: float) -> np.ndarray:
        return rng.random((groups, 1)) < chance

    generation, lags = between(2.5, 14), np.arange(1, _LONGEST_GENERATION + 1)
    infectiousness = lags**3.0 * np.exp(-4 * lags / generation)
    infectiousness /= infectiousness.sum(axis=1, keepdims=True)
    first_r = 1 + between(0.15, 2.5) * between(0.8, 1.25, places) ** sometimes(0.5)
    people = between(1e5, 1e14) * between(0.3, 3, places)
    # Some are brought under control, and in some R drifts.
    control_day, later_r = (
        np.where(sometimes(0.35), rng.uniform(14, 150, (groups, 1)), np.inf),
        between(0.55, 1.1),
    )
    drift = np.exp(
        (sometimes(0.3) * 0.02)[..., None] * rng.standard_normal((groups, 1, DAYS)).cumsum(axis=-1)
    )
    dispersion = between(5, 3000)

    cases = np.zeros((groups, places, _LONGEST_GENERATION + DAYS))
    seeds, seeding_days = between(1, 30) * between(0.5, 2, places), between(1, 14)
    cases[..., :_LONGEST_GENERATION] = (seeds * sometimes(0.3))[..., None]  # it began unseen
    susceptible = people.copy()
    for day in range(DAYS):
        controlled = np.clip((day - control_day) / (2 * WEEK), 0, 1)
        r = first_r ** (1 - controlled) * later_r**controlled * drift[..., day] * susceptible / people
        pressure = (cases[..., day : day + _LONGEST_GENERATION] * infectiousness[:, None, ::-1]).sum(axis=-1)
        new = np.minimum(rng.poisson(r * pressure + seeds * (day < seeding_days)), susceptible)
        cases[..., day + _LONGEST_GENERATION] = new
        susceptible -= new
    cases = cases[..., _LONGEST_GENERATION:]
    background = (sometimes(0.4) * between(0.02, 1) * cases[..., :WEEK].mean(axis=-1))[..., None]
    expected = np.pad(cases, [(0, 0), (0, 0), (QUIET_DAYS, 0)]) + background
    noise = rng.gamma(dispersion[..., None], 1 / dispersion[..., None], expected.shape)
    return np.where(sometimes(0.5)[..., None], expected.round(), rng.poisson(expected * noise))
