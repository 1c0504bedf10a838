"""The installed command, in new environments outside the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.shared import ROOT

from casecast.files import read_csv

pytestmark = pytest.mark.package

OUTSIDE = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
# A new environment has no bytecode, and without it each import takes several times longer.
OUTSIDE.pop("PYTHONDONTWRITEBYTECODE", None)


def call(*command, folder=None):
    done = subprocess.run(command, cwd=folder, env=OUTSIDE, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-4000:]
    return done.stdout


def uv(*arguments):
    return call(sys.executable, "-m", "uv", "--quiet", *arguments)


def wheel(folder):
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_address(folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}@{call('git', 'rev-parse', 'HEAD', folder=ROOT).strip()}"


@pytest.mark.parametrize(
    ("package", "arguments"),
    [
        (wheel, []),
        # The same files are installed either way, so this one leaves out the slowest models.
        (git_address, ["--config", "models=[naive,base,periodic]"]),
    ],
)
def test_an_install_does_the_main_job_in_an_empty_folder(tmp_path, package, arguments):
    environment, study = tmp_path / "environment", tmp_path / "étude de Zoë"
    uv("venv", "--python", sys.executable, environment)
    # The lock only constrains: a dependency that pyproject.toml forgot is not installed.
    uv(
        "pip",
        "install",
        "--python",
        environment,
        "--constraint",
        ROOT / "envs/requirements.lock",
        package(tmp_path),
    )
    study.mkdir()
    command = environment / "bin/casecast"
    call(command, "run", "--cores", "2", *arguments, folder=study)

    scores = read_csv(study / "results/scores.csv").set_index(["place", "model"])
    assert (scores["status"] == "ok").all()
    assert scores.loc[("Ireland", "periodic"), "daily_train"] == pytest.approx(142.25, abs=0.005)
    for output in ("index.html", "thesis/Plots/Italy-basexn.pdf", "spatial/Ireland/totals.csv"):
        assert (study / "results" / output).stat().st_size
    where = call(environment / "bin/python", "-c", "import casecast.paths as p; print(p.ROOT)", folder=study)
    assert Path(where.strip()).is_relative_to(environment)
