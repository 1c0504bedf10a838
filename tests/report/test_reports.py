import shutil
import subprocess
from contextlib import chdir
from pathlib import Path

import pytest
from docutils.core import publish_doctree
from support.made_up_run import FILES, NOTE, make_up_run
from support.reports import check_page, check_page_in_browser, check_report_log, pdf_text

from casecast.errors import CasecastError
from casecast.files import write_text
from casecast.report import latexmk
from casecast.report.contents import gather
from casecast.report.document import render_document
from casecast.report.gallery import write_gallery
from casecast.report.page import render_page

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

needs_latex = pytest.mark.skipif(not latexmk.is_installed(), reason="latexmk is not installed")


def made_up(folder, places, figures_each):
    with chdir(folder):
        make_up_run(places, figures_each)
        contents = gather(FILES)
        write_text("results/report.tex", render_document(contents))
        write_text("results/index.html", render_page(contents, has_pdf=False))
    return folder


def compile_in(folder):
    with chdir(folder):
        latexmk.compile_pdf("results/report.tex", "results/report.pdf", "results/logs/report/latex.log")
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
    assert all(part in text for part in ("Contents", "Figure 82.", "Row 119", "skipped: too few days"))

    shutil.copytree(hostile / "results", tmp_path / "results")
    (tmp_path / "results/latexmkrc").write_text("die 'a latexmkrc was run';")
    passes, run = [], subprocess.run

    def counting(*arguments, **options):
        done = run(*arguments, **options)
        passes.append(done.stdout.count(b"This is pdfTeX"))
        return done

    monkeypatch.setattr(subprocess, "run", counting)
    monkeypatch.setenv("TZ", "Asia/Tokyo")
    assert compile_in(tmp_path).read_bytes() == pdf.read_bytes()
    assert passes == [2]


@needs_latex
def test_hundreds_of_places_fit_the_pdf(many):
    assert "Place 299" in pdf_text(compile_in(many))
    check_report_log(many)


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


def test_the_page_fits_a_phone_and_a_desktop(hostile):
    assert [view["images"] for view in check_page_in_browser(hostile)] == [82, 82]


def test_hundreds_of_places_make_a_small_page(many):
    page = check_page(many)
    assert len(page.values("points")) == 2 * 300
    assert (many / "results/index.html").stat().st_size < 400_000


def test_the_summaries_say_what_the_results_do(many):
    with chdir(many):
        sections = {section.key: list(section.items()) for section in gather(FILES).sections}
    assert sections["forecast"][0].rows[0][:5] == ["Place 0", "1,234", "400 to 2,000", "700", "−25%"]
    models, unfitted = sections["scores"]
    assert models.rows[1:] == [
        ["Base", "300", "0", "0", "0.75", "300 of 300"],
        ["ARIMA", "0", "300", "0", "–", "–"],
    ]
    [(places, causes)] = unfitted.entries
    assert places.endswith("Place 39; and 260 more")
    assert causes == ["ARIMA (skipped): It needs 21 days."]
    assert sections["cleaning"][0].rows[0] == ["Place 0", "3"]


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
        files = sorted(Path("results/gallery").glob("*/caption.rst"))[: len(HOSTILE)]
        trees = [publish_doctree(file.read_text(encoding="utf-8")) for file in files]
    assert [tree.astext() for tree in trees] == [f"{name}: Fit 0. Of {name}." for name in HOSTILE]
    assert {node.tagname for tree in trees for node in tree.findall()} == {"document", "paragraph", "#text"}
