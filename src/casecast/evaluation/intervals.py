"""Scores of quantile forecasts."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from casecast.data.periods import at_step
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.data.steps import Step, resolution
from casecast.errors import CasecastError
from casecast.evaluation.comparison import KEY as KEY
from casecast.evaluation.comparison import summarise as summarise
from casecast.forecasting.coupling import Coupling
from casecast.forecasting.engine import Method
from casecast.forecasting.nowcasting.evidence import Evidence
from casecast.forecasting.origins import panel_reported_by
from casecast.forecasting.quantiles import QUANTILES, scored_step
from casecast.models.interface import Floats
from casecast.settings import require

# The central bands that the quantiles give, in per cent.
BANDS = [round(100 * (1 - 2 * level)) for level in QUANTILES[QUANTILES < 0.5][::-1]]


def weighted_interval_score(quantiles: Floats, observed: Floats, levels: Floats = QUANTILES) -> Floats:
    """Of each row of `quantiles`. It is twice the mean quantile loss (Bracher et al. 2021)."""
    miss = observed[:, None] - quantiles
    return 2 * np.maximum(levels * miss, (levels - 1) * miss).mean(axis=1)


def as_truth(data: CaseTable, method: Method) -> dict[str, Reported]:
    """The latest series by name, each marked as incomplete from where its reports are still coming in."""
    truth = {place.name: place for place in data.places}
    for step in {place.step for place in data.places} if data.earlier or method.reporting.delay else ():
        evidence = Evidence(panel := panel_reported_by(data, None, step), method.reporting, method.policy)
        for name, row in panel.rows.items():
            if (first := evidence.first_incomplete(row)) < panel.series[row].incomplete_from:
                truth[name] = replace(truth[name], incomplete_from=pd.Timestamp(first))
    return truth


def observed_totals(places: Iterable[Reported], week: str | Step | None = None) -> pd.DataFrame:
    """`location,target_end_date,observed,log_offset` for whole periods, as published.

    A period that is all blank, marked incomplete, or made negative by a correction is left out. The offset is
    what the log scale adds.
    """
    tables = []
    for place in places:
        scored = week if isinstance(week, Step) else scored_step(place.step, week)
        if place.kind != "count":
            with suppress(CasecastError):  # it has no whole period
                place = at_step(place, scored)
        days = place.counts.index
        complete = len(days) if place.incomplete_from is None else days.searchsorted(place.incomplete_from)
        counts = place.counts.to_numpy()[:complete]
        ends, (sums, reports) = scored.totals(days[0], [np.nan_to_num(counts), np.isfinite(counts)])
        table = pd.DataFrame(
            {"location": place.name, "target_end_date": ends.astype("M8[s]"), "observed": sums}
        )
        table = table[(reports > 0) & (sums >= 0)]
        tables.append(table.assign(log_offset=resolution(table["observed"], place.kind)))
    return pd.concat(tables, ignore_index=True)


def total_names(data: CaseTable) -> set[str]:
    """The series that are sums of others in the file, of places or of groups."""
    couplings = (Coupling(data.panel(step)) for step in {place.step for place in data.places})
    return {name for one in couplings for name, row in one.panel.rows.items() if one.is_total(row)}


def score_each(forecasts: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """One row for each forecast that has every level, and has been observed. From the hub's long layout."""
    wide = forecasts.pivot(index=["model", *KEY], columns="quantile", values="value").dropna()
    return score_quantiles(wide if len(wide) else wide.reindex(columns=QUANTILES), observed)


def score_quantiles(wide: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """`wide` has a column a level. WIS depends on the levels, so it takes only those that every row has."""
    scores = wide.index.to_frame(index=False).assign(row=np.arange(len(wide))).merge(observed)
    levels = wide.columns[wide.notna().all()].to_numpy(dtype=float)
    require(len(levels), "The models have no level of quantile in common. Score them one at a time.")
    wide, seen = wide.iloc[scores.pop("row")].set_axis(scores.index), scores["observed"].to_numpy(dtype=float)
    offset = scores.pop("log_offset").to_numpy(dtype=float) if "log_offset" in scores else np.ones(len(seen))
    values, wide = wide[levels].to_numpy(dtype=float), wide.reindex(columns=QUANTILES)
    scores["median"] = wide[0.5]
    scores["wis"] = weighted_interval_score(values, seen, levels)
    logs = np.log1p(np.maximum(values, 0) / offset[:, None])
    scores["log_wis"] = weighted_interval_score(logs, np.log1p(seen / offset), levels)
    scores["absolute_error"] = (wide[0.5] - seen).abs()
    for step, band in enumerate(BANDS, start=1):
        lower, upper = (wide.iloc[:, len(QUANTILES) // 2 + side] for side in (-step, step))
        scores[f"cover_{band}"] = (1 * ((lower <= seen) & (seen <= upper))).where((upper - lower).notna())
    return scores


def misplaced_share(forecast: np.ndarray, observed: np.ndarray) -> float:
    """The share of the cases that would have to move to another region, whatever their total."""
    shares = [
        values / values.sum() if values.sum() else np.full(len(values), 1 / len(values))
        for values in (forecast, observed)
    ]
    return float(np.abs(shares[0] - shares[1]).sum() / 2)


def mean_misplaced(scores: pd.DataFrame) -> pd.Series:
    """For each model of `score_each`, over its forecast dates, with the horizons summed."""
    totals = scores.groupby(["model", "forecast_date", "location"])[["median", "observed"]].sum()
    by_date = totals.groupby(["model", "forecast_date"]).apply(
        lambda regions: misplaced_share(regions["median"].to_numpy(), regions["observed"].to_numpy())
    )
    return by_date.groupby("model").mean().rename("misplaced")
