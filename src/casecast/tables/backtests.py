"""The backtest as a table, and as numbers for prose. Both depend on the rows of its scores.csv alone."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from casecast.evaluation.baselines import against, shown
from casecast.evaluation.comparison import baselines_of, omissions, summarise, unit_of, without_totals
from casecast.files import PathLike
from casecast.models.registry import entry
from casecast.results.exhibits import Exhibit
from casecast.tables.latex import TableContents
from casecast.wording import ADJECTIVES, NO_BREAK_SPACE, NOTHING, amount, day_span, fixed, percent

POOLED = "all"  # the place under which the places together are quoted

_FINEST_P = 0.001
_COLUMNS = {"forecasts": "n", "wis": "WIS", "log_wis": "Log WIS", "absolute_error": "Error"}
_COLUMNS |= {"cover_50": "In 50%", "cover_95": "In 95%", "skill": "Skill", "log_skill": "Log skill"}
_COLUMNS |= {"relative_skill": "Rel. WIS"}


def quoted_results(scores: pd.DataFrame) -> dict[tuple[str, str, str], str]:
    """By place, model and a key such as `skill_1`, which ends with the horizon. A blank is left out."""
    parts = {POOLED: scores, **dict(list(scores.groupby("location", sort=False)))}  # a real place's name wins
    return {
        (str(place), row["model"], f"{column}_{row['horizon']}"): text
        for place, own in parts.items()
        for row in summarise(own).to_dict("records")
        for column, text in _texts(row).items()
    }


def write_backtest_table(path: PathLike, scores: pd.DataFrame, source: str) -> Exhibit:
    """`scores` has one row a forecast."""
    rows, period, baselines = [], unit_of(scores), baselines_of(scores)
    kept = shown(baselines, period)
    for row in summarise(scores[scores["horizon"].isin(kept)]).to_dict("records"):
        texts, label = _texts(row), entry(row["model"]).label
        label += " (baseline)" * (row["model"] == row["baseline"] and len(set(baselines.values())) > 1)
        rows += [[str(row["horizon"]), label, *(texts.get(n, NOTHING) for n in _COLUMNS)]]
        if tests := [_test(texts, scale) for scale in ("", "log_") if f"{scale}dm_p" in texts]:
            rows += [["", "", "; ".join(tests)]]
    caption = (
        f"Forecasts of {ADJECTIVES[period]} values, by {period}s ahead, {_extent(without_totals(scores))}. "
        "WIS is the mean weighted interval score of n forecasts, and error the mean absolute error of the "
        "median; lower is better. The next two columns give how often each band held the value. Skill is the "
        f"share of the baseline's WIS that a model saves, and the baseline is {against(baselines, period)}. "
        "The largest place dominates WIS; on the log scale all count alike. Rel. WIS is the ratio to the "
        "baseline's, from comparing every pair of models. Under a model are each skill's 95% interval and "
        "the p of a Diebold–Mariano test against the baseline."
    )
    notes = [*model_notes(scores), *omissions(scores, label=lambda model: entry(model).label)]
    notes += ["results/backtest/summary.csv has every horizon."] * (len(kept) < len(baselines))
    header = [period.capitalize(), "Model", *_COLUMNS.values()]
    TableContents(header, rows, "rlrrrrrrrrr", notes, caption).write(path, source)
    return Exhibit(str(path), "backtest", "Backtest scores", caption)


def model_notes(scores: pd.DataFrame) -> list[str]:
    return list(scores["note"].dropna().unique()) if "note" in scores else []


def _test(texts: Mapping[str, str], scale: str) -> str:
    lower, upper, p = (texts[scale + name] for name in ("skill_lower", "skill_upper", "dm_p"))
    words = f"{'log' if scale else 'Skill'} {lower.rstrip('%')} to {upper}, p {p if '<' in p else f'= {p}'}"
    return words.replace(" ", NO_BREAK_SPACE)


def _extent(scores: pd.DataFrame) -> str:
    places, days = scores["location"].unique(), pd.to_datetime(scores["forecast_date"]).dropna()
    where = places[0] if len(places) == 1 else f"{len(places)} places"
    return f"for {where}, made from {day_span(days.min(), days.max())}" if len(days) else f"for {where}"


def _texts(row: Mapping[Any, Any]) -> dict[str, str]:
    """A row of the summary, without its blanks."""
    return {
        name: _writer(name)(value)
        for name, value in row.items()
        if name not in ("model", "horizon") and pd.notna(value)
    }


def _writer(column: str) -> Callable[[float], str]:
    if column == "baseline":
        return str
    if "dm_p" in column:
        return lambda p: f"< {_FINEST_P}" if p < _FINEST_P else fixed(p, 3 if p < 0.1 else 2)
    if "relative" in column:
        return lambda ratio: fixed(ratio, 2)
    if column in ("wis", "absolute_error"):
        return lambda error: fixed(error, 1) if 1 <= error < 100 else amount(error)
    if column in ("forecasts", "log_wis"):
        return lambda number: fixed(number, 3 if column == "log_wis" else 0)
    return lambda share: "−∞" if share == -math.inf else percent(share)
