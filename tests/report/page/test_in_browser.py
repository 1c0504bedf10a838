"""The page as a reader uses it: in Chromium, with the network off."""

from dataclasses import replace

import pandas as pd
import pytest
from support.browser import (
    DESKTOP,
    PHONE,
    accessibility_faults,
    download,
    opened,
    overflow,
    readout,
    settled,
    sweep,
)
from support.findings import made_up_findings, weekly, write_admissions

import casecast
from casecast.files import read_csv, write_text
from casecast.report.page.data import page_data
from casecast.report.page.render import render_page

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

HOSTILE = [
    "</script><script>alert(1)</script>",
    '<img src=x onerror="alert(1)"><!--',
    '=1+1,"x"',
    "a&place=b #1 50% +/",
    "__proto__",
    "Côte d'Ivoire 北京 \u2028",
    "W" * 150,
]


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return casecast.load(write_admissions(tmp_path_factory.mktemp("states") / "admissions.csv"))


@pytest.fixture(scope="module")
def states(data):
    casecast.page(data, file := data.path.with_name("page.html"), origins=3, paths=200)
    return file


def written(folder, places):
    write_text(folder / "page.html", render_page(page_data(made_up_findings(places))))
    return folder / "page.html"


def week(day):
    return f"Week to {day.day} {day:%b %Y}"


def shown(page):
    return page.locator("#places tbody tr:visible a").all_text_contents()


def heading(page, text):
    page.locator("#place-name").filter(has_text=text).wait_for(timeout=5000)
    return page.locator("#place-name").text_content()


def test_the_first_screen_has_the_total_beside_the_map(states):
    with opened(states) as page:
        assert page.title() == "Weekly admissions in 6 places"
        assert heading(page, "US") == "US"
        assert "the sum of its parts" in page.locator("#place-notes").text_content()
        chart, drawn = (page.locator(name).bounding_box() for name in ("#chart", "#map"))
        assert chart["x"] + chart["width"] < drawn["x"]
        assert max(box["y"] + box["height"] for box in (chart, drawn)) < 800


def test_a_click_on_the_map_shows_a_place_whose_numbers_are_the_forecasts(states, data):
    with opened(states) as page:
        page.locator('#map a[href="#place=OH"] text').click()
        assert heading(page, "Ohio") == "Ohio"
        assert page.url.endswith("#place=OH")
        for model in ("naive", "ensemble"):
            page.select_option("#model", model)
            settled(page)
            tips = sweep(page, steps=30)
            for row in casecast.forecast(data, place="OH", step="week", model=model, paths=200).itertuples():
                assert tips[week(row.date)] == {
                    "Forecast": [row.median],
                    "95% band": [row.lower_95, row.upper_95],
                    "50% band": [row.lower_50, row.upper_50],
                }
        assert tips["Week to 25 Jan 2025"]["Reported (incomplete)"] == [data.find("OH").counts.iloc[-1]]
        page.go_back()
        assert heading(page, "US") == "US"


def test_the_slider_shows_a_past_forecast_with_the_data_as_they_stood_and_what_followed(states, data):
    past = casecast.backtest(data, place="OH", start="2025-01-15", end="2025-01-15", weeks=4, paths=200)
    medians = past[past["quantile"] == 0.5].set_index("target_end_date")["value"]
    rows = pd.read_csv(data.path).query("state == 'OH'").set_index(["as_of", "date"])["admissions"]
    with opened(states, "place=OH") as page:
        page.locator("#origin").press("ArrowLeft")
        settled(page)
        page.click("#earlier")
        settled(page)
        assert page.locator("#origin-date").text_content() == "Forecast of 15 Jan 2025"
        assert "No week of this forecast is nearly complete" in page.locator("#origin-note").text_content()
        address = page.url.partition("#")[2]
    with opened(states, address) as page:
        tips = sweep(page, steps=24)
    assert tips["Week to 11 Jan 2025"] == {
        "Reported then": [rows["2025-01-15", "2025-01-11"]],
        "Reported since": [rows["2025-01-29", "2025-01-11"]],
    }
    assert "Reported then" not in tips["Week to 18 Jan 2025"]
    assert tips["Week to 18 Jan 2025"]["Reported since (incomplete)"] == [rows["2025-01-29", "2025-01-18"]]
    assert [tips[week(day)]["Forecast"][0] for day in medians.index] == list(medians)


def test_the_chart_zooms_has_a_log_scale_and_lays_earlier_seasons_over_this_one(states, data):
    def ends():
        return [pd.Timestamp(name.removeprefix("Week to ")) for name in sweep(page, steps=1)]

    with opened(states, "place=OH") as page:
        first, last = ends()
        box = page.locator(".u-over").bounding_box()
        page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 50)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50, steps=3)
        page.mouse.up()
        dragged = ends()
        assert first < dragged[0] < dragged[1] < last

        picture = page.locator("#chart canvas").evaluate("canvas => canvas.toDataURL()")
        page.check("#log")
        settled(page)
        assert page.locator("#chart canvas").evaluate("canvas => canvas.toDataURL()") != picture
        assert ends() == dragged
        page.click("#all")
        assert ends()[0] == data.find("OH").counts.first_valid_index()

        page.click("#recent")
        page.check("#seasons")
        settled(page)
        name, tip = list(sweep(page, steps=1).items())[-1]
        day, counts = pd.Timestamp(name.removeprefix("Week to ")), data.find("OH").counts
        assert tip == {
            "1 year before": [counts[day - pd.Timedelta(weeks=52)]],
            "2 years before": [counts[day - pd.Timedelta(weeks=104)]],
        }


