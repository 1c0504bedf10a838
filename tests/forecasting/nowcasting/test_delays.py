"""Planted delays, and the final counts behind them, are recovered."""

import numpy as np
import pandas as pd
import pytest
from support.shared import shared
from support.triangles import DELAYS, MONDAY, poisson, triangle, vintages

import casecast
from benchmarks.nowcast import beside_the_reference
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.origins import panel_reported_by

WEEKDAYS = np.array([1.3, 1.2, 1.1, 1.1, 1.0, 0.7, 0.6])
WEEKLY = (0.5, 0.3, 0.15, 0.05)


def nowcast(table, **keywords):
    return casecast.nowcast(casecast.load(table, cumulative=False), **keywords)


def shares(table):
    """Of the final counts, latest first. On a flat series the trend would make up for wrong ones."""
    data = casecast.load(table, cumulative=False)
    north = Origin(panel_reported_by(data, None, data.places[0].step)).series("North", Method())
    return north.nowcast.share[north.row, ::-1]


def width(row):
    return (row["upper_95"] - row["lower_95"]) / row["median"]


@pytest.mark.parametrize("days", range(84, 91))
def test_weekday_effects_in_both_dates_are_allowed_for_from_any_weekday(days):
    final = poisson(2000 * np.resize(WEEKDAYS, days))
    no_weekends = triangle(final, moved=lambda day: day + {5: 2, 6: 1}.get(day % 7, 0))
    now = nowcast(no_weekends).set_index("date")
    truth = pd.Series(final, pd.date_range(MONDAY, periods=days))[now.index]
    np.testing.assert_allclose(now["median"], truth, rtol=0.1)
    assert now["reported"].iloc[-1] < 0.2 * truth.iloc[-1] and width(now.iloc[-1]) < 0.4


def test_delays_that_drift_are_followed():
    def delays(_, week):
        first = np.interp(week, [20, 32], [0.4, 0.8])
        return [first, 1 - first]

    assert shares(triangle(np.full(40, 5000), delays, step=7))[0] > 0.71


def test_daily_counts_that_are_published_once_a_week():
    final = poisson(np.full(87, 500))
    now = nowcast(triangle(final, moved=lambda day: day + (2 - day) % 7))
    assert now["median"].iloc[-7:].sum() == pytest.approx(final[-7:].sum(), rel=0.05)


def test_downloads_on_odd_days_teach_the_same_delays():
    final = poisson(np.full(100, 1000))
    days = MONDAY + pd.to_timedelta([30, 33, 42, 44, 55, 61, 70, 73, 85, 90, 99], "D")
    found = shares(vintages(triangle(final, np.full(28, 1 / 28)), list(days)))
    np.testing.assert_allclose(found[:28], np.arange(1, 29) / 28, atol=0.04)


def test_a_report_that_never_came_is_no_fall_and_no_habit():
    final = poisson(np.full(30, 1000))
    table = triangle(final, WEEKLY, step=7)
    missed = table["report_date"] == table["report_date"].max()
    now = nowcast(table.assign(count=table["count"].mask(missed, 0)))
    np.testing.assert_allclose(now["median"].iloc[-3:], final[-3:], rtol=0.1)
    holidays = table["report_date"].isin(table["report_date"].drop_duplicates().nlargest(9).iloc[2::2])
    late = table[holidays].assign(report_date=table["report_date"] + pd.Timedelta(weeks=1))
    table = pd.concat([table.assign(count=table["count"].mask(holidays, 0)), late])
    after = nowcast(table.groupby(["location", "reference_date", "report_date"], as_index=False).sum())
    assert after["median"].iloc[-1] == pytest.approx(final[-1], rel=0.06) and width(after.iloc[-1]) < 0.3


def test_one_places_missing_report_follows_its_trend():
    table = triangle(poisson(np.full((3, 30), 400)), WEEKLY, step=7)
    missed = (table["report_date"] == table["report_date"].max()) & (table["location"] == "South")
    now = nowcast(table.assign(count=table["count"].mask(missed, 0)), place="South")
    assert now["reported"].iloc[-1] == 0 and now["median"].iloc[-1] == pytest.approx(400, rel=0.15)


