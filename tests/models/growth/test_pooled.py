import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.panels import long_table, waves, weekly_reports, window_of

import casecast
from casecast.models.growth import daily, pool
from casecast.models.growth.daily_cleaning import clean_days
from casecast.models.growth.history import Shared
from casecast.models.growth.regression import huber_ridge, learn
from casecast.models.interface import Panel
from casecast.models.runner import fit_model, forecast_fit


def second_week(window, model="pooled"):
    fit = fit_model(model, window)
    assert fit.status == "ok", fit.reason
    return forecast_fit(fit, 14).point[7:].sum()


@pytest.mark.parametrize("days", [6, 12, 60])
def test_too_little_data_is_skipped_with_the_reason(days):
    fit = fit_model("pooled", window_of(waves(1, days)[0]))
    assert fit.status == "skipped"
    assert "12 weeks" in fit.reason


def test_twelve_weeks_are_enough():
    assert fit_model("pooled", window_of(waves(1, 84)[0])).status == "ok"


@pytest.mark.parametrize(("model", "most"), [("trend", 0.6), ("ensemble", 0.9)])
def test_new_places_learn_the_turns_of_waves_from_old_ones(model, most):
    counts = waves(24, 314)
    known, truth = counts[:, :-14].copy(), counts[:, -7:].sum(axis=1)
    known[8:, :-45] = np.nan
    panel = Panel(known, 4)
    pooled = [second_week(window_of(known[row], panel, row), model) for row in range(8, 24)]
    alone = [second_week(window_of(known[row]), model) for row in range(8, 24)]
    assert np.abs(np.log(pooled / truth[8:])).mean() < most * np.abs(np.log(alone / truth[8:])).mean()


def test_a_panel_is_learnt_once_and_the_order_of_asking_does_not_matter(monkeypatch):
    built = []
    monkeypatch.setattr(
        daily, "learn", lambda past, *rest: built.append(len(past.reports)) or learn(past, *rest)
    )
    counts = waves(pool.MAX_PLACES + 30, 90)

    data = casecast.load(long_table(counts, [f"P{row:03}" for row in range(len(counts))]))

    def ask(rows):
        return casecast.forecast(data, place=[data.names[row] for row in rows], paths=50).to_csv()

    assert ask([0, 1, 2, 70]) == ask([70, 2, 1, 0])
    assert built == [pool.MAX_PLACES] * 2


@pytest.mark.parametrize("last", [44, 65, 100])
def test_features_of_a_report_day_do_not_change_when_later_days_arrive(last, monkeypatch):
    counts = waves(3, 130)
    counts[1] = weekly_reports(counts[1])
    counts[2, 6::7] = 0
    counts[0, [41, 62]] = 0, 1e6
    seen = []
    monkeypatch.setattr(daily, "learn", lambda trend, features, _: seen.append(features[:, last]))
    early, late = (daily.describe(*clean_days(known), Shared()) for known in (counts[:, : last + 1], counts))
    assert early.reports[:, last].all()
    np.testing.assert_allclose(*seen, atol=1e-9)
    np.testing.assert_allclose(early.growth[:, last], late.growth[:, last], atol=1e-9)


@given(st.lists(st.sampled_from([0, 0, 60, 100, 150]), max_size=60))
def test_sharing_batches_by_weekday_keeps_the_total(counts):
    published = np.array([[100.0] * 21 + counts + [100.0]])
    assert 0.9 * published.sum() <= clean_days(published)[0].sum() <= published.sum() + 1e-6


def test_without_large_misses_the_ridge_regression_is_scikit_learns():
    from sklearn.linear_model import Ridge

    rng = np.random.default_rng(0)
    design, errors, weights = rng.normal(size=(60, 5)), rng.normal(0, 0.2, (60, 4)), rng.random(60)
    peer = Ridge(7.0, fit_intercept=False).fit(design, errors, weights)
    np.testing.assert_allclose(huber_ridge(design, errors, weights, 7.0), peer.coef_.T)


def test_one_wild_error_hardly_moves_the_regression():
    errors = np.append(np.full(99, 0.5), 1000.0)[:, None]
    assert huber_ridge(np.ones((100, 1)), errors, np.ones(100), 0.0) == pytest.approx(0.5, abs=0.02)


def test_a_last_report_that_token_counts_follow_is_still_the_one_to_start_from():
    published = np.array([[9000.0] * 40 + [0, 20]])
    assert np.flatnonzero(clean_days(published)[1][0])[-1] == 39
