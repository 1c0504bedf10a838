"""Signals that lead by months, on simulated epidemics whose truth is known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from support.leads import WEEKLY, plain_history, seasonal, simulate, wandering

from benchmarks.ablation import replaced
from casecast.data.steps import MONTHLY
from casecast.models.growth.history import History, Shared
from casecast.models.growth.leads import with_leading_signals
from casecast.models.growth.seasons import periods_a_year


class Trial(NamedTuple):
    ratio: np.ndarray  # by horizon: of the mean error with the signal to that without
    moved: float  # the forecasts' mean change, over that error
    width: np.ndarray  # by horizon: the ratio of the scales
    covered: float


def until(history, stop):
    parts = (history.observed, history.reports, history.level, history.growth, history.scale)
    return History(*(part[:, :stop] for part in parts))


def trial(step, places, years, lead, effect=0.45, signal=None, worlds=8):
    """Three origins of each world. `signal` replaces the true one."""
    year, rows = round(periods_a_year(step)), []
    for seed in range(worlds):
        counts, weather = simulate(seed, step, places, years + 2, lead, effect)
        given = signal(np.random.default_rng([seed, 1]), *counts.shape, step) if signal else weather
        whole = plain_history(counts, step)
        for stop in years * year + np.arange(3) * (year // 3):
            plain, errors = until(whole, stop), whole.errors()[:, stop - 1]
            led = with_leading_signals(plain, [given[:, :stop]], step, Shared())
            rows.append([errors, (led.growth - plain.growth)[:, -1], plain.scale[:, -1], led.scale[:, -1]])
    errors, moves, before, after = np.concatenate(rows, axis=1)
    return Trial(
        np.abs(errors - moves).mean(axis=0) / np.abs(errors).mean(axis=0),
        np.abs(moves).mean() / np.abs(errors).mean(),
        (after / before).mean(axis=0),
        (np.abs(errors - moves) < 1.96 * after)[:, :lead].mean(),
    )


@pytest.mark.parametrize("places", [1, 6])
@pytest.mark.parametrize(
    ("step", "lead", "effect"),
    [(MONTHLY, 2, 0.45), (MONTHLY, 6, -0.45), (WEEKLY, 6, -0.45), (WEEKLY, 20, 0.45)],
)
def test_a_lead_of_either_sign_helps_up_to_its_length_with_bands_that_cover(step, lead, effect, places):
    found = trial(step, places, 7, lead, effect, worlds=(8 if places == 1 else 3) * (1 + (step == MONTHLY)))
    assert found.ratio[:lead].mean() < (0.9 if places == 1 else 0.75) and found.ratio[lead:].mean() < 1.04
    assert found.width[:lead].mean() < 0.8 and found.width[-1] > 0.95
    assert found.covered > 0.88


def el_nino(rng, places, periods, step):
    return np.tile(wandering(rng, 1, periods, step, 365), (places, 1))


def only_seasons(rng, places, periods, step):
    return seasonal(places, periods, step)


@pytest.mark.parametrize("signal", [wandering, el_nino, only_seasons])
@pytest.mark.parametrize(("step", "places", "worlds"), [(MONTHLY, 1, 24), (MONTHLY, 12, 8), (WEEKLY, 2, 5)])
def test_an_unrelated_signal_changes_next_to_nothing(step, places, worlds, signal):
    found = trial(step, places, 6, 2, signal=signal, worlds=worlds)
    assert found.ratio.mean() == pytest.approx(1, abs=0.01) and found.width.mean() > 0.99


@pytest.mark.parametrize("constant", ["AT_ALL", "AT_A_HORIZON"])
def test_each_doubt_keeps_noise_out(constant):
    def moved():
        return trial(MONTHLY, 1, 6, 2, signal=wandering, worlds=16).moved

    with replaced({f"leads.{constant}": (-2.0, -1.0)}):
        credulous = moved()
    assert moved() < 0.9 * credulous


@pytest.mark.parametrize("step", [MONTHLY, WEEKLY])
def test_a_short_history_changes_nothing(step):
    assert trial(step, 4, 2, 3, worlds=2).moved == 0


COUNTS, WEATHER = simulate(0, MONTHLY, 6, 9, 4, 0.45)
PLAIN = plain_history(COUNTS, MONTHLY)


def led(*signals, history=PLAIN):
    return with_leading_signals(history, signals, MONTHLY, Shared())


def test_the_unit_does_not_matter():
    np.testing.assert_allclose(led(32 + 1.8 * WEATHER).growth, led(WEATHER).growth, atol=1e-9)


def test_a_value_that_no_year_comes_near_is_not_followed():
    coded = WEATHER.copy()
    coded[0, -1] = 999
    assert np.abs(led(coded).growth - PLAIN.growth)[0, -1].max() < 1


def test_wild_counts_do_not_hide_a_lead():
    wild = replace(PLAIN, observed=np.where(np.arange(108) % 31 == 0, 1e9, COUNTS))
    assert led(WEATHER, history=wild).signal_weights[0, -1, 0] > 0.25


def test_a_warming_climate_is_not_credited_with_a_forecasters_bias():
    biased, warming = replace(PLAIN, growth=PLAIN.growth - 1), np.tile(np.arange(108.0), (6, 1))
    assert led(warming, history=biased).signal_weights[0, -1, 0] < 0.05


def test_the_useful_signal_gets_the_weight_and_its_copy_little():
    noise = wandering(np.random.default_rng(5), 6, 108, MONTHLY)
    other, useful, copy = led(noise, WEATHER, WEATHER).signal_weights[0, -1]
    assert other < 0.05 and useful > 0.5 and copy < 0.2


def test_a_place_without_the_signal_keeps_its_forecast_and_its_band():
    found = led(np.where(np.arange(6)[:, None] == 0, np.nan, WEATHER))
    np.testing.assert_array_equal([found.growth[0], found.scale[0]], [PLAIN.growth[0], PLAIN.scale[0]])
    assert np.isnan(found.signal_weights[0, -1, 0]) and found.signal_weights[1, -1, 0] > 0.5


def test_other_places_get_what_the_training_places_learnt():
    shared, alone = Shared(), plain_history(COUNTS[:1], MONTHLY)
    together = with_leading_signals(PLAIN, [WEATHER], MONTHLY, shared)
    found = with_leading_signals(alone, [WEATHER[:1]], MONTHLY, shared)
    np.testing.assert_allclose(found.growth[0], together.growth[0])


def test_an_earlier_years_forecasts_are_not_fitted_to_what_came():
    """Or its errors, which calibrate the bands, would flatter."""
    changed = COUNTS.copy()
    changed[:, 53] *= 3  # only forecasts from the months 48 to 59, which are one year, see it within 5 months
    first, second = (led(WEATHER, history=replace(PLAIN, observed=one)).growth for one in (COUNTS, changed))
    own_year, last = (
        np.abs(first - second)[:, times, :4].mean() for times in (slice(48, 60), slice(-12, None))
    )
    assert own_year < last / 2
