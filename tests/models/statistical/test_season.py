import datetime

import numpy as np
import pytest

from casecast.data.steps import MONTHLY
from casecast.models.interface import Window
from casecast.models.runner import fit_model, forecast_fit


def monthly_window(per_day):
    last_days = (np.datetime64("2015-02") + np.arange(len(per_day))).astype("M8[D]") - 1
    cases = per_day * MONTHLY.lengths(last_days)
    return Window(cases, seasonal=False, step=MONTHLY, origin=last_days[-1].astype(datetime.date))


@pytest.mark.parametrize("model", ["holt_winters", "holt_winters_multiplicative", "arima", "nnar"])
def test_monthly_counts_get_a_yearly_season_once_there_are_two_years(model):
    truth = 100 * np.exp(np.sin(np.arange(72) * np.pi / 6) + (np.arange(72) % 12 == 4))
    noisy = truth * np.random.default_rng(0).lognormal(0, 0.03, 72)
    fit = fit_model(model, monthly_window(noisy[:60]))
    assert fit.estimate.parameters["season_length"] == 12
    days = np.array([31, 29, 31, 30, 31, 30])
    np.testing.assert_allclose(forecast_fit(fit, 6).point / days, truth[60:66], rtol=0.25)
    assert fit_model(model, monthly_window(noisy[:24])).status == "ok"
    assert "season_length" not in fit_model(model, monthly_window(noisy[:23])).estimate.parameters
