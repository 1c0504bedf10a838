"""From forecasts of cases to forecasts of the weekly totals that will be published.

Models forecast cleaned days, but hubs and backtests score the weekly totals as published. A place that
reports on Tuesdays puts Wednesday's cases in the next week's total, and a missed report swells the next one.
A week's total depends only on the day of its last report, so each path draws that day from recent weeks.
Every model's paths pass through this step.
"""

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.steps import SATURDAY
from casecast.models.growth.daily_cleaning import clean_days
from casecast.models.interface import WEEK, Floats

_WEEKS_RECALLED, _DECAY = 8, 0.5
DAYS_RECALLED = (_WEEKS_RECALLED + 4) * WEEK  # the first weeks show the cleaner what is usual
_REPEAT_PROBABILITY = 0.5  # the chance that a week's last report falls as it did the week before
_MIN_ROUNDS = 2  # equal gaps that make a schedule
_BACK_FILL = 0.3  # the chance that an overdue report is later entered under its own date


def is_reported_in_rounds(reported: Floats) -> bool:
    """Do the reports come at one fixed gap of over a week, such as a fortnight? No weekly pattern fits."""
    gaps = np.diff(np.flatnonzero(np.isfinite(reported[-DAYS_RECALLED:])))
    return bool(len(gaps) >= _MIN_ROUNDS and gaps[0] > WEEK and (gaps == gaps[0]).all())


def published_weeks(
    reported: Floats,
    origin_weekday: int,
    late_days: int,
    paths: Floats,
    rng: np.random.Generator,
    last_weekday: int = SATURDAY,
    missed_from: float = Policy().missed_from,
) -> Floats:
    """Paths × weeks of published totals. Week 0 holds the day after the origin, which ends `reported`.

    `paths` start `late_days` before that day. A week that they do not finish is left out.
    """
    seen = (origin_weekday - last_weekday) % WEEK  # the days of week 0 that are past
    weeks = (paths.shape[1] - late_days + seen) // WEEK
    if not weeks:
        return np.empty((len(paths), 0))
    published = np.nan_to_num(reported)
    # Days are counted from the origin. Cases up to day d are owed[:, late_days + d].
    owed = np.concatenate([np.zeros((len(paths), 1)), paths.cumsum(axis=1)], axis=1)
    owed -= np.maximum(published[len(published) - late_days :], 0.0).sum()
    habits, chances = _last_report_days(
        reported, seen, late_days, float(np.median(paths[:, 0])) < missed_from
    )

    def draw() -> Floats:
        return rng.choice(habits, len(paths), p=chances)

    def owed_at(days: Floats) -> Floats:
        column = np.maximum(late_days + days, 0).astype(int)
        return np.maximum(owed[np.arange(len(paths)), column], 0.0)

    back_filled = rng.random(len(paths)) < _BACK_FILL
    paid = np.where(back_filled, owed_at(np.nan_to_num(draw() - seen - WEEK, nan=-np.inf)), 0.0)
    totals, last_report = np.zeros((len(paths), weeks)), draw()
    for week in range(weeks):
        day = last_report + week * WEEK - seen
        due = np.maximum(paid, owed_at(np.where(day > 0, day, -np.inf)))
        totals[:, week], paid = due - paid, due
        last_report = np.where(rng.random(len(paths)) < _REPEAT_PROBABILITY, last_report, draw())
    totals[:, 0] += np.maximum(published[max(len(published) - seen, 0) :], 0.0).sum()
    return totals


def _last_report_days(reported: Floats, seen: int, late_days: int, quiet: bool) -> tuple[Floats, Floats]:
    """The day (1 is the first, NaN is none) of the last report in each recent week, and a chance for each.

    In a `quiet` place, a 0 is a report too.
    """
    recent = reported[-DAYS_RECALLED:]
    reports = clean_days(recent[None])[1][0] & ((recent > 0) | quiet)
    reports[max(len(reports) - late_days, 0) :] = False
    if WEEK <= len(reports) < WEEK + seen:  # seven days, but no whole week: wrap them round
        reports, seen = np.roll(reports[-WEEK:], seen), 0
    weeks = min((len(reports) - seen) // WEEK, _WEEKS_RECALLED)
    if weeks < 1:
        return np.array([float(WEEK)]), np.ones(1)
    by_week = reports[: len(reports) - seen][-weeks * WEEK :].reshape(weeks, WEEK)
    days = np.where(by_week.any(axis=1), WEEK - by_week[:, ::-1].argmax(axis=1), np.nan)
    chances = _DECAY ** np.arange(weeks)[::-1]
    return days, chances / chances.sum()
