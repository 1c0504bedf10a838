import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.signal import lfilter
from sklearn.neural_network import MLPRegressor
from support.thesis import STARTS, thesis_window

from casecast.errors import CasecastError
from casecast.models.interface import Window
from casecast.models.runner import fit_model, forecast_fit, model_settings
from casecast.models.statistical.nnar import Nets, choose_days, half_gradient, train


def noise_around_500(days, seed):
    return np.expm1(np.log(500) + np.random.default_rng(seed).normal(0, 0.3, days))


def test_the_gradient_is_that_of_the_squared_error():
    rng = np.random.default_rng(0)
    inputs, targets, weights = rng.normal(size=(20, 2)), rng.normal(size=20), rng.normal(size=13)

    def net(flat):
        return Nets(flat[:9].reshape(1, 3, 3), flat[None, 9:])

    numerical = approx_fprime(weights, lambda flat: np.sum((net(flat).predict(inputs) - targets) ** 2) / 2)
    exact = half_gradient(net(weights), np.column_stack([inputs, np.ones(20)]), targets)[0]
    np.testing.assert_allclose(exact, numerical, atol=1e-4)


def test_the_nets_learn_the_curve_that_scikit_learn_does():
    rng = np.random.default_rng(1)
    inputs, unseen = rng.uniform(-2, 2, (2, 200, 2))

    def curve(x):
        return np.tanh(2 * x[:, 0]) - 0.3 * x[:, 1] ** 2

    targets = curve(inputs) + rng.normal(0, 0.05, 200)
    ours = train(inputs, targets, units=4, repeats=10, rng=rng).predict(unseen)
    theirs = MLPRegressor(
        hidden_layer_sizes=[4], activation="logistic", solver="lbfgs", max_iter=2000, random_state=0
    )
    assert np.std(ours - theirs.fit(inputs, targets).predict(unseen)) < 0.1 * np.std(targets)
    assert np.std(ours - curve(unseen)) < 0.1 * np.std(targets)


def test_a_known_nonlinear_law_is_recovered():
    scaled = [0.3]
    for _ in range(122):
        scaled.append(3.8 * scaled[-1] * (1 - scaled[-1]))
    cases = np.expm1(5 + np.array(scaled))
    fit = fit_model("nnar", Window(cases[:120]), {"p": 1, "P": 0, "k": 4})
    np.testing.assert_allclose(forecast_fit(fit, 3).point, cases[120:], rtol=0.05)


def test_the_number_of_days_is_that_of_a_known_autoregression():
    shocks = np.random.default_rng(2).normal(0, 0.1, 400)
    week = np.resize([0.9, 0.4, 0, -0.2, 0.3, -0.5, -0.9], 400)
    assert choose_days(6 + lfilter([1], [1, -0.4, 0.2, -0.5], shocks) + week, period=7) == 3


@pytest.mark.parametrize("place", STARTS)
def test_the_thesis_windows_get_the_shape_that_r_chooses(place):
    found = fit_model("nnar", thesis_window(place)[0]).estimate.parameters
    assert (found["p"], found["P"], found["k"]) == (1, 1, 2)


def test_the_band_of_an_overfitted_net_comes_from_unseen_days():
    cases = noise_around_500(54, seed=3)
    fit = fit_model("nnar", Window(cases[:40]), {"p": 7, "k": 8})
    assert np.std(np.log(fit.estimate.fitted / cases[:40])) < 0.03
    point, paths = forecast_fit(fit, 14)
    lower, median, upper = np.quantile(paths, [0.025, 0.5, 0.975], axis=0)
    np.testing.assert_allclose(median, point, rtol=1e-3)
    assert np.log(paths[:, 0]).std() > 0.25
    assert ((lower < cases[40:]) & (cases[40:] < upper)).sum() >= 12


def test_the_state_holds_the_net_for_a_diagram():
    state = fit_model(
        "nnar", Window(noise_around_500(42, 4)), {"p": 2, "P": 2, "k": 3, "repeats": 5}
    ).estimate.state
    assert state["lags"] == [1, 2, 7, 14]
    assert np.shape(state["hidden_weights"]) == (5, 3, 4 + 1)
    assert np.shape(state["output_weights"]) == (5, 3 + 1)


def test_the_seed_alone_decides_the_nets():
    window = Window(noise_around_500(30, 5))
    first, again, other = (fit_model("nnar", window, seed=seed).estimate.state for seed in (1, 1, 2))
    assert first == again
    assert first["hidden_weights"] != other["hidden_weights"]


def test_longer_lags_need_more_days():
    fit = fit_model("nnar", Window(noise_around_500(25, 6)), {"P": 3})
    assert (fit.status, fit.reason) == ("skipped", "needs at least 28 days of data, and has 25")


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"p": 0, "P": 0}, "no input"), ({"k": 0}, "k must be"), ({"repeats": 10**6}, "repeats must be")],
)
def test_wrong_settings_are_refused(settings, message):
    with pytest.raises(CasecastError, match=message):
        model_settings("nnar", settings)
