"""Tables with a row for each case, or for each report of a date."""

import numpy as np
import pytest
from support.surveillance import by_day, day

from casecast.errors import CasecastError

CASES = [(0, "Bo", "sure"), (0, "Bo", "sure"), (1, "Kono", "sure"), (3, "Bo", "maybe"), (4, "Kono", "sure")]
LINE_LIST = by_day("onset,district,status", CASES)


def test_a_line_list_counts_its_rows_and_has_true_zeros_to_the_files_last_day(read):
    found = read(LINE_LIST, line_list=True)
    assert list(found.find("Bo").counts) == [2, 0, 0, 1, 0] and found.find("Bo").true_zeros
    assert list(read(LINE_LIST, line_list=True, total=True, where="status=sure").find().counts) == [
        2,
        1,
        0,
        0,
        1,
    ]


def test_a_line_list_goes_by_onset_and_says_what_it_left_out(read, caplog):
    rows = [(5, day(1), 34), (5, day(2), 7), (7, day(2), 60)]
    found = read(by_day("reported,date_of_onset,age", rows) + ",,51\n", line_list=True)
    assert list(found.find().counts) == [1, 2, 0, 0, 0, 0, 0]
    assert "1 row without a date" in caplog.text


def test_a_line_list_by_numbered_weeks_is_weekly(read):
    series = read("ano,semana,edad\n2024,1,30\n2024,1,4\n2024,3,52\n", line_list=True, week="mmwr").find()
    assert (str(series.step), list(series.counts.dropna())) == ("week-Saturday", [2, 0, 1])


@pytest.mark.parametrize("header", ["date,id,age", "date,Case,Age", "date,case_number,district"])
def test_unasked_a_line_list_is_refused_with_the_option(header, read):
    rows = [(case // 4, case, 7 * case % 83) for case in range(1, 80)]
    with pytest.raises(CasecastError, match="--line-list"):
        read(by_day(header, rows), total=True)


DATES, DELAYS = 30, 4
REPORTS = np.random.default_rng(0).poisson([50, 30, 12, 4], (DATES, DELAYS))
KNOWN = [(at, delay) for at in range(DATES) for delay in range(DELAYS) if at + delay < DATES]


def as_known_on(last):
    return [REPORTS[at, : last - at + 1].sum() for at in range(last + 1)]


def wide(name, cells=REPORTS):
    rows = [(at, *(cells[at, d] if at + d < DATES else "NA" for d in range(DELAYS))) for at in range(DATES)]
    return by_day(",".join(["date", *map(name.format, range(DELAYS))]), rows)


TRIANGLES = {
    "days of report": by_day(
        "reference_date,report_date,n", [(t, day(t + d), REPORTS[t, d]) for t, d in KNOWN]
    ),
    "in German": by_day("Meldedatum,Refdatum,Anzahl", [(t + d, day(t), REPORTS[t, d]) for t, d in KNOWN]),
    "totals so far": by_day(
        "reference_date,report_date,confirm", [(t, day(t + d), REPORTS[t, : d + 1].sum()) for t, d in KNOWN]
    ),
    "delays": by_day("date,delay,count", [(t, d, REPORTS[t, d]) for t, d in KNOWN]),
    "d0": wide("d{}"),
    "value_0d": wide("value_{}d"),
    "wide totals so far": wide("delay_{}", REPORTS.cumsum(axis=1)),
}


@pytest.mark.parametrize("name", TRIANGLES)
def test_a_triangle_gives_each_vintage_as_it_stood(name, read):
    latest = read(TRIANGLES[name])
    assert list(latest.find().counts) == as_known_on(DATES - 1)
    then = latest.earlier[19]
    assert (then.as_of.date(), list(then.find().counts)) == (day(19), as_known_on(19))


def test_weeks_of_onset_with_days_of_report(read):
    rows = [f"2024-W{t + 1:02},{day(7 * (t + d) + 6)},{REPORTS[t, d]}" for t, d in KNOWN]
    series = read("\n".join(["onset_week,report_date,cases", *rows])).find()
    assert list(series.counts.dropna()) == as_known_on(DATES - 1)


def test_snapshots_of_a_line_list_are_its_vintages(read):
    rows = [(0, day(2)), (1, day(2)), (0, day(3)), (0, day(3)), (1, day(3)), (2, day(3))]
    latest = read(by_day("onset,as_of", rows), line_list=True)
    assert [list(one.find().counts) for one in (*latest.earlier, latest)] == [[1, 1], [2, 1, 1]]


def test_the_other_dates_settle_the_order_of_as_of(read):
    latest = read("date,as_of,cases\n30/01/2024,01/02/2024,5\n31/01/2024,01/02/2024,3\n")
    assert latest.as_of.date() == day(31)
