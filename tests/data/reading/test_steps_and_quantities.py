"""What period a count covers, and whether it is a new count at all."""

import calendar
from datetime import date

import numpy as np
import pytest
from support.surveillance import COUNTS, by_day, day, expected, reports, table

from casecast.data.cleaning.clean import clean
from casecast.errors import CasecastError

FIRST = COUNTS[0, 0]


def ends(found):
    return list(reports(found.find()))


# The CDC's calendar ends 2025's week 53 on 3 January 2026, and ISO 8601 ends 2020's on 3 January 2021.
@pytest.mark.parametrize(
    ("header", "weeks", "options", "last_days"),
    [
        ("week", ["2020-W53", "2021-W01"], {}, [date(2021, 1, 3), date(2021, 1, 10)]),
        ("week", ["2020-W53", "2021-W01"], {"week": "mmwr"}, [date(2021, 1, 2), date(2021, 1, 9)]),
        ("week", ["202553", "202601"], {}, [date(2026, 1, 3), date(2026, 1, 10)]),
        ("MMWR year,MMWR week", ["2024,5", "2024,6"], {}, [date(2024, 2, 3), date(2024, 2, 10)]),
        ("blwyddyn,wythnos", ["2024,15", "2024,16"], {"date_column": "blwyddyn,wythnos"},
         [date(2024, 4, 14), date(2024, 4, 21)]),
    ],
)  # fmt: skip
def test_numbered_weeks(header, weeks, options, last_days, read):
    assert ends(read(f"{header},cases\n{weeks[0]},9\n{weeks[1]},4\n", **options)) == last_days


def test_a_week_that_its_year_lacks_is_refused_with_the_other_system(read):
    with pytest.raises(CasecastError, match=r"2025 has no ISO week 53.*--week mmwr"):
        read("week,cases\n2025-W52,9\n2025-W53,4\n", week="iso")


def test_one_odd_date_leaves_a_file_weekly(read, caplog):
    found = read(by_day("week_ending,cases", [(7 * at + 6 + (at == 3), n) for at, n in enumerate(FIRST)]))
    assert ends(found) == [day(7 * at + 6) for at in range(len(FIRST))]
    assert f"{day(28)} was moved" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "country,year,cases\nPeru,2019,5\nPeru,2020,9\nPeru,2021,4\n",
        "date,cases\n2019-12-31,5\n2020-12-31,9\n2021-12-31,4\n",
        "country,2019,2020,2021\nPeru,5,9,4\nChile,3,1,2\n",
        "season,cases\n2019/20,5\n2020/21,9\n2021/22,4\n",
        "start_date,end_date,cases\n2019-01-01,2019-12-31,500\n2020-01-01,2020-01-31,9\n",
    ],
)
def test_yearly_totals_are_refused_as_such(text, read):
    with pytest.raises(CasecastError, match=r"(?i)yearly"):
        read(text)


def test_weeks_beside_months_are_refused_until_one_kind_is_chosen(read):
    header = "start_date,end_date,cases,resolution"
    weeks = table(header, "{first},{last},{n},Week", "iso")
    text = weeks + table(header, "{first},{last},{n},Month", "month").partition("\n")[2]
    with pytest.raises(CasecastError, match="Keep only days, weeks or months"):
        read(text)
    assert reports(read(text, where="resolution=Month").find()) == expected("month", FIRST)


def test_crosstabs_of_years_and_months_or_weeks(read):
    months = FIRST[:24].reshape(2, 12)
    across = [f"Chile,{2021 + at},{','.join(map(str, row))},{row.sum()}" for at, row in enumerate(months)]
    down = [
        f"{name},{one},{other}" for name, one, other in zip(calendar.month_abbr[1:], *months, strict=True)
    ]
    for lines in (
        [f"Country,Year,{','.join(calendar.month_name[1:])},Total", *across],
        ["Month,2021,2022", *down],
    ):
        assert (
            list(reports(read("\n".join(lines)).find()).items())
            == list(expected("month", FIRST).items())[:24]
        )
    weeks = [f"{week},{week % 7 + 20},{week % 5 + 30 if week < 53 else 0}" for week in range(1, 54)]
    found = reports(read("\n".join(["Meldewoche,2020,2021", *weeks])).find())
    assert (len(found), found[date(2021, 1, 3)], found[date(2021, 1, 10)]) == (105, 24, 31)


