"""One day of SEIR, and the compartments that past counts imply.

People are counted in reported cases: one stands for 1 / `reported_share` infections. A case is dated on
the day that it leaves E.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from casecast.data.steps import WEEK
from casecast.spatial.regional.counts import RegionalCounts, daily_growth
from casecast.spatial.settings import RegionalSettings

IMPORTED_CASES = 0.1  # a day, shared by population, so that an area without cases can get some
MAX_IMMUNE = 2 / 3  # of a region. Where the counts imply more, its people or its reported share are too low
_BURN_IN_GENERATIONS = 4


class Compartments(NamedTuple):
    """The last axis is the regions, or the cells. The removed are the rest of the people."""

    susceptible: np.ndarray
    exposed: np.ndarray
    infectious: np.ndarray


def advance(
    state: Compartments, infected: np.ndarray, people: np.ndarray, settings: RegionalSettings
) -> tuple[Compartments, np.ndarray]:
    """The next day's compartments, and the day's new cases."""
    onsets = settings.onset_rate * state.exposed
    waned = np.maximum(people - sum(state), 0) / settings.immunity_days
    after = Compartments(
        state.susceptible - infected + waned,
        state.exposed + infected - onsets,
        state.infectious * (1 - settings.removal_rate) + onsets,
    )
    return after, onsets


def newly_infected(susceptible: np.ndarray, force: np.ndarray) -> np.ndarray:
    return susceptible * -np.expm1(-force)


@dataclass(frozen=True, eq=False)
class PastCourse:
    """What the counts imply for each region (the rows) on each past day."""

    counts: RegionalCounts
    people: np.ndarray  # in reported cases
    susceptible: np.ndarray  # at the day's end
    infectious: np.ndarray  # at the day's end
    infectiousness: np.ndarray  # the cases that the region's earlier ones give at R = 1; it has a day more

    @property
    def days(self) -> int:
        return self.counts.cases.shape[1]

    @property
    def expected_reports(self) -> np.ndarray:
        """At R = 1, with the weekday's effect."""
        return self.infectiousness[:, :-1] * self.counts.weekday_factors(np.arange(self.days))


def reconstruct(counts: RegionalCounts, population: np.ndarray, settings: RegionalSettings) -> PastCourse:
    days = counts.cases.shape[1]
    onsets = counts.cases / counts.weekday_factors(np.arange(days))
    immune = lfilter([1], [1, 1 / settings.immunity_days - 1], counts.cases)
    people = np.maximum(population * settings.reported_share, immune.max(axis=1) / MAX_IMMUNE)
    return PastCourse(counts, people, people[:, None] - immune, *sources(onsets, population, settings))


def sources(
    onsets: np.ndarray, population: np.ndarray, settings: RegionalSettings
) -> tuple[np.ndarray, np.ndarray]:
    """PastCourse's `infectious` and `infectiousness`."""
    days, imported = onsets.shape[1], IMPORTED_CASES * population[:, None] / population.sum()
    whole = np.hstack([_burn_in(onsets, settings), onsets, np.zeros((len(onsets), 1))]) + imported
    infectious = lfilter([1], [1, settings.removal_rate - 1], whole)
    # Those infectious at a day's end infect on the next, and the first of these fall ill the day after.
    gain = settings.onset_rate * settings.removal_rate
    expected = lfilter([0, 0, gain], [1, settings.onset_rate - 1], infectious)
    return infectious[:, -days - 1 : -1], expected[:, -days - 1 :]


def _burn_in(onsets: np.ndarray, settings: RegionalSettings) -> np.ndarray:
    """The first days' trend carried back. A file that starts in mid-epidemic would else give a huge R."""
    span = min(WEEK, onsets.shape[1] // 2)
    first, second = onsets[:, :span], onsets[:, span : 2 * span]
    growth = daily_growth(first.sum(), second.sum(), span)
    days = round(_BURN_IN_GENERATIONS * (settings.latent_days + settings.infectious_days))
    # A fall is carried back for a week only: no one knows how high the peak before it was.
    before = np.maximum(np.arange(-days, 0), -days if growth > 0 else -WEEK)
    return np.outer(first.sum(axis=1), np.exp(growth * before) / np.exp(growth * np.arange(span)).sum())
