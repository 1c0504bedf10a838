"""Where each place's results live, relative to the working folder. {place} is the place's slug."""

from pathlib import Path

from casecast.data.groups import Groups
from casecast.files import read_json

SERIES = "results/series/{place}.json"  # as published
CLEAN = "results/clean/{place}.csv"
WINDOW = "results/windows/{place}/{span}.json"  # span is train or phases
TEST_DAYS = "results/windows/{place}/test.json"
FIT = "results/fits/{place}/{model}.json"
POINTS = "results/forecasts/{place}.json"
QUANTILES = "results/forecasts/{place}.csv"

PLACES = "results/places.json"
PANEL = "results/panel.json"
CLEANING_REPORT = "results/cleaning.csv"
BATCH = "results/batches/{batch}.json"
BATCH_DONE = "results/batches/{batch}.done.json"
BACKTEST_FORECASTS = "results/backtest/forecasts.csv"
BACKTEST_SCORES = "results/backtest/scores.csv"

SPANS = ("train", "phases")


def places() -> dict[str, str]:
    """The run's names, by slug."""
    return read_json(PLACES)["places"]


def groups() -> Groups:
    return Groups(**read_json(PLACES).get("groups", {})) if Path(PLACES).exists() else Groups()
