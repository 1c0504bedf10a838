"""What each release offered still works. Its own code, from git's history, makes what is tested here."""

import json
import os
import re
import subprocess
import sys
from importlib import import_module

import pytest
from support.panels import long_table, seasons
from support.programs import needs
from support.shared import ROOT
from support.workflow import snakemake

from casecast import moved
from casecast.files import read_csv
from casecast.settings.yaml_files import read_yaml
from casecast.workflow.config import load_config

RELEASES = ["874de7a", "cc45888", "ae7a511"]
SMALL = {"places": ["Italy"], "models": ["naive", "base", "holt_winters", "ensemble"], "outputs": []}

pytestmark = pytest.mark.xdist_group("release")


@pytest.fixture(scope="module")
def releases(tmp_path_factory):
    needs("git")
    folders = {}
    for commit in RELEASES:
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
        if archive.returncode:
            pytest.skip("needs the git history")
        folders[commit] = tmp_path_factory.mktemp(commit)
        subprocess.run(["tar", "-x", "-C", folders[commit]], input=archive.stdout, check=True)
    return folders


@pytest.fixture(params=RELEASES)
def release(request, releases):
    return releases[request.param]


def python_of(root, *words):
    environment = {**os.environ, "PYTHONPATH": str(root / "src")}
    return subprocess.run([sys.executable, *words], env=environment, capture_output=True, text=True).stdout


def test_the_imports_in_its_manual_work():
    from casecast.data.layouts.plan import Plan
    from casecast.exhibits import write_index
    from casecast.stages.fit import fit_place

    from casecast.data.layouts import PUBLISHERS
    from casecast.data.layouts.roles import ColumnRoles
    from casecast.models import limit
    from casecast.models.recurrences import limit as new_limit
    from casecast.results import exhibits, load_place, place
    from casecast.workflow.stages import fit

    assert Plan is ColumnRoles and PUBLISHERS
    assert write_index is exhibits.write_index and load_place is place.load_place
    assert fit_place is fit.fit_place
    assert vars(limit).keys() >= {name for name in vars(new_limit) if name[0] != "_"}
    with pytest.raises(ModuleNotFoundError):
        import_module("casecast.stages.absent")


@pytest.mark.parametrize(
    ("commit", "module"),
    [
        *((RELEASES[0], name) for name in ("exhibits", "models.limit", "files")),
        *((RELEASES[1], name) for name in ("results.exhibits", "models.recurrences.limit", "files")),
        *((commit, "models.interface") for commit in RELEASES[1:]),
        *((RELEASES[2], name) for name in ("results.exhibits", "models.recurrences.limit", "files")),
    ],
)
def test_the_modules_that_its_manual_names_keep_every_function(releases, commit, module):
    source = (releases[commit] / "src/casecast" / f"{module.replace('.', '/')}.py").read_text()
    names = re.findall(r"^(?:def|class) ([A-Za-z]\w*)", source, re.M)
    assert names and [name for name in names if not hasattr(import_module(f"casecast.{module}"), name)] == []


def test_every_forwarded_module_was_in_one_and_imports(releases):
    for old in moved.MODULES:
        paths = [folder / "src/casecast" / old.replace(".", "/") for folder in releases.values()]
        assert any(path.is_dir() or path.with_suffix(".py").is_file() for path in paths)
        import_module(f"casecast.{old}")


def test_its_config_opens_whole(release, tmp_path):
    def within(old, new):
        if isinstance(old, dict):
            return all(key in new and within(value, new[key]) for key, value in old.items())
        if isinstance(old, list) and len(old) == len(new):
            return all(map(within, old, new))
        return new in (old, [old]) or str(old) == str(new)

    old = read_yaml(release / "config.yaml")
    assert within(old, load_config(old, tmp_path))


def test_its_flags_are_still_taken(release):
    script = """
import contextlib
from casecast.cli import COMMANDS, main
for command in COMMANDS:
    print("COMMAND", command)
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
"""

    def flags(root):
        helps = python_of(root, "-c", script).split("COMMAND ")[1:]
        return {
            (one.split()[0], flag)
            for one in helps
            for flag in re.findall(r"^  (?:-\w, )?(--[\w-]+)", one, re.M)
        }

    assert {("forecast", "--until"), ("grid", "--area")} < flags(release) <= flags(ROOT)


