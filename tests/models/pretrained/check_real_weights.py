"""Chronos-2 itself, fetched from the Hugging Face hub. `make test-pretrained` runs these."""

import io
import json
import re
import shutil

import numpy as np
import pandas as pd
import pytest
import torch
from chronos import Chronos2Pipeline
from safetensors.torch import load_file, save_file
from support.pretrained import fitted, place, seasons, totals
from support.shared import shared
from support.workflow import snakemake

import casecast
from casecast.cli import main
from casecast.errors import CasecastError
from casecast.models.pretrained import weights

MODELS = ["chronos", "ensemble_chronos"]


def write_cases(path, counts):
    dates = pd.date_range(end="2024-11-30", periods=counts.shape[1], freq="7D", name="date")
    table = pd.DataFrame(counts.T, dates, pd.Index(["North", "South"], name="place"))
    table.stack().rename("cases").to_csv(path)
    return str(path)


def test_the_quantiles_are_those_of_the_librarys_own_cross_learning():
    counts = seasons(3, 60)
    places = [place(name, own) for name, own in zip("ABC", counts, strict=True)]
    pipeline, levels = Chronos2Pipeline.from_pretrained(weights.fetch("main")), [0.1, 0.5, 0.9]
    roots = torch.tensor((counts + 0.5) ** 0.25, dtype=torch.float32)
    expected = pipeline.predict_quantiles(list(roots), 3, levels, cross_learning=True)[0][2][0] ** 4 - 0.5
    ours = totals(fitted("chronos", places[2], places))[levels].to_numpy()
    assert ours == pytest.approx(expected.numpy(), rel=0.005)
    alone = totals(fitted("chronos", places[2], places, pool=False))[levels].to_numpy()
    assert alone != pytest.approx(ours, rel=0.005)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("freq", "year"), [("D", 364), ("W-SAT", 52), ("ME", 12)])
def test_a_fourth_season_is_forecast_from_three(model, freq, year):
    known, a_period = 3 * year, 7 if freq == "D" else 1
    counts = seasons(3, known + 3 * a_period, year)
    places = [place(name, own[:known], freq) for name, own in zip("ABC", counts, strict=True)]
    came = counts[2, known:].reshape(3, -1).sum(axis=1)
    forecast = totals(fitted(model, places[2], places))
    assert forecast[0.5].to_numpy() == pytest.approx(came, rel=0.25)
    assert ((forecast[0.01] < came) & (came < forecast[0.99])).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("weeks", [[10, 60], [100, 130, 90], [3, 20, 45, 110], [0, 0, 0], [50, 50, 50, 50]])
def test_the_bands_of_a_few_weeks_do_not_explode(model, weeks):
    """The ensemble's own band allows for an outbreak, and Chronos-2 must not add much to that."""
    highest, ours = (totals(fitted(one, place("A", weeks))).to_numpy().max() for one in (model, "ensemble"))
    assert highest <= max(50 * (max(weeks) + 1), 1.5 * ours if model == "ensemble_chronos" else 0)


def test_the_command_the_backtest_and_python_agree_and_later_weeks_do_not_reach_them(tmp_path, capsys):
    counts, model = seasons(2, 60), ["--model", "ensemble_chronos"]
    early = write_cases(tmp_path / "all.csv", counts)
    once = ["--start", "2024-11-17", "--end", "2024-11-17", "--place", "South"]
    assert main(["backtest", early, *model, *once, "--output", str(tmp_path / "past.csv")]) == 0
    assert weights.TRAINING_DATA in capsys.readouterr().err
    counts[:, -2:] *= 9
    file = write_cases(tmp_path / "changed.csv", counts)
    assert (
        main(["forecast", file, *model, "--place", "South", "--until", "2024-11-16", "--format", "quantiles"])
        == 0
    )
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out)).query("target == 'weekly'")["value"]
    past = pd.read_csv(tmp_path / "past.csv")["value"].tolist()
    assert printed.tolist()[: len(past)] == past
    everyone = casecast.read_all(file)
    fit = casecast.fit(everyone["South"], "ensemble_chronos", until="2024-11-16", others=everyone)
    assert fit.quantiles(14).query("target == 'weekly'")["value"].tolist() == past


def test_a_folder_that_holds_something_else_stops_the_run(tmp_path):
    for name in weights.FILES:
        (tmp_path / name).write_text("{}")
    with pytest.raises(CasecastError, match="Cannot load Chronos-2"):
        fitted("chronos", place("A", [9] * 30), weights=str(tmp_path))


def test_it_beats_flusights_baseline_on_a_round(tmp_path):
    folder, day = shared("hubs/flusight-2024"), "2025-02-26"
    words = ["--model", "chronos", "--weeks", "4", "--start", day, "--end", day]
    assert (
        main(["backtest", str(folder / "vintages.csv.gz"), *words, "--output", str(tmp_path / "f.csv")]) == 0
    )
    rows = pd.concat(map(pd.read_csv, (tmp_path / "f.csv", folder / "forecasts.csv.gz")))
    rows = rows.merge(pd.read_csv(folder / "observed.csv").query("forecast_date == @day"))
    miss = rows["observed"] - rows["value"]
    loss = np.maximum(rows["quantile"] * miss, (rows["quantile"] - 1) * miss).groupby(rows["model"]).mean()
    assert loss["chronos"] < loss["FluSight-baseline"]


def test_the_workflow_records_the_weights_and_reruns_when_they_change(tmp_path):
    """The cases are a file of the test's and no map is asked for, so only the weights are downloaded."""
    config = {
        "cases": {"file": write_cases(tmp_path / "cases.csv", seasons(2, 60))},
        "places": ["South"],
        "models": ["naive", "ensemble_chronos"],
        "backtest": {"models": ["chronos"], "origins": 2},
        "outputs": ["backtest"],
    }

    def record():
        return json.loads((tmp_path / "results/provenance.json").read_text())["weights"][0]

    def fits(run):
        return [job for job in run.jobs if job.startswith(("fit_model", "backtest_place"))]

    assert "download=true" in snakemake(tmp_path, config=config, check=False).errors[0]
    snakemake(tmp_path, config={**config, "download": True})
    assert [path.name for path in (tmp_path / "resources").iterdir()] == ["chronos-2"]
    first, forecasts = record(), (tmp_path / "results/forecasts.csv").read_text()
    assert re.fullmatch("[0-9a-f]{40}", first["revision"]) and "ensemble_chronos" in forecasts
    assert not fits(snakemake(tmp_path, config=config))

    mine = shutil.move(tmp_path / first["path"], tmp_path / "my weights")
    config["settings"] = {"chronos": {"weights": "my weights"}}
    snakemake(tmp_path, config=config)
    assert (tmp_path / "results/forecasts.csv").read_text() == forecasts

    tensors = load_file(mine / "model.safetensors")
    save_file({name: 0.98 * one for name, one in tensors.items()}, mine / "tuned", {"format": "pt"})
    (mine / "tuned").replace(mine / "model.safetensors")
    (mine / weights.REVISION_FILE).unlink()
    assert fits(snakemake(tmp_path)) == ["backtest_place South", "fit_model South ensemble_chronos"]
    assert record()["revision"] is None and record()["sha256"] != first["sha256"]
    assert (tmp_path / "results/forecasts.csv").read_text() != forecasts
    shutil.rmtree(mine)
