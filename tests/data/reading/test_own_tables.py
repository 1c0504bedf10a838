"""Which column holds what, in tables that users and other programs make."""

import gzip
from datetime import date, timedelta
from itertools import accumulate

import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_array_equal

from casecast.data import limits
from casecast.data.reading.files import read_vintages
from casecast.errors import CasecastError

DAILY = [12, 15, 9, 20, 18, 25, 14, 30, 28, 22, 35, 31, 40, 26, 44]
TOTALS = list(accumulate(DAILY))


def csv(header, *columns, first=date(2021, 3, 1), step=1):
    rows = [(first + timedelta(step * at), *row) for at, row in enumerate(zip(*columns, strict=True))]
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def lines(*rows):
    return "\n".join([*rows, ""])


def counts(table):
    return {place.name: list(place.counts) for place in table.places}


@pytest.mark.parametrize(
    ("name", "values", "note"),
    [
        ("cases", DAILY, "as new counts"),
        ("cases", TOTALS, "as running totals"),
        ("ConfirmedCovidCases", TOTALS, "as running totals"),
        ("total_cases", TOTALS, "as running totals"),
        ("Total cases", DAILY, "as new counts"),
        ("measles", DAILY, "as new counts"),
    ],
)
def test_daily_or_cumulative_is_told_by_name_and_shape_and_said_aloud(name, values, note, read, caplog):
    table = read(csv(f"date,{name}", values))
    assert (list(table.find().counts), table.named) == (DAILY, False)
    assert note in " ".join(table.notes)
    # Only totals that no name vouches for are worth a warning.
    assert ("--daily" in caplog.text) == (values is TOTALS and "total" not in name)


def test_the_name_or_the_user_overrules_the_shape(read):
    assert list(read(csv("date,new_cases", TOTALS)).find().counts) == TOTALS
    assert list(read(csv("date,cases", TOTALS), cumulative=False).find().counts) == TOTALS
    assert list(read(csv("date,cases", [100, 150, 140, 190]), cumulative=True).find().counts) == [
        100,
        50,
        -10,
        50,
    ]
    assert list(read(csv("date,total", [100, 150, 140, 190])).find().counts) == [100, 50, -10, 50]
    assert list(read(csv("date,cases", [500] * 20)).find().counts) == [500] * 20


def test_a_name_at_odds_with_the_shape_is_refused(read):
    with pytest.raises(CasecastError, match=r"often falls.*--cumulative.*--daily"):
        read(csv("date,cumulative_cases", DAILY))


def test_a_first_total_that_is_a_history_is_no_days_count(read):
    place = read(csv("date,total_cases", [5000 + total for total in TOTALS])).find()
    assert (place.total_before, list(place.counts)) == (5012, DAILY[1:])
    place = read(csv("date,total_cases,new_cases", [5000 + total for total in TOTALS], DAILY)).find()
    assert (place.total_before, list(place.counts)) == (5000, DAILY)


def test_blanks_and_filled_in_zeros_among_totals_are_days_without_a_report(read):
    place = read(csv("date,cumulative", [30, 60, "", 0, 150, "NA"])).find()
    assert_array_equal(place.counts, [30, 30, nan, nan, 90, nan])


def test_any_count_column_can_be_the_series(read):
    content = csv(
        "date,Cases per million,New Cases,New Deaths,ICU admissions", [0.5, 1], [9, 8], [2, 1], [4, 3]
    )
    tables = [read(content, column=column) for column in (None, "deaths", "icu_admissions")]
    found = [(table.measure, list(table.find().counts)) for table in tables]
    assert found == [("cases", [9, 8]), ("deaths", [2, 1]), ("ICU admissions", [4, 3])]
    with pytest.raises(CasecastError, match=r"no column 'New Deths'. Did you mean 'New Deaths'"):
        read(content, column="New Deths")
    with pytest.raises(CasecastError, match=r"'male cases' or 'female cases'.*--column"):
        read(csv("date,male cases,female cases", [1, 2], [3, 4]))


