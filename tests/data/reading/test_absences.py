"""Rows that a file does not have."""

import numpy as np
import pandas as pd
import pytest
from support.panels import long_table
from support.triangles import MONDAY, poisson, triangle, vintages

import casecast
from casecast.cli import main

PLACES = ["North", "South", "East"]
WEEKS = list(pd.date_range(MONDAY, periods=20, freq="7D"))
WEEKLY = triangle(poisson(np.outer([500, 400, 300], np.ones(20))), (0.7, 0.3), 7, places=PLACES)


def weeks(data, name=None):
    return data.find(name).counts.iloc[6::7].to_numpy()


@pytest.mark.parametrize(("late", "periods"), [(1, 30), (13, 30), (14, 16)])
def test_a_late_place_ends_with_the_others_unless_it_has_stopped(late, periods):
    values = poisson(np.full((2, 30), 100)).astype(float)
    values[0, -late:] = np.nan
    found = weeks(casecast.load(long_table(values, PLACES[:2], weekly=True).dropna()).up_to_date(), "North")
    np.testing.assert_array_equal(found, values[0, :periods])


def saved(table, how, folder):
    if how == "file":
        return table
    for day, own in table.groupby("as_of"):
        own.drop(columns="as_of").to_csv(folder / f"cases_{day:%F}.csv", index=False)
    return folder


@pytest.mark.parametrize("how", ["file", "folder"])
def test_a_place_that_a_vintage_leaves_out_stays_as_it_stood(how, tmp_path, caplog):
    table = vintages(WEEKLY, WEEKS[-5:])
    source = saved(table[(table["location"] != "North") | (table["as_of"] < WEEKS[-2])], how, tmp_path)
    then = table[(table["location"] == "North") & (table["as_of"] == WEEKS[-3])]["value"]
    data, total = casecast.load(source), casecast.load(source, total=True)
    np.testing.assert_array_equal(weeks(data, "North"), then)
    np.testing.assert_array_equal(weeks(data.earlier[-1], "North"), then)
    assert list(weeks(total)) == list(np.nansum([weeks(data.up_to_date(), name) for name in PLACES], axis=0))
    assert total.find().incomplete_from == WEEKS[-3] + pd.Timedelta(days=1)
    assert "'North' has not yet reported" in caplog.text


def test_a_total_share_keeps_the_counts_of_a_place_that_is_left_out():
    table = vintages(WEEKLY, WEEKS[-2:]).assign(tests=lambda rows: 1000 * (1 + (rows["location"] == "North")))
    kept = table[(table["location"] != "North") | (table["as_of"] < WEEKS[-1])]
    whole, found = (
        casecast.load(one, column="value", denominator="tests", total=True) for one in (table, kept)
    )
    assert weeks(found)[:-2] == pytest.approx(weeks(whole)[:-2])


def test_a_place_under_a_new_name_is_not_counted_twice():
    table = vintages(WEEKLY, WEEKS[-3:])
    renamed = table.copy()
    renamed.loc[(table["location"] == "North") & (table["as_of"] == WEEKS[-1]), "location"] = "Highlands"
    assert list(weeks(casecast.load(renamed, total=True))) == list(weeks(casecast.load(table, total=True)))


def test_a_triangle_has_no_zeros_before_a_place_joins_or_where_it_sent_nothing():
    week = (WEEKLY["reference_date"] - MONDAY).dt.days // 7
    absent = (week < 3) | week.between(8, 12) | (WEEKLY["report_date"] > WEEKS[-3])
    found = weeks(casecast.load(WEEKLY[(WEEKLY["location"] != "North") | ~absent], cumulative=False), "North")
    assert list(np.flatnonzero(np.isnan(found)) + 3) == [8, 9, 10, 11, 12, 18, 19]


@pytest.mark.parametrize(("zeros", "last"), [(False, 0.0), (True, np.nan)])
def test_a_small_places_silence_is_zero_only_in_a_triangle_that_leaves_out_its_zeros(zeros, last):
    table = triangle([[200] * 20, [2] * 15 + [0] * 5], (0.7, 0.3), 7)
    table = table[(table["count"] > 0) | (zeros & (table["report_date"] < WEEKS[-4]))]
    np.testing.assert_array_equal(weeks(casecast.load(table, cumulative=False), "South")[-3:], [last] * 3)


def test_a_table_without_zeros_invents_none_for_a_busy_place():
    values = np.array([[np.nan] * 5 + [500] * 13 + [np.nan] * 2, np.resize([1, np.nan, 2], 20), [3] * 20])
    data = casecast.load(long_table(values, PLACES, weekly=True).dropna())
    np.testing.assert_array_equal(weeks(data, "North"), values[0, 5:])
    assert list(weeks(data, "South")) == list(np.nan_to_num(values[1]))


def line_list(mean, days=60, seed=0):
    table = triangle(poisson(np.resize(mean, days), seed), seed=seed)
    table = table.loc[table.index.repeat(table["count"]), ["reference_date", "report_date"]]
    return table.rename(columns={"reference_date": "onset_date"}).reset_index(drop=True)


def test_a_sorted_list_goes_by_onset_though_its_first_rows_share_one():
    assert casecast.load(line_list(400, 12), line_list=True).earlier