def test_totals_for_the_season_start_again_but_a_slip_does_not(read):
    totals = [*FIRST.cumsum(), *FIRST.cumsum()]
    seasons = by_day("week_ending,cumulative", [(7 * at + 6, n) for at, n in enumerate(totals)])
    assert list(read(seasons).find().counts.dropna()) == [*FIRST, *FIRST]
    slip = by_day("date,cumulative", [(40 + at, n) for at, n in enumerate([10, 200, 310, 42, 530, 640])])
    assert read(slip).find().counts.sum() == 640


def test_a_rising_season_is_never_read_as_running_totals(read):
    read_as_totals = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        counts = rng.poisson(rng.uniform(3, 300) * rng.uniform(1.08, 1.45) ** np.arange(rng.integers(7, 22)))
        try:
            found = read(by_day("week_ending,cases", [(7 * at, n) for at, n in enumerate(counts)]))
            read_as_totals.append(found.cumulative)
        except CasecastError as refusal:
            assert "--daily" in str(refusal)
    assert read_as_totals and not any(read_as_totals)


@pytest.mark.parametrize(
    ("name", "value", "kind"),
    [
        ("value", "0.0{few}1", "share"),
        ("value", "{rate:.1f}%", "share"),
        ("percent_visits", "{few}.125", "share"),
        ("Positivenrate", "{few}", "share"),
        ("incidence", "{rate:.1f}", "rate"),
        ("ARE_Konsultationsinzidenz", "{many}", "rate"),
        ("Incidencia por 100.000", "{n}", "rate"),
        ("incidence", "{n}", "count"),
    ],
)
def test_shares_and_rates_are_told_from_counts(name, value, kind, read):
    found = read(table(f"week_ending,{name}", "{last}," + value, "mmwr"))
    said = [note for note in found.notes if "not counts" in note]
    assert (bool(said), found.find().kind) == (kind != "count", kind)


def test_rates_are_not_added_up(read):
    with pytest.raises(CasecastError, match="cannot be added up"):
        read(table("date,place,rate", "{last},{p[0]},{rate:.1f}", "day", ("A", "B")), total=True)


def test_rows_only_on_days_with_cases(read):
    rows = [(at, "Busy", 30 + at % 4) for at in range(30)] + [
        (2, "Quiet", 1),
        (9, "Quiet", 11),
        (12, "Quiet", 2),
    ]
    cases = clean(read(by_day("date,county,cases", rows)).find("Quiet"))["cases"]
    assert list(cases) == [{2: 1, 9: 11, 12: 2}.get(at, 0) for at in range(30)]


@pytest.mark.parametrize(("monday", "kept"), [(100, 100), (300, 100)])
def test_a_monday_holds_the_weekend_only_if_it_is_high(monday, kept, read):
    rows = [(at, monday if at % 7 == 0 else 98 + at % 5) for at in range(40) if at % 7 < 5]
    assert clean(read(by_day("date,cases", rows)).find())["cases"][str(day(14))] == kept


def test_last_days_that_the_file_marks_are_flagged(read):
    rows = [(at, 200 + at % 9, at >= 18) for at in range(20)]
    flags = clean(read(by_day("date,cases,in_reporting_delay_period", rows)).find())["flag"]
    assert list(flags) == [""] * 18 + ["incomplete"] * 2


@pytest.mark.parametrize(
    ("skipped", "following", "weeks"),
    [("", 90, [0, 90]), ("", 200, [100, 100]), (0, 90, [0, 90]), (0, 200, [100, 100])],
)
def test_a_skipped_week_shares_the_next_unless_it_looks_lost(skipped, following, weeks, read):
    rows = [(7 * at + 6, n) for at, n in enumerate([95, 105, 100, skipped, following, 92, 99])]
    cases = clean(read(by_day("week_ending,new_cases", rows)).find())["cases"].to_numpy()
    assert list(cases.reshape(-1, 7).sum(axis=1)[3:5]) == pytest.approx(weeks)
