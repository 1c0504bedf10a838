"""One place's stored results, as figures and tables want them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, Days, Kind, Step, resolution
from casecast.evaluation.point_errors import four_errors
from casecast.files import PathLike, read_csv
from casecast.forecasting.quantiles import BANDS, rounded
from casecast.models.growth.estimate import SIGNAL_WEIGHT
from casecast.models.interface import Estimate, Floats, Window
from casecast.models.registry import entry, headline_order
from casecast.models.runner import Status
from casecast.results import filenames
from casecast.results.outlook import Curves, NextPeriod, Outlook
from casecast.results.store import Record, as_periods, floats, read_fit, read_record, read_window, span_of

# Six weeks show a weekday pattern; a year and a half shows the last season beside this one.
_PERIODS_SHOWN = {"day": 42, "week": 78, "month": 36}


@dataclass(frozen=True, eq=False)
class ModelResult:
    """Every frame is indexed by date, with `daily` and `cumulative`. `fitted` and `point` are empty
    unless the status is ok, and their `cumulative` is the model's own running sum. Weekly and monthly
    counts have a row a period, dated on its last day, and `daily` holds the period's total.
    """

    model: str
    status: Status
    reason: str
    estimate: Estimate | None
    start: pd.Timestamp
    origin: pd.Timestamp
    train: pd.DataFrame  # observed
    test: pd.DataFrame  # observed; empty when the origin is the data's last day
    fitted: pd.DataFrame
    point: pd.DataFrame  # the point forecast
    errors: dict[str, float]
    resolution: float = 1.0  # the least difference that matters
    nowcast: bool = False  # the last of `train` include the reports that are still to come
    shortfall: str = ""  # why the test has fewer periods than the forecast
    general_notes: Sequence[str] = ()  # of the forecast

    @property
    def label(self) -> str:
        return entry(self.model).label

    @property
    def train_label(self) -> str:
        return "Observed, with the nowcast" if self.nowcast else "Observed"

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys([*self.estimate.notes, *self.general_notes])) if self.estimate else []

    @property
    def parameters(self) -> dict[str, Any]:
        return self.estimate.parameters if self.estimate else {}


@dataclass(frozen=True, eq=False)
class PlaceResults:
    name: str  # as the config spells it
    slug: str
    code: str | None
    source: str  # the credit to print
    measure: str  # what the values are called, such as cases or admissions
    models: dict[str, ModelResult]
    folder: Path
    step: Step = DAILY  # of the rows of every model's frames
    kind: Kind = "count"  # rates and shares are a period's mean, and have no `cumulative`
    outlook: Record = field(default_factory=dict)  # what the headline model's samples say of the next period
    about: Record = field(default_factory=dict)  # results/series

    @property
    def headline(self) -> ModelResult:
        return self.models.get(self.outlook.get("model", "")) or self.models[headline_order(self.models)[0]]

    def scores(self) -> list[Record]:
        """The rows of results/scores.csv."""
        return [
            {
                "place": self.name,
                "model": result.model,
                "status": result.status,
                **result.errors,
                "train_start": result.start,
                "train_end": result.origin,
                "test_days": int(self.step.lengths(result.test.index).sum()),
                "reason": result.reason,
                "notes": " ".join(result.notes),
                "step": self.step.unit,
            }
            for result in self.models.values()
        ]

    def quantiles(self) -> pd.DataFrame:
        """The long forecast table. Its cumulative values start from the observed total."""
        return read_csv(self.folder / filenames.QUANTILES.format(place=self.slug), dates=("origin", "date"))


def load_place(place: str, models: Sequence[str], folder: PathLike = ".") -> PlaceResults:
    """Read the results of the place whose slug is `place`, from the working folder `folder`."""

    def path(pattern: str, **fields: str) -> Path:
        return Path(folder, pattern.format(place=place, **fields))

    about, tests, points = (
        read_record(path(p)) for p in (filenames.SERIES, filenames.TEST_DAYS, filenames.POINTS)
    )
    windows = {span: read_window(path(filenames.WINDOW, span=span)) for span in filenames.SPANS}
    loaded, step = {}, windows["train"].window.step
    for model in models:
        dated, after = windows[span_of(model)], tests[span_of(model)]
        window, start, origin = dated.window, pd.Timestamp(dated.start), pd.Timestamp(dated.origin)
        fit, failure = read_fit(path(filenames.FIT, model=model), window), points["failures"].get(model)
        estimate = None if failure else fit.estimate
        last = window.last_day
        today = np.datetime64(dated.origin)
        fitted = estimate.fitted if estimate else np.empty(0)
        point = as_periods(points, points["points"].get(model, []), window, last + 1)
        test_cases = as_periods(tests, after["cases"], window, today + 1)
        test_totals = floats(after["totals"])
        test_ends = step.ends_after(today, len(test_cases))
        test_totals = (
            test_totals if tests.get("by_period") else test_totals[(test_ends - today).astype(int) - 1]
        )
        own_totals = window.total_before + np.concatenate([fitted, point]).cumsum()
        loaded[model] = ModelResult(
            model=model,
            status="failed" if failure else fit.status,
            reason=failure or fit.reason,
            estimate=estimate,
            start=start,
            origin=origin,
            train=_frame(window, window.ends, window.cases, window.total_before + window.cases.cumsum()),
            test=_frame(window, test_ends, test_cases, test_totals),
            fitted=_frame(window, step.ends_until(last, len(fitted)), fitted, own_totals[: len(fitted)]),
            point=_frame(window, step.ends_after(last, len(point)), point, own_totals[len(fitted) :]),
            errors=four_errors(window, fitted, point, test_cases, test_totals),
            resolution=resolution(window.cases, window.kind),
            nowcast=window.nowcast,
            shortfall=after.get("shortfall", ""),
            general_notes=points.get("notes", {}).get(model, ()),
        )
    return PlaceResults(
        about["place"],
        place,
        None if about.get("group") else about["code"],
        about["source"],
        about.get("label") or about["measure"],
        loaded,
        Path(folder),
        step,
        windows["train"].window.kind,
        points.get("outlook", {}),
        about,
    )


def load_outlook(slug: str, models: Sequence[str]) -> Outlook:
    """By the first model in the headline order that has a forecast."""
    points = read_record(filenames.POINTS.format(place=slug))
    said = points.get("outlook", {})
    place = load_place(slug, [said.get("model") or headline_order(models)[0]])
    result, rows, kind = place.headline, place.quantiles(), place.kind
    ahead = rows[(rows["model"] == result.model) & (rows["target"] == place.step.adjective)]
    past, later = result.train["daily"].iloc[-_PERIODS_SHOWN[place.step.unit] :], result.test["daily"]
    levels, values = ahead["quantile"].to_numpy(), ahead["value"].to_numpy()
    curves = Curves(
        dates=list(past.index.strftime("%F")),
        observed=rounded(past.to_numpy(), kind, 4).tolist(),
        later_dates=list(later.index.strftime("%F")),
        later=rounded(later.to_numpy(), kind, 4).tolist(),
        forecast_dates=list(ahead["date"].drop_duplicates().dt.strftime("%F")),
        quantiles={str(q): values[levels == q].tolist() for q in sorted(BANDS.values()) if q in levels},
    )
    coming, reason = None, result.reason or "no model of this run forecasts"
    if said.get("next"):
        seen = later[: said["next"]["end"]].iloc[-place.step.cycle :]
        is_whole = len(seen) == place.step.cycle and said["next"]["end"] in curves.later_dates
        observed = rounded(np.array([seen.sum() if kind == "count" else seen.mean()]), kind, 4)[0]
        coming = NextPeriod(**said["next"], observed=float(observed) if is_whole else None)
    if said:
        reason = "" if coming else "it needs a whole week of values, and a whole week of forecasts"
    return Outlook(
        *(place.name, place.measure, place.source, place.step.unit, f"{result.origin:%F}"),
        *(said.get("model"), reason, coming, curves, kind),
        aggregate=place.about.get("aggregate", False),
        signal_weights=signal_weights(result.parameters),
        total_note=next((text for text, note_kind in said.get("notes", ()) if note_kind == "total"), ""),
        noun=place.about.get("noun", "place"),
        model_notes=list(dict.fromkeys(note for own in points.get("notes", {}).values() for note in own)),
    )


def read_table(path: PathLike, *dates: str) -> pd.DataFrame:
    """One of the run's tables, with each series under its one name."""
    groups = filenames.groups()
    return groups.joined(read_csv(path, dates, groups.columns))


def credit_of(table: pd.DataFrame) -> str:
    """From the `source` of its rows."""
    return "; ".join(map(str, table["source"].unique())) or "none"


def nowcast_table(record: Record) -> pd.DataFrame:
    """From the `nowcast` among a place's points."""
    rows = record["rows"]
    return pd.DataFrame(
        {name: pd.to_datetime(one) if name == "date" else floats(one) for name, one in rows.items()}
    )


def signal_weights(parameters: Mapping[str, Any]) -> dict[str, float]:
    """Those among a fit's parameters, by the signal's name."""
    return {
        name.removeprefix(SIGNAL_WEIGHT): round(float(value), 4)
        for name, value in parameters.items()
        if name.startswith(SIGNAL_WEIGHT)
    }


def _frame(window: Window, ends: Days, values: Floats, cumulative: Floats) -> pd.DataFrame:
    running = cumulative if window.kind == "count" else np.nan
    return pd.DataFrame({"daily": values, "cumulative": running}, pd.DatetimeIndex(ends, name="date"))
