"""Transmission and the compartments at an origin, from the counts before it, and its course afterwards."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from casecast.data.steps import DAILY, WEEK
from casecast.spatial.regional.seir import Compartments, PastCourse
from casecast.spatial.settings import RegionalSettings

_DAMPING = 0.97  # the share of log R that is left after a day
_SATURATION = 2.0  # the further R is above what was expected, the sooner people bring it down

# The trend's constants: fitted to series that docs/methods/regional.md describes, none of a scored country.
HALF_LIFE_DAYS = 2.5  # of a day's weight in R
_PRIOR_CASES = 20.0  # the weight of the prior that R is 1
_HALF_WEIGHT_CASES = 50.0  # with as many recent cases, a change in R gets half its weight
_SHORT_LAG_DAYS = 3
_HALF_WEIGHT_VARIANCE = 0.05  # with this variance in a day's reports, so does its change over those days
_WEEKLY_WEIGHT = 0.5  # that weight, where the days are not seen
# A fall in log R goes on, by these shares of last week's change and the last days'. A rise does not.
_FALL_BY_WEEK, _FALL_BY_DAYS = 0.57, 0.47
_FALL_IN_EXPOSED = 0.37  # the share of that which the exposed have already met
_PERSISTENCE = 0.9  # the share of log R that outlasts the origin
# Long growth to a record level makes people and governments react.
_GROWTH_HALF_LIFE_DAYS, _REACTION = 7.0, 2.0
_ERROR_BY_LEVEL, _ERROR_BY_CHANGE = 0.5, 1.7  # for each unit of log R, and of its change in a week


class Coupling(NamedTuple):
    """How regions depend on each other and on the area. Each is an array that broadcasts over regions."""

    mixing: np.ndarray  # the share of contacts that follow the kernel; the rest stay in the region
    shrinkage: np.ndarray  # the cases with which a region's own R counts as much as the area's
    persistence: np.ndarray  # the share of a region's departure from the area's log R that lasts a day


def mix(values: np.ndarray, contacts: np.ndarray, mixing: np.ndarray) -> np.ndarray:
    """The sources that each region is exposed to, from those that live in each (the last axis)."""
    spread = (values.reshape(-1, values.shape[-1]) @ contacts.T).reshape(values.shape)
    return (1 - mixing) * values + mixing * spread


def saturated(excess: np.ndarray) -> np.ndarray:
    """An excess in log R, less the reaction that it would meet. A shortfall meets none."""
    return np.minimum(excess, np.log1p(_SATURATION * np.maximum(excess, 0)) / _SATURATION)


@dataclass(frozen=True, eq=False)
class Start:
    """All that a run needs. The last axis is the regions, and those before it are runs."""

    state: Compartments
    log_r: np.ndarray  # of the area
    volatility: np.ndarray  # of the area, for each origin
    departure: np.ndarray  # each region's log R less the area's
    coupling: Coupling
    contacts: np.ndarray
    settings: RegionalSettings

    def reproduction(self, day: int) -> np.ndarray:
        """Each region's R on this day after the origin (from 1), were no more people to become immune."""
        if self.settings.trend == "constant":
            return np.exp(self.log_r + self.departure)
        departure = saturated(self.departure * self.coupling.persistence**day)
        return np.exp((self.log_r + departure) * _DAMPING**day)

    def force(self, infectious: np.ndarray, reproduction: np.ndarray) -> np.ndarray:
        """λ in each region."""
        return self.force_per_case(reproduction) * mix(infectious, self.contacts, self.coupling.mixing)

    def force_per_case(self, reproduction: np.ndarray) -> np.ndarray:
        """β / N. R is the effective number, so β is R over the infectious days and the susceptible share."""
        return reproduction * self.settings.removal_rate / self.state.susceptible


def start_at(
    past: PastCourse, days: np.ndarray, coupling: Coupling, contacts: np.ndarray, settings: RegionalSettings
) -> Start:
    """The start after each of `days`, from the counts up to it. `coupling` broadcasts over day × region."""
    trend = trend_at(past, days, settings.trend == "constant")
    at_area_r = past.expected_reports * np.exp(area_log_r(past))
    observed, expected = (recent(values)[:, days].T for values in (past.counts.cases, at_area_r))
    expected = _scaled_to(mix(expected, contacts, coupling.mixing), observed)
    ratio = (observed + coupling.shrinkage) / (expected + coupling.shrinkage)  # the mean of a gamma posterior

    own = past.infectiousness[:, days + 1].T
    onsets = _scaled_to(ratio * mix(own, contacts, coupling.mixing), own) * np.exp(trend.today[:, None])
    infectious = past.infectious[:, days].T
    sources = mix(infectious, contacts, coupling.mixing)
    departure = np.log(_scaled_to(ratio * sources, infectious) / sources)
    state = Compartments(past.susceptible[:, days].T, onsets / settings.onset_rate, infectious)
    return Start(state, trend.ahead[:, None], trend.volatility, departure, coupling, contacts, settings)


def _scaled_to(values: np.ndarray, target: np.ndarray) -> np.ndarray:
    return values * target.sum(axis=-1, keepdims=True) / values.sum(axis=-1, keepdims=True)


class Trend(NamedTuple):
    """The whole area's log R, and where it is heading. Each has an entry for each origin."""

    today: np.ndarray  # log R among those who are exposed at the origin
    ahead: np.ndarray  # log R after it, before damping
    volatility: np.ndarray  # the size of the errors to expect, where 1 is that of a level epidemic


def recent(values: np.ndarray, half_life_days: float = HALF_LIFE_DAYS) -> np.ndarray:
    """For each day, the sum of the days up to it, the older ones counting less."""
    return lfilter([1], [1, -(0.5 ** (1 / half_life_days))], values)


def area_log_r(past: PastCourse, half_life_days: float = HALF_LIFE_DAYS) -> np.ndarray:
    """On each day, from the counts up to it."""
    observed, expected = (
        recent(values.sum(axis=0), half_life_days) + _PRIOR_CASES
        for values in (past.counts.cases, past.expected_reports)
    )
    return np.log(observed / expected)


def trend_at(past: PastCourse, days: np.ndarray, constant: bool) -> Trend:
    counts, log_r = past.counts, area_log_r(past)
    cases, now = counts.cases.sum(axis=0), log_r[days]
    week_before, days_before = (np.maximum(days - lag, 0) for lag in (WEEK, _SHORT_LAG_DAYS))
    change = now - log_r[week_before]
    volatility = 1 + _ERROR_BY_LEVEL * np.abs(now) + _ERROR_BY_CHANGE * np.abs(change)
    if constant:
        return Trend(now, now, volatility)

    fewer = np.minimum(*recent(cases)[[days, week_before]])
    steady = (
        1 / (1 + counts.daily_noise.whole / _HALF_WEIGHT_VARIANCE) if counts.step == DAILY else _WEEKLY_WEIGHT
    )
    fall = np.minimum(_FALL_BY_WEEK * change + _FALL_BY_DAYS * steady * (now - log_r[days_before]), 0)
    fall *= fewer / (fewer + _HALF_WEIGHT_CASES)

    weeks = lfilter(np.ones(WEEK), [1], cases) + 1
    of_record = (weeks / np.maximum.accumulate(weeks))[days]
    growth = np.maximum(area_log_r(past, _GROWTH_HALF_LIFE_DAYS)[days], 0)
    restrained = np.minimum(now, now / (1 + _REACTION * of_record * growth))
    return Trend(now + _FALL_IN_EXPOSED * fall, _PERSISTENCE * restrained + fall, volatility)
