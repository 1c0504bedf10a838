"""Zooming, panning, searching, going back and asking what a word means: by mouse, finger and keyboard."""

import pytest
from support.browser import PHONE, accessibility_faults, opened, readout, settled
from support.findings import made_up_findings, weekly, write_admissions
from support.firefox import opened_in_firefox

import casecast
from casecast.data.places import _STATE_FIPS
from casecast.files import write_text
from casecast.report.page.data import page_data
from casecast.report.page.render import render_page

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

ORIGIN = "Week to 25 Jan 2025"
TOUCH = {"width": PHONE, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def late(tmp_path_factory):
    """Its forecast of half a year leaves the origin far from the chart's end."""
    file = write_admissions(tmp_path_factory.mktemp("way") / "admissions.csv", ("OH", "CA"))
    casecast.page(
        casecast.load(file), page := file.with_name("page.html"), origins=1, paths=50, horizon="26w"
    )
    return page


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    places = [weekly("US", [90_000] * 30, aggregate=True), *(one[2:] for one in _STATE_FIPS.split()[:51])]
    file = tmp_path_factory.mktemp("states") / "page.html"
    write_text(file, render_page(page_data(made_up_findings(places))))
    return file


def date_at(page, across, press=None):
    """The readout's, at a share of the chart's width."""
    page.locator("#chart").scroll_into_view_if_needed()
    box = page.locator(".u-over").bounding_box()
    (press or page.mouse.move)(box["x"] + 1 + across * (box["width"] - 2), box["y"] + 40)
    settled(page)
    return readout(page)[0]


def dates_shown(page):
    return list(dict.fromkeys(date_at(page, step / 12) for step in range(13)))


def name(page):
    settled(page)
    return page.locator("#place-name").text_content()


def focused(page):
    settled(page)
    return page.evaluate("[document.activeElement.textContent, document.activeElement.closest('article').id]")


def test_the_buttons_zoom_about_the_origin_and_the_keys_about_the_pointer(late):
    with opened(late) as page:
        for _ in range(3):
            page.click("#zoom-in")
        shown = dates_shown(page)
        assert len(shown) < 9 and ORIGIN in shown[1:-1]
        page.click("#recent")
        page.focus("#chart")
        pointed = date_at(page, 0.9)
        for _ in range(3):
            page.keyboard.press("+")
        assert pointed in (shown := dates_shown(page)) and ORIGIN not in shown


def test_an_unsteady_click_does_not_zoom_and_a_short_drag_leaves_four_weeks(late):
    with opened(late) as page:
        ends, box = [date_at(page, 0), date_at(page, 1)], page.locator(".u-over").bounding_box()
        for pixels in (5, 12):
            page.mouse.move(box["x"] + 200, box["y"] + 50)
            page.mouse.down()
            page.mouse.move(box["x"] + 200 + pixels, box["y"] + 50, steps=2)
            page.mouse.up()
            assert ([date_at(page, 0), date_at(page, 1)] == ends) == (pixels == 5)
        assert len(dates_shown(page)) in (4, 5)


def test_a_finger_pans_the_chart_and_a_tap_reads_it(late):
    with opened(late, **TOUCH) as page:
        assert page.locator("#chart-help").inner_text().startswith("Tap to read")
        first, box = date_at(page, 0.1, page.touchscreen.tap), page.locator(".u-over").bounding_box()
        screen = page.context.new_cdp_session(page)
        for kind, across in (("Start", [0.1]), ("Move", [0.3]), ("Move", [0.6]), ("End", [])):
            points = [{"x": box["x"] + 1 + one * (box["width"] - 2), "y": box["y"] + 40} for one in across]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
        assert date_at(page, 0.6, page.touchscreen.tap) == first


def test_an_address_or_a_search_finds_a_place_by_any_of_its_names(states):
    names = {
        "Ohio": "Ohio",
        "oh": "Ohio",
        "39": "Ohio",
        "D.C.": "District of Columbia",
        "Washington, DC": "District of Columbia",
        "United States": "US",
    }
    with opened(states) as page:
        for asked, title in names.items():
            page.evaluate("place => { location.hash = new URLSearchParams({place}) }", asked)
            assert name(page) == title and not page.locator("#lacking").is_visible()
            page.fill("#search", asked)
            assert title in page.locator("#places tbody tr:visible a").all_text_contents()
        page.fill("#search", "Virginia")
        page.press("#search", "Enter")
        assert name(page) == "Virginia"
    with opened(states, "place=Atlantis&origin=2001-01-01") as page:
        assert page.locator("#lacking").inner_text() == (
            "No place is called “Atlantis”, so this is US. "
            "There is no forecast of 2001-01-01 here, so this is the latest."
        )


@pytest.mark.parametrize("back", [lambda page: page.go_back(), lambda page: page.press("#back", "Enter")])
def test_back_returns_the_focus_to_the_row(states, back):
    with opened(states) as page:
        page.locator("#places a", has_text="Wyoming").press("Enter")
        assert focused(page) == ["Wyoming", "place"]
        back(page)
        assert name(page) == "US" and focused(page) == ["Wyoming", "places"]


def test_on_a_phone_the_forecast_and_the_headings_stay_in_view(states):
    with opened(states, **TOUCH) as page:
        row = page.locator("#places tbody tr", has_text="Ohio")
        page.locator("#places .scrolls").scroll_into_view_if_needed()
        row.locator("th").scroll_into_view_if_needed()
        heading = page.locator("#places thead th", has_text="95% band").bounding_box()
        assert heading["x"] + heading["width"] < PHONE and 0 <= heading["y"] < row.bounding_box()["y"]


def test_a_word_is_explained_where_it_first_stands_by_touch_and_by_keyboard(late):
    with opened(late, **TOUCH) as page:
        meaning = page.locator("#meaning")
        page.locator("#place-facts").get_by_role("button", name="Nowcast").tap()
        assert meaning.is_visible() and "once the late reports are in" in meaning.inner_text()
        assert accessibility_faults(page) == []
        page.get_by_role("button", name="Ensemble").press("Enter")
        assert meaning.is_visible() and meaning.inner_text().startswith("Ensemble blends")
        box = meaning.bounding_box()
        assert 0 <= box["x"] <= PHONE - box["width"]
        page.keyboard.press("Escape")
        assert not meaning.is_visible()


def test_on_paper_the_table_has_every_column_and_row(late, states):
    for file in (late, states):
        with opened(file, width=700) as page:
            page.emulate_media(media="print")
            box, table = (page.locator(f"#places{part}").bounding_box() for part in ("", " table"))
            assert table["width"] < box["width"] and table["height"] < box["height"]


def test_firefox_finds_a_place_zooms_explains_and_goes_back(late, tmp_path):
    with opened_in_firefox(late, "place=ohio", tmp_path) as browser:
        from marionette_driver import Wait, keys

        def find(selector):
            return browser.find_element("css selector", selector)

        def shows(selector, text):
            return Wait(browser, timeout=10).until(lambda _: text in find(selector).text)

        assert shows("#place-name", "Ohio")
        for _ in range(3):
            find("#zoom-in").click()
        find("#chart").send_keys(keys.Keys.ARROW_LEFT, keys.Keys.ARROW_RIGHT)
        assert shows("#readout", ORIGIN) and shows("#readout", "Reported (incomplete)")
        find("#place-facts .term").click()
        assert shows("#meaning", "once the late reports are in")
        find("#earlier").click()
        assert shows("#origin-date", "Forecast of 22 Jan 2025")
        find('#places a[href="#place=CA"]').click()
        assert shows("#place-name", "California")
        browser.go_back()
        assert shows("#place-name", "Ohio") and browser.get_active_element().text == "California"
