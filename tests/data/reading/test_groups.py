"""`by` gives each age group or pathogen of each place a series of its own."""

import io
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from support.findings import data_in
from support.panels import long_table, seasons
from support.shared import shared
from support.workflow import snakemake

import casecast
from casecast.cli import main
from casecast.files import read_csv

AGES = ["00-14", "65+"]


@pytest.fixture
def table():
    parts = [
        long_table(seasons(2, 60, seed=at), ["North", "South"], True).assign(age=age)
        for at, age in enumerate(AGES)
    ]
    return pd.concat(parts, ignore_index=True)


def test_a_group_gets_what_it_would_alone_so_pooling_stays_within_it(table):
    together = casecast.forecast(casecast.load(table, by="age"), step="week")
    assert list(together)[:3] == ["place", "age", "date"]
    for age in AGES:
        own = together[together["age"] == age].drop(columns="age").reset_index(drop=True)
        assert own.equals(casecast.forecast(casecast.load(table, where={"age": age}), step="week"))


def test_a_place_stands_for_all_its_groups_and_a_whole_name_for_one(table):
    data = casecast.load(table, by="age")
    assert set(casecast.nowcast(data, place="north")[["place", "age"]].itertuples(index=False)) == {
        ("North", age) for age in AGES
    }
    assert "place" not in casecast.forecast(data, place="North, 65+")
    assert repr(data).startswith("<Data: weekly cases of 4 series")


def test_two_columns_and_a_filter_on_one_of_them(table):
    both = pd.concat([table.assign(target="flu"), table.assign(target="rsv", value=table["value"] // 3 + 1)])
    data = casecast.load(both, by=["target", "age"], where="age=65+")
    assert data.names == ["North, flu, 65+", "South, flu, 65+", "North, rsv, 65+", "South, rsv, 65+"]
    rows = casecast.forecast(data, format="quantiles", paths=20)
    assert list(rows)[:4] == ["place", "target_group", "age", "model"] and "weekly" in set(rows["target"])


def test_a_backtest_of_groups_is_scored_from_its_file(table, tmp_path):
    data = casecast.load(table, by="age")
    past = casecast.backtest(data, every=20, paths=50, output=tmp_path / "past.csv")
    assert list(past)[2:4] == ["location", "age"]
    scores = casecast.score(pd.read_csv(tmp_path / "past.csv"), data, paths=50)
    assert scores.equals(casecast.score(past, data))
    assert scores["forecasts"].iloc[0] == 4 * past["forecast_date"].nunique()
    with pytest.raises(casecast.CasecastError, match="lacks the column age"):
        casecast.score(past.drop(columns="age"), data)


def test_a_group_that_begins_in_a_later_vintage_is_unknown_before_it(table):
    early = table[(table["age"] == AGES[0]) & (table["date"] < table["date"].max())]
    data = casecast.load(
        pd.concat(t.assign(as_of=t["date"].max() + pd.Timedelta(days=3)) for t in (early, table)), by="age"
    )
    past = casecast.backtest(data, paths=20)
    assert past.groupby("forecast_date")["age"].nunique().tolist() == [1, 2]


def test_all_ages_are_the_sum_of_the_age_groups(capsys):
    assert (
        main(["forecast", str(shared("cases/ages.csv")), "--by=age_group", "--step=week", "--format=samples"])
        == 0
    )
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(rows) == ["place", "age_group", "date", "sample", "value"]
    paths = rows.pivot(index=["place", "date", "sample"], columns="age_group", values="value")
    np.testing.assert_array_equal(paths["all"], paths.drop(columns="all").sum(axis=1))


@pytest.mark.parametrize(
    ("reading", "message"),
    [({}, "use --by age"), ({"by": "aeg"}, "Did you mean 'age'"), ({"by": "value"}, "dates|groups|date")],
)
def test_a_wrong_or_missing_column_is_explained(table, reading, message):
    with pytest.raises(casecast.CasecastError, match=message):
        casecast.load(
            pd.concat(
                [
                    table.assign(value=table["value"] + n, location=table["location"] + str(n))
                    for n in range(0, 900, 100)
                ]
            ),
            **reading,
        )


@pytest.mark.parametrize("reading", [{"by": "age_group"}, {}])
def test_the_page_calls_no_age_group_a_place(table, reading, tmp_path):
    north = table[table["location"] == "North"].drop(columns="location").rename(columns={"age": "age_group"})
    casecast.page(casecast.load(north, **reading), tmp_path / "page.html", origins=1, paths=50)
    data, text = data_in(tmp_path / "page.html"), (tmp_path / "page.html").read_text()
    assert data["title"] == "Weekly counts in 2 series" and [one["name"] for one in data["places"]] == AGES
    assert "Every series" in text and "Every place" not in text


def test_a_hint_keeps_every_group(table, tmp_path, capsys):
    table = table.astype({"value": object})
    table.loc[3, "value"] = "about 43"
    table.to_csv(file := tmp_path / "cases.csv", index=False)
    assert main(["forecast", str(file), "--by", "age"]) == 2
    assert capsys.readouterr().err.endswith("--by age --missing 'about 43'\n")


def test_a_groups_name_is_printed_in_any_locale(table, tmp_path):
    table.replace({"65+": "âgés"}).to_csv(file := tmp_path / "cases.csv", index=False)
    command = [sys.executable, "-m", "casecast", "forecast", file, "--by=age", "--model=naive"]
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "North,âgés," in printed.decode()


@pytest.mark.workflow
def test_a_whole_run_by_group(table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table.to_csv("cases.csv", index=False)
    assert main(["init", "--file=cases.csv", "--by=age"]) == 0
    config = yaml.safe_load((tmp_path / "config.yaml").read_text())
    config |= {
        "by": config["cases"].pop("by"),
        "places": [{"name": "North", "threshold": 100}],
        "models": ["naive"],
    }
    config |= {"backtest": {"models": ["naive"], "origins": 2}, "batch": {"figures": False}}
    snakemake(tmp_path, "all", "hubverse", config=config, cores=2)
    for name in ("forecasts", "scores", "league", "nowcasts", "thresholds", "hubverse", "backtest/scores"):
        rows = read_csv(f"results/{name}.csv")
        assert set(rows["age"]) == set(AGES) and set(rows.get("place", rows.get("location"))) == {"North"}
    assert [one["name"] for one in data_in("results/index.html")["places"]] == ["North, 00-14", "North, 65+"]
    assert "Where is each series heading?" in (tmp_path / "results/report.tex").read_text()
