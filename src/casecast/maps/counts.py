"""Each place's running total and 14-day count on one day, as published."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from casecast.data.borders import COUNTY_CODES
from casecast.data.cleaning.clean import clean
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.errors import CasecastError
from casecast.wording import long_day

log = logging.getLogger(__name__)

FORTNIGHT = 14
DAY = pd.Timedelta(days=1)
TOTAL_FELL_NOTE = "the published total fell, so the 14 days are from the clean series"

# Reports further apart than this say nothing about the days between them.
_LONGEST_GAP = 7


@dataclass(frozen=True, eq=False)
class Snapshot:
    day: pd.Timestamp
    places: pd.DataFrame  # place, code, population, total, cases_14_days and note; NaN is not known

    @property
    def fortnight(self) -> str:
        return f"{FORTNIGHT} days to {long_day(self.day)}"


def snapshot(places: Sequence[Reported], asked: str, key: str) -> Snapshot:
    """The counts on the day that the config's `key` asks for, or else on the last that most places reach."""
    first, last = min(p.counts.index[0] for p in places), max(p.counts.index[-1] for p in places)
    days = pd.date_range(first - DAY, last)
    totals = pd.DataFrame(np.column_stack([_running_total(place, days) for place in places]), index=days)
    rises = totals - totals.shift(FORTNIGHT)
    known = rises.notna().sum(axis=1)
    day = choose_day(asked, days[known >= known.max() / 2], key)
    rows = []
    for place, total, rise in zip(places, totals.loc[day], rises.loc[day], strict=True):
        note = ""
        if rise < 0:
            rise = clean(place, until=day)["cases"].iloc[-FORTNIGHT:].sum()
            note = TOTAL_FELL_NOTE
        elif rise == 0 and total > 0 and clean(place, until=day)["flag"].iloc[-1] == "late":
            rise, note = math.nan, "it has stopped reporting"
        rows.append((place.name, place.code, place.population or math.nan, total, rise, note))
    columns = ["place", "code", "population", "total", "cases_14_days", "note"]
    return Snapshot(day, pd.DataFrame(rows, columns=columns))


def resolve_day(asked: str, last: pd.Timestamp) -> pd.Timestamp:
    if asked.startswith("last"):
        return last - int(asked.partition("-")[2] or 0) * DAY
    return pd.Timestamp(asked)


def choose_day(asked: str, covered: pd.DatetimeIndex, key: str) -> pd.Timestamp:
    day = resolve_day(asked, covered[-1])
    if day in covered:
        return day
    log.warning("the data does not cover %s (%s), so %s is drawn", asked, key, covered[-1].date())
    return covered[-1]


def _running_total(place: Reported, days: pd.DatetimeIndex) -> np.ndarray:
    counts = place.counts.to_numpy(dtype=float)
    first = (place.counts.index[0] - days[0]).days
    reported = first + np.flatnonzero(~np.isnan(counts))
    totals = place.total_before + np.nancumsum(counts)[reported - first]
    reported, totals = np.append(first - 1, reported), np.append(place.total_before, totals)
    every = np.arange(len(days))
    # Many files start a place at its first case.
    before = math.nan if place.total_before else 0.0
    running = np.interp(every, reported, totals, left=before, right=math.nan)
    for gap in np.flatnonzero(np.diff(reported) > _LONGEST_GAP):
        if totals[gap] != totals[gap + 1]:
            running[reported[gap] + 1 : reported[gap + 1]] = math.nan
    return running


def county_snapshot(table: CaseTable, day: str) -> Snapshot:
    """A snapshot with ISO 3166-2 codes, `total_per_100k` and `cases_14_days_per_100k`."""
    counties = [replace(p, code=COUNTY_CODES[p.name]) for p in table.places if p.name in COUNTY_CODES]
    if not counties:
        raise CasecastError(
            f"The county cases ({table.credit}) name no Irish county. "
            "Give HPSC's county file, or set maps.county_source to null."
        )
    counts = snapshot(counties, day, "maps.county_date")
    for column in ("total", "cases_14_days"):
        counts.places[f"{column}_per_100k"] = counts.places[column] / counts.places["population"] * 1e5
    return counts
