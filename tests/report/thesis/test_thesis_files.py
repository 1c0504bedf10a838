import numpy as np
import pytest
from PIL import Image
from support.in_print import compile_in_print, illegible, printed_width
from support.lettering import MM, Page
from support.places import whole_place

from casecast.figures import checks, contours, recurrences
from casecast.figures.place import write_thesis_figures
from casecast.figures.settings import FigureSettings
from casecast.figures.style import styled
from casecast.report.thesis import chapters, names
from casecast.wording import amount

pytestmark = pytest.mark.slow

COUNTRIES = ("Ireland", "Italy", "United States")
FITS = ["periodic", "periodicy", "hw", "hwy", "arima", "arimay", "nn", "nny"]
OTHERS = "basexn baseyn combnorm Crn mavgx3 perparam xnmult ynmult perxnmult perynmult residuals"
THESIS_PLOTS = {
    *(f"{country}-{end}.pdf" for country in COUNTRIES for end in (*FITS, *OTHERS.split())),
    *(f"{country}-{fit}-traintest.pdf" for country in COUNTRIES for fit in FITS),
    *("Ireland-expgrowth.pdf", "hwaddmultcompare.png", "NeuralNetNoHidden.pdf", "NeuralNet.pdf"),
}


@pytest.fixture(scope="module")
def thesis(tmp_path_factory):
    """Ireland's figures, in the serif: the whole runs check the sans."""
    folder, place = tmp_path_factory.mktemp("thesis"), whole_place()
    plots = names.plots("Ireland", {"Ireland": place.slug}, list(place.models))
    plots = {str(folder / path): plot for path, plot in plots.items()}
    write_thesis_figures(place, plots, FigureSettings(font="serif", width=300, size=5))
    return folder / names.FOLDER


def test_each_name_that_the_thesis_includes_is_drawn_for_its_width():
    countries, models = dict.fromkeys(COUNTRIES, "x"), list(whole_place().models)
    plots = {path: plot for name in COUNTRIES for path, plot in names.plots(name, countries, models).items()}
    widths = {path.rpartition("/")[2]: width for path, (_, width) in plots.items()}
    assert widths == {name: printed_width(name) for name in THESIS_PLOTS}


def test_the_lettering_is_legible_in_print_whatever_the_users_width_and_size(thesis):
    assert illegible(thesis / "Plots") == []
    for path in (thesis / "Plots").glob("*.pdf"):
        page = Page(path)
        assert page.width == pytest.approx(printed_width(path.name) * MM, abs=0.1)
        assert "Ireland" not in page.text  # the caption is the title
    with Image.open(thesis / "Plots/hwaddmultcompare.png") as picture:
        assert picture.width == pytest.approx(141 / 25.4 * 300, abs=1)


def test_a_document_includes_every_file_under_the_thesis_name(thesis):
    place = whole_place()
    for name, (country, kind) in names.chapters(dict.fromkeys(COUNTRIES, "x"), list(place.models)).items():
        chapters.write_chapter_table(thesis / name, place, country, kind)
    compiled = compile_in_print(thesis)
    assert (compiled.code, compiled.problems) == (0, [])
    labels = (thesis / "check.aux").read_text()
    for country in COUNTRIES:
        for kind in ("mathmodelpars", "summarydf"):
            assert rf"\newlabel{{fig:{country}{kind}}}" in labels
            assert (thesis / f"Chapters/{country}-{kind}.tex").read_text().startswith(r"\begin{table}[H]")


@pytest.mark.parametrize(
    ("name", "model", "parameters", "error"),
    [
        ("basexn", "base", "q={q}, a={a:.3f}, b={b:.3f}", "daily_train"),
        ("periodicy", "periodic", "c₁={c1:.2f}, p₁={p1}", "cumulative_train"),
        ("hw-traintest", "holt_winters", "α={alpha:.3f}", "daily_test"),
        ("arima", "arima", "ARIMA({p},{d},{q})({P},{D},{Q})", "daily_train"),
        ("nny-traintest", "nnar", "p={p}, P={P}, k={k}", "cumulative_test"),
        ("xnmult", "phases", "Phase 2: q={q_2}, a={a_2:.3f}", "daily_train"),
    ],
)
def test_a_models_figure_carries_its_parameters_and_error(thesis, name, model, parameters, error):
    result, text = whole_place().models[model], Page(thesis / f"Plots/Ireland-{name}.pdf").text
    assert parameters.format(**result.parameters) in text
    assert ("test " if error.endswith("test") else "‖=") + amount(result.errors[error]) in text


def test_the_combined_error_is_one_panel_with_its_optimum_marked():
    with styled():
        (axes,) = contours.combined_error(whole_place()).figure.axes
    best = whole_place().models["base_both"].parameters
    assert axes.lines[0].get_xydata().tolist() == [[best["a"], best["b"]]]


def test_the_histogram_has_ten_bins_of_log_counts():
    with styled():
        (axes,) = checks.log_counts(whole_place()).figure.axes
    counts, edges = np.histogram(np.log(whole_place().models["base"].train["daily"]), 10)
    top_left_corners = axes.patches[0].get_path().vertices[1::5]
    np.testing.assert_allclose(top_left_corners, np.column_stack([edges[:-1], counts]))


def test_multiplicative_is_on_the_left_in_red_and_additive_on_the_right_in_green(thesis):
    with Image.open(thesis / "Plots/hwaddmultcompare.png") as picture:
        red, green, _ = np.asarray(picture.convert("RGB"), dtype=int).transpose(2, 0, 1)
    left, _, right = np.array_split((red - green)[: len(red) * 3 // 4], 3, axis=1)
    assert left.max() > 100 > right.max() and right.min() < -100 < left.min()


def test_the_growing_curve_is_carried_on_past_the_peak():
    with styled():
        modelled, limit, *_ = recurrences.first_phase_limiting_curve(whole_place()).figure.axes[0].lines
    modelled, limit = modelled.get_ydata(), limit.get_ydata()
    assert (len(modelled), len(limit)) == (23, 46)
    assert limit[16:23].sum() == pytest.approx(modelled[16:].sum(), rel=0.05)
    assert limit[-1] > 3 * modelled[-1]


def test_the_net_without_a_hidden_layer_has_p_inputs(thesis):
    text = Page(thesis / "Plots/NeuralNetNoHidden.pdf").text
    assert "n − 1" in text and "n − p" in text and "hidden" not in text


def test_countries_are_found_however_they_are_spelt():
    found = names.find_countries(["US", "Northern Ireland", "italy", "Spain"])
    assert found == {"Italy": "italy", "United States": "US"}
    plots = names.plots("United States", found, ["arima"])
    assert plots["results/thesis/Plots/United States-arimay-traintest.pdf"] == ("arima-cumulative-test", 76)
    assert not [name for name in plots if "Ireland" in name or "base" in name]
    assert list(names.chapters({"Italy": "italy"}, ["arima"])) == ["Chapters/Italy-summarydf.tex"]
