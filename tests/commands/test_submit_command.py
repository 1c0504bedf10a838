import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest
from hubdata import connect_hub
from support.hubs import (
    LEVELS,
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

from casecast.cli import main


@pytest.mark.parametrize(
    ("data", "tasks", "target", "file_format"),
    [
        ("hubs/flusight-2024/vintages.csv.gz", "flusight", "wk inc flu hosp", "csv"),
        ("hubs/us-covid/vintages.csv.gz", "us-covid", "wk inc covid hosp", "parquet"),
    ],
)
def test_hubdata_reads_a_round_of_each_us_hub(submit, tmp_path, data, tasks, target, file_format):
    path = write_hub(tmp_path, shared(f"hubs/{tasks}-tasks.json"), formats=[file_format])
    written, _ = submit(shared(data), tasks=path, target=target, round_="2024-12-07")
    hub = connect_hub(tmp_path)
    rows = hub.to_table().to_pandas()
    rules = next(
        task
        for task in json.loads(path.read_text())["rounds"][0]["model_tasks"]
        if target in task["task_ids"]["target"]["optional"]
    )
    assert list(written.columns) == [*rules["task_ids"], "output_type", "output_type_id", "value"]
    assert len(rows) == 53 * 5 * 23 and set(rows["model_id"]) == {"Team-one"}
    assert set(rows["location"]) == set(rules["task_ids"]["location"]["optional"])
    levels = rules["output_type"]["quantile"]["output_type_id"]["required"]
    assert set(rows["output_type_id"]) == set(map(str, levels))
    ahead = pd.to_datetime(rows["target_end_date"]) - pd.to_datetime(rows["reference_date"])
    assert (ahead.dt.days == 7 * rows["horizon"]).all() and set(rows["horizon"]) == {-1, 0, 1, 2, 3}
    assert (rows["value"] % 1 == 0).all()
    if file_format == "parquet":
        stored = pq.read_schema(next(tmp_path.rglob("*Team-one.parquet")))
        assert all(column.type == hub.schema.field(column.name).type for column in stored)


def test_the_quantiles_are_those_that_the_backtest_scores(submit):
    rows, _ = submit(with_vintages("2025-01-01", "2025-01-08", "2025-01-15"), model="ensemble")
    one_round = ["--start", "2025-01-08", "--end", "2025-01-08"]
    assert main(["backtest", "cases.csv", "--weeks", "3", *one_round, "--output", "past.csv"]) == 0
    past = pd.read_csv("past.csv")
    past, rows = past[past["quantile"].isin(LEVELS)], rows[rows["horizon"] != "-1"]
    assert rows["value"].astype(float).tolist() == past["value"].tolist()
    assert rows["target_end_date"].tolist() == past["target_end_date"].tolist()
    assert rows["location"].unique().tolist() == ["01", "06", "13"]


def test_a_signal_reaches_the_file_up_to_the_deadline_and_no_further(submit):
    whole = counts(last="2025-01-25", periods=40)
    whole["cases"] += 40 * (whole["date"].rank(method="dense") ** 2 % 7)
    visits = whole.assign(date=whole["date"] - pd.Timedelta(days=7))
    visits.to_csv("all.csv", index=False)
    visits[visits["date"] <= "2025-01-04"].to_csv("on_time.csv", index=False)
    late, on_time = (
        submit(whole, "--signal", name, model="ensemble")[0] for name in ("all.csv", "on_time.csv")
    )
    assert late.equals(on_time) and not late.equals(submit(whole, model="ensemble")[0])


def test_nothing_after_the_deadline_reaches_the_file(submit):
    def file(data, *flags):
        return submit(data, *flags, model="ensemble")[0]

    on_time = file(with_vintages("2025-01-01", "2025-01-08"))
    late = with_vintages("2025-01-01", "2025-01-08", "2025-01-09", "2025-01-22")
    assert file(late).equals(on_time)
    assert not file(late, "--deadline", "2025-01-09").equals(on_time)
    for freq, last in (("7D", "2025-01-04"), ("D", "2025-01-08")):
        whole = counts(last="2025-01-25", periods=40, freq=freq)
        assert file(whole).equals(file(whole[whole["date"] <= last]))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--round", "2025-01-13"], "the nearest: 2025-01-11, 2025-01-18"),
        (["--round", "2025-01-08"], "the deadline of the round 2025-01-11"),
        (["--round", "next"], "no round 'next'"),
        (["--round", "2025-01-18"], "stale: by the deadline of 2025-01-15 they end on 2025-01-04"),
        (["--target", "wk inc hsop"], "Did you mean 'wk inc hosp'"),
        (["--model-id", "casecast"], "TEAM-MODEL"),
        (["--model-id", "a-b-c"], "TEAM-MODEL"),
        (["--model-id", "../a-b"], "TEAM-MODEL"),
        (["--model", "moving_average"], "makes no forecast"),
        (["--model", "base"], "No place could be forecast"),
        (["--output", "mine.csv"], "names a folder"),
        (["--tasks", "absent.json"], "Cannot read absent.json"),
        (["--tasks", "cases.csv"], "is not JSON"),
        (["--tasks", "hub-config/admin.json"], "it lacks 'rounds'"),
        (["--code", "Georgia=99"], "no location '99'"),
        (["--code", "Georgia=01"], "are both the hub's 01"),
        (["--task", "age=all"], "cannot set 'age'"),
        (["--deadline", "2020-01-01"], "no counts up to the deadline"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(submit, flags, message):
    rows, error = submit(counts(), *flags)
    assert rows is None and message in error


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("wk flu hosp rate change", "needs the population of Alabama, California, Georgia"),
        ("peak inc flu hosp", "from 2025-11-22 to 2026-05-23, which is not the season"),
        ("wk inc flu prop ed visits", "units are 'proportion', and the file holds counts"),
    ],
)
def test_flusights_targets_that_these_counts_cannot_give_are_refused(submit, target, message):
    assert message in submit(counts(), tasks=shared("hubs/flusight-tasks.json"), target=target)[1]


