"""All that surrounds the network, with a stand-in for it. check_real_weights.py runs the real one."""

import sys

import numpy as np
import pytest
from support.pretrained import fitted, place, seasons, totals
from support.shared import ROOT

from casecast.cli import main
from casecast.data.panel import Panel
from casecast.errors import CasecastError
from casecast.forecasting.engine import Method, run
from casecast.models.pretrained import network, weights
from casecast.models.registry import BUILT_IN, MODELS
from casecast.workflow.config import load_config
from casecast.workflow.inputs.pretrained import Weights, download_weights, weights_record

COMMIT = "0123456789abcdef" * 2 + "01234567"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Weights as the Hugging Face cache lays them out, and the extra as if it were installed."""
    (snapshot := tmp_path / COMMIT).mkdir()
    for name in weights.FILES:
        (snapshot / name).write_text(name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(weights, "find_spec", lambda name: True)
    monkeypatch.setattr(weights, "library_versions", lambda: {"torch": "2"})
    monkeypatch.setattr(weights, "fetch", lambda revision: snapshot)
    monkeypatch.setattr(network, "fetch", lambda revision: snapshot)
    return snapshot


@pytest.fixture
def calls(folder, monkeypatch):
    """The series that the stand-in was given. Its median doubles the last total, and its top explodes."""
    seen = []

    def predict(_, series, periods):
        seen.append(series**4 - 0.5)
        factors = np.array([1, 2**0.25, 20])
        return np.array([0.01, 0.5, 0.99]), np.tile(series[:, -1, None, None] * factors, (1, periods, 1))

    monkeypatch.setattr(network, "predict", predict)
    return seen


@pytest.mark.parametrize(("freq", "periods", "days"), [("D", 280, 7), ("W-SAT", 40, 1), ("ME", 40, 1)])
def test_the_networks_median_becomes_the_forecast_at_each_step(calls, freq, periods, days):
    forecast = totals(fitted("chronos", place("A", np.full(periods, 1000), freq)))
    assert calls[0] == pytest.approx(np.full((1, 40), 1000 * days), rel=0.1)
    assert forecast[0.5].to_numpy() == pytest.approx(2000 * days, rel=0.1)


def test_the_blend_lies_halfway_on_the_log_scale(calls):
    one = place("A", seasons(1, 40)[0] * 50)
    ours, theirs, both = (totals(fitted(m, one))[0.5] for m in ("ensemble", "chronos", "ensemble_chronos"))
    assert both.to_numpy() == pytest.approx(np.sqrt(ours * theirs).to_numpy(), rel=0.01)


def test_places_are_forecast_together_and_once_but_one_that_has_stopped_goes_apart(calls):
    counts = seasons(3, 40)
    counts[2, -16:] = np.nan
    places = [place(name, own) for name, own in zip("ABC", counts, strict=True)]
    samples = run(Panel.of(places, places[0].step, places[0].counts.index[-1].date()), Method("chronos"))
    assert len(samples.series) == len(places)
    assert [series.shape for series in calls] == [(2, 40), (1, 24)]
    assert calls[0] == pytest.approx(counts[:2])
    fitted("chronos", places[0], places, pool=False)
    assert calls[-1] == pytest.approx(counts[:1])


def test_many_places_go_in_batches(calls):
    places = [place(f"P{row:03}", own) for row, own in enumerate(seasons(130, 8))]
    fitted("chronos", places[-1], places)
    assert [len(series) for series in calls] == [65]


@pytest.mark.parametrize("model", ["chronos", "ensemble_chronos"])
def test_a_short_series_is_held_within_the_ensembles_band(calls, model):
    short = place("A", [900, 1100, 1000, 1050])
    fit = fitted(model, short)
    assert (totals(fit)[0.99] <= 1.02 * totals(fitted("ensemble", short))[0.99]).all()
    assert "held within" in " ".join(fit.notes)
    assert "held within" not in " ".join(fitted(model, place("A", np.full(26, 1000))).notes)


def test_one_week_is_too_little_for_chronos_and_the_blend_says_so(calls):
    assert "at least 2 whole weeks" in fitted("chronos", place("A", [900])).reason
    assert "ensemble alone" in " ".join(fitted("ensemble_chronos", place("A", [900])).notes)


def test_a_fit_records_the_revision_and_warns_of_seasons_that_chronos_may_know(calls):
    old, new = (fitted("chronos", place("A", [9] * 30, last=day)) for day in ("2025-03-01", "2026-03-07"))
    assert old.fit.estimate.state["weights_revision"] == COMMIT
    assert weights.TRAINING_DATA in old.notes and weights.TRAINING_DATA not in new.notes


@pytest.mark.parametrize("words", [["forecast"], ["backtest", "--output", "past.csv"]])
def test_without_the_extra_one_message_says_how_to_get_it(words, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "chronos", None)
    monkeypatch.chdir(tmp_path)
    file = str(ROOT / "workflow/bundled/cases.csv")
    assert main([*words, file, "--place", "Italy", "--model", "ensemble_chronos"]) == 2
    out, err = capsys.readouterr()
    assert (
        err.count("pip install --editable '.[pretrained]'") == 1 and not out and not list(tmp_path.iterdir())
    )
    with pytest.raises(CasecastError, match="pretrained"):
        Weights(load_config({"backtest": {"models": ["chronos"]}}))


def test_a_folder_without_weights_stops_the_run(folder):
    (folder / "model.safetensors").unlink()
    with pytest.raises(CasecastError, match=r"lacks model\.safetensors"):
        fitted("ensemble_chronos", place("A", [9] * 30), weights=str(folder))


def test_nothing_that_runs_by_default_needs_the_extra(folder):
    config = load_config({})
    assert {*config["models"], *config["backtest"]["models"]} <= set(BUILT_IN) < set(MODELS)
    assert not Weights(config).files(MODELS)
    assert "torch" not in (ROOT / "envs/requirements.lock").read_text()


def test_the_workflow_fetches_only_when_it_may_and_keeps_what_it_fetched(folder, tmp_path):
    asked = {"models": ["naive", "ensemble_chronos"]}
    with pytest.raises(CasecastError, match="download=true"):
        Weights(load_config(asked))
    inputs = Weights(load_config({**asked, "download": True})).files(["ensemble_chronos"])
    download_weights("main", tmp_path / "resources/chronos-2/main", allowed=True)
    offline = Weights(load_config(asked))
    assert offline.files(["ensemble_chronos"]) == inputs and all((tmp_path / one).is_file() for one in inputs)
    assert not offline.files(["naive"])
    assert weights_record(offline.described[0])["revision"] == COMMIT


def test_the_blend_takes_the_folder_that_is_named_for_chronos(folder):
    config = load_config({"models": ["ensemble_chronos"], "settings": {"chronos": {"weights": str(folder)}}})
    assert Weights(config).recipe("ensemble_chronos")["settings"]["weights"] == str(folder)
    assert not Weights(config).revisions
