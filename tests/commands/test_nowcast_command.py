"""`casecast nowcast` and `backtest --nowcast`, and that Python and the workflow agree with them."""

import io

import numpy as np
import pandas as pd
import pytest
import yaml
from support.shared import shared
from support.triangles import MONDAY, poisson, triangle, vintages
from support.workflow import snakemake

import casecast
from casecast.cli import main
from casecast.results.nowcasts import read_trends

COLUMNS = "date,reported,median,lower_95,upper_95,lower_50,upper_50,growth,growth_lower_95,growth_upper_95"
TABLE = triangle(poisson(np.outer([200, 40], 1.03 ** np.arange(60))))


@pytest.fixture
def file(tmp_path):
    TABLE.to_csv(tmp_path / "in.csv", index=False)
    return tmp_path / "in.csv"


@pytest.fixture
def command(capsys):
    def run(*words):
        assert main(list(map(str, words))) == 0
        printed = capsys.readouterr()
        run.notes = printed.err
        return pd.read_csv(io.StringIO(printed.out))

    return run


def as_printed(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


def test_it_prints_the_last_days_and_says_how_fast_they_grow(file, command, tmp_path):
    now = command("nowcast", file, "--place=North", "--disease=flu", "--plot", tmp_path / "now.svg")
    assert ",".join(now) == f"{COLUMNS},chance_of_growth,r,r_lower_95,r_upper_95" and len(now) == 28
    assert all(words in command.notes for words in ("growing", "doubling in 2", "R is 1.0", "Ferguson"))
    assert all(
        label in (tmp_path / "now.svg").read_text() for label in ("Reported so far", "Nowcast", "Forecast")
    )
    python = casecast.nowcast(file, place="North", disease="flu")
    pd.testing.assert_frame_equal(now, as_printed(python), check_dtype=False)


def test_weeks_and_quantiles_come_from_the_same_paths(file, command):
    weeks = command("nowcast", file, "--all-places", "--step=week", "--until=2024-02-24")
    assert weeks["date"].iloc[-1] == "2024-02-24" and list(weeks["place"].unique()) == ["North", "South"]
    long = command("nowcast", file, "--all-places", "--step=week", "--until=2024-02-24", "--format=hubverse")
    np.testing.assert_allclose(long.query("output_type_id == 0.5")["value"], weeks["median"], atol=0.051)
    assert long["horizon"].max() == 0


def test_the_table_goes_back_as_far_as_counts_are_incomplete():
    data = casecast.load(triangle(np.full(120, 400), np.full(40, 1 / 40)), cumulative=False)
    assert 38 <= len(casecast.nowcast(data)) <= 42


def test_a_line_list_and_dated_downloads_give_the_triangles_nowcast(tmp_path):
    table = triangle(poisson(np.full(30, 30)))
    expected = casecast.nowcast(casecast.load(table))["median"].iloc[-7:].sum()
    cases = table.loc[table.index.repeat(table["count"]), ["reference_date", "report_date"]]
    listed = casecast.load(cases.rename(columns={"reference_date": "onset_date"}), line_list=True)
    for day, rows in vintages(table, list(pd.date_range(MONDAY, periods=30)[10:])).groupby("as_of"):
        rows[["date", "value"]].to_csv(tmp_path / f"cases_{day:%F}.csv", index=False)
    for data in (listed, casecast.load(tmp_path)):
        assert casecast.nowcast(data)["median"].iloc[-7:].sum() == pytest.approx(expected, rel=0.05)


def test_the_backtest_has_each_days_nowcast(file, command, tmp_path):
    scores = command(
        "backtest", file, "--nowcast", "--start=2024-02-05", "--every=10", "--output", tmp_path / "f.csv"
    )
    past = pd.read_csv(tmp_path / "f.csv")
    assert sorted(past["horizon"].unique()) == list(range(-13, 1)) and past["quantile"].nunique() == 23
    assert set(scores["model"]) == {"nowcast", "reported"}
    medians = past.query("forecast_date == '2024-02-15' and location == 'South' and quantile == 0.5")
    now = command("nowcast", file, "--place=South", "--until=2024-02-15")
    assert medians["value"].tolist() == now["median"].tolist()[:-15:-1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("nowcast --disease mumps", "--generation-time"),
        ("nowcast --generation-time 0.5 1", "above 1 day"),
        ("nowcast --delay 3 nan", "mean and a standard deviation"),
        ("nowcast --delay -1 2", "above 0"),
        ("nowcast --until 2023-01-01", "first report is of 2024-01-01"),
        ("nowcast --exclude 2024-02-30", "Give a date or a range"),
        ("nowcast --exclude 2024-02-09..2024-02-01", "ends before it starts"),
        ("nowcast --exclude 2023-02-09", "the data run from 2024-01-01"),
        ("nowcast --exclude 2024-01-01..2024-02-29", "no counts near"),
        ("forecast --threshold -3", "above 0"),
        ("forecast --threshold 3 --format quantiles", "Leave out --format"),
        ("backtest --nowcast --model arima --output f.csv", "does not apply"),
    ],
)
def test_a_mistake_is_named(words, message, file, capsys, monkeypatch):
    monkeypatch.chdir(file.parent)
    name, *flags = words.split()
    assert main([name, str(file), "--place=North", *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_plain_files_nowcasts_cannot_be_backtested():
    plain = TABLE.groupby("reference_date", as_index=False)["count"].sum()
    with pytest.raises(casecast.CasecastError, match="no history of reports"):
        casecast.backtest(casecast.load(plain), nowcast=True)


def test_the_made_up_files_with_late_reports(command):
    listing = shared("cases/late-reports.yaml")
    for case in yaml.safe_load(listing.read_text()):
        if wanted := case["expect"].get("median"):
            table = command(case["command"], listing.parent / case["file"], *case["options"]).set_index(
                "date"
            )
            total = table.loc[str(wanted["from"]) : str(wanted["to"]), "median"].sum()
            assert wanted["low"] <= total <= wanted["high"], case["why"]


@pytest.mark.workflow
def test_the_workflow_gives_pythons_numbers_and_reports_the_trend(file, tmp_path):
    exclude = "2024-02-20..2024-02-21"
    config = {
        "cases": {"file": file.name},
        "places": [{"name": "North", "exclude": exclude, "threshold": 1200}, "South"],
        "window": {"end": "last"},
        "models": ["ensemble"],
        "settings": {"ensemble": {"pool": True}},
        "generation_time": [4, 3],
        "outputs": [],
    }
    snakemake(tmp_path, "all", "results/report.tex", "results/tables/nowcast.tex", config=config)
    results, asked = tmp_path / "results", {"exclude": {"North": exclude}}
    now = casecast.nowcast(file, generation_time=(4, 3), **asked)
    pd.testing.assert_frame_equal(pd.read_csv(results / "nowcasts.csv"), as_printed(now), check_dtype=False)
    assert read_trends(results / "trends.json") == now.attrs["trends"]
    chances = casecast.forecast(file, place="North", threshold=1200, exclude=exclude)["chance_of_threshold"]
    assert (
        pd.read_csv(results / "thresholds.csv")["chance"].tolist() == chances.tolist() and 0 < chances[0] < 1
    )
    report = (results / "report.tex").read_text()
    assert "The recent trend is growing in North and South" in report and "figures/nowcast" in report
    assert "doubling in" in (results / "tables/nowcast.tex").read_text()
