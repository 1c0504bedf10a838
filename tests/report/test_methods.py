import re
import subprocess
from contextlib import chdir
from copy import deepcopy
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
import yaml
from support.latex import pdflatex
from support.made_up_run import FILES, make_up_run
from support.places import AWKWARD_NAME, make_place, wave
from support.programs import needs
from support.reports import check_report_log, pdf_text

from casecast.data.steps import DAILY, MONTHLY, Step
from casecast.files import write_text
from casecast.forecasting.nowcasting.reporting import DISEASES
from casecast.models.growth import history
from casecast.models.growth.constants import TUNED
from casecast.models.own import past_errors
from casecast.models.recurrences import ranges
from casecast.models.registry import BUILT_IN, MODELS
from casecast.paths import TEMPLATES
from casecast.report.contents import gather
from casecast.report.document import render_document
from casecast.report.methods import place_record, write_methods
from casecast.report.pdflatex import compile_pdf
from casecast.report.run import read_rows
from casecast.workflow.config import load_config
from casecast.workflow.inputs.sources import Sources
from casecast.workflow.spatial.targets import SpatialTargets

RUN = {"horizon": 14, "paths": 200, "seed": 1, "step": None, "selection": {}, "backtest_days": None}
RUN |= {"generation_time": None, "disease": None}
EVERY_MODEL = [*BUILT_IN, "chronos", "ensemble_chronos"]


def record_of(folder, models, cases, test=(), backtested=(), settings=None, **how):
    place = make_place(folder, models, cases, test, settings=settings, **how)
    recipes = {model: {"settings": (settings or {}).get(model, {})} for model in MODELS}
    scores = pd.DataFrame({"model": backtested, "forecast_date": "2021-01-10", "horizon": 2})
    with chdir(folder):
        changes = read_rows("results/cleaning.csv")
        return place_record(
            place.slug, RUN | {"models": models}, recipes, changes, scores if backtested else None
        )


def typeset(folder, *places, areas=()):
    write_methods(places, folder / "methods.tex", folder / "references.bib", areas)
    return " ".join((folder / "methods.tex").read_text(encoding="utf-8").split())


@pytest.fixture(scope="module")
def everything(tmp_path_factory):
    """A daily place with a nowcast, R and every model, and the default config's spatial models."""
    cases, folder = wave(50), tmp_path_factory.mktemp("methods")
    place = record_of(
        folder,
        ["naive"],
        cases[:42],
        cases[42:],
        EVERY_MODEL,
        name=AWKWARD_NAME,
        source="Johns Hopkins",
        delay=(2, 1),
    )
    place["run"] |= {"generation_time": [3.99, 2.96], "disease": DISEASES["covid-19"].source}
    config = load_config({}, None, None)
    [area] = SpatialTargets(config, Sources(config)).areas.values()
    area.forecast = True
    return place, [area.account()]


@pytest.mark.slow
def test_it_compiles_with_bibtex_and_the_bibliography_has_just_what_is_cited(everything, tmp_path):
    needs("bibtex")
    place, areas = everything
    weekly = deepcopy(place) | {"place": "Weekly", "step": "week", "vintages": 30, "summed": True}
    weekly["reporting"], weekly["windows"]["train"]["seasonal"] = {"delay": None, "exclude": []}, False
    weekly["windows"]["train"]["as_of"] = "2021-01-27"
    text = typeset(tmp_path, place, weekly, areas=areas)
    body = r"\section{Methods}\input{methods}\nocite{*}\bibliographystyle{plain}\bibliography{references}"
    packages = r"\usepackage{amsmath,booktabs,url}"
    pdflatex(tmp_path, body, packages)
    bibtex = subprocess.run(["bibtex", "check"], cwd=tmp_path, capture_output=True, text=True)
    assert bibtex.returncode == 0 and "Warning" not in bibtex.stdout
    done = [pdflatex(tmp_path, body, packages) for _ in range(2)][-1]
    assert done.problems == [] and "undefined" not in done.log and "multiply" not in done.log
    assert "1.1 Data" in done.text and "#1 50%" in done.text and "Hyndman" in done.text
    listed = re.findall(r"\\bibitem\{(.*)\}", (tmp_path / "check.bbl").read_text())
    assert sorted(listed) == sorted(set(re.findall(r"\\cite\{(.*?)\}", text)))


@pytest.mark.slow
def test_the_report_has_the_methods_and_their_references_after_one_pass(everything, tmp_path):
    needs("pdflatex")
    typeset(tmp_path, everything[0], areas=everything[1])
    with chdir(tmp_path):
        make_up_run(["A"], figures_each=0)
        write_text(
            "results/report.tex", render_document(gather(FILES), (tmp_path / "methods.tex").read_text())
        )
        compile_pdf("results/report.tex", "results/report.pdf", "results/logs/report/latex.log")
    check_report_log(tmp_path)
    text = pdf_text(tmp_path / "results/report.pdf")
    assert "from Johns Hopkins [1]" in text and "References [1] Dong, Ensheng; Du, Hongru" in text


def test_every_work_on_the_list_can_be_cited_and_so_can_every_disease(everything, tmp_path):
    works = yaml.safe_load((TEMPLATES / "methods/references.yaml").read_text(encoding="utf-8"))
    text = "".join(path.read_text(encoding="utf-8") for path in TEMPLATES.glob("methods/*.jinja"))
    place = everything[0]
    diseases = [place | {"run": place["run"] | {"disease": one.source}} for one in DISEASES.values()]
    text += typeset(tmp_path, *diseases)
    assert set(re.findall(r"\\cite\{([\w-]+)\}", text)) == set(works)