def test_a_case_without_an_onset_gets_one_from_the_delays_known_by_then(caplog):
    whole = line_list(60)
    table = whole.assign(onset_date=whole["onset_date"].mask(np.arange(len(whole)) % 3 > 0))
    counts = [casecast.load(one, line_list=True).find().counts for one in (whole, table, table[::-1])]
    assert counts[1].sum() == len(whole) and counts[1].equals(counts[2]) and "were dated by" in caplog.text
    assert counts[1][-4:].sum() == pytest.approx(counts[0][-4:].sum(), rel=0.15)
    day = MONDAY + pd.Timedelta(days=30)
    then, later = (casecast.load(one, line_list=True) for one in (table[table["report_date"] <= day], table))
    assert casecast.nowcast(then).equals(casecast.nowcast(later, until=day))


@pytest.mark.parametrize("column", ["report_date", "onset_date"])
@pytest.mark.parametrize("days", [5, 30])
def test_a_mistyped_date_in_a_list_moves_no_origin(column, days, caplog):
    table = line_list(20)
    last = table["report_date"].max()
    table.loc[len(table) - 30, column] = last + pd.Timedelta(days=days)
    data = casecast.load(table, line_list=True)
    assert data.as_of == data.last_day == last and data.find().counts.sum() == len(table)
    assert "taken as mistyped" in caplog.text


def test_a_mistyped_report_in_a_triangle_is_left_out(caplog):
    table = WEEKLY.copy()
    table.loc[table.index[4], "report_date"] = WEEKS[-1] + pd.Timedelta(weeks=4)
    assert casecast.load(table, cumulative=False).as_of == WEEKS[-1] and "taken as mistyped" in caplog.text


@pytest.mark.parametrize(("mean", "onset"), [(1.5, -2), (20, 28)], ids=["late report", "new case"])
def test_a_true_straggler_is_believed(mean, onset):
    table = line_list(mean)
    last = table["report_date"].max()
    table.loc[len(table)] = last + pd.Timedelta(days=onset), last + pd.Timedelta(days=30)
    assert casecast.load(table, line_list=True).as_of == last + pd.Timedelta(days=30)


@pytest.mark.parametrize("columns", [["onset_date"], ["onset_date", "report_date"]])
def test_a_lists_silence_is_zero_up_to_the_day_that_it_is_read(columns, tmp_path, capsys):
    line_list([25, 20, 15, 12, 9] * 2, 10)[columns].to_csv(file := tmp_path / "list.csv", index=False)
    data = casecast.load(file, line_list=True)
    now = casecast.nowcast(data, until="2024-03-01")
    assert f"{now['date'].iloc[-1]:%F}" == "2024-03-01" and now["median"].tail(14).sum() == 0
    assert f"{casecast.forecast(data, until='2024-03-01')['date'].iloc[0]:%F}" == "2024-03-02"
    assert main(["clean", str(file), "--line-list", "--until", "2024-03-01"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("2024-03-01,0,0,")
    with pytest.raises(casecast.CasecastError, match="outside its data"):
        casecast.forecast(data, until="2042-03-01")


def test_a_total_is_not_marked_for_a_very_small_place():
    values = poisson(np.outer([900, 5], np.ones(20))).astype(float)
    values[1, -1], values[1, 0] = np.nan, 0
    data = casecast.load(long_table(values, PLACES[:2], weekly=True).dropna(), total=True)
    assert data.find().incomplete_from is None


def test_many_reports_after_a_break_are_no_mistake():
    table = line_list(20)
    last = table["report_date"].max()
    table.loc[table["report_date"] > last - pd.Timedelta(days=5), "report_date"] = last
    table = table[table["onset_date"] <= last - pd.Timedelta(days=5)]
    assert casecast.load(table, line_list=True).as_of == last


def test_lone_cases_without_an_onset_get_the_spread_of_the_latest_delays():
    days = pd.date_range(MONDAY, periods=200).repeat(20)
    delays = np.where(np.arange(len(days)) < 2000, 30, np.resize([0, 2, 4], len(days)))
    table = pd.DataFrame(
        {"onset_date": days - pd.to_timedelta(delays, "D"), "report_date": days, "place": "A"}
    )
    lone = pd.DataFrame({"onset_date": pd.NaT, "report_date": days.unique()[-60::10], "place": "B"})
    onsets = casecast.load(pd.concat([table, lone]), line_list=True).find("B").counts
    assert set((pd.DatetimeIndex(lone["report_date"]) - onsets.index[onsets > 0]).days) == {0, 2, 4}


@pytest.mark.parametrize(("places", "parts"), [(64, 64), (65, 1)])
def test_a_lists_total_watches_only_so_many_places(places, parts):
    table = line_list(20)
    table["district"] = [f"District {at % places}" for at in range(len(table))]
    assert len(casecast.load(table, line_list=True, total=True).find().parts) == parts


@pytest.mark.parametrize(("weeks_ago", "is_said"), [(13, False), (14, True), (60, False)])
def test_a_total_says_which_place_it_has_lost(weeks_ago, is_said, caplog):
    values = poisson(np.full((2, 80), 100)).astype(float)
    values[0, -weeks_ago:] = np.nan
    casecast.load(long_table(values, PLACES[:2], weekly=True).dropna(), total=True)
    assert ("goes on without 'North'" in caplog.text) == is_said
