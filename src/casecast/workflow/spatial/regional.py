"""The regional model's forecast and backtest of one area, from its rules' files and recipe."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.clean import Policy
from casecast.data.reading.files import ReadOptions, read_cases
from casecast.data.reading.table import CaseTable
from casecast.evaluation.intervals import as_truth, observed_totals, score_each
from casecast.evaluation.rolling_origin import backtest
from casecast.forecasting.engine import Method, run
from casecast.forecasting.options import BacktestOptions
from casecast.forecasting.origins import forecast_dates, panel_until
from casecast.forecasting.quantiles import scored_step
from casecast.forecasting.windows import DAY
from casecast.models.registry import BASELINE, REGIONAL
from casecast.results.spatial.regional import RegionalResults
from casecast.results.spatial.summary import summarise_forecast
from casecast.settings import parse_settings, require
from casecast.spatial.atlas import Atlas
from casecast.spatial.population.tiles import tiles_with_land
from casecast.spatial.regional.geography import Geography, load_geography
from casecast.spatial.settings import ALL_REGIONS, Intervention

log = logging.getLogger(__name__)

Keys = Mapping[str, Any]


class RegionalStudy:
    def __init__(self, files: Keys, recipe: Keys) -> None:
        self._recipe = recipe
        reading = parse_settings(ReadOptions, recipe["reading"], "cases")
        self._table = read_cases(files["cases"], reading)
        latest = max(self._table.places, key=lambda place: place.counts.index[-1])
        self._panel = panel_until(self._table, recipe["until"], latest)
        self._geography = _geography(self._table, files, recipe)
        self._method = Method(
            REGIONAL,
            recipe["model"],
            Policy(**recipe["cleaning"]),
            seed=recipe["seed"],
            paths=recipe["paths"],
            geography=self._geography,
        )
        self.about = {
            "name": recipe["name"],
            "source": f"{recipe['credit'] or self._table.credit}; people: {recipe['people']}",
            "measure": self._table.label,
            "stand_in": recipe["stand_in"],
        }

    def forecast(self, horizon: int | None, scenarios: list[Keys]) -> RegionalResults:
        interventions = [Intervention.from_config(entry) for entry in scenarios]
        days = self._panel.step.horizon(self._panel.origin, horizon)
        samples = run(
            self._panel, replace(self._method, interventions=interventions, horizon=days), [ALL_REGIONS]
        )
        for failure in samples.failures.values():
            raise failure
        forecast = samples.joint_fit
        for note in forecast.notes:
            log.warning("%s: %s", self._recipe["name"], note)
        return summarise_forecast(forecast, self._table.places, self.about)

    def backtest(self, origins: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The forecasts of the last `origins` weeks up to the forecast's origin, and the scores of each."""
        table, last = self._table, self._panel.as_of or self._panel.origin + DAY
        dates = forecast_dates(table, scored_step(self._panel.step), end=last)
        methods = [self._method, replace(self._method, model=BASELINE, settings={})]
        rounds = [(day, dict.fromkeys(self._geography.names, methods)) for day in dates[-origins:]]
        forecasts = backtest(table, rounds, BacktestOptions.weeks)
        require(
            REGIONAL in set(forecasts["model"]),
            f"{self._recipe['name']} has too few weeks to backtest. Set regional.backtest to 0.",
        )
        return forecasts, score_each(forecasts, observed_totals(as_truth(table, self._method).values()))


def _geography(table: CaseTable, files: Keys, recipe: Keys) -> Geography:
    rasters = tiles_with_land(files["rasters"], recipe["needed"], recipe["name"])
    naming = recipe["region_field"], recipe["leave_out"]
    atlas = Atlas(files["countries"])
    geography = load_geography(table, files["regions"], rasters, recipe["cell_km"], *naming, atlas)
    stated = np.array([table.find(name).population or 0 for name in geography.names])
    # The stand-in has only towns. It can say where in a county people live, but not how many do.
    return geography.with_population(stated) if recipe["stand_in"] and stated.all() else geography
