import shutil
import subprocess
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from support.regions import FIRST_DAY, NAMES, forecast_of, outbreak, quantiles_of, write_country
from support.shared import shared

from casecast.errors import CasecastError
from casecast.spatial.settings import ALL_REGIONS, Intervention, RegionalSettings

SEEDS = [200, 60, 0, 60, 0]

EPIESTIM = """
Sys.setenv(TZ = "UTC")
given <- read.csv(file("stdin"))
ends <- seq(nrow(given), 36, by = -7)
config <- EpiEstim::make_config(
  si_distr = given$interval / sum(given$interval), t_start = rev(ends) - 6, t_end = rev(ends))
found <- EpiEstim::estimate_R(given$cases, method = "non_parametric_si", config = config)$R
write.csv(found[c("Median(R)", "Quantile.0.025(R)", "Quantile.0.975(R)")], row.names = FALSE)
"""


@pytest.fixture(scope="module")
def geography(tmp_path_factory):
    return write_country(tmp_path_factory.mktemp("country")).geography()


@pytest.fixture(scope="module")
def cases():
    return outbreak([1.1] * 5, SEEDS, 84)


def generation_interval(settings, days):
    """The chance that a case follows its source by 0, 1, … days: the sum of two geometric stages."""
    stages = (rate * (1 - rate) ** np.arange(days) for rate in (settings.onset_rate, settings.removal_rate))
    return np.r_[0, 0, np.convolve(*stages)][:days]