def test_the_only_earlier_vintage_having_lacked_a_week_is_no_habit():
    table = vintages(
        triangle(np.full(30, 1000), [1.0], step=7), [MONDAY + pd.Timedelta(weeks=n) for n in (28, 29)]
    )
    table.loc[28, "value"] = 2
    assert nowcast(table)["median"].iloc[-1] < 1100


def test_one_wrong_vintage_is_no_habit():
    days = [MONDAY + pd.Timedelta(weeks=week) for week in range(20, 30)]
    table = vintages(triangle(np.full(30, 1000), WEEKLY, step=7), days)
    table.loc[(table["as_of"] == days[-3]) & (table["date"] >= days[-3]), "value"] *= 10
    assert shares(table)[0] == pytest.approx(WEEKLY[0], abs=0.06)


def test_one_reshuffling_of_the_past_hardly_widens_the_band():
    final, days = poisson(np.full(40, 1000)), [MONDAY + pd.Timedelta(weeks=week) for week in range(20, 40)]
    table = vintages(triangle(final, [1.0], step=7), days)
    table.loc[table["as_of"] == days[-1], "value"] += np.resize([400, -400, 0], 40)
    assert width(nowcast(table).iloc[-1]) < 0.4


def test_zeros_that_were_filled_in_long_ago_raise_no_count():
    days = [MONDAY + pd.Timedelta(days=day) for day in range(34, 200, 7)]
    table = vintages(triangle(poisson(np.full(196, 900)), [1.0]), days)
    table.loc[(table["date"] == table["as_of"]) & (table["as_of"] < days[-1]), "value"] = 0
    last = nowcast(table).iloc[-1]
    assert last["median"] == last["reported"]


def test_downward_revisions_lower_the_nowcast():
    final, days = poisson(np.full(30, 1000)), [MONDAY + pd.Timedelta(weeks=week) for week in range(10, 30)]
    table = vintages(triangle(final, [1.0], step=7), days)
    table["value"] = table["value"].where(table["date"] < table["as_of"], (1.25 * table["value"]).round())
    assert nowcast(table)["median"].iloc[-1] == pytest.approx(final[-1], rel=0.03)


def test_a_restated_past_is_no_late_report():
    days = [MONDAY + pd.Timedelta(weeks=week) for week in range(40, 50)]
    table = vintages(triangle(poisson(np.full(50, 1000)), [1.0], step=7), days)
    table["value"] *= 1 + (table["as_of"] >= days[-2])
    now = nowcast(table)
    assert (now["lower_95"] == now["reported"]).all() and (now["upper_95"] == now["reported"]).all()


def test_a_small_place_borrows_its_delays():
    final = np.full((4, 30), 2000)
    final[3] = [0] * 29 + [40]  # its first cases
    last = nowcast(triangle(final, (0.5, 0.5), step=7), place="West").iloc[-1]
    assert last["median"] == pytest.approx(2 * last["reported"], rel=0.2)


def test_a_place_that_never_revises_is_left_as_it_is():
    table = triangle(
        np.full((4, 30), 300), lambda place, _: (1.0, 0.0) if place == 2 else (0.99, 0.01), step=7
    )
    assert (nowcast(table, place="East")["upper_95"] == 300).all()


def test_a_large_place_keeps_its_own_delays():
    table = triangle(
        np.full((4, 30), 2000), lambda place, _: (0.9, 0.1) if place == 2 else (0.5, 0.5), step=7
    )
    np.testing.assert_allclose(nowcast(table).groupby("place")["median"].last(), 2000, rtol=0.04)


def test_a_week_that_is_empty_in_a_report_that_came_follows_the_trend():
    table = triangle(poisson(np.full(30, 400)), WEEKLY, step=7)
    now = nowcast(
        table.assign(count=table["count"].mask(table["reference_date"] == table["report_date"].max(), 0))
    )
    assert now["median"].iloc[-1] == pytest.approx(400, rel=0.15)


def test_erratic_delays_widen_the_band():
    def band(firsts):
        table = triangle(np.full(30, 5000), lambda _, week: [firsts[week % 3], 1 - firsts[week % 3]], step=7)
        return width(nowcast(table).iloc[-1])

    assert band((0.6, 0.95, 0.8)) > 2 * band((0.8, 0.8, 0.8))


