"""The files that cover every place, made from each place's own part of the results.

A part is JSON, by the place's slug. So an export can keep it, and join it to a later run of other places.
"""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from casecast.figures.coverage import draw_calibration
from casecast.figures.overview import draw_nowcasts
from casecast.figures.seasons import draw_alarms, draw_seasons
from casecast.figures.settings import FigureSettings
from casecast.figures.style import current, styled
from casecast.files import read_json, slug, write_json
from casecast.report.methods import write_methods
from casecast.report.thesis.export import METHODS, NUMBERS, REFERENCES
from casecast.results import filenames, nowcasts, seasons
from casecast.results.outlook import OUTLOOK, read_outlooks
from casecast.results.place import credit_of, read_table
from casecast.tables import numbers
from casecast.tables.backtests import write_backtest_table
from casecast.tables.leagues import model_league, place_league
from casecast.tables.nowcasts import write_trend_table
from casecast.tables.seasons import write_alarm_table, write_season_table

Part = dict[str, Any]
Parts = Mapping[str, Part]

_METHODS_RECORDS = "results/methods.json"


def _columns(path: str, place: str = "place") -> Part:
    table = read_table(path)
    rows = {slug(str(name)): own for name, own in table.groupby(place)}
    return {name: rows.get(name, table[:0]).to_dict("list") for name in filenames.places()}


def _entries(path: str) -> Part:
    return {slug(entry["place"]): entry for entry in read_json(path)["places"]}


def _described() -> Part:
    about = read_json(filenames.SERIES.format(place=next(iter(filenames.places()))))
    return dict.fromkeys(filenames.places(), (about["source"], about["noun"]))


# Each reads the working folder's results.
READERS: dict[str, Callable[[], Part]] = {
    "names": filenames.places,
    "numbers": lambda: numbers.definitions(read_table("results/scores.csv", "train_start", "train_end")),
    "scores": partial(_columns, "results/scores.csv"),
    "league": partial(_columns, "results/league.csv"),
    "backtest": partial(_columns, filenames.BACKTEST_SCORES, "location"),
    "nowcasts": partial(_columns, nowcasts.NOWCASTS),
    "trends": partial(_entries, nowcasts.TRENDS),
    "outlooks": partial(_entries, OUTLOOK),
    "seasons": partial(_entries, seasons.RESULTS),
    "described": _described,
    "methods": partial(_entries, _METHODS_RECORDS),
    "areas": lambda: {f"area {n}": area for n, area in enumerate(read_json(_METHODS_RECORDS)["areas"])},
}


def _table(part: Part, *dates: str) -> pd.DataFrame:
    tables = [pd.DataFrame(columns) for columns in part.values()]
    table = pd.concat([one for one in tables if len(one)] or tables[:1], ignore_index=True)
    return table.assign(**{name: pd.to_datetime(table[name]) for name in dates})


def _file(part: Part, path: Path) -> Path:
    write_json(path := path.with_suffix(".json"), {"places": list(part.values())})
    return path


def _numbers(path: Path, parts: Parts) -> None:
    numbers.write_definitions(
        path, parts["numbers"], _table(parts["backtest"]) if "backtest" in parts else None
    )


def _place_league(path: Path, parts: Parts) -> None:
    league = _table(parts["league"], "origin")
    place_league(league).write(path, credit_of(league))


def _model_league(path: Path, parts: Parts) -> None:
    scores = _table(parts["scores"], "train_start", "train_end")
    model_league(scores).write(path, credit_of(_table(parts["league"])))


def _backtest(write: Callable[..., object], path: Path, parts: Parts) -> None:
    write(path, scores := _table(parts["backtest"]), credit_of(scores))


def _trends(path: Path, parts: Parts) -> None:
    trends = nowcasts.read_trends(_file(parts["trends"], path))
    write_trend_table(path, trends, *next(iter(parts["described"].values())))


def _nowcasts(path: Path, parts: Parts) -> None:
    outlooks = read_outlooks(_file(parts["outlooks"], path))
    draw_nowcasts(path, _table(parts["nowcasts"], "date"), outlooks, current())


def _season(write: Callable[..., object], path: Path, parts: Parts) -> None:
    settings = [current()] if path.suffix == ".pdf" else []
    write(path, seasons.read_seasons(_file(parts["seasons"], path)), *settings)


def _methods(path: Path, parts: Parts) -> None:
    passed_over = {place for place, rows in parts.get("backtest", {}).items() if not rows["model"]}
    places = [
        own | {"backtest": None} if place in passed_over else own for place, own in parts["methods"].items()
    ]
    tex, bib = (path.with_name(Path(file).name) for file in (METHODS, REFERENCES))
    write_methods(places, tex, bib, list(parts["areas"].values()))


class Summary(NamedTuple):
    parts: tuple[str, ...]
    writer: Callable[[Path, Parts], object]

    def write(self, path: Path, parts: Parts, figures: FigureSettings) -> None:
        with styled(figures):
            self.writer(path, parts)


SUMMARIES = {
    NUMBERS: Summary(("numbers",), _numbers),
    "results/tables/league-places.tex": Summary(("league",), _place_league),
    "results/tables/league-models.tex": Summary(("scores", "league"), _model_league),
    "results/tables/backtest.tex": Summary(("backtest",), partial(_backtest, write_backtest_table)),
    "results/figures/backtest-calibration.pdf": Summary(("backtest",), partial(_backtest, draw_calibration)),
    "results/tables/nowcast.tex": Summary(("trends", "described"), _trends),
    nowcasts.FIGURE: Summary(("nowcasts", "outlooks"), _nowcasts),
    seasons.SEASON_TABLE: Summary(("seasons",), partial(_season, write_season_table)),
    seasons.ALARM_TABLE: Summary(("seasons",), partial(_season, write_alarm_table)),
    seasons.SEASON_FIGURE: Summary(("seasons",), partial(_season, draw_seasons)),
    seasons.ALARM_FIGURE: Summary(("seasons",), partial(_season, draw_alarms)),
    **dict.fromkeys((METHODS, REFERENCES), Summary(("methods", "areas"), _methods)),
}