def epiestim(cases):
    installed = (
        shutil.which("Rscript")
        and not subprocess.run(["Rscript", "-e", "find.package('EpiEstim')"]).returncode
    )
    if not installed:
        pytest.skip("R's EpiEstim is not installed (Debian: r-cran-epiestim)")
    given = pd.DataFrame({"cases": cases, "interval": generation_interval(RegionalSettings(), len(cases))})
    done = subprocess.run(["Rscript", "-e", EPIESTIM], input=given.to_csv(), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return pd.read_csv(StringIO(done.stdout)).to_numpy()


def r_of(forecast, place):
    table = forecast.reproduction
    return table.loc[table["place"] == place, ["median", "lower_95", "upper_95"]].to_numpy()


def test_r_and_its_interval_are_epiestims_on_counts_with_little_noise(geography):
    cases = outbreak(np.tile(np.repeat([1.4, 0.7], 42), (5, 1)), [20, 6, 0, 6, 0], 84)
    theirs = epiestim(cases.sum(axis=0))
    assert np.ptp(theirs[:, 0]) > 0.5
    np.testing.assert_allclose(
        r_of(forecast_of(geography, cases), ALL_REGIONS)[-len(theirs) :], theirs, rtol=0.03
    )


def test_r_is_epiestims_on_irelands_counts_and_its_interval_is_wider(geography):
    table = pd.read_csv(shared("regions/ireland/cases.csv"))
    cases = np.zeros((5, 175))
    cases[0] = table.groupby("date")["cases"].sum()[-175:].clip(lower=0)
    theirs = epiestim(cases[0])
    ours = r_of(forecast_of(geography, cases), ALL_REGIONS)[-len(theirs) :]
    np.testing.assert_allclose(ours[:, 0], theirs[:, 0], rtol=0.02)  # ours are cleaned
    assert (ours[:, 1] < theirs[:, 1]).all()
    assert (ours[:, 2] > theirs[:, 2]).all()


def test_each_regions_planted_r_is_recovered(geography):
    planted = {"Capital": 1.3, "Suburbs": 1.0, "São João": 0.8}
    cases = outbreak([planted.get(name, 1) for name in NAMES], [100, 300, 0, 1000, 0], 56)
    forecast = forecast_of(geography, cases, reported_share=1)
    for name, r in planted.items():
        assert r_of(forecast, name)[-4:, 0].mean() == pytest.approx(r, rel=0.04)


def test_rs_intervals_hold_the_planted_value_and_a_sparse_region_leans_on_the_whole(geography):
    held = []
    for seed in range(12):
        forecast = forecast_of(geography, outbreak([1.2] * 5, [30, 10, 0, 10, 0], 56, seed))
        held += [
            low <= 1.2 <= high
            for name in (ALL_REGIONS, "Suburbs")
            for _, low, high in r_of(forecast, name)[-4:]
        ]
        whole, desert = (r_of(forecast, name)[-1] for name in (ALL_REGIONS, "Desert"))
        assert desert[0] == pytest.approx(whole[0], rel=0.1)
        assert desert[1] < whole[1] < whole[2] < desert[2]
    assert np.mean(held) > 0.85


def test_a_constant_r_is_carried_on(geography):
    cases = outbreak([1.3] * 5, SEEDS, 63)
    forecast = forecast_of(geography, cases, 49, trend="constant", reported_share=1)
    np.testing.assert_allclose(
        np.median(forecast.totals, axis=0), cases[:, 49:].sum(axis=1), rtol=0.12, atol=3
    )


def test_nothing_after_the_origin_reaches_the_forecast(geography, cases):
    changed = cases.copy()
    changed[:, 56:] = 0
    changed[0, 56], changed[2, 57] = -5000, 90_000  # a correction and a backlog, which cleaning moves back
    one, *others = (forecast_of(geography, counts, 56) for counts in (cases, changed, cases[:, :56]))
    for other in others:
        pd.testing.assert_frame_equal(quantiles_of(one), quantiles_of(other))
        pd.testing.assert_frame_equal(one.reproduction, other.reproduction)
    changed[0, 55] += 500
    assert not quantiles_of(one).equals(quantiles_of(forecast_of(geography, changed, 56)))


def test_the_bands_cover_noisy_reports_of_a_wandering_epidemic(geography):
    held, widths = [], []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        wandering = np.exp(
            rng.normal(0, 0.025, (1, 70)).cumsum(axis=1) + rng.normal(0, 0.015, (5, 70)).cumsum(axis=1)
        )
        cases = rng.poisson(outbreak(wandering, [40, 15, 0, 15, 0], 70, seed) * rng.gamma(10, 0.1, (5, 70)))
        low, high = np.quantile(forecast_of(geography, cases, 56).totals, [0.025, 0.975], axis=0)[
            :, [0, 1, 3]
        ]
        seen = cases[[0, 1, 3], 56:].sum(axis=1)
        held += list((low <= seen) & (seen <= high))
        widths += list(high / (low + 1))
    assert np.mean(held) >= 0.9
    assert np.median(widths) < 8  # so that they do not cover by saying nothing


@pytest.mark.parametrize("first_cases", [0, 1])
def test_an_area_with_hardly_a_case_gets_a_small_forecast_with_room_for_more(geography, first_cases):
    cases = np.zeros((5, 7), int)
    cases[0, 3] = first_cases
    totals = forecast_of(geography, cases).totals
    assert np.median(totals.sum(axis=1)) <= 4
    assert np.quantile(totals[:, 0], 0.975) >= 1


def test_a_region_with_more_cases_than_its_people_allow_keeps_them_and_is_named(geography, cases):
    crowded = cases.copy()
    crowded[2] = 20
    forecast = forecast_of(geography, crowded)
    assert "'Desert'" in forecast.notes[0]
    assert 140 < np.median(forecast.totals[:, 2]) < 560
    assert forecast_of(geography, cases).notes == []


def test_the_kernel_carries_cases_to_a_neighbour_before_a_far_region(geography):
    contacts = geography.contacts("gravity")
    assert contacts[1, 0] > 10 * contacts[3, 0] > 0
    # R is the same in town and country: if 1% are infectious everywhere, so are 1% of those in reach.
    np.testing.assert_allclose(contacts @ geography.population, geography.population, rtol=1e-4)


def test_a_scenario_averts_cases_where_and_when_it_applies(geography, cases):
    start = (FIRST_DAY + pd.Timedelta(days=84 + 4)).date()
    scenarios = {"Half": (0.5, "capital"), "Same": (1, ()), "Stop": (0, ()), "Open": (1.5, "Capital")}
    forecast = forecast_of(
        geography, cases, interventions=[Intervention(name, start, *rest) for name, rest in scenarios.items()]
    )
    averted = forecast.effects.averted.set_index(["scenario", "place"])
    half = averted.loc["Half"]
    assert 0 < half.loc["Capital", "cases_lower_95"] < half.loc["Capital", "cases_median"]
    assert half.loc["São João", "cases_median"] < 0.01 * half.loc["Capital", "cases_median"]
    assert not averted.loc["Same"].to_numpy().any()
    medians = averted["cases_median"].xs(ALL_REGIONS, level="place")
    assert medians["Stop"] > medians["Half"] > 0 > medians["Open"]
    daily = forecast.effects.daily
    assert not daily.loc[daily["date"] <= pd.Timestamp(start), "averted_upper_95"].any()
    pd.testing.assert_frame_equal(quantiles_of(forecast), quantiles_of(forecast_of(geography, cases)))


def test_the_cases_averted_are_those_of_an_epidemic_in_which_it_happened(geography):
    halved = np.tile(np.r_[np.full(56, 1.2), np.full(14, 0.6)], (5, 1))
    without, with_it = (outbreak(r, SEEDS, 70) for r in ([1.2] * 5, halved))
    half = Intervention("Half", (FIRST_DAY + pd.Timedelta(days=56)).date(), 0.5)
    forecast = forecast_of(geography, without, 56, [half], trend="constant", reported_share=1)
    averted = (without - with_it)[:, 56:].sum()
    assert forecast.effects.averted["cases_median"][0] == pytest.approx(averted, rel=0.2)


def test_mistakes_are_named(geography, cases):
    with pytest.raises(CasecastError, match=r"no region 'Capitol'.*Capital"):
        forecast_of(geography, cases, interventions=[Intervention("A", "2021-04-01", 0.5, "Capitol")])
    with pytest.raises(CasecastError, match="needs a week of counts, and has 5 days"):
        forecast_of(geography, cases, 5)
