"""A note about a model, and not about a place, reaches the reader once."""

from dataclasses import replace

import pandas as pd
import pytest
from support.panels import long_table, seasons
from support.places import make_place, wave

import casecast
from casecast.cli import main
from casecast.evaluation.rolling_origin import backtest
from casecast.forecasting.engine import Method
from casecast.forecasting.origins import forecast_dates
from casecast.models import naive
from casecast.models.interface import REACH, Note
from casecast.results.place import load_outlook
from casecast.workflow.reruns.origin_cache import OriginCache

TRAINED, TOO_FAR = "It was trained on these dates.", "Past six periods it only guesses."
TABLE = long_table(seasons(3, 30), ["A", "B", "C"], weekly=True)
LAST = TABLE["date"].max()
ONE_STOPPED = TABLE[(TABLE["location"] != "A") | (TABLE["date"] < LAST - pd.Timedelta(weeks=15))]


@pytest.fixture(autouse=True)
def _a_trained_model(monkeypatch, tmp_path):
    """It reaches six periods, and was trained on all but the last week."""

    def fit(window, settings, rng, plain=naive.fit):
        made, notes = (
            plain(window, settings, rng),
            (Note(TRAINED, "in_sample"),) * (window.origin < LAST.date()),
        )
        return replace(made, state=made.state | {REACH: [6, TOO_FAR]}, notes=notes)

    monkeypatch.setattr(naive, "fit", fit)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("weeks", "times"), [(6, 0), (7, 1)])
def test_a_forecast_gets_the_note_only_past_the_reach(weeks, times):
    data, asked = casecast.load(TABLE), {"horizon": f"{weeks}w", "paths": 20}
    tables = [
        casecast.forecast(data, model="naive", **asked),
        casecast.forecast(data, model="naive", place="A", **asked),
        casecast.forecast(casecast.fit(data, "naive", place="A"), **asked),
    ]
    assert [one.attrs["notes"] for one in tables] == [[TOO_FAR] * times] * 3


def test_the_reach_counts_from_the_last_fitted_period():
    fitted = casecast.fit(casecast.load(ONE_STOPPED), "naive", place="A", until=LAST)
    assert TOO_FAR in fitted.simulate(7, 20).notes


def test_a_total_has_the_notes_of_its_parts():
    total = TABLE.groupby("date", as_index=False)["value"].sum().assign(location="Total")
    data = casecast.load(pd.concat([TABLE, total]))
    notes = casecast.forecast(data, "7w", model="naive", place="Total", until="last-7", paths=20).attrs[
        "notes"
    ]
    assert notes[:2] == [TRAINED, TOO_FAR] and "sum of its parts" in notes[2]


@pytest.mark.parametrize(
    "command",
    [
        "forecast --all-places --horizon 7w --until last-7",
        "backtest --weeks 7 --every 8 --output past.csv",
    ],
)
def test_a_command_says_each_once(command, capsys):
    ONE_STOPPED.to_csv("f.csv", index=False)  # that place has an origin of its own
    name, *flags = command.split()
    assert main([name, "f.csv", "--model", "naive", "--paths", "20", *flags]) == 0
    said = capsys.readouterr().err
    assert (said.count(TRAINED), said.count(TOO_FAR)) == (1, 1)


def test_a_backtest_in_python_keeps_them():
    past = casecast.backtest(casecast.load(TABLE), model="naive", every=8, paths=20)
    assert past.attrs["notes"] == [TRAINED]


def test_origins_from_the_cache_bring_their_notes():
    data, methods = casecast.load(TABLE), {"A": [Method("naive", paths=20)]}
    rounds = [(day, methods) for day in forecast_dates(data, data.places[0].step)[-2:]]
    for computed in (2, 0):
        past = backtest(data, rounds, 2, run=(cache := OriginCache({"naive": ""})).run)
        assert (len(cache.made), past.attrs["notes"]) == (computed, {"naive": [TRAINED]})


@pytest.mark.parametrize(("days", "notes"), [(6, [TRAINED]), (7, [TRAINED, TOO_FAR])])
def test_the_workflows_results_and_last_lines_have_them(days, notes, tmp_path, caplog):
    place = make_place(tmp_path, ["naive"], wave(30), horizon=days)
    assert place.scores()[0]["notes"] == " ".join(notes)
    assert load_outlook(place.slug, ["naive"]).model_notes == notes
    assert [one.message for one in caplog.records if one.levelname == "WARNING"] == notes


@pytest.mark.slow
def test_the_page_says_that_its_past_forecasts_may_flatter(tmp_path):
    for origins, horizon, expected in [(2, "7w", (1, True)), (0, "6w", (0, False))]:
        casecast.page(
            casecast.load(TABLE), "page.html", model="naive", origins=origins, horizon=horizon, paths=20
        )
        page = (tmp_path / "page.html").read_text(encoding="utf-8")
        assert (page.count(TRAINED), TOO_FAR in page) == expected