def test_places_that_the_hub_does_not_know_or_needs(submit, tmp_path):
    data = counts(["AL", "Texas", "Atlantis"])
    assert "does not know 'Atlantis'" in submit(data)[1]
    assert set(submit(data, "--skip-unknown")[0]["location"]) == {"01", "48"}
    assert set(submit(data, "--code", "Atlantis=US")[0]["location"]) == {"01", "48", "US"}
    assert set(submit(data, "--place", "Texas")[0]["location"]) == {"48"}
    alone = counts(["Texas"]).drop(columns="location")
    assert "names no place" in submit(alone)[1]
    assert set(submit(alone, "--code", "48")[0]["location"]) == {"48"}
    tasks = write_hub(tmp_path, model_task(location={"required": ["US"], "optional": ["01", "48"]}))
    assert "The hub needs US" in submit(data, "--skip-unknown", tasks=tasks)[1]


def test_of_a_hubs_own_time_series_the_target_to_submit_is_read(submit):
    ours, other = counts().assign(target="wk inc hosp"), counts().assign(target="wk inc death", cases=3)
    assert submit(pd.concat([other, ours]))[0].equals(submit(counts())[0])


def test_late_data(submit):
    rows, _ = submit(counts(last="2024-12-28"), "--allow-stale")
    assert set(rows["horizon"]) == {"-1", "0", "1", "2"}
    data = counts()
    last = data["location"].map({"Alabama": "2024-12-28", "California": "2024-11-02", "Georgia": ROUND})
    rows, notes = submit(data[data["date"] <= pd.to_datetime(last)], model="ensemble")
    assert rows.groupby("location")["horizon"].nunique().to_dict() == {"01": 3, "13": 3}
    assert "Alabama has no count after 2024-12-28" in notes and "Left out California" in notes


def test_a_hub_of_countries_whose_weeks_do_not_end_on_its_rounds(submit, tmp_path):
    median = {"output_type_id": {"required": None}, "is_required": True, "value": {"type": "double"}}
    task = model_task(
        reference_date=None,
        origin_date=optional("2025-01-15"),
        location=optional("DE", "IE", "MT", "FR", "GB-SCT"),
        horizon=required(0, 1, 2),
        target_end_date=optional(*days("2025-01-05", 6)),
        output_type={**quantiles([0.125, 0.5, 0.875], "integer"), "median": median},
    )
    due = {"relative_to": "origin_date", "start": -6, "end": 0}
    hub = {"tasks": write_hub(tmp_path, task, round_id="origin_date", submissions_due=due)}
    hub["round_"] = "2025-01-15"
    data = counts(["Germany", "Ireland", "Malta"], last="2025-01-05")
    assert "--horizon-zero" in submit(data, **hub)[1]
    assert "weeks end on Saturday" in submit(counts(["DE"]), "--horizon-zero", "2025-01-05", **hub)[1]
    rows, _ = submit(data, "--horizon-zero", "2025-01-05", **hub)
    germany = rows[rows["location"] == "DE"].set_index(["horizon", "output_type"])["value"].astype(int)
    assert set(rows["location"]) == {"DE", "IE", "MT"}
    assert set(rows.loc[rows["horizon"] == "1", "target_end_date"]) == {"2025-01-12"}
    assert set(germany["0"]) == {data["cases"][19]}
    low, middle, high = germany["2"]["quantile"]
    assert low < middle == germany["2"]["median"] < high


