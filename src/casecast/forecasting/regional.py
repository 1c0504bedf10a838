"""The regional model's forecast of every region at once."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from casecast.data.panel import Panel, SeriesKey
from casecast.data.places import fold
from casecast.data.steps import DAILY
from casecast.errors import CasecastError, did_you_mean
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.engine import Method, Origin, total_of
from casecast.forecasting.fitted_model import NoForecast
from casecast.forecasting.options import check_size
from casecast.forecasting.origins import series_in
from casecast.forecasting.samples import Samples, SeriesSamples
from casecast.forecasting.windows import DAY
from casecast.models.interface import Note
from casecast.models.registry import DEFAULT_PATHS, REGIONAL
from casecast.settings import require
from casecast.spatial.regional.boundaries import listed
from casecast.spatial.regional.counts import regional_counts
from casecast.spatial.regional.hindcasts import learn
from casecast.spatial.regional.interventions import Effects, compare
from casecast.spatial.regional.reproduction import reproduction_numbers
from casecast.spatial.regional.seir import MAX_IMMUNE, reconstruct
from casecast.spatial.regional.simulator import Paths, Simulator
from casecast.spatial.scenarios import daily_factors
from casecast.spatial.settings import ALL_REGIONS, RegionalSettings

MAX_REGION_DAYS = 60_000  # with 1,000 paths, an array of them takes 240 MB


Settings = RegionalSettings


def simulate(origin: Origin, method: Method, names: Sequence[str]) -> Samples:
    """It learns from all the days that it sees, unless the span says otherwise. A total is of all regions."""
    panel, span = origin.panel, method.span
    if seen := (panel.origin - span.start).days + 1 if span.start else span.days:
        origin = Origin(panel.last_days(seen))
    try:
        forecast = RegionalForecast(origin, method)
        series = {name: forecast.samples_of(name) for name in names if forecast.covers(name)}
        reason = "it is not one of the regions"
    except CasecastError as error:
        forecast, series, reason = None, {}, str(error).removesuffix(".")
    failures = {name: NoForecast(REGIONAL, name, reason) for name in names if name not in series}
    return Samples(panel, REGIONAL, series, failures, {}, forecast)


class RegionalForecast:
    """Each part is worked out when it is first asked for."""

    def __init__(self, origin: Origin, method: Method) -> None:
        assert method.geography is not None
        self._origin, self._method, self.geography = origin, method, method.geography
        self.origin, self.horizon = pd.Timestamp(origin.panel.origin), method.days(origin.panel)
        self.names, self.settings, self.policy = self.geography.names, method.parsed_settings, method.policy
        self.dates = pd.date_range(self.origin + DAY, periods=self.horizon, name="date")
        check_size(self.horizon, lag=origin.panel.lag)
        require(
            not any(one.group for one in origin.panel.series), "It takes one series a region. Leave out --by."
        )
        self._series = {name: origin.series(name, method) for name in self.names if name in origin.panel.rows}
        self.places = [series_in(one.nowcast.completed, name) for name, one in self._series.items()]
        self.counts = regional_counts(self.names, self.places, self.origin, self.policy)
        regions, days = len(self.names), self.counts.late_days + self.horizon
        require(
            regions * days * method.paths <= MAX_REGION_DAYS * DEFAULT_PATHS,
            f"{regions:,} regions for {days} days are too many to simulate. The limit for them is "
            f"{MAX_REGION_DAYS * DEFAULT_PATHS // method.paths // regions} days: shorten the horizon.",
        )
        self.days = range(self.counts.late_days, days)  # among the simulated ones, which start with the late
        dates, delay = pd.date_range(end=self.dates[-1], periods=days), self.settings.reporting_delay_days
        self._factors = daily_factors(method.interventions, dates, regions, self.row_of, delay)

    @cached_property
    def simulator(self) -> Simulator:
        past = reconstruct(self.counts, self.geography.population, self.settings)
        contacts = self.geography.contacts(self.settings.kernel)
        posterior = learn(past, contacts, self.settings)
        return Simulator(past, posterior, contacts, self.settings, self._method.paths, self._method.seed)

    @cached_property
    def reproduction(self) -> pd.DataFrame:
        """`place,date,median,lower_95,upper_95`: R in the seven days to each date, for up to 26 weeks."""
        fitted = self.simulator
        return reproduction_numbers(fitted.past, fitted.posterior, fitted.contacts, self.names, self.settings)

    @property
    def notes(self) -> list[str]:
        raised = self.simulator.past.people > self.geography.population * self.settings.reported_share
        if not raised.any():
            return []
        return [
            f"At a reported share of {self.settings.reported_share:g}, over {MAX_IMMUNE:.0%} of "
            f"{listed([self.names[row] for row in np.flatnonzero(raised)])} would be immune, "
            "so more people are assumed there. Raise reported_share, or check the raster."
        ]

    def row_of(self, name: str) -> int:
        if name in self.names:
            return self.names.index(name)
        for row, region in enumerate(self.names):
            if fold(name) and fold(region) == fold(name):
                return row
        raise CasecastError(f"There is no region {name!r}. {did_you_mean(name, self.names)}")

    def covers(self, name: str) -> bool:
        panel = self._origin.panel
        return name in (ALL_REGIONS, *self.names) or panel.rows.get(name) in panel.aggregates

    def samples_of(self, name: str) -> SeriesSamples:
        if name in self._regions:
            return self._regions[name]
        series = (
            self._from_counts(name, slice(None))
            if name == ALL_REGIONS
            else self._origin.series(name, self._method)
        )
        return total_of(series, list(self._regions.values()))

    @cached_property
    def _regions(self) -> dict[str, SeriesSamples]:
        regions, counts = {}, self.counts
        for row, name in enumerate(self.names):
            series = self._series.get(name)
            series = series if series and len(series.ends) else self._from_counts(name, slice(row, row + 1))
            # A region that is later than the rest has those days filled in; one that is earlier needs fewer.
            later = series.late_days - counts.late_days
            filled = np.tile(
                counts.cases[row, counts.cases.shape[1] - max(later, 0) :], (self._method.paths, 1)
            )
            days = np.hstack([filled, self._reports[:, row, max(-later, 0) :]])
            future = series.step.totals(series.last_day + 1, days).values
            notes = tuple(map(Note, series.notes))
            regions[name] = SeriesSamples(
                series, REGIONAL, self.horizon, series.continued(future), future.mean(axis=0), notes
            )
        return regions

    def _from_counts(self, name: str, rows: slice) -> CleanSeries:
        """The sum of these regions, as the model sees them."""
        counts, panel = self.counts, self._origin.panel
        days = np.append(counts.cases[rows].sum(axis=0), np.full(counts.late_days, np.nan))
        before = sum(self._series[one].total_before for one in self.names[rows] if one in self._series)
        key = SeriesKey(name, true_zeros=True, first_day=counts.dates[0].date(), total_before=before)
        values = panel.step.totals(key.first_day, days).values.round()
        own = Panel(values[None], panel.origin, [key], panel.step, as_of=panel.as_of)
        return Origin(own).series(name, Method(policy=self.policy))

    @cached_property
    def totals(self) -> np.ndarray:
        """Path × region: the cases over the horizon."""
        return np.transpose([one.ahead(DAILY).values.sum(axis=1) for one in self._regions.values()])

    @property
    def infections(self) -> np.ndarray:
        """Path × region: everyone infected over the horizon, counted or not."""
        return self._unchanged.infections

    @cached_property
    def effects(self) -> Effects:
        """What each scenario changes."""
        if not self._factors:
            return Effects.none()
        changed = ((name, self.simulator.run(self.days, factors)) for name, factors in self._factors.items())
        reports = self._reports[:, :, self.days.start : self.days.stop]
        index = pd.MultiIndex.from_product([[ALL_REGIONS, *self.names], self.dates], names=["place", "date"])
        return compare(changed, self._unchanged, reports, self.days, index, self.settings.fatality_ratio)

    def __repr__(self) -> str:
        return f"<RegionalForecast of {len(self.names)} regions from {self.origin:%Y-%m-%d}>"

    @cached_property
    def _unchanged(self) -> Paths:
        return self.simulator.run(self.days)

    @cached_property
    def _reports(self) -> np.ndarray:
        return self.simulator.reports(self._unchanged.onsets)
