"""`casecast forecast` and `init`, and what every command shares."""

import io

import pandas as pd
import pytest
from support.shared import ROOT
from support.simulated import long_file

from casecast import __version__
from casecast.cli import COMMANDS, main
from casecast.paths import BUNDLED

CASES = str(BUNDLED / "cases.csv")


@pytest.fixture
def run(capsys):
    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


def test_a_file_of_one_place_needs_no_option(run, tmp_path):
    long_file(["P"])[["date", "cases"]].to_csv(tmp_path / "cases.csv", index=False)
    code, out, err = run("forecast", tmp_path / "cases.csv", "--plot", tmp_path / "picture.png")
    table = pd.read_csv(io.StringIO(out))
    assert (code, len(table), table["date"][0]) == (0, 14, "2021-03-12")
    assert list(table)[:4] == ["date", "median", "lower_95", "upper_95"]
    assert (
        table[["lower_95", "lower_50", "median", "upper_50", "upper_95"]].diff(axis=1).iloc[:, 1:] > 0
    ).all(axis=None)
    assert "ensemble" in err and "the week to 2021-03-18" in err
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_naive_repeats_the_week_before_the_origin(run):
    _, out, _ = run(
        "forecast", CASES, "--place", "ireland", "--until", "2021-01-26", "--model", "naive", "--horizon", 7
    )
    # As the thesis prints them for 20 to 26 January.
    assert pd.read_csv(io.StringIO(out))["median"].tolist() == pytest.approx(
        [2485, 2598, 2357, 1905, 1370, 1369, 928], rel=0.002
    )


def test_settings_and_formats(run):
    words = (
        "forecast",
        CASES,
        "--place",
        "Italy",
        "--model",
        "base",
        "--set",
        "q=6",
        "--set",
        "a=0.5",
        "--set",
        "b=0.5",
    )
    _, out, _ = run(*words, "--format", "quantiles")
    assert out.startswith(
        "place,model,origin,target,date,quantile,value\nItaly,base,2021-03-02,daily,2021-03-03,0.01,"
    )
    assert (
        run(*words, "--format", "hubverse")[1]
        .splitlines()[1]
        .startswith("casecast-base,2021-03-02,day inc case,1,Italy")
    )


def test_an_earlier_origin_sees_only_the_vintage_of_its_day(run, tmp_path):
    table = long_file(["P"])
    early, revised = (
        table[:50].assign(as_of="2021-02-20"),
        table.assign(as_of="2021-03-12", cases=table["cases"] * 2),
    )
    early.to_csv(tmp_path / "early.csv", index=False)
    pd.concat([early, revised]).to_csv(tmp_path / "both.csv", index=False)
    one, other = (
        run("forecast", tmp_path / name, "--until", "2021-02-19")[1] for name in ("early.csv", "both.csv")
    )
    assert one and one == other


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Choose one with --place"),
        (["--place", "Irland"], "Did you mean 'Ireland'"),
        (["--place", "Italy", "--model", "arma"], "Did you mean 'arima'"),
        (["--place", "Italy", "--model", "moving_average"], "makes no forecast"),
        (["--place", "Italy", "--model", "base", "--days", "6"], "needs at least 11 days of data, and has 6"),
        (["--place", "Italy", "--until", "2030-01-01"], "outside its data"),
        (["--place", "Italy", "--until", "Tuesday"], "Write it as 2021-02-16"),
        (["--place", "Italy", "--horizon", "0"], "from 1 to 366"),
        (["--place", "Italy", "--horizon", "100000"], "from 1 to 366"),
        (["--place", "Italy", "--days", "0"], "from 1 to 3660"),
        (["--place", "Italy", "--set", "q"], "Write it as q=6"),
        (["--place", "Italy", "--plot", "picture.docx"], "End it with .pdf"),
    ],
)
def test_a_mistake_gets_one_message_and_status_2(run, words, message):
    code, out, err = run("forecast", CASES, *words)
    assert (code, out, err.count("error:")) == (2, "", 1)
    assert message in err


def test_init_writes_the_commented_config_and_never_overwrites(run, tmp_path):
    assert run("init", tmp_path / "new")[0] == 0
    assert (tmp_path / "new/config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    (tmp_path / "new/config.yaml").write_text("mine")
    assert run("init", tmp_path / "new")[0] == 2
    assert (tmp_path / "new/config.yaml").read_text() == "mine"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_examples(run, command):
    code, out, _ = run(command, "--help")
    assert code == 0 and f"casecast {command}" in out.partition("examples:")[2]


def test_version(run):
    assert run("--version")[:2] == (0, f"casecast {__version__}\n")
