"""Agencies' own calendars: weeks 53, seasons that run all year, and weeks that change their day."""

from datetime import date, timedelta

import numpy as np
import pytest
from epiweeks import Week
from support.surveillance import by_day, day, reports

from casecast.data.steps import Step
from casecast.errors import CasecastError


def count(at):
    return 100 + at * 7 % 13


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def weekly_until(last, weeks):
    return {last - timedelta(7 * (weeks - 1 - at)): count(at) for at in range(weeks)}


def numbered(lengths):
    weeks = [(year, week) for year, length in lengths.items() for week in range(1, length + 1)]
    return [(*week, count(at)) for at, week in enumerate(weeks)]


@pytest.mark.parametrize("options", [{}, {"week": "mmwr"}])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "lengths",
    [
        {2008: 52, 2009: 53, **dict.fromkeys(range(2010, 2014), 52), 2014: 53, 2015: 52, 2016: 9},
        {2020: 52, 2021: 53, 2022: 9},
        {2023: 53, 2024: 9},
    ],
)
def test_a_week_53_of_no_known_calendar_stays_after_its_week_52(lengths, order, options, read, caplog):
    rows = numbered(lengths)
    last = Week(max(lengths), 9, "cdc" if options else "iso").enddate()
    found = reports(read(lines("year,week,cases", rows[::order]), **options).find())
    assert found == weekly_until(last, len(rows))
    assert "week 53" in caplog.text


def test_a_week_53_in_a_grid_of_years_stays_after_its_week_52(read):
    counts = {(year, week): n for year, week, n in numbered({2020: 52, 2021: 53, 2022: 9})}
    rows = [(week, *(counts.get((year, week), "") for year in (2020, 2021, 2022))) for week in range(1, 54)]
    assert reports(read(lines("week,2020,2021,2022", rows)).find()) == weekly_until(date(2022, 3, 6), 114)


def test_a_week_53_before_week_1_lies_in_january_of_a_whole_year(read, caplog):
    weeks = [(2020, 52), (2021, 53), *((2021, week) for week in range(1, 53))]
    text = lines("year,week,cases", [(*week, count(at)) for at, week in enumerate(weeks)])
    assert reports(read(text).find()) == weekly_until(date(2022, 1, 2), 54)
    assert "week 53" not in caplog.text


def test_the_years_before_a_long_gap_keep_their_dates(read):
    found = reports(read(lines("year,week,cases", numbered({2022: 20, 2023: 53, 2024: 9}))).find())
    assert min(found) == Week(2022, 1, "iso").enddate()


def test_a_week_53_in_every_year_is_refused(read):
    with pytest.raises(CasecastError, match=r"no ISO week 53.*part of a week"):
        read(lines("year,week,cases", numbered({2021: 53, 2022: 53, 2023: 53, 2024: 9})))


def seasons(start, weeks, skipped=0):
    """Rows of season, week and count from a week of 2021 on, and the right reports."""
    first = Week(2021, start, "iso") + skipped
    rows = []
    for at in range(weeks):
        year = (first + at).year - ((first + at).week < start)
        rows.append((f"{year}/{year % 100 + 1}", (first + at).week, count(at)))
    return rows, weekly_until((first + (weeks - 1)).enddate(), weeks)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("start", "weeks", "skipped"), [(40, 104, 0), (40, 45, 0), (40, 30, 30), (27, 56, 0), (36, 106, 0)]
)
def test_the_rows_order_tells_the_year_of_a_seasons_summer(start, weeks, skipped, order, read):
    rows, right = seasons(start, weeks, skipped)
    assert reports(read(lines("Saison,Woche,Fälle", rows[::order])).find()) == right


@pytest.mark.parametrize("start", [27, 35, 40])
def test_a_seasons_summer_with_several_places_with_gaps_or_in_a_grid(start, read):
    rows, right = seasons(start, 104)
    places = [(place, *row) for place in ("Cork", "Mayo") for row in rows]
    for order in (places, sorted(places, key=lambda row: row[1]), places[::3] + places[104:]):
        assert reports(read(lines("county,season,week,cases", order)).find("Mayo")) == right
    grid = [(one[1], one[2], other[2]) for one, other in zip(rows[:52], rows[52:], strict=True)]
    assert reports(read(lines("week,2021/22,2022/23", grid)).find()) == right
    assert reports(read(lines("season,week,cases", rows[::3])).find()).items() <= right.items()


@pytest.mark.parametrize(
    "key", [lambda row: row[:2], lambda row: (row[0], str(row[1])), lambda row: row[1] * 23 % 53]
)
def test_rows_out_of_the_order_of_time_do_not_tell_a_seasons_summer(key, read):
    with pytest.raises(CasecastError, match=r"either year.*column `year`"):
        read(lines("season,week,cases", sorted(seasons(27, 104)[0], key=key)))


def test_seasons_that_disagree_on_their_summer_are_refused(read):
    with pytest.raises(CasecastError, match="either year"):
        read(lines("season,week,cases", seasons(40, 52)[0] + seasons(27, 52, 104)[0]))


def moved_weeks(before, step, after):
    """The days' numbers of some Fridays, and after one other step those of the new weekday."""
    return np.cumsum([4, *[7] * (before - 1), step, *[7] * (after - 1)]).tolist()


FORMS = {
    "columns": lambda ends: lines("start,end,cases", [(day(n - 6), day(n), count(at)) for at, n in ends]),
    "ranges": lambda ends: lines("epiweek,cases", [(f"{day(n - 6)}/{day(n)}", count(at)) for at, n in ends]),
    "ends": lambda ends: by_day("week_ending,cases", [(n, count(at)) for at, n in ends]),
    "starts": lambda ends: by_day("week_start,cases", [(n - 6, count(at)) for at, n in ends]),
    "across": lambda ends: lines(
        ",".join(["county", *(str(day(n)) for _, n in ends)]), [("Cork", *(count(at) for at, _ in ends))]
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("before", "step", "after"), [(30, 9, 3), (15, 5, 15), (4, 10, 30), (20, 2, 10)])
def test_weeks_that_change_their_day_keep_the_latest(form, before, step, after, read, caplog):
    ends = moved_weeks(before, step, after)
    place = read(FORMS[form](list(enumerate(ends)))).find()
    assert place.step == Step("week", ends[-1] % 7)
    assert reports(place) == weekly_until(day(ends[-1]), len(ends))
    assert "moved to that weekday" in caplog.text


@pytest.mark.parametrize(("form", "after", "weekday"), [("columns", 1, 6), ("ranges", 1, 6), ("ends", 2, 4)])
def test_one_whole_week_shows_a_new_weekday_but_two_late_dates_do_not(form, after, weekday, read):
    assert read(FORMS[form](list(enumerate(moved_weeks(20, 9, after))))).find().step == Step("week", weekday)


@pytest.mark.parametrize(("form", "mark"), [("columns", ","), ("ranges", "/")])
def test_a_last_week_that_is_cut_short_is_no_new_weekday(form, mark, read):
    ends = moved_weeks(20, 9, 5)
    text = FORMS[form](list(enumerate(ends))) + f"{day(ends[-1] + 1)}{mark}{day(ends[-1] + 5)},70\n"
    assert read(text).find().step == Step("week", 6)
