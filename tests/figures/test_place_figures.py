import datetime
import os
import re
import subprocess
import sys

import numpy as np
import pypdf
import pytest
from support.latex import inputs, pdf_text, pdflatex
from support.lettering import Page
from support.places import AWKWARD_NAME, START, draw, make_place, wave, whole_place

from casecast.data.steps import MONTHLY, Step
from casecast.figures import fits
from casecast.figures.place import headline
from casecast.figures.style import model_colour, styled
from casecast.figures.timeline import ReusedAxes, Timeline, timeline_figure
from casecast.results import catalogue
from casecast.results.exhibits import read_index

pytestmark = pytest.mark.slow


def figure(place, name):
    return place.folder / catalogue.FIGURE.format(place=place.slug, name=name)


def fit_axes(place, *which):
    with styled():
        return fits.fit_figure(place, fits.Forecasts(place), ReusedAxes(), *which).figure.axes[0]


def assert_all_drawn_inside_the_page(place):
    """Exactly the declared files, each with its source and no letter off the page or over another line."""
    written = sorted(figure(place, "forecast").parent.iterdir())
    assert written == sorted(figure(place, name) for name in catalogue.figure_names(list(place.models)))
    for path in written:
        page = Page(path)
        assert "Source: " in page.text
        assert "nan" not in page.text.split(), path.name
        assert page.faults() == [], path.name


def test_every_figure_is_drawn_inside_its_page():
    assert_all_drawn_inside_the_page(whole_place())


def test_a_figures_parts_stand_in_order_down_the_page():
    page = Page(figure(whole_place(), "arima-daily"))
    heights = [page.height_of(words) for words in ("Ireland", "ARIMA(", "Jan", "Date", "Observed", "Source")]
    assert max(np.diff(heights)) < -7


def test_fonts_are_embedded_and_none_is_type_3():
    for path in figure(whole_place(), "forecast").parent.iterdir():
        (page,) = pypdf.PdfReader(path).pages
        assert float(page.mediabox.width) == pytest.approx(160 / 25.4 * 72, abs=0.5)
        for font in page["/Resources"]["/Font"].values():
            (inner,) = font.get_object()["/DescendantFonts"]
            assert "/FontFile2" in inner.get_object()["/FontDescriptor"]


def test_the_index_leads_with_the_ensemble_and_shows_each_model_once():
    place = whole_place()
    exhibits = read_index(place.folder / catalogue.FIGURE_INDEX.format(place=place.slug))
    assert [exhibit.section for exhibit in exhibits].count("forecast") == 1
    assert "Ensemble" in exhibits[0].caption
    assert len({exhibit.title for exhibit in exhibits}) == len(exhibits)
    (base,) = [exhibit for exhibit in exhibits if exhibit.path.endswith("/base-daily-test.pdf")]
    quoted = re.search(r"([\d,.]+) on 14 test days", base.caption)[1].replace(",", "")
    assert float(quoted) == pytest.approx(place.models["base"].errors["daily_test"], abs=0.5)


def test_a_statistical_model_is_drawn_over_base_and_periodic():
    place = whole_place()
    lines = {line.get_color(): line.get_ydata() for line in fit_axes(place, "arima", "daily", True).lines}
    for model in ("base", "periodic", "arima"):
        result = place.models[model]
        np.testing.assert_array_equal(
            lines[model_colour(model)], [*result.fitted["daily"], *result.point["daily"]]
        )
    assert "Test days" in pdf_text(figure(place, "arima-daily-test"))
    assert "Test days" not in pdf_text(figure(place, "arima-daily"))


def test_the_cumulative_forecast_lies_in_its_band_though_the_own_sum_does_not():
    place = whole_place()
    axes = fit_axes(place, "naive", "cumulative", False)
    own, forecast = (line.get_ydata() for line in axes.lines if line.get_color() == model_colour("naive"))
    band = axes.patches[-1].get_xy()
    on_first_day = band[band[:, 0] == band[1, 0], 1]
    assert on_first_day.min() < forecast[0] < on_first_day.max()
    assert not on_first_day.min() < own[-14] < on_first_day.max()


def test_reused_axes_stand_where_matplotlibs_own_layout_would_put_them():
    with styled():
        canvas, place = ReusedAxes(), whole_place()
        for target in ("cumulative", "daily"):
            fits.fit_figure(place, fits.Forecasts(place), canvas, "base", target, True)
        laid_out = timeline_figure()
        timeline = Timeline(laid_out.axes[0])
        result = place.models["base"]
        timeline.observed(result.train["daily"])
        timeline.test_days(result.test["daily"])
        timeline.finish("New cases a day")
        laid_out.draw_without_rendering()
    ours, theirs = (figure.axes[0].bbox.extents / figure.dpi * 72 for figure in (canvas.figure, laid_out))
    assert ours == pytest.approx(theirs, abs=4.5)  # points


