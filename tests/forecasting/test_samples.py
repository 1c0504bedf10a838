"""A run's paths are joint, and all its numbers come from them."""

import numpy as np
import pandas as pd
import pytest
from support.panels import first_reported, long_table, seasons, waves

import casecast


def walks(places, weeks, shared, seed):
    """Poisson counts about log levels that wander and come back. `shared` of their variance is common."""
    rng = np.random.default_rng(seed)
    steps = np.sqrt(shared) * rng.normal(0, 0.15, weeks) + np.sqrt(1 - shared) * rng.normal(
        0, 0.15, (places, weeks)
    )
    for week in range(1, weeks):
        steps[:, week] += 0.9 * steps[:, week - 1]
    return rng.poisson(np.exp(rng.uniform(6, 8, (places, 1)) + steps))


def table_of(counts, weekly=True, total=False):
    names = [f"P{row}" for row in range(len(counts))]
    return long_table(np.vstack([counts, *[counts.sum(axis=0)] * total]), names + ["Total"] * total, weekly)


def paths_of(table, **keywords):
    """(Date, sample) × place."""
    rows = casecast.forecast(casecast.load(table), format="samples", **{"step": "week", **keywords})
    return rows.pivot(index=["date", "sample"], columns="place", values="value")


def correlations(paths):
    last = paths.loc[paths.index[-1][0]].corr("spearman").to_numpy()
    return last[np.triu_indices(len(last), 1)]


@pytest.mark.parametrize("model", ["ensemble", "naive"])
@pytest.mark.parametrize(("places", "weeks"), [(3, 100), (10, 30)])
def test_independent_places_get_independent_paths(model, places, weeks):
    for seed in range(3):
        paths = paths_of(table_of(walks(places, weeks, 0.0, seed)), model=model)
        assert np.abs(correlations(paths)).max() < 0.2


def test_places_are_coupled_as_far_as_their_errors_were():
    north, south = walks(4, 104, 0.9, seed=0), walks(4, 104, 0.9, seed=1)
    paths = paths_of(table_of(np.vstack([north, south])))
    found = paths.loc[paths.index[-1][0]].corr("spearman").to_numpy()
    assert found[:4, :4].min() > 0.3 and found[4:, 4:].min() > 0.3
    assert found[:4, 4:].mean() < found[:4, :4].min() - 0.2


def test_places_with_no_errors_to_tell_by_are_not_taken_for_independent():
    assert correlations(paths_of(table_of(walks(3, 4, 0.0, seed=0)))).min() > 0.3


@pytest.mark.slow
def test_the_band_of_a_sum_of_places_that_share_a_trend_holds():
    held = []
    for seed in range(8):
        data = casecast.load(table_of(walks(8, 110, 0.9, seed), total=True))
        past = casecast.backtest(data, place="Total", weeks=4, every=4, start="2022-01-01", paths=400)
        bands = past.pivot(index=["target_end_date", "horizon"], columns="quantile", values="value")
        came = data.find("Total").counts.reindex(bands.index.get_level_values(0)).to_numpy()
        held += list(((bands[0.025] <= came) & (came <= bands[0.975]))[np.isfinite(came)])
    assert 0.9 <= np.mean(held) <= 0.98


@pytest.mark.parametrize(("weekly", "step"), [(True, "week"), (True, "day"), (False, "day"), (False, "week")])
def test_a_total_is_the_sum_of_its_places_in_every_path_from_the_nowcast_on(weekly, step):
    final, period = (seasons(3, 60), 1) if weekly else (waves(3, 119), 7)
    parts = [
        table_of(first_reported(final[:, : final.shape[1] - n * period]), weekly, True) for n in range(4)
    ]
    table = pd.concat(part.assign(as_of=part["date"].max() + pd.Timedelta(days=1)) for part in parts)
    paths = paths_of(table, step=step, paths=100)
    assert paths.loc[table["date"].max(), "Total"].std() > 0
    whole = paths.dropna()
    np.testing.assert_allclose(whole["Total"], whole.drop(columns="Total").sum(axis=1), atol=0.01)
    pd.testing.assert_series_equal(
        paths_of(table, step=step, paths=100, place="P1")["P1"], paths["P1"].dropna()
    )


def test_a_totals_nowcast_is_as_unsure_as_its_places_share_their_revisions():
    final, rng = walks(12, 60, 0.9, seed=0).astype(float), np.random.default_rng(0)
    parts = [table_of(first_reported(final[:, :n], [rng.uniform(0.5, 1)]), total=True) for n in range(45, 61)]
    table = pd.concat(part.assign(as_of=part["date"].max() + pd.Timedelta(days=1)) for part in parts)
    now = casecast.nowcast(casecast.load(table)).groupby("place").last()
    widths = (now["upper_95"] - now["lower_95"]) / now["median"]
    assert widths["Total"] > 0.6 * widths.drop("Total").mean()


