import csv
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.latex import MODERN, inputs, pdflatex
from support.places import AWKWARD_NAME, make_place, wave, whole_place
from support.thesis import thesis_window

from casecast.data.series import Reported
from casecast.figures.checks import residuals
from casecast.figures.fits import phase_starts
from casecast.figures.style import BLACK, model_colour, styled
from casecast.files import slug
from casecast.forecasting.windows import days_after, shortfall
from casecast.models.own.entries import name_of
from casecast.report.thesis.chapters import write_chapter_table
from casecast.tables import numbers
from casecast.tables.characters import escape
from casecast.tables.errors import error_table
from casecast.tables.leagues import model_league, place_league
from casecast.tables.parameters import parameter_table, quoted
from casecast.tables.theorems import growth_table, theorem_table

NUMBERS = MODERN + r"\usepackage{hyperref}\input{numbers}\input{numbers}"


def test_irelands_tables_hold_the_reference_values(tmp_path):
    window, test = thesis_window("Ireland")
    results = list(
        make_place(tmp_path, ["moving_average", "naive", "base"], window.cases, test).models.values()
    )
    smooth, naive, base = error_table(results, "cases").rows
    assert (smooth[1], smooth[3], naive[3]) == ("147.2", "–", "206.9")
    assert base == ["Base", "148.2", "1,273", "328.3", "1,873"]
    table = parameter_table(results)
    listed = table.rows[2][1].replace("\u00a0", " ")
    assert re.match(r"q = 6 \(5 to 7\), a = 0.603‡ \(.{14}\), b = 0.900†‡ \(.{14}\), r = 0.945 \(0.9", listed)
    assert "For q, brackets hold the searched values that fit about as well" in table.caption
    assert "R₀ = 0.670 (0." in listed
    assert "‡ a and b can move far together" in table.notes[-2] and "poorly" not in table.notes[-1]
    growth = growth_table(results[2:]).rows[0]
    assert growth[3] == "0.967" and "no second fit" in growth_table(results[2:]).caption
    assert (growth[:3], growth[5:]) == (["Base", "0.945", "0.670"], ["halves in 12.3 days"])
    assert theorem_table(results[2:]).rows[0][1:6] == ["0.93532", "0.94517", "1.00000", "0.96712", "0.94663"]


def test_the_thesis_tables_have_its_rows_and_columns(tmp_path):
    window, test = thesis_window("Ireland")
    place = make_place(tmp_path, ["moving_average", "naive", "periodic", "base"], window.cases, test)
    for kind in ("mathmodelpars", "summarydf"):
        write_chapter_table(tmp_path / f"{kind}.tex", place, "Ireland", kind)
    compiled = pdflatex(tmp_path, r"\input{mathmodelpars}\input{summarydf}", MODERN + r"\usepackage{float}")
    assert compiled.problems == []
    assert "0.603 0.900 6 0.945 0.200 5 5 0.060 5 5" in compiled.text
    rows = r"Basic Recursion 148.2 1,273 328.3 1,873 Moving Average 147.2( [\d.,]+){3} Periodic 142.\d"
    assert re.search(rows, compiled.text)
    assert "no forecast" in compiled.text and "Naive" not in compiled.text


@pytest.mark.slow
def test_every_table_compiles_and_the_phases_have_their_own():
    place = whole_place()
    compiled = pdflatex(place.folder, inputs(place.folder, "results/tables/*/*.tex"), points=11)
    assert compiled.problems == []
    assert compiled.text.count("Mean absolute errors, in cases") == 2
    assert len(re.findall(r"growth by week = (\S+, ){4}", compiled.text)) == 3
    assert "The test has" not in compiled.text and "their ranges can miss" in compiled.text
    for model, name in (
        ("base_refined", "q_lower"),
        ("phases", "q_upper_2"),
        ("phases_periodic", "n1_lower_2"),
    ):
        assert name in place.models[model].parameters

    def first_column(name):
        with (place.folder / f"results/tables/Ireland/{name}.csv").open(encoding="utf-8") as stream:
            return [row[0] for row in csv.reader(stream)][1:]

    assert first_column("phases-errors") == ["Multi-phase", "Multi-phase periodic"]
    assert len(first_column("errors")) == len(first_column("parameters")) == len(place.models) - 2
    assert len(first_column("phases-parameters")) == 4


def test_arimas_row_has_its_standard_errors_or_why_not(tmp_path):
    settings = {"arima": {"order": [1, 1, 0], "seasonal_order": [0, 0, 0], "constant": False}}
    result = make_place(tmp_path, ["arima"], wave(40), settings=settings).models["arima"]
    found = result.parameters
    assert f"(SE\u00a0{found['ar1_se']:.3f})" in parameter_table([result]).rows[0][1]
    assert parameter_table([result]).caption.endswith("SE is a standard error.")
    blank = replace(result.estimate, parameters=found | {"ar1_se": None}, state={"why_no_se": "it is so"})
    table = parameter_table([replace(result, estimate=blank)])
    assert "se" not in table.rows[0][1].lower()
    assert table.notes == ["ARIMA. There are no standard errors, since it is so."]


