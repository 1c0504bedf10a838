"""A signal of any unit, sign and step reaches a model whole, on the target's own periods."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from support.leads import WEEKLY, simulate

import casecast
from casecast.cli import main
from casecast.forecasting import pooling

WEEKS = pd.date_range("2020-01-04", periods=80, freq="W-SAT")
MONTHS = pd.date_range("2018-01-31", periods=40, freq="ME")
RNG = np.random.default_rng(0)
assert_same = partial(np.testing.assert_allclose, atol=1e-9)


def table(dates, **columns):
    return pd.DataFrame({"date": dates, **columns})


def cases(dates):
    return table(dates, cases=np.random.default_rng(1).poisson(200, len(dates)))


def seen(target, signal, **more):
    """The model's panel, and the signal on its periods."""
    panel = casecast.fit(casecast.load(target), signals=[signal], **more).window.panel
    return panel, next(iter(panel.covariates.values()))[0]


@pytest.mark.parametrize(
    "values",
    [
        RNG.normal(0, 0.4, 80).round(2),
        RNG.normal(0, 6, 80).round(),
        np.resize([-9, -14, -9, -22, 1, -9, -17, -12], 80),
        np.resize([0.1, 0.12, 0.1, 0.11, 9, 8, 9, 10, 0, 0], 80),
    ],
    ids=["index", "whole degrees", "frosts", "rain"],
)
def test_its_values_arrive_as_they_were_written(values):
    panel, found = seen(cases(WEEKS), table(WEEKS, value=values))
    assert_same(found, values)
    assert any(panel.signals.values()) == (values.min() >= 0)


def test_a_model_that_cannot_use_negative_values_says_so():
    fit = casecast.fit(casecast.load(cases(WEEKS)), signals=[table(WEEKS, oni=RNG.normal(0, 1, 80).round(2))])
    assert any("is not used. With its negative values" in note for note in fit.notes)


def test_learned_finds_a_temperatures_lead_of_twelve_weeks():
    counts, weather = (one[0] for one in simulate(0, WEEKLY, 1, 8, 12, -0.45))
    weeks = pd.date_range("2012-01-07", periods=len(counts), freq="W-SAT")
    signal = table(weeks, temperature=weather)
    fit = casecast.fit(casecast.load(table(weeks, cases=counts)), model="learned", signals=[signal])
    assert fit.parameters["weight of the table given (temperature)"] > 0.3


def test_a_rare_correction_leaves_counts_proportional():
    values = RNG.poisson(90, 80)
    values[30] = -2
    assert all(seen(cases(WEEKS), table(WEEKS, visits=values))[0].signals.values())


def test_weather_is_known_by_its_name_and_its_gaps_and_codes_are_unknown():
    values = np.resize([-30, -12, -25, -18, -21.0], 80)
    values[[5, 50]] = -99.9, 2
    frame = table(WEEKS, mean_temperature=values).drop(index=9)
    values[[5, 9]] = np.nan
    assert_same(seen(cases(WEEKS), casecast.load(frame))[1], values)


def test_days_are_averaged_into_the_targets_weeks():
    days = pd.date_range(end=WEEKS[-1], periods=560)
    values = RNG.normal(0, 5, 560).round(1)
    found = seen(cases(WEEKS), table(days, temperature=values))[1]
    np.testing.assert_allclose(found, values.reshape(80, 7).mean(axis=1), atol=1e-9)


def test_a_week_knows_the_last_month_that_had_ended():
    values = RNG.normal(0, 1, 40).round(2)
    found = seen(cases(WEEKS[:68]), table(MONTHS, oni=values))[1]
    assert_same(found, values[MONTHS.searchsorted(WEEKS[:68], "right") - 1])


def test_a_late_signal_was_as_late_at_every_past_time_and_one_that_has_stopped_is_unknown():
    values = RNG.normal(0, 1, 40).round(2)
    frame = table(MONTHS, oni=values)
    assert_same(seen(cases(MONTHS), frame[:-2])[1], [np.nan, np.nan, *values[:-2]])
    assert np.isnan(seen(cases(MONTHS), frame[:-8])[1]).all()


def test_a_fresher_vintage_was_as_fresh_at_every_past_time():
    values, as_of = RNG.normal(0, 1, 40).round(2), MONTHS[-1] + pd.Timedelta(days=3)
    target, signal = cases(MONTHS[:-1]).assign(as_of=as_of), table(MONTHS, oni=values, as_of=as_of)
    assert_same(seen(target, signal)[1], values[1:])


def test_nothing_after_the_origin_reaches_it():
    values = np.append(RNG.normal(20, 2, 30), RNG.normal(-20, 2, 10)).round(1)
    panel, found = seen(cases(MONTHS), table(MONTHS, temperature=values), until=MONTHS[29])
    assert_same(found, values[:30])
    assert all(panel.signals.values())


def test_the_command_takes_a_column_of_the_targets_own_file(tmp_path, monkeypatch):
    values, file, found = RNG.normal(0, 6, 80).round(), str(tmp_path / "both.csv"), []
    cases(WEEKS).assign(degrees=values).to_csv(file, index=False)
    align = pooling.on_periods_of
    monkeypatch.setattr(pooling, "on_periods_of", lambda *given: found.append(align(*given)) or found[-1])
    assert main(["forecast", file, "--signal", file, "--signal-option", "column=degrees"]) == 0
    assert_same(found[0][0], values)
    signal = casecast.load(file, column="degrees", kind="rate")
    assert list(seen(file, signal)[0].covariates) == ["both.csv (degrees)"]
