"""What every model in the registry owes its callers."""

import datetime
import json

import numpy as np
import pytest
from support.simulated import WEEK_OF_CASES, with_noise

from casecast.errors import CasecastError
from casecast.models import naive
from casecast.models.interface import Estimate, Forecast, Window
from casecast.models.noise import fit_noise, noisy_forecast
from casecast.models.registry import BUILT_IN
from casecast.models.runner import ForecastFailed, fit_model, forecast_fit
from casecast.results.store import DatedWindow, read_fit, write_fit

# `pooled` needs other places and `seasonal` a year, and they have tests of their own.
FORECASTERS = [name for name, one in BUILT_IN.items() if one.forecasts and name not in ("pooled", "seasonal")]
ORIGIN = datetime.date(2021, 2, 16)
ORDINARY = with_noise(np.resize(WEEK_OF_CASES, 35) * 0.98 ** np.arange(35), 0.05, seed=0).round()


def median(fit):
    assert fit.status == "ok", fit.reason
    return np.median(forecast_fit(fit, 14).paths, axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("model", FORECASTERS)
@pytest.mark.parametrize("level", [0, 1, 500])
def test_a_constant_is_forecast_as_that_constant(model, level):
    within = 0.07 if model == "learned" else 0.03  # a net was never told that exactly
    assert median(fit_model(model, Window(np.full(20, level)))) == pytest.approx(level, rel=within, abs=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("model", FORECASTERS)
@pytest.mark.parametrize("day", [3, 70])
def test_one_spike_among_zeros_gives_a_forecast_near_zero(model, day):
    cases = np.zeros(139)
    cases[day] = 40
    assert median(fit_model(model, Window(cases, phase_starts=(0,)))).mean() < 1


@pytest.mark.parametrize("days", [6, 12])
def test_models_that_need_more_days_are_skipped_and_the_others_run(days):
    fits = {model: fit_model(model, Window(ORDINARY[:days])) for model in FORECASTERS}
    assert {fit.status for fit in fits.values()} == {"ok", "skipped"}
    assert all(str(days) in fit.reason for fit in fits.values() if fit.status == "skipped")
    assert fits["ensemble"].status == "ok"


@pytest.mark.slow
@pytest.mark.parametrize("model", FORECASTERS)
def test_whole_millions_fit_as_floats_do_and_a_stored_fit_forecasts_as_a_fresh_one(model, tmp_path):
    window = Window((ORDINARY * 3000).astype(np.int32), phase_starts=(0, 20))
    as_floats = Window(window.cases.astype(float), phase_starts=(0, 20))
    write_fit(
        tmp_path / "fit.json", fit_model(model, window), DatedWindow("P", ORIGIN, ORIGIN, window), {}, 2021
    )
    stored, fresh = (
        forecast_fit(read_fit(tmp_path / "fit.json"), 14),
        forecast_fit(fit_model(model, as_floats), 14),
    )
    assert np.array_equal(stored.paths, fresh.paths)
    low, high = np.quantile(fresh.paths, [0.025, 0.975], axis=0)
    assert (low >= 0).all() and (low < fresh.point).all() and (fresh.point < high).all()


def test_another_seed_gives_other_paths_about_the_same_point():
    fit = fit_model("naive", Window(ORDINARY))
    one, other = forecast_fit(fit, 14, seed=1), forecast_fit(fit, 14, seed=2)
    assert np.array_equal(one.point, other.point) and not np.array_equal(one.paths, other.paths)


@pytest.mark.parametrize("model", ["periodic", "periodic_joint", "phases_periodic"])
def test_no_weekday_pattern_is_fitted_to_weekly_reports(model):
    fit = fit_model(model, Window(np.repeat([70.0, 90, 80, 60, 65], 7), seasonal=False))
    assert (fit.status, "weekly" in fit.reason) == ("skipped", True)


def test_a_recurrence_that_would_stay_at_zero_is_skipped():
    fit = fit_model("base", Window(np.concatenate([np.zeros(10), ORDINARY])))
    assert (fit.status, "cannot grow from zero" in fit.reason) == ("skipped", True)


@pytest.mark.parametrize(
    ("part", "broken", "reason"),
    [
        ("fit", lambda *_: Estimate(np.full(35, np.nan), {}), "not finite"),
        ("fit", lambda *_: 1 / 0, "ZeroDivisionError"),
        ("forecast", lambda *_: Forecast(np.full(14, np.nan), np.ones((8, 14))), "not finite"),
        ("forecast", lambda *_: Forecast(np.full(14, 1e9), np.ones((8, 14))), r"reaches 1e+09"),
    ],
)
def test_nonsense_from_a_model_is_a_failure_with_a_reason(part, broken, reason, monkeypatch):
    monkeypatch.setattr(naive, part, broken)
    fit = fit_model("naive", Window(ORDINARY))
    assert (fit.status, fit.estimate, reason in fit.reason) == ("failed", None, True)
    with pytest.raises(ForecastFailed):
        forecast_fit(fit, 14)


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        ("arma", {}, "Did you mean 'arima'"),
        ("base", {"objectve": "both"}, "Did you mean 'objective'"),
        ("base", {"a": {"min": 2, "max": 1}}, "min must not be above max"),
        ("base", {"b": 1.5}, "at most 1"),
        ("base", {"q": "six"}, "settings.base.q must be a whole number"),
        ("periodic", {"p1": []}, "p1 must be from 1"),
    ],
)
def test_a_wrong_name_or_setting_is_explained(model, settings, message):
    with pytest.raises(CasecastError, match=message):
        fit_model(model, Window(ORDINARY), settings)


def test_the_noise_variances_are_recovered_from_paths_that_have_them():
    truth = {"walk": 0.004, "daily": 0.02}
    point, paths = noisy_forecast(np.full(14, 1e4), truth, 4000, np.random.default_rng(0))
    assert fit_noise((point, path) for path in paths) == pytest.approx(truth, rel=0.15)


def test_a_fit_from_a_later_format_is_refused(tmp_path):
    (tmp_path / "fit.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(CasecastError, match="later casecast"):
        read_fit(tmp_path / "fit.json")


@pytest.mark.parametrize(
    ("fault", "way_out"),
    [
        (OSError("dlopen(libllvmlite.dylib): Library not loaded"), "libllvmlite.*Install casecast again"),
        (ModuleNotFoundError("No module named 'numba'"), "Install casecast again"),
        (MemoryError(), "ran out of memory"),
    ],
)
def test_a_fault_of_the_machine_stops_the_job_and_is_not_stored_as_the_fits_status(
    monkeypatch, fault, way_out
):
    def fit(*_):
        raise fault

    monkeypatch.setattr("casecast.models.ensemble.fit", fit)
    with pytest.raises(CasecastError, match=way_out):
        fit_model("ensemble", Window(np.arange(30.0)))
