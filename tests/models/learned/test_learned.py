"""The shipped net and its blend, on simulated epidemics whose truth is known."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support.panels import loaded, seasons

import casecast
from casecast.errors import CasecastError
from casecast.models.growth.history import LEVELS, MEDIAN
from casecast.models.learned import features, outlook
from casecast.models.learned.net import SHIPPED, load_weights
from casecast.models.learned.training.archive import STEPS

BOTH = pytest.mark.parametrize("model", ["learned", "ensemble"])
YEARS = seasons(4, 8 * 52)
TROUGH = 6 * 52 + 30


def forecast(values, horizon="4w", unit="week", **options):
    step = "month" if unit == "month" else "week"
    return casecast.forecast(loaded(values, unit), horizon, step=step, place="P0", **options)


def log_error(made, came):
    return np.abs(np.log(made["median"] / came[: len(made)])).mean()


def test_the_shipped_weights_are_small_and_saw_nothing_after_june_2025():
    assert SHIPPED.stat().st_size < 2e6 and str(load_weights().until) <= "2025-06-30"


def test_a_forecast_imports_no_pytorch():
    code = (
        "import sys, pandas, casecast; sys.modules['torch'] = None;"
        "weeks = pandas.date_range('2026-01-03', periods=9, freq='7D');"
        "print(casecast.fit(pandas.Series(50, weeks), 'learned').status)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "ok\n"


@pytest.mark.parametrize("unit", ["week", "month"])
@pytest.mark.parametrize("time", [0, 5, 60, 150])
def test_nothing_after_a_time_reaches_the_nets_inputs(unit, time):
    times, ends = np.array([time]), np.array(["2020-02-29"], "M8[D]")
    then, now = (features.inputs(one, times, ends, STEPS[unit]) for one in (YEARS[:, : time + 1], YEARS))
    np.testing.assert_allclose(then.features, now.features, atol=1e-9)
    np.testing.assert_allclose(then.guides, now.guides, atol=1e-9)


@BOTH
def test_from_a_trough_the_next_season_is_foreseen(model):
    made, came = forecast(YEARS[:, :TROUGH], "30w", model=model), YEARS[0, TROUGH : TROUGH + 30]
    assert log_error(made, came) < 0.4 * log_error(forecast(YEARS[:, :TROUGH], "30w", model="trend"), came)
    assert abs(made["median"].argmax() - came.argmax()) <= 3
    assert ((made["lower_95"] <= came) & (came <= made["upper_95"])).mean() >= 0.9


@BOTH
def test_a_year_of_months_is_foreseen(model):
    months = np.random.default_rng(0).poisson(np.resize([20, 30, 90, 400, 900, 500, 100, *[30] * 5], 84))
    assert log_error(forecast(months[:72], "12m", "month", model=model), months[72:]) < 0.35


@BOTH
@pytest.mark.parametrize(("unit", "period"), [("week", "2026-W05"), ("month", "2026-02")])
def test_one_period_of_history_is_enough(model, unit, period):
    data = casecast.load(pd.DataFrame({unit: [period], "cases": [300]}))
    made = casecast.forecast(data, model=model, step=unit).iloc[0]
    assert made["lower_95"] < 200 < made["median"] < 450 < made["upper_95"]


@BOTH
def test_past_thirty_weeks_it_gives_way_to_earlier_years_and_says_so(model):
    known = YEARS[:, : TROUGH - 20]
    made, usual = (forecast(known, "52w", model=one) for one in (model, "seasonal"))
    np.testing.assert_allclose(made["median"][37:], usual["median"][37:], rtol=0.02)
    assert not np.allclose(made["upper_95"][30], usual["upper_95"][30], rtol=0.1)
    assert any("gives way to earlier years" in note for note in made.attrs["notes"])


def test_the_trend_says_by_name_that_it_levels_off():
    notes = forecast(YEARS, "5w", model="trend").attrs["notes"]
    assert any(note.startswith("The model Trend forecasts four weeks.") for note in notes)


def test_the_other_places_tell_a_small_one_of_a_rise():
    rise = np.outer([500, 900, 700], 1.3 ** np.maximum(np.arange(12) - 8, 0))
    among, alone = (forecast(one, model="learned") for one in ([[8] * 12, *rise.round()], [8] * 12))
    assert among["median"][1] > 1.1 * alone["median"][1]


def with_blend(tmp_path, **numbers):
    weights = load_weights()
    fixed = {name: np.full_like(weights.blends["week"].trend, one) for name, one in numbers.items()}
    blends = {**weights.blends, "week": weights.blends["week"]._replace(**fixed)}
    weights._replace(blends=blends).save(tmp_path / "net.npz")
    return {"weights": str(tmp_path / "net.npz")}


@pytest.mark.parametrize(
    ("member", "trend", "seasonal"), [("learned", 0, 0), ("trend", 1, 0), ("seasonal", 0, 1)]
)
def test_the_ensemble_is_the_member_that_has_all_the_weight(member, trend, seasonal, tmp_path):
    known, settings = YEARS[:, : TROUGH + 18], with_blend(tmp_path, trend=trend, seasonal=seasonal, widths=1)
    ours, its = forecast(known, settings=settings), forecast(known, model=member)
    np.testing.assert_allclose(*(one[["lower_95", "median", "upper_95"]] for one in (ours, its)), rtol=0.01)


def test_the_fitted_widths_stretch_the_band(tmp_path):
    narrow, wide = (forecast(YEARS, settings=with_blend(tmp_path, widths=one)) for one in (0.5, 1.5))
    spans = [np.log((one["upper_95"] + 3) / (one["lower_95"] + 3)) for one in (narrow, wide)]
    np.testing.assert_allclose(spans[1], 3 * spans[0], rtol=0.05)


def test_a_trusted_signal_moves_weight_to_the_trend_and_helps(monkeypatch):
    truth = 2000 * np.exp(np.random.default_rng(0).normal(0, 0.2, (8, 61)).cumsum(axis=1))
    data, signal = loaded(truth[:, :60].round()), loaded(truth[:, 1:] / 1e4, kind="rate")

    def error():
        made = casecast.forecast(data, "1w", step="week", signals=[signal]).sort_values("place")
        return log_error(made, truth[:, 60])

    with_it = error()
    monkeypatch.setattr(outlook, "TO_THE_TREND", 0.0)
    assert with_it < 0.9 * error()


@pytest.mark.parametrize(("last", "noted"), [("2025-06-21", True), ("2025-07-05", False)])
def test_a_forecast_from_the_days_that_training_saw_says_so(last, noted):
    notes = casecast.forecast(loaded(YEARS[0], last=last)).attrs["notes"]
    assert any("may flatter" in note for note in notes) == noted


def test_the_nets_quantiles_are_ordered_for_any_size():
    totals = np.random.default_rng(0).choice([0, 0, 1, 40, 900, 3e9, np.nan], (50, 130))
    totals[:, -1] = np.nan_to_num(totals[:, -1])
    given = features.inputs(totals, np.array([129]), np.array(["2020-02-29"], "M8[D]"), STEPS["week"])
    growth = load_weights().nets["week"].growth(given)
    assert growth.shape[-1] == len(LEVELS) and (np.diff(growth) >= 0).all()
    assert np.isfinite(given.scale.totals_of(growth)[..., MEDIAN]).all()


def rewritten(path, **arrays):
    with np.load(SHIPPED) as shipped:
        np.savez(path, **{**shipped, **arrays})


FAULTS = {
    "absent": lambda path: None,
    "empty": lambda path: path.write_bytes(b""),
    "text": lambda path: path.write_text("date,cases\n"),
    "cut short": lambda path: path.write_bytes(SHIPPED.read_bytes()[:100_000]),
    "a later format": lambda path: rewritten(path, format=2),
    "another shape": lambda path: rewritten(path, **{"week.mean": np.zeros(3)}),
    "not finite": lambda path: rewritten(path, **{"day.trend": np.full(13, np.nan)}),
    "a pickle": lambda path: rewritten(path, until=np.array([{}], object)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_file_of_weights_is_named(fault, tmp_path):
    FAULTS[fault](tmp_path / "net.npz")
    with pytest.raises(CasecastError, match=r"Cannot use the weights in .*net\.npz"):
        forecast(YEARS[0], settings={"weights": str(tmp_path / "net.npz")})
