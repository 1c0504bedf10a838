"""What a series' earlier years say: whether it has seasons, when they run, and their thresholds."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from casecast.data.steps import Days, Floats, Step, resolution
from casecast.forecasting.clean_series import CleanSeries
from casecast.seasons.calendar import Calendar, numbered, periods_of
from casecast.seasons.records import Thresholds
from casecast.seasons.thresholds import MAX_SEASONS, MIN_SEASONS, thresholds_of
from casecast.wording import counted, listed

_WHOLE = 0.8  # of a usual season's values must lie in the periods that a season has reports for
_TINY_PEAK, _LOW_PEAK = 1 / 10, 1 / 3  # of the other seasons' median peak
_ALIKE = 0.4  # the correlation of a season with the others
_SET_START = "To follow the peak and the total all the same, set the season's start."


@dataclass(frozen=True, eq=False)
class History:
    calendar: Calendar | None = None  # None if the series has no seasons
    thresholds: Thresholds | None = None
    earlier: list[str] = field(default_factory=list)  # the seasons behind those
    notes: list[str] = field(default_factory=list)


def history_of(series: CleanSeries, step: Step, start: int | None, skipped: Collection[int]) -> History:
    """`start` is the user's number of a season's first period, from 0."""
    ends, values = series.at_step(series.ends, series.values, step)
    if not len(ends) or (blank := series.blank_in(step, ends)).all():
        return History(notes=[f"There is no whole {step.unit} of values, so there is no season."])
    values = np.where(blank, np.nan, values)
    calendar = Calendar.of(ends, values, step, start)
    seasons = _whole_seasons(calendar, ends, values, calendar.current(series.origin)[0])
    if not seasons and start is None:
        return History(notes=[f"There is no whole earlier season to tell when one runs. {_SET_START}"])
    notes = [
        f"The season {calendar.name(year)} is left out, as asked."
        if seasons.pop(year, None) is not None
        else f"There is no whole earlier season {calendar.name(year)} to leave out."
        for year in sorted(skipped)
    ]
    cushion = resolution(values, series.kind)
    away = _stayed_away(seasons, cushion)
    seasons = {year: seasons[year] for year in [year for year in seasons if year not in away][-MAX_SEASONS:]}
    if absent := [calendar.name(year) for year in away if len(seasons) < MAX_SEASONS or year > min(seasons)]:
        left_out = "that season is" if len(absent) == 1 else "those seasons are"
        notes.append(f"The disease stayed away in {listed(absent)}, so {left_out} left out.")
    if len(seasons) < MIN_SEASONS:
        has = counted(len(seasons), "earlier season")
        notes.append(f"Thresholds and levels take {MIN_SEASONS} whole seasons, and the data have {has}.")
        return History(calendar, notes=notes)
    # Whoever stops reporting at the same time each year knows that there are seasons.
    if np.isfinite(calendar.usual).all() and _likeness(seasons, cushion).median() < _ALIKE:
        if start is None:
            return History(notes=[f"The years share no pattern, so there is no season. {_SET_START}"])
        return History(calendar, notes=[*notes, "The years share no pattern, so there are no levels."])
    if not (thresholds := thresholds_of([own.to_numpy() for own in seasons.values()], step)):
        notes.append(f"The earlier seasons have too few {step.unit}s before their epidemics for a threshold.")
    return History(calendar, thresholds, [calendar.name(year) for year in seasons if thresholds], notes)


def _whole_seasons(calendar: Calendar, ends: Days, values: Floats, current: int) -> dict[int, pd.Series]:
    """The known values of each earlier one, by their periods since its start."""
    known, periods = np.isfinite(values), periods_of(calendar.step)
    if len(ends) < periods:
        return {}
    seasons, usual = calendar.seasons(ends), np.nan_to_num(calendar.usual_at(ends))
    since = (numbered(ends, calendar.step)[1] - calendar.start) % periods
    return {
        year: pd.Series(values[own], since[own])
        for year in range(seasons[0], current)
        if usual[own := known & (seasons == year)].sum() > _WHOLE * np.nansum(calendar.usual)
    }


def _stayed_away(seasons: Mapping[int, pd.Series], cushion: float) -> list[int]:
    """Those with a tiny peak beside the others', or a low one without their shape, which a mild one has."""
    if len(seasons) < MIN_SEASONS:
        return []
    peaks = pd.Series({year: own.max() for year, own in seasons.items()})
    # Of two seasons that differ, either may be the odd one.
    is_odd = (_likeness(seasons, cushion) < _ALIKE) & (len(seasons) > MIN_SEASONS)
    return [
        year
        for year in seasons
        if peaks[year] < (_LOW_PEAK if is_odd[year] else _TINY_PEAK) * peaks.drop(year).median()
    ]


def _likeness(seasons: Mapping[int, pd.Series], cushion: float) -> pd.Series:
    """Each one's correlation with the others' mean, on the log scale.

    Its own trend is taken out first, since steady growth is no season.
    """
    shapes = {}
    for year, own in seasons.items():
        logs = np.log(own + cushion).groupby(level=0).mean()
        trend = np.polynomial.Polynomial.fit(logs.index, logs, 1 if len(logs) > 1 else 0)
        shapes[year] = (logs - trend(logs.index)).round(9)
    table = pd.DataFrame(shapes)
    with warnings.catch_warnings(action="ignore"):  # a constant season is like no other
        return table.apply(lambda own: own.corr(table.drop(columns=own.name).mean(axis=1))).fillna(0.0)
