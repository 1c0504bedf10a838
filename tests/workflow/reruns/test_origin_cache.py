"""Which origins a rerun of the backtest computes, and that it gives what a first run gives."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from support.panels import first_reported, long_table, seasons

import casecast
from casecast.evaluation.rolling_origin import backtest
from casecast.forecasting.engine import Method
from casecast.forecasting.origins import forecast_dates
from casecast.workflow.reruns.origin_cache import OriginCache

NAMES = ["North", "South", "West"]
COUNTS = seasons(3, 40)
NAIVE, POOLING = Method("naive", paths=50), Method("ensemble", paths=50)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def vintages(*weeks):
    tables = [long_table(first_reported(COUNTS[:, :week]), NAMES, weekly=True) for week in weeks]
    return pd.concat(table.assign(as_of=table["date"].max() + pd.Timedelta(days=4)) for table in tables)


def run(table, methods=(NAIVE,), origins=3, every=1, code="first"):
    """The forecasts, and how many origins were computed."""
    data, cache = casecast.load(table), OriginCache({method.model: code for method in methods})
    dates = forecast_dates(data, data.places[0].step, every)[-origins:]
    forecasts = backtest(data, [(day, dict.fromkeys(NAMES, methods)) for day in dates], 2, run=cache.run)
    cache.close()
    return forecasts, len(cache.made)


def fresh(*arguments, **keywords):
    shutil.rmtree(".casecast")
    return run(*arguments, **keywords)[0]


@pytest.mark.slow
def test_a_new_vintage_costs_one_origin_and_gives_the_commands_forecasts():
    assert run(vintages(36, 37), (NAIVE, POOLING))[1] == 2
    forecasts, made = run(table := vintages(36, 37, 38), (NAIVE, POOLING))
    assert made == 1
    expected = casecast.backtest(casecast.load(table), model=["naive", "ensemble"], paths=50)
    pd.testing.assert_frame_equal(forecasts, expected)


@pytest.mark.parametrize("has_vintages", [False, True])
def test_more_data_moves_no_origin(has_vintages):
    def table(weeks):
        return vintages(*range(30, weeks)) if has_vintages else long_table(COUNTS[:, :weeks], NAMES, True)

    run(table(35), origins=2, every=2)
    later = [run(table(weeks), origins=2, every=2) for weeks in (36, 37)]
    assert sorted(made for _, made in later) == [0, 1]
    assert len(list(Path(".casecast/origins").iterdir())) == 2
    pd.testing.assert_frame_equal(later[-1][0], fresh(table(37), origins=2, every=2))


def test_a_revision_costs_the_origins_that_saw_it():
    table = long_table(COUNTS, NAMES, weekly=True)
    before, _ = run(table)
    table.loc[len(table) - 7, "value"] += 500  # West, two weeks before the last
    after, made = run(table)
    assert made == 2 and not after.equals(before)
    pd.testing.assert_frame_equal(after, fresh(table))


def test_a_revision_of_an_earlier_vintage_costs_the_origins_that_learnt_their_delays_from_it():
    table = vintages(36, 37).reset_index(drop=True)
    run(table, origins=1)
    table.loc[3 * 36 - 1, "value"] += 500  # West, in the earlier vintage
    assert [run(table, origins=1)[1] for _ in range(2)] == [1, 0]


def test_other_code_other_settings_or_a_damaged_file_are_computed_again():
    table = long_table(COUNTS, NAMES, weekly=True)
    assert [run(table)[1] for _ in range(2)] == [3, 0]
    min(Path(".casecast/origins").iterdir()).write_text("{")
    assert run(table)[1] == 1
    assert run(table, code="second")[1] == 3
    assert run(table, [Method("naive", paths=50, seed=1)], code="second")[1] == 3


def test_a_failure_is_remembered_and_reported_again(caplog):
    table, methods = long_table(COUNTS[:, :4], NAMES, weekly=True), (NAIVE, Method("nnar"))
    assert [run(table, methods)[1] for _ in range(2)] == [2, 0]
    first, second = (line for line in caplog.messages if line.startswith("nnar is missing 6"))
    assert first == second
