import os
import shutil
from pathlib import Path
from unittest.mock import ANY

import pytest
from support.browser import opened, sweep
from support.findings import data_in, squares, write_admissions
from support.reports import check_page, check_report_log, pdf_text
from support.workflow import snakemake

import casecast
from casecast.files import read_csv, read_json, write_text
from casecast.tables.characters import escape

pytestmark = pytest.mark.workflow

HOSTILE = r"R&D \input{a} </script>"
SMALL = {
    "cases": {"file": "own.csv"},
    "places": "all",
    "batch": {"figures": True},
    "models": ["naive"],
    "paths": 20,
    "outputs": ["figures", "report"],
}


def path_without_tex(folder):
    folder.mkdir()
    for tool in ("bash", "sh", "env", "cat", "which"):
        (folder / tool).symlink_to(shutil.which(tool))
    return str(folder)


def test_a_batched_run_reports_with_and_without_tex(tmp_path, monkeypatch):
    folder, whole_path = tmp_path / "thèse finale", os.environ["PATH"]
    days = "".join(f"{HOSTILE},2025-03-{day:02},{50 + day % 7}\n" for day in range(1, 32))
    write_text(folder / "own.csv", f"place,date,cases\n{days}")
    monkeypatch.setenv("PATH", path_without_tex(tmp_path / "bin"))
    lines = snakemake(folder, config=SMALL).output.splitlines()
    assert len([line for line in lines if "pdflatex" in line]) == 1
    assert (folder / "results/report.tex").exists()
    assert not (folder / "results/report.pdf").exists()
    assert (folder / "results/figures/maps/growth.pdf").exists()  # though `outputs` lacks maps
    assert "figures/maps/growth.pdf" not in check_page(folder).values("href")  # no place is a country

    assert not any(".snakemake_timestamp" in path.read_text() for path in folder.glob(".casecast/*/*.json*"))

    snakemake(folder, "--report", "run.html")
    shown = Path(folder, "run.html").read_text(encoding="utf-8")
    assert "R&amp;D" in shown
    assert "The four errors of every model" in shown
    assert "casecast reads published case counts" in shown

    monkeypatch.setenv("PATH", whole_path)
    if shutil.which("pdflatex"):
        assert "report_pdf" in snakemake(folder).jobs
        check_report_log(folder)
        assert "R&D" in pdf_text(folder / "results/report.pdf")


def test_the_page_has_the_numbers_of_forecasts_csv_and_of_the_command_and_all_use_the_label(tmp_path):
    label, names = "flu admissions <b>&", ["North", "South"]
    file = write_admissions(tmp_path / "own.csv", states=names, vintages=8)
    config = {
        "cases": {"file": "own.csv"},
        "places": "all",
        "include_total": True,
        "label": label,
        "boundaries": str(squares(tmp_path / "regions.geojson", name=names)),
        "window": {"end": "last"},
        "horizon": 28,
        "threshold": 420,
        "models": ["naive"],
        "paths": 50,
        "backtest": {"models": ["naive"], "origins": 3, "weeks": 4, "sample": "all"},
        "outputs": ["backtest", "report"],
    }
    snakemake(tmp_path, config=config)
    results = tmp_path / "results"
    source = (results / "report.tex").read_text(encoding="utf-8")
    assert "flu admissions" in source and "forecast is the sum of its parts" in source
    assert f"Weekly {label}" in read_json(results / "exhibits/outlook.json")[0]["caption"]

    stored = data_in(results / "index.html")
    past = len(stored["places"][0]["origins"]) - 1
    keywords = {
        "model": "naive",
        "paths": 50,
        "threshold": 420,
        "origins": past,
        "boundaries": config["boundaries"],
    }
    casecast.page(casecast.load(file, label=label), tmp_path / "page.html", **keywords)
    assert stored["title"] == f"Weekly {label} in 2 places" and past >= 2
    for place in stored["places"]:  # the command has no fits, and no figures to link to
        place["fits"] = None
    assert stored == data_in(tmp_path / "page.html")

    with opened(results / "index.html") as page:
        of_total, of_parts = (page.locator(one).inner_text() for one in ("#place-headline", "#overview > p"))
    assert of_total.startswith("The recent trend is") and "The forecast for next week is" in of_parts
    assert escape(f"US: {of_total.split('. ')[0]}. {of_parts}") in source

    forecasts = read_csv(results / "forecasts.csv", dates=("date",)).query("target == 'weekly'")
    with opened(results / "index.html") as page:
        page.locator('#map a[href="#place=South"]').click()
        page.locator("#place-name").filter(has_text="South").wait_for()
        tips = sweep(page, steps=26)
    weeks = forecasts.query("place == 'South'").pivot(index="date", columns="quantile", values="value")
    assert len(weeks) == 4
    for day, levels in weeks.iterrows():
        assert tips[f"Week to {day.day} {day:%b %Y}"] == {
            "Chance of 420 or more": ANY,
            "Forecast": [levels[0.5]],
            "95% band": [levels[0.025], levels[0.975]],
            "50% band": [levels[0.25], levels[0.75]],
        }