def test_a_short_test_says_why(tmp_path):
    result = make_place(tmp_path, ["naive"], wave(30), wave(9)).models["naive"]
    said = "The test has 9 of the 14 days forecast, since the data end on 23 January 2021."
    assert error_table([result], "cases").notes[0].endswith(said)


@pytest.mark.parametrize(
    ("changed", "fields", "said"),
    [
        ({}, {}, None),
        (
            {42: 0, 43: 0},
            {},
            "12 of the 14 days forecast, since the reports from 12 February 2021 had not come",
        ),
        ({}, {"incomplete_from": pd.Timestamp("2021-02-11")}, "11 .* incomplete from 11 February 2021"),
        ({35: np.nan}, {"kind": "rate"}, "13 of the 14 days forecast, since some have no value"),
    ],
)
def test_each_cause_of_a_short_test_is_named(changed, fields, said):
    counts = pd.Series(wave(60), pd.date_range("2021-01-01", periods=60, name="date"))
    counts.iloc[list(changed)] = list(changed.values())
    series, origin = Reported("A", counts, **fields), counts.index[29]
    why = shortfall(series, origin.date(), 14, days_after(series, origin, 14)["cases"].to_numpy())
    assert re.search(said, why) if said else why == ""


OWN_MODEL = r"""
from casecast.models.interface import Estimate

ABOUT = {"label": "R&D_1 50% $x$"}

def fit(window, settings, rng):
    parameters = dict(zip("pdqPDQ", range(6)), r=0.25, r_lower=0.2, r_upper=0.3, C=7, start=3, phases=2)
    parameters |= {"K": 5e4, "K_se": 120.0, "b": 3e-9, "edge": True, "s_lower": 1}
    return Estimate(window.cases * 0.9, parameters, {"phases": [1]}, ("a and b are poorly determined.",))

def forecast(estimate, horizon, paths, rng):
    return rng.poisson(estimate.fitted[-1], (paths, horizon))
"""


def test_a_users_parameters_are_shown_whatever_their_names(tmp_path):
    (tmp_path / "mine.py").write_text(OWN_MODEL)
    place = make_place(tmp_path, ["base", name_of(str(tmp_path / "mine.py"))], wave(30), wave(14))
    table = parameter_table([place.models["mine"]])
    assert table.rows[0][1].replace("\u00a0", " ") == (
        "p = 0, d = 1, q = 2, P = 3, D = 4, Q = 5, r = 0.250 (0.200 to 0.300), C = 7, start = 3, phases = 2, "
        "K = 50,000 (SE 120), b = 3.0×10⁻⁹, edge = yes, s lower = 1"
    )
    assert "bootstrap" not in table.caption and "as the model gives them" in table.caption
    table.write(tmp_path / "t.tex", "A ministry")
    compiled = pdflatex(tmp_path, rf"\input{{t}}\par ${escape(quoted(3e-9))}$")
    assert compiled.problems == [] and "R&D_1 50% $x$" in compiled.text and compiled.text.count("×") == 2
    assert model_colour("mine") != BLACK  # which is the test days'
    with styled():
        assert residuals(place).figure.axes[0].get_title().startswith("R&D_1")
    assert phase_starts(place.models["mine"]) == []


@pytest.fixture(scope="module")
def quotable(tmp_path_factory):
    folder = tmp_path_factory.mktemp("numbers")
    names = ["United States", "Côte d'Ivoire", "北京", AWKWARD_NAME]
    places = [
        make_place(folder, ["base"], 100 * wave(30, seed), name=name) for seed, name in enumerate(names)
    ]
    scores = pd.DataFrame([row for place in places for row in place.scores()])
    numbers.write_numbers(folder / "numbers.tex", scores, folder)
    return folder, places, scores


def test_prose_quotes_results_by_name_or_by_folder(quotable):
    folder, places, _ = quotable
    keys = [place.name for place in places[:3]] + [places[3].slug]
    body = r"\section{H\result{United_States}{base}{q}H}" + " ".join(
        rf"(\result{{{key}}}{{base}}{{r}}/$\result{{{key}}}{{base}}{{daily_train}}$)" for key in keys
    )
    compiled = pdflatex(folder, body, NUMBERS)
    assert compiled.problems == []
    assert f"H{places[0].models['base'].parameters['q']}H" in compiled.text
    for base in (place.models["base"] for place in places):
        assert f"({base.parameters['r']:.3f}/{base.errors['daily_train']:,.0f})" in compiled.text


