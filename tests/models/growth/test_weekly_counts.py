import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.panels import seasons, weekly_windows

from casecast.data.steps import Step
from casecast.models.growth import totals
from casecast.models.growth.constants import TUNED
from casecast.models.growth.history import MEDIAN, Shared
from casecast.models.growth.pool import calibrated
from casecast.models.growth.state_space import LocalTrend, kalman_filter
from casecast.models.runner import fit_model


def estimate(window, model="ensemble"):
    fit = fit_model(model, window)
    assert fit.status == "ok", fit.reason
    return fit.estimate


def medians(window, model="ensemble"):
    return np.expm1(estimate(window, model).state["quantiles"])[:4, MEDIAN]


def fourth_week_error(counts, origins, history):
    """The mean absolute log error, when only the last `history` weeks are known."""
    windows = [weekly_windows(counts[:, max(stop - history, 0) : stop])[0] for stop in origins]
    return np.abs(np.log([medians(one)[3] for one in windows] / counts[0, origins + 3])).mean()


@pytest.mark.slow
@pytest.mark.parametrize("peak_week", [2, 28], ids=["north", "south"])
def test_earlier_years_foretell_a_seasons_rise_and_turn(peak_week):
    counts, origins = seasons(1, 260, peak_week), 4 * 52 + peak_week + np.arange(-16, 5, 2)
    assert fourth_week_error(counts, origins, 260) < 0.6 * fourth_week_error(counts, origins, 40)


@pytest.mark.slow
def test_a_southern_place_among_northern_ones_keeps_its_own_season():
    counts = np.vstack([seasons(1, 250, 28), seasons(7, 250, 2, seed=1)])
    origins = 4 * 52 + np.array([-6, 0, 14, 18, 28])
    assert fourth_week_error(counts, origins, 250) < fourth_week_error(counts[:1], origins, 40)


@pytest.mark.parametrize("weeks", [3, 30, 55, 200])
@pytest.mark.parametrize(("model", "within"), [("trend", 0.01), ("ensemble", 0.03)])
def test_a_level_series_is_forecast_to_stay_level(weeks, model, within):
    counts = np.full((1, weeks), 5000.0)
    np.testing.assert_allclose(medians(weekly_windows(counts)[0], model), 5000, rtol=within)


def test_a_small_place_borrows_the_growth_of_large_ones():
    counts = np.vstack([np.full(12, 8.0), np.outer([500, 900, 700], 1.3 ** np.maximum(np.arange(12) - 9, 0))])
    assert medians(weekly_windows(counts.round())[0])[1] > 1.1 * medians(weekly_windows(counts[:1])[0])[1]


@pytest.mark.parametrize("last", [20, 70, 130])
def test_a_weeks_forecast_does_not_change_when_later_weeks_arrive(last):
    counts = seasons(3, 170)
    counts[0, :15] = counts[1, 60] = np.nan
    then, now = (
        calibrated(totals.describe(known, Step("week", 5), Shared()), Shared())
        for known in (counts[:, : last + 1], counts)
    )
    for name in ("level", "growth", "scale"):
        np.testing.assert_allclose(*(getattr(one, name)[:, last] for one in (then, now)), err_msg=name)


def test_without_outliers_the_kalman_filter_is_statsmodels():
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    model, values = (
        LocalTrend(*TUNED.common_trend[0]),
        np.random.default_rng(0).normal(0.02, 0.1, 60).cumsum(),
    )
    values[30] = np.nan
    peer = KalmanFilter(
        1,
        2,
        design=[[1, 0]],
        obs_cov=[[model.observation_noise**2]],
        transition=[[1, model.damping], [0, model.damping]],
        selection=np.eye(2),
        state_cov=np.diag([model.level_noise**2, model.slope_noise**2]),
    )
    peer.initialize_approximate_diffuse()
    peer.bind(values.copy())  # older releases reshape it in place
    ours = kalman_filter(values[None], np.zeros((1, 60)), model, np.inf)
    both = np.vstack([ours.level, ours.slope])
    np.testing.assert_allclose(both[:, 20:], peer.filter().filtered_state[:, 20:], atol=1e-6)


@pytest.mark.slow
@given(st.lists(st.sampled_from([0.0, 0.0, 1.0, 40.0, 900.0, 3e6, -50.0, np.nan]), max_size=130))
def test_any_weekly_series_gets_finite_ordered_quantiles(counts):
    quantiles = np.array(
        estimate(weekly_windows(np.array([[5.0, *counts, 5.0]]))[0]).state["quantiles"], float
    )
    assert np.isfinite(quantiles).all() and (np.diff(quantiles) >= 0).all()


@pytest.mark.parametrize("missed", [1, 2, 3])
def test_zeros_after_a_large_total_are_reports_that_have_not_come(missed):
    counts = np.array([[1000.0] * 30 + [0.0] * missed])
    np.testing.assert_allclose(medians(weekly_windows(counts)[0]), 1000, rtol=0.05)
