import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.shared import shared

from casecast.data.reading.files import read_cases
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.errors import CasecastError
from casecast.maps import world
from casecast.maps.counts import county_snapshot, snapshot
from casecast.paths import BUNDLED

NAN = math.nan


def place(counts, name="A", start="2021-01-01", **rest):
    return Reported(name, pd.Series(counts, pd.date_range(start, periods=len(counts)), dtype=float), **rest)


def by_name(counts):
    return counts.places.set_index("place")


@pytest.fixture(scope="module")
def hpsc():
    return read_cases(shared("data/mirror/Covid19CountyStatisticsHPSCIreland.csv"))


@pytest.fixture(scope="module")
def owid():
    return read_cases(shared("data/thesis-vintage/owid-covid-data_2021-02-24.zip"))


def test_dublin_has_the_reference_values(hpsc):
    january, february = (by_name(county_snapshot(hpsc, day)) for day in ("2021-01-19", "2021-02-21"))
    assert january.loc["Dublin", ["population", "total"]].tolist() == [1_347_359, 61_224]
    # Its total falls by 620 on the 16th, inside these 14 days.
    assert february.loc["Dublin", "cases_14_days"] == 4_479
    assert len(february) == 26


def test_county_rates_are_those_that_hpsc_publishes(hpsc):
    rows = pd.read_csv(shared("data/mirror/Covid19CountyStatisticsHPSCIreland.csv"))
    published = rows[rows["TimeStamp"].str.startswith("2021/02/21")].set_index("CountyName")
    ours = by_name(county_snapshot(hpsc, "last"))["total_per_100k"]
    np.testing.assert_allclose(ours[published.index], published["PopulationProportionCovidCases"])


def test_the_bundled_counties_are_a_slight_revision_of_the_published_ones(hpsc):
    bundled = by_name(county_snapshot(read_cases(BUNDLED / "county_cases.csv"), "2021-02-21"))
    published = by_name(county_snapshot(hpsc, "2021-02-21"))
    assert bundled["population"].equals(published["population"])
    np.testing.assert_allclose(bundled["total"], published["total"], rtol=0.03)


def test_the_bundled_counties_make_up_the_state_and_invent_no_other_day(caplog):
    counts = county_snapshot(read_cases(BUNDLED / "county_cases.csv"), "2021-02-14")
    assert counts.places["population"].sum() == 4_761_865  # the 2016 census
    assert counts.day == pd.Timestamp("2021-02-21")
    assert "maps.county_date" in caplog.text
    assert by_name(counts).loc["Dublin", "cases_14_days"] == 74_425 - 69_919


def test_a_file_without_counties_is_refused():
    with pytest.raises(CasecastError, match=r"maps\.county_source"):
        county_snapshot(CaseTable("long", "x.csv", [place([1, 2])]), "last")


def test_the_world_total_is_the_reference_value(owid):
    curve = world.world_curve(owid, "2021-02-23")
    assert (curve.total, curve.is_world) == (111_285_971, True)
    assert curve.daily.sum() == pytest.approx(111_285_971)


def test_aggregates_are_neither_summed_nor_mapped(owid):
    without_world = CaseTable("owid", "", [p for p in owid.places if p.name != "World"])
    assert world.world_curve(without_world, "2021-02-23").total == pytest.approx(111_285_971, rel=0.01)
    mapped = by_name(world.country_snapshot(owid, "2021-02-22"))
    assert not {"World", "Europe", "European Union", "Asia"} & set(mapped.index)
    assert mapped.loc["Kosovo", "code"] == "XKX"


def test_rates_agree_with_owids_own(owid):
    rows = pd.read_csv(
        shared("data/thesis-vintage/owid-covid-data_2021-02-24.zip"),
        usecols=["location", "date", "new_cases_per_million"],
    )
    rows = rows[rows["date"].between("2021-02-09", "2021-02-22")]
    theirs = rows.groupby("location")["new_cases_per_million"].sum()
    ours = by_name(world.country_snapshot(owid, "2021-02-22"))["cases_14_days_per_million"].dropna()
    assert len(ours) > 180
    np.testing.assert_allclose(ours, theirs[ours.index], atol=0.01)


