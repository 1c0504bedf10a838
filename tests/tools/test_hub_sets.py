"""The sets are built from small repositories that are laid out as the hubs' are."""

import io
import os
import subprocess
import sys

import pandas as pd
import pytest
from support.programs import needs
from support.shared import ROOT, shared

from casecast.cli import main
from casecast.forecasting.quantiles import QUANTILES

pytestmark = pytest.mark.slow

WEEK = pd.Timedelta(days=7)
VISITS = "target-data/target-ed-visits-prop.csv"


class Repository:
    def __init__(self, folder):
        needs("git")
        self.folder = folder
        folder.mkdir()
        self.git("init", "--initial-branch=main")

    def git(self, *words, when="2026-01-01T00:00Z"):
        who = {"NAME": "Hub", "EMAIL": "hub@example.org", "DATE": pd.Timestamp(when).isoformat()}
        env = {f"GIT_{role}_{key}": value for role in ("AUTHOR", "COMMITTER") for key, value in who.items()}
        env = {**os.environ, **env, "GIT_CONFIG_GLOBAL": os.devnull}
        subprocess.run(["git", *words], cwd=self.folder, env=env, check=True, capture_output=True)

    def write(self, path, table):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(self.folder / path, index=False)

    def commit(self, when="2026-01-01T00:00Z"):
        self.git("add", "--all")
        self.git("commit", "--message", "Update", when=when)


def tool(name, *words):
    command = [sys.executable, ROOT / "tools/hub_sets" / f"{name}.py", *words]
    return subprocess.run(command, capture_output=True, text=True)


def build(name, repository, folder):
    done = tool("build", name, repository.folder, folder, "--commit", "HEAD")
    assert done.returncode == 0, done.stderr
    return done.stderr, *(pd.read_csv(folder / name) for name in ("vintages.csv.gz", "observed.csv"))


def counts(places, last, value, freq="7D"):
    index = pd.MultiIndex.from_product([pd.date_range(end=last, periods=28, freq=freq), places])
    return pd.DataFrame({"value": value}, index.rename(["date", "location"])).reset_index()


def quantiles(places, ends, centre, target):
    index = pd.MultiIndex.from_product(
        [places, ends, QUANTILES], names=["location", "target_end_date", "level"]
    )
    rows = index.to_frame(index=False)
    return rows.assign(target=target, value=centre + 20 * (rows["level"] - 0.5))


def add_us_round(repository, hub, reference, places, target):
    ends = pd.date_range(pd.Timestamp(reference) - WEEK, periods=5, freq="7D")
    for model, centre in ((f"{hub}-ensemble", 120), (f"{hub}-baseline", 150)):
        rows = quantiles(places, ends, centre, target).rename(columns={"level": "output_type_id"})
        rows = rows.assign(reference_date=reference, output_type="quantile")
        other = rows[:1].assign(target="wk flu hosp rate change", output_type="pmf", output_type_id="stable")
        repository.write(f"model-output/{model}/{reference}-{model}.csv", pd.concat([rows, other]))


def test_flusight_is_built_from_the_history_of_its_counts_and_can_be_backtested_and_scored(tmp_path):
    hub, places = Repository(tmp_path / "hub"), ["01", "06", "US"]

    def release(when, last, value):
        hub.write("target-data/target-hospital-admissions.csv", counts(places, last, value))
        hub.write(VISITS, counts(places, last, value / 10_000))
        hub.commit(when)

    release("2024-12-18T12:00-05:00", "2024-12-14", 101)
    release("2024-12-18T22:00-05:00", "2024-12-14", 102)  # Thursday in UTC, and still in time
    hub.git("switch", "--create", "correction")
    release("2024-12-18T23:00-05:00", "2024-12-14", 103)  # but merged after the deadline
    hub.git("switch", "main")
    hub.git("merge", "--no-ff", "--message", "Merge", "correction", when="2024-12-20T12:00Z")
    release("2024-12-26T12:00-05:00", "2024-12-21", 104)  # put off by Christmas
    release("2025-01-06T12:00-05:00", "2024-12-28", 105)  # too late for its round
    for reference in ("2024-12-21", "2024-12-28", "2025-01-04", "2025-11-22"):
        add_us_round(hub, "FluSight", reference, places, "wk inc flu hosp")
    release("2025-01-15T12:00-05:00", "2025-01-11", 110)

    notes, vintages, observed = build("flusight-2024", hub, tmp_path / "set")
    assert "left out 2025-01-01" in notes
    assert vintages.groupby("as_of")["value"].agg(set).to_dict() == {"2024-12-18": {102}, "2024-12-25": {104}}
    assert set(vintages["location"]) == {"AL", "CA", "US"} and set(observed["location"]) == {"AL", "CA"}
    assert observed.groupby("forecast_date")["horizon"].max().tolist() == [4, 3]
    assert observed.iloc[0].tolist() == ["2024-12-18", "AL", 1, "2024-12-21", 110]
    signal = pd.read_csv(tmp_path / "set/signal.csv.gz")
    assert list(signal) == ["location", "date", "proportion"]
    assert signal["date"].max() == "2024-12-21" and set(signal["proportion"]) == {0.011}

    past = tmp_path / "past.csv"
    assert (
        main(["backtest", str(tmp_path / "set/vintages.csv.gz"), "--weeks", "4", "--output", str(past)]) == 0
    )
    scores = pd.read_csv(io.StringIO(tool("score", tmp_path / "set", past).stdout))
    overall = scores[scores["horizon"] == "all"].set_index("model")
    assert (overall["n"] == 14).all() and len(overall) == 3
    assert overall["wis_ratio"]["FluSight-ensemble"] == 1 < overall["wis_ratio"]["FluSight-baseline"]

    pd.read_csv(past)[1:].to_csv(past, index=False)
    assert "lacks 1 of the 14 forecasts" in tool("score", tmp_path / "set", past).stderr
    assert "has no commit 9246969" in tool("build", "flusight-2024", hub.folder, tmp_path / "other").stderr