def test_its_python_calls_give_the_same_tables(release):
    script = """
import casecast
from casecast.paths import BUNDLED
cases, others = casecast.read(BUNDLED / "cases.csv", place="Italy"), casecast.read_all(BUNDLED / "cases.csv")
cleaned = casecast.clean(cases, until="2021-02-20", negatives="zero")
fitted = casecast.fit(
    cases=cleaned, model="base", until="2021-02-16", start="2021-01-02", days=None, changes=None,
    settings={"q": 6}, others=others, seed=1,
)
print(cleaned.to_csv(), fitted.status, fitted.observed.to_csv(), fitted.fitted.round(3).to_csv())
naive = casecast.forecast(cases, 7, model="naive")
for predicted in (casecast.forecast(fitted, horizon=7, paths=200), naive):
    print(list(predicted), predicted["median"].round(-2).to_csv())
print(list(fitted.quantiles(7)), bool(casecast.plot(cases, predicted, path=None, title="Italy")))
"""
    then = python_of(release, "-c", script)
    assert then.endswith("True\n") and python_of(ROOT, "-c", script) == then


@pytest.mark.workflow
def test_its_rules_are_still_there_and_its_results_open(release, tmp_path, monkeypatch):
    from casecast.results.place import load_place
    from casecast.workflow.stages.forecast import forecast_place

    def rules(root):
        return set(re.findall(r"^(\w+) \(", snakemake(tmp_path, "--list-rules", root=root).output, re.M))

    snakemake(tmp_path, config=SMALL, root=release, cores=2)
    assert {"fit_model", "thesis"} < rules(release) <= rules(ROOT)
    before = read_csv(tmp_path / "results/scores.csv").set_index("model")
    points = json.loads((tmp_path / "results/forecasts/Italy.json").read_text())["points"]

    monkeypatch.chdir(tmp_path)
    for model, result in load_place("Italy", SMALL["models"]).models.items():
        assert result.errors["daily_test"] == pytest.approx(before.loc[model, "daily_test"])
    forecast_place("Italy", SMALL["models"], 14, 1000, 2021)
    again = json.loads((tmp_path / "results/forecasts/Italy.json").read_text())["points"]
    assert again.keys() == points.keys()
    for model in ("naive", "base", "holt_winters"):
        assert again[model] == pytest.approx(points[model])
    # Its weeks are shared out over their days by the place's reporting pattern.
    assert sum(again["ensemble"]) == pytest.approx(sum(points["ensemble"]), rel=0.05)

    snakemake(tmp_path, cores=2)
    after = read_csv(tmp_path / "results/scores.csv").set_index("model")
    assert list(after)[: before.shape[1]] == list(before)
    assert after.loc["base", "daily_test"] == before.loc["base", "daily_test"]


@pytest.mark.workflow
def test_weekly_results_that_were_stored_by_the_day_open_and_forecast(releases, tmp_path, monkeypatch):
    from casecast.results.place import load_place
    from casecast.workflow.stages.forecast import forecast_place

    long_table(seasons(1, 80), ["North"], weekly=True).to_csv(tmp_path / "cases.csv", index=False)
    models = ["naive", "holt_winters", "ensemble"]
    config = {"cases": {"file": "cases.csv"}, "places": ["North"], "models": models, "outputs": []}
    snakemake(tmp_path, config=config, root=releases[RELEASES[2]], cores=2)
    monkeypatch.chdir(tmp_path)
    scores, before = read_csv("results/scores.csv").set_index("model"), read_csv("results/forecasts.csv")
    for model, result in load_place("North", models).models.items():
        assert result.errors == pytest.approx(scores.loc[model, list(result.errors)].to_dict())
    forecast_place("North", models, 28, 1000, 2021)
    again = read_csv("results/forecasts/North.csv")
    assert list(again["date"]) == list(before["date"])
    weekly = before["target"] == "weekly"
    assert list(again["value"][weekly]) == pytest.approx(list(before["value"][weekly]), abs=1)
