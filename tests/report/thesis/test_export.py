from pathlib import Path

import pytest
from support.latex import pdflatex
from support.simulated import long_file
from support.workflow import snakemake

from casecast.errors import CasecastError
from casecast.report.thesis.export import copies, destinations, export
from casecast.tables.numbers import read_definitions


def test_each_kind_of_file_can_have_its_own_folder():
    usual = {"plots": Path("t/Plots"), "chapters": Path("t/Chapters"), "numbers": Path("t/Chapters")}
    assert destinations("t") == usual
    apart = {**usual, "chapters": Path("t/Report/Chapters"), "numbers": Path("t/Report/Chapters")}
    assert destinations({"folder": "t", "chapters": "t/Report/Chapters", "plots": None}) == apart
    assert destinations({"plots": "p"}) == {"plots": Path("p")}


def test_a_folder_that_cannot_take_the_files_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Plots").write_text("mine")
    for given, said in (
        (".", "Plots to be a folder"),
        ("results/thesis", "inside results"),
        ({}, "no folder"),
    ):
        with pytest.raises(CasecastError, match=said):
            destinations(given)


def test_every_version_of_the_authors_is_kept_and_a_link_stays_a_link(tmp_path):
    source, target, real = (tmp_path / name for name in ("new.tex", "table.tex", "real.tex"))
    source.write_text("new")
    target.symlink_to(real)
    for edit in ("first", "second", "first"):
        real.write_text(edit)
        assert export({target: source}, own=()) == [target]
    assert target.is_symlink() and real.read_text() == "new"
    kept = {path.name: path.read_text() for path in (tmp_path / "casecast-kept").iterdir()}
    assert kept == {"table.tex": "first", "table.2.tex": "second"}


@pytest.mark.workflow
def test_an_export_loses_nothing_and_keeps_nothing_stale(tmp_path):
    project, run = tmp_path / "my {thesis}", tmp_path / "run"
    plots, chapters = project / "Plots", project / "Report/Chapters"
    plots.mkdir(parents=True)
    for name in ("mine.pdf", "Italy-basexn.pdf"):
        (plots / name).write_text("mine")
    config = {
        "only": ["Italy"],
        "models": ["base", "moving_average"],
        "outputs": [],
        "export_to": {"folder": str(project), "chapters": str(chapters)},
    }

    def stamps():
        return {path.name: path.stat().st_mtime_ns for path in (*plots.glob("*.*"), *chapters.glob("*.*"))}

    first_run, first = snakemake(run, "thesis", config=config, cores=2), stamps()
    assert f"a copy is kept as {plots}/casecast-kept/Italy-basexn.pdf" in first_run.output
    assert (plots / "casecast-kept/Italy-basexn.pdf").read_text() == "mine"
    assert {"mine.pdf", "Italy-mavgx3.pdf", "Italy-summarydf.tex", "numbers.tex"} <= set(first)

    (plots / "Italy-Crn.pdf").unlink()
    (chapters / "Italy-summarydf.tex").write_text("my edit")
    assert snakemake(run, "thesis").jobs == []
    changed = {name for name, stamp in stamps().items() if stamp != first[name]}
    assert changed == {"Italy-Crn.pdf", "Italy-summarydf.tex"}
    assert (chapters / "casecast-kept/Italy-summarydf.tex").read_text() == "my edit"

    del config["only"]
    snakemake(run, "thesis", config={**config, "places": ["Italy"], "models": ["base"]}, cores=2)
    assert not [*project.rglob("*mavgx3*"), *(run / "results/thesis").rglob("*mavgx3*")]
    assert (run / "kept/export/Italy-mavgx3.pdf").exists() and (plots / "mine.pdf").exists()
    assert len(list(project.rglob("casecast-kept/*"))) == 2  # casecast's own earlier files need no copy


def test_no_name_is_another_files_or_one_that_an_author_would_choose():
    results = [
        *(f"results/figures/{name}.pdf" for name in ("Ireland/residuals", "nowcast", "outlook")),
        *(
            f"results/tables/{name}"
            for name in ("methods.tex", "references.bib", "backtest.tex", "backtest.csv")
        ),
        "results/thesis/Plots/Ireland-residuals.pdf",
    ]
    assert [str(copy.target) for copy in copies(results, destinations("t")).values()] == [
        "t/Plots/Ireland/residuals.pdf",
        "t/Plots/all-places/nowcast.pdf",
        "t/Chapters/casecast-methods.tex",
        "t/Chapters/casecast-references.bib",
        "t/Chapters/all-places/backtest.tex",
        "t/Plots/Ireland-residuals.pdf",
    ]


@pytest.mark.workflow
def test_a_chapter_compiles_on_germany_and_japan_after_each_kind_of_run(tmp_path):
    preamble = r"""\usepackage[T1]{fontenc}\usepackage{amsmath, booktabs, graphicx, lmodern, url}
        \input{Chapters/numbers}"""
    body = r"""$\casecastresult{Germany}{base}{r}$ and \casecastresult{all}{base}{skill_1}.

        \centerline{\includegraphics{Plots/Germany/forecast}}
        \centerline{\input{Chapters/Japan/errors}}
        \centerline{\input{Chapters/all-places/backtest}}
        \input{Chapters/casecast-methods}
        \bibliographystyle{plain}
        \bibliography{Chapters/casecast-references}"""
    table, project = long_file(["Germany", "Japan"]), tmp_path / "thesis"
    config = {
        "cases": {"file": "cases.csv"},
        "places": ["Germany", "Japan"],
        "models": ["base"],
        "paths": 50,
        "outputs": ["backtest"],
        "backtest": {"models": ["base"], "origins": 2, "days": 28},
        "export_to": "thesis",
    }

    def exported(*arguments, revision=0):
        revised = table["cases"] + revision * (table.index == 54)  # one of Germany's
        table.assign(cases=revised).to_csv(tmp_path / "cases.csv", index=False)
        snakemake(tmp_path, *arguments, config=config)
        compiled = pdflatex(project, body, preamble, points=11)
        assert (compiled.code, compiled.problems) == (0, [])
        return {str(path.relative_to(project)): path.read_bytes() for path in project.glob("*/**/*.*")}

    def changed(before, after):
        return {name for name in before.keys() | after.keys() if before.get(name) != after.get(name)}

    first = exported()
    one_rule = exported("tables", "--config", "only=Germany", revision=400)
    assert {"Chapters/Germany/errors.tex", "Chapters/all-places/backtest.tex"} < changed(first, one_rule)
    assert not [name for name in changed(first, one_rule) if "Japan" in name or "Plots/Germany" in name]
    assert "Japan" not in (tmp_path / "results/tables/numbers.tex").read_text()
    assert rb"{all/base/skill_1}" in one_rule["Chapters/numbers.tex"]

    snakemake(tmp_path, "prune", "--config", "only=Germany")
    # With the count as it was, every file is remade as the run of both places had made it.
    assert changed(first, exported("--config", "only=Germany")) == set()

    snakemake(tmp_path, config={**config, "places": ["Germany"]})
    assert not [*project.rglob("Japan")] and (tmp_path / "kept/export/Japan/errors.tex").exists()
    assert list(read_definitions(project / "Chapters/numbers.tex")) == ["all", "Germany"]
