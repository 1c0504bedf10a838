"""Scores of quantile forecasts, and their summary by model and horizon."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from casecast.data.periods import at_step
from casecast.data.series import Reported
from casecast.data.steps import resolution
from casecast.errors import CasecastError
from casecast.forecasting.quantiles import QUANTILES, scored_step
from casecast.models.interface import Floats
from casecast.models.registry import BASELINE

KEY = ["forecast_date", "location", "horizon", "target_end_date"]
SUMMARY = ["model", "horizon", "forecasts", "wis", "log_wis", "absolute_error", "cover_50", "cover_95"]
SUMMARY += ["skill", "log_skill"]
# The central bands that the quantiles give, in per cent.
BANDS = [round(100 * (1 - 2 * level)) for level in QUANTILES[QUANTILES < 0.5][::-1]]


def weighted_interval_score(quantiles: Floats, observed: Floats) -> Floats:
    """Of each row of `quantiles`, at QUANTILES. It is twice the mean quantile loss (Bracher et al. 2021)."""
    miss = observed[:, None] - quantiles
    return 2 * np.maximum(QUANTILES * miss, (QUANTILES - 1) * miss).mean(axis=1)


def observed_totals(places: Iterable[Reported], week: str | None = None) -> pd.DataFrame:
    """`location,target_end_date,observed,log_offset` for whole weeks or months, as published.

    A period that is all blank, marked incomplete, or made negative by a correction is left out. The offset is
    what the log scale adds.
    """
    tables = []
    for place in places:
        scored = scored_step(place.step, week)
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


def score_each(forecasts: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """One row for each forecast whose week has been observed. `forecasts` is in the hub's long layout."""
    wide = forecasts.pivot(index=["model", *KEY], columns="quantile", values="value").reindex(
        columns=QUANTILES
    )
    scores = wide.index.to_frame(index=False).assign(row=np.arange(len(wide))).merge(observed)
    values, seen = wide.to_numpy(dtype=float)[scores.pop("row")], scores["observed"].to_numpy(dtype=float)
    offset = scores.pop("log_offset").to_numpy(dtype=float) if "log_offset" in scores else np.ones(len(seen))
    middle = len(QUANTILES) // 2
    scores["median"] = values[:, middle]
    scores["wis"] = weighted_interval_score(values, seen)
    scores["log_wis"] = weighted_interval_score(np.log1p(values / offset[:, None]), np.log1p(seen / offset))
    scores["absolute_error"] = np.abs(values[:, middle] - seen)
    for step, band in enumerate(BANDS, start=1):
        scores[f"cover_{band}"] = 1 * (
            (values[:, middle - step] <= seen) & (seen <= values[:, middle + step])
        )
    return scores


def summarise(scores: pd.DataFrame, baseline: str = BASELINE) -> pd.DataFrame:
    """Means by model and horizon. Skill is 1 − WIS / the baseline's WIS, where both made a forecast."""
    theirs = scores.loc[scores["model"] == baseline, [*KEY, "wis", "log_wis"]]
    paired = scores.merge(theirs, on=KEY, suffixes=("", "_baseline")).groupby(["model", "horizon"])
    groups = scores.groupby(["model", "horizon"])
    summary = groups[["wis", "log_wis", "absolute_error", "cover_50", "cover_95"]].mean()
    summary["forecasts"] = groups.size()
    for skill, score in (("skill", "wis"), ("log_skill", "log_wis")):
        to_beat = paired[f"{score}_baseline"].sum()
        summary[skill] = 1 - paired[score].sum() / to_beat.where(to_beat > 0)
    return summary.reset_index().sort_values(["horizon", "wis", "model"], ignore_index=True)[SUMMARY]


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
