"""Match forecasts to the truth and to each other, by place and target date.

`about` has a row for each forecast, and `values` its quantiles, under the same index.
"""

import logging
import re
from collections.abc import Sequence
from functools import cache

import numpy as np
import pandas as pd

from casecast.data.findings import some_of
from casecast.data.reading.table import CaseTable
from casecast.data.steps import DAILY, MONTHLY, WEEKDAYS, Step
from casecast.errors import CasecastError
from casecast.evaluation.intervals import as_truth, observed_totals
from casecast.forecasting.engine import Method
from casecast.forecasting.quantiles import QUANTILES
from casecast.forecasting.windows import DAY
from casecast.settings import require
from casecast.wording import significant

log = logging.getLogger(__name__)

_FORECAST = ["model", "location", "forecast_date", "target_end_date"]
_UNITS = {"week": r"\b(wk|week)", "day": r"\bda(y|ily)\b", "month": r"\bmonth"}
_DUE = 3 * DAY  # the US hubs' rounds close on the Wednesday before their reference date
_ROUNDING = 1e-9
_MOST_APART = 5  # times; a week is seven days, and a percentage a hundred proportions


class NothingObserved(CasecastError):
    """The truth holds none of the periods that were forecast."""


def in_places_of(rows: pd.DataFrame, data: CaseTable, asked: Sequence[str]) -> pd.DataFrame:
    """With each place under the truth's name for it. Rows that name none are of the one that is asked for."""
    wanted = [one for name in asked for one in data.find_all(name)]
    given = [str(name) for name in rows["location"].unique()]
    found = {name: data.matches(name) if name else wanted or data.places for name in given}
    if not data.named and len(given) == 1:
        found = {given[0]: data.places}
    places = {name: own.pop() for name in given if len(own := {p.place or p.name for p in found[name]}) == 1}
    require("" in places or "" not in given, "Some forecasts name no place. Say which it is with --place.")
    rows = data.groups.joined(rows.assign(location=rows["location"].map(lambda name: places.get(name, name))))
    unknown = sorted(set(rows["location"].unique()) - {place.name for place in data.places})
    rows = rows[rows["location"].isin([place.name for place in wanted or data.places])]
    names = some_of([place.name for place in wanted or data.places])
    require(
        len(rows), f"No place matches. The forecasts have {some_of(given)}, and {data.credit} has {names}."
    )
    if unknown and not wanted:
        log.warning("Left out the places that %s lacks: %s.", data.credit, some_of(unknown))
    return rows


