"""The results that ../shared/cases lists for reading and for absent reports, judged by its own program."""

import runpy

import pytest
import yaml
from support.shared import shared

from casecast.cli import main


@pytest.mark.parametrize("name", ["cases.yaml", "guesses.yaml", "late-reports.yaml"])
def test_each_listed_file_is_cleaned_to_its_known_result(name, capsys):
    listed, judge = shared(f"cases/{name}"), runpy.run_path(str(shared("cases/check")))["judge"]
    cases = [one for one in yaml.safe_load(listed.read_text(encoding="utf-8")) if one["command"] == "clean"]
    assert cases
    for case in cases:
        status = main(["clean", str(listed.parent / case["file"]), *map(str, case["options"])])
        assert judge(case["expect"], status, *capsys.readouterr()) is None, case["why"]


@pytest.mark.parametrize("name", ["absent.yaml", "reports.yaml"])
def test_each_late_or_odd_file_gets_its_known_result(name, capsys):
    listed, judge = shared(f"cases/{name}"), runpy.run_path(str(shared("cases/check")))["judge"]
    for case in yaml.safe_load(listed.read_text(encoding="utf-8")):
        status = main([case["command"], str(listed.parent / case["file"]), *map(str, case["options"])])
        printed, said = capsys.readouterr()
        assert judge(case["expect"], status, printed, said.replace(case["file"][:-4], "")) is None, case[
            "why"
        ]
