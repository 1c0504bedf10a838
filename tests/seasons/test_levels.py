"""When a season runs, which earlier ones count, and the thresholds that they give."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.nonparametric.kernel_regression import KernelReg
from support.panels import loaded, seasons
from support.shared import shared

import casecast
from casecast.data.steps import MONTHLY, Step
from casecast.seasons.records import Thresholds
from casecast.seasons.thresholds import levels_of, smoothed, thresholds_of

QUICK = {"model": "naive", "paths": 20}
LIMITS = ["threshold", "medium", "high", "very_high"]
MEM = [53.33645, 249.92343, 441.89863, 568.48960]


def found(data, **keywords):
    return casecast.season(data, **QUICK, **keywords).attrs["seasons"][0]


def yearly(heights, peak=6, last="2024-11-30", unit="week"):
    """A wave a year about the week `peak`, or that month. The last year is cut off at `last`."""
    periods = 12 if unit == "month" else 52
    dates = pd.date_range(
        end=last, periods=round(len(heights) * periods * 1.0035), freq="ME" if periods == 12 else "7D"
    )
    years = dates.year + dates.day_of_year / 365.25 - (peak - 0.5) / periods
    number = np.clip(np.round(years - years[-1]).astype(int) - 1, -len(heights), -1)
    wave = np.array(heights)[number] * np.exp(-(((years - np.round(years)) / 0.08) ** 2) / 2)
    return pd.Series(np.random.default_rng(0).poisson(10 + wave), dates, name="Here")


def test_the_thresholds_are_mems():
    table = casecast.season(casecast.load(shared("seasons/castile_and_leon.csv")), **QUICK)
    [season] = table.attrs["seasons"]
    assert table.loc[0, LIMITS].tolist() == pytest.approx(MEM, abs=1e-5)
    assert season.thresholds.post_epidemic == pytest.approx(60.48643, abs=1e-5)
    assert (season.name, season.start, len(season.earlier)) == ("2009-10", 40, 8)
    assert [season.periods["date"][at] for at in (0, -1)] == ["2009-10-04", "2010-05-16"]


def test_the_season_that_is_judged_has_no_part_in_its_thresholds():
    table = pd.read_csv(shared("seasons/castile_and_leon.csv"))
    begun = pd.DataFrame({"season": "2009/2010", "week": [40, 41, 42, 43], "rate": [20, 60, 300, 900]})
    row = casecast.season(casecast.load(pd.concat([table, begun])), **QUICK).iloc[0]
    assert row[LIMITS].tolist() == pytest.approx(MEM, abs=1e-5)
    assert (row["level"], row["onset"]) == ("very high", pd.Timestamp("2009-10-11"))


def test_the_smoother_is_statsmodels_local_linear_one():
    curve = np.random.default_rng(0).random(30).cumsum()
    theirs = KernelReg(curve, np.arange(30), "c", "ll", bw=[1.0], rng=0).fit()[0]
    np.testing.assert_allclose(smoothed(curve, 1.0), theirs)


def test_no_level_begins_under_the_epidemic_threshold():
    assert levels_of(np.array([45, 50, 51, 61, 91]), Thresholds(50, 40, 60, 90, None)).tolist() == [
        0,
        0,
        2,
        3,
        4,
    ]


@pytest.mark.parametrize(
    ("unit", "peak", "last", "name", "start"),
    [
        ("week", 6, "2024-11-30", "2024-25", 32),
        ("week", 30, "2024-05-25", "2024", 4),
        ("week", 21, "2024-02-24", "2024", 47),
        ("month", 8, "2024-05-31", "2024", 2),
    ],
)
def test_a_season_starts_at_the_trough_in_either_hemisphere(unit, peak, last, name, start):
    season = found(yearly([900, 1100, 700, 1000, 800], peak, last, unit))
    assert season.name == name and abs(season.start - start) <= (6 if unit == "week" else 1)
    assert 10 < season.thresholds.epidemic < season.thresholds.medium < 1000 < season.thresholds.very_high
    assert len(season.periods["date"]) in ((52, 53) if unit == "week" else (12,))


def test_the_start_follows_the_last_years_and_not_those_of_long_ago():
    long_ago, lately = yearly([9000] * 14, peak=32, last="2012-11-24"), yearly([900] * 12)
    assert found(pd.concat([long_ago, lately["2012-11-25":]])).start == found(lately).start


def test_a_months_gain_is_that_of_its_weeks():
    year = np.array([10, 10, 11, 12, 14, 20, 70, 90, 60, 20, 14, 12.0])
    thresholds = thresholds_of([year, year], MONTHLY)
    assert 15 < thresholds.epidemic < 30 and 60 < thresholds.medium < 90


def test_an_epidemic_with_a_week_of_no_cases_has_levels():
    sparse = np.array([0] * 20 + [3, 0, 4, 0, 2] + [0] * 20, dtype=float)
    assert 0 < thresholds_of([sparse, sparse], Step("week")).medium < 4


def test_a_week_53_belongs_to_its_season():
    season = found(yearly([900] * 4, last="2020-12-05"), season_start=40)
    assert [season.periods["date"][at] for at in (0, -1)] == ["2020-10-03", "2021-10-02"]


@pytest.mark.parametrize("start", [40, "40", "W40", "october", "Oct"])
def test_the_start_can_be_set(start):
    assert found(yearly([900] * 4), season_start=start).start == 40


def test_daily_counts_have_the_season_of_their_weeks():
    weeks = yearly([900, 1100, 700, 1000]) * 7
    days = (weeks / 7).reindex(pd.date_range(weeks.index[0] - pd.Timedelta(days=6), weeks.index[-1])).bfill()
    assert found(days).thresholds == found(weeks).thresholds


@pytest.mark.parametrize("name", ["2021-22", "2021–22", "2021/2022", 2021])
def test_a_season_can_be_left_out_by_name(name):
    counts = yearly([900, 1000, 9000, 1100, 1000, 900])
    season = found(counts, skip_season=name)
    assert season.earlier == ["2018-19", "2019-20", "2020-21", "2022-23", "2023-24"]
    assert season.thresholds.high < found(counts).thresholds.high / 2
    assert "2021-22 is left out" in season.notes[0]


def test_only_the_last_ten_seasons_count():
    assert found(yearly([900] * 14)).earlier == [f"20{year}-{year + 1}" for year in range(14, 24)]


@pytest.mark.parametrize(
    ("height", "floor", "is_left_out"), [(0, 0, True), (40, 0, True), (0, 150, True), (200, 0, False)]
)
def test_a_season_in_which_the_disease_stayed_away_is_left_out_and_a_mild_one_is_not(
    height, floor, is_left_out
):
    season = found(yearly([900, height, 1000, 1100, 1000, 900]) + floor)
    assert ("2020-21" not in season.earlier) == is_left_out
    assert ("The disease stayed away in 2020-21, so that season is left out." in season.notes) == is_left_out


def test_of_two_seasons_the_milder_is_kept_even_if_it_came_at_another_time():
    mild, severe = yearly([250] * 3, peak=16), yearly([1000] * 3, peak=45)
    season = found(pd.concat([severe["2022-08":"2023-07"], mild["2023-08":]]), season_start=31)
    assert not [note for note in season.notes if "stayed away" in note]


def test_influenza_stayed_away_from_germany_in_the_pandemic():
    data = casecast.load(
        shared("data/surveillance/rki_IfSG_Influenzafaelle.tsv"),
        where={"Altersgruppe": "00+"},
        column="Fallzahl",
    )
    season = found(data, place="Bayern", until="2025-01-05")
    assert season.earlier == ["2022-23", "2023-24"] and "stayed away in 2020-21" in season.notes[0]


def test_with_one_earlier_season_there_is_a_peak_and_no_level():
    table = casecast.season(yearly([900, 900])["2023-07":], **QUICK)
    assert table[[*LIMITS, "level", "onset"]].isna().all(axis=None) and table.loc[0, "peak"] > 0
    assert "take 2 whole seasons, and the data have 1 earlier season" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        (np.full(260, 30), "share no pattern"),
        (30 * np.exp(np.arange(260) / 60), "share no pattern"),
        (np.zeros(260), "no whole earlier season"),
        (seasons(1, 30)[0], "no whole earlier season"),
    ],
)
def test_without_a_yearly_pattern_it_says_so_and_gives_nothing_unless_the_start_is_set(counts, reason):
    data = loaded(np.random.default_rng(0).poisson(counts))
    table = casecast.season(data, **QUICK)
    assert table.drop(columns="place").isna().all(axis=None) and reason in table.attrs["notes"][0]
    told = casecast.season(data, season_start=1, **QUICK)
    assert told[["season", "peak", "total"]].notna().all(axis=None) and told[LIMITS].isna().all(axis=None)


def test_a_series_that_stops_each_summer_has_seasons_even_if_they_differ():
    counts = pd.Series(
        np.random.default_rng(0).poisson(30, 260), pd.date_range(end="2024-11-30", periods=260, freq="7D")
    )
    season = found(casecast.load(counts[~counts.index.month.isin([6, 7, 8, 9])], cumulative=False))
    assert season.thresholds and season.periods["date"][0].startswith("2024-10")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"season_start": 53}, "from 1 to 52"),
        ({"season_start": "autumn"}, "such as October"),
        ({"season_start": 40, "step": "month"}, "from 1 to 12"),
        ({"skip_season": "2020-22"}, "no season's name"),
        ({"model": "spatial"}, "not a season"),
        ({"format": "samples", "threshold": 3}, "no column"),
    ],
)
def test_a_mistake_is_named(keywords, message):
    with pytest.raises(casecast.CasecastError, match=message):
        casecast.season(yearly([900] * 3), **keywords)
