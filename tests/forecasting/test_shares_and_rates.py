"""Shares and rates are forecast on their own scale."""

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from support.panels import seasons
from support.shared import shared
from support.workflow import snakemake

import casecast

WEEKS = pd.date_range("2022-10-01", periods=70, freq="7D")
BANDS = ["median", "lower_95", "upper_95", "lower_50", "upper_50"]
MODELS = ["ensemble", "naive", "holt_winters", "arima"]


def table(column, values, dates=WEEKS, **more):
    values = np.atleast_2d(values)
    rows = [
        pd.DataFrame({"date": dates, "place": f"P{at}", column: row, **more}) for at, row in enumerate(values)
    ]
    return pd.concat(rows)


def proportions():
    """Published to two digits, with zeros between the seasons."""
    waves = seasons(3, len(WEEKS))
    return (waves / waves.max(axis=1, keepdims=True) * 0.2 - 0.01).clip(0).round(2)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("small", "large", "factor"), [("proportion", "percent", 100), ("rate_per_100k", "rate_per_million", 10)]
)
def test_the_unit_leaves_no_trace(model, small, large, factor):
    one, other = (
        casecast.forecast(casecast.load(table(name, values)), model=model, step="week")
        for name, values in ((small, proportions()), (large, (proportions() * factor).round(6)))
    )
    assert list(one) == ["place", "date", *BANDS]
    assert one["upper_95"].max() > 0
    np.testing.assert_allclose(one[BANDS] * factor, other[BANDS], rtol=1e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("freq", ["D", "7D", "ME"])
def test_a_steady_share_is_forecast_at_its_level_by_any_step(model, freq):
    dates = pd.date_range("2019-01-05", periods=70, freq=freq)
    data = casecast.load(table("percent", 2.5 + np.random.default_rng(0).normal(0, 0.02, 70), dates))
    for step in ("day", "week", "month"):
        ahead = casecast.forecast(data, model=model, step=step, horizon=62).iloc[:2]
        assert ahead["median"].tolist() == pytest.approx([2.5] * len(ahead), rel=0.08)
        # A count of 2.5 would have a band from 0 to 6.
        assert ahead["lower_95"].iloc[0] > 1.2


@pytest.mark.parametrize("model", MODELS)
def test_a_share_stays_within_its_bounds(model):
    rising = np.minimum(20 * 1.025 ** np.arange(70), 100) + np.random.default_rng(1).normal(0, 2, 70)
    values = casecast.forecast(
        casecast.load(table("percent", rising.clip(0, 100))), model=model, format="quantiles"
    )
    assert values["value"].between(0, 100).all() and values["value"].max() == 100
    assert set(values["target"]) == {"daily", "weekly"}


def test_zeros_are_no_missing_reports():
    falling = np.r_[np.linspace(30, 8, 66), 0, 0, 0, 0]
    fitted = casecast.fit(casecast.load(table("percent", falling)), "naive")
    assert fitted.window.late_days == 0
    assert casecast.forecast(fitted, step="week")["median"].max() < 0.01
    nothing = casecast.forecast(casecast.load(table("percent", np.zeros(70)), kind="percent"), step="week")
    assert nothing["upper_95"].max() < 1e-6


def test_the_noise_follows_the_denominator():
    def width(tests):
        data = casecast.load(
            table("positive", np.full(70, tests // 5), tests=tests), column="positive", denominator="tests"
        )
        first = casecast.forecast(data, step="week").iloc[0]
        assert first["median"] == pytest.approx(data.places[0].upper / 5, rel=0.1)
        return first["upper_95"] - first["lower_95"]

    assert width(20) > 2 * width(20_000)


def test_models_that_need_counts_are_skipped_with_that_reason():
    data = casecast.load(
        table("rate_per_100k", np.linspace(1.5, 9, 70), pd.date_range("2021-01-01", periods=70))
    )
    fitted = casecast.fit(data, "base")
    assert (fitted.status, fitted.reason) == ("skipped", "it needs counts, and these values are rates")


def test_a_backtest_of_daily_shares_scores_weekly_means_in_any_unit():
    days = pd.date_range("2021-01-03", periods=70)
    level = 0.004 + np.random.default_rng(2).normal(0, 0.0002, 70)
    small, large = (
        casecast.score(casecast.backtest(data, model="naive", start="2021-02-10"), data)
        for data in (
            casecast.load(table("proportion", level, days)),
            casecast.load(table("percent", 100 * level, days)),
        )
    )
    assert small["absolute_error"].between(1e-6, 3e-4).all()
    np.testing.assert_allclose(small["wis"] * 100, large["wis"], rtol=1e-3)
    assert small["log_wis"].tolist() == large["log_wis"].tolist()


def test_a_population_gives_rates_beside_counts():
    data = casecast.load(table("cases", seasons(1, 70), population=2_000_000), population="population")
    ahead = casecast.forecast(data, model="naive", step="week")
    np.testing.assert_allclose(ahead["upper_95_per_100k"], ahead["upper_95"] / 20, atol=0.01)


def test_real_shares_of_emergency_visits_beat_naive():
    data = casecast.load(shared("hubs/us-covid/signal.csv.gz"))
    scores = casecast.score(casecast.backtest(data, start="2024-01-01", every=20, weeks=4), data)
    ours = scores[scores["model"] == "ensemble"]
    assert ours["log_skill"].mean() > 0.15 and ours["cover_95"].mean() > 0.88


@pytest.mark.workflow
def test_the_workflow_draws_and_typesets_a_daily_share_on_its_own_scale(tmp_path):
    days = pd.date_range("2021-01-03", periods=70)
    level = 0.004 * 1.01 ** np.arange(70) * np.random.default_rng(3).lognormal(0, 0.03, 70)
    table("proportion", level, days).to_csv(tmp_path / "visits.csv", index=False)
    config = {"cases": {"file": "visits.csv"}, "places": ["P0"], "models": ["naive"]}
    snakemake(tmp_path, config={**config, "outputs": ["figures", "tables"]})
    results = tmp_path / "results"
    league = pd.read_csv(results / "league.csv").iloc[0]
    assert league["last_week"] == pytest.approx(level[-21:-14].mean())
    assert league["weekly_growth"] == pytest.approx(0.07, abs=0.04)
    errors = pd.read_csv(results / "tables/P0/errors.csv")
    assert list(errors) == ["Model", "Daily, training", "Daily, test"]
    assert 1e-4 < errors["Daily, test"][0] < 2e-3
    texts = {
        name: PdfReader(results / f"figures/P0/{name}.pdf").pages[0].extract_text()
        for name in ("forecast", "naive-cumulative")
    }
    assert "0.004" in texts["forecast"] or "0.005" in texts["forecast"]
    assert "no running total" in texts["naive-cumulative"]


def weekly_tests(positive, tests):
    table = pd.DataFrame({"positive": positive, "tests": tests})
    table.insert(0, "week_ending", pd.date_range("2024-01-06", periods=len(table), freq="7D"))
    return casecast.load(table, column="positive", denominator="tests")


@pytest.mark.parametrize("model", ["ensemble", "naive"])
@pytest.mark.parametrize("back", [1, 2])
def test_one_positive_in_three_tests_moves_nothing(model, back):
    tests = np.full(30, 2000)
    positive = np.random.default_rng(0).binomial(tests, 0.1)
    positive[-back], tests[-back] = 1, 3
    ahead = casecast.forecast(weekly_tests(positive, tests), model=model, step="week")
    assert ahead["median"].to_numpy() == pytest.approx(0.1, rel=0.15)
    assert any("out of 3, where 2,000 is usual" in note for note in ahead.attrs["notes"])


def test_no_positive_has_the_band_of_its_denominator_and_no_trace_of_rounding():
    few, many = (casecast.forecast(weekly_tests([0] * 20, [n] * 20), step="week") for n in (50, 5000))
    assert (few[["median", "lower_95", "lower_50"]] == 0).all(axis=None)
    assert 0.002 < few["upper_95"].iloc[0] == pytest.approx(100 * many["upper_95"].iloc[0])
    rates = casecast.load(pd.DataFrame({"date": few["date"], "rate": 0.0}), kind="rate")
    assert not casecast.forecast(rates, step="week")["upper_95"].any()
