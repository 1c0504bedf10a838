"""`casecast.score`."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd

from casecast.api.data import Data, listed, load_with
from casecast.api.methods import as_date, method_of
from casecast.data.findings import some_of
from casecast.data.reading.files import ReadOptions, Source
from casecast.errors import CasecastError, did_you_mean
from casecast.evaluation import matching, nowcast_backtest
from casecast.evaluation.baselines import against, baseline_at
from casecast.evaluation.comparison import KEY, SUMMARY, omissions, summarise, unit_of
from casecast.evaluation.intervals import mean_misplaced, score_quantiles, total_names
from casecast.evaluation.rolling_origin import Row, Task, hub_table
from casecast.forecasting.engine import Origin
from casecast.forecasting.options import (
    LONGEST_HORIZON,
    MAX_MONTHS,
    MAX_WEEKS,
    BacktestOptions,
    ScoreOptions,
    takes,
)
from casecast.forecasting.origins import panel_on, panel_until
from casecast.forecasting.quantiles import QUANTILES, rounded
from casecast.forecasting.windows import DAY, Span
from casecast.hubs.forecast_files import read_forecasts
from casecast.hubs.truth import as_case_file, of_one_target
from casecast.models.registry import BASELINE, REGIONAL, SEASONAL
from casecast.settings import require

log = logging.getLogger(__name__)

_MOST_PERIODS = {"day": LONGEST_HORIZON - 1, "week": MAX_WEEKS, "month": MAX_MONTHS}
# One set of keywords can be given to both functions.
_OF_BACKTEST_ALONE = {"set"} | {one.name for one in fields(BacktestOptions)} - {
    one.name for one in fields(ScoreOptions)
}


@takes(ScoreOptions)
def score(
    past: Source | Sequence[Source], data: Data | Source | None = None, **keywords: Any
) -> pd.DataFrame:
    """Score forecasts that were made anywhere against the latest counts, and compare their models.

    Nowcasts are scored beside `reported`, which takes the counts of their day as final. A table that
    `backtest` returned brings the options for the baselines with it. What is left out is logged.

    Parameters
    ----------
    past : DataFrame, path, or a list of them
        What `backtest` or `forecast` gave, hubverse files, or `model-output` folders.
    data : Data or path
        The truth, as `load` returned it. `truth` is its other name.
    **keywords

    Returns
    -------
    DataFrame
        A row for each model and horizon, over the `forecasts` that the models share: the mean weighted
        interval score, `wis`; the median's `absolute_error`; the shares that the 50% and 95% bands held;
        `skill` against the `baseline`, with its 95% interval and `dm_p`; and the pairwise `relative_skill`.
        Columns that start with `log_` are on the log scale.

    Raises
    ------
    CasecastError
        If a forecast is malformed or given twice, or if the truth does not match the forecasts.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> past = casecast.backtest(data, model="base", place="Ireland", start="2021-02-01", weeks=1)
    >>> sorted(casecast.score(past, data)["model"])
    ['base', 'naive']
    """
    remembered = getattr(past, "attrs", {}).get("baseline", {})
    given = {key: value for key, value in keywords.items() if key not in _OF_BACKTEST_ALONE}
    options = ScoreOptions.of({"truth": data, "same_quantity": bool(remembered), **remembered, **given})
    require(options.truth is not None, "Give the truth too, as in casecast.score(past, data).")
    try:
        return score_with(listed(past), options, ReadOptions().for_cleaning(options.negatives))
    except matching.NothingObserved:
        if not remembered:
            raise
        log.info("The file holds none of the weeks that were forecast, so there are no scores yet.")
        return pd.DataFrame(columns=SUMMARY)


def score_with(sources: Sequence[Source], options: ScoreOptions, reading: ReadOptions) -> pd.DataFrame:
    rows, data = read_forecasts(sources), options.truth
    given = set(rows["model"].unique())
    if not isinstance(data, Data):
        targets = [options.target] if options.target else list(rows["target"].unique())
        data = load_with(*as_case_file(data, reading, targets))
    data = data.including(*rows["location"].unique(), *listed(options.place))
    rows = of_one_target(rows, data, options.target, options.same_quantity)
    rows = _dated(matching.in_places_of(rows, data, listed(options.place)), options)
    if set(rows["model"].unique()) == {nowcast_backtest.NAME} and (rows["horizon"] <= 0).all():
        return _rounded(nowcast_backtest.score(rows[["model", *KEY, "quantile", "value"]], data), data)
    about, values = matching.as_quantiles(rows)
    about, models = matching.in_rounds(about, data), list(about["model"].unique())
    require(
        options.baseline in (None, BASELINE, SEASONAL, *models),
        f"No model is called {options.baseline!r}. {did_you_mean(str(options.baseline), models)}",
    )
    observed = matching.observations(about, data, method_of(data, options, None))
    if not options.same_quantity:
        matching.require_same_size(about, values, observed)
    wide = values.set_axis(pd.MultiIndex.from_frame(about[["model", *KEY]]))
    _log_levels(wide)
    units = {place: step.unit for place, step in zip(about["location"], about["step"], strict=True)}
    far = about[np.equal(list(map(baseline_at, about["horizon"], about["location"].map(units))), SEASONAL)]
    wanted = {options.baseline: about} if options.baseline else {BASELINE: about, SEASONAL: far}
    for name, own in wanted.items():
        if name not in models and len(own):
            wide = pd.concat([wide, _baseline(name, own, values.columns, data, options)])
    scores = score_quantiles(wide, observed)
    scores = scores.assign(
        total=scores["location"].isin(total_names(data)), step=scores["location"].map(units)
    )
    summary = summarise(scores, options.baseline)
    require(summary["forecasts"].any(), "The models have no forecast in common. Score them one at a time.")
    if len(far) and not options.baseline:
        log.info(
            "Skill is against %s.",
            against(summary.set_index("horizon")["baseline"].to_dict(), unit_of(scores)),
        )
    for note in omissions(scores, options.baseline):
        log.warning("%s", note)
    if unscored := sorted(given - set(summary["model"])):
        log.warning("Nothing is left to score of %s.", some_of(unscored))
    if scores.loc[scores["model"] == REGIONAL, "location"].nunique() > 1:
        shares = ", ".join(f"{share:.1%} by {name}" for name, share in mean_misplaced(scores).items())
        log.info("put in the wrong region: %s", shares)
    return _rounded(summary, data)


def _dated(rows: pd.DataFrame, options: ScoreOptions) -> pd.DataFrame:
    if not (undated := rows["forecast_date"].isna()).any():
        return rows
    ends = rows[undated].groupby(["model", "location"])["target_end_date"]
    gaps = ends.transform(lambda own: own.drop_duplicates().sort_values().diff().min()).fillna(DAY)
    origins = pd.Timestamp(day) if (day := as_date(options.origin)) else ends.transform("min") - gaps
    if not day:
        message = "%s names no origin, so its data are taken to end on %s. If they ran later, "
        message += "that flatters it: give --origin."
        log.warning(message, some_of(list(rows.loc[undated, "model"].unique())), origins.min().date())
    return rows.assign(forecast_date=rows["forecast_date"].fillna(origins))


def _baseline(
    model: str, about: pd.DataFrame, levels: pd.Index, data: Data, options: ScoreOptions
) -> pd.DataFrame:
    """For the forecasts that any model made, at their levels."""
    made = hub_table(list(_baseline_rounds(model, about, data, options))).merge(about[KEY].drop_duplicates())
    wide = made.pivot(index=["model", *KEY], columns="quantile", values="value")
    return pd.DataFrame(
        [np.interp(levels, QUANTILES, row) for row in wide.to_numpy()], wide.index, levels, float
    )


def _baseline_rounds(model: str, about: pd.DataFrame, data: Data, options: ScoreOptions) -> Iterator[Row]:
    method = replace(method_of(data, options, None), model=model, seed=options.seed, paths=options.paths)
    method = replace(method, span=Span(days=options.window))
    if not data.earlier:  # one date of export is no history of reports
        data = replace(data, as_of=None)
    places, ahead = {place.name: place for place in data.places}, about[about["horizon"] > 0]
    own_steps = ahead["location"].map(lambda name: places[name].step)
    for (day, until, step, own), rows in ahead.groupby(
        ["forecast_date", "until", "step", own_steps], sort=False
    ):
        periods = min(ahead["horizon"].max(), _MOST_PERIODS[step.unit])
        names = list(rows["location"].unique())
        with suppress(CasecastError):  # the truth starts later, or ends earlier
            panel = panel_until(data, day.date(), places[names[0]]) if until else panel_on(data, day, own)
            origin = Origin(panel.last_days(options.history) if options.history else panel)
            task = Task(day, origin, method, [name for name in names if name in panel.rows], step, periods)
            for name, values in task.totals().items() if task.names and panel.values.size else ():
                if not isinstance(values, str):
                    yield model, day, name, range(1, periods + 1), step.ends_after(day, periods), values


def _log_levels(wide: pd.DataFrame) -> None:
    if len(levels := wide.columns[wide.notna().all()]) < wide.notna().any().sum():
        shared = ", ".join(f"{level:g}" for level in levels)
        log.warning("The models give different quantiles, so all are scored on those they share: %s.", shared)


def _rounded(summary: pd.DataFrame, data: Data) -> pd.DataFrame:
    kind = data.places[0].kind
    on_its_scale = {name: rounded(summary[name].to_numpy(float), kind) for name in ("wis", "absolute_error")}
    chances = {name: summary[name].map(lambda p: float(f"{p:.3g}")) for name in summary if "dm_p" in name}
    return summary.round(3).assign(**on_its_scale, **chances)
