"""Nowcasts of two real reporting triangles: their cost, skill and cover, and how true the trend words are."""

import logging
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Result, command_cost, duration, shared_file
from casecast.evaluation.intervals import KEY, observed_totals, score_each
from casecast.results.nowcasts import WORDS


class Triangle(NamedTuple):
    start: str
    end: str
    every: int
    most_ratios: tuple[float, float]  # of WIS and log WIS to baselinenowcast's


SETS = {
    "germany-daily": Triangle("2021-09-01", "2022-06-20", 8, (0.65, 0.68)),
    "sari-weekly": Triangle("2024-01-01", "2025-05-01", 1, (0.88, 0.80)),
}
HUBS = ("flusight-2023", "flusight-2024", "us-covid", "europe-ili-2024")
_MOST_MINUTES, _MOST_GB = 2, 1
_COVER = (0.90, 0.98)
_COVER_TARGET = f"{_COVER[0]:.0%} to {_COVER[1]:.0%}"
_WEEK = pd.Timedelta(days=7)


def run() -> list[Result]:
    logging.getLogger("casecast").setLevel(logging.ERROR)
    results = []
    for name, chosen in SETS.items():
        file = shared_file(f"nowcasts/{name}/triangle.csv.gz")
        data = casecast.load(file)
        results += [
            *_nowcasts(name, file, chosen),
            _forecasts(name, data, chosen),
            _trends(name, data, chosen),
        ]
    held = [latest_weeks_cover(shared_file(f"hubs/{name}/vintages.csv.gz")) for name in HUBS]
    work, figure = f"95% bands of the latest week in {', '.join(HUBS)}", ", ".join(map("{:.1%}".format, held))
    return [
        *results,
        Result(work, "", "", figure, _COVER_TARGET, _COVER[0] <= min(held) <= max(held) <= _COVER[1]),
    ]


def latest_weeks_cover(file: Path) -> float:
    """Against the last vintage, from each one that is four weeks older or more."""
    data = casecast.load(file)
    past = casecast.backtest(data, nowcast=True, end=f"{data.as_of - 4 * _WEEK:%F}")
    return float(score_each(past[past["horizon"] == 0], observed_totals(data.places))["cover_95"].mean())


def _nowcasts(name: str, file: Path, chosen: Triangle) -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "nowcasts.csv")
        flags = ["--nowcast", f"--start={chosen.start}", f"--every={chosen.every}", f"--output={output}"]
        seconds, gigabytes = command_cost(["backtest", str(file), *flags])
        wis, log_wis, held = beside_the_reference(pd.read_csv(output), file.parent)
    cost, (most, most_log) = f"{duration(seconds)}, {gigabytes:.2f} GB", chosen.most_ratios
    cheap = seconds < 60 * _MOST_MINUTES and gigabytes < _MOST_GB
    return [
        Result(
            f"Nowcast backtest of {name}",
            cost,
            "",
            cost,
            f"under {_MOST_MINUTES} min and {_MOST_GB} GB",
            cheap,
        ),
        Result(
            "Its WIS / log WIS against baselinenowcast's, and its 95% band",
            "",
            "",
            f"{wis:.3f} / {log_wis:.3f}, {held:.1%}",
            f"at most {most} / {most_log}, {_COVER_TARGET}",
            wis <= most and log_wis <= most_log and _COVER[0] <= held <= _COVER[1],
        ),
    ]


def beside_the_reference(nowcasts: pd.DataFrame, folder: Path) -> tuple[float, float, float]:
    """The ratios of WIS and log WIS, at the reference's seven quantiles, and the 95% band's cover."""
    observed = pd.read_csv(folder / "observed.csv")
    observed = observed[observed["forecast_date"].isin(nowcasts["forecast_date"])]
    theirs = pd.read_csv(folder / "forecasts.csv.gz").merge(observed)
    both = theirs.merge(nowcasts, on=[*KEY, "quantile"], how="left", suffixes=("_theirs", ""))

    def loss(column: str, scale: Callable[[pd.Series], Any]) -> float:
        miss = scale(both["observed"].clip(lower=0)) - scale(both[column].clip(lower=0))
        return float(np.maximum(both["quantile"] * miss, (both["quantile"] - 1) * miss).to_numpy().mean())

    wis, log_wis = (loss("value", scale) / loss("value_theirs", scale) for scale in (np.positive, np.log1p))
    return wis, log_wis, float(score_each(nowcasts, observed)["cover_95"].mean())


def _forecasts(name: str, data: casecast.Data, chosen: Triangle) -> Result:
    """Every eighth day goes through the days of the week."""
    past = casecast.backtest(data, weeks=4, start=chosen.start, end=chosen.end, every=chosen.every)
    held = score_each(past, observed_totals(data.places)).groupby("horizon")["cover_95"].mean()
    work, figure = (
        f"95% bands of forecasts from {name}, 1 to 4 weeks ahead",
        ", ".join(map("{:.1%}".format, held)),
    )
    return Result(work, "", "", figure, _COVER_TARGET, bool(held.between(*_COVER).all()))


def _trends(name: str, data: casecast.Data, chosen: Triangle) -> Result:
    """By word: the mean chance of growth on the day, that for the same week four weeks on, and how often its
    final count rose. A calibrated chance keeps its mean as the reports come in.
    """
    first, last = pd.Timestamp(chosen.start), pd.Timestamp(chosen.end)
    days = [one.as_of for one in data.earlier if one.as_of and first <= one.as_of <= last][
        :: max(chosen.every // 2, 1)
    ]
    rows = []
    for day in days:
        later = casecast.nowcast(data, until=day + 4 * _WEEK).set_index(["place", "date"])["chance_of_growth"]
        for trend in casecast.nowcast(data, until=day).attrs["trends"]:
            counts, end = data.find(trend.place).counts.fillna(0), pd.Timestamp(trend.date)
            this, before = (counts.loc[:day].iloc[-7:].sum() for day in (end, end - _WEEK))
            rose = (np.sign(this - before) + 1) / 2
            rows.append((trend.word, trend.chance_of_growth, later.get((trend.place, end)), rose))
    words = pd.DataFrame(rows, columns=["word", "chance", "later", "rose"]).dropna().groupby("word")
    figure = "; ".join(
        f"{word} ({len(own)}): {' / '.join(f'{share:.0%}' for share in own.mean(numeric_only=True))}"
        for word, own in ((word, words.get_group(word)) for word in WORDS)
    )
    return Result(
        f"Chance of growth on the day / four weeks on / share that rose, {name}", "", "", figure, "", None
    )
