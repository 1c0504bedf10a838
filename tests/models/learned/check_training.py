"""What needs PyTorch. `make test-training` runs it."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch
import yaml
from support.archives import archive

import casecast
from casecast.cli import main
from casecast.models.learned import features
from casecast.models.learned.net import load_weights
from casecast.models.learned.training import descent
from casecast.models.learned.training.archive import STEPS

ARCHIVE, UNTIL = archive(years=9), "2016-12-31"
CASES = ARCHIVE[["location", "date", "value"]].replace("NA", "North").rename(columns={"value": "cases"})


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    output = tmp_path_factory.mktemp("net") / "ours.npz"
    return casecast.train(ARCHIVE, until=UNTIL, output=output, effort=0.02)


def test_the_numpy_net_is_the_mean_of_pytorchs_members():
    torch.manual_seed(0)
    totals, times = ARCHIVE["value"].to_numpy(float).reshape(8, -1), np.array([0, 30, 200])
    given = features.inputs(totals, times, ARCHIVE["date"].to_numpy("M8[D]")[times], STEPS["week"])
    mean, spread = given.features.mean(axis=(0, 1)), given.features.std(axis=(0, 1)) + 0.1
    scores, guides = (torch.tensor(one).float() for one in ((given.features - mean) / spread, given.guides))
    members = [descent.Member(len(mean), *guides.shape[-2:]) for _ in range(3)]
    with torch.no_grad():
        for member in members:  # a new member is nearly flat
            member.layers[-1].weight *= 20
        # The net averages its members' last layers, so that its gaps are softened after the mean is taken.
        outputs = []
        for member in members:
            member.layers[-1].register_forward_hook(lambda *seen: outputs.append(seen[-1]))
            alone = descent.as_net([member], mean, spread).growth(given)
            np.testing.assert_allclose(alone, member(scores, guides), atol=1e-4)
        averaged = torch.stack(outputs).mean(dim=0)
        members[0].layers[-1].register_forward_hook(lambda *_: averaged)
        together = members[0](scores, guides)
    np.testing.assert_allclose(descent.as_net(members, mean, spread).growth(given), together, atol=1e-4)


def test_the_command_writes_the_same_bytes_whatever_came_after_the_last_day(trained, tmp_path):
    ARCHIVE.assign(value=ARCHIVE["value"].mask(ARCHIVE["date"] > UNTIL, 7))[::-1].to_csv(tmp_path / "a.csv")
    flags = ["--until", UNTIL, "--output", str(tmp_path / "again.npz"), "--effort", "0.02"]
    assert main(["train", str(tmp_path / "a.csv"), *flags]) == 0
    assert (tmp_path / "again.npz").read_bytes() == trained.read_bytes()


def test_it_beats_a_flat_forecast_of_later_years(trained):
    data, settings = casecast.load(CASES), {"weights": str(trained)}
    truth, errors = CASES.set_index(["location", "date"])["cases"], []
    for until in pd.date_range("2017-01-07", periods=8, freq="11W-SAT"):
        rows = casecast.forecast(data, model="learned", settings=settings, until=until.date(), step="week")
        came = truth[list(zip(rows["place"], rows["date"], strict=True))].to_numpy()
        flat = truth[[(place, until) for place in rows["place"]]].to_numpy()
        errors.append([np.abs(np.log(one / came)).mean() for one in (rows["median"], flat)])
    ours, flat = np.mean(errors, axis=0)
    assert ours < 0.8 * flat


def test_it_is_named_by_a_flag_and_in_a_config(trained, tmp_path, capsys):
    CASES.to_csv(tmp_path / "cases.csv", index=False)
    printed = []
    for flags in ([], ["--set", f"weights={trained}"]):
        assert main(["forecast", str(tmp_path / "cases.csv"), "--place", "North", *flags]) == 0
        printed.append(capsys.readouterr().out)
    assert printed[0] != printed[1]
    config = {"cases": {"file": "cases.csv"}, "places": ["North"], "models": ["learned"]}
    config["settings"] = {"learned": {"weights": str(trained)}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    fit = "results/fits/North/learned.json"
    subprocess.run([sys.executable, "-m", "casecast", "run", fit, "--cores", "1"], cwd=tmp_path, check=True)
    assert json.loads((tmp_path / fit).read_text())["status"] == "ok"


def test_an_archive_of_months_keeps_the_shipped_weights_for_weeks_and_days(tmp_path, caplog):
    path = casecast.train(archive(step="month"), until=UNTIL, output=tmp_path / "months.npz", effort=0.01)
    ours, shipped = load_weights(str(path)), load_weights()
    assert "Too few days or weeks" in caplog.text and ours.until == shipped.until
    np.testing.assert_equal(
        [ours.nets["week"], ours.blends["day"]], [shipped.nets["week"], shipped.blends["day"]]
    )
    assert not np.array_equal(ours.nets["month"].mean, shipped.nets["month"].mean)
