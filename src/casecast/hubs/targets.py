"""What a hub's target is. No field of the task file says, so its name and its outputs tell."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from casecast.data.steps import Floats
from casecast.errors import CasecastError
from casecast.forecasting.quantiles import PER_HEAD
from casecast.hubs.tasks import HubRound, as_day
from casecast.settings import require

Quantity = Literal["value", "change", "peak", "peak week"]

CHANGES = ("large_decrease", "decrease", "stable", "increase", "large_increase")
# From FluSight's README, for 2024–25 on. By horizon, in the rate per 100,000: a change under the first is
# stable, and one from the second on is large.
CHANGE_LIMITS = {0: (0.3, 1.7), 1: (0.5, 3.0), 2: (0.7, 4.0), 3: (1.0, 5.0)}
CHANGE_LIMITS_FROM = "2024-07-01"
_FEWEST_ADMISSIONS = 10  # a smaller change is stable

_CUMULATIVE = {"cum", "cumulative"}
_FURTHEST_FROM_SEASON = pd.Timedelta(weeks=13)


def quantity_of(hub_round: HubRound, target: str) -> Quantity:
    task, words = hub_round.tasks_of(target)[0], _words(target)
    require(
        not words & _CUMULATIVE, f"The target {target!r} is a running total, which casecast does not submit."
    )
    categories = task.output_types["pmf"].ids.allowed if "pmf" in task.output_types else ()
    if "peak" in words and not task.targets[target].time_unit:
        return "peak week" if categories and all(map(as_day, categories)) else "peak"
    return "change" if set(categories) == set(CHANGES) else "value"


def source_of(hub_round: HubRound, target: str) -> str:
    """The target whose values this one is a function of: itself, or the one that shares most of its name."""
    if quantity_of(hub_round, target) == "value":
        return target
    plain = [
        name
        for name, about in hub_round.targets.items()
        if about.time_unit and not _words(name) & _CUMULATIVE and quantity_of(hub_round, name) == "value"
    ]
    require(plain, f"The hub has no target by the week from which {target!r} could be worked out.")
    return _nearest(target, plain)


def peak_weeks(hub_round: HubRound, target: str) -> list[str]:
    """The weeks among which a peak is sought. A peak's height has those of the target for its week."""
    names = [
        name
        for name in hub_round.targets
        if "peak" in _words(name) and quantity_of(hub_round, name) == "peak week"
    ]
    require(names, f"The task file does not list the weeks among which {target!r} is sought.")
    name = target if target in names else _nearest(target, names)
    weeks = sorted(hub_round.tasks_of(name)[0].output_types["pmf"].ids.allowed)
    first, last = (
        pd.Timestamp(weeks[0]) - _FURTHEST_FROM_SEASON,
        pd.Timestamp(weeks[-1]) + _FURTHEST_FROM_SEASON,
    )
    if hub_round.date and not first <= pd.Timestamp(hub_round.date) <= last:
        raise CasecastError(
            f"The task file seeks the peak from {weeks[0]} to {weeks[-1]}, which is not the season of "
            f"the round {hub_round.id}. Take the task file as it stood then, from the hub's history."
        )
    return weeks


def change_chances(before: Floats, after: Floats, horizon: int, population: float) -> Floats:
    """Of each of CHANGES, from the paths of two weeks' counts."""
    change, (stable, large) = after - before, CHANGE_LIMITS[horizon]
    rate = np.abs(change) * PER_HEAD / population
    size = np.where((rate < stable) | (np.abs(change) < _FEWEST_ADMISSIONS), 0, 1 + (rate >= large))
    return np.bincount(
        len(CHANGES) // 2 + (np.sign(change) * size).astype(int), minlength=len(CHANGES)
    ) / len(change)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[a-z0-9]+", name.lower()))


def _nearest(target: str, names: list[str]) -> str:
    return max(names, key=lambda name: (len(_words(name) & _words(target)), -len(name)))