def test_revisions_that_move_all_weeks_alike_leave_growth_sure():
    days = [MONDAY + pd.Timedelta(weeks=week) for week in range(2, 12)]
    table = vintages(triangle((1000 * 1.2 ** np.arange(12)), [1.0], step=7), days)
    table["value"] = (
        table["value"] * table["as_of"].map(dict(zip(days, [0.9, 1.1] * 5, strict=True)))
    ).round()
    last = nowcast(table).iloc[-1]
    assert width(last) > 0.5 and last["chance_of_growth"] > 0.95


def test_a_file_of_zeros_stays_near_zero():
    final = np.zeros(60)
    final[[3, 10]] = 2
    table = triangle(final)
    now = nowcast(table.assign(count=table["count"].mask(table.index == len(table) - 2, 1)))
    assert now["median"].sum() <= 2 and now["upper_95"].max() <= 4


@pytest.mark.parametrize("unit", [1e-4, 100])
def test_a_rates_nowcast_does_not_depend_on_its_unit(unit):
    days = [MONDAY + pd.Timedelta(weeks=week) for week in range(15, 30)]
    table = vintages(triangle(poisson(np.full(30, 700)), WEEKLY, step=7), days)
    one, other = (
        casecast.nowcast(casecast.load(table.assign(value=table["value"] * size / 7), kind="rate"))
        for size in (1, unit)
    )
    assert one["median"].iloc[-1] == pytest.approx(100, rel=0.1)
    np.testing.assert_allclose(other["upper_95"], unit * one["upper_95"], rtol=0.01)
    np.testing.assert_allclose(other["growth"], one["growth"], atol=1e-3)


def test_zeros_of_days_without_a_report_are_left_to_the_cleaner():
    final = poisson(np.full(103, 900))
    final[-2:] = 0
    days = [MONDAY + pd.Timedelta(days=day) for day in range(32, 103, 7)]
    now = nowcast(vintages(triangle(final, (0.8, 0.2)), days))
    assert "not all in" in now.attrs["notes"][0] and now["median"].iloc[-1] == pytest.approx(900, rel=0.1)


def test_a_given_delay_stands_in_for_a_history():
    final, delays = poisson(np.full(60, 1000)), np.array(DELAYS)
    mean = delays @ np.arange(7)
    plain = triangle(final).groupby("reference_date")["count"].sum()
    without = casecast.nowcast(plain)
    assert "no history of reports" in without.attrs["notes"][0] and without["median"].equals(
        without["reported"]
    )
    now = casecast.nowcast(plain, delay=(mean, np.sqrt(delays @ np.arange(7) ** 2 - mean**2)))
    assert (
        now["median"].iloc[-7:].sum() == pytest.approx(final[-7:].sum(), rel=0.08) and not now.attrs["notes"]
    )
    assert now["lower_95"].iloc[-1] < final[-1] < now["upper_95"].iloc[-1]


@pytest.mark.parametrize("mean", [10, 300])
def test_the_bands_hold_the_final_counts_as_often_as_they_say(mean):
    final = poisson(mean * np.exp(np.sin(np.arange(70) / 6 + np.arange(4)[:, None])))
    data = casecast.load(triangle(final, WEEKLY, step=7), cumulative=False)
    scores = casecast.score(casecast.backtest(data, nowcast=True, start="2024-04-01", every=2), data)
    latest = scores.query("horizon == 0").set_index("model")
    assert 0.88 <= latest.loc["nowcast", "cover_95"] <= 0.995 and latest.loc["nowcast", "skill"] > 0.5


def test_the_weekly_german_triangle_beats_the_reference_method():
    folder = shared("nowcasts/sari-weekly")
    past = casecast.backtest(folder / "triangle.csv.gz", nowcast=True, start="2024-02-01", every=4)
    dates = {name: past[name].dt.strftime("%F") for name in ("forecast_date", "target_end_date")}
    wis, log_wis, held = beside_the_reference(past.assign(**dates), folder)
    assert wis < 0.88 and log_wis < 0.8 and 0.9 <= held <= 0.98
