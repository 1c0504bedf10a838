"""A last value far from the rest may be an error or a new level."""

import numpy as np
import pytest
from support.panels import loaded

import casecast

LEVEL = np.random.default_rng(0).poisson(200, 60)


def forecast(values, unit="week", model="ensemble"):
    step = "month" if unit == "month" else "week"
    made = casecast.forecast(loaded(values, unit), "4m" if step == "month" else "4w", model=model, step=step)
    return made, any("is a jump" in note for note in made.attrs["notes"])


def holds(made, *levels):
    return (made["lower_95"] <= min(levels)).all() and (made["upper_95"] >= max(levels)).all()


@pytest.mark.parametrize("model", ["trend", "learned", "ensemble"])
@pytest.mark.parametrize(("unit", "periods"), [("day", 7), ("week", 1), ("month", 1)])
@pytest.mark.parametrize("before", [LEVEL, 0 * LEVEL], ids=["level", "none"])
def test_the_band_holds_both_levels_and_a_note_says_so(before, unit, periods, model):
    made, noted = forecast([*before, 1500], unit, model)
    assert noted and holds(made, periods * before.mean(), periods * 1500)


def test_the_band_holds_both_sides_of_a_fall():
    made, _ = forecast([*10 * LEVEL, 150])
    assert holds(made, 150, 2000) and len(made.attrs["notes"]) > 1


@pytest.mark.parametrize(
    "values",
    [
        [*100 * LEVEL, 40_000],
        [*np.random.default_rng(0).lognormal(5, 1, 60).round(), 2000],
        [*[0] * 30, 1, 0, 6],
        [1, 4, 16, 64, 256, 1024],
        [100, 100, 1000],
    ],
    ids=["a doubling", "a rough series", "a few cases", "steady growth", "too short to tell"],
)
def test_what_the_series_led_one_to_expect_is_no_jump(values):
    assert not forecast(values)[1]
