"""The delay recurrence in all its forms, and the fit and forecast that every form shares."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from casecast.models.interface import WEEK, Estimate, Floats, Forecast, Skip, Window, need_days
from casecast.models.noise import LOOK_AHEAD, fit_noise, noisy_forecast

# Days beyond the q + 1 that are copied from the data, below which there is nothing to fit to.
MIN_FREE_DAYS = 3


@dataclass(frozen=True)
class Recurrence:
    """zₙ₊₁ = (1 − bₙ)zₙ + aₙ₋q·zₙ₋q and xₙ = bₙzₙ. With c1 = c2 = 0 it is xₙ₊₁ = (1 − b)xₙ + a·xₙ₋q."""

    q: int
    a: float
    b: float
    c1: float = 0.0
    p1: int = 1
    n1: float = 0
    c2: float = 0.0
    p2: int = 1
    n2: float = 0

    def rates(self, days: int) -> tuple[Floats, Floats]:
        """aₙ and bₙ for n from 0."""
        n = np.arange(days)
        return (
            self.a * (1 + self.c1 * wave(n, self.p1, self.n1)),
            np.minimum(self.b * (1 + self.c2 * wave(n, self.p2, self.n2)), 1.0),
        )

    def extend(self, known: Floats, days: int) -> Floats:
        """Continue `known`, from its last q + 1 values, until it is `days` long."""
        a, b = self.rates(max(days, len(known)))
        z, gain, keep = (known / b[: len(known)]).tolist(), a.tolist(), (1 - b).tolist()
        for n in range(len(known) - 1, days - 1):
            z.append(keep[n] * z[n] + gain[n - self.q] * z[n - self.q])
        return np.concatenate([known, (b * z)[len(known) :]])[:days]


def wave(n: Any, period: Any, shift: Any) -> Floats:
    return np.sin(2 * np.pi * ((n - shift) % period) / period)


# Each phase's first day and its recurrence. A single-phase model has one, from day 0.
Phases = Sequence[tuple[int, Recurrence]]


def curve(cases: Floats, phases: Phases, days: int) -> Floats:
    """The first phase starts from the data, and each later one from the model's own values."""
    modelled = cases[: phases[0][1].q + 1]
    for (_, recurrence), end in zip(phases, [*(start for start, _ in phases[1:]), days], strict=True):
        modelled = recurrence.extend(modelled, end)
    return modelled


def check_window(window: Window, delays: Sequence[int], free_days: int = MIN_FREE_DAYS) -> None:
    need_days(window, max(delays) + 1 + free_days)
    if not window.cases[: max(delays) + 1].any() and np.count_nonzero(window.cases[-2 * WEEK :]) > 2:
        raise Skip(
            "its first days have no cases, and a recurrence cannot grow from zero; start the window later"
        )


def require_daily_reports(window: Window) -> None:
    if not window.seasonal:
        raise Skip("the reports are weekly, so there is no pattern within the week to fit")


def estimate(
    cases: Floats,
    phases: Phases,
    refit: Callable[[Floats], Phases],
    origins: int,
    parameters: dict[str, Any],
    notes: Sequence[str] = (),
    **state: Any,
) -> Estimate:
    """`refit` is called on up to `origins` shorter windows, whose forecast errors give the band."""
    least = phases[0][1].q + 1 + MIN_FREE_DAYS
    # The newest origins are the most like today's, and a full look-ahead needs some that are two weeks old.
    oldest = max(least, len(cases) - (LOOK_AHEAD if origins < WEEK else LOOK_AHEAD + WEEK))
    lengths = np.unique(np.linspace(oldest, len(cases), origins, endpoint=False).astype(int))
    noise = fit_noise(
        (curve(cases, refit(cases[:known]), known + LOOK_AHEAD)[known:], cases[known : known + LOOK_AHEAD])
        for known in lengths[lengths < len(cases)].tolist()
    )
    stored = [{"start": start, **asdict(recurrence)} for start, recurrence in phases]
    state = {"phases": stored, "noise": noise, **state}
    return Estimate(curve(cases, phases, len(cases)), parameters, state, tuple(notes))


def stored_phases(estimate: Estimate) -> Phases:
    return [
        (phase["start"], Recurrence(**{key: value for key, value in phase.items() if key != "start"}))
        for phase in estimate.state["phases"]
    ]


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    days = len(estimate.fitted)
    point = stored_phases(estimate)[-1][1].extend(estimate.fitted, days + horizon)[days:]
    return noisy_forecast(point, estimate.state["noise"], paths, rng)
