"""Farrington's method, held to R's surveillance."""

import numpy as np
import pandas as pd
import pytest
from support.panels import first_reported, loaded, long_table
from support.programs import run_r

import casecast
from benchmarks.seasons import ordinary_weeks
from casecast.cli import main

SURVEILLANCE = """
suppressMessages(library(surveillance)); data(salmNewport, salmHospitalized, campyDE)
series <- list(aggregate(salmNewport, by = "unit"), salmHospitalized, sts(campyDE$case, epoch = campyDE$date))
found <- do.call(rbind, lapply(1:3, function(n) {
  control <- list(range = 380:459, b = 4, w = 3, noPeriods = 10, pastWeeksNotIncluded = 26,
                  weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin")
  one <- series[[n]][1:459, ]; fit <- farringtonFlexible(one, control); before <- rep(NA, 379)
  data.frame(series = n, date = epoch(one), cases = observed(one)[, 1], upper = c(before, upperbound(fit)),
             expected = c(before, fit@control$expected), alarm = c(before, alarms(fit)))
}))
"""


def level(weeks, last=(), mean=40):
    counts = np.random.default_rng(1).poisson(mean, weeks).astype(float)
    counts[weeks - len(last) :] = last
    return counts


@pytest.mark.slow
def test_the_bounds_and_alarms_are_those_of_rs_surveillance():
    reference = run_r("surveillance", SURVEILLANCE, pd.DataFrame({"unused": [0]}))
    for _, rows in reference.groupby("series"):
        theirs = rows.iloc[379:]
        data = casecast.load(rows[["date", "cases"]], week_date="start")
        ours = casecast.alarms(data, start=theirs["date"].iloc[0])
        np.testing.assert_array_equal(ours["upper"], theirs["upper"])
        np.testing.assert_allclose(ours["expected"], theirs["expected"], atol=0.001)
        assert ours["alarm"].tolist() == theirs["alarm"].tolist() and ours["alarm"].any()


@pytest.mark.slow
def test_false_alarms_are_as_many_as_it_says_chance_would_give():
    found = casecast.alarms(casecast.load(ordinary_weeks(100, 260)))
    assert 0.03 < found["alarm"].mean() < 0.07
    assert found["alarm"].sum() == pytest.approx(found.attrs["by_chance"], rel=0.25)


def test_the_command_prints_the_last_eight_weeks(tmp_path, capsys):
    long_table(np.array([level(230, [90]), level(230, [40])]), ["A", "B"], True).to_csv(
        tmp_path / "cases.csv", index=False
    )
    assert main(["alarms", str(tmp_path / "cases.csv")]) == 0
    out, err = capsys.readouterr()
    lines = out.splitlines()
    assert lines[0] == "place,date,reported,expected,upper,alarm" and len(lines) == 17
    assert (
        lines[8].endswith("True")
        and lines[16].endswith("False")
        and "chance alone would give about 0." in err
    )
    assert (
        main(["alarms", str(tmp_path / "cases.csv"), "--place", "A", "--plot", str(tmp_path / "a.svg")]) == 0
    )
    assert "Upper bound" in (tmp_path / "a.svg").read_text()


def test_a_trend_is_dropped_where_it_would_pass_every_count_seen():
    counts = (20 * np.exp(np.arange(230) / 50)).round()
    assert casecast.alarms(loaded(counts))["expected"].max() < counts[-35]


def test_the_alarms_expected_by_chance_allow_for_the_error_of_the_fit():
    """Counts so large that the bound's rounding takes nothing off the nominal chance."""
    assert casecast.alarms(loaded(level(230, mean=1e6))).attrs["by_chance"] > 8 * 0.053


def test_a_smaller_alpha_raises_the_bound():
    usual, strict = (casecast.alarms(loaded(level(230)), alpha=alpha)["upper"] for alpha in (0.05, 0.005))
    assert (strict > usual).all()


@pytest.mark.parametrize(("last", "alarm"), [(40, None), (300, True)])
def test_an_incomplete_week_can_raise_an_alarm_but_is_never_normal(last, alarm):
    counts = level(230, [40, 40, last])[None]
    parts = [long_table(first_reported(counts[:, :weeks], [0.5]), ["A"], True) for weeks in range(224, 231)]
    table = pd.concat(part.assign(as_of=part["date"].max() + pd.Timedelta(days=3)) for part in parts)
    found = casecast.alarms(casecast.load(table))["alarm"]
    assert [None if pd.isna(one) else one for one in found[-3:]] == [False, False, alarm]


def test_days_are_judged_by_the_week_and_one_under_way_is_incomplete():
    days = level(1603, mean=6)
    found = casecast.alarms(loaded(days, "day", last="2024-06-04")).set_index("date")
    assert (
        found.loc["2024-06-01", "reported"] == days[-10:-3].sum() and found["alarm"].iloc[:-1].notna().all()
    )
    assert found.index[-1] == pd.Timestamp("2024-06-08") and pd.isna(found["alarm"].iloc[-1])


def test_an_excluded_or_unreported_week_is_not_normal():
    counts = level(230, [40, np.nan, 40, 40])
    found = casecast.alarms(loaded(counts), exclude="2024-05-25")
    assert found["alarm"].isna().tolist()[-4:] == [False, True, True, False]


def test_a_sudden_drop_in_the_last_week_may_be_late_reports():
    assert casecast.alarms(loaded(level(230, [20], 400)))["alarm"].isna().tolist()[-2:] == [False, True]


def test_a_few_cases_raise_no_alarm_and_many_after_none_do():
    assert casecast.alarms(loaded(level(230, [4], 0)))["alarm"].tolist()[-1] is False
    assert casecast.alarms(loaded(level(230, [6], 0))).iloc[-1][["upper", "alarm"]].tolist() == [0, True]


def test_months_are_judged_by_the_same_months():
    counts = np.random.default_rng(0).poisson(np.resize([20] * 4 + [200] * 5 + [20] * 3, 74))
    counts[-1] = 150
    found = casecast.alarms(loaded(counts, "month"))
    assert found["expected"].iloc[0] > 150 and found["expected"].iloc[-1] < 30 and found["alarm"].iloc[-1]


def test_a_short_history_gets_a_plain_reason():
    with pytest.raises(
        casecast.CasecastError, match=r"takes 4 years of earlier counts \(212 weeks\).* has 149"
    ):
        casecast.alarms(loaded(level(150)))
    counts = np.array([level(230), level(230)])
    counts[1, :100] = np.nan
    found = casecast.alarms(casecast.load(long_table(counts, ["Old", "New"], True).dropna()))
    assert found.groupby("place")["alarm"].count().to_dict() == {"New": 0, "Old": 8}
    assert found.attrs["notes"][0].startswith("New: An alarm takes 4 years")


@pytest.mark.parametrize(
    ("reading", "keywords", "message"),
    [
        ({"kind": "rate"}, {}, "for counts, and these are rates"),
        ({}, {"alpha": 0.7}, "between 0 and 0.5"),
        ({}, {"start": "2030-01-01"}, "no period from 2030-01-01"),
    ],
)
def test_a_mistake_is_named(reading, keywords, message):
    with pytest.raises(casecast.CasecastError, match=message):
        casecast.alarms(loaded(level(230), **reading), **keywords)
