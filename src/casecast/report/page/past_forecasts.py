"""The backtest as the page shows it: each past origin's forecasts, and how well each model did in a place."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.data.steps import LAST_WEEKDAY
from casecast.evaluation.comparison import baselines_of
from casecast.evaluation.intervals import KEY, observed_totals, score_each
from casecast.forecasting.origins import panel_on
from casecast.forecasting.quantiles import BANDS
from casecast.report.page.curves import Calendar
from casecast.wording import counted, listed, percent


class TrackRecord(NamedTuple):
    forecasts: int
    held: int  # by the 95% band
    skill: float | None  # the share of the baselines' weighted interval score saved, on the log scale
    baselines: dict[int, str]  # by horizon; they are the same in every place

    @property
    def over(self) -> str:
        return f"over {listed(list(dict.fromkeys(self.baselines.values())))}"

    @property
    def sentence(self) -> str:
        skill = f", and its log skill {self.over} was {percent(self.skill, True)}" if self.skill else ""
        return (
            f"Here its 95% band held in {self.held:,} of {counted(self.forecasts, 'past forecast')}{skill}."
        )


class PastForecasts(NamedTuple):
    calendar: Calendar
    origins: list[dict[str, Any]]  # oldest first
    records: dict[str, TrackRecord]  # by model


def past_forecasts(
    backtest: pd.DataFrame, table: CaseTable, series: Mapping[str, Reported], policy: Policy
) -> dict[str, PastForecasts]:
    """`series` has the latest values, as `as_truth` marks them, by the names that the backtest uses."""
    backtest = backtest[backtest["location"].isin(series)]
    ends = backtest.groupby("location")["target_end_date"].first()
    steps = {name: series[name].step.or_weeks(end.date()) for name, end in ends.items()}
    found = {
        name: PastForecasts(Calendar(series[name], step, policy), [], {}) for name, step in steps.items()
    }
    if not found:
        return {}
    week = {weekday: name for name, weekday in LAST_WEEKDAY.items()}
    observed = [
        observed_totals([replace(series[n], name=n)], week.get(one.last_weekday)) for n, one in steps.items()
    ]
    scores = score_each(backtest, pd.concat(observed))
    held = scores.groupby(["forecast_date", "location", "model"])["cover_95"].agg(held="sum", periods="size")
    held_by_forecast = held.to_dict("index")

    for day, rows in backtest[backtest["quantile"].isin(BANDS.values())].groupby("forecast_date"):
        wide = rows.pivot(index=["location", "model", "target_end_date"], columns="quantile", values="value")
        values, dates = wide[list(BANDS.values())].to_numpy(), wide.index.get_level_values(-1).to_numpy()
        forecasts: dict[str, dict[str, Any]] = defaultdict(dict)
        for (name, model), at in wide.groupby(level=["location", "model"]).indices.items():
            bands = found[name].calendar.bands(dates[at[0]], values[at])
            forecasts[name][model] = {**bands, "score": held_by_forecast.get((day, name, model))}
        known = {step: panel_on(table, day, step) for step in {series[name].step for name in forecasts}}
        for name, by_model in forecasts.items():
            if (own := series[name]).name in known[own.step].rows:
                calendar, origins, _ = found[name]
                seen = calendar.vintage_in(known[own.step], own.name)
                about = {"date": f"{day:%F}", "unit": calendar.step.unit, "seen": seen}
                origins.append({**about, "forecasts": by_model})
    for (name, model), record in _track_records(scores.assign(step=next(iter(steps.values())).unit)).items():
        found[name].records[model] = record
    return found


def _track_records(scores: pd.DataFrame) -> dict[tuple[str, str], TrackRecord]:
    baselines = baselines_of(scores)
    rivals = scores.loc[scores["model"] == scores["horizon"].map(baselines), [*KEY, "log_wis"]]
    paired = scores.merge(rivals.rename(columns={"log_wis": "to_beat"}), on=KEY, how="left")
    paired["log_wis"] = paired["log_wis"].where(paired["to_beat"].notna())
    sums = paired.assign(n=1).groupby(["location", "model"])[["n", "cover_95", "log_wis", "to_beat"]].sum()
    return {
        key: TrackRecord(int(count), int(held), 1 - own / to_beat if to_beat > 0 else None, baselines)
        for key, count, held, own, to_beat in sums.itertuples()
    }