def test_the_season_of_2025_has_its_emergency_visits_as_a_signal_and_as_a_set(tmp_path):
    hub, places = Repository(tmp_path / "hub"), ["01", "US"]
    for number, day in enumerate(pd.to_datetime(["2025-11-19", "2025-11-26", "2025-12-17"]), 1):
        hub.write("target-data/target-hospital-admissions.csv", counts(places, day - 4 * WEEK / 7, number))
        hub.write(VISITS, counts(places, day - 4 * WEEK / 7, number / 10_000))
        hub.commit(f"{day:%F}T17:00Z")
    for reference in ("2025-11-22", "2025-11-29"):
        add_us_round(hub, "FluSight", reference, places, "wk inc flu hosp")
        for path in hub.folder.glob(f"model-output/*/{reference}-*"):
            rows = pd.read_csv(path, dtype={"location": str})
            visits = rows[:-1].assign(target="wk inc flu prop ed visits", value=rows["value"] / 1e6)
            pd.concat([rows, visits]).to_csv(path, index=False)
    hub.commit()

    _, admissions, _ = build("flusight-2025", hub, tmp_path / "admissions")
    _, visits, observed = build("flusight-2025-ed", hub, tmp_path / "visits")
    assert admissions.groupby("as_of")["value"].agg(set).to_dict() == {"2025-11-19": {1}, "2025-11-26": {2}}
    assert visits.groupby("as_of")["proportion"].agg(set).tolist() == [{0.0001}, {0.0002}]
    assert pd.read_csv(tmp_path / "admissions/signal.csv.gz").equals(visits)
    assert set(observed["observed"]) == {0.0003} and len(observed) == 4 + 3
    medians = pd.read_csv(tmp_path / "visits/forecasts.csv.gz").query("quantile == 0.5")
    assert set(medians["value"]) == {0.00012, 0.00015}


def test_respicasts_rates_come_from_both_sources_snapshots_and_are_dated_on_saturdays(tmp_path):
    hub = Repository(tmp_path / "hub")

    def snapshot(source, friday, places, last, value):
        rows = counts(places, last, value).rename(columns={"date": "truth_date"})
        for target, scale in (("ILI", 1), ("ARI", 10)):
            path = f"target-data/{source}/snapshots/{friday}-{target}_incidence.csv"
            hub.write(path, rows.assign(target=f"{target} incidence", value=value * scale))

    snapshot("ERVISS", "2025-01-10", ["BE"], "2025-01-05", 1.5)
    snapshot("FluID", "2025-01-10", ["BE", "GB-SCT"], "2025-01-05", 2.5)
    snapshot("ERVISS", "2025-01-17", ["BE"], "2025-01-12", 3.5)
    snapshot("FluID", "2025-01-17", ["GB-SCT"], "2025-01-05", 4.5)  # late, so it is not scored that week
    snapshot("FluID", "2025-01-24", ["GB-SCT"], "2025-01-19", 5.5)
    snapshot("ERVISS", "2025-02-14", ["BE"], "2025-02-09", 6.5)
    for origin in pd.to_datetime(["2025-01-15", "2025-01-22"]):
        ends = pd.date_range(origin - 10 * WEEK / 7, periods=5, freq="7D")
        for model in ("respicast-hubEnsemble", "respicast-quantileBaseline"):
            rows = quantiles(["BE", "GB-SCT"], ends, 20, "ILI incidence").assign(output_type="quantile")
            rows = rows.rename(columns={"level": "output_type_id"})
            hub.write(f"model-output/{model}/{origin:%F}-{model}.csv", rows)
    hub.commit()

    _, vintages, observed = build("europe-ili-2024", hub, tmp_path / "set")
    assert vintages.groupby(["as_of", "location"]).last().reset_index().to_numpy().tolist() == [
        ["2025-01-10", "BE", "2025-01-04", 1.5],
        ["2025-01-10", "GB-SCT", "2025-01-04", 2.5],
        ["2025-01-17", "BE", "2025-01-11", 3.5],
        ["2025-01-17", "GB-SCT", "2025-01-04", 4.5],
    ]
    assert list(vintages)[-1] == "rate_per_100k"
    assert observed.iloc[0].tolist() == ["2025-01-10", "BE", 1, "2025-01-11", 6.5]
    assert observed.groupby(["forecast_date", "location"])["observed"].agg(list).to_dict() == {
        ("2025-01-10", "BE"): [6.5] * 4,
        ("2025-01-10", "GB-SCT"): [5.5] * 2,
        ("2025-01-17", "BE"): [6.5] * 4,
    }