def test_every_built_in_model_has_its_own_words_and_every_setting_a_phrase(everything, tmp_path):
    text = typeset(tmp_path, everything[0])
    assert "outside casecast" not in text
    assert not [
        key
        for model in everything[0]["models"].values()
        for key in model["settings"]
        if f" {key} = " in text and len(key) > 1
    ]


def test_the_equations_have_the_constants_of_the_code(everything, tmp_path):
    text = typeset(tmp_path, everything[0], everything[0] | {"step": "week"})
    weeks = TUNED.damped_weeks
    for words in (
        rf"\log(Z_{{h,\tau}}+{history.OFFSET:g})",
        f"to the power {TUNED.error_power}",
        rf"{{Z_0+{TUNED.half_trend_total:g}}}\, \frac{{[G_7 + {TUNED.last_days_weight}\,",
        rf"(\nu/{TUNED.half_trend_roughness})^2",
        rf"\pm{TUNED.steepest_trend}$, and $d_h$ is {weeks[0]}, {weeks[1]}, {weeks[2]} and {weeks[3]}",
        rf"A_h + {TUNED.season_growth[0]}\,(s_h-s_0) + {TUNED.season_pull}\,h",
        rf"+ {TUNED.holidays}\,H_h",
        f"on {ranges.REFITS} such series",
    ):
        assert words in text
    assert f"up to {past_errors._MAX_ORIGINS}" in (TEMPLATES / "methods/models.tex.jinja").read_text()


def test_it_has_only_what_the_run_did_and_what_cleaning_changed(tmp_path):
    cases = wave(50)
    cases[20], cases[30:32] = -5, np.nan
    place = record_of(
        tmp_path, ["moving_average"], cases[:42], cases[42:], settings={"moving_average": {"passes": 2}}
    )
    text = typeset(tmp_path, place)
    assert re.findall(r"\\casecast(?:sub)?section\{([A-Z].*?)\}", text) == [
        *("Data", "Cleaning", "The present growth rate", "Models", "Moving average", "Evaluation", "Software")
    ]
    assert "2020-12-16 & 2021-01-26 & 42 & 8" in text and "run with 2 passes" in text
    assert "was negative & 1 & 1" in text and "spread over them & 3 & 3" in text
    assert "Every zero was kept" in text and "WIS" not in text
    assert (tmp_path / "references.bib").read_text().count("@") == 1


def test_a_change_before_the_window_is_not_counted_within_it(tmp_path):
    make_place(tmp_path, ["naive"], wave(20))
    change = {"start": "2020-12-14", "end": "2020-12-17", "days": "4", "reason": "why"}
    with chdir(tmp_path):
        changes = [change, change | {"start": "2020-12-01", "end": "2020-12-04"}]
        place = place_record("Ireland", RUN | {"models": []}, {}, changes, None)
    assert "Why & 8 & 2" in typeset(tmp_path, place)


@pytest.mark.parametrize(("step", "days"), [(Step("week", 1), 280), (MONTHLY, 730)])
def test_weeks_and_months_are_called_so_and_a_model_for_days_gets_no_equation(step, days, tmp_path):
    start = date(2020, 1, 1)
    place = record_of(tmp_path, ["naive", "base"], wave(days + (step == MONTHLY)), step=step, start=start)
    text = typeset(tmp_path, place)
    assert f"The data are {step.adjective} counts of cases" in text and "x_{T+h} = y_T." in text
    assert r"No fit was obtained from \emph{Base}: its recurrence" in text and "x_{n+1}" not in text
    shares = typeset(tmp_path, place | {"kind": "share", "label": "shares", "upper": 100})
    assert "held between 0 and 100" in shares and "A negative count" not in shares


def test_a_places_own_settings_are_given_beside_the_usual_ones(everything, tmp_path):
    places = [deepcopy(everything[0]) | {"place": name} for name in ("Odd", "B", "C")]
    places[0]["models"]["base"]["settings"]["q"] = 6
    text = typeset(tmp_path, *places)
    assert r"\emph{Base} was run with $q \in \{5, 6, 7\}$, 40 values of $a$ from 0.1 to 1.5" in text
    assert text.count("For Odd, it had $q = 6$ instead.") == text.count("instead.") == 1
    del places[0]["models"]["arima"]  # as in an export of runs with other models
    assert r"\emph{ARIMA} was applied only to B and C." in typeset(tmp_path, *places)


def test_hundreds_of_places_that_all_differ_take_no_more_room_than_thirty(everything, tmp_path):
    def differing(number):
        place, day = deepcopy(everything[0]), str(date(2019, 1, 1) + timedelta(number))
        place |= {"place": f"Place {number}", "first_day": day, "step": DAILY.unit}
        place["models"] = {name: place["models"][name] for name in ("naive", "nnar")}
        place["windows"]["train"]["start"], place["backtest"]["forecast_date"] = day, [day]
        place["models"]["nnar"]["settings"]["repeats"] = number
        place["models"]["naive"] |= {"status": "skipped", "reason": f"it has {number} days"}
        place["reporting"]["exclude"] = [[f"{day}..{day}", None]]
        return place

    few, many = (typeset(tmp_path, *map(differing, range(count))) for count in (30, 300))
    assert "They cover 300 places" in many and len(many) < len(few) + 50
