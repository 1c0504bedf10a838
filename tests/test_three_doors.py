"""For any file, origin and model, the command, Python, the workflow and a backtest agree."""

import contextlib
import io
import pickle
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from support.panels import first_reported, long_table, seasons, waves, weekly_reports
from support.shared import shared
from support.workflow import snakemake

import casecast
from casecast.cli import main
from casecast.data.cleaning.clean import Policy
from casecast.files import read_csv
from casecast.results import filenames
from casecast.workflow.stages.fit import fit_place
from casecast.workflow.stages.forecast import forecast_place
from casecast.workflow.stages.prepare import Preparation, prepare

NAMES = ["North", "South", "West", "East"]
COUNTS = 12  # later seeds draw shares
METHODS = [("ensemble", {}), ("ensemble", {"pool": False}), ("naive", {}), ("holt_winters", {})]


@dataclass
class Draw:
    """A file with some of the quirks of real ones, a day to forecast from, a place and a model."""

    table: pd.DataFrame
    forecast_date: pd.Timestamp
    until: str
    place: str
    model: str
    settings: dict


def draw(seed):
    rng = np.random.default_rng(seed)
    weekly, revised = seed % 2, seed // 2 % 3
    period, (model, settings) = 1 if weekly else 7, METHODS[(seed + seed // 6) % len(METHODS)]
    final = (seasons(4, rng.integers(30, 60)) if weekly else waves(4, 7 * rng.integers(12, 18) - 1)).astype(
        float
    )
    if not weekly:
        final[1] = weekly_reports(final[1])
    final[rng.integers(4), : rng.integers(1, 5) * period] = np.nan  # starts late
    parts = []
    for short in range(4 * bool(revised), -1, -1):
        counts = final[:, : final.shape[1] - short * period]
        counts = first_reported(counts) if revised else counts.copy()
        counts[2, counts.shape[1] - rng.integers(3) * period :] = np.nan  # reports late
        part = long_table(counts, NAMES, weekly).dropna()
        part = part[(part["location"] != "East") | (short > 0) | (not revised)]  # leaves the file
        parts.append(part.assign(as_of=part["date"].max() + pd.Timedelta(days=4 if weekly else 1)))
    if revised:
        chosen = parts[rng.integers(1, 4)]
        day = chosen["as_of"].iloc[0]
        until = day if revised == 1 else chosen["date"].max()  # a vintage goes by either
        table = pd.concat(parts)
    else:
        table = parts[0].drop(columns="as_of")
        until = table.loc[table["date"].dt.day_of_week == 5, "date"].unique()[-int(rng.integers(3, 6))]
        day = until + pd.Timedelta(days=1)
    if seed >= COUNTS:
        table = table.assign(percent=(table.pop("value") / np.nanmax(final) * 30).round(2))
    return Draw(table, day, f"{until:%F}", NAMES[seed % 3], model, settings)


def command(*words):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(list(map(str, words))) == 0
    return pd.read_csv(io.StringIO(printed.getvalue()))


def weeks(table, place):
    table = table.rename(columns={"location": "place", "target_end_date": "date"})
    table = table[(table["place"] == place) & (table.get("target", "weekly") == "weekly")]
    return {(str(row.date)[:10], row.quantile): row.value for row in table.itertuples()}


@pytest.mark.parametrize("seed", range(COUNTS + 4))
def test_every_door_gives_the_backtests_row(seed, tmp_path, monkeypatch):
    one, file = draw(seed), tmp_path / "cases.csv"
    one.table.to_csv(file, index=False)
    data, keywords = casecast.load(file), {"model": one.model, "settings": one.settings}
    flags = ["--model", one.model, *(f"--set={key}={value}" for key, value in one.settings.items())]
    past = casecast.backtest(data, weeks=4, start=one.forecast_date, end=one.forecast_date, **keywords)
    scored = weeks(past, one.place)
    assert len(scored) == 4 * 23

    keywords |= {"until": one.until, "horizon": 35, "format": "quantiles"}
    flags += ["--until", one.until, "--horizon=35", "--format=quantiles"]
    monkeypatch.chdir(tmp_path)
    preparation = Preparation(
        "", Policy(), {"end": one.until}, 35, phased=False, pooled=True, batch_size=None
    )
    prepare(data, [{"name": one.place}], preparation)
    fit_place(
        one.place, one.model, {"settings": one.settings, "seed": 2021, "other_places": not one.settings}
    )
    forecast_place(one.place, [one.model], 35, 1000, 2021)
    doors = {
        "Python": casecast.forecast(data, place=one.place, **keywords),
        "Python, every place": casecast.forecast(data, **keywords),
        "the command": command("forecast", file, "--place", one.place, *flags),
        "the command, every place": command("forecast", file, "--all-places", *flags),
        "the workflow": read_csv(filenames.QUANTILES.format(place=one.place)),
    }
    assert [
        door for door, table in doors.items() if not scored.items() <= weeks(table, one.place).items()
    ] == []


@pytest.mark.parametrize("seed", [2, 3, 6, 13])
def test_every_door_gives_the_backtests_row_with_a_signal(seed, tmp_path, monkeypatch):
    one, file, visits = draw(seed), tmp_path / "cases.csv", tmp_path / "visits.csv"
    one.table.to_csv(file, index=False)
    value = "percent" if seed >= COUNTS else "value"
    signal = one.table.assign(other=1, visits=(one.table[value] ** 0.9 * 50).round()).drop(columns=value)
    if seed != 3:  # without vintages, and a week ahead
        signal = signal.drop_duplicates(["location", "date"], keep="last").drop(
            columns="as_of", errors="ignore"
        )
        signal["date"] -= pd.Timedelta(days=7)
    signal.to_csv(visits, index=False)
    data, signals = casecast.load(file), [casecast.load(visits, column="visits")]
    settings, day = {"pool": seed < 4}, one.forecast_date
    past = [
        weeks(
            casecast.backtest(data, weeks=4, start=day, end=day, settings=settings, signals=given), one.place
        )
        for given in (signals, [])
    ]
    assert past[0] != past[1]

    monkeypatch.chdir(tmp_path)
    preparation = Preparation(
        "", Policy(), {"end": one.until}, 35, phased=False, pooled=True, batch_size=None
    )
    prepare(data, [{"name": one.place}], preparation, signals)
    fit_place(one.place, "ensemble", {"settings": settings, "seed": 2021, "other_places": True})
    forecast_place(one.place, ["ensemble"], 35, 1000, 2021)
    flags = ["--until", one.until, "--horizon=35", "--format=quantiles", f"--set=pool={settings['pool']}"]
    flags += ["--signal", visits, "--signal-option", "column=visits"]
    keywords = {"until": one.until, "format": "quantiles", "settings": settings, "signals": signals}
    for table in (
        casecast.forecast(data, 35, **keywords),
        command("forecast", file, "--place", one.place, *flags),
        read_csv(filenames.QUANTILES.format(place=one.place)),
    ):
        assert past[0].items() <= weeks(table, one.place).items()


def with_total(table, keys, values):
    """With the sum of the places, where all of them have reported."""
    total = table.groupby(keys)[values].sum().reset_index().assign(location="Total")
    return pd.concat([table, total])


def draw_kind(kind, seed):
    """A table, how to read it, and the series to compare."""
    rng = np.random.default_rng(seed)
    if kind == "daily shares":
        tests = np.resize([40, 900, 900, 900, 900, 900, 40], (3, 112)) * rng.integers(1, 4, (3, 1))
        table = long_table(rng.binomial(tests, np.where(tests < 200, 0.5, 0.1)), NAMES[:3])
        table = table.rename(columns={"value": "positive"}).assign(tests=tests.T.ravel())
        return with_total(table, "date", ["positive", "tests"]), {
            "column": "positive",
            "denominator": "tests",
        }
    weekly = kind == "groups" or seed % 2
    tables = []
    for at, age in enumerate(["0-14", "65+"] if kind == "groups" else ["all"]):
        final = seasons(3, 70, seed=seed + at) if weekly else waves(3, 112, seed)
        for short in range(4):
            seen = first_reported(final[:, : final.shape[1] - short * (1 if weekly else 7)])
            part = long_table(seen, NAMES[:3], weekly).assign(age=age)
            tables.append(part.assign(as_of=part["date"].max() + pd.Timedelta(days=4 if weekly else 1)))
    table = with_total(pd.concat(tables), ["as_of", "date", "age"], "value")
    return (table, {"by": "age"}) if kind == "groups" else (table.drop(columns="age"), {})


@pytest.mark.workflow
@pytest.mark.parametrize(("kind", "seed"), [("daily shares", 0), ("groups", 1), ("totals", 2), ("totals", 3)])
def test_shares_groups_totals_and_a_backtests_dates_are_the_same_at_every_door(kind, seed, tmp_path):
    (table, reading), file = draw_kind(kind, seed), tmp_path / "cases.csv"
    table.to_csv(file, index=False)
    data, flags = casecast.load(file, **reading), [f"--{key}={value}" for key, value in reading.items()]
    config = {"cases": {"file": "cases.csv", **reading}, "window": {"end": "last"}, "horizon": 28}
    config |= {
        "places": ["Total", "South"] if seed < 3 else "all",
        "include_total": True,
        "outputs": ["backtest"],
    }
    config |= {"models": ["ensemble"], "settings": {"ensemble": {"pool": True}}, "paths": 200}
    backtest = {"models": ["ensemble"], "origins": 50, "every": 3, "weeks": 4, "sample": "all"}
    snakemake(tmp_path, config={**config, "backtest": backtest}, cores=2)

    def chosen(rows):
        rows = pd.read_csv(io.StringIO(rows.to_csv(index=False)))
        place = rows["place" if "place" in rows else "location"]
        rows = rows[place.isin(["Total", "South"]) & (rows.get("model", "ensemble") == "ensemble")]
        return rows.sort_values(list(rows), ignore_index=True)

    def same(*tables):
        first, *others = map(chosen, tables)
        assert len(first) and ("age" in first) == (kind == "groups")
        for other in others:
            pd.testing.assert_frame_equal(first, other, check_dtype=False)

    results, flags = tmp_path / "results", [*flags, "--paths=200"]
    forecasts = casecast.forecast(data, 28, format="quantiles", paths=200)
    printed = command("forecast", file, "--all-places", "--horizon=28", "--format=quantiles", *flags)
    same(forecasts, printed, read_csv(results / "forecasts.csv"))
    command("backtest", file, "--every=3", "--weeks=4", "--output", tmp_path / "past.csv", *flags)
    past = casecast.backtest(data, every=3, weeks=4, paths=200)
    same(past, read_csv(tmp_path / "past.csv"), read_csv(results / "backtest/forecasts.csv"))
    assert past["forecast_date"].nunique() > 1

    last = past[past["forecast_date"] == past["forecast_date"].max()]
    until = last["forecast_date"].iloc[0] - pd.Timedelta(days=0 if data.as_of else 1)
    then = casecast.forecast(data, 35, until=until, step="week", format="quantiles", paths=200)
    if kind == "groups":
        last, then = (rows[rows["age"] == "65+"] for rows in (last, then))
    assert weeks(last, "Total").items() <= weeks(then, "Total").items()
    assert any("is the sum of its parts" in note for note in forecasts.attrs["notes"])


def test_a_weeks_share_is_its_positives_over_its_tests():
    file, reading = (
        shared("cases/share_with_quiet_weekends.csv"),
        {"column": "positive", "denominator": "tests"},
    )
    sums = pd.read_csv(file, index_col="date", parse_dates=True).resample("W-SAT").sum(numeric_only=True)
    shares = (sums["positive"] / sums["tests"])[-9:-1]
    cleaned = casecast.clean(casecast.read(file, **reading), step="week")
    np.testing.assert_allclose(cleaned["cases"][shares.index], shares)
    coming = casecast.forecast(casecast.load(file, **reading), step="week")["median"].iloc[0]
    assert coming == pytest.approx(shares.mean(), rel=0.25)


def test_python_gives_the_tables_that_the_commands_print(tmp_path):
    one, file, output = draw(3), tmp_path / "cases.csv", tmp_path / "past.csv"
    one.table.to_csv(file, index=False)
    data = casecast.load(file)

    def same(ours, printed):
        pd.testing.assert_frame_equal(
            pd.read_csv(io.StringIO(ours.to_csv(index=False))), printed, check_dtype=False
        )

    same(casecast.forecast(data, step="week"), command("forecast", file, "--all-places", "--step=week"))
    same(casecast.forecast(data, place="West"), command("forecast", file, "--place=West"))
    past = casecast.backtest(data, weeks=3, window=140, seed=4)
    scores = command("backtest", file, "--weeks=3", "--window=140", "--seed=4", "--output", output)
    same(past, pd.read_csv(output))
    same(casecast.score(past, data), scores)
    same(casecast.score(pd.read_csv(output), file, window=140, seed=4), scores)
    with_naive = casecast.backtest(data, model=["ensemble", "naive"], weeks=3, window=140, seed=4)
    same(casecast.score(with_naive, data), scores)


def test_a_series_carries_its_vintages_until_it_is_edited(caplog):
    one = draw(3)
    data, cases, others = (
        casecast.load(one.table),
        casecast.read(one.table, "South"),
        casecast.read_all(one.table),
    )

    def medians(given, **keywords):
        return casecast.forecast(given, until=one.until, step="week", **keywords)["median"].tolist()

    alone = medians(data, place="South", settings={"pool": False})
    assert medians(cases) == medians(casecast.clean(cases)) == alone
    assert "vintages are not used" not in caplog.text
    assert medians(cases, others=others) == medians(data, place="South")
    assert medians(pickle.loads(pickle.dumps(cases))) != alone
    caplog.clear()
    medians(cases * 2)
    assert "vintages are not used" in caplog.text


def test_a_real_hubs_state_gets_one_answer():
    file, until = shared("hubs/flusight-2024/vintages.csv.gz"), "2025-01-15"
    data = casecast.load(file)
    printed = command("forecast", file, "--place=OH", "--until", until, "--step=week", "--set=pool=false")
    assert printed["date"][0] == "2025-01-18"
    from_series = casecast.forecast(casecast.read(file, "OH"), until=until, step="week")
    loaded = casecast.forecast(data, place="OH", until=until, step="week", settings={"pool": False})
    assert from_series["median"].tolist() == loaded["median"].tolist() == printed["median"].tolist()
