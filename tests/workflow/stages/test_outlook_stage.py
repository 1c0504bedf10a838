from contextlib import chdir

import numpy as np
import pandas as pd
import pytest
from support.made_up_run import made_up_outlook
from support.places import START, make_place, wave

import casecast
from casecast.figures.overview import draw_overview
from casecast.figures.settings import FigureSettings
from casecast.files import read_json
from casecast.results import filenames
from casecast.results.outlook import read_outlooks, write_outlooks
from casecast.results.place import load_outlook


def outlook_of(folder, models, cases, test=(), **fields):
    place = make_place(folder, models, cases, test, **fields)
    with chdir(folder):
        return place, load_outlook(place.slug, models)


@pytest.mark.parametrize("late_days", [0, 3])
def test_next_week_is_the_total_of_the_simulated_paths(tmp_path, late_days):
    cases = wave(50)
    models = ["moving_average", "naive"]
    _, outlook = outlook_of(tmp_path, models, cases[:36], cases[36:], late_days=late_days)
    days = pd.date_range(START, periods=36 + late_days)
    series = pd.Series(np.append(cases[:36], [np.nan] * late_days), days)
    paths = casecast.forecast(series, model="naive", days=len(days), format="samples", paths=200, seed=1)
    totals = paths[paths["date"] <= "2021-01-27"].groupby("sample")["value"].sum()
    coming = outlook.next_period
    assert (outlook.model, coming.last, coming.end) == ("naive", cases[29:36].sum(), "2021-01-27")
    bounds = np.quantile(totals, [0.025, 0.5, 0.975])
    assert [coming.lower, coming.median, coming.upper] == pytest.approx(bounds, abs=0.51)
    assert coming.chance_of_rise == (totals.round() > coming.last).mean()
    assert coming.observed == (None if late_days else cases[36:43].sum())
    write_outlooks(tmp_path / "outlook.json", [outlook])
    assert read_outlooks(tmp_path / "outlook.json") == [outlook]


def test_the_outlook_and_the_nowcast_give_one_number_for_last_week(tmp_path):
    place, outlook = outlook_of(tmp_path, ["naive", "ensemble"], wave(42), delay=(4, 3))
    trend = read_json(tmp_path / filenames.POINTS.format(place=place.slug))["nowcast"]["trend"]
    assert trend["lower"] < outlook.next_period.last == trend["median"] > trend["reported"]


@pytest.mark.parametrize(
    ("changed", "direction"),
    [
        ({"chance_of_rise": 0.9}, "Rising"),
        ({"chance_of_rise": 0.2, "chance_of_fall": 0.75}, "Likely falling"),
        ({"chance_of_rise": 0.05, "chance_of_fall": 0.05}, "No clear change"),
        ({"last": 2, "median": 6}, "Too few to tell"),
        ({"last": 0.21, "median": 0.3}, "Likely rising"),
    ],
)
def test_a_direction_follows_from_its_chance(changed, direction):
    assert made_up_outlook("A", **changed).direction == direction


def test_places_with_no_forecast_say_why_and_are_still_drawn(tmp_path):
    _, short = outlook_of(tmp_path, ["naive"], wave(4), name="Short")
    _, near = outlook_of(tmp_path, ["naive"], wave(30), name="Near", horizon=3)
    _, quiet = outlook_of(tmp_path, ["naive"], np.zeros(30), name="Quiet")
    _, empty = outlook_of(tmp_path, ["naive"], [], name="Empty", late_days=9)
    assert (short.direction, near.direction, quiet.direction) == (
        "No forecast",
        "No forecast",
        "Too few to tell",
    )
    assert "at least 7 days" in short.reason and "whole week" in near.reason
    exhibit = draw_overview(tmp_path / "all.pdf", [short, near, quiet, empty], FigureSettings())
    assert (tmp_path / "all.pdf").read_bytes().startswith(b"%PDF") and exhibit.caption.startswith(
        "Daily cases"
    )