def test_a_daily_hub_with_a_named_round_and_age_groups(submit, tmp_path):
    task = model_task(
        unit="day",
        reference_date=None,
        target_end_date=None,
        origin_date=required("2025-01-06"),
        horizon=optional(*range(-2, 8)),
        age_group=optional("0-64", "65+"),
    )
    due = {"start": "2025-01-01", "end": "2025-01-07"}
    tasks = write_hub(tmp_path, task, round_id="first", round_id_from_variable=False, submissions_due=due)
    hub, data = {"tasks": tasks, "round_": "first"}, counts(last="2025-01-05", freq="D")
    assert "--task age_group=VALUE" in submit(data, **hub)[1]
    assert "the file's counts are weekly" in submit(counts(), "--task", "age_group=65+", **hub)[1]
    rows, _ = submit(data, "--task", "age_group=65+", **hub)
    assert set(rows["horizon"]) == set(map(str, range(8)))
    assert set(rows["age_group"]) == {"65+"} and set(rows["origin_date"]) == {"2025-01-06"}


def test_a_monthly_hub(submit, tmp_path):
    ends = ["2025-01-31", "2025-02-28", "2025-03-31"]
    tasks = write_hub(tmp_path, model_task(unit="month", target_end_date=optional(*ends)))
    rows, _ = submit(counts(last="2024-12-31", freq="ME"), tasks=tasks)
    assert rows["target_end_date"].unique().tolist() == ends


def respicast(folder, calendar=False):
    """The keywords of its round of 15 January 2025, whose horizon 0 ends on the 5th."""
    if calendar:
        (folder / "supporting-files").mkdir()
        (folder / "supporting-files/forecasting_weeks.csv").write_text(
            "origin_date,horizon,submission_round,is_latest,target_end_date\n"
            "2025-01-22,0,14,True,2025-01-12\n2025-01-15,-1,13,False,2024-12-29\n"
            "2025-01-15,0,13,False,2025-01-05\n2025-01-15,1,13,False,2025-01-12\n"
        )
    tasks = write_hub(folder, shared("hubs/respicast-tasks.json"))
    return {"tasks": tasks, "target": "ILI incidence", "round_": "2025-01-15"}


def rates(last):
    """Laid out as RespiCast's own `latest-ILI_incidence.csv`."""
    table = counts(["BE", "GB-SCT"], last="2025-02-02")
    return pd.DataFrame(
        {
            "target": "ILI incidence",
            "location": table["location"],
            "truth_date": table["date"],
            "year_week": table["date"].dt.strftime("%G-W%V"),
            "value": table["cases"] / 10,
        }
    )[table["date"] <= last]


def test_respicasts_task_file_does_not_date_its_horizons_and_no_date_is_suggested(submit, tmp_path):
    hub = respicast(tmp_path)
    for flags in ([], ["--horizon-zero", "2025-01-04"]):
        error = submit(rates("2025-01-05"), *flags, **hub)[1]
        assert "--horizon-zero DATE" in error and set(re.findall(r"\d{4}-\d\d-\d\d", error)) <= set(flags)


def test_respicasts_calendar_dates_its_horizons(submit, tmp_path):
    hub = respicast(tmp_path, calendar=True)
    rows, _ = submit(rates("2025-01-05"), **hub)
    assert dict(zip(rows["horizon"], rows["target_end_date"], strict=True)) == dict(
        zip("1234", days("2025-01-12", 4), strict=True)
    )
    notes = submit(rates("2025-01-12"), "--horizon-zero", "2025-01-12", **hub)[1]
    assert "calendar ends horizon 0 on 2025-01-05, not on 2025-01-12" in notes


def test_a_task_file_whose_dates_span_its_rounds_horizons_exactly_dates_them(submit, tmp_path):
    ids = {"reference_date": optional(*days("2025-01-08", 3)), "horizon": optional(0, 1, 2)}
    task = model_task(**ids, target_end_date=optional(*days("2024-12-29", 5)))
    tasks = write_hub(
        tmp_path, task, submissions_due={"relative_to": "reference_date", "start": -6, "end": 0}
    )
    rows, notes = submit(counts(last="2025-01-05"), tasks=tasks, round_="2025-01-15")
    assert set(rows.loc[rows["horizon"] == "1", "target_end_date"]) == {"2025-01-12"}
    assert "horizon 0 ends on 2025-01-05" in notes


