"""The manual can be read in a clone, stays short, and its workflow's tutorial does what it says."""

import json
import os
import re
import runpy
import sys
from pathlib import Path

import pytest
from support.programs import needs
from support.reports import pdf_text
from support.shared import ROOT

from casecast.files import read_csv, read_json

REFERENCE = runpy.run_path(str(ROOT / "tools/build_reference.py"))
MOST_WORDS = 25_000


@pytest.mark.slow
def test_the_generated_pages_are_up_to_date():
    def words(text):
        """argparse lays its help out a little differently in each version of Python."""
        return set(re.findall(r"[\w.-]+", text))

    stale = [
        file.name for file, text in REFERENCE["pages"]() if words(file.read_text("utf-8")) != words(text)
    ]
    assert stale == [], "Run `make reference`."


def test_the_written_pages_stay_short():
    texts = [
        page.read_text("utf-8").partition(REFERENCE["GENERATED"])[0] for page in ROOT.glob("docs/**/*.md")
    ]
    for notebook in ROOT.glob("docs/**/*.ipynb"):
        texts += ["".join(cell["source"]) for cell in json.loads(notebook.read_text("utf-8"))["cells"]]
    assert MOST_WORDS / 2 < len(" ".join(texts).split()) <= MOST_WORDS


def test_the_links_of_the_pages_outside_the_manual_lead_somewhere():
    for page in (ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "results/README.md"):
        links = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"#]+)', page.read_text("utf-8"))
        assert links and [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.workflow
def test_the_tutorial_goes_from_an_empty_folder_to_a_compiled_chapter(tmp_path):
    needs("pdflatex")
    with_output = runpy.run_path(str(ROOT / "tools/run_tutorial.py"))["with_output"]
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    page = (ROOT / "docs/tutorials/chapter.md").read_text("utf-8")
    fits, pdf = tmp_path / "results/fits", tmp_path / "paper/chapter.pdf"

    def follow(part):
        """The chapter's text, and when each fit was written."""
        with_output(part, tmp_path, environment)
        written = {
            f"{file.parent.name} {file.stem}": file.stat().st_mtime_ns for file in fits.glob("*/*.json")
        }
        return " ".join(pdf_text(pdf).split()), written

    first, revision, rerun = re.split(r"^## (?:Revise a count|Rerun one rule)$", page, flags=re.M)
    before, written = follow(first)
    assert "Germany" in before and "Exponential" in before and "??" not in before and "[?]" not in before
    assert (read_csv(tmp_path / "results/scores.csv")["status"] == "ok").all()
    for table in ("league-places", "league-models"):  # one model leads, whichever ranks first
        lines = (tmp_path / f"results/tables/{table}.tex").read_text("utf-8").splitlines()
        assert any(re.match(r"% note: .*(from|model:) Exponential\.", line) for line in lines)
    # The simulation's own rate.
    assert read_json(fits / "Japan/base.json")["parameters"]["r"] == pytest.approx(1.03, abs=0.015)

    after, rewritten = follow(revision)
    assert {name.split()[0] for name in written if written[name] != rewritten[name]} == {"Japan"}
    assert after != before

    figure = tmp_path / "paper/Plots/Japan/forecast.pdf"
    drawn = pdf_text(figure)
    assert follow(rerun)[1] == rewritten and "Source" in drawn and "Source" not in pdf_text(figure)
