"""Backtests past four weeks, which are against `seasonal`."""

import logging
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest
from support.findings import data_in
from support.made_up_run import made_up_outlook
from support.panels import long_table, seasons

import casecast
from casecast.errors import CasecastError
from casecast.evaluation.comparison import omissions, summarise
from casecast.evaluation.intervals import BANDS
from casecast.figures import coverage
from casecast.figures.settings import FigureSettings
from casecast.figures.style import styled
from casecast.report.answers import best_model, certainty
from casecast.report.run import RunResults
from casecast.tables.backtests import quoted_results, write_backtest_table

WEEKLY = long_table(seasons(2, 190), ["A", "B"], weekly=True)
MONTHLY = pd.DataFrame(
    {"date": pd.date_range("2015-01-31", periods=48, freq="ME"), "value": seasons(1, 48 * 13)[0, ::13]}
)


@cache
def a_year_ahead():
    """One origin has a year of data and the other has not."""
    data = casecast.load(WEEKLY)
    return data, casecast.backtest(
        data, model="naive", weeks=52, start="2021-06-01", every=52, end="2022-12-01", paths=50
    )


def baselines(summary):
    return summary.groupby("baseline")["horizon"].agg(["min", "max"]).apply(tuple, axis=1).to_dict()


def test_past_four_weeks_skill_is_against_seasonal_and_the_first_weeks_stay_as_they_were(caplog):
    caplog.set_level(logging.INFO, "casecast")
    data, past = a_year_ahead()
    summary = casecast.score(past, data)
    assert baselines(summary) == {"naive": (1, 4), "seasonal": (5, 52)}
    assert "Skill is against naive at 1 to 4 weeks ahead and seasonal at 5 to 52 weeks ahead." in caplog.text
    assert summary.query("horizon <= 4").equals(casecast.score(past.query("horizon <= 4"), data))
    far = summary.query("horizon == 26").set_index("model")
    assert far.loc["naive", "skill"] == pytest.approx(1 - far.wis["naive"] / far.wis["seasonal"], rel=0.01)
    assert "At horizons 5 to 52, origins with under a year of data have no seasonal forecast." in caplog.text


@pytest.mark.parametrize("name", ["naive", "seasonal"])
def test_a_baseline_that_is_named_rules_at_every_horizon(name):
    data, past = a_year_ahead()
    assert baselines(casecast.score(past.query("horizon <= 6"), data, baseline=name)) == {name: (1, 6)}


def test_under_a_year_of_data_naive_stands_in_and_that_is_said(caplog):
    data, past = a_year_ahead()
    summary = casecast.score(past.query("horizon <= 8 and forecast_date < '2022-01-01'"), data)
    assert baselines(summary) == {"naive": (1, 8)} and (summary["skill"] == 0).all()
    assert "At horizons 5 to 8, seasonal has too few forecasts" in caplog.text


def test_of_months_only_the_first_is_against_naive_and_a_year_is_the_limit():
    data, asked = (
        casecast.load(MONTHLY),
        {"model": "naive", "start": "2017-06-01", "end": "2017-06-01", "paths": 50},
    )
    summary = casecast.score(casecast.backtest(data, weeks=12, **asked), data)
    assert baselines(summary) == {"naive": (1, 1), "seasonal": (2, 12)}
    with pytest.raises(CasecastError, match="months to forecast must be from 1 to 12"):
        casecast.backtest(data, weeks=13, **asked)


def test_a_vintage_that_comes_weeks_late_is_still_backtested_for_a_year():
    table = WEEKLY.assign(as_of=WEEKLY["date"].max() + pd.Timedelta(days=17))
    assert casecast.backtest(casecast.load(table), model="naive", weeks=52, paths=20)["horizon"].max() == 52


@pytest.mark.slow
def test_a_page_of_months_names_both_baselines(tmp_path):
    casecast.page(casecast.load(MONTHLY), tmp_path / "page.html", model="naive", origins=4, paths=50)
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "the baseline is naive at 1 month ahead and seasonal at 2 to 4 months ahead" in text
    assert "seasonal" in data_in(tmp_path / "page.html")["models"]


def made_up_scores(seasonal_from=0):
    """`arima` has half of naive's error, and twice seasonal's."""
    days, rows = pd.date_range("2024-01-07", periods=8, freq="7D"), []
    for model, error, horizons in [
        ("naive", 4, range(1, 21)),
        ("arima", 2, range(1, 21)),
        ("seasonal", 1, range(5, 21)),
    ]:
        dates = days[seasonal_from * (model == "seasonal") :]
        rows += [
            (model, day, "A", at, day + pd.Timedelta(days=7 * at - 1), error)
            for day in dates
            for at in horizons
        ]
    table = pd.DataFrame(
        rows, columns=["model", "forecast_date", "location", "horizon", "target_end_date", "wis"]
    )
    return table.assign(log_wis=table["wis"], absolute_error=1, cover_50=1, cover_95=1)


def test_a_seasonal_that_made_few_of_the_forecasts_is_no_baseline():
    assert [baselines(summarise(made_up_scores(first)))["naive"] for first in (6, 7)] == [(1, 4), (1, 20)]


def test_the_table_has_a_few_horizons_one_note_and_names_each_baseline(tmp_path):
    scores = made_up_scores()
    exhibit = write_backtest_table(tmp_path / "t.tex", scores, "x")
    cells = pd.read_csv(tmp_path / "t.csv").dropna(subset="Week")
    marked = cells[cells["Model"].str.endswith("(baseline)")]
    assert dict(zip(marked["Week"], marked["Model"].str[0], strict=True)) == {
        1: "N",
        4: "N",
        8: "S",
        13: "S",
        20: "S",
    }
    assert "naive at 1 to 4 weeks ahead and seasonal at 5 to 20" in exhibit.caption
    assert omissions(scores) == [
        "At horizons 3 to 20, a skill over fewer than 10 to 25 target dates has no interval or test."
    ]
    assert quoted_results(scores)["all", "arima", "baseline_17"] == "seasonal"


@pytest.mark.parametrize(("width", "weeks"), [(170, [1, 4, 8, 13, 20]), (85, [1, 8, 20])])
def test_the_figure_has_as_many_horizons_as_a_page_holds(width, weeks, monkeypatch):
    drawn, covers = [], {f"cover_{band}": 1 for band in BANDS}
    monkeypatch.setattr(coverage, "save", lambda figure, *_: drawn.extend(figure.axes))
    with styled(FigureSettings(width=width)):
        coverage.draw_calibration("f.pdf", made_up_scores().assign(**covers), "x")
    assert [int(axes.get_title().split()[0]) for axes in drawn] == weeks


def test_the_report_gives_a_verdict_for_each_baseline():
    rows = summarise(made_up_scores()).astype(object).fillna("").astype(str).to_dict("records")
    run = RunResults(
        [replace(made_up_outlook("A"), model="arima")], [], [], rows, [], {}, backtest_notes=["It saw them."]
    )
    best, sure = best_model.answer(run), certainty.answer(run)
    assert "1 to 4 weeks ahead, ARIMA did best, with a log skill of 50% over naive." in best.verdict
    assert "In the backtests 5 to 20 weeks ahead no model beat seasonal." in best.verdict
    assert best.items[0].header[1:] == ["Backtest log skill over naive", "Backtest log skill over seasonal"]
    assert [row[0] for row in sure.items[0].rows] == ["1 week", "4 weeks", "8 weeks", "13 weeks", "20 weeks"]
    assert "It saw them." in sure.text
