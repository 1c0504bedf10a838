"""A count whose reports are still coming in is no outcome. The last two weeks have 70% and 90% of theirs."""

import pandas as pd
import pytest
from support.findings import ORIGIN, data_in, write_admissions
from support.workflow import snakemake

import casecast
from casecast.files import read_csv

COMPLETE = ORIGIN - pd.Timedelta(weeks=2)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_admissions(tmp_path_factory.mktemp("late") / "admissions.csv", ("OH", "CA"))


def test_score_leaves_them_out_whether_vintages_or_a_given_delay_tell(file):
    past = casecast.backtest(
        data := casecast.load(file), model="naive", start="2025-01-01", weeks=1, paths=50
    )
    ends = past["target_end_date"].drop_duplicates()
    assert (ends <= ORIGIN).sum() == 4 and (ends <= COMPLETE).sum() == 2
    assert list(casecast.score(past, data)["forecasts"]) == [2 * 2]

    latest = casecast.load(pd.read_csv(file).query("as_of == as_of.max()").drop(columns="as_of"))
    assert list(casecast.score(past, latest)["forecasts"]) == [2 * 4]
    assert list(casecast.score(past, latest, delay=(2, 1))["forecasts"]) == [2 * 3]


def test_the_page_leaves_them_out(file):
    casecast.page(
        casecast.load(file), page := file.with_name("page.html"), model="naive", origins=4, paths=50
    )
    for place in data_in(page)["places"]:
        scores = [origin["forecasts"]["naive"].get("score") for origin in place["origins"]]
        assert [score and score["periods"] for score in scores] == [2, 1, None, None, None]


@pytest.mark.workflow
def test_the_workflow_leaves_them_out_of_its_backtest_and_its_test_weeks(file, tmp_path):
    config = {"cases": {"file": str(file)}, "places": ["OH"], "window": {"end": "last-21"}, "horizon": 28}
    config |= {"models": ["naive"], "outputs": ["backtest"], "paths": 50}
    snakemake(tmp_path, config=config | {"backtest": {"models": ["naive"], "origins": 2, "weeks": 4}})
    assert list(read_csv(tmp_path / "results/scores.csv")["test_days"]) == [7]
    scored = read_csv(tmp_path / "results/backtest/scores.csv", dates=("target_end_date",))
    assert scored["target_end_date"].max() == COMPLETE
