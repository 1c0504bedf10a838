"""A net's weights, shipped or a user's, are an input of just the models that run them."""

from pathlib import Path

import pytest

import casecast
from casecast.errors import CasecastError
from casecast.files import sha256
from casecast.models.learned.net import SHIPPED
from casecast.paths import BUNDLED, ROOT
from casecast.workflow.config import load_config
from casecast.workflow.inputs import pretrained
from casecast.workflow.inputs.pretrained import SHIPPED_NET, Weights
from casecast.workflow.reruns.code import code_files


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pretrained, "SHIPPED_NET", tmp_path / "shipped.npz")
    for name in ("shipped", "mine", "north"):
        Path(f"{name}.npz").write_text(name)


def weights_of(parent=None, **config):
    return Weights(load_config({"models": ["naive", "ensemble"], **config}, None, parent))


def test_the_shipped_file_is_known_by_its_hash_alone():
    weights = weights_of()
    assert weights.recipe("ensemble") == {"files": {"shipped": sha256(Path("shipped.npz"))}}
    assert weights.recipe("naive") == {} and not weights.own_nets


def test_the_shipped_file_is_no_part_of_the_code_that_other_models_share():
    files = code_files(ROOT / "scripts/fit.py", ["casecast.models.learned.model"])
    assert SHIPPED_NET.samefile(SHIPPED) and SHIPPED.with_name("net.py") in files and SHIPPED not in files


def test_a_backtest_does_not_overwrite_the_file():
    with pytest.raises(CasecastError, match=r"would overwrite mine\.npz"):
        casecast.backtest(BUNDLED / "cases.csv", settings={"weights": "mine.npz"}, output="mine.npz")


def test_a_places_own_file_counts_in_the_recipe_that_keys_the_backtests():
    north = {"name": "Ireland", "settings": {"ensemble": {"weights": "north.npz"}}}
    weights = weights_of(settings={"ensemble": {"weights": "mine.npz"}}, places=[north])
    assert weights.recipe("ensemble")["files"] == {
        one: sha256(Path(one)) for one in ("mine.npz", "north.npz")
    }
    assert {one.path for one in weights.own_nets} == {"mine.npz", "north.npz"}


def test_a_missing_file_is_named():
    with pytest.raises(CasecastError, match=r"`weights` of ensemble names absent\.npz, and there is no such"):
        weights_of(settings={"ensemble": {"weights": "absent.npz"}})


def test_a_module_finds_the_file_beside_its_parent(tmp_path, monkeypatch):
    (tmp_path / "prefix").mkdir()
    monkeypatch.chdir("prefix")
    weights = weights_of(tmp_path, settings={"ensemble": {"weights": "mine.npz"}})
    assert weights.own_nets[0].path == str(tmp_path.resolve() / "mine.npz")
