"""Several targets, samples and metadata, in one file a round."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import yaml
from hubdata import connect_hub
from support.hubs import (
    ROUND,
    counts,
    days,
    model_task,
    optional,
    quantiles,
    required,
    with_vintages,
    write_hub,
)
from support.shared import shared

import casecast
from benchmarks.seasons import CHANGE, HEIGHT, WEEK, task_file
from casecast.hubs.targets import CHANGES, change_chances

WEEKS = days("2024-11-23", 28)
NAME = {"type": "string", "maxLength": 16}
SCHEMA = {
    "properties": {
        **dict.fromkeys(["team_abbr", "model_abbr"], NAME),
        "license": {"enum": ["CC0-1.0", "CC-BY-4.0"]},
        "methods": {"type": "string", "maxLength": 200},
        "website_url": {"type": "string"},
    },
    "additionalProperties": False,
    "required": ["team_abbr", "model_abbr", "license", "methods", "website_url"],
}


def sampled(fewest=20, most=20, is_required=False, kept_apart=("location", "target")):
    about = {"min_samples_per_task": fewest, "max_samples_per_task": most, "compound_taskid_set": kept_apart}
    value = {"type": "integer", "minimum": 0}
    return {
        "sample": {
            "output_type_id_params": {"type": "character", **about},
            "is_required": is_required,
            "value": value,
        }
    }


def two_targets(folder, **more):
    return write_hub(folder, model_task(), model_task("wk inc death"), **more)


@pytest.mark.slow
@pytest.mark.parametrize("file_format", ["csv", "parquet"])
def test_hubdata_reads_every_target_of_flusight(submit, tmp_path, file_format):
    folder = shared("hubs/flusight-2024/vintages.csv.gz").parent
    hub = {
        "tasks": write_hub(tmp_path, task_file(tmp_path, WEEKS), formats=[file_format]),
        "model": "ensemble",
    }
    places = [word for place in ("US", "OH", "VT") for word in ("--place", place)]
    more = [word for target in (HEIGHT, WEEK, CHANGE) for word in ("--target", target)]
    flags = [*places, "--samples", "--population", folder / "locations.csv"]
    submit(folder / "vintages.csv.gz", *more, *flags, target="wk inc flu hosp", **hub)
    submit(folder / "signal.csv.gz", *places, "--samples", target="wk inc flu prop ed visits", **hub)
    rows = connect_hub(tmp_path).to_table().to_pandas()
    assert (rows.groupby(["target", "output_type"]).size() / 3).to_dict() == {
        (HEIGHT, "quantile"): 23,
        (WEEK, "pmf"): 28,
        (CHANGE, "pmf"): 4 * 5,
        ("wk inc flu hosp", "quantile"): 5 * 23,
        ("wk inc flu hosp", "sample"): 5 * 100,
        ("wk inc flu prop ed visits", "quantile"): 4 * 23,
        ("wk inc flu prop ed visits", "sample"): 4 * 100,
    }
    assert rows.loc[rows["target"].isin([HEIGHT, WEEK]), ["horizon", "target_end_date"]].isna().all(axis=None)
    assert (rows.loc[rows["target"].isin([HEIGHT, "wk inc flu hosp"]), "value"] % 1 == 0).all()
    chances = rows[rows["output_type"] == "pmf"].groupby(["target", "location", "horizon"], dropna=False)
    assert chances["value"].sum().to_numpy() == pytest.approx(1, abs=1e-9)
    ids = rows[rows["output_type"] == "sample"].groupby("output_type_id")
    assert (ids[["target", "location"]].nunique() == 1).all(axis=None) and max(map(len, ids.groups)) <= 15

    data = casecast.load(folder / "vintages.csv.gz")
    paths = casecast.forecast(data, "21w", place="US", until="2025-01-08", step="week", format="samples")
    paths = paths.pivot(index="sample", columns="date", values="value")[pd.DatetimeIndex(WEEKS)]
    ours = (
        rows[rows["location"] == "US"]
        .set_index(["target", "output_type", "output_type_id"])["value"]
        .sort_index()
    )
    assert ours[HEIGHT, "quantile", "0.9"] == pytest.approx(paths.max(axis=1).quantile(0.9), abs=1)
    assert ours[WEEK, "pmf", ROUND] == pytest.approx((paths.idxmax(axis=1) == ROUND).mean(), abs=0.002)
    nation = rows[(rows["location"] == "US") & (rows["target"] == "wk inc flu hosp")]
    drawn = nation[nation["output_type"] == "sample"]
    np.testing.assert_array_equal(
        drawn["value"].to_numpy().reshape(5, 100).T, paths.loc[:100, "2025-01-04":"2025-02-01"]
    )
    assert drawn.loc[drawn["horizon"] == -1, "value"].std() > 0


@pytest.mark.slow
def test_hubdata_reads_both_targets_of_the_covid_hubs_own_time_series(submit, tmp_path):
    tasks = write_hub(tmp_path, shared("hubs/us-covid-tasks.json"))
    flags = [
        "--target",
        "wk inc covid prop ed visits",
        "--samples",
        "--place",
        "39",
        "--deadline",
        "2025-06-25",
    ]
    data = shared("data/surveillance/covid_hub_time-series.parquet")
    written, notes = submit(data, *flags, tasks=tasks, target="wk inc covid hosp", round_="2025-06-28")
    assert written is not None, notes
    rows = connect_hub(tmp_path).to_table().to_pandas().query("output_type == 'sample' and horizon == 0")
    values = rows.groupby("target")["value"]
    assert values.size().tolist() == [200, 200] and rows["output_type_id"].is_unique
    assert values.median()["wk inc covid prop ed visits"] < 0.05 < 10 < values.median()["wk inc covid hosp"]


def test_the_changes_are_those_that_the_hub_scored():
    folder = shared("hubs/flusight-2024/season-observed.csv.gz").parent
    people = pd.read_csv(folder / "locations.csv").set_index("location")["population"]
    final = pd.read_csv(folder / "observed.csv").groupby(["location", "target_end_date"])["observed"].first()
    scored = pd.read_csv(folder / "season-observed.csv.gz").query(
        "target == @CHANGE and '2024-12' < forecast_date < '2025-03'"
    )
    for _, row in scored.iterrows():
        weeks = (
            pd.Timestamp(row["forecast_date"]) + pd.Timedelta(days=7 * n - 4) for n in (0, row["horizon"])
        )
        before, after = (np.array([final[row["location"], f"{week:%F}"]]) for week in weeks)
        chances = change_chances(before, after, int(row["horizon"]) - 1, people[row["location"]])
        assert CHANGES[chances.argmax()] == row["observed"]
    assert set(scored["observed"]) == set(CHANGES)


def test_a_round_from_before_the_present_limits_of_a_change_is_warned_of(submit, tmp_path):
    hub = {"tasks": shared("hubs/flusight-tasks.json"), "target": CHANGE, "round_": "2024-01-06"}
    assert (
        "This round had others"
        in submit(counts(["Texas"], "2023-12-30"), "--population", 30_000_000, **hub)[1]
    )


def test_horizon_minus_one_is_the_nowcast(submit):
    table = with_vintages("2024-12-18", "2024-12-25", "2025-01-01", "2025-01-08")
    rows = submit(table)[0].query("location == '01' and horizon == '-1'")
    now = casecast.nowcast(casecast.load(table), place="Alabama").iloc[-1]
    theirs = now[["lower_95", "lower_50", "median", "upper_50", "upper_95"]].tolist()
    assert rows["value"].astype(float).tolist() == pytest.approx(theirs, abs=0.51) and theirs[0] < theirs[-1]


@pytest.mark.parametrize("file_format", ["csv", "parquet"])
def test_a_second_target_joins_the_first_and_a_target_replaces_itself(submit, tmp_path, file_format):
    hub, deaths = {"tasks": two_targets(tmp_path, formats=[file_format])}, counts().assign(cases=3)
    first, _ = submit(counts(), **hub)
    submit(deaths.assign(cases=9), target="wk inc death", **hub)
    both, notes = submit(deaths, target="wk inc death", **hub)
    assert (
        both[both["target"] == "wk inc hosp"].reset_index(drop=True).equals(first)
        and "keeps 45 rows" in notes
    )
    next(tmp_path.rglob("*Team-one.*")).unlink()
    table = pd.concat([counts().assign(target="wk inc hosp"), deaths.assign(target="wk inc death")])
    assert submit(table, "--target", "wk inc death", **hub)[0].equals(both)
    assert "needs a column 'target'" in submit(counts(), "--target", "wk inc death", **hub)[1]


def test_a_round_keeps_one_file_when_its_format_changes(submit, tmp_path):
    hub = {"tasks": two_targets(tmp_path)}
    submit(counts(), "--format", "parquet", **hub)
    submit(counts(), target="wk inc death", **hub)
    assert [file.suffix for file in tmp_path.rglob("*Team-one.*")] == [".parquet"]
    rows, _ = submit(counts(), "--format", "csv", **hub)
    assert [file.suffix for file in tmp_path.rglob("*Team-one.*")] == [".csv"] and rows[
        "target"
    ].nunique() == 2


@pytest.mark.parametrize("text", ["", "my,notes\n1,2\n"])
def test_a_file_whose_rows_cannot_be_kept_is_left_alone(submit, tmp_path, text):
    submit(counts())
    (file := next(tmp_path.rglob("*Team-one.csv"))).write_text(text)
    assert "Move it" in submit(counts())[1] and file.read_text() == text


def test_rows_of_another_target_are_never_pooled_with_this_ones(submit, tmp_path, monkeypatch):
    hub = {"tasks": two_targets(tmp_path), "model": "ensemble"}
    ours, other = counts().assign(target="wk inc hosp"), counts(["Texas"]).assign(target="wk inc death")
    alone, _ = submit(ours, **hub)
    table = pd.concat([ours, other])
    assert submit(table, **hub)[0].equals(alone)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(table.to_csv(index=False).encode())))
    assert submit("-", **hub)[0].equals(alone)
    file = casecast.submit(
        casecast.load(table), target="wk inc hosp", round=ROUND, model_id="Team-one", **hub
    )
    assert pd.read_csv(file, dtype=str).equals(alone)
    assert "No row has 'wk inc hosp'" in submit(other, **hub)[1]
    assert submit(counts().rename(columns={"cases": "target"}), "--column", "target", **hub)[0].equals(alone)


@pytest.mark.parametrize("closes", [1, 333])
def test_a_past_round_never_sees_a_week_that_it_is_to_forecast(submit, tmp_path, closes):
    due = {"relative_to": "reference_date", "start": -6, "end": closes}
    hub = {"tasks": write_hub(tmp_path, model_task(horizon=required(0, 1, 2)), submissions_due=due)}
    weeks, in_days = counts(last="2025-01-25"), counts(last="2025-01-25", periods=60, freq="D")
    for later, then in (
        (weeks, weeks[weeks["date"] < ROUND]),
        (in_days, in_days[in_days["date"] <= "2025-01-08"]),
        (
            with_vintages("2025-01-01", "2025-01-08", "2025-01-10", "2025-01-12"),
            with_vintages("2025-01-01", "2025-01-08"),
        ),
    ):
        assert submit(later, **hub)[0].equals(submit(then, **hub)[0])
    for later in (weeks, with_vintages("2025-01-08", "2025-01-15")):
        rows, _ = submit(later, "--deadline", "2025-01-15", **hub)
        spiked = later.assign(cases=later["cases"] + 500 * (later["date"] == ROUND))
        assert submit(spiked, "--deadline", "2025-01-15", **hub)[0].equals(rows)


def test_samples_are_added_where_the_hub_needs_them_and_joint_where_it_allows(submit, tmp_path):
    assert "takes samples" in submit(counts(), "--samples")[1]
    tasks = write_hub(tmp_path, model_task(output_type=sampled(is_required=True, kept_apart=["target"])))
    rows, _ = submit(counts(), tasks=tasks)
    assert rows.groupby("output_type_id").size().tolist() == [3 * 3] * 20
    tasks = write_hub(tmp_path, model_task(output_type=quantiles() | sampled(30, 5000), horizon=optional(0)))
    assert "Raise --paths" in submit(counts(), "--samples", "--paths", 20, tasks=tasks)[1]
    assert len(submit(counts(), "--samples", "--paths", 40, tasks=tasks)[0]) == 3 * (5 + 40)


def test_the_metadata_is_written_once_and_checked(submit, tmp_path):
    write_hub(tmp_path).with_name("model-metadata-schema.json").write_text(json.dumps(SCHEMA))
    file = tmp_path / "model-metadata/Team-one.yml"
    assert "is too long. It may have 16" in submit(counts(), "--model-id", "A" * 17 + "-one")[1]
    assert not list(tmp_path.glob("model-*"))
    assert "also needs website_url" in submit(counts())[1]
    written = yaml.safe_load(file.read_text())
    assert set(written) == set(SCHEMA["required"]) - {"website_url"}
    file.write_text(edited := yaml.safe_dump(written | {"website_url": "https://example.org"}))
    assert "Team-one.yml" not in submit(counts())[1] and file.read_text() == edited
    for change, message in (
        ({"license": "mine"}, "license: 'mine' is not one of"),
        ({"team_abbr": "Other"}, "'Other'"),
    ):
        file.write_text(yaml.safe_dump(written | change))
        assert message in submit(counts())[1]
