"""A weekly file by age and region, through the command, the config and Python."""

import io
import shlex
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from support.surveillance import COUNTS, table

import casecast
from casecast.cli import main
from casecast.data.options import ReadOptions
from casecast.workflow.config import load_config

ROW = "{y},{w},{p[0]},{g},{n}"
FLU = table(
    "MMWR year,MMWR week,state,age,cases", ROW, "mmwr", ("Ohio", "Utah", "*US"), ("0-64", "65 +", "*all")
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flu season.csv").write_text(FLU)
    return tmp_path


def test_a_refusal_ends_with_a_command_that_works(capsys):
    assert main(["clean", "flu season.csv", "--step", "week"]) == 2
    program, *words = shlex.split(capsys.readouterr().err.splitlines()[-1])
    assert (program, main(words)) == ("casecast", 0)
    assert list(pd.read_csv(io.StringIO(capsys.readouterr().out))["cases"]) == list(COUNTS[0].sum(axis=0))


def test_python_forecasts_weeks_as_the_command_does(capsys):
    options = ["--where", "age=65+", "--total", "--step", "week", "--model", "naive"]
    assert main(["forecast", "flu season.csv", *options]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="date", parse_dates=True)
    cases = casecast.read(pd.read_csv("flu season.csv"), where={"age": "65+"}, total=True)
    for given in (cases, casecast.clean(cases, step="week")):
        predicted = casecast.forecast(given, step="week", model="naive")
        assert list(predicted.index) == list(pd.date_range("2024-05-04", periods=4, freq="W-SAT"))
        assert predicted["upper_95"].to_dict() == printed["upper_95"].to_dict()


def test_every_reading_option_has_a_flag_and_a_config_key(capsys):
    with pytest.raises(SystemExit):
        main(["clean", "--help"])
    flags, keys = capsys.readouterr().out, load_config({})["cases"]
    assert all(f"--{one.name.replace('_', '-')}" in flags and one.name in keys for one in fields(ReadOptions))


def test_init_writes_a_config_for_the_file(folder, monkeypatch):
    assert main(["init", "study", "--file", "flu season.csv", "--where", "age=all"]) == 0
    monkeypatch.chdir(folder / "study")
    config = load_config({})
    assert [place["name"] for place in config["places"]] == ["US", "Ohio", "Utah"]
    assert (config["cases"]["file"], list(config["cases"]["where"])) == ("../flu season.csv", ["age=all"])
    assert (config["horizon"], config["backtest"]["weeks"]) == (28, 4)


def test_another_file_takes_none_of_the_thesiss_places_or_outputs():
    config = load_config({"cases": {"file": "flu season.csv", "where": "age=all"}})
    assert [place["name"] for place in config["places"]] == ["Ohio", "Utah"]
    assert not {"thesis", "spatial", "maps"} & set(config["outputs"])
    assert (config["horizon"], config["window"]["end"]) == (28, "last-28")


def test_init_holds_nothing_back_and_backtests_daily_vintages_once_a_week(folder):
    rows = (
        f"2025-03-{seen:02},2025-03-{day:02},{9 + day % 4}\n"
        for seen in range(20, 30)
        for day in range(1, seen)
    )
    (folder / "daily.csv").write_text("as_of,date,cases\n" + "".join(rows))
    assert main(["init", "--file", "daily.csv", "--daily"]) == 0
    config = load_config({})
    assert (config["window"]["end"], config["backtest"]["every"]) == ("last", 7)


@pytest.mark.parametrize(
    ("horizon", "step", "rows"),
    [
        ("6m", "month", 6),
        ("12m", "month", 12),
        ("26w", "week", 26),
        ("2 months", "day", 61),
        ("6", "month", 1),
    ],
)
def test_a_horizon_takes_weeks_and_months(horizon, step, rows, tmp_path, capsys):
    days = pd.DataFrame(
        {"date": pd.date_range(end="2023-12-29", periods=60), "cases": np.resize([9, 7, 8], 60)}
    )
    days.to_csv(file := tmp_path / "cases.csv", index=False)
    assert main(["forecast", str(file), "--model=naive", "--step", step, "--horizon", horizon]) == 0
    printed, said = capsys.readouterr()
    assert len(printed.splitlines()) == 1 + rows and ("For 6 months, write 6m" in said) == (rows == 1)


@pytest.mark.parametrize(
    ("horizon", "said"), [("13m", "1 to 12 months"), ("53w", "not 371"), ("1y", "26w or 6m")]
)
def test_a_horizon_that_cannot_be_used_is_refused(horizon, said):
    with pytest.raises(casecast.CasecastError, match=said):
        casecast.forecast(pd.Series([1.0], pd.to_datetime(["2024-01-01"])), horizon)