TWO_PLACES = {
    "long": lines(
        "date,county,cases",
        "2021-03-01,Cork,5",
        "2021-03-01,Mayo,2",
        "2021-03-02,cork ,3",
        "2021-03-02,Mayo,1",
    ),
    "oddly named": lines(
        "when,who,n", "2021-03-01,Cork,5", "2021-03-02,Cork,3", "2021-03-01,Mayo,2", "2021-03-02,Mayo,1"
    ),
    "down": lines("date,Cork,Mayo", "2021-03-01,5,2", "2021-03-02,3,1"),
    "across": lines("county,population,2021-03-01,2021-03-02", "Cork,500,5,3", "Mayo,100,2,1", "Source: us"),
    "across, unnamed": lines(",1 Mar 2021,2 Mar 2021", "Cork,5,3", "Mayo,2,1"),
    "indicators": lines(
        "date,region,metric,value",
        *("2021-03-01,Cork,cases,5", "2021-03-01,Cork,deaths,1", "2021-03-02,Cork,cases,3"),
        *("2021-03-01,Mayo,cases,2", "2021-03-02,Mayo,cases,1"),
    ),
}


@pytest.mark.parametrize("shape", TWO_PLACES)
def test_long_and_wide_tables(shape, read):
    assert counts(read(TWO_PLACES[shape])) == {"Cork": [5, 3], "Mayo": [2, 1]}


def test_a_wide_tables_total_is_an_aggregate_and_its_places_may_sound_like_anything(read):
    table = read(csv("date,New York,Kansas City,State College,Total", [5, 3], [2, 2], [1, 0], [8, 5]))
    assert [place.aggregate for place in table.places] == [False, False, False, True]
    assert counts(table)["Kansas City"] == [2, 2]


def test_places_of_one_name_are_told_apart_or_summed_on_request(read):
    rows = ["2021-03-01,Ohio,Lake,5", "2021-03-01,Utah,Lake,2", "2021-03-01,Utah,Cache,1"]
    content = lines("date,state,county,cases", *rows)
    assert counts(read(content)) == {"Lake, Ohio": [5], "Lake, Utah": [2], "Cache": [1]}
    assert counts(read(content, place_column="state")) == {"Ohio": [5], "Utah": [3]}


def test_numbered_places(read):
    content = lines("date,fips,cases", "2021-03-01,01001,5", "2021-03-01,01003,2", "2021-03-02,01001,3")
    assert counts(read(content)) == {"01001": [5, 3], "01003": [2]}


def test_dates_are_sorted_equal_repeats_merged_and_unequal_ones_refused(read):
    rows = ["date,cases", "2021-03-04,7", "2021-03-01,5", "2021-03-02,9", "2021-03-01,5", "2021-03-02,"]
    assert_array_equal(read(lines(*rows)).find().counts, [5, 9, nan, 7])
    with pytest.raises(
        CasecastError, match="2021-03-04 has two different counts: 7 on line 2 and 8 on line 7"
    ):
        read(lines(*rows, "2021-03-04,8"))


def test_two_columns_of_dates_need_a_choice(read):
    content = lines("onset_date,report_date,cases", "2021-03-01,2021-03-05,4", "2021-03-02,2021-03-06,2")
    with pytest.raises(CasecastError, match=r"'onset_date', 'report_date'.*--date-column"):
        read(content)
    assert read(content, date_column="report_date").find().counts.index[0] == pd.Timestamp("2021-03-05")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (lines("week,cases", "2021-W09,70", "2021-W10,35", "2021-W11,140"), {}),
        (lines("year_week,cases", "2021-09,70", "2021-10,35", "2021-11,140"), {}),
        (lines("year,week,cases", "2021,9,70", "2021,10,35", "2021,11,140"), {}),
        (csv("date,cases", [70, 35, 140], first=date(2021, 3, 7), step=7), {}),
        (csv("week commencing,cases", [70, 35, 140], step=7), {}),
        (csv("date,cases", [70, 35, 140], step=7), {"week_date": "start"}),
        (csv("date,total_cases", [9000, 9070, 9105, 9245], first=date(2021, 2, 28), step=7), {}),
    ],
)
def test_weekly_totals_land_on_each_weeks_last_day(content, options, read):
    place = read(content, **options).find()
    assert place.weekly and place.counts.index[0] == pd.Timestamp("2021-03-01")
    assert_array_equal(place.counts, [count for total in (70, 35, 140) for count in [nan] * 6 + [total]])


def test_dates_filled_in_far_ahead_are_no_late_reports(read):
    assert list(read(csv("date,cases", DAILY + [""] * 200)).find().counts) == DAILY
    assert len(read(csv("date,cases", DAILY + [""] * 3)).find().counts) == len(DAILY) + 3


