"""Small whole runs: a user's file, many places, several cores, and a run that is killed."""

import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from support.shared import ROOT, shared
from support.simulated import long_file
from support.thesis import VINTAGE
from support.workflow import snakemake

from casecast.files import read_csv

pytestmark = pytest.mark.workflow


def test_scores_on_the_thesis_vintage_file_are_the_reference_values(tmp_path):
    config = {
        "cases": {"file": str(shared(VINTAGE))},
        "models": ["moving_average", "naive", "base", "periodic"],
    }
    snakemake(tmp_path, "scores", config=config)
    scores = read_csv(tmp_path / "results/scores.csv").set_index(["place", "model"])
    us = scores.loc["United States"]
    assert us.loc["base", "daily_train":"cumulative_test"].tolist() == pytest.approx(
        [9014.89, 43635.15, 9797.67, 63483.78], abs=0.005
    )
    assert us.loc["periodic", ["daily_train", "daily_test"]].tolist() == pytest.approx(
        [5559.27, 9223.27], abs=0.005
    )
    assert us.loc["moving_average", "daily_train"] == pytest.approx(9129.51, abs=0.005)
    assert scores["daily_test"].xs("naive", level="model").tolist() == pytest.approx(
        [207, 3702, 15782], abs=0.5
    )


def test_a_plain_file_gives_the_same_bytes_however_it_is_run_and_whatever_follows_the_origin(tmp_path):
    table = long_file(["Here"])[["date", "cases"]]
    config = {
        "cases": {"file": "../my cases.csv"},
        "places": [{"name": "=Here & now", "end": "2021-02-20"}],
        "models": ["base", "periodic", "nnar", "ensemble"],
        "outputs": [],
    }
    table.to_csv(tmp_path / "my cases.csv", index=False)
    snakemake(tmp_path / "one", config={**config, "preload": False})
    table.loc[52, "cases"] = -4000  # a correction that cleaning would take off the training days
    table.to_csv(tmp_path / "my cases.csv", index=False)
    snakemake(tmp_path / "two", config=config, cores=2)
    one, two = ((tmp_path / run / "results/forecasts.csv").read_text() for run in ("one", "two"))
    assert one == two
    assert one.startswith(
        "place,model,origin,target,date,quantile,value\n'=Here & now,base,2021-02-20,daily,2021-02-21"
    )


def test_all_places_run_in_batches_and_a_bad_one_stops_nothing(tmp_path):
    table = long_file(["Ireland", "Italy", "France", "Spain", "World"])
    table = pd.concat([table, long_file(["Malta"], days=5, first_day="2022-01-01")], ignore_index=True)
    table.to_csv(tmp_path / "cases.csv", index=False)
    config = {
        "cases": {"file": "cases.csv"},
        "places": "all",
        "window": {"end": "2021-02-20"},
        "batch": {"size": 2},
        "models": ["naive", "base"],
        "outputs": [],
    }
    run = snakemake(tmp_path, config=config)
    assert [job for job in run.jobs if job.startswith("fit")] == ["fit_batch 0", "fit_batch 1", "fit_batch 2"]
    scores = read_csv(tmp_path / "results/scores.csv").set_index("place")
    assert set(scores.index) == {"Ireland", "Italy", "France", "Spain", "Malta"}
    assert (scores.drop("Malta")["status"] == "ok").all()
    assert scores.loc["Malta", "reason"].str.contains("outside its data").all()
    league = read_csv(tmp_path / "results/league.csv").set_index("place")
    weeks = table[table["place"] == "Italy"].set_index("date")["cases"]["2021-02-07":"2021-02-20"]
    assert league.loc["Italy", "weekly_growth"] == pytest.approx(weeks[7:].sum() / weeks[:7].sum() - 1)
    assert list((tmp_path / "results").rglob("*growth*.pdf")) and list(
        (tmp_path / "results").rglob("league*.tex")
    )

    table.loc[110, "cases"] += 25
    table.to_csv(tmp_path / "cases.csv", index=False)
    assert len([job for job in snakemake(tmp_path).jobs if job.startswith("fit")]) == 1

    batched = (tmp_path / "results/fits/Italy/base.json").read_text()
    snakemake(
        tmp_path / "alone", "fit", config={**config, "cases": {"file": "../cases.csv"}, "places": ["Italy"]}
    )
    assert (tmp_path / "alone/results/fits/Italy/base.json").read_text() == batched


def test_a_killed_run_resumes_and_leaves_nothing_half_written(tmp_path):
    (tmp_path / "config.yaml").write_text("models: [naive, base, base_refined]\noutputs: []\n")
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "2"]
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, stderr=subprocess.DEVNULL) as run:
        while len(list(tmp_path.glob("results/fits/*/[a-z]*.json"))) < 4:
            assert run.poll() is None
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGKILL)
    for path in tmp_path.glob("results/fits/*/[a-z]*.json"):
        assert json.loads(path.read_text())["status"] == "ok"
    assert not (tmp_path / "results/scores.csv").exists()
    (tmp_path / "results/.scores.1.partial.csv").write_text("place,mo")

    resumed = snakemake(tmp_path)
    assert len([job for job in resumed.jobs if job.startswith("fit_model")]) < 9
    assert (read_csv(tmp_path / "results/scores.csv")["status"] == "ok").sum() == 9
    assert not list(tmp_path.rglob(".*partial*"))
