"""The season and the alarms in a run: its tables, its reports and its export."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from support.panels import long_table, seasons
from support.workflow import snakemake

import casecast
from casecast.files import csv_text

pytestmark = pytest.mark.workflow

NAMES = ["Level & Co_", "North", "South"]
CONFIG = {
    "cases": {"file": "cases.csv"},
    "places": NAMES,
    "window": {"end": "last"},
    "models": ["ensemble"],
    "settings": {"ensemble": {"pool": True}},
    "paths": 100,
    "outputs": ["report"],
    "export_to": "thesis",
}


def test_a_run_gives_the_commands_numbers_and_both_reports_tell_them(tmp_path):
    counts = np.vstack([np.random.default_rng(0).poisson(50, 258), seasons(2, 258)])
    counts[:, -2:] = np.array([[50, 50], counts[1, -2:] / 2, counts[2, -2:] * 3]).round()
    long_table(counts, NAMES, weekly=True).to_csv(tmp_path / "cases.csv", index=False)
    snakemake(tmp_path, config=CONFIG, cores=2)
    data, results = casecast.load(tmp_path / "cases.csv"), tmp_path / "results"
    table = casecast.season(data, paths=100)
    assert (results / "seasons.csv").read_text() == csv_text(table)
    assert (results / "season-periods.csv").read_text() == csv_text(
        casecast.season(data, paths=100, format="periods")
    )
    assert (results / "alarms.csv").read_text() == csv_text(casecast.alarms(data))

    level, exported = table.set_index("place").loc["South", "level"], tmp_path / "thesis/Chapters"
    assert rf"{{South/season/level}}{{{level}}}" in (exported / "numbers.tex").read_text()
    assert "moving epidemic method" in (exported / "casecast-methods.tex").read_text()
    assert "share no pattern" in (tables := (exported / "all-places/season.tex").read_text())
    assert "Alarm: the week to" in (results / "index.html").read_text()
    if shutil.which("pdflatex"):
        first, second, third = (
            " ".join(page.extract_text().split()) for page in PdfReader(results / "report.pdf").pages[:3]
        )
        assert "unusually high in South" in first and "Is anything unusual?" in second
        assert f"South: The level is {level}, and the peak" in third

    run = snakemake(tmp_path, "export", "--config", "only=North", "skip_season=2022-23")
    assert "season" in run.jobs and not [job for job in run.jobs if job.startswith("fit ") and "South" in job]
    again = (exported / "all-places/season.tex").read_text()
    assert again != tables and "South" in again
    assert pd.read_csv(results / "seasons.csv")["threshold"][0] != table["threshold"][1]
