"""New counts that turn into running totals are noticed, and an outbreak is not taken for them."""

import numpy as np
import pytest
from support.surveillance import by_day

from casecast.errors import CasecastError

EXPECT = {"cumulative": False, "expect": "long,whole,fluctuating"}


def poisson(means, seed=0):
    return np.random.default_rng(seed).poisson(means)


def weekly(*places):
    rows = [(7 * at + 5, f"P{place}", n) for place, own in enumerate(places) for at, n in enumerate(own)]
    return by_day("week_ending,place,cases", rows)


def turned(counts, weeks, before=0):
    return [*counts[:-weeks], *(before + np.cumsum(counts[-weeks:]))]


@pytest.mark.parametrize(
    "counts",
    [
        turned(poisson([300] * 60), 4),
        turned(poisson([30] * 60), 8),
        turned(poisson([300] * 60), 35),
        turned(poisson([300] * 60), 3, before=9000),
        turned(poisson([*[100] * 50, *range(130, 430, 20)]), 7),
        turned(poisson([*[2, 40] * 20, *[300] * 40]), 4),
    ],
)
def test_last_weeks_that_are_running_totals_are_refused_or_warned_of(counts, read, caplog):
    with pytest.raises(CasecastError, match=r"running totals at its end.*not fluctuating"):
        read(weekly(counts), **EXPECT)
    pinned = read(weekly(counts)).description.pinned
    assert "look like running totals" in caplog.text
    read(weekly(counts), **pinned)


def test_several_places_together_need_fewer_weeks(read):
    places = [turned(poisson([40] * 60, seed), 4) for seed in range(5)]
    read(weekly(places[0]), **EXPECT)
    with pytest.raises(CasecastError, match="running totals"):
        read(weekly(*places), **EXPECT)


def test_many_places_that_rise_together_are_no_stronger_evidence_than_a_few(read):
    read(weekly(*(turned(poisson([15] * 60, seed), 3) for seed in range(64))), **EXPECT)


def test_a_rare_disease_is_not_refused(read):
    read(weekly([*[2, 1, 0] * 5, *[1, 0, 0] * 30]), **EXPECT)


def test_counts_that_hardly_varied_do_not_make_a_short_rise_certain(read):
    read(weekly([*[1000, 1001] * 20, 1000, 1700, 2400]), **EXPECT)


@pytest.mark.parametrize("level", [5, 100, 5000])
@pytest.mark.parametrize(
    "rise",
    [
        1.2 ** np.arange(15),
        1.5 ** np.arange(12),
        2.0 ** np.arange(8),
        1 + np.arange(15) / 4,
        1 + 20 / (1 + 1.6 ** -np.arange(-10, 5)),
        np.array([4, 4.2, 4.5, 4.6]),
    ],
)
def test_a_rising_season_is_not_refused(level, rise, read, caplog):
    for seed in range(5):
        read(weekly(poisson(level * np.append(np.ones(50), rise), seed)), **EXPECT)
    assert "running totals" not in caplog.text
