import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest
from docutils.core import publish_doctree
from support.browser import accessibility_faults, opened
from support.findings import made_up_findings
from support.made_up_run import FILES, NOTE, made_up_outlook, make_up_run
from support.reports import check_page, check_page_in_browser, check_report_log, page_texts, pdf_text

from casecast.errors import CasecastError
from casecast.files import write_text
from casecast.report import pdflatex
from casecast.report.contents import gather
from casecast.report.document import render_document
from casecast.report.gallery import write_gallery
from casecast.report.page.data import page_data
from casecast.report.page.render import render_page
from casecast.results.nowcasts import Trend, write_trends
from casecast.results.outlook import write_outlooks

HOSTILE = [
    r"R&D_zone #1 50% $x$ \input{a}",
    "<script>alert(1)</script><b>",
    "=1+1",
    "../x",
    "Côte d'Ivoire",
    '[Москва] 北京 "Þór" ąα 🦠 ^^M~',
    "W" * 150,
    "1. *a* `b`_ |c| {{ d }} << e >>",
]

needs_latex = pytest.mark.skipif(not pdflatex.is_installed(), reason="pdflatex is not installed")


def made_up(folder, places, figures_each):
    with chdir(folder):
        make_up_run(places, figures_each)
        contents = gather(FILES)
        write_text("results/report.tex", render_document(contents))
        write_text("results/index.html", render_page(page_data(made_up_findings(places)), contents))
    return folder


def compile_in(folder):
    with chdir(folder):
        pdflatex.compile_pdf("results/report.tex", "results/report.pdf", "results/logs/report/latex.log")
    return folder / "results/report.pdf"


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "Café $x 50% été"
    folder.mkdir()
    return made_up(folder, HOSTILE, figures_each=10)


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    return made_up(tmp_path_factory.mktemp("many"), [f"Place {n}" for n in range(300)], figures_each=0)


@needs_latex
def test_hostile_names_and_awkward_exhibits_compile_to_the_same_bytes_anywhere(
    hostile, tmp_path, monkeypatch
):
    pdf = compile_in(hostile)
    check_report_log(hostile)
    text = pdf_text(pdf)
    assert HOSTILE[0] in text
    assert all(part in text for part in ("Figure 82.", "Row 119", "skipped: too few days"))

    shutil.copytree(hostile / "results", tmp_path / "results")
    (tmp_path / "results/report.aux").write_text(
        r"\undefinedcommand"
    )  # as a user's own compilation may leave
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    assert compile_in(tmp_path).read_bytes() == pdf.read_bytes()


@needs_latex
def test_hundreds_of_places_still_get_their_answers_in_two_pages(many):
    first, second, *appendix = page_texts(compile_in(many))
    check_report_log(many)
    assert "Where is each place heading? The forecast for next week is likely rising in 300 places." in first
    assert all(question in second for question in ("How sure", "Which model did best", "What was changed"))
    assert appendix[0].startswith("Forecasts A1") and "Place 299" in " ".join(appendix)


def test_the_reports_give_each_revision_and_no_date_or_folder_of_this_machine(many):
    for name in ("report.tex", "index.html"):
        text = (many / "results" / name).read_text(encoding="utf-8").replace(r"\allowbreak{}", "")
        assert "Revision: the second edition" in text
        assert "2031-05" not in text and "someone" not in text


@needs_latex
def test_a_failed_build_names_its_cause_and_leaves_only_the_log(tmp_path):
    write_text(tmp_path / "results/report.tex", r"\documentclass{article}\usepackage{absent}\begin{document}")
    with pytest.raises(CasecastError, match=r"absent\.sty.*latex\.log"):
        compile_in(tmp_path)
    assert sorted(file.name for file in (tmp_path / "results").iterdir()) == ["logs", "report.tex"]


def test_hostile_names_stay_text_on_the_page(hostile):
    page = check_page(hostile)
    assert all(f"Of {name}." in page.text for name in HOSTILE)
    assert page.values("id", "section") == [
        *("forecast", "scores", "backtest", "models", "maps", "cleaning", "provenance")
    ]
    assert "figures/tall.pdf" in page.values("href")
    assert f"{NOTE} Source: R&D_x." in page.text
    assert page.values("colspan") == ["2"]


def test_the_page_hides_nothing_on_a_phone_a_tablet_or_a_desktop(hostile):
    assert check_page_in_browser(hostile) == 82


@pytest.mark.slow
def test_axe_finds_nothing_in_the_answers_and_the_open_appendix(tmp_path):
    with opened(made_up(tmp_path, ["A", "B"], figures_each=2) / "results/index.html") as page:
        page.locator("details").evaluate_all("parts => parts.forEach(part => part.open = true)")
        page.locator("#backtest tbody tr:nth-child(n + 3)").evaluate_all(
            "rows => rows.forEach(row => row.remove())"
        )
        assert accessibility_faults(page) == []