def as_quantiles(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`about` and `values`. Samples give every level in use, unless their forecast has quantiles too."""
    rows = rows.set_axis(rows.groupby(_FORECAST, sort=False).ngroup().rename("forecast"))
    about, sampled = rows[~rows.index.duplicated()], rows["output_type"] == "sample"
    _refuse(rows[~np.isfinite(rows["value"])], "has a value that is blank or not finite")
    _refuse(rows[~sampled & ~rows["quantile"].between(0, 1)], "has a level that is not from 0 to 1")
    if len(twice := rows[rows[["quantile", "sample"]].reset_index().duplicated(keep=False).to_numpy()]):
        spread = twice.loc[twice.index[:1]].drop(columns=["quantile", "sample", "value"]).nunique()
        _refuse(twice, "is given twice" + f", with more than one {spread.idxmax()}" * int(spread.max() > 1))
    values = rows[~sampled].pivot(columns="quantile", values="value")
    own = about.loc[values.index]
    falls = values.cummax(axis=1) - values > _ROUNDING * values.abs()
    _refuse(own[falls.any(axis=1)], "has quantiles that fall as the level rises")
    lacks = values.isna() & values.notna().groupby([own["model"], own["forecast_date"]]).transform("any")
    _refuse(own[lacks.any(axis=1)], "lacks a level that the model's other forecasts of that date have")
    levels = np.union1d(values.columns.to_numpy(dtype=float), QUANTILES)
    samples = rows.loc[sampled & ~rows.index.isin(values.index), "value"].groupby("forecast")
    parts = [part for part in (values, samples.quantile(levels).unstack()) if len(part)]
    return about, pd.concat(parts).reindex(about.index, columns=levels)


def in_rounds(about: pd.DataFrame, data: CaseTable) -> pd.DataFrame:
    """With each forecast's `step` and our `horizon`, and one `forecast_date` for a round's models."""
    about = _as_made(about.assign(step=_steps(about, data)))
    about["horizon"] = list(map(_periods, about["step"], about["forecast_date"], about["target_end_date"]))
    # Teams date one round differently. Where a model forecasts several times a period, the dates must agree.
    target = ["location", "horizon", "target_end_date"]
    repeats = about.duplicated(["model", *target]).groupby([about[name] for name in target]).transform("any")
    rounds = about[~repeats].sort_values(["forecast_date", "until"]).groupby(target)
    about.loc[~repeats, ["forecast_date", "until"]] = rounds[["forecast_date", "until"]].transform("first")
    _refuse(about[about.duplicated(_FORECAST)], "is given twice")
    return about


def _as_made(about: pd.DataFrame) -> pd.DataFrame:
    """With a hub's name for a round turned into a day on which its teams knew no more than they did.

    Where `until` is true, the date is the last day of the data, and not the day on which they were read.
    """
    made, ends, dated_by = about["forecast_date"], about["target_end_date"], about["dated_by"]
    of_hub = dated_by.isin(["reference_date", "origin_date"])
    last_days = [
        step != DAILY and _periods(step, day - DAY, day)
        for step, day in zip(about["step"], made, strict=True)
    ]
    ends_period = of_hub & np.array(last_days, bool)
    # That period was still under way if it is a reference date's, as in the US, or if it was forecast.
    under_way = ends_period & (
        (dated_by == "reference_date") | (ends == made).groupby([made, dated_by]).transform("any")
    )
    # In Europe, the week that every team calls 1 has ended by the origin date, but is not yet published.
    firsts = ends.where(of_hub & (about["horizon"] >= 1)).groupby([made, about["model"]]).transform("min")
    first = firsts.groupby(made).transform("max")
    unpublished = of_hub & ~under_way & (first <= made)
    return about.assign(
        forecast_date=made.mask(under_way, made - _DUE).mask(unpublished, first - DAY),
        until=(dated_by == "origin") | (ends_period & ~under_way & ~unpublished),
    )


def observations(about: pd.DataFrame, data: CaseTable, method: Method) -> pd.DataFrame:
    """As `observed_totals` gives them, at the steps that were forecast."""
    places = as_truth(data, method)
    steps = about.groupby("step", sort=False)["location"].unique()
    observed = pd.concat(
        observed_totals([places[name] for name in names], step) for step, names in steps.items()
    )
    known = (
        about.merge(observed, how="left", on=["location", "target_end_date"])["observed"].notna().to_numpy()
    )
    ends = about.loc[~known, "target_end_date"]
    if not known.any():
        raise NothingObserved(
            f"Nothing can be scored: the forecasts are for {ends.min():%F} to {ends.max():%F}, and no whole "
            f"period of {data.credit} that is nearly complete ends on any of their dates. "
            f"It ends on {data.last_day:%F}."
        )
    if len(ends):
        message = (
            "Left out %s of the %s forecasts, for periods that are not nearly complete yet, from %s to %s."
        )
        log.info(message, f"{len(ends):,}", f"{len(about):,}", ends.min().date(), ends.max().date())
    return observed


def require_same_size(about: pd.DataFrame, values: pd.DataFrame, observed: pd.DataFrame) -> None:
    """Names can be silent, but if every model is far out, the truth is of another quantity or unit."""
    pairs = (
        about[["model", "location", "target_end_date"]].assign(middle=values.median(axis=1)).merge(observed)
    )
    ratios = (pairs["middle"].clip(lower=0) + pairs["log_offset"]) / (pairs["observed"] + pairs["log_offset"])
    nearest = min(ratios.groupby(pairs["model"]).median(), key=lambda ratio: abs(np.log(ratio)))
    require(
        1 / _MOST_APART < nearest < _MOST_APART,
        f"The forecasts are typically {significant(nearest)} times the truth, so it seems to be another "
        "quantity. Choose its values with --column or --where. If they are the same, add --same-quantity.",
    )


def _steps(about: pd.DataFrame, data: CaseTable) -> pd.Series:
    """By the target's name, or else by the dates."""
    own_steps, found = {place.name: place.step for place in data.places}, dict[object, Step]()
    units: dict[object, str] = {}
    for (model, place, target), ends in about.groupby(["model", "location", "target"])["target_end_date"]:
        own, weekdays = own_steps[place], ends.dt.day_of_week
        monthly = ends.dt.is_month_end.all() and (own == MONTHLY or weekdays.nunique() > 1)
        by_dates = "month" if monthly else "week" if weekdays.nunique() == 1 else "day"
        unit = next((unit for unit, words in _UNITS.items() if re.search(words, target.lower())), by_dates)
        steps = {
            at: Step("week", day) if unit == "week" else Step.parse(unit) for at, day in weekdays.items()
        }
        for step in set(steps.values()) - {own} if own != DAILY else ():
            advice = "If its dates are misread, give --week-date or --week."
            advice = (
                advice if unit == own.unit else f"Forecast with --step {own.unit}, or give another truth."
            )
            raise CasecastError(
                f"{model} forecasts {_described(step)}, but {data.credit} has {_described(own)}. {advice}"
            )
        require(
            units.setdefault(place, unit) == unit,
            f"{model} forecasts {unit}s, and another {units[place]}s. Score them apart, or give --target.",
        )
        found |= steps
    return pd.Series(found)


def _described(step: Step) -> str:
    return f"weeks that end on {WEEKDAYS[step.last_weekday]}" if step.unit == "week" else f"{step.unit}s"


@cache
def _periods(step: Step, made: pd.Timestamp, end: pd.Timestamp) -> int:
    """1 for the first period to end after the day `made`, and 0 for the one before."""
    return len(step.ends(made + DAY, end)) - len(step.ends(end + DAY, made))


def _refuse(rows: pd.DataFrame, fault: str) -> None:
    for model, place, made, end in rows[_FORECAST].head(1).itertuples(index=False):
        raise CasecastError(
            f"The forecast of {model} for {place} on {end:%F}, dated {made:%F}, {fault}. "
            "Correct it, or leave those rows out."
        )