def test_a_region_is_the_sum_of_its_own_places():
    counts = walks(4, 60, 0.5, seed=0)
    names = ["P0", "P1", "P2", "P3", "West", "Total"]
    paths = paths_of(long_table(np.vstack([counts, counts[:2].sum(axis=0), counts.sum(axis=0)]), names, True))
    assert paths["West"].equals(paths["P0"] + paths["P1"])
    assert paths["Total"].equals(paths[names[:4]].sum(axis=1))


def test_a_place_that_has_stopped_reporting_is_left_out_of_the_total():
    counts = walks(3, 60, 0.5, seed=0).astype(float)
    counts[2, 20:] = np.nan
    table = long_table(np.vstack([counts, np.nansum(counts, axis=0)]), ["P0", "P1", "P2", "Total"], True)
    paths = paths_of(table).dropna(subset="Total")
    assert paths["Total"].equals(paths["P0"] + paths["P1"])


@pytest.mark.parametrize("as_share", [False, True])
def test_a_total_that_is_no_sum_keeps_its_own_forecast_and_says_so(as_share):
    table = table_of(walks(3, 60, 0.5, seed=0), total=True)
    table["value"] = (
        table["value"] / 1e5 if as_share else table["value"] + 500 * (table["location"] == "Total")
    )
    reading, alone = {"kind": "proportion" if as_share else "count"}, {"settings": {"pool": False}}
    among = casecast.forecast(casecast.load(table, **reading), place="Total", **alone)
    own = casecast.forecast(casecast.load(table[table["location"] == "Total"], **reading), **alone)
    assert among.equals(own) and "has its own forecast" in among.attrs["notes"][-1]
    assert own.attrs["notes"] == among.attrs["notes"][:-1]


def test_a_total_keeps_its_own_forecast_if_a_place_has_none():
    counts = waves(3, 42)
    counts[0, :20] = 0
    table = casecast.forecast(casecast.load(table_of(counts, False, True)), place="Total", model="base")
    assert "since P0 has none" in table.attrs["notes"][-1]


def test_quantiles_weeks_running_totals_and_chances_are_those_of_the_samples():
    table = table_of(waves(2, 70), weekly=False, total=True)
    data, paths = casecast.load(table), paths_of(table, step="day", model="naive")["Total"].unstack()
    rows = casecast.forecast(data, place="Total", model="naive", threshold=(level := paths.iloc[3].median()))
    before = table.loc[table["location"] == "Total", "value"].sum()
    np.testing.assert_allclose(rows["upper_95"], paths.quantile(0.975, axis=1), atol=0.06)
    np.testing.assert_allclose(rows["cumulative_median"], before + paths.cumsum().median(axis=1), atol=0.1)
    np.testing.assert_allclose(rows["chance_of_threshold"], (paths.round() >= level).mean(axis=1), atol=0.002)
    weeks = casecast.forecast(data, place="Total", model="naive", step="week")
    assert weeks["lower_50"][1] == pytest.approx(paths.iloc[7:].sum().quantile(0.25), abs=1)


def test_coupling_leaves_each_places_distribution_as_it_is():
    table, alone = table_of(walks(4, 80, 0.9, seed=0)), {"settings": {"pool": False}}
    among, own = (
        paths_of(rows, **alone)["P2"].unstack() for rows in (table, table[table["location"] == "P2"])
    )
    assert sorted(map(tuple, among.T.to_numpy())) == sorted(map(tuple, own.T.to_numpy()))


def test_one_rule_decides_what_is_a_missed_report():
    counts = np.append(np.full(40, 12), 0)

    def next_week(**policy):
        cleaned = casecast.clean(casecast.read(table_of(counts[None]), kind="count"), **policy)
        return casecast.forecast(cleaned, step="week")["median"].iloc[0]

    assert next_week() > 10 > next_week(least_expected=20) == next_week(zeros="keep")


def test_places_stay_coupled_a_season_ahead_and_each_path_stays_unbroken():
    table = table_of(walks(6, 110, 0.9, seed=0), total=True)
    paths, shorter = paths_of(table, horizon="26w"), paths_of(table, horizon="10w")
    assert correlations(paths.drop(columns="Total")).mean() > 0.4
    assert paths["Total"].equals(paths.drop(columns="Total").sum(axis=1))
    assert paths.loc[shorter.index].equals(shorter)
    along = paths["P0"].unstack().T.corr("spearman").to_numpy()
    assert np.diag(along, 1)[5:] == pytest.approx(0.86, abs=0.03)


def test_a_longer_horizon_leaves_a_daily_totals_earlier_days_as_they_were():
    table = table_of(waves(3, 70), weekly=False, total=True)
    shorter, longer = (paths_of(table, step="day", horizon=days, paths=200) for days in (31, 45))
    assert longer.loc[shorter.index].equals(shorter)
