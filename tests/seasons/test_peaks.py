"""The level, the peak and the total are read from the samples."""

import io

import numpy as np
import pandas as pd
import pytest
from support.panels import loaded, long_table, seasons

import casecast
from casecast.cli import main
from casecast.seasons.outlook import peak_chances

COLUMNS = (
    "place,season,threshold,medium,high,very_high,level,onset,peak_date,peak_date_lower_95,peak_date_upper_95,"
    "chance_peak_passed,peak,peak_lower_95,peak_upper_95,total,total_lower_95,total_upper_95"
)


@pytest.fixture(scope="module")
def flu(tmp_path_factory):
    return casecast.load(casecast.example("flu", tmp_path_factory.mktemp("flu") / "flu.csv"))


def test_the_command_prints_a_row_a_place_with_pythons_numbers(flu, capsys):
    assert main(["season", str(flu.path), "--paths", "100"]) == 0
    printed = capsys.readouterr().out
    assert printed.splitlines()[0] == COLUMNS
    table, ours = pd.read_csv(io.StringIO(printed)), casecast.season(flu, paths=100)
    assert table["place"].tolist() == flu.names
    pd.testing.assert_frame_equal(
        table.select_dtypes("number"), ours.select_dtypes("number"), check_dtype=False
    )
    alone = casecast.season(flu, paths=100, place="North")
    assert alone.equals(ours[ours["place"] == "North"].reset_index(drop=True))


def test_every_number_is_that_of_the_samples(flu):
    row = casecast.season(flu, place="Total", threshold=9000).iloc[0]
    paths = casecast.season(flu, place="Total", format="samples").pivot(
        index="sample", columns="date", values="value"
    )
    for name, draws in (("peak", paths.max(axis=1)), ("total", paths.sum(axis=1))):
        ours = row[[name, f"{name}_lower_95", f"{name}_upper_95"]].tolist()
        assert ours == pytest.approx(draws.quantile([0.5, 0.025, 0.975]).tolist(), abs=0.51)
    dates = paths.idxmax(axis=1).sort_values()
    assert (
        row[["peak_date_lower_95", "peak_date", "peak_date_upper_95"]].tolist()
        == dates.iloc[[24, 499, 974]].tolist()
    )
    assert row["chance_peak_passed"] == pytest.approx((dates <= "2025-01-19").mean(), abs=0.002)
    assert row["chance_of_threshold"] == pytest.approx((paths.max(axis=1) >= 9000).mean())
    periods = casecast.season(flu, place="Total", format="periods", horizon="4w").set_index("date")
    week = paths[periods.index[-1]]
    assert periods.index[-1] == pd.Timestamp("2025-02-16")
    assert periods["chance_high"].iloc[-1] == pytest.approx(
        week.between(row["high"], row["very_high"]).mean()
    )
    assert periods.filter(like="chance_").sum(axis=1).to_numpy() == pytest.approx(1, abs=0.003)
    assert paths["2025-01-12"].std() > 0  # a past week's late reports


def test_the_seasons_curve_is_the_forecast(flu):
    periods = casecast.season(flu, place="North", format="periods").set_index("date")
    ahead = casecast.forecast(flu, place="North", step="week").set_index("date")
    assert periods.loc[ahead.index, "upper_95"].tolist() == ahead["upper_95"].tolist()


def test_the_latest_week_is_judged_by_its_nowcast(flu):
    row = casecast.season(flu, place="South", paths=100).iloc[0]
    now = casecast.nowcast(flu, place="South").iloc[-1]
    assert now["reported"] < row["medium"] < now["median"] and row["level"] == "medium"


def test_nothing_after_the_origin_reaches_it():
    counts = seasons(3, 200)
    data, cut = (
        casecast.load(long_table(one, list("ABC"), weekly=True)) for one in (counts, counts[:, :150])
    )
    assert casecast.season(data, until=cut.last_day, paths=50).equals(casecast.season(cut, paths=50))


@pytest.mark.slow
def test_the_bands_hold_simulated_seasons():
    held = []
    for seed, weeks in enumerate((196, 202, 207, 214)):
        table = long_table(
            counts := seasons(12, 260, seed=seed), [f"P{n:02}" for n in range(12)], weekly=True
        )
        dates = pd.DatetimeIndex(table["date"].unique())
        found = casecast.season(casecast.load(table), until=dates[weeks], season_start=27, paths=300)
        truth = pd.DataFrame(counts, columns=dates)[
            pd.DatetimeIndex(found.attrs["seasons"][0].periods["date"])
        ]
        came = {"peak": truth.max(axis=1), "total": truth.sum(axis=1), "peak_date": truth.idxmax(axis=1)}
        held.append([came[n].between(found[f"{n}_lower_95"], found[f"{n}_upper_95"]).mean() for n in came])
    assert np.mean(held, axis=0).min() >= 0.9
    assert found["chance_peak_passed"].min() > 0.9 and (found["peak_upper_95"] < 1.1 * came["peak"]).all()


def test_equal_periods_share_the_peak():
    assert peak_chances(np.array([[1, 3, np.nan, 3], [5, 0, np.nan, 0]])).tolist() == [0.5, 0.25, 0, 0.25]


def test_a_share_has_no_total_and_an_unreported_week_is_named():
    shares = seasons(1, 205) / 1e4
    shares[0, -5] = np.nan
    table = casecast.season(loaded(shares, kind="proportion"), model="naive", paths=20)
    assert table["peak"].notna().all() and table["total"].isna().all()
    assert table.attrs["notes"] == ["The peak and the total leave out 1 week without a report."]


def test_a_model_without_a_forecast_leaves_the_thresholds():
    table = casecast.season(loaded(seasons(1, 205)), model="moving_average")
    assert table["threshold"].notna().all() and table["peak"].isna().all()
    assert "gives no forecast" in table.attrs["notes"][0]


def test_each_group_has_a_row():
    table = long_table(seasons(2, 205), ["young", "old"], weekly=True).rename(columns={"location": "age"})
    found = casecast.season(casecast.load(table.assign(place="A"), by="age"), model="naive", paths=20)
    assert list(found)[:3] == ["place", "age", "season"] and set(found["age"]) == {"young", "old"}


def test_the_plot_shades_the_levels(flu, tmp_path):
    casecast.season(flu, place="North", paths=50, plot=tmp_path / "season.svg")
    assert all(
        words in (tmp_path / "season.svg").read_text() for words in ("North, 2024-25", "Very high", "Nowcast")
    )
    with pytest.raises(casecast.CasecastError, match="one place"):
        casecast.season(flu, plot=tmp_path / "season.svg")
