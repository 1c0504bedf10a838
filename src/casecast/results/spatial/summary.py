"""From a regional forecast to the tables and grids that are stored and drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from casecast.data.cleaning.clean import clean
from casecast.data.series import Reported
from casecast.data.steps import DAILY, Step
from casecast.forecasting.quantiles import bands
from casecast.forecasting.regional import RegionalForecast
from casecast.forecasting.windows import DAY
from casecast.results.spatial.regional import FORMAT_VERSION, PER_HEAD, RegionalResults
from casecast.spatial.grid import Grid
from casecast.spatial.regional.cells import cell_cases, shared_among_cells
from casecast.spatial.regional.interventions import median_and_band, with_total
from casecast.spatial.regional.reproduction import LEVELS
from casecast.spatial.settings import ALL_REGIONS

_OBSERVED_DAYS = {"day": 28, "week": 182, "month": 365}  # kept before the origin, at the least


def summarise_forecast(
    forecast: RegionalForecast,
    latest: Sequence[Reported],
    about: Mapping[str, Any],
    step: Step = DAILY,
) -> RegionalResults:
    """`latest` may go past the origin, to show beside the forecast. `about` has name, source and measure."""
    if step == DAILY and forecast.horizon >= forecast.counts.step.mean_days:
        step = forecast.counts.step
    tables = {name: forecast.samples_of(name).quantiles(step) for name in (ALL_REGIONS, *forecast.names)}
    geography = forecast.geography
    later = _cleaned(forecast, latest, forecast.dates[-1]).reindex(forecast.dates)
    regions = _regions(forecast, later)
    return RegionalResults(
        fit={"format_version": FORMAT_VERSION, "stand_in": False, **about, **_fit(forecast, step)},
        regions=regions,
        forecast=pd.concat(
            {name: bands(own, step) for name, own in tables.items()}, names=["place"]
        ).reset_index(),
        quantiles=pd.concat(tables.values(), ignore_index=True),
        observed=_observed(forecast, later, step),
        reproduction=forecast.reproduction,
        averted=forecast.effects.averted,
        scenarios=forecast.effects.daily,
        shapes=gpd.GeoSeries(geography.shapes, forecast.names, geography.grid.crs),
        grids=_grids(forecast, regions.iloc[1:]),
    )


def _fit(forecast: RegionalForecast, step: Step) -> dict[str, Any]:
    posterior, dates = forecast.simulator.posterior, forecast.counts.dates
    learnt = posterior.mean_coupling._asdict() | {
        f"{name}_error": posterior.error_weights @ values
        for name, values in posterior.errors._asdict().items()
    }
    return {
        "origin": f"{forecast.origin:%Y-%m-%d}",
        "horizon": forecast.horizon,
        "earlier": [f"{day:%Y-%m-%d}" for day in dates[-forecast.horizon :][[0, -1]]],
        "settings": asdict(forecast.settings),
        "learnt": {name: round(float(value), 4) for name, value in learnt.items()},
        "notes": forecast.notes,
        "step": str(step),
    }


def _regions(forecast: RegionalForecast, later: pd.DataFrame) -> pd.DataFrame:
    infections = np.median(with_total(forecast.infections), axis=0)
    latest_r = forecast.reproduction.groupby("place", sort=False).last()
    recent = forecast.counts.cases[:, -forecast.horizon :].sum(axis=1)
    by_region = np.array([forecast.geography.population, recent, later.sum(skipna=False)])
    people, earlier, observed = with_total(by_region)
    columns = {
        "population": people.round(),
        "earlier": earlier,
        **median_and_band(with_total(forecast.totals)),
        "observed": observed,
        "infections": infections.round(),
        "deaths": infections * forecast.settings.fatality_ratio,
    }
    table = pd.DataFrame(columns, latest_r.index).round(1)
    return table.join(latest_r[list(LEVELS)].add_prefix("r_")).reset_index()


def _cleaned(forecast: RegionalForecast, places: Sequence[Reported], until: pd.Timestamp) -> pd.DataFrame:
    """Day × region."""
    wanted = set(forecast.names)
    begun = (place for place in places if place.name in wanted and place.counts.index[0] <= until)
    columns = {place.name: clean(place, forecast.policy, until)["cases"] for place in begun}
    return pd.DataFrame(columns).reindex(columns=forecast.names).asfreq("D")


def _observed(forecast: RegionalForecast, later: pd.DataFrame, step: Step) -> pd.DataFrame:
    first = forecast.origin - (max(_OBSERVED_DAYS[step.unit], 2 * forecast.horizon) - 1) * DAY
    before = _cleaned(forecast, forecast.places, forecast.origin)[first:]
    days = pd.concat([before.mask(before.ffill().isna(), 0), later]).asfreq("D")
    days.insert(0, ALL_REGIONS, days.sum(axis=1, skipna=False), allow_duplicates=True)
    last_days, totals = step.totals(days.index[0].date(), days.to_numpy().T)
    index = pd.MultiIndex.from_product([days.columns, pd.DatetimeIndex(last_days)], names=["place", "date"])
    return pd.DataFrame({"cases": totals.ravel().round(1)}, index).dropna().reset_index()


def _grids(forecast: RegionalForecast, regions: pd.DataFrame) -> dict[str, Grid]:
    geography, people = forecast.geography, forecast.geography.grid.values
    weights = cell_cases(geography, forecast.simulator, forecast.days)
    cases = shared_among_cells(geography, regions["median"].to_numpy(), weights)
    layers = {
        "cases": cases,
        "cases_per_100k": np.divide(PER_HEAD * cases, people, out=np.zeros_like(cases), where=people > 0),
        "people": people,
    }
    for column in ("earlier", "observed"):
        if regions[column].notna().all():
            layers[column] = shared_among_cells(geography, regions[column].to_numpy())
    return {name: replace(geography.grid, values=values) for name, values in layers.items()}
