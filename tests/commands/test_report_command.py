import shlex

import numpy as np
import pandas as pd
import pytest
from support.findings import data_in, write_admissions

import casecast
from casecast.cli import main
from casecast.data.borders import read_outlines
from casecast.paths import BUNDLED

pytestmark = pytest.mark.slow

CASES = BUNDLED / "cases.csv"


def report(file, output, words):
    return main(["report", str(file), "--output", str(output), *shlex.split(words)])


def test_it_takes_the_options_of_forecast_and_shows_its_numbers(tmp_path):
    words = "--place Italy --until 2021-02-13 --step week --horizon 21 --days 30 --seed 3 --paths 50"
    assert report(CASES, tmp_path / "page.html", f"{words} --model base --set q=6 --origins 2") == 0
    data = data_in(tmp_path / "page.html")
    assert data["title"] == "Weekly cases in Italy"
    assert "to 13 February 2021. The file goes on to 2 March 2021" in data["subtitle"]
    [place] = data["places"]
    assert [origin["date"] for origin in place["origins"]] == ["2021-01-31", "2021-02-07", "2021-02-13"]
    keywords = {"until": "2021-02-13", "step": "week", "days": 30, "seed": 3, "paths": 50}
    expected = casecast.forecast(
        casecast.load(CASES), 21, place="Italy", model="base", settings={"q": 6}, **keywords
    )
    assert place["model"] == "base"
    assert place["origins"][-1]["forecasts"]["base"]["upper_95"] == list(expected["upper_95"])


def test_the_command_and_python_write_the_same_bytes(tmp_path):
    file = write_admissions(tmp_path / "in.csv", states=("North", "South"), vintages=3)
    assert report(file, tmp_path / "a.html", "--model naive --origins 1 --all-places") == 0
    casecast.page(file, tmp_path / "b.html", model="naive", origins=1)
    assert (tmp_path / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()


def test_the_page_says_when_the_last_days_look_incomplete(tmp_path):
    counts = [500, 510, 490, 505, 495, 500, 510] * 6 + [505, 500, 40]
    pd.DataFrame({"date": pd.date_range("2025-03-03", periods=45), "cases": counts}).to_csv(
        tmp_path / "in.csv", index=False
    )
    assert report(tmp_path / "in.csv", tmp_path / "page.html", "--model naive") == 0
    [place] = data_in(tmp_path / "page.html")["places"]
    assert "may be incomplete" in place["cautions"][0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--boundaries absent.geojson", "no boundary file absent.geojson"),
        ("--origins -1", "must not be negative"),
        ("--place Atlantis", "no place 'Atlantis'"),
        ("--model moving_average", "moving_average"),
        ("--boundaries same.html --output same.html", "would overwrite"),
    ],
)
def test_a_mistake_is_named_and_the_earlier_page_stays(tmp_path, capsys, words, message):
    (page := tmp_path / "page.html").write_text("last week's")
    assert report(CASES, page, words) == 2
    assert message in capsys.readouterr().err
    assert [file.read_text() for file in tmp_path.iterdir()] == ["last week's"]


def test_the_headline_has_the_nowcast_the_trend_r_and_the_chance_that_the_other_commands_give(tmp_path):
    data = casecast.load(write_admissions(tmp_path / "in.csv"))
    flags = "--model naive --origins 0 --threshold 2000 --generation-time 3 1.5"
    assert report(data.path, tmp_path / "page.html", flags) == 0
    places = {place["name"]: place for place in data_in(tmp_path / "page.html")["places"]}
    words = {trend.place: trend.word.capitalize() for trend in casecast.nowcast(data).attrs["trends"]}
    assert {name: place["trend"]["word"] for name, place in places.items()} == words
    assert words["OH"] == "Growing"

    now = casecast.nowcast(data, place="OH", generation_time=(3, 1.5)).iloc[-1]
    ahead = casecast.forecast(data, place="OH", model="naive", step="week", threshold=2000).iloc[0]
    assert {fact["name"]: fact["value"] for fact in places["OH"]["facts"]} == {
        "Reported, week to 25 Jan": f"{now['reported']:,.0f}",
        "Nowcast, week to 25 Jan": f"{now['median']:,.0f}",
        "Forecast, week to 1 Feb": f"{ahead['median']:,.0f}",
        "Chance of 2,000 or more": f"{ahead['chance_of_threshold']:.0%}",
    }
    assert now["median"] > 1.3 * now["reported"]
    assert places["OH"]["nowcast"]["upper_95"][-1] == now["upper_95"]
    assert f"R is {now['r']:.2f}" in places["OH"]["headline"]


def test_the_page_gives_each_signals_weight(tmp_path):
    file = write_admissions(tmp_path / "in.csv", states=("OH", "CA"), vintages=1)
    pd.read_csv(file)[["date", "state", "admissions"]].to_csv(tmp_path / "visits.csv", index=False)
    assert report(file, tmp_path / "page.html", f"--origins 0 --signal {tmp_path / 'visits.csv'}") == 0
    fitted = casecast.fit(casecast.load(file), place="OH", signals=tmp_path / "visits.csv")
    said = f"visits.csv has {fitted.parameters['weight of visits.csv']:.0%} of the weight"
    notes = {place["name"]: " ".join(place["notes"]) for place in data_in(tmp_path / "page.html")["places"]}
    assert said in notes["OH"] and "weight" not in notes["US"]
    assert "of the forecast&#39;s weight in the median place" in (tmp_path / "page.html").read_text("utf-8")


def test_under_the_regional_model_the_total_is_the_sum_of_the_places_and_says_so(tmp_path):
    counties = read_outlines(BUNDLED / "irish_counties.geojson").query(
        "name in ('Dublin', 'Meath', 'Kildare')"
    )
    counties.to_file(regions := tmp_path / "regions.geojson")
    counts = np.random.default_rng(0).poisson([300, 40, 50], (42, 3))
    wide = pd.DataFrame(
        counts, pd.date_range("2021-01-03", periods=42, name="date"), counties["name"].to_numpy()
    )
    wide.assign(Total=counts.sum(axis=1)).to_csv(tmp_path / "in.csv")
    options = {
        "model": "spatial",
        "regions": regions,
        "raster": BUNDLED / "ireland_towns_1km.tif",
        "paths": 30,
    }
    casecast.page(tmp_path / "in.csv", tmp_path / "page.html", origins=0, step="week", **options)
    total = data_in(tmp_path / "page.html")["places"][0]
    expected = casecast.forecast(casecast.load(tmp_path / "in.csv"), place="Total", step="week", **options)
    assert total["is_total"] and "is the sum of its parts" in total["notes"][0]
    assert total["origins"][-1]["forecasts"]["spatial"]["median"] == list(expected["median"])