def test_a_past_respicast_round_does_not_see_the_week_that_ended_before_its_deadline(submit, tmp_path):
    hub = respicast(tmp_path, calendar=True)
    later, notes = submit(rates("2025-02-02"), **hub)
    assert later.equals(submit(rates("2025-01-05"), **hub)[0])
    assert "Left out the values after 2025-01-05" in notes


def test_counts_with_populations_are_submitted_as_rates(submit, tmp_path):
    hub = {"tasks": write_hub(tmp_path, model_task(units="cases per 100,000 population"))}
    whole, notes = submit(counts(), **hub)
    assert "add --population" in notes
    people = {"Alabama": 5e6, "California": 4e7, "Georgia": 1e7}
    data = counts().assign(people=lambda table: table["location"].map(people))
    per_head = submit(data, "--population", "people", **hub)[0]["value"].astype(float)
    scale = whole["location"].map({"01": 50, "06": 400, "13": 100})
    assert (per_head * scale).tolist() == pytest.approx(whole["value"].astype(float).tolist())


def test_hubdata_reads_a_round_of_respicast(submit, tmp_path):
    """The set dates RespiCast's weeks a day early, on Saturdays."""
    hub, data = respicast(tmp_path, calendar=True), shared("hubs/europe-ili-2024/vintages.csv.gz")
    assert "--nearest-weeks" in submit(data, **hub)[1]
    vintages = pd.read_csv(data, parse_dates=["date"]).query("as_of <= '2025-01-15'")
    on_sundays, _ = submit(vintages.assign(date=vintages["date"] + pd.Timedelta(days=1)), **hub)
    written, _ = submit(data, "--nearest-weeks", **hub)
    assert on_sundays.drop(columns="value").equals(written.drop(columns="value"))
    ours, theirs = (one["value"].astype(float) for one in (written, on_sundays))
    assert (ours - theirs).abs().sum() < 0.01 * theirs.sum()  # the nowcast's draws differ by date

    rows = connect_hub(tmp_path).to_table().to_pandas()
    assert len(rows) == len(written) and (rows["horizon"] > 0).sum() == rows["location"].nunique() * 4 * 23
    assert {"BE", "GB-SCT"} < set(rows["location"]) and set(rows["target"]) == {"ILI incidence"}
    ahead = pd.to_datetime(rows["target_end_date"]) - pd.Timestamp("2025-01-05")
    assert (ahead.dt.days == 7 * rows["horizon"]).all() and set(rows["horizon"]) == set(range(-1, 5))
    assert (rows["value"] % 1 != 0).any()


@pytest.mark.parametrize(
    ("data", "tasks", "disease", "file_format"),
    [("flusight-2024", "flusight", "flu", "csv"), ("us-covid", "us-covid", "covid", "parquet")],
)
def test_hubdata_reads_each_us_hubs_emergency_visits(submit, tmp_path, data, tasks, disease, file_format):
    visits, target = shared(f"hubs/{data}/signal.csv.gz"), f"wk inc {disease} prop ed visits"
    path = write_hub(tmp_path, shared(f"hubs/{tasks}-tasks.json"), formats=[file_format])
    submit(visits, tasks=path, target=target)
    rows = connect_hub(tmp_path).to_table().to_pandas()
    last = pd.read_csv(visits).query("date == '2025-01-04'").set_index("location")["proportion"]
    assert len(rows) == len(last) * 4 * 23 and set(rows["target"]) == {target}
    ahead = pd.to_datetime(rows["target_end_date"]) - pd.Timestamp(ROUND)
    assert (ahead.dt.days == 7 * rows["horizon"]).all() and rows["value"].between(0, 1).all()
    nation = rows.query("location == 'US' and horizon == 0").set_index("output_type_id")["value"]
    assert nation["0.5"] == pytest.approx(last["US"], rel=0.1) and nation.nunique() == 23


def test_a_percentage_and_its_proportion_give_the_same_file_with_all_their_digits(submit, tmp_path):
    hub = {"tasks": write_hub(tmp_path, model_task(units="proportion")), "model": "ensemble"}
    data = counts().rename(columns={"cases": "value"})
    shares, percentages = (
        submit(data.assign(value=data["value"] / per), "--kind", kind, **hub)[0]["value"].astype(float)
        for kind, per in (("proportion", 1e6), ("percent", 1e4))
    )
    assert percentages.tolist() == pytest.approx(shares.tolist(), rel=1e-5)
    assert shares[: len(LEVELS)].nunique() == len(LEVELS) and shares[2] == pytest.approx(1e-4, rel=0.2)
