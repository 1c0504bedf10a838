"""What the page says and holds, without a browser."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.findings import ORIGIN, WEEKS, data_in, made_up_findings, weekly

import casecast
from casecast.data.cleaning.policy import Policy
from casecast.forecasting.quantiles import QUANTILES
from casecast.report.page.curves import Calendar
from casecast.report.page.data import page_data
from casecast.results.nowcasts import Trend

VALUES = st.lists(st.none() | st.integers(0, 3), min_size=1, max_size=12)


def trend(place, chance, **more):
    fields = {"corrected": False, "reported": 129, "median": 129, "lower": 129, "upper": 129}
    growth = {"growth": np.log(1.1) / 7, "growth_lower": np.log(0.95) / 7, "growth_upper": np.log(1.3) / 7}
    return Trend(place, "2025-01-25", "week", **{**fields, **growth, **more}, chance_of_growth=chance)


def row(data, position):
    cells = zip(data["columns"], data["places"][position]["cells"], strict=True)
    return {f"{column['name']} {column['detail']}": (cell["text"], cell["detail"]) for column, cell in cells}


@given(VALUES, VALUES, st.integers(-3, 6))
def test_a_vintage_is_rebuilt_from_its_differences(latest, then, weeks_earlier):
    now, seen = weekly("A", latest), weekly("A", then)
    seen = replace(seen, counts=seen.counts.shift(-7 * weeks_earlier, freq="D"))
    calendar = Calendar(now, WEEKS, Policy())
    record, vintage = calendar.record(), calendar.vintage(seen)
    rebuilt = dict(enumerate([*record["values"], *[None] * 9][: vintage["length"]]))
    rebuilt |= dict(zip(vintage["changed"], vintage["values"], strict=True))
    days = pd.date_range(record["start"], periods=len(rebuilt), freq="7D")
    found = {day: value for day, value in zip(days, rebuilt.values(), strict=True) if value is not None}
    assert found == seen.counts[record["start"] :].dropna().to_dict()


def test_the_headline_the_row_and_the_key_say_what_was_found():
    late = trend("A", 0.8, corrected=True, median=160, lower=140, upper=1200, r=1.2, r_lower=0.9, r_upper=1.5)
    threshold = 1500, pd.Series({pd.Timestamp("2025-02-01"): 0.004})
    places = [weekly("A", 100 + np.arange(30), population=50_000), "B", "C", "D"]
    own = {"A": {"trend": late, "threshold": threshold}, "B": {"trend": trend("B", 0.95)}}
    data = page_data(made_up_findings(places, own | {"C": {"trend": trend("C", 0.1)}}))

    assert data["places"][0]["headline"] == (
        "The recent trend is likely growing (80% chance of growth), and the forecast for next week is no "
        "clear change (0%). The trend is +10% a week (95%: −5% to +30%), doubling in 51 days. "
        "R is 1.20 (0.90 to 1.50)."
    )
    assert row(data, 0) == {
        "Forecast week to 1 Feb, 95% band": ("129", "68 to 190"),
        "Forecast's direction and change": ("No clear change", "0%"),
        "Reported week to 25 Jan": ("129", "incomplete"),
        "Rate per 100,000": ("258", ""),
        "Nowcast 95% band": ("160", "140 to 1,200"),
        "Chance of 1,500 or more, week to 1 Feb": ("<1%", ""),
    }
    assert row(data, 1)["Nowcast 95% band"] == ("–", "")
    assert (
        data["overview"]["headline"] == "The recent trend is growing in B; likely growing in A; falling in C."
    )
    assert {key["word"]: key["count"] for key in data["overview"]["key"] if key["count"]} == {
        "Growing": 1,
        "Likely growing": 1,
        "Falling": 1,
        "No trend": 1,
    }


def test_the_small_curve_follows_the_nowcast_so_late_reports_make_no_dip():
    final = dict.fromkeys(("median", "lower_95", "upper_95", "lower_50", "upper_50"), 100.0)
    nowcasts = pd.DataFrame([{"place": "A", "date": ORIGIN, "reported": 40.0, **final}])
    own = {"A": {"trend": trend("A", 0.5, corrected=True), "nowcast": nowcasts}}
    [place] = page_data(made_up_findings([weekly("A", [100] * 8 + [40])], own))["places"]
    reported, estimated = (place["sparkline"][part].split() for part in ("observed", "nowcast"))
    assert len(reported) == 8 and estimated[0] == reported[-1] and len(estimated) == 2
    assert len({point.split(",")[1] for point in reported + estimated}) == 1


def test_a_place_whose_reports_stopped_earlier_shows_its_own_date():
    data = page_data(made_up_findings(["A", "B", weekly("C", [7, 8, 9, None])]))
    assert row(data, 2)["Reported week to 25 Jan"] == ("9", "week to 18 Jan")


@pytest.mark.parametrize(
    ("upper", "value", "text", "detail"), [(1, 0.000712, "0.000712", "0.0712%"), (100, 7, "7.00%", "")]
)
def test_shares_keep_their_digits_get_no_rate_and_know_their_nation(upper, value, text, detail):
    shares = [
        weekly(name, [value] * 9, kind="share", upper=upper, population=9) for name in ("OH", "CA", "US")
    ]
    data = page_data(made_up_findings(shares))
    assert [place["is_total"] for place in data["places"]] == [True, False, False]
    assert data["places"][0]["name"] == "US"
    assert data["places"][0]["facts"][0] == {
        "name": "Reported, week to 25 Jan",
        "value": text,
        "detail": detail,
    }


def test_among_countries_the_usa_is_no_total():
    countries = [weekly(name, [5] * 9, code=code) for name, code in (("US", "USA"), ("CA", "CAN"))]
    assert not any(place["is_total"] for place in page_data(made_up_findings(countries))["places"])


def test_past_skill_is_the_share_of_naives_log_score_that_is_saved():
    """A forecast with no spread scores its absolute error, so the skill is known exactly."""
    keys = pd.DataFrame({"model": ["naive", "base"], "value": [399.0, 199.0]}).merge(
        pd.DataFrame({"quantile": QUANTILES}), how="cross"
    )
    backtest = keys.assign(
        location="A", horizon=1, forecast_date=pd.Timestamp("2025-01-19"), target_end_date=ORIGIN
    )
    findings = made_up_findings([weekly("A", [50] * 8 + [99]), "B"], backtest=backtest)
    own, other = findings.places
    leading = replace(own, model="base", forecasts=own.forecasts.assign(model="base"))
    data = page_data(replace(findings, places=[leading, other]))
    assert row(data, 0)["Log skill over naive"] == ("+50%", "0 of 1 in band")
    assert row(data, 1)["Log skill over naive"] == ("–", "")


@pytest.mark.parametrize(
    ("keywords", "reported", "forecast"),
    [
        ({"step": "week"}, "week to 25 Jan", "week to 8 Feb"),
        ({}, "week to 30 Jan", "week to 6 Feb"),
        ({"horizon": 3}, "week to 30 Jan", "31 Jan"),
    ],
)
def test_the_headline_is_of_the_next_whole_week_if_the_forecast_has_one(
    tmp_path, keywords, reported, forecast
):
    days = pd.date_range(end=ORIGIN + pd.Timedelta(days=5), periods=40)
    data = casecast.load(pd.DataFrame({"date": days, "cases": 20 + np.arange(40) % 3}))
    casecast.page(data, tmp_path / "page.html", model="naive", origins=0, paths=50, **keywords)
    [shown] = data_in(tmp_path / "page.html")["places"]
    assert [fact["name"] for fact in shown["facts"]] == [f"Reported, {reported}", f"Forecast, {forecast}"]
