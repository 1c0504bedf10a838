"""Growth, its chance and R, against planted values and EpiEstim."""

import numpy as np
import pandas as pd
import pytest
from support.epiestim import run_epiestim
from support.triangles import MONDAY, poisson, triangle

import casecast
from casecast.models.renewal import GenerationTime
from casecast.results.nowcasts import Trend

GENERATION = GenerationTime(4.7, 2.9)


def series(values, step="D"):
    return pd.Series(values, pd.date_range(MONDAY, periods=len(values), freq=step), dtype=float)


def renewal(r, seed=0):
    rng, weights, cases = np.random.default_rng(seed), GENERATION.weights(), [60.0] * 10
    for today in r:
        cases.append(rng.poisson(today * np.convolve(cases, weights)[len(cases)]))
    return np.array(cases)


def test_r_and_its_interval_are_epiestims():
    cases = renewal(np.repeat([1.3, 0.8], [45, 15]))
    theirs = run_epiestim(
        """config <- EpiEstim::make_config(mean_si = 4.7, std_si = 2.9)
        found <- EpiEstim::estimate_R(given$cases, method = "parametric_si", config = config)$R""",
        pd.DataFrame({"cases": cases}),
    )[-28:]
    ours = casecast.nowcast(series(cases), generation_time=GENERATION)[["r", "r_lower_95", "r_upper_95"]]
    assert np.ptp(theirs[:, 0]) > 0.4
    np.testing.assert_allclose(ours["r"], theirs[:, 0], rtol=0.005)
    np.testing.assert_allclose(ours, theirs, rtol=0.03)


@pytest.mark.parametrize("planted", [0.85, 1.25])
def test_a_planted_r_is_recovered_through_planted_delays(planted):
    table = triangle(renewal(np.repeat([1.3, planted], [50, 20])))
    last = casecast.nowcast(casecast.load(table), generation_time=GENERATION).iloc[-1]
    assert last["r"] == pytest.approx(planted, abs=0.05) and last["r_lower_95"] < planted < last["r_upper_95"]
    as_reported = casecast.nowcast(table.groupby("reference_date")["count"].sum(), generation_time=GENERATION)
    assert as_reported["r_lower_95"].iloc[-1] < planted - 0.15


def test_weekly_counts_give_the_r_of_their_days():
    days = renewal(np.full(74, 1.2))
    weeks = casecast.nowcast(series(days.reshape(-1, 7).sum(axis=1), "7D"), generation_time=GENERATION)
    assert weeks["r"].iloc[-1] == pytest.approx(1.2, abs=0.04)


def test_r_waits_for_the_infectors_and_no_disease_is_assumed():
    cases = series(np.full(30, 100))
    assert "r" not in casecast.nowcast(cases)
    r = casecast.nowcast(cases, disease="Measles")["r"]
    assert r.iloc[:20].isna().all() and r.iloc[-1] == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("step", ["day", "week", "month"])
def test_growth_is_a_rate_a_day_at_any_step_whatever_the_weekdays(step):
    mean = 300 * np.exp(0.02 * np.arange(200)) * np.resize([2, 1, 1, 1, 1, 0.5, 0.5], 200)
    now = casecast.nowcast(series(poisson(mean)), step=step)
    assert now["growth"].iloc[-1] == pytest.approx(0.02, abs=0.003)
    assert now.attrs["trends"][0].word == "growing" and now.attrs["trends"][0].pace.startswith(
        "doubling in 3"
    )


@pytest.mark.parametrize(("step", "periods"), [("D", 60), ("7D", 30)])
def test_the_band_of_growth_allows_for_noise_beyond_poissons(step, periods):
    rng, held = np.random.default_rng(3), []
    for _ in range(30):
        now = casecast.nowcast(series(rng.poisson(2000 * rng.gamma(25, 1 / 25, periods)), step)).iloc[::-3]
        held += list((now["growth_lower_95"] < 0) & (now["growth_upper_95"] > 0))
    assert 0.87 < np.mean(held) < 0.99


def test_one_spiked_week_is_no_sure_rise_but_a_second_one_is():
    weeks = [3091, 2559, 1905, 1330, 797, 453, 274, 169, 107, 87, 47, 33, 25, 111]
    words = [casecast.nowcast(series(one, "7D")).attrs["trends"][0].word for one in (weeks, [*weeks, 400])]
    assert words == ["likely growing", "growing"]


def test_a_few_days_give_no_growth():
    now = casecast.nowcast(series([3, 5]), disease="influenza")
    assert now["growth"].isna().all() and now.attrs["trends"][0].word == "unclear"


@pytest.mark.parametrize(
    ("chance", "word"),
    [
        (0.9, "growing"),
        (0.75, "likely growing"),
        (0.74, "unclear"),
        (0.25, "likely falling"),
        (0.1, "falling"),
    ],
)
def test_the_words_change_at_the_cut_offs(chance, word):
    trend = Trend("Here", "2024-01-07", "day", False, 1, 1, 1, 1, growth=-0.1, chance_of_growth=chance)
    assert trend.word == word and trend.pace == ("" if word == "unclear" else "halving in 6.9 days")