@pytest.mark.parametrize(
    ("step", "periods", "days", "ahead"), [(Step("week", 1), 30, 210, 28), (MONTHLY, 24, 730, 90)]
)
def test_weeks_and_months_are_drawn_as_such(tmp_path, step, periods, days, ahead):
    start = datetime.date(2021, 1, 1) if step == MONTHLY else START
    ends = np.unique(step.last_days(np.datetime64(start) + np.arange(days)))
    totals, lengths = wave(periods), step.lengths(ends)
    cases = np.repeat(totals / lengths, lengths)
    place = make_place(tmp_path, ["naive"], cases, horizon=ahead, start=start, step=step)
    with styled():
        whole, recent = headline(place, fits.Forecasts(place))[0].figure.axes
    for axes, shown in ((whole, periods), (recent, 8), (fit_axes(place, "naive", "daily", False), periods)):
        corners = axes.patches[0].get_path().vertices
        assert corners[1::5, 1] == pytest.approx(totals[-shown:])
        assert corners[2::5, 0] - corners[1::5, 0] == pytest.approx(0.8 * lengths[-shown:])
        assert axes.get_ylabel() == f"New cases a {step.unit}"
    assert_all_drawn_inside_the_page(draw(place))


def test_another_process_writes_the_same_bytes_and_imports_no_model_fitter(tmp_path):
    place = draw(make_place(tmp_path, ["base"], wave(30), name="Côte d'Ivoire 北京"))
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    program = (
        "import sys; from casecast.workflow.stages.draw import draw_place;"
        f"draw_place({place.slug!r}, ['base']);"
        "print(*sorted({'numba', 'pmdarima'} & set(sys.modules)))"
    )
    figure(place, "contours").unlink()
    environment = {**os.environ, "PYTHONHASHSEED": "7"}
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
    assert [path.name for path, content in before.items() if path.read_bytes() != content] == []


HARD_CASES = {
    "all zeros": {"models": ["base", "phases", "nnar"], "cases": [0] * 30, "test": [0] * 14},
    "six days": {"models": ["base", "phases", "nnar", "moving_average"], "cases": wave(6)},
    "no days": {"models": ["naive", "moving_average"], "cases": [], "late_days": 9},
    "weekly": {"models": ["periodic", "naive"], "cases": np.repeat(wave(5) / 7, 7), "step": Step("week", 1)},
    "late days": {"models": ["base"], "cases": wave(30), "test": wave(3), "late_days": 3},
    "one day ahead": {"models": ["naive"], "cases": wave(20), "test": [900], "horizon": 1},
    "a year ahead": {
        "models": ["base"],
        "cases": 500 * 1.01 ** np.arange(30),
        "test": wave(365),
        "horizon": 365,
    },
    "ten years": {"models": ["naive"], "cases": 1e4 * wave(3660), "test": 1e4 * wave(14)},
    "no forecast": {"models": ["moving_average"], "cases": wave(20)},
    "only phases": {"models": ["phases"], "cases": wave(40)},
    "fixed b": {"models": ["base"], "cases": wave(20), "settings": {"base": {"b": 0.5}}},
    "long words": {
        "models": ["naive"],
        "cases": wave(20),
        "name": "W" * 200,
        "source": "https://a.org/" + "x_" * 150,
    },
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", HARD_CASES)
def test_hard_cases_are_drawn_and_their_tables_compile(tmp_path, case):
    assert_all_drawn_inside_the_page(draw(make_place(tmp_path, **HARD_CASES[case])))
    assert pdflatex(tmp_path, inputs(tmp_path, "results/tables/*/*.tex")).problems == []


def test_a_skipped_model_says_why_and_the_headline_moves_on(tmp_path):
    place = draw(make_place(tmp_path, ["nnar", "naive"], wave(10), name=AWKWARD_NAME))
    reason = "Skipped: needs at least 14 days of data, and has 10."
    for name in ("nnar-daily", "nnar-cumulative-test", "net"):
        assert reason in pdf_text(figure(place, name))
    assert f"{AWKWARD_NAME}: forecast from 25 December 2020 (Naive)" in pdf_text(figure(place, "forecast"))
    for name in ("errors", "parameters"):
        assert reason in (tmp_path / catalogue.TABLE.format(place=place.slug, name=name)).read_text()


def test_a_forecast_that_fails_is_reported_and_nothing_stands_under_its_name(tmp_path):
    place = draw(make_place(tmp_path, ["base"], 100 * 1.2 ** np.arange(20), horizon=365))
    assert place.models["base"].status == "failed"
    for name in ("forecast", "base-daily", "contours"):
        assert "Failed: the forecast reaches" in pdf_text(figure(place, name))
    for name in ("errors", "parameters", "growth"):
        assert "Failed: " in (tmp_path / catalogue.TABLE.format(place=place.slug, name=name)).read_text()


def test_counts_that_a_nowcast_completed_are_not_called_observed(tmp_path):
    place = make_place(tmp_path, ["naive"], wave(42), delay=(2, 1))
    assert (
        "Observed, with the nowcast"
        in fit_axes(place, "naive", "daily", False).get_legend_handles_labels()[1]
    )
