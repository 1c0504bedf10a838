import csv
import re

import numpy as np
import pandas as pd
import pytest
from support.latex import MODERN, inputs, pdflatex
from support.places import AWKWARD_NAME, make_place, wave, whole_place
from support.thesis import thesis_window

from casecast.report.thesis.chapters import write_chapter_table
from casecast.tables import numbers
from casecast.tables.errors import error_table
from casecast.tables.leagues import model_league, place_league
from casecast.tables.parameters import parameter_table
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
    assert listed.startswith("q = 6, a = 0.603‡, b = 0.900†‡, r = 0.945 (0.9")
    assert "R₀ = 0.670 (0." in listed
    assert "a and b are poorly determined" in table.notes[-1]
    assert growth_table(results[2:]).rows[0][-1] == "halves in 12.3 days"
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
    assert pdflatex(place.folder, inputs(place.folder, "results/tables/*/*.tex")).problems == []

    def first_column(name):
        with (place.folder / f"results/tables/Ireland/{name}.csv").open(encoding="utf-8") as stream:
            return [row[0] for row in csv.reader(stream)][1:]

    assert first_column("phases-errors") == ["Multi-phase", "Multi-phase periodic"]
    assert len(first_column("errors")) == len(first_column("parameters")) == len(place.models) - 2
    assert len(first_column("phases-parameters")) == 4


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
    assert "Multi-phase" in table.notes[-1]
    assert "add naive" in model_league(scores[scores["model"] != "naive"]).rows[0][0]