def test_jhus_populations_are_of_countries_and_territories_not_provinces():
    people = world.read_populations(shared("data/mirror/UID_ISO_FIPS_LookUp_Table.csv"))
    millions = {code: round(people[code] / 1e6, 1) for code in ("IRL", "XKX", "NAM", "HKG", "GRL")}
    assert millions == {"IRL": 4.9, "XKX": 1.8, "NAM": 2.5, "HKG": 7.5, "GRL": 0.1}
    assert people["USA"] > 3e8


def test_three_countries_are_not_the_world():
    places = [place([1] * 20, name, code=name) for name in ("IRL", "ITA", "USA")]
    curve = world.world_curve(CaseTable("long", "", places), "last")
    assert (curve.total, curve.countries, curve.is_world) == (60, 3, False)


@given(st.lists(st.integers(0, 10**6), min_size=14, max_size=60), st.integers(0, 10**6))
def test_fourteen_days_are_fourteen_days(counts, before):
    row = snapshot([place(counts, total_before=before)], "last", "key").places.iloc[0]
    assert (row["cases_14_days"], row["total"]) == (sum(counts[-14:]), before + sum(counts))


def test_a_missing_day_at_the_start_takes_its_share_of_the_next_report():
    row = snapshot([place([10, NAN, 20] + [10] * 13)], "last", "key").places.iloc[0]
    assert row["cases_14_days"] == 140


def test_a_fall_in_the_total_never_gives_a_negative_count():
    row = snapshot([place([500] * 20 + [10] * 10 + [-400] + [10] * 3)], "last", "key").places.iloc[0]
    assert 0 < row["cases_14_days"] <= 130
    assert "fell" in row["note"]


def test_a_place_that_stopped_reporting_has_no_data_and_a_late_starter_has():
    places = [place([1] * 40), place([1] * 20, "Stopped"), place([2] * 5, "New", start="2021-02-05")]
    counts = by_name(snapshot(places, "last", "key"))["cases_14_days"]
    np.testing.assert_array_equal(counts, [14, NAN, 10])


def test_a_total_that_froze_is_no_data_but_a_quiet_fortnight_is_zero():
    places = [place([900] * 30 + [0] * 20), place([1, 0, 0, 0, 0] * 6 + [0] * 20, "Quiet")]
    np.testing.assert_array_equal(snapshot(places, "last", "key").places["cases_14_days"], [NAN, 0])


@pytest.mark.parametrize(
    ("asked", "drawn"),
    [("1999-01-01", "2021-01-30"), ("2030-01-01", "2021-01-30"), ("last - 3", "2021-01-27")],
)
def test_a_day_outside_the_data_gives_way_to_the_last(asked, drawn):
    assert snapshot([place([1] * 30)], asked, "key").day == pd.Timestamp(drawn)


def test_comparisons_move_into_the_data_and_skip_absent_countries(caplog):
    table = CaseTable("long", "", [place([70] * 100, "Ireland", "2024-01-01", code="IRL", population=5e6)])
    days = world.compared_days(table, "2020-12-15", "2021-02-15")
    assert (len(days), days[-1]) == (63, pd.Timestamp("2024-04-09"))
    series = world.compared_series(table, ["IRL", "Italy"], days)
    assert list(series) == [("IRL", "count"), ("IRL", "line")]
    np.testing.assert_allclose(series["IRL", "count"], 14)
    assert "Italy is not compared" in caplog.text


@pytest.mark.parametrize(
    ("counts", "day"),
    [
        ([100] * 20 + [5000] + [100] * 19, 20),
        ([0, 0, 0, 0, 0, 0, 7000] * 5 + [0] * 5, None),  # weekly reports
        (([7000] + [0] * 9) * 4, None),  # every ten days
        (100 * 1.3 ** np.arange(40), None),  # growth
        ([5000] + [100] * 39, None),  # a first total
        ([2] * 20 + [50] + [2] * 19, None),  # too small to show
    ],
)
def test_a_backlog_is_a_lone_spike_that_shows_on_the_worlds_curve(counts, day):
    places = [place([1000] * 40, "Steady"), place(counts, "Late")]
    found = world.world_curve(CaseTable("long", "own.csv", places), "last").backlogs
    expected = [] if day is None else [(places[1].counts.index[day], "Late", 5000, 6000)]
    assert found == expected