@pytest.mark.parametrize(
    "preamble",
    [
        r"\newtheorem{result}{Result}\input{numbers}",
        r"\input{numbers}\usepackage{amsthm}\newtheorem{result}{Result}",
    ],
)
def test_a_theorem_called_result_keeps_its_name_whichever_comes_first(quotable, preamble):
    folder, places, _ = quotable
    body = r"\begin{result}It is \casecastresult{United States}{base}{q}.\end{result}"
    compiled = pdflatex(folder, body, MODERN + preamble)
    assert compiled.problems == []
    assert re.fullmatch(rf"Result 1\.? It is {places[0].models['base'].parameters['q']}\.", compiled.text)


def test_numbers_can_be_loaded_after_the_preamble(quotable):
    assert pdflatex(quotable[0], r"\input{numbers}\result{United States}{base}{status}").text == "ok"


@pytest.mark.parametrize("key", ["{Spain}{base}{r}", "{北京}{arima}{p}", "{United States}{base}{daily_test}"])
def test_an_unknown_result_is_a_latex_error(quotable, key):
    compiled = pdflatex(quotable[0], rf"\section{{\result{key}}}", NUMBERS)
    assert compiled.code != 0
    assert all(
        problem.startswith("! Package casecast Error: Unknown result") for problem in compiled.problems
    )


def test_a_key_that_tex_cannot_take_goes_by_a_safe_name(quotable, monkeypatch, tmp_path):
    folder, _, scores = quotable
    parameters = {"50% {of} \\K": 1, "a\n\nb": 2, "β & γ: $": 3}
    monkeypatch.setattr(numbers, "read_record", lambda path: {"parameters": parameters})
    numbers.write_numbers(tmp_path / "numbers.tex", scores, folder)
    keys = [*map(slug, list(parameters)[:2]), "β & γ: $"]
    compiled = pdflatex(
        tmp_path, " ".join(rf"\result{{United States}}{{base}}{{{k}}}" for k in keys), NUMBERS
    )
    assert (compiled.problems, compiled.text) == ([], "1 2 3")


def test_numbers_stop_at_a_whole_place_when_tex_is_full(quotable, monkeypatch, caplog, tmp_path):
    folder, places, scores = quotable
    monkeypatch.setattr(numbers, "MAX_RESULTS", 30)
    numbers.write_numbers(tmp_path / "numbers.tex", scores, folder)
    written = (tmp_path / "numbers.tex").read_text(encoding="utf-8")
    assert "United_States/base/daily_train" in written and places[1].slug not in written
    assert "first 1 of 4 places" in caplog.text


def test_a_league_of_2000_places_shows_both_ends_on_one_page(tmp_path):
    growth = np.r_[np.random.default_rng(0).permutation(1990) / 1000 - 0.9, [np.nan] * 10]
    league = pd.DataFrame(
        {
            "place": [f"{number} Saint Helena, Ascension and Tristan da Cunha" for number in range(2000)],
            "origin": pd.Timestamp("2021-02-16"),
            **dict.fromkeys(("week_before", "last_week", "next_week"), 1_234_567),
            "weekly_growth": growth,
            "model": "ensemble",
        }
    )
    table = place_league(league)
    assert [(row[0], row[4]) for row in (table.rows[0], table.rows[-1])] == [
        ("1", "108.9%"),
        ("1990", "−90.0%"),
    ]
    assert table.rows[15] == ["…", "1,960 more places, in league.csv"]
    assert "10 places" in table.notes[-1]
    table.write(tmp_path / "t.tex", "A ministry")
    assert pdflatex(tmp_path, r"\begin{table}\input{t}\caption{A caption}\end{table}").problems == []


def test_models_meet_naive_only_on_the_same_days():
    scores = pd.DataFrame(
        [
            ("A", "naive", "ok", 10, 1),
            ("A", "arima", "ok", 5, 1),
            ("A", "base", "ok", 20, 1),
            ("A", "phases", "ok", 1, 0),
            ("B", "naive", "ok", 1000, 1),
            ("B", "arima", "ok", 1280, 1),
            ("B", "base", "failed", np.nan, 1),
        ],
        columns=["place", "model", "status", "daily_test", "train_end"],
    )
    table = model_league(scores)
    assert table.rows == [
        ["1", "ARIMA", "2", "0.80", "0.89", "1", "0"],
        ["2", "Naive", "2", "1.00", "1.00", "–", "0"],
        ["3", "Base", "1", "2.00", "2.00", "0", "1"],
    ]
    assert "Multi-phase" in table.notes[-2] and table.notes[-1].startswith("The forecasts are from ARIMA.")
    assert "add naive" in model_league(scores[scores["model"] != "naive"]).rows[0][0]
