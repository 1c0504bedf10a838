"""The default workflow, whole: once on the bundled data, and once on the mirror."""

import json
import shutil
from pathlib import Path

import pytest
from support.browser import accessibility_faults, opened, settled
from support.in_print import compile_in_print, illegible
from support.reports import check_page, check_page_in_browser, check_report_log
from support.shared import shared
from support.workflow import snakemake

from casecast.files import read_csv, sha256
from casecast.models.registry import BUILT_IN, entry

pytestmark = pytest.mark.workflow

TESTED = ("periodic", "periodicy", "hw", "hwy", "arima", "arimay", "nn", "nny")
PER_PLACE = (
    *TESTED,
    *(f"{name}-traintest" for name in TESTED),
    *("basexn", "baseyn", "combnorm", "Crn", "mavgx3", "perparam", "residuals"),
    *("xnmult", "ynmult", "perxnmult", "perynmult"),
)
MODELS = len(BUILT_IN.keys() - {"pooled", "learned", "trend", "seasonal"})  # that the default config lists
PLACES = ("Ireland", "Italy", "United States")
OFFLINE_NAMES = [
    *(f"Plots/{place}-{name}.pdf" for place in PLACES for name in PER_PLACE),
    *(f"Chapters/{place}-{name}.tex" for place in PLACES for name in ("mathmodelpars", "summarydf")),
    *(f"Plots/{name}.pdf" for name in ("Ireland-expgrowth", "NeuralNetNoHidden", "NeuralNet")),
    *(f"Plots/county-{name}.pdf" for name in ("rep", "fourteendaycases")),
    "Plots/hwaddmultcompare.png",
]
WORLD_NAMES = [
    *(f"Plots/{name}.pdf" for name in ("WorldTotal-xn", "world-blank", "world-europe")),
    *(f"Plots/compare-{name}.pdf" for name in ("IreIta", "IreNl", "IreUK", "IreUS", "all")),
]


@pytest.fixture(
    scope="module",
    params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in ("bundled", "mirror")],
)
def finished(request, tmp_path_factory):
    """The source's name, the working folder, the arguments and the run."""
    arguments = ["--config", f"mirror={shared('data/mirror')}"] if request.param == "mirror" else []
    folder = tmp_path_factory.mktemp(request.param)
    return request.param, folder, arguments, snakemake(folder, *arguments, cores=2)


def test_scores_are_the_reference_values(finished):
    scores = read_csv(finished[1] / "results/scores.csv")
    assert list(scores)[:9] == [
        *("place", "model", "status", "daily_train", "cumulative_train"),
        *("daily_test", "cumulative_test", "train_start", "train_end"),
    ]
    assert (scores["status"] == "ok").all() and len(scores) == 3 * MODELS
    scores = scores.set_index(["model", "place"]).drop(
        "United States", level="place"
    )  # its days were revised
    for model, error, expected in [
        ("moving_average", "daily_train", [147.16, 1264.16]),
        ("base", "daily_train", [148.17, 1247.39]),
        ("base", "daily_test", [328.32, 5126.89]),
        ("base", "cumulative_train", [1273.14, 5093.18]),
        ("base", "cumulative_test", [1872.83, 34386.12]),
        ("periodic", "daily_train", [142.25, 1183.04]),
        ("periodic", "daily_test", [339.20, 4767.95]),
        ("phases", "daily_train", [499.45, 1904.80]),
    ]:
        assert scores.loc[model, error].tolist() == pytest.approx(expected, abs=0.005)
    assert scores.loc["naive", "daily_test"].tolist() == pytest.approx([207, 3702], abs=0.5)


def test_forecasts_are_whole_and_ordered(finished):
    forecasts = read_csv(finished[1] / "results/forecasts.csv")
    quantiles = forecasts.pivot(
        index=["place", "model", "target", "date"], columns="quantile", values="value"
    )
    assert quantiles.shape == (3 * (MODELS - 1) * (14 + 2 + 14), 23)
    assert (quantiles >= 0).all(axis=None) and (quantiles.diff(axis=1).iloc[:, 1:] >= 0).all(axis=None)


def test_every_thesis_name_is_written_or_said_to_be_left_out(finished):
    source, folder, _, run = finished
    written = {str(path.relative_to(folder / "results/thesis")) for path in folder.glob("results/thesis/*/*")}
    assert written == {*OFFLINE_NAMES, *(WORLD_NAMES if source == "mirror" else [])}
    said = [line for line in run.output.splitlines() if "left out" in line]
    of_the_pdf = [line for line in said if "results/report.pdf" in line]
    assert len(of_the_pdf) == (0 if shutil.which("pdflatex") else 1)
    assert (said != of_the_pdf) == (source == "bundled")


def test_the_run_says_little_and_ends_with_where_to_look(finished):
    lines = finished[3].output.splitlines()
    assert len(lines) <= 60 and sum(": window 2021-" in line for line in lines) == 3
    assert all(path in "".join(lines[-3:]) for path in ("results/index.html", "results/thesis"))


def test_a_document_that_includes_every_thesis_file_compiles(finished):
    assert compile_in_print(finished[1] / "results/thesis").problems == []


def test_every_thesis_figure_is_legible_at_its_printed_width(finished):
    assert illegible(finished[1] / "results/thesis/Plots") == []


def test_provenance_names_the_source_and_a_mirror_is_read_in_place(finished):
    source, folder, *_ = finished
    provenance = json.loads((folder / "results/provenance.json").read_text())
    cases = provenance["inputs"][0]
    assert cases["origin"] == source and {"pandas", "snakemake"} <= provenance["versions"].keys()
    if source == "mirror":
        assert cases["sha256"] == sha256(shared("data/mirror/time_series_covid19_confirmed_global.csv"))
    assert not (folder / "resources").exists()


def test_the_spatial_branch_ran(finished):
    totals = read_csv(finished[1] / "results/spatial/Ireland/totals.csv")
    assert totals["I"][1] == pytest.approx(353.0057, abs=5e-5)


@pytest.mark.parametrize("check", [check_report_log, check_page, check_page_in_browser])
def test_the_reports(finished, check):
    check(finished[1])


def test_a_places_view_has_its_best_model_and_links_that_keep_the_place(finished):
    results = finished[1] / "results"
    scores = read_csv(results / "scores.csv").query(
        "place == 'United States' and ~model.str.startswith('phases')"
    )
    label = entry(scores.loc[scores["daily_test"].idxmin(), "model"]).label
    parameters = read_csv(results / "tables/United_States/parameters.csv").set_index("Model")["Parameters"]
    with opened(results / "index.html", "place=usa") as page:
        best, _, listed = page.locator("#fits-rows tr").first.locator("td").all_text_contents()
        assert best == label and listed.split() == parameters[label].split()
        assert page.locator("#fits-rows").bounding_box()["y"] < 1000
        files = page.locator('#fits a, #fits-links a:not([href^="#"])').evaluate_all(
            "all => all.map(a => a.pathname)"
        )
        assert (
            len(files) == 5 and all(Path(file).exists() for file in files) and files[1].endswith("/thesis/")
        )
        for link, part in (
            ("Every model's figures", "#models-United_States img"),
            ("tables for print", "#appendix"),
        ):
            page.get_by_role("link", name=link).click()
            settled(page)
            assert -1 < page.locator(part).first.bounding_box()["y"] < 400
            page.reload()
            assert page.locator("#place-name").text_content() == "United States"
        assert accessibility_faults(page) == []


def test_a_second_run_does_nothing(finished):
    _, folder, arguments, _ = finished
    assert snakemake(folder, *arguments).jobs == []
