"""A new outbreak is followed, and each sign of one keeps something else from being taken for it."""

import numpy as np
import pytest
from support.panels import loaded

import casecast
from benchmarks.outbreaks import forecasts
from casecast.models.growth.history import History, total_of
from casecast.models.learned import outbreak

ALWAYS = (-1e9, 1 - 1e9)  # a sign that allows any series


def found(totals):
    totals = np.array([totals], float)
    one = outbreak.Outbreak.of(History(totals, *[None] * 4), totals.shape[1] - 1)
    return one.share[0], total_of(one.onward[0, 0]) / totals[0, -1]


@pytest.mark.parametrize("before", [[], [0] * 30])
def test_a_tripling_goes_on_with_a_note_and_a_band_that_allows_a_halt(before):
    made = casecast.forecast(loaded([*before, 5, 15, 45, 135]), "1w", step="week")
    assert 300 < made["median"][0] < 450 and made["lower_95"][0] < 135 and made["upper_95"][0] > 600
    assert any("new outbreak" in note for note in made.attrs["notes"])


@pytest.mark.parametrize(
    ("sign", "totals"),
    [
        ("NEWNESS", [300, *[5] * 20, 15, 45, 135]),
        ("STEADINESS", [5, 60, 62, 64]),
        ("BEND", [5, 40, 400, 600]),
        ("EARLIER_HIGH", [2000, 4000, 8000, 16_000]),
    ],
)
def test_each_sign_keeps_a_series_out(sign, totals, monkeypatch):
    assert found(totals)[0] == 0
    monkeypatch.setattr(outbreak, sign, ALWAYS)
    assert found(totals)[0] == 1


def test_the_weeks_of_the_rise_itself_are_no_earlier_high():
    assert found(np.round(20 * 1.3 ** np.arange(9)))[0] == 1


def test_the_first_imported_cases_do_not_set_the_rate():
    assert found([0, 0, 40, 400, 800])[1] == pytest.approx(2, rel=0.05)


def test_the_latest_growth_counts_most():
    assert found([10, 100, 100, 200, 400])[1] > 1.8


def test_a_steeper_last_week_of_few_cases_is_partly_taken_for_luck():
    assert 2.2 < found([13, 36, 70, 210])[1] < 2.5


def test_no_outbreak_doubles_faster_than_every_two_days():
    assert found([10, 1000, 100_000])[1] == pytest.approx(2**3.5, rel=0.05)


@pytest.mark.slow
def test_in_simulated_outbreaks_the_median_is_about_as_often_too_high_as_too_low():
    too_low, held = forecasts("week", 16)[["too_low", "held"]].mean()
    assert 0.35 <= too_low <= 0.70 and held >= 0.9
