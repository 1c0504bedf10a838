"""A made-up country for the regional model, and epidemics in it that share no code with the model."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from casecast.data.panel import Panel
from casecast.data.series import Reported
from casecast.data.steps import DAILY
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.regional import RegionalForecast
from casecast.spatial.regional.geography import build_geography
from support.rasters import ATLAS, write_raster

FIRST_DAY = pd.Timestamp("2021-01-03")  # a Sunday
_CELL, _WEST, _NORTH = 0.05, -30.0, 2.0  # degrees, in the open Atlantic
# In cells: left, top, right, bottom, and the people in each. The desert's cells are all empty.
_REGIONS = {
    "Capital": (0, 0, 4, 4, 400_000),
    "Suburbs": (4, 0, 8, 4, 100_000),
    "Desert": (9, 0, 29, 8, 0),
    "São João": (30, 0, 34, 4, 100_000),
    "=Isle & #1": (38, 6, 39, 7, 300),
}
NAMES = list(_REGIONS)


@dataclass
class Country:
    boundaries: dict
    regions: Path
    tiles: list

    @property
    def flags(self):
        rasters = [word for tile in self.tiles for word in ("--raster", str(tile))]
        return ["--model", "spatial", "--regions", str(self.regions), *rasters]

    def geography(self):
        return build_geography(self.boundaries, self.tiles, 4, ATLAS)


def write_country(folder):
    """Two tiles, with the desert across both."""
    people, boundaries = np.zeros((8, 40)), {}
    for name, (left, top, right, bottom, each) in _REGIONS.items():
        people[top:bottom, left:right] = each
        x, y = _WEST + _CELL * np.array([left, right]), _NORTH - _CELL * np.array([bottom, top])
        boundaries[name] = shapely.box(x[0], y[0], x[1], y[1])
    tiles = [
        write_raster(
            folder / f"tile{left}.tif", people[:, left : left + 20], _WEST + left * _CELL, _NORTH, _CELL
        )
        for left in (0, 20)
    ]
    fields = {"id": range(len(NAMES)), "nom": NAMES}
    gpd.GeoDataFrame(fields, geometry=list(boundaries.values()), crs=4326).to_file(folder / "regions.gpkg")
    return Country(boundaries, folder / "regions.gpkg", tiles)


def outbreak(reproduction, seeds, days, seed=0):
    """Region × day, person by person: 3 days latent and 5 infectious on average, and R by region (and day).

    `seeds` are each region's daily cases in the fortnight before the first day.
    """
    rng, lead = np.random.default_rng(seed), 14
    reproduction = np.broadcast_to(
        np.asarray(reproduction, float).reshape(len(seeds), -1), (len(seeds), days)
    )
    cases = np.zeros((len(seeds), lead + days), int)
    cases[:, :lead] = np.asarray(seeds)[:, None]
    for row, rates in zip(cases, reproduction, strict=True):
        for day in range(lead + days):
            infectious = rng.geometric(1 / 5, row[day])
            spells = np.repeat(infectious, rng.poisson(infectious * rates.max() / 5))
            contacts = day + rng.integers(1, spells + 1)
            infects = rng.uniform(0, rates.max(), len(contacts)) < rates[(contacts - lead).clip(0, days - 1)]
            onsets = contacts[infects] + rng.geometric(1 / 3, infects.sum())
            np.add.at(row, onsets[onsets < len(row)], 1)
    return cases[:, lead:]


def as_places(cases):
    days = pd.date_range(FIRST_DAY, periods=cases.shape[1], name="date")
    return [Reported(name, pd.Series(row, days, float)) for name, row in zip(NAMES, cases, strict=True)]


def as_table(cases, names=NAMES):
    wide = pd.DataFrame(cases.T, pd.date_range(FIRST_DAY, periods=cases.shape[1], name="date"), names)
    return wide.rename_axis(columns="region").stack().rename("cases").reset_index()


def forecast_of(geography, cases, days=None, interventions=(), paths=300, **settings):
    """Of a fortnight, from the first `days` of `cases`."""
    origin = FIRST_DAY + pd.Timedelta(days=(days or cases.shape[1]) - 1)
    method = Method("spatial", settings, paths=paths, geography=geography, interventions=interventions)
    return RegionalForecast(Origin(Panel.of(as_places(cases), DAILY, origin.date())), method)


def quantiles_of(forecast):
    return pd.concat(forecast.samples_of(name).quantiles() for name in NAMES)
