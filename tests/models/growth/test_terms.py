"""Each term of `trend` has a check here, which holds with the term and fails without it."""

import numpy as np
import pytest
from support.panels import waves, weekly_windows, window_of

from benchmarks.ablation import TERMS, replaced
from casecast.models.growth.history import MEDIAN
from casecast.models.interface import Panel
from casecast.models.runner import fit_model

CHECKS = {}


def check_of(term):
    return lambda check: CHECKS.setdefault(term, check)


@pytest.mark.parametrize("term", TERMS)
def test_a_term_does_its_job_and_nothing_else_does(term):
    assert CHECKS[term]()
    with replaced(TERMS[term].without):
        assert not CHECKS[term]()


def quantiles(window):
    return np.expm1(fit_model("trend", window).estimate.state["quantiles"])


def weekly_medians(*rows):
    return quantiles(weekly_windows(np.array(rows, dtype=float))[0])[:, MEDIAN]


def daily_medians(counts, others=()):
    panel = Panel(np.vstack([counts, *others]), 4) if len(others) else None
    return quantiles(window_of(counts, panel))[:, MEDIAN]


@check_of("earlier years' growth")
def a_rise_is_expected_before_it_starts():
    year = np.append(np.full(46, 1000.0), 1000 * np.exp([0.5, 1, 1.5, 1.5, 1, 0.5]))
    return weekly_medians(np.resize(year, 2 * 52 + 44))[3] > 1.2 * 1000


@check_of("earlier years' level")
def an_unusual_low_is_expected_to_pass():
    return weekly_medians([1000] * 150 + [200] * 10)[3] > 1.4 * 200


@check_of("holidays")
def a_dip_in_the_same_week_of_every_year_is_expected_again():
    counts = np.full(4 * 52 + 18, 1000.0)
    counts[np.round(20 + 52.18 * np.arange(4)).astype(int)] = 600
    coming = weekly_medians(counts)
    return coming.argmin() == 3 and coming[3] < 0.85 * coming[:2].min()


@check_of("outliers")
def one_places_wild_week_is_not_carried_on():
    return weekly_medians([1000] * 29 + [20_000], *[[1000] * 30] * 5)[0] < 2000


@check_of("past errors")
def a_steady_past_gives_narrower_bands_than_an_erratic_one():
    noise = np.random.default_rng(0).normal(size=45)
    steady, erratic = (quantiles(weekly_windows(5000 * np.exp([size * noise]))[0])[0] for size in (0.03, 0.3))
    return np.log(erratic[-1] / erratic[0]) > 2 * np.log(steady[-1] / steady[0])


@check_of("following the others")
def a_place_that_never_rose_with_the_others_is_not_expected_to_now():
    others = 2000 * np.exp(2 * np.sin(np.arange(41) / 3))
    return weekly_medians([2000] * 41, *[others] * 7)[3] < 1.1 * 2000


@check_of("the last days")
def a_rise_counts_for_more_in_the_last_days_than_earlier_in_the_week():
    late, early = ([1000] * 28 + week for week in ([1000] * 4 + [1200] * 3, [1200] * 3 + [1000] * 4))
    return daily_medians(late)[1] > 1.1 * daily_medians(early)[1]


@check_of("rough reports")
def a_trend_is_followed_less_far_in_rough_reports():
    smooth = 1000 * 1.04 ** np.arange(42)
    rough = smooth * np.resize([0.75, 1.25], 42)
    growth = [daily_medians(counts)[1] / counts[-7:].sum() for counts in (smooth, rough)]
    return growth[1] < 0.85 * growth[0]


def second_weeks_error(counts):
    known, truth = counts[:, :-14], counts[:, -7:].sum(axis=1)
    panel = Panel(known, 4)
    medians = [quantiles(window_of(own, panel, row))[1, MEDIAN] for row, own in enumerate(known)]
    return np.abs(np.log(medians / truth)).mean()


@check_of("the regression")
def the_turns_of_regular_waves_are_learnt():
    return second_weeks_error(waves(12, 400)) < 0.15


@check_of("all places' growth")
def a_place_that_has_followed_the_others_is_expected_to_follow_again():
    growth = np.repeat(np.random.default_rng(0).normal(0, 0.03, 61), 7)
    growth[-14:-7] = 0
    forecasts = []
    for last_week in (-0.05, 0.05):
        growth[-7:] = last_week
        counts = 5000 * np.exp(growth.cumsum())
        forecasts.append(daily_medians(counts[:-7], [counts[7:], counts[7:], counts[:-7], counts[:-7]])[0])
    return forecasts[1] > 1.05 * forecasts[0]


@check_of("batches by weekday")
def a_missed_report_does_not_change_the_forecast():
    counts = np.resize(1000 * np.array([0.3, 1.6, 1.2, 1.1, 1.1, 1.0, 0.7]), 45)
    missed = np.append(counts[:-4], [0, 0, counts[-4:-1].sum(), counts[-1]])
    return daily_medians(missed)[1] == pytest.approx(daily_medians(counts)[1], rel=0.01)


@check_of("steady outbreaks")
def growth_of_a_fifth_a_day_is_followed():
    truth = 5 * 1.2 ** np.arange(31)
    return daily_medians(truth[:24])[0] > 0.6 * truth[24:].sum()


@check_of("backlogs")
def a_day_of_old_cases_is_not_carried_on():
    return daily_medians([1000] * 40 + [50_000, 1000])[0] < 2 * 7000
