"""The level, the peak and the alarms, as a reader meets them."""

import numpy as np
import pandas as pd
import pytest
from support.browser import PHONE, accessibility_faults, download, opened, overflow, sweep
from support.panels import long_table, seasons

import casecast

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

STATES = ["AK", "CA", "OH", "TX"]
QUICK = {"paths": 100, "origins": 1}


@pytest.fixture(scope="module")
def data():
    counts = seasons(4, 258)
    counts[:, -2:] = (counts[:, -2:] * np.array([[0.1], [0.6], [0.6], [3]])).round()
    return casecast.load(long_table(counts, STATES, weekly=True))


@pytest.fixture(scope="module")
def file(data, tmp_path_factory):
    casecast.page(data, path := tmp_path_factory.mktemp("season") / "page.html", **QUICK)
    return path


def last_day_drawn(page):
    box = page.locator("#chart .u-over").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 1, box["y"] + 20)
    return pd.Timestamp(page.locator("#readout b").text_content().removeprefix("Week to "))


def test_the_chart_reaches_the_seasons_end_with_the_chance_of_each_level(file, data):
    periods = casecast.season(data, place="OH", paths=100, format="periods").set_index("date")
    with opened(file, "place=OH") as page:
        assert "The level is" in page.locator("#place-headline").text_content()
        assert "Very high" in page.locator("#legend").text_content()
        page.locator("#chart").scroll_into_view_if_needed()
        assert last_day_drawn(page) == periods.index[-1]
        day = data.last_day + pd.Timedelta(weeks=6)
        read = sweep(page)[f"Week to {day.day} {day:%b %Y}"]
        assert read["Level: low"] == [round(100 * periods.loc[day, "chance_low"])]
        assert read["Forecast"] == [periods.loc[day, "median"]]
        rows = pd.read_csv(download(page), parse_dates=["date"]).set_index(["kind", "date"])
        assert rows["chance"]["level_low", day] == periods.loc[day, "chance_low"]
        assert rows["median"]["season", day] == periods.loc[day, "median"]
        page.uncheck("#whole")
        page.wait_for_url("**near=1")
        page.wait_for_timeout(100)
        assert last_day_drawn(page) == data.last_day + pd.Timedelta(weeks=4)
        page.click("#earlier")
        page.locator("#origin-date", has_text="Forecast of").wait_for(timeout=5000)


def test_alarms_come_first_and_the_map_can_show_the_level(file):
    with opened(file, width=PHONE) as page:
        assert "unusually high in Texas" in page.locator("#alarms").text_content()
        assert page.locator("#places tbody a").all_text_contents() == [
            "Texas",
            "Alaska",
            "California",
            "Ohio",
        ]
        assert "Alarm" in page.locator("#legend").text_content()
        assert "Very high" in page.locator("#places tbody tr").first.text_content()

        def fill():
            return page.locator('#map a[href="#place=TX"]').evaluate("shape => getComputedStyle(shape).fill")

        by_trend = fill()
        page.check("#by-level")
        assert fill() == "rgb(127, 12, 34)" != by_trend
        assert "very high in Texas" in page.locator("#overview p:visible").first.text_content()
        assert overflow(page) == 0 and accessibility_faults(page) == []


def test_daily_counts_have_a_season_by_the_week(tmp_path):
    days = np.random.default_rng(0).poisson(seasons(1, 155).repeat(7, axis=1) / 7)
    casecast.page(casecast.load(long_table(days, ["A"])), tmp_path / "page.html", model="naive", **QUICK)
    with opened(tmp_path / "page.html") as page:
        assert last_day_drawn(page) > pd.Timestamp("2024-05-01")
        page.uncheck("#whole")
        page.locator("#legend", has_not_text="Very high").wait_for(timeout=5000)


def test_what_does_not_apply_is_left_out(tmp_path):
    casecast.page(
        casecast.load(long_table(seasons(2, 90), STATES[:2], True)), tmp_path / "page.html", **QUICK
    )
    with opened(tmp_path / "page.html") as page:
        shown = page.locator("body").inner_text()
        assert not [word for word in ("Level", "peak", "Alarm", "Whole season") if word in shown]
