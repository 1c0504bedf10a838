"""Simulated paths of the regions. Each draws its own parameters, starting state, infections and reports."""

import math
import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from casecast.data.steps import WEEK
from casecast.spatial.regional.hindcasts import ERROR_TAIL, Errors, Posterior, unevenness
from casecast.spatial.regional.seir import Compartments, PastCourse, advance, newly_infected
from casecast.spatial.regional.transmission import Coupling, Start, saturated, start_at
from casecast.spatial.settings import RegionalSettings


class _Split(NamedTuple):
    """How much of a first week's error each cause is given, as a multiple of its standard deviation."""

    state: float  # E and I at the origin
    transmission: float  # R
    reporting: float  # a week's reports, which infect no one


# Chosen so that the first and second weeks' bands both cover what they claim: see docs/methods/regional.md.
_COMMON = _Split(state=0.35, transmission=1.2, reporting=0.35)
_REGIONAL = _Split(state=0.4, transmission=1.15, reporting=0.45)
_CLUSTERS = _Split(state=0.5, transmission=1.0, reporting=0.5)
_DRIFT_MEMORY = 0.93  # the share of an error in log R that is left after a day
_LARGEST_ERROR = 1.5  # in a log. Student's tails would otherwise infect everyone in a week
EPSILON = 1e-6  # stands for none where it would be divided by


class Paths(NamedTuple):
    onsets: np.ndarray  # path × region × day, from the day after the last count, before reporting's noise
    infections: np.ndarray  # path × region: everyone infected over the days, reported or not


@dataclass(frozen=True, eq=False)
class Simulator:
    past: PastCourse
    posterior: Posterior
    contacts: np.ndarray
    settings: RegionalSettings
    paths: int
    seed: int

    def run(self, days: range, factors: np.ndarray | None = None) -> Paths:
        """Whole weeks to the end of `days`, in which infections are summed. `factors` multiply transmission.

        A scenario's path has the same random draws as the path without it, so their difference is its effect.
        """
        rng, people, settings = self._generator("infections"), self.past.people, self.settings
        start, errors = self._parameters
        common, regional = self._standard_errors(rng)
        start = replace(start, state=_uncertain_state(start.state, errors, common, regional, settings, rng))
        clustering = settings.reported_share + errors.clustering * _CLUSTERS.transmission**2
        onsets = np.empty((self.paths, len(people), WEEK * math.ceil(days.stop / WEEK)), np.float32)
        infections = np.zeros(onsets.shape[:2])
        unchanged = changed = start.state
        for day in range(onsets.shape[2]):
            error = saturated(_COMMON.transmission * errors.common * common)
            error = error + _REGIONAL.transmission * errors.regional * regional
            reproduction = start.reproduction(day + 1) * np.exp(_bounded(error))
            force = start.force(unchanged.infectious, reproduction)
            noise = gamma_noise(clustering / np.maximum(unchanged.susceptible * force, EPSILON), rng)
            infected = newly_infected(unchanged.susceptible, force * noise)
            unchanged, onsets[:, :, day] = advance(unchanged, infected, people, settings)
            if factors is not None:
                force = start.force(changed.infectious, reproduction * factors[min(day, days.stop - 1)])
                infected = newly_infected(changed.susceptible, force * noise)
                changed, onsets[:, :, day] = advance(changed, infected, people, settings)
            if day in days:
                infections += infected
            common, regional = (
                _DRIFT_MEMORY * old + np.sqrt(1 - _DRIFT_MEMORY**2) * new
                for old, new in zip((common, regional), self._standard_errors(rng), strict=True)
            )
        return Paths(onsets, infections / settings.reported_share)

    def reports(self, onsets: np.ndarray) -> np.ndarray:
        """The whole cases that would be counted. `onsets` has whole weeks.

        Each week's total gets its errors. Its days then share it unevenly, as recent days have.
        """
        rng, counts, errors = self._generator("reports"), self.past.counts, self._parameters[1]
        clustering = errors.clustering * _CLUSTERS.reporting**2
        regional, common = errors.regional * _REGIONAL.reporting, errors.common * _COMMON.reporting
        weekdays, daily = counts.weekday_factors(self.past.days + np.arange(WEEK)), counts.daily_noise
        reports = np.empty_like(onsets)
        for first in range(0, onsets.shape[2], WEEK):
            week = slice(first, first + WEEK)
            expected = onsets[:, :, week] * weekdays + EPSILON
            total = expected.sum(axis=2)
            total *= gamma_noise(clustering / total + regional**2, rng)
            total *= np.exp(common * rng.standard_normal((self.paths, 1)))
            expected *= gamma_noise(np.full((self.paths, 1, WEEK), daily.common), rng)
            expected *= gamma_noise(np.broadcast_to(daily.own[:, None], expected.shape), rng)
            reports[:, :, week] = rng.poisson(expected * (total / expected.sum(axis=2))[..., None])
        return reports

    @cached_property
    def _parameters(self) -> tuple[Start, Errors]:
        """A draw of each for every path."""
        rng, posterior, shape = self._generator("parameters"), self.posterior, (self.paths, 1)
        coupling = rng.choice(len(posterior.coupling_weights), shape, p=posterior.coupling_weights)
        error = rng.choice(len(posterior.error_weights), shape, p=posterior.error_weights)
        errors = Errors(*(values[error] for values in posterior.errors))
        tails = np.sqrt(ERROR_TAIL / rng.chisquare(ERROR_TAIL, shape))
        drawn = Coupling(*(values[coupling] for values in posterior.couplings))
        start = start_at(self.past, np.array([self.past.days - 1]), drawn, self.contacts, self.settings)
        common = np.minimum(errors.common * start.volatility * tails, _LARGEST_ERROR)
        return start, errors._replace(common=common, regional=errors.regional * unevenness(self.past.people))

    def _standard_errors(self, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """The area's, and each region's."""
        regions = len(self.past.people)
        return rng.standard_normal((self.paths, 1)), rng.standard_normal((self.paths, regions))

    def _generator(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode())])


def _uncertain_state(
    state: Compartments,
    errors: Errors,
    common: np.ndarray,
    regional: np.ndarray,
    settings: RegionalSettings,
    rng: np.random.Generator,
) -> Compartments:
    """A path that has more cases than the counts show also has the higher R: both come from one error."""
    week = np.maximum(WEEK * settings.onset_rate * state.exposed, EPSILON)
    spread = _REGIONAL.state * errors.regional
    error = _COMMON.state * errors.common * common + spread * regional - spread**2 / 2
    factor = np.exp(_bounded(error)) * gamma_noise(errors.clustering * _CLUSTERS.state**2 / week, rng)
    return state._replace(exposed=state.exposed * factor, infectious=state.infectious * factor)


def _bounded(error: np.ndarray) -> np.ndarray:
    return np.clip(error, -_LARGEST_ERROR, _LARGEST_ERROR)


def gamma_noise(variance: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Positive factors with a mean of 1."""
    variance = np.maximum(variance, EPSILON)
    return rng.standard_gamma(1 / variance) * variance
