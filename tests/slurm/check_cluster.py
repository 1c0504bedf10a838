"""The workflow on a real SLURM, which `make test-slurm` starts. The name keeps this out of `make test`."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from support.shared import ROOT
from support.workflow import snakemake

CONFIG = {
    "places": ["Ireland", "Italy"],
    "models": ["base", "periodic_joint", "arima", "nnar"],
    "outputs": [],
}
ON_SLURM = [
    *("--profile", ROOT / "workflow/profiles/slurm"),
    *("--slurm-no-account", "--slurm-status-command", "squeue"),  # this cluster keeps no accounts
    *("--slurm-init-seconds-before-status-checks", "5", "--seconds-between-status-checks", "2"),
]


def queue(*arguments):
    listing = subprocess.run(
        ["squeue", "--noheader", "--format", "%i %k", *arguments], capture_output=True, text=True
    )
    return [line.split() for line in listing.stdout.splitlines()]


def test_scores_equal_the_local_runs_and_a_killed_job_is_retried(tmp_path):
    snakemake(tmp_path / "local", config=CONFIG, cores=2)
    with ThreadPoolExecutor() as background:
        run = background.submit(snakemake, tmp_path / "cluster", *ON_SLURM, config=CONFIG)
        while not (running := [job for job in queue("--states", "RUNNING") if "arima" in job[1]]):
            assert not run.done(), run.result().output
            time.sleep(0.2)
        victim, work = running[0]
        subprocess.run(["scancel", "--full", "--signal", "KILL", victim], check=True)
        assert "Trying to restart job" in run.result().output
    assert victim not in [job for job, _ in queue("--states", "COMPLETED")]
    assert [done for _, done in queue("--states", "COMPLETED")].count(work) == 1
    for name in ("scores.csv", "forecasts.csv"):
        assert (tmp_path / "cluster/results" / name).read_bytes() == (
            tmp_path / "local/results" / name
        ).read_bytes()
