"""R as the peer. Each of its timings is taken once in a run, and shared by the rows that need it."""

import csv
import shutil
import subprocess
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from benchmarks.frame import Missing, execute
from benchmarks.thesis import thesis_windows

AMPLITUDES = 17
STATISTICAL_MODELS = ("holt_winters", "arima", "nnar")

Row = dict[str, float]


def rscript(script: str, series: Iterable[Iterable[float]], *arguments: object) -> list[Row]:
    """A script of peers/ gives one row for each series."""
    if not shutil.which("Rscript"):
        raise Missing("needs R (Debian: r-base-core)")
    lines = "".join(" ".join(repr(float(value)) for value in values) + "\n" for values in series)
    table = execute(["Rscript", Path(__file__).parent / "peers" / script, *map(str, arguments)], stdin=lines)
    return [{name: float(cell) for name, cell in row.items()} for row in csv.DictReader(table.splitlines())]


def need_forecast_package() -> None:
    check = ["Rscript", "-e", "library(forecast)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        raise Missing("needs R with its forecast package (Debian: r-cran-forecast)")


@cache
def grids() -> list[Row]:
    """For each of the thesis's windows: `base_seconds`, and the periodic loop's `seconds` and `error`."""
    return rscript("grids.R", (window.cases for window in thesis_windows()), AMPLITUDES)


@cache
def model_seconds(model: str) -> float:
    """The time to fit and forecast all the thesis's windows."""
    need_forecast_package()
    rows = rscript("forecasts.R", (window.cases for window in thesis_windows()), model)
    return sum(row["seconds"] for row in rows)


def all_fits_seconds() -> float:
    statistical = sum(map(model_seconds, STATISTICAL_MODELS))
    return statistical + sum(row["base_seconds"] + row["seconds"] for row in grids())