def test_a_mistyped_year_is_refused(read):
    with pytest.raises(CasecastError, match=r"far from all the others.*2031-03-16 \(line 17\)"):
        read(csv("date,cases", DAILY) + "2031-03-16,40\n")


def test_owids_current_layout_recovers_the_negative_days_that_it_leaves_blank(read):
    rows = ["country,date,total_cases,new_cases,code,continent,population"]
    for name, code in [("Namibia", "NAM"), ("High-income countries", "OWID_HIC"), ("World excl. China", "")]:
        days = zip((100, 150, 140, 190), (100, 50, "", 50), strict=True)
        rows += [
            f"{name},2021-03-0{at},{total},{new},{code},,2500000" for at, (total, new) in enumerate(days, 1)
        ]
    table = read(lines(*rows))
    assert (table.layout, [place.aggregate for place in table.places]) == ("owid", [False, True, True])
    assert (list(table.find("NA").counts), table.find("NA").population) == ([100, 50, -10, 50], 2_500_000)


def test_jhus_file_of_us_counties_gives_states(read):
    content = lines(
        "UID,Admin2,Province_State,Country_Region,Combined_Key,Population,1/22/20,1/23/20",
        '1,Bibb,Georgia,US,"Bibb, Georgia, US",100,1,3',
        '2,Cobb,Georgia,US,"Cobb, Georgia, US",200,0,5',
    )
    georgia = read(content).find()
    assert (list(georgia.counts), georgia.code, georgia.population) == ([1, 7], None, 300)
    assert counts(read(content, place_column="Combined_Key"))["Cobb, Georgia, US"] == [0, 5]


def test_each_vintage_is_read_from_its_own_rows(tmp_path, read):
    early = ["as_of,date,value", "2021-03-03,2021-03-01,5", "2021-03-03,2021-03-02,7"]
    later = [f"2021-03-20,2021-03-{day:02},{total}" for day, total in enumerate(TOTALS, 1)]
    assert list(read(lines(early[0], *later, *early[1:])).find().counts) == DAILY
    vintages = read_vintages(tmp_path / "cases.csv")
    assert [(day.day, list(table.find().counts)) for day, table in vintages] == [(3, [5, 7]), (20, DAILY)]


@pytest.mark.parametrize(
    ("limit", "unit"),
    [("BYTES", "bytes"), ("ROWS", "rows"), ("CELLS", "cells"), ("PLACES", "places"), ("PLACE_DAYS", "days")],
)
def test_a_file_past_a_limit_is_refused(limit, unit, read, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(CasecastError, match=f"past the limit of 1 {unit}"):
        read(TWO_PLACES["long"])


def test_the_limits_on_unpacked_size_lines_and_years(read, monkeypatch):
    with pytest.raises(CasecastError, match="characters in a line"):
        read("ab," * limits.LINE_BYTES)
    with pytest.raises(CasecastError, match="55,000 days"):
        read(lines("date,cases", "1821-03-01,1", "2021-03-01,1"))
    monkeypatch.setattr(limits, "BYTES", 10_000)
    with pytest.raises(CasecastError, match="bytes, unpacked"):
        read(gzip.compress(b"2021-03-01,1\n" * 10_000))


def test_a_smooth_curve_of_growth_is_not_taken_for_totals(read):
    curve = [round(100 * 1.05**day) for day in range(40)]
    assert list(read(csv("date,cases", curve)).find().counts) == curve
    assert list(read(csv("date,cases", list(accumulate(curve)))).find().counts) == curve


def test_jhus_file_reshaped_to_a_row_a_day_still_sums_provinces(read):
    rows = ["Quebec,Canada,{},{}", "Yukon,Canada,{},{}", ",Denmark,{},{}", "Greenland,Denmark,{},{}"]
    rows = [row.format(*day) for row in rows for day in [("2021-03-01", 2), ("2021-03-02", 5)]]
    table = read(lines("Province/State,Country/Region,Date,Cumulative", *rows))
    assert counts(table) == {"Canada": [4, 6], "Denmark": [2, 3], "Greenland": [2, 3]}


def test_spellings_that_differ_by_an_apostrophe_or_a_stray_byte_are_one_place(read):
    content = "date,place,cases\n2021-03-01,Côte d'Ivoire,5\n2021-03-02,CÔTE D’IVOIRE,3\n".encode()
    content += "2021-03-03,Côte d'Ivoire,4\n".encode("cp1252")
    assert counts(read(content)) == {"Côte d'Ivoire": [5, 3, 4]}
