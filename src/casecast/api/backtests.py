"""`casecast.backtest`."""

import gzip
import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import fields, replace
from itertools import chain
from typing import Any

import pandas as pd

from casecast.api.data import Data, listed, loaded, require_not_inputs
from casecast.api.methods import as_date, input_files, methods_of, with_signals
from casecast.api.scores import score as score
from casecast.data import limits
from casecast.data.steps import Step
from casecast.errors import CasecastError
from casecast.evaluation import nowcast_backtest, rolling_origin
from casecast.files import PathLike, atomic, csv_text
from casecast.forecasting.engine import Method
from casecast.forecasting.options import BacktestOptions, NaiveOptions, takes
from casecast.forecasting.origins import forecast_dates
from casecast.forecasting.quantiles import model_output, scored_step
from casecast.forecasting.windows import Span
from casecast.models.registry import BASELINE, DEFAULT_MODEL, REGIONAL
from casecast.settings import require

log = logging.getLogger(__name__)

_TO_LONG = {"location": "place", "forecast_date": "origin", "target_end_date": "date"}


@takes(BacktestOptions)
def backtest(data: Data | PathLike, **keywords: Any) -> pd.DataFrame:
    """Forecast from past days, each time from what was known then.

    A file with vintages gets a forecast on the date of each. Any other gets one after each week or month.

    Parameters
    ----------
    data : Data or path
        What `load` returned.
    **keywords

    Returns
    -------
    DataFrame
        `model,forecast_date,location,horizon,target_end_date,quantile,value`, at 23 quantiles. Horizon 1 is
        the first week to end after the forecast date. A model that fails on a date has no rows for it.
        `attrs["notes"]` has any caution about a model, such as that it was trained on these dates.

    Raises
    ------
    CasecastError
        If a name, a setting or a date is wrong, or if no forecast can be made.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> past = casecast.backtest(data, model="base", place="Ireland", start="2021-02-01")
    >>> past["forecast_date"].nunique(), past["quantile"].nunique()
    (3, 23)
    """
    return _backtest(data, BacktestOptions.of(keywords), with_baseline=False)[0]


def backtest_and_score(data: Data, keywords: Mapping[str, Any]) -> pd.DataFrame:
    """What `score` gives for `backtest`, with `naive` run beside the models, on the same nowcasts."""
    return score(_backtest(data, BacktestOptions.of(keywords), with_baseline=True)[1], data)


def _backtest(
    given: Data | PathLike, options: BacktestOptions, with_baseline: bool
) -> tuple[pd.DataFrame, ...]:
    """The table that was asked for, and all that is to be scored."""
    require(
        options.every >= 1 and (options.history is None or options.history >= 1),
        "--every and --history must be at least 1.",
    )
    data = loaded(given, options.negatives).including(*listed(options.place))
    require_not_inputs([options.output], input_files(data, options))
    models, week = listed(options.model), options.week or data.week
    methods = [_adjusted(one, options) for one in methods_of(data, options, models, options.place)]
    if options.nowcast:
        _require_nowcast(data, options)
    elif with_baseline and BASELINE not in models:
        methods.append(replace(methods[0], model=BASELINE, settings={}))
    data, step = with_signals(data, options), scored_step(data.places[0].step, week)
    dates, names = _chosen_dates(data, step, options), _names(data, options, methods[0])
    with atomic(options.output) if options.output else nullcontext() as scratch:  # refused before the work
        if options.nowcast:
            scored, step = nowcast_backtest.backtest(data, dates, methods[0], names), data.places[0].step
        else:
            rounds = ((day, dict.fromkeys(names, methods)) for day in dates)
            scored = rolling_origin.backtest(data, rounds, options.weeks, week, options.history)
        notes = list(map(str, dict.fromkeys(chain(*scored.attrs.pop("notes", {}).values()))))
        past = scored[scored["model"].isin([*models, nowcast_backtest.NAME])].reset_index(drop=True)
        require(len(past) > 0, "No forecast could be made. Try --model ensemble, or a longer --window.")
        if options.format == "hubverse":
            past = model_output(past.rename(columns=_TO_LONG).assign(target=step.adjective), data.measure)
        past, scored = data.groups.split(past), data.groups.split(scored)
        if scratch:
            text = csv_text(past).encode()
            scratch.write_bytes(gzip.compress(text, mtime=0) if scratch.suffix == ".gz" else text)
    baseline = {one.name: getattr(options, one.name) for one in fields(NaiveOptions)}
    scored.attrs = past.attrs = {"baseline": baseline, "notes": notes}
    return past, scored


def _require_nowcast(data: Data, options: BacktestOptions) -> None:
    require(
        data.as_of is not None,
        f"{data.credit} has no history of reports, so its nowcasts cannot be backtested. That takes a "
        "reporting triangle, a line list with dates of report, vintages, or a folder of dated downloads.",
    )
    of_models = {"window": options.window, "history": options.history, "no-pool": options.no_pool}
    of_models |= {"set": bool(options.settings), "signal": bool(listed(options.signals))}
    for flag, given in (of_models | {"model": listed(options.model) != [DEFAULT_MODEL]}).items():
        require(not given, f"--{flag} is for forecasts, and does not apply with --nowcast.")


def _adjusted(method: Method, options: BacktestOptions) -> Method:
    require(
        not (options.no_pool and method.model == "pooled"),
        "pooled always learns from the other places. Drop --no-pool, or use ensemble.",
    )
    alone = {"pool": False} if options.no_pool and hasattr(method.parsed_settings, "pool") else {}
    return replace(method, settings={**method.settings, **alone}, span=Span(days=options.window))


def _names(data: Data, options: BacktestOptions, method: Method) -> list[str]:
    """Beside the regional model, the others forecast its regions alone."""
    names = [one.name for one in (data.chosen(options.place) if options.place else data.every_place)]
    if method.geography is None:
        return names
    for stray in sorted(set(names) - set(method.geography.names)) if options.place else ():
        raise CasecastError(f"{stray} is not one of the regions, which are all that {REGIONAL} backtests.")
    return names if options.place else method.geography.names


def _chosen_dates(data: Data, step: Step, options: BacktestOptions) -> Iterator[pd.Timestamp]:
    days = sum(len(place.counts) for place in data.places) * (len(data.earlier) + 1)
    limits.within(days, limits.VINTAGE_DAYS, "days over all vintages and places")
    if not (dates := forecast_dates(data, step)):
        raise CasecastError(
            f"{data.credit} is too short to backtest: that takes three whole {step.unit}s. "
            "`casecast forecast` can still use it."
        )
    if not (kept := forecast_dates(data, step, options.every, as_date(options.start), as_date(options.end))):
        raise CasecastError(
            f"--start, --end and --every leave no forecast date. "
            f"The file's run from {dates[0]:%F} to {dates[-1]:%F}."
        )
    return _logged(kept)


def _logged(dates: Sequence[pd.Timestamp]) -> Iterator[pd.Timestamp]:
    for done, day in enumerate(dates):
        if done % 10 == 0:
            log.info("forecast date %d of %d: %s", done + 1, len(dates), day.date())
        yield day
