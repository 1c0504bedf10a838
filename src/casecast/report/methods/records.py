"""What the methods section says of one place, in JSON's types, so that several runs' places can be merged."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from datetime import date, timedelta
from typing import Any

import pandas as pd

from casecast.evaluation.baselines import baseline_at
from casecast.evaluation.comparison import unit_of
from casecast.forecasting.engine import SUMMED
from casecast.models.registry import entry
from casecast.models.runner import model_settings, plain
from casecast.report.run import Row
from casecast.report.summaries import portable
from casecast.results import filenames
from casecast.results.place import signal_weights
from casecast.results.seasons import SeasonResults
from casecast.results.store import Record, read_record, read_window

_OF_SERIES = "place source label noun kind upper line_list first_day cleaning reporting"
_OF_SCORES = ("model", "forecast_date", "horizon")


def place_record(
    slug: str, run: Record, recipes: Mapping[str, Record], changes: Sequence[Row], scores: pd.DataFrame | None
) -> Record:
    """`recipes` covers the run's `models` and the backtest's. `changes` and `scores` are the place's own."""
    series, points = (read_record(name.format(place=slug)) for name in (filenames.SERIES, filenames.POINTS))
    windows = {span: _window(slug, span, run["horizon"]) for span in filenames.SPANS}
    fits = {name: read_record(filenames.FIT.format(place=slug, model=name)) for name in run["models"]}
    fits |= {name: {} for name in (() if scores is None else scores["model"]) if name not in fits}
    dated = [one["as_of"] for one in (*series["vintages"], series) if "as_of" in one]
    record = {key: series[key] for key in _OF_SERIES.split()} | {
        "run": run,
        "last_day": str(date.fromisoformat(series["first_day"]) + timedelta(len(series["counts"]) - 1)),
        "step": series["step"].partition("-")[0],
        "denominator": series["denominator"] is not None,
        "vintages": sum(day <= windows["train"]["as_of"] for day in dated),
        "windows": windows,
        "changes": [_change(row, windows["train"]) for row in changes],
        "trend": (points.get("nowcast") or {}).get("trend", {}),
        "summed": SUMMED in dict(points.get("outlook", {}).get("notes", ())),
        "models": {name: _model(name, recipes[name]["settings"], fit) for name, fit in fits.items()},
        "backtest": None if scores is None else _backtest(scores),
    }
    return json.loads(json.dumps(plain(record), default=_of_setting))


def season_records(results: SeasonResults | None) -> dict[str, Record]:
    """By place: what to add to its record."""
    if results is None:
        return {}
    records = {
        one.place: Record(season={"unit": one.unit, "start": one.start, "earlier": list(one.earlier)})
        for one in results.established
    }
    for one in results.judged:
        records.setdefault(one.place, {})["alarms"] = {"unit": one.unit, "alpha": results.alpha}
    return records


def _backtest(scores: pd.DataFrame) -> Record:
    farthest = baseline_at(scores["horizon"].max(), unit_of(scores))
    return {**{key: sorted(set(scores[key])) for key in _OF_SCORES}, "farthest_baseline": farthest}


def _window(slug: str, span: str, horizon: int | str) -> Record:
    dated = read_window(filenames.WINDOW.format(place=slug, span=span))
    step, tests = dated.window.step, read_record(filenames.TEST_DAYS.format(place=slug))[span]["cases"]
    ahead = step.ends(
        dated.origin + timedelta(1), dated.origin + timedelta(step.horizon(dated.origin, horizon))
    )
    return {
        **{key: str(getattr(dated, key) or "") for key in ("start", "origin", "as_of", "problem")},
        **{key: getattr(dated.window, key) for key in ("seasonal", "nowcast", "late_periods")},
        "periods": len(dated.window.cases),
        "ahead": len(ahead),
        "tested": len(tests),
        "tested_until": str(ahead[len(tests) - 1] if tests else dated.origin),
        "changes": dated.span.get("changes"),
    }


def _change(row: Row, window: Record) -> Record:
    first, last = max(row["start"], window["start"]), min(row["end"], window["tested_until"])
    inside = (date.fromisoformat(last) - date.fromisoformat(first)).days + 1
    return {"reason": row["reason"], "days": int(row["days"]), "inside": max(inside, 0)}


def _model(name: str, settings: Record, fit: Record) -> Record:
    """One that is only backtested has no `fit`."""
    about, parameters = entry(name), fit.get("parameters", {})
    return {
        **{key: portable(getattr(about, key)) for key in ("label", "own", "file", "module")},
        "description": about.description,
        "settings": vars(model_settings(name, settings)),
        "status": fit.get("status", "backtested"),
        "reason": fit.get("reason", ""),
        "chosen": {key: value for key, value in parameters.items() if isinstance(value, int | str)},
        "signals": list(signal_weights(parameters)),
        "trained_until": fit.get("state", {}).get("trained_until"),
        "has_paths": fit.get("status") == "ok" and "errors" not in fit["state"],
    }


def _of_setting(value: Any) -> Any:
    """A user's default can be any object, whose repr may hold its address in memory."""
    return vars(value) if is_dataclass(value) else getattr(value, "__name__", type(value).__name__)
