import pandas as pd
import pytest

import casecast
from casecast.cli import main
from casecast.data.examples import EXAMPLES


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_reads_with_no_option_and_says_if_it_is_simulated(name, tmp_path, capsys):
    assert main(["example", name]) == 0
    simulated = "simulated" in capsys.readouterr().err
    assert (tmp_path / f"{name}.csv").read_text().startswith("SIMULATED") == simulated == (name != "thesis")
    assert len(casecast.load(f"{name}.csv").names) >= 2


def test_a_weeks_count_is_the_sum_of_its_reports():
    rows = pd.read_csv(casecast.example("flu"), sep=";", skiprows=2)
    weekly = rows[rows["Region"] == "North"].groupby("Week")["Cases"].sum()
    assert casecast.read("flu.csv", "North").dropna().tolist() == weekly.tolist()


def test_a_users_file_is_never_replaced(tmp_path, capsys):
    assert main(["example", "thesis", "--output", "flu.csv"]) == 0
    assert main(["example", "thesis", "--output", "flu.csv"]) == 0
    before = (tmp_path / "flu.csv").read_bytes()
    assert main(["example", "flu"]) == 2
    assert "--output" in capsys.readouterr().err and (tmp_path / "flu.csv").read_bytes() == before


def test_a_wrong_name_gets_the_nearest(capsys):
    assert main(["example", "flue"]) == 2
    assert "Did you mean 'flu'" in capsys.readouterr().err
