"""What a place has not reported is unknown. The truths are simulated."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from support.panels import long_table
from support.triangles import DELAYS, MONDAY, poisson, triangle, vintages

import casecast
from casecast.data.cleaning.policy import Policy
from casecast.files import read_csv, read_json
from casecast.results import filenames
from casecast.workflow.stages.fit import fit_place
from casecast.workflow.stages.forecast import forecast_place
from casecast.workflow.stages.prepare import Preparation, prepare

PLACES = ["North", "South", "East"]
WEEKLY = (0.5, 0.3, 0.15, 0.05)
ABSENCES = [
    *((form, absence) for form in ("triangle", "list") for absence in ("withheld", "joins")),
    *(("vintages", absence) for absence in ("withheld", "dropped", "joins")),
]


class World(NamedTuple):
    table: pd.DataFrame
    options: dict
    truth: pd.DataFrame  # by date, for each place and the total, up to four cycles after the last report
    absent: str
    last: pd.Timestamp


def world(seed, form, absence, days=7):
    """Three places whose counts wander together and apart. One is absent for one to four cycles."""
    rng, cycle = np.random.default_rng([seed, days]), 7 // days
    periods, ahead = (30, 4) if days == 7 else (70, 28)
    growth = rng.normal(0, 0.07, (4, (periods + ahead) // cycle)).repeat(cycle, axis=1) / cycle
    logs = (growth[:3] + growth[3] + 0.4 * growth[3].cumsum() / cycle).cumsum(axis=1)
    mean = rng.uniform(300, 500, (3, 1)) / cycle * np.exp(logs - logs[:, periods, None])
    final = rng.poisson(mean * rng.gamma(400, 1 / 400, mean.shape))
    table = triangle(final[:, :periods], WEEKLY if days == 7 else DELAYS, days, seed, places=PLACES)
    absent, last = str(rng.choice(PLACES)), MONDAY + pd.Timedelta(days=days * (periods - 1))
    edge = last - pd.Timedelta(days=days * int(rng.integers(1, 4 * cycle + 1)))
    is_own = table["location"] == absent
    if absence == "withheld":
        table = table[~is_own | (table["report_date"] <= edge)]
    elif absence == "joins":  # with its new reports alone, or with its new dates alone
        table = table[~is_own | (table[rng.choice(["report_date", "reference_date"])] > edge)]
    options = {}
    if form == "vintages":
        table = vintages(
            table, list(pd.date_range(end=last, periods=12 if days == 7 else 42, freq=f"{days}D"))
        )
        table = table[(table["location"] != absent) | (table["as_of"] <= edge) | (absence != "dropped")]
    elif form == "list":
        table = table.loc[table.index.repeat(table["count"])].drop(columns="count")
        table, options = table.rename(columns={"reference_date": "onset_date"}), {"line_list": True}
    else:
        table, options = table[table["count"] > 0], {"cumulative": False}
    truth = pd.DataFrame(final.T, pd.date_range(MONDAY, periods=periods + ahead, freq=f"{days}D"), PLACES)
    return World(table, {"week_date": "end", **options}, truth.assign(Total=truth.sum(axis=1)), absent, last)


def held(one):
    """Whether each 95% band holds the truth: the absent place's and the total's, of the last four cycles and
    the next two.
    """
    found = {}
    for name, total in ((one.absent, False), ("Total", True)):
        data = casecast.load(one.table, total=total, **one.options)
        step = data.places[0].step.unit
        now = casecast.nowcast(data, place=name)
        now = now[now["date"] > one.last - pd.Timedelta(weeks=4)]
        for when, rows in (("now", now), ("ahead", casecast.forecast(data, 14, place=name, step=step))):
            assert rows["date"].iloc[-1] == one.last + pd.Timedelta(days=14 * (when == "ahead"))
            truth = one.truth[name][rows["date"]].to_numpy()
            found[total, when] = np.mean((rows["lower_95"] <= truth) & (truth <= rows["upper_95"]))
    return found


@pytest.mark.parametrize("days", [7, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("form", "absence"), ABSENCES)
def test_the_bands_of_an_absent_place_and_of_its_total_hold_the_truth(form, absence, days):
    first = 10 * ABSENCES.index((form, absence))
    found = pd.DataFrame(
        [held(world(seed, form, absence, days)) for seed in range(first, first + 6 - 2 * (days == 1))]
    )
    assert all(found[[(total, "now"), (total, "ahead")]].mean(axis=None) >= 0.9 for total in (False, True))


def flat(periods=30, levels=(500, 400, 300), delays=WEEKLY, days=7):
    return triangle(poisson(np.outer(levels, np.ones(periods))), delays, days, places=PLACES)


def withheld(table, weeks, place="North"):
    edge = table["report_date"].max() - pd.Timedelta(weeks=weeks)
    return table[(table["location"] != place) | (table["report_date"] <= edge)]


def plain(values):
    """Weekly counts without a history of reports. NaN is a row that is left out."""
    return long_table(values, PLACES[: len(values)], weekly=True).dropna()


def width(rows):
    return (rows["upper_95"] - rows["lower_95"]).to_numpy()


def test_a_silent_place_follows_the_others_in_a_band_that_widens():
    final = poisson(np.outer([500, 400, 300], np.append(np.ones(27), [1.3, 1.7, 2.2]))).astype(float)
    truth, final[0, -3:] = final[0, -3:].copy(), np.nan
    now = casecast.nowcast(casecast.load(plain(final)), place="North").tail(3)
    assert now["median"].to_numpy() == pytest.approx(truth, rel=0.15) and now["reported"].isna().all()
    assert (np.diff(width(now) / now["median"]) > 0).all()


def test_a_place_that_has_gone_its_own_way_does_not_follow_the_others():
    waves = np.exp(np.sin(np.arange(31) / 2))
    final = poisson(np.array([np.full(31, 500), 400 * waves, 300 * waves])).astype(float)
    final[0, -3:] = np.nan
    now = casecast.nowcast(casecast.load(plain(final)), place="North")
    assert now["median"].iloc[-1] == pytest.approx(500, rel=0.2)


def test_a_zero_for_a_busy_place_is_no_report_to_its_total():
    final = poisson(np.outer([500, 400, 300], np.ones(30)))
    final[0, -1] = 0
    now = casecast.nowcast(casecast.load(plain(final), total=True))
    assert now["median"].iloc[-1] == pytest.approx(1200, rel=0.1) and "'North'" in now.attrs["notes"][0]


@pytest.mark.parametrize("absence", ["late", "joins"])
def test_a_files_own_total_holds_the_draws_of_a_place_that_it_lacks(absence):
    final = poisson(np.outer([500, 400, 300], np.ones(30))).astype(float)
    final[0, slice(-6, None) if absence == "late" else slice(-1)] = np.nan
    table = long_table(np.vstack([final, np.nansum(final, axis=0)]), [*PLACES, "Total"], weekly=True)
    now = casecast.nowcast(casecast.load(table.dropna()), place="Total")
    assert (
        now["median"].to_numpy() == pytest.approx(1200, rel=0.2) and now.attrs["trends"][0].word == "unclear"
    )
    assert ["'North'" in note for note in now.attrs["notes"]] == [True, False]


def test_a_late_place_is_as_incomplete_as_it_was_under_a_given_delay_too():
    data = casecast.load(withheld(flat(), 2), cumulative=False)
    for keywords in ({}, {"delay": (7, 7)}):
        row = casecast.nowcast(data, place="North", **keywords).iloc[-3]
        assert row["median"] > 1.5 * row["reported"]


def test_a_long_silence_teaches_no_delay():
    days = list(pd.date_range(end=MONDAY + pd.Timedelta(weeks=29), periods=16, freq="7D"))
    table = vintages(flat(), days)
    stale = table[(table["location"] == "North") & (table["as_of"] == days[3])]
    table = table[(table["location"] != "North") | (table["as_of"] <= days[3]) | (table["as_of"] > days[-3])]
    table = pd.concat([table, *(stale.assign(as_of=day) for day in days[4:-2])])
    row = casecast.nowcast(casecast.load(table), place="North").iloc[-2]
    assert row["median"] == pytest.approx(row["reported"] / 0.8, rel=0.04) and width(row.to_frame().T) < 120


def test_an_outbreak_that_starts_or_ends_in_one_place_is_no_absence():
    course = np.zeros((3, 70))
    course[0], course[1, 20:40] = 30, 12 * np.exp(-((np.arange(20) - 6) ** 2) / 18)
    course[2, -16:] = 2 * 1.2 ** np.arange(16)
    table = triangle(poisson(course), places=PLACES)
    assert casecast.nowcast(as_list(table, total=True)).attrs["notes"] == []
    ended = casecast.nowcast(as_list(table), place="South").attrs["trends"][0]
    assert (ended.word, ended.absence) == ("no cases", "")


def test_a_place_that_joins_with_its_past_keeps_it():
    days = list(pd.date_range(end=MONDAY + pd.Timedelta(weeks=29), periods=10, freq="7D"))
    table = vintages(flat(), days)
    table = table[(table["location"] != "North") | (table["as_of"] == days[-1])]
    now = casecast.nowcast(casecast.load(table), place="North")
    assert (
        now["median"].to_numpy() == pytest.approx(500, rel=0.2) and len(now) == 8 and not now.attrs["notes"]
    )


def test_a_place_that_joins_with_new_reports_alone_begins_there_and_keeps_its_cases():
    table = flat()
    table = table[(table["location"] != "North") | (table["report_date"] >= MONDAY + pd.Timedelta(weeks=28))]
    data = casecast.load(table, cumulative=False)
    assert casecast.nowcast(data, place="North")["median"].to_numpy() == pytest.approx([500, 500], rel=0.2)
    ahead = casecast.forecast(data, place="North", step="week").iloc[0]
    assert ahead["cumulative_lower_95"] > data.find("North").counts.sum() + ahead["lower_95"]
    total = casecast.forecast(casecast.load(table, cumulative=False, total=True), step="week").iloc[0]
    assert total["cumulative_upper_95"] < 2 * total["cumulative_median"]


def test_days_that_a_place_often_skips_are_left_for_its_next_report():
    final = poisson(np.full((2, 61), 100.0)).astype(float)
    for monday in range(7, 61, 7):
        final[0, monday], final[0, monday - 2 : monday] = final[0, monday - 2 : monday + 1].sum(), np.nan
    final[0, -1] = np.nan
    fitted = casecast.fit(casecast.load(long_table(final, PLACES[:2])), "naive", place="North")
    assert fitted.window.late_days == 1 and not fitted.notes


@pytest.mark.parametrize("total", [False, True])
@pytest.mark.parametrize("form", ["triangle", "plain", "vintages", "list"])
def test_every_door_gives_the_same_numbers_and_one_note(form, total, tmp_path, monkeypatch, caplog):
    one = world(1, "vintages" if form == "plain" else form, "dropped" if form == "vintages" else "withheld")
    table, name = one.table, "Total" if total else one.absent
    if form == "plain":
        table = table[table["as_of"] == one.last].drop(columns="as_of")
    data = casecast.load(table, total=total, **one.options)
    monkeypatch.chdir(tmp_path)

    def notes():
        found = [message for message in caplog.messages if f"Reports of {one.absent!r} are" in message]
        caplog.clear()
        return len(found)

    ours = casecast.forecast(data, 28, model="naive", format="quantiles", all_places=True)
    assert notes() == 1 and sum(one.absent in note for note in ours.attrs["notes"]) == 1
    casecast.nowcast(data)
    assert notes() == 1
    prepare(data, [], Preparation("", Policy(), {}, 28, phased=False, pooled=False, batch_size=None))
    assert notes() == 1
    fit = fit_place(name, "naive", {"settings": {}, "seed": 2021, "other_places": False})
    forecast_place(name, ["naive"], 28, 1000, 2021)
    theirs = read_csv(filenames.QUANTILES.format(place=name))["value"].to_numpy()
    assert theirs == pytest.approx(ours.loc[ours["place"] == name, "value"].to_numpy())
    assert fit.estimate.notes[0].kind == "absent"
    assert one.absent in read_json(filenames.POINTS.format(place=name))["nowcast"]["trend"]["absence"]
    casecast.page(data, "page.html", model="naive", origins=0)
    assert "Those values are unknown" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_state_that_is_summed_from_its_counties_holds_a_late_one():
    final = poisson(np.outer([500, 400, 300], np.ones(30))).astype(float)
    final[0, -2:] = np.nan
    table = plain(final).rename(columns={"location": "county"})
    table = pd.concat([table.assign(state="Ohio"), table[table["county"] != "North"].assign(state="Iowa")])
    now = casecast.nowcast(casecast.load(table, place_column="state"))
    assert now.groupby("place")["median"].last().to_dict() == pytest.approx(
        {"Ohio": 1200, "Iowa": 700}, rel=0.1
    )
    assert "'North, Ohio'" in now.attrs["notes"][0]


def test_a_total_with_a_late_place_still_heeds_the_files_marks():
    final = poisson(np.outer([500, 400, 300], np.ones(30))).astype(float)
    final[0, -3:], final[:, -1] = np.nan, final[:, -1] // 4
    final[0, -1] = np.nan
    table = plain(final).assign(incomplete=lambda rows: rows["date"] == rows["date"].max())
    now = casecast.nowcast(casecast.load(table, total=True))
    assert now["median"].to_numpy() == pytest.approx(1200, rel=0.15) and now["reported"].iloc[-1] < 200


def test_a_total_with_a_late_place_leaves_out_what_is_excluded():
    final = poisson(np.outer([500, 400, 300], np.ones(30))).astype(float)
    final[0, -3:], final[1, -2] = np.nan, 9000
    data = casecast.load(plain(final), total=True)
    now = casecast.nowcast(data, place="Total", exclude=data.last_day - pd.Timedelta(weeks=1))
    assert now["median"].to_numpy() == pytest.approx(1200, rel=0.15)


def as_list(table, **options):
    cases = table.loc[table.index.repeat(table["count"])].drop(columns="count")
    return casecast.load(cases.rename(columns={"reference_date": "onset_date"}), line_list=True, **options)


def test_a_busy_place_in_a_list_is_late_for_weeks_once_it_stops_at_a_stroke():
    now = casecast.nowcast(as_list(withheld(flat(levels=(90, 80, 70)), 6)), place="North")
    assert now["median"].iloc[-1] == pytest.approx(90, rel=0.3)


def test_a_place_that_lacks_new_weeks_is_late_however_it_reported_before():
    days = list(pd.date_range(end=MONDAY + pd.Timedelta(weeks=29), periods=8, freq="7D"))
    table = vintages(withheld(flat(), 4), days).assign(value=lambda rows: rows["value"] / 7.3)
    row = casecast.nowcast(casecast.load(table, kind="rate"), place="North").iloc[-5]
    assert row["median"] == pytest.approx(2 * row["reported"], rel=0.15)


@pytest.mark.parametrize(("cases", "has_joined"), [(7, True), (2, False)])
def test_a_lists_first_cases_in_a_place_are_weighed_by_how_early_they_came(cases, has_joined):
    table = flat(60, (70, 60), DELAYS, days=1)
    last = table["report_date"].max()
    table.loc[table.index.max() + 1] = "East", last, last, cases
    assert bool(casecast.nowcast(as_list(table), place="East").attrs["trends"][0].absence) == has_joined


@pytest.mark.parametrize(
    ("first_weeks", "has_joined"), [([100, 110], True), ([30, 300], False), ([5, 5], False)]
)
def test_a_place_has_joined_only_if_it_opens_at_a_full_and_busy_size(first_weeks, has_joined):
    values = np.array([poisson(np.full(20, 300)), [np.nan] * 18 + first_weeks])
    values[0, 0] = 0
    assert (
        bool(casecast.nowcast(casecast.load(plain(values), total=True)).attrs["trends"][0].absence)
        == has_joined
    )


def test_days_of_zero_that_vintages_write_are_left_to_cleaning():
    final = poisson(np.full((2, 90), 100))
    final[0, -30:] = 0
    days = list(pd.date_range(end=MONDAY + pd.Timedelta(days=89), periods=10, freq="7D"))
    data = casecast.load(vintages(triangle(final, [1.0], places=PLACES), days))
    assert casecast.fit(data, "naive", place="North").window.late_days == 30
