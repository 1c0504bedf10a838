"""The page's words, its chart and its download agree with each other."""

from dataclasses import replace

import pandas as pd
import pytest
from support.browser import download, opened, readout, settled, sweep
from support.findings import ORIGIN, made_up_findings, write_admissions

import casecast
from casecast.files import read_csv, write_text
from casecast.forecasting.quantiles import QUANTILES
from casecast.report.page.data import page_data
from casecast.report.page.render import render_page

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]

UNTIL = "2025-01-15"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return casecast.load(write_admissions(tmp_path_factory.mktemp("story") / "admissions.csv", ("OH", "CA")))


@pytest.fixture(scope="module")
def earlier(data):
    """Made from an older vintage, so that what was reported then has since been revised."""
    file = data.path.with_name("page.html")
    casecast.page(data, file, until=UNTIL, origins=2, paths=200, threshold=1200)
    return file


def in_file(table, day, origin, model):
    """By the readout's names. An estimate's bands are the forecast's, or else the nowcast's."""
    rows = table[(table["date"] == day) & (table["origin"].isna() | (table["origin"] == origin))]
    kinds = {
        kind: own.iloc[0]
        for kind, own in rows[rows["model"].isna() | (rows["model"] == model)].groupby("kind")
    }
    found = {}
    for kind, name in (("reported", "Reported since"), ("reported_then", "Reported then")):
        found |= {name: [kinds[kind]["reported"]]} if kind in kinds else {}
    for kind, name in (("nowcast", "Nowcast"), ("forecast", "Forecast"), ("backtest", "Forecast")):
        if (row := kinds.get(kind)) is not None:
            found[name] = [row["median"]]
            found |= {f"{n}% band": [row[f"lower_{n}"], row[f"upper_{n}"]] for n in (50, 95)}
    if (row := kinds.get("threshold")) is not None:
        found[f"Chance of {row['threshold']:,.0f} or more"] = [min(max(100 * row["chance"], 1), 99)]
    return found


def test_the_download_holds_every_value_that_the_chart_reads_out(earlier, data):
    names = set()
    with opened(earlier, "place=OH") as page:
        table = read_csv(download(page), dates=("date",))
        for origin in sorted(table["origin"].dropna().unique(), reverse=True):
            for model in ("naive", "ensemble"):
                page.select_option("#model", model)
                settled(page)
                for date, read in sweep(page, steps=26).items():
                    held = in_file(table, pd.Timestamp(date.removeprefix("Week to ")), origin, model)
                    for name, numbers in read.items():
                        assert numbers == pytest.approx(held[name.removesuffix(" (incomplete)")], abs=0.5)
                        assert all(number == round(number) for number in numbers)
                    names |= set(read)
            page.click("#earlier")
            settled(page)
        card = page.locator("#place-facts .value").first.text_content()
    assert names >= {"Reported then", "Reported since", "Nowcast", "Forecast", "Chance of 1,200 or more"}
    assert names >= {"Reported then (incomplete)", "Reported since (incomplete)"}
    published = pd.read_csv(data.path).query("state == 'OH' and date == '2025-01-11'").set_index("as_of")
    held = in_file(table, "2025-01-11", "2025-01-11", "ensemble")
    assert held["Reported then"] == [published["admissions"][UNTIL]] == [int(card.replace(",", ""))]
    assert held["Reported since"] == [published["admissions"].iloc[-1]] != held["Reported then"]


def test_an_incomplete_count_is_marked_in_the_card_the_table_and_the_chart(earlier):
    with opened(earlier, "place=OH") as page:
        assert "incomplete, about 70%" in page.locator("#place-facts").text_content()
        assert "incomplete" in page.locator("#places tbody tr", has_text="Ohio").text_content()
        assert "Incomplete" in page.locator("#legend").text_content()
        assert page.locator("#places .sparkline .nowcast").count() == 3
        page.locator("#chart").press("ArrowLeft")
        assert "Reported then (incomplete)" in readout(page)[1]
        page.locator("#chart").press("ArrowLeft")
        assert "Reported then" in readout(page)[1]


def test_the_note_names_the_model_that_is_drawn_and_says_when_it_changes(tmp_path):
    past = pd.DataFrame({"quantile": QUANTILES, "value": 100 + 50 * QUANTILES}).assign(
        model="naive",
        location="A",
        horizon=1,
        forecast_date=pd.Timestamp("2025-01-19"),
        target_end_date=ORIGIN,
    )
    findings = made_up_findings(["A"], backtest=past)
    [place] = findings.places
    both = pd.concat([place.forecasts, place.forecasts.assign(model="base")])
    data = page_data(replace(findings, places=[replace(place, model="base", forecasts=both)]))
    write_text(tmp_path / "page.html", render_page(data))

    def note():
        settled(page)
        return page.locator("#place-notes").text_content().strip()

    of_naive = (
        "The chart's forecast is from Naive. Here its 95% band held in 1 of 1 past forecast. "
        "The figures above are from Base."
    )
    with opened(tmp_path / "page.html") as page:
        assert note() == "The chart's forecast is from Base."
        page.click("#earlier")
        assert note() == f"Base has no forecast from this date. {of_naive}"
        page.click("#later")
        page.select_option("#model", "naive")
        assert note() == of_naive
