import pandas as pd
import pytest
from support.workflow import snakemake

from casecast.results.exhibits import read_index
from casecast.tables.latex import notes_of

pytestmark = pytest.mark.workflow


def test_a_place_gets_scores_a_table_and_a_figure(tmp_path):
    places = [{"name": "Ireland", "start": "2021-01-12", "end": "2021-02-16"}]
    config = {"places": places, "backtest": {"models": ["ensemble", "pooled"], "origins": 3, "every": 2}}
    snakemake(tmp_path, "backtest", config=config)
    results = tmp_path / "results"
    forecasts = pd.read_csv(results / "backtest/forecasts/Ireland.csv")
    assert set(forecasts["forecast_date"]) == {"2021-01-17", "2021-01-31", "2021-02-14"}
    summary = pd.read_csv(results / "backtest/summary.csv").set_index(["model", "horizon"])
    assert set(summary.index.get_level_values("model")) == {"naive", "ensemble", "pooled"}
    assert summary.loc[("ensemble", 1), "skill"] > 0
    assert f"{summary.loc[('ensemble', 2), 'log_wis']:.3f}" in (results / "tables/backtest.tex").read_text()
    exhibits = read_index(results / "backtest/exhibits.json")
    assert [(tmp_path / exhibit.path).stat().st_size > 0 for exhibit in exhibits] == [True, True]


TRAINED = """\
from casecast.models import naive
from casecast.models.interface import Estimate, Note

forecast = naive.forecast


def fit(window, settings, rng):
    made = naive.fit(window, settings, rng)
    return Estimate(made.fitted, {}, made.state, (Note("It saw these dates.", "in_sample"),))
"""


def test_months_get_their_baselines_and_notes_and_a_total_is_not_averaged_with_its_parts(tmp_path):
    wide = pd.DataFrame({"date": pd.date_range("2022-01-31", periods=20, freq="ME"), "North": 30, "South": 9})
    wide["North"] += wide.index % 5
    wide.assign(Total=wide["North"] + wide["South"]).to_csv(tmp_path / "cases.csv", index=False)
    (tmp_path / "trained.py").write_text(TRAINED)
    config = {"cases": {"file": "cases.csv"}, "places": ["North", "South", "Total"], "models": ["naive"]}
    config |= {"window": {"end": "last"}, "backtest": {"models": ["trained.py"], "origins": 3, "weeks": 6}}
    output = snakemake(tmp_path, "backtest", config=config).output
    summary = pd.read_csv(tmp_path / "results/backtest/summary.csv")
    assert summary["forecasts"][0] == 2 * 3
    assert summary.query("model == 'seasonal'")[["horizon", "skill"]].to_numpy().tolist() == [[2, 0], [3, 0]]
    assert "outcomes only up to horizon 3" in output and output.count("It saw these dates.") == 1
    assert notes_of(tmp_path / "results/tables/backtest.tex").count("It saw these dates.") == 1
    assert "a total of other places: Total" in (tmp_path / "results/tables/backtest.tex").read_text()


def test_a_series_too_short_to_backtest_stops_nothing_and_shows_nothing(tmp_path):
    days = pd.date_range("2021-01-01", periods=12)
    pd.DataFrame({"date": days, "cases": range(20, 32)}).to_csv(tmp_path / "few.csv", index=False)
    config = {"cases": {"file": "few.csv"}, "places": ["few"], "window": {"end": "last"}}
    assert "the backtest is empty" in snakemake(tmp_path, "backtest", config=config).output
    assert read_index(tmp_path / "results/backtest/exhibits.json") == []


def test_batched_places_are_sampled(tmp_path):
    config = {"places": "all", "models": ["naive"], "backtest": {"models": ["naive"], "sample": 2}}
    snakemake(tmp_path, "backtest", config=config)
    assert pd.read_csv(tmp_path / "results/backtest/scores/sample.csv")["location"].nunique() == 2