def test_europes_days_are_summed_to_weeks_without_its_anomalies(tmp_path):
    hub, places = Repository(tmp_path / "hub"), ["IE", "IT", "FR"]
    truth = "data-truth/JHU/truth_JHU-Incident Cases.csv"
    for monday in pd.to_datetime(["2021-03-08", "2021-03-15"]):
        hub.write(truth, counts(places, monday - WEEK / 7, monday.day, "D"))
        for model in ("EuroCOVIDhub-ensemble", "EuroCOVIDhub-baseline"):
            rows = pd.concat(
                quantiles(places, [monday + ahead * WEEK - 2 * WEEK / 7], 70, f"{ahead} wk ahead inc {what}")
                for ahead in (1, 2, 3)
                for what in ("case", "death")
            )
            rows = rows.rename(columns={"level": "quantile"}).assign(type="quantile")
            hub.write(f"data-processed/{model}/{monday:%F}-{model}.csv", rows)
        hub.commit(f"{monday:%F}T09:00Z")
    marked = {
        "target_end_date": "2021-03-13",
        "target_variable": ["inc case", "inc death"],
        "location": places[:2],
    }
    hub.write("data-truth/anomalies/anomalies.csv", pd.DataFrame(marked))
    hub.write(truth, counts(places, "2021-03-25", 10, "D"))
    hub.commit()

    _, vintages, observed = build("europe", hub, tmp_path / "set")
    assert vintages.groupby("as_of")["value"].agg(set).tolist() == [{8}, {15}]
    assert observed.drop(columns="target_end_date").to_numpy().tolist() == [
        ["2021-03-08", "IE", 2, 70],
        ["2021-03-08", "IT", 1, 70],
        ["2021-03-08", "IT", 2, 70],
        ["2021-03-15", "IT", 1, 70],
    ]


def test_the_covid_hubs_real_time_series_gives_the_set_that_was_scored(tmp_path):
    scored, hub = shared("hubs/us-covid"), Repository(tmp_path / "hub")
    (hub.folder / "target-data").mkdir()
    real = shared("data/surveillance/covid_hub_time-series.parquet")
    (hub.folder / "target-data/time-series.parquet").write_bytes(real.read_bytes())
    codes = pd.read_csv(scored / "locations.csv", dtype=str)["code"]
    wanted = [pd.read_csv(scored / name) for name in ("vintages.csv.gz", "observed.csv")]
    deadlines = ["2024-11-20", "2024-12-25", "2025-01-01", "2025-06-11", "2025-06-25"]
    for deadline in pd.to_datetime(deadlines):
        add_us_round(hub, "CovidHub", f"{deadline + 3 * WEEK / 7:%F}", codes, "wk inc covid hosp")
    hub.commit()
    for built, table in zip(build("us-covid", hub, tmp_path / "set")[1:], wanted, strict=True):
        expected = table[table.iloc[:, 0].isin(deadlines)].sort_values(list(table.columns))
        assert built.to_numpy().tolist() == expected.to_numpy().tolist()
    signals = [pd.read_csv(folder / "signal.csv.gz") for folder in (tmp_path / "set", scored)]
    pd.testing.assert_frame_equal(*signals)


@pytest.mark.parametrize("name", ["flusight-2023", "europe-ili-2024"])
def test_the_scores_are_those_of_an_independent_scorer(tmp_path, name):
    folder = shared(f"hubs/{name}")
    hub = pd.read_csv(folder / "forecasts.csv.gz").query("model.str.endswith('aseline') and horizon == 2")
    hub.assign(model="mine", value=hub["value"] * 1.1).to_csv(mine := tmp_path / "mine.csv", index=False)
    command = [sys.executable, shared("hubs/score"), mine, folder, "--horizons", "2"]
    theirs = pd.read_csv(io.BytesIO(subprocess.run(command, capture_output=True, check=True).stdout))
    ours = pd.read_csv(io.StringIO(tool("score", folder, mine).stdout)).query("model == 'mine'")
    assert ours.iloc[:, 2:].to_numpy() == pytest.approx(theirs.iloc[:, 2:].to_numpy())
