"""What `ensemble` makes of a signal, on simulated epidemics whose truth is known."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.panels import long_table

import casecast
from benchmarks.ablation import replaced
from casecast.cli import main
from casecast.errors import CasecastError

NAMES = ["North", "South", "West", "East"]
WEEKS = 70


def epidemics(seed, weeks=WEEKS + 6, places=4):
    """Expected weekly counts whose growth wanders, so that their own past says little."""
    rng = np.random.default_rng(seed)
    return 2000 * np.exp(rng.normal(0, 0.2, (places, weeks)).cumsum(axis=1))


def weekly(values, names=NAMES, column="value"):
    return long_table(values, names[: len(values)], weekly=True).dropna().rename(columns={"value": column})


def shares(values, names=NAMES):
    return weekly(values / 1e7, names, "proportion")


TRUTH = epidemics(0)
TARGET = weekly(TRUTH[:, :WEEKS].round())
LEADING = shares(TRUTH[:, 1 : WEEKS + 1])  # by a week


def fit(signals, target=TARGET, place="North", **more):
    fitted = casecast.fit(casecast.load(target), place=place, signals=signals, **more)
    assert fitted.status == "ok", fitted.reason
    return fitted


def weights(fitted):
    return [value for name, value in fitted.parameters.items() if name.startswith("weight of ")]


def medians(signals, target=TARGET, **more):
    table = casecast.forecast(casecast.load(target), 28, step="week", signals=signals, **more)
    return table["median"].to_numpy().reshape(-1, 4)


def first_weeks_error(signals, target=TARGET):
    return np.abs(np.log(medians(signals, target)[:, 0] / in_files_order(TRUTH[:, WEEKS]))).mean()


def in_files_order(values):
    return values[[NAMES.index(name) for name in casecast.load(TARGET).names]]


def test_a_leading_signal_gets_most_of_the_weight_and_foretells_the_next_week():
    fitted = fit([LEADING])
    assert weights(fitted)[0] > 0.7
    assert any(f"has {weights(fitted)[0]:.0%} of the weight" in note for note in fitted.notes)
    with replaced({"leads": (0,)}):
        as_if_concurrent = first_weeks_error([LEADING])
    assert first_weeks_error([LEADING]) < 0.6 * min(first_weeks_error([]), as_if_concurrent)


def test_a_useful_signal_narrows_the_bands_before_any_error_shows_it():
    def width():
        short = weekly(TRUTH[:, :8].round())
        table = casecast.forecast(casecast.load(short), place="North", signals=shares(TRUTH[:, 1:9]))
        return np.log(table["upper_95"] / table["lower_95"]).iloc[-1]

    with replaced({"narrowing": 0.0}):
        wide = width()
    assert width() < 0.95 * wide


def test_of_several_signals_the_one_that_helps_gets_the_weight():
    other, useful = weights(fit([shares(epidemics(1)), LEADING]))
    assert other < 0.05 and useful > 0.7


def test_noise_beside_one_short_series_is_seldom_given_weight():
    def mean_weight():
        rng = np.random.default_rng(0)
        pairs = [(rng.lognormal(8, 0.3, (1, 12)), epidemics(seed, 12, 1).round()) for seed in range(16)]
        return np.mean([weights(fit([shares(noise)], weekly(own))) for noise, own in pairs])

    with replaced({"correlated": (-2.0, -1.0)}):
        by_errors_alone = mean_weight()
    assert mean_weight() < min(0.1, by_errors_alone / 4)


def test_a_signal_that_only_shares_the_seasons_gets_no_weight():
    rng, season = np.random.default_rng(0), np.sin(2 * np.pi * np.arange(170) / 52)
    target = weekly(rng.poisson(np.exp(5 + season + rng.normal(0, 0.1, (4, 170)))).astype(float))
    warmth = weekly(25 + 10 * season + rng.normal(0, 0.2, (4, 170)), column="temperature")
    assert weights(fit([warmth], target))[0] < 0.02


def test_a_signals_earlier_years_teach_a_short_series_its_season():
    years = np.tile(2000 * np.exp(np.interp(np.arange(52), [0, 20, 26, 32], [0, 0, 2, 0])), (4, 3))
    truth = years * np.random.default_rng(0).lognormal(0, 0.08, years.shape)
    now = 2 * 52 + 20
    short = weekly(np.where(np.arange(now) < now - 15, np.nan, truth[:, :now].round()))
    assert (medians([shares(truth[:, :now])], short)[:, 3] > 1.15 * medians([], short)[:, 3]).all()


def test_a_signal_says_what_an_erratically_reported_last_week_will_become():
    rng, parts = np.random.default_rng(0), []
    for weeks in range(WEEKS - 12, WEEKS + 1):
        counts = TRUTH[:, :weeks].copy()
        counts[:, -1] *= rng.uniform(0.3, 1.0, 4)
        part = weekly(counts.round())
        parts.append(part.assign(as_of=part["date"].max() + pd.Timedelta(days=4)))
    target, concurrent = pd.concat(parts), shares(TRUTH[:, :WEEKS])

    def error(signals):
        return np.abs(np.log(medians(signals, target) / medians([]))[:, 0]).mean()

    with replaced({"pool.Pool._nowcast_variance": lambda pool, rows: np.zeros((len(rows), WEEKS))}):
        as_if_certain = error([concurrent])
    assert error([concurrent]) < min(0.5 * error([]), 0.8 * as_if_certain)


def test_the_unit_of_a_signal_does_not_matter():
    percent = LEADING.assign(percent=100 * LEADING["proportion"]).drop(columns="proportion")
    np.testing.assert_array_equal(medians([percent]), medians([LEADING]))


def by_day(values):
    return np.repeat(values, 7, axis=1)


def test_samples_taken_twice_a_week_serve_a_weekly_target():
    days = by_day(TRUTH[:, 1 : WEEKS + 1])
    days[:, ~np.isin(np.arange(days.shape[1]) % 7, (2, 6))] = np.nan
    samples = casecast.load(long_table(days * 0.37, NAMES).dropna(), kind="rate")
    assert first_weeks_error([samples]) < 0.6 * first_weeks_error([])


def test_a_weekly_signal_serves_a_daily_target():
    daily = long_table((by_day(TRUTH[:, :WEEKS]) / 7).round(), NAMES)
    assert first_weeks_error([LEADING], daily) < 0.7 * first_weeks_error([], daily)


def test_a_weekly_signal_serves_a_monthly_target():
    days = long_table(by_day(epidemics(2, 261)) / 7, NAMES)
    months = days.groupby(["location", pd.Grouper(key="date", freq="ME")]).sum().round().reset_index()
    months = months[months["date"].between("2021-02-01", "2025-11-30")]
    assert weights(fit([shares(epidemics(2, 261))], months))[0] > 0.4


@pytest.mark.parametrize("silent", [slice(None), slice(-6, None)], ids=["missing", "stopped"])
def test_a_place_without_recent_values_goes_without_and_is_told_so(silent):
    values = TRUTH[:, 1 : WEEKS + 1].copy()
    values[0, silent] = np.nan
    without, other = fit([shares(values)]), fit([shares(values)], place="South")
    assert weights(without) == [0] and weights(other)[0] > 0.7
    assert any("is not used" in note for note in without.notes)
    growth = [one.parameters["growth_week_4"] for one in (without, fit([]))]
    assert growth[0] == pytest.approx(growth[1])


def test_a_signal_that_starts_after_the_origin_changes_nothing():
    until = TARGET["date"].unique()[30]
    late = LEADING[LEADING["date"] > until]
    np.testing.assert_array_equal(medians([late], until=until), medians([], until=until))


def test_one_national_series_serves_every_place():
    target = weekly((TRUTH[:1, :WEEKS] * [[1], [2], [3], [5]]).round())
    national = LEADING[LEADING["location"] == "North"].drop(columns="location")
    assert weights(fit([national], target, "East"))[0] > 0.7


def test_places_are_matched_by_name_or_code():
    target = weekly(TRUTH[:, :WEEKS].round(), ["Ohio", "Texas", "Utah", "Iowa"])
    coded = shares(TRUTH[::-1, 1 : WEEKS + 1], ["IA", "UT", "TX", "OH"])
    assert weights(fit([coded], target, "Ohio")) == pytest.approx(weights(fit([LEADING])))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"signals": shares(TRUTH, ["A", "B", "C", "D"])}, "none of the places"),
        ({"signals": LEADING.assign(date=LEADING["date"] - pd.Timedelta(weeks=200))}, "has no date from"),
        ({"signals": LEADING, "model": "arima"}, "arima cannot use a signal"),
    ],
)
def test_a_signal_that_cannot_apply_is_refused(keywords, message):
    with pytest.raises(CasecastError, match=message):
        casecast.forecast(casecast.load(TARGET), **keywords)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--signal-option", "column=x"], "must follow the --signal"),
        (["--signal", "visits.csv", "--signal-option", "colum=x"], "Did you mean 'column'"),
        (["--signal", "visits.csv", "--signal-option", "column=x"], "--signal-option column=NAME"),
        (["--signal", "absent.csv"], "The signal absent.csv cannot be read"),
        (["--signal", "visits.csv", "--output", "visits.csv"], "would overwrite visits.csv"),
    ],
)
def test_a_mistake_in_a_signals_flags_is_named(flags, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    TARGET.to_csv("cases.csv", index=False)
    LEADING.to_csv("visits.csv", index=False)
    with contextlib.suppress(SystemExit):
        assert main(["backtest", "cases.csv", "--output", "past.csv", *flags]) == 2
    assert message in capsys.readouterr().err


@settings(max_examples=10)
@given(st.lists(st.sampled_from([0.0, 0.0, 1.0, 40.0, 3e6, np.nan]), max_size=WEEKS - 4))
def test_any_signal_leaves_a_finite_forecast(values):
    signal = weekly(np.array([[5.0, 6.0, 5.0, *values, 5.0]]), column="rate").drop(columns="location")
    signal = casecast.load(signal, kind="rate")
    assert np.isfinite(fit([signal]).quantiles(28)["value"]).all()


@pytest.mark.parametrize("factor", [10, 0.001])
@pytest.mark.parametrize("weeks", [1, 3, 30])
def test_a_signal_that_changes_its_unit_is_scaled_and_said(factor, weeks):
    values = TRUTH[:, 1 : WEEKS + 1].copy()
    values[0, -weeks:] *= factor
    assert medians([shares(values)]) == pytest.approx(medians([LEADING]), rel=0.4)
    assert any("a new unit" in note for note in fit([shares(values)]).notes) == (weeks < 13)


def test_a_jump_that_the_target_makes_too_is_believed():
    values = TRUTH[:, :WEEKS].copy()
    values[0, -3:] *= 6
    assert not any("a new unit" in note for note in fit([shares(values)], weekly(values.round())).notes)


def test_a_daily_signal_that_changes_its_unit_is_doubted():
    days = by_day(TRUTH[:, :WEEKS])
    days[0, -10:] *= 10
    signal = long_table(days / 1e7, NAMES).rename(columns={"value": "proportion"})
    assert sum("a new unit" in note for note in fit([signal]).notes) == 1


def test_a_signal_that_goes_on_rising_has_no_new_unit():
    values = TRUTH[:, :WEEKS].copy()
    values[0, -3:] *= [6, 20, 50]
    assert not any("a new unit" in note for note in fit([shares(values)]).notes)