def test_hundreds_of_places_make_a_small_page(many):
    page = check_page(many)
    assert len(page.values("points")) == 3 * (300 + 20)
    assert (many / "results/index.html").stat().st_size < 1_500_000


def test_the_answers_say_what_the_results_do(many):
    with chdir(many):
        contents = gather(FILES)
    heading, certainty, best, changes = contents.answers
    row = ["Place 0", "–", "Likely rising", "700", "1,234", "400–2,000", "+76%", "80%", "2,100"]
    assert heading.items[0].rows[0] == row
    assert "from 68% below the forecast to 62% above" in certainty.verdict
    assert "held 30 of 40 totals (75%), so take them as too narrow" in certainty.verdict
    assert "inside its band in 0 of 300 places" in certainty.text
    assert (
        "Base did best, with 25% less error than naive. In the backtests no model beat naive." in best.verdict
    )
    assert "The forecasts are from Base. That was fixed beforehand" in best.text
    assert "Skipped (It needs 21 days): ARIMA." in best.text
    assert "300 changes, in 300 places; none of them within the training and test days" in changes.verdict
    assert changes.text.endswith("Notes on the file: The row Total is the sum of the others.")

    sections = {section.key: list(section.items()) for section in contents.sections}
    [(places, causes)] = sections["scores"][0].entries
    assert places.endswith("Place 39; and 260 more")
    assert causes == ["ARIMA (skipped): It needs 21 days."]
    assert sections["cleaning"][0].rows[0] == ["Place 0", "3"]


def test_the_answers_give_each_signals_weight(tmp_path):
    with chdir(tmp_path):
        make_up_run(places := ["A", "B", "C"], figures_each=0)
        weights = [{"visits": 0.1, "sewage": 0.0}, {"visits": 0.7}, {"visits": 0.25}]
        outlooks = [
            replace(made_up_outlook(p), signal_weights=w) for p, w in zip(places, weights, strict=True)
        ]
        write_outlooks(FILES["outlook"], outlooks)
        source = render_document(gather(FILES))
    assert r"visits has 25\% of the forecast's weight in the median place (from 10\% to 70\%)" in source
    assert r"sewage has 0\% of the forecast's weight." in source


@pytest.mark.slow
def test_thousands_of_figures_are_cut_to_the_forecasts(tmp_path):
    with chdir(tmp_path):
        make_up_run([f"Place {n}" for n in range(40)], figures_each=30)
        forecasts, *others = gather(FILES).sections
    assert sum(item.kind == "figure" for item in forecasts.items()) == 40
    assert sum(item.kind == "figure" for section in others for item in section.items()) == 2
    assert "1,160" in forecasts.lead


def test_hostile_names_stay_text_in_snakemakes_captions(hostile):
    with chdir(hostile):
        write_gallery(gather(FILES))
        files = sorted(Path("results/gallery").glob("*/caption.rst"))[1 : 1 + len(HOSTILE)]
        trees = [publish_doctree(file.read_text(encoding="utf-8")) for file in files]
    assert [tree.astext() for tree in trees] == [f"{name}: Fit 0. Of {name}." for name in HOSTILE]
    assert {node.tagname for tree in trees for node in tree.findall()} == {"document", "paragraph", "#text"}


def test_a_report_of_age_groups_calls_them_series(tmp_path):
    ages = ["0-17", "18-64", "65+"]
    with chdir(tmp_path):
        make_up_run(ages, figures_each=0)
        write_outlooks(FILES["outlook"], [replace(made_up_outlook(age), noun="series") for age in ages])
        contents = gather(FILES)
    said = " ".join(answer.text for answer in contents.answers)
    assert "in 0 of 3 series" in said and "Each series gives one test, and series rise" in said
    assert "place" not in said
    (cleaning,) = next(section for section in contents.sections if section.key == "cleaning").items()
    assert cleaning.header[0] == "Series"


@needs_latex
def test_the_summary_names_absent_places_and_counts_too_few_cases(tmp_path):
    with chdir(tmp_path):
        make_up_run(["North", "Isle", "Moor"], figures_each=0)
        first = Trend("North", "2024-07-27", "week", True, None, 480, 306, 798)
        trends = [
            replace(first, absence="Reports of 'North' are missing.", notes=("Reporting is slow.",)),
            replace(first, place="Isle", too_few="Few.", cases=3),
            replace(first, place="Moor", too_few="None.", cases=0),
        ]
        files = FILES | {"trends": "results/trends.json", "nowcast_index": FILES["outlook_index"]}
        write_trends(files["trends"], trends)
        write_text("results/report.tex", render_document(gather(files)))
    text = " ".join(pdf_text(compile_in(tmp_path)).split())
    assert text.count("Reports of ‘North’ are missing.") == text.count("North: Reporting is slow.") == 1
    assert "too few to tell in Isle" in text and "(3 cases)" in text and "there are no cases in Moor" in text
