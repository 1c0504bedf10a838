import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.panels import WEEKDAYS, long_table, waves, weekly_reports, window_of

import casecast
from casecast.models.growth.history import LEVELS
from casecast.models.interface import Forecast, Window
from casecast.models.runner import fit_model, forecast_fit


def forecast(window, horizon=14, model="ensemble"):
    fit = fit_model(model, window)
    assert fit.status == "ok", fit.reason
    return Forecast(
        *(days[..., window.late_days :] for days in forecast_fit(fit, window.late_days + horizon))
    )


@pytest.mark.parametrize("days", [1, 6, 12, 20, 500])
@pytest.mark.parametrize("count", [1, 500])
@pytest.mark.parametrize(("model", "within"), [("trend", 0.01), ("ensemble", 0.1)])
def test_a_constant_is_forecast_as_that_constant(count, days, model, within):
    point = forecast(window_of(np.full(days, count)), model=model).point
    np.testing.assert_allclose(point, count, rtol=within)


@pytest.mark.parametrize("spike_on", [None, 5, 70, 125, 135, 138])
def test_zeros_with_at_most_one_spike_stay_near_zero(spike_on):
    counts = np.zeros(139)
    if spike_on:
        counts[spike_on] = 1000
    assert forecast(window_of(counts)).point.max() < 1


def test_tiny_counts_keep_their_rate():
    counts = np.random.default_rng(3).poisson(1.0, 90)
    weekly = forecast(window_of(counts)).paths[:, :7].sum(axis=1)
    assert np.quantile(weekly, 0.1) < 7 < np.quantile(weekly, 0.9) < 20


def test_millions_as_integers_and_as_floats_give_the_same_forecast():
    counts = waves(1, 40)[0].astype(np.int64) * 10_000
    np.testing.assert_array_equal(forecast(Window(counts)).paths, forecast(Window(counts * 1.0)).paths)


@pytest.mark.parametrize(("model", "days"), [("trend", 7), ("trend", 40), ("ensemble", 14), ("ensemble", 40)])
@pytest.mark.parametrize("rate", [-0.05, 0.05])
def test_a_steady_trend_goes_on_but_is_damped(rate, model, days):
    truth = 5000 * np.exp(rate * np.arange(days + 14))
    point = forecast(window_of(truth[:days]), model=model).point
    reached = np.log(point[7:].sum() / truth[days - 7 : days].sum()) / (14 * rate)
    assert 0.4 < reached < 1


def test_the_weekday_pattern_carries_on_in_step():
    days = np.resize(1000 * WEEKDAYS, 38 + 14)
    np.testing.assert_allclose(forecast(window_of(days[:38])).point, days[38:], rtol=0.02)


@pytest.mark.parametrize("blank", [0.0, np.nan])
@pytest.mark.parametrize("days", [66, 68, 72])
def test_weekly_reports_give_even_days_with_the_same_weekly_sum(days, blank):
    counts = weekly_reports(np.full(days, 300.0))
    np.testing.assert_allclose(forecast(window_of(np.where(counts > 0, counts, blank))).point, 300, rtol=0.03)


def test_late_reports_are_no_collapse():
    np.testing.assert_allclose(forecast(window_of([*[400] * 40, 0, 0, 0])).point, 400, rtol=0.03)


def test_a_large_correction_is_no_fall():
    counts = np.full(60, 1000.0)
    counts[-3] = -20_000
    np.testing.assert_allclose(forecast(window_of(counts)).point, 1000, rtol=0.15)


def test_weekly_sums_of_the_paths_have_the_stored_quantiles():
    fit = fit_model("ensemble", window_of(waves(1, 80)[0]))
    weekly = forecast_fit(fit, 28).paths.reshape(-1, 4, 7).sum(axis=2)
    stored = np.expm1(fit.estimate.state["quantiles"][:4])
    np.testing.assert_allclose(np.quantile(weekly, LEVELS, axis=0).T, stored, rtol=0.05)
    json.dumps(fit.estimate.state, allow_nan=False)


@pytest.mark.parametrize(("model", "most"), [("trend", 5), ("ensemble", 1.08**50)])
def test_a_year_ahead_levels_off_widens_and_leaves_the_first_days_alone(model, most):
    window = window_of(100 * 1.08 ** np.arange(50))
    year, fortnight = forecast(window, 365, model), forecast(window, 14, model)
    np.testing.assert_array_equal(year.paths[:, :14], fortnight.paths)
    assert year.point[-1] == pytest.approx(year.point[-71], rel=0.01)
    assert year.point.max() < most * window.cases[-1]
    low, high = np.quantile(year.paths[:, [6, 27, 364]], [0.025, 0.975], axis=0)
    assert (np.diff(high / low) > 0).all()


def test_the_days_of_a_smooth_series_join_up_from_week_to_week():
    counts = 1000 * 1.05 ** np.arange(40)
    steps = np.diff(np.log([counts[-1], *forecast(window_of(counts), 35).point]))
    assert steps.min() > -0.03 and steps.max() < 0.07


def test_a_fitted_day_does_not_know_its_own_count():
    counts = waves(1, 60)[0]
    raised = np.append(counts[:-1], 2 * counts[-1])
    first, second = (
        fit_model("ensemble", replace(window_of(days), seasonal=False)).estimate.fitted
        for days in (counts, raised)
    )
    np.testing.assert_allclose(first, second)


def test_only_pool_lets_other_places_matter():
    counts = waves(4, 160)
    table = long_table(counts, list("ABCD"))
    together, alone = casecast.load(table), casecast.forecast(casecast.load(table[table["location"] == "B"]))
    assert casecast.forecast(together, place="B", settings={"pool": False}).equals(alone)
    assert not casecast.forecast(together, place="B").equals(alone)


@given(st.lists(st.sampled_from([0.0, 0.0, 1.0, 40.0, 900.0, 3e6, -50.0, np.nan]), max_size=70))
def test_any_published_series_gets_a_finite_forecast(counts):
    window = window_of([*counts, 5.0])
    assert np.isfinite(forecast(window).paths).all()


@pytest.mark.parametrize("seed", range(4))
def test_steady_growth_of_a_fifth_a_day_is_followed(seed):
    truth = 5 * 1.2 ** np.arange(24 + 10)
    point, paths = forecast(window_of(np.random.default_rng(seed).poisson(truth[:24])), 10)
    assert 0.6 < point[:7].sum() / truth[24:31].sum() < 1.2
    assert np.quantile(paths[:, -1], 0.025) < truth[-1] < np.quantile(paths[:, -1], 0.975)


@pytest.mark.parametrize("rate", [1, 2])
def test_at_a_case_or_two_a_day_every_days_band_holds_zero(rate):
    paths = forecast(window_of(np.random.default_rng(0).poisson(rate, 80))).paths
    assert not np.quantile(paths, 0.025, axis=0).any()
