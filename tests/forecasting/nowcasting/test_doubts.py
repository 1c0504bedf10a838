"""A nowcast says when its evidence is too little, or when the reports have left their pattern."""

import numpy as np
import pandas as pd
import pytest
from support.shared import shared
from support.triangles import DELAYS, MONDAY, poisson, triangle, vintages

import casecast
from benchmarks.nowcast import latest_weeks_cover
from casecast.cli import main

WEEKLY = (0.5, 0.3, 0.15, 0.05)


def series(values, days=1):
    return pd.Series(values, pd.date_range(MONDAY, periods=len(values), freq=f"{days}D"), dtype=float)


def trend(data, **keywords):
    return casecast.nowcast(data, **keywords).attrs["trends"][0]


def says(found, words):
    return any(words in note for note in found.notes)


@pytest.mark.parametrize(
    ("last", "word", "said"),
    [
        ([0, 1], "too few to tell", "had 1 case,"),
        ([9, 2], "too few to tell", "had 11 cases,"),
        ([0, 0], "no cases", "no case since 2024-02-19"),
        ([2, 10], "growing", ""),
    ],
)
def test_few_cases_give_no_trend_and_are_counted(last, word, said, tmp_path, capsys):
    counts = series([3, 5, 2, 4, 1, 3, 2, 2, *last], 7)
    found = trend(counts, disease="influenza")
    assert found.word == word and said in found.too_few
    assert [found.growth, found.r, found.pace or None].count(None) == (3 if said else 0)
    counts.rename("cases").rename_axis("week_ending").to_csv(file := tmp_path / "flu.csv")
    assert main(["nowcast", str(file)]) == 0 and found.too_few in capsys.readouterr().err
    casecast.page(file, tmp_path / "page.html", origins=0)
    assert found.too_few in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_of_many_places_one_note_counts_the_few():
    table = pd.DataFrame(
        {"North": series(poisson(np.full(40, 30))), "South": series([1] + [0] * 36 + [1] * 3)}
    )
    notes = casecast.nowcast(casecast.load(table.rename_axis("date").reset_index())).attrs["notes"]
    assert notes[-1].endswith("too few cases for a trend or R in South (3).")


def test_a_shares_cases_are_its_positives_and_a_rates_are_unknown():
    table = series([40] * 8 + [2, 6], 7).rename("positive").rename_axis("week_ending").reset_index()
    table["positive"] = [4, 5, 3, 6, 4, 2, 3, 4, 2, 6]
    assert trend(casecast.load(table.assign(tests=50), column="positive", denominator="tests")).cases == 8
    assert trend(casecast.load(table, kind="rate")).too_few == ""
    table.loc[8, "positive"] = 0
    assert "a value of 0" in trend(casecast.load(table, kind="rate")).too_few


def test_a_blank_r_says_why():
    found = trend(series(poisson(np.full(20, 50))), disease="measles")
    assert found.r is None and found.growth is not None and says(found, "takes 20 days of counts before")


def test_r_of_a_file_with_imported_cases_says_so():
    table = series(poisson(np.full(40, 30))).rename("local").rename_axis("date").reset_index()
    for name, is_said in (("Imported", True), ("importance", False)):
        data = casecast.load(table.assign(**{name: poisson(np.full(40, 9), 2)}), total=True)
        assert ("imported" in casecast.nowcast(data, disease="flu").attrs["notes"][-1]) == is_said


@pytest.mark.parametrize("back", [1, 4, 10])
@pytest.mark.parametrize("factor", [15, 2.5, 0.1, 0])
def test_one_odd_day_makes_no_certain_trend(back, factor):
    counts = poisson(np.full(70, 400) * np.resize([1, 1, 1, 1, 1, 0.9, 0.9], 70))
    counts[-back] *= factor
    found = trend(series(counts), disease="covid-19")
    assert found.r_lower < 1 < found.r_upper and found.growth_lower < 0 < found.growth_upper
    assert says(found, "far out of line") or (back, factor) == (1, 0)  # that one is late
    assert factor < 15 or back > 7 or found.r_upper > 1.2


@pytest.mark.parametrize("growth", [1.0, 1.4, 0.75])
def test_steady_growth_and_quiet_weekends_have_no_odd_day(growth):
    days = np.arange(35)
    mean = 3000 * growth ** (days - 34 * (growth > 1)) * np.resize([1.5, 1, 1, 1, 1, 0.5, 0.2], 35)
    for seed in range(10):
        assert not says(trend(series(poisson(mean * 100 ** (growth < 1), seed))), "out of line")


def test_an_odd_week_is_named():
    assert says(trend(series([400] * 12 + [4000, 410], 7)), "last three weeks is far out of line")


def test_an_ordinary_week_after_a_zero_is_no_growth():
    counts = series([*poisson(np.full(20, 400)), 0, 405, 398], 7)
    assert casecast.clean(counts, step="week")["flag"].tolist()[-3:] == ["missing", "", ""]
    assert trend(counts).word == trend(counts[:-1]).word == "unclear"