def test_the_table_sorts_by_number_and_searches_by_name_or_code(states, data):
    latest = pd.Series({one.name: one.counts.iloc[-1] for one in data.members}).sort_values(ascending=False)
    with opened(states) as page:
        assert shown(page) == ["US", "Alaska", "California", "New York", "Ohio", "Rhode Island", "Texas"]
        for order in (latest.index, latest.index[::-1]):
            page.get_by_role("button", name="Reported").click()
            assert page.locator("#places tbody th small").all_text_contents() == ["total", *order]
        page.fill("#search", "tx")
        assert shown(page) == ["Texas"]
        assert f"{latest['TX'] / 20:.1f}" in page.locator("#places tbody tr:visible").text_content()
        page.press("#search", "Enter")
        assert heading(page, "Texas") == "Texas"


def test_the_download_holds_the_places_numbers(states, data):
    with opened(states, "place=CA") as page:
        table = read_csv(download(page), dates=("date",))
    columns = ["date", "median", "lower_95", "upper_95", "lower_50", "upper_50"]
    own = table.query("kind == 'forecast' and model == 'ensemble'")
    expected = casecast.forecast(data, place="CA", step="week", paths=200)
    assert own[columns].to_numpy().tolist() == expected[columns].to_numpy().tolist()
    assert list(table.query("kind == 'reported'")["reported"]) == list(data.find("CA").counts.dropna())
    assert table.query("kind == 'backtest'")["origin"].nunique() == 3


def test_the_keyboard_reaches_the_map_and_reads_the_chart(states, data):
    with opened(states) as page:
        page.locator("#place-notes button").last.focus()
        for key in ("Tab", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        assert heading(page, "California") == "California"
        page.focus("#download")
        for key in ("Tab", "ArrowRight"):
            page.keyboard.press(key)
        date, numbers = readout(page)
        assert date == "Week to 1 Feb 2025"
        assert numbers["Forecast"] == [
            casecast.forecast(data, place="CA", step="week", paths=200)["median"][0]
        ]


@pytest.mark.parametrize(("width", "scheme"), [(DESKTOP, "light"), (PHONE, "dark")])
def test_nothing_overflows_and_axe_finds_nothing(states, width, scheme):
    with opened(states, "place=OH&seasons=1&compare=naive", width, color_scheme=scheme) as page:
        assert overflow(page) == 0
        assert accessibility_faults(page) == []


def test_without_scripts_the_headline_the_map_and_the_table_show(states):
    with opened(states, java_script_enabled=False) as page:
        assert "Forecast, week to 1 Feb" in page.locator("#place").inner_text()
        assert page.locator("#map").is_visible() and len(shown(page)) == 7
        assert not page.locator("#download").is_visible()


def test_users_text_stays_text_in_the_markup_the_scripts_the_address_and_the_download(tmp_path):
    with opened(written(tmp_path, HOSTILE), "place=nowhere&model=constructor&origin=%", PHONE) as page:
        for position, name in enumerate(HOSTILE):
            page.locator("#multiples a").nth(position).click()
            page.reload()
            assert page.locator("#place-name").text_content() == name
            assert overflow(page) == 0
        assert accessibility_faults(page) == []
        page.locator("#places tbody a").nth(2).click()
        assert set(pd.read_csv(download(page))["place"]) == {f"'{HOSTILE[2]}"}


def test_out_of_season_the_chart_starts_after_the_peak_that_would_flatten_the_forecast(tmp_path):
    with opened(written(tmp_path, [weekly("A", [9000] * 20 + [20] * 8)])) as page:
        assert next(iter(sweep(page, steps=1))) == "Week to 7 Dec 2024"


def test_places_without_a_forecast_or_without_any_value_say_so(tmp_path):
    findings = made_up_findings(["A", "Short", "Blank"])
    first, short, blank = findings.places
    series = {"A": first.series, "Short": weekly("Short", [0]), "Blank": weekly("Blank", [None] * 3)}
    nothing = {
        "forecasts": first.forecasts.iloc[:0],
        "model": None,
        "coming": None,
        "problem": "it needs 2 weeks",
    }
    places = [
        replace(one, series=series[one.name], seen=series[one.name], **nothing) for one in (short, blank)
    ]
    data = page_data(replace(findings, series=series, places=[first, *places]))
    write_text(tmp_path / "page.html", render_page(data))
    with opened(tmp_path / "page.html", "log=1&seasons=1") as page:
        for name in ("Short", "Blank"):
            page.select_option("#choice", label=name)
            heading(page, name)
            page.click("#zoom-in")
            page.locator("#chart").press("ArrowRight")
            text = page.locator("#place").inner_text()
            assert "it needs 2 weeks" in text and "undefined" not in text and "NaN" not in text


def test_of_many_places_the_first_rows_are_laid_out_and_any_can_be_found(tmp_path):
    file = written(tmp_path, [f"Ward {n}" for n in range(130)])
    with opened(file) as page:
        assert len(shown(page)) == 100 and page.locator("#multiples a").count() == 20
        page.fill("#search", "ward 129")
        assert shown(page) == ["Ward 129"]
        page.fill("#search", "")
        page.click("#more")
        assert len(shown(page)) == 130
    with opened(file, java_script_enabled=False) as page:
        assert len(shown(page)) == 130
