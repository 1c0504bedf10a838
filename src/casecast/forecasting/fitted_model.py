"""One model fitted to one series, and the paths that it simulates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, Floats, Step
from casecast.errors import CasecastError
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.coupling import RANKED_CYCLES
from casecast.forecasting.options import check_size
from casecast.forecasting.samples import SeriesSamples
from casecast.models.interface import REACH, Note, Window
from casecast.models.registry import DEFAULT_PATHS, entry
from casecast.models.runner import Fit, ForecastFailed, forecast_fit


class NoForecast(CasecastError):
    """A model gives no forecast for one place. That stops neither the other places nor the other models."""

    def __init__(self, model: str, place: str, reason: str) -> None:
        super().__init__(f"{model} gives no forecast for {place}: {reason}.")
        self.reason = reason


@dataclass(frozen=True, eq=False)
class FittedModel:
    """What `casecast.fit` returns: one model, fitted to one `place` up to an `origin`.

    Give it to `casecast.forecast` for a table of medians and bands.
    """

    place: str
    origin: pd.Timestamp
    window: Window
    fit: Fit
    seed: int
    series: CleanSeries

    @property
    def model(self) -> str:
        """The model's name."""
        return self.fit.model

    @property
    def status(self) -> str:
        """ok, skipped or failed."""
        return self.fit.status

    @property
    def reason(self) -> str:
        """Why it was skipped or failed. It is empty otherwise."""
        return self.fit.reason

    @property
    def notes(self) -> tuple[Note, ...]:
        """Cautions about this fit, as sentences."""
        return tuple(map(Note.of, self.fit.estimate.notes)) if self.fit.estimate else ()

    @property
    def parameters(self) -> pd.Series:
        """The estimates, by name."""
        return pd.Series(self.fit.estimate.parameters if self.fit.estimate else {}, dtype=object)

    @property
    def observed(self) -> pd.Series:
        """The cleaned training days."""
        return self._by_day(self.window.cases, self.place)

    @property
    def fitted(self) -> pd.Series:
        """The model's value on each training day."""
        values = self.fit.estimate.fitted if self.fit.estimate else np.full(len(self.window.cases), np.nan)
        return self._by_day(values, self.model)

    def _by_day(self, values: Floats, name: str) -> pd.Series:
        window = self.window
        days = window.step.by_day(window.ends, values, window.kind)
        last = self.origin - pd.Timedelta(days=window.late_days)
        return pd.Series(days, pd.date_range(end=last, periods=len(days), name="date"), name=name)

    def simulate(self, horizon: int, paths: int = DEFAULT_PATHS) -> SeriesSamples:
        """`paths` possible courses of the `horizon` days after the origin."""
        check_size(horizon, paths, self.series.nowcast.panel.lag)
        series, step = self.series, self.series.step
        periods = len(step.ends(series.last_day + 1, step.last_days(series.origin + horizon)))
        ahead = periods - self.window.late_periods
        spare = max(RANKED_CYCLES * step.cycle - ahead, -ahead % step.cycle)
        try:
            point, future = forecast_fit(self.fit, periods, paths, self.seed, spare)
        except ForecastFailed as failure:
            raise NoForecast(self.model, self.place, str(failure)) from None
        reach, past_it = self.fit.estimate.state.get(REACH, (periods, "")) if self.fit.estimate else (0, "")
        notes = self.notes
        if periods > reach:
            notes = (*notes, Note(past_it.format(entry(self.model).label), "reach"))
        return SeriesSamples(series, self.model, horizon, series.continued(future), point, notes)

    def quantiles(self, horizon: int = 14, paths: int = DEFAULT_PATHS, step: Step = DAILY) -> pd.DataFrame:
        """Forecast, at the forecast hubs' 23 quantiles.

        Parameters
        ----------
        horizon : int
            The days to forecast.
        paths : int
            The number of simulated paths behind the quantiles.
        step : Step
            Asks for other weeks than the usual, or for months.

        Returns
        -------
        DataFrame
            `place,model,origin,target,date,quantile,value`, as in results/forecasts.csv.

        Raises
        ------
        CasecastError
            If the model was not fitted, or gives no usable forecast.

        Examples
        --------
        >>> import casecast
        >>> fitted = casecast.fit(casecast.load(casecast.example("thesis")), "naive", place="Italy")
        >>> fitted.quantiles(horizon=7).query("target == 'daily'").shape
        (161, 7)
        """
        return self.simulate(horizon, paths).quantiles(step)

    def __repr__(self) -> str:
        return f"<FittedModel {self.model} for {self.place} to {self.origin:%Y-%m-%d}: {self.reason or 'ok'}>"