def paced(kind, seed, days=1):
    """A flat series whose reporting changes near its end."""
    periods, usual = (90, DELAYS) if days == 1 else (30, WEEKLY)
    final, last = poisson(np.full(periods, 200 * days), seed), periods - (9 if days == 1 else 2)
    slow = np.repeat(usual, 2) / 2
    delays = {"slower": slow, "faster": usual[1:3] / np.sum(usual[1:3])}.get(kind, usual)
    table = triangle(final, lambda _, period: delays if period >= last else usual, days, seed)
    if kind == "holiday":
        closed = table["report_date"] > table["report_date"].max() - pd.Timedelta(days=3)
        table.loc[closed, "count"] = np.random.default_rng(seed).binomial(table.loc[closed, "count"], 0.2)
    return trend(casecast.load(table, cumulative=False)), final[-7 // days :].sum()


@pytest.mark.parametrize(("kind", "days"), [("slower", 1), ("faster", 1), ("holiday", 1), ("holiday", 7)])
def test_a_change_of_pace_widens_the_band_and_is_said(kind, days):
    for seed in range(3):
        found, truth = paced(kind, seed, days)
        assert says(found, "slower or faster") and found.lower <= truth <= found.upper
        assert found.growth_lower < 0 < found.growth_upper


@pytest.mark.parametrize("days", [1, 7])
def test_usual_reports_raise_no_doubt(days):
    assert [paced("usual", seed, days)[0].notes for seed in range(8)] == [()] * 8


@pytest.mark.parametrize(
    ("delays", "periods"),
    [([0.4, 0.3, *[0] * 28, 0.15, 0.15], 60), (np.full(40, 1 / 40), 60), (np.full(12, 1 / 12), 10)],
    ids=["a second wave of reports", "a long tail", "a short history"],
)
def test_reports_beyond_the_longest_delay_widen_the_band_and_are_said(delays, periods):
    final = poisson(np.full(periods, 1000))
    found = trend(casecast.load(triangle(final, delays, 7), cumulative=False))
    assert says(found, "later than the longest delay") and found.lower <= final[-1] <= found.upper


def restated(chance, seed, size=1000):
    """The last week's band and truth in eight places whose first figures are now and then far off."""
    rng, places = np.random.default_rng(seed), list("ABCDEFGH")
    final, days = poisson(np.full((8, 40), size), seed), list(pd.date_range(MONDAY, periods=40, freq="7D"))
    table = vintages(triangle(final, [1.0], 7, places=places), days[15:])
    is_off = (table["as_of"] == table["date"]) & (rng.random(len(table)) < chance)
    table.loc[is_off, "value"] = (table["value"] * np.exp(rng.normal(0, 0.2, len(table)))).round().astype(int)
    now = casecast.nowcast(casecast.load(table)).groupby("place").last().loc[places]
    return now.assign(truth=final[:, -1])


def test_the_band_learns_how_often_figures_are_restated():
    often = pd.concat([restated(0.2, seed) for seed in range(10)])
    assert often["truth"].between(often["lower_95"], often["upper_95"]).mean() >= 0.9
    assert (often["upper_50"] - often["lower_50"]).median() < 60
    never = restated(0.0, 0)
    assert (never["lower_95"] == never["upper_95"]).all()


@pytest.mark.slow
def test_the_latest_weeks_band_holds_on_a_hubs_vintages():
    assert 0.9 <= latest_weeks_cover(shared("hubs/flusight-2024/vintages.csv.gz")) <= 0.98


def with_last_reports(factors, delays=WEEKLY, size=1000):
    """A flat weekly series, whose last weeks' reports for earlier dates are multiplied by these factors."""
    table = triangle(poisson(np.full(30, size)), delays, 7)
    for day, factor in zip(table["report_date"].unique()[::-1], factors[::-1], strict=False):
        rows = (table["report_date"] == day) & (table["reference_date"] < day)
        table.loc[rows, "count"] = (table.loc[rows, "count"] * factor).round().astype(int)
    return casecast.load(table, cumulative=False)


def delays_of(data):
    return casecast.fit(data, "naive", place="North").series.nowcast.delays


@pytest.mark.parametrize(
    "given",
    [
        {"factors": [0.85], "size": 100_000},
        {"factors": np.resize([0.6, 1.0, 1.5], 28)},
        {"factors": [0.2], "delays": (0.9, 0.1)},
        {"factors": [-0.5]},
        {"factors": [*[0] * 22, 9, 0, 0, 0, 0, 0, 3], "delays": (0.5, 0.5)},
    ],
    ids=["slight", "always uneven", "little was due", "revised down", "seldom revised"],
)
def test_a_pace_that_says_nothing_of_the_newest_counts_raises_no_doubt(given):
    assert not says(trend(with_last_reports(**given)), "slower or faster")


def test_the_doubt_about_a_pace_has_a_limit():
    assert 0.5 < delays_of(with_last_reports([0.01])).error.max() < 0.7


def test_a_place_that_was_never_revised_is_doubted_as_far_as_the_others_were():
    days = list(pd.date_range(MONDAY, periods=40, freq="7D"))
    table = vintages(triangle(poisson(np.full((4, 40), 1000)), [1.0], 7), days[15:])

    def spread():
        samples = casecast.nowcast(casecast.load(table), place="North", format="samples")
        return np.ptp(samples["value"].tail(1000))

    assert spread() == 0 and not delays_of(casecast.load(table)).restatements.chance.any()
    is_off = (table["as_of"] == table["date"]) & (table["location"] != "North") & (table["date"].dt.day < 12)
    table.loc[is_off, "value"] -= 300
    assert spread() > 100


def test_a_past_peak_may_still_be_restated_on_a_hubs_vintages():
    """The final counts are from a year later, and the file's own vintages end in May."""
    data = casecast.load(shared("hubs/flusight-2024/vintages.csv.gz"))
    final = pd.read_csv(shared("hubs/flusight-2024/season-observed.csv.gz"))
    final = (
        final[final["target"] == "peak inc flu hosp"].groupby("location")["observed"].first().astype(float)
    )
    paths = casecast.forecast(data, until="2025-04-16", step="week", model="naive", format="samples")
    peaks = paths[paths["date"] < "2025-04-01"].groupby(["place", "sample"])["value"].max().unstack()
    lower, upper = peaks.loc[final.index].quantile([0.025, 0.975], axis=1).round().to_numpy()
    assert final.between(lower, upper).mean() >= 0.9
