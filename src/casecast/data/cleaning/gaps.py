"""Tell days without a report from days without a case.

A report is a day with a positive count, and its interval is the days since the report before it.
`least` is the number of expected cases at which a run of zeros is no longer believed.
"""

from statistics import fmean, median

import numpy as np

from casecast.data.steps import WEEK

_LEVEL_DAYS = 14
# Below a case a day, even a long run of zeros is believed.
_MIN_RATE = 1.0
# A report that makes up for k days is near k + 1 days' worth. This is the least part of the k that counts.
_CATCH_UP = 0.5
# A Monday that is less than this much above the days around it holds no weekend, however quiet.
_NO_CATCH_UP, _MAX_CLOSED = 0.35, 3
_STEADY = 0.75  # of the reports follow the open day before them
# A quiet month after so few cases a day is an outbreak's end, and so is a quiet week after they have
# halved. After more cases a day, it is the reports that have stopped.
_QUIET_DAYS, _SMALL_OUTBREAK = 28, 20.0
_TOKEN = 0.01  # of the daily level
_MIN_NEIGHBOUR_RATIO = 10  # the reports on both sides are this many times the tokens between them


def find_batches(
    counts: np.ndarray, blank: np.ndarray, least: float, weekly_file: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The reports that hold several days: each one's day, the days it covers, and whether it is weekly."""
    days = np.flatnonzero(counts > 0)
    intervals = np.diff(days, prepend=-1)
    if not (intervals > 1).any():
        return days[:0], days[:0], days[:0] > 0
    after_blank = blank[days - 1] & (intervals > 1)
    unbelievable = _implausible_zeros(counts, days, intervals, after_blank, least)
    if weekly_file:
        unbelievable &= _stands_out(counts[days])  # or else the week before is simply lost
    elif _closed_weekdays(counts, days, intervals):
        unbelievable &= intervals >= WEEK
    weekly = after_blank if weekly_file else _weekly(intervals, unbelievable)
    covered = np.where(unbelievable, intervals, np.where(weekly, np.minimum(intervals, WEEK), 1))
    batch = covered > 1
    return days[batch], covered[batch], weekly[batch]


def lost_weeks(counts: np.ndarray, blank: np.ndarray, least: float) -> np.ndarray:
    """Of a weekly file: the days of each unlikely 0 that the next week does not make up for."""
    days, lost = np.flatnonzero(counts > 0), np.zeros(len(counts), dtype=bool)
    intervals = np.diff(days, prepend=-1)
    if len(days):
        unlikely = _implausible_zeros(counts, days, intervals, blank[days - 1], least) & (intervals > WEEK)
        for at in np.flatnonzero(unlikely & ~_stands_out(counts[days])):
            lost[days[at - 1] + 1 : days[at] + 1 - WEEK] = True
    return lost


def _stands_out(reports: np.ndarray) -> np.ndarray:
    """For each report: is it far enough above those on both sides to hold a skipped one too?"""
    sides = np.pad(reports, 1, mode="reflect")
    return reports >= (1 + _CATCH_UP) * (sides[:-2] + sides[2:]) / 2


def _closed_weekdays(counts: np.ndarray, days: np.ndarray, intervals: np.ndarray) -> bool:
    """Are there weekdays that never have a count, and that the next report does not make up for?"""
    closed = np.bincount(days % WEEK, minlength=WEEK) == 0
    if not 1 <= closed.sum() <= _MAX_CLOSED:
        return False
    reopening = closed[(days - 1) % WEEK] & (days > days[0]) & (intervals < WEEK)
    ordinary = intervals == 1
    # Among scattered cases, some weekday can lack one by chance.
    if reopening.sum() < 2 or np.mean(ordinary | reopening) < _STEADY or not ordinary.any():
        return False
    # Each is set against the ordinary days around it, so that growth does not pass for a catch-up.
    usual = np.interp(days[reopening], days[ordinary], counts[days[ordinary]])
    return bool(np.median(counts[days[reopening]] / usual) < 1 + _NO_CATCH_UP)


def _implausible_zeros(
    counts: np.ndarray, days: np.ndarray, intervals: np.ndarray, after_blank: np.ndarray, least: float
) -> np.ndarray:
    """For each report: do the rates on both sides say that the zeros before it hide cases?"""
    totals = np.concatenate([[0.0], np.cumsum(counts)])
    history = days[:-1] + 1
    span = np.minimum(history, _LEVEL_DAYS)
    before = (totals[history] - totals[history - span]) / span
    zeros, report = intervals[1:] - 1, counts[days[1:]]
    rate = np.minimum(before, report / intervals[1:])
    hidden = (rate >= _MIN_RATE) & (rate * zeros >= least)
    # A few days say little about the rate, so a lone zero after them must also be made up for.
    hidden &= (history >= WEEK) | (zeros > 1) | after_blank[1:] | (report >= before * (1 + _CATCH_UP))
    return np.concatenate([[False], hidden])


def _weekly(intervals: np.ndarray, unbelievable: np.ndarray) -> np.ndarray:
    """For each report: is it part of a weekly rhythm?"""
    whole = intervals % WEEK == 0
    whole[0] = False
    # Four reports in a row on one weekday are no chance, however small they are.
    three = whole & _next(whole) & _next(_next(whole))
    weekly = three | _previous(three) | _previous(_previous(three)) | (whole & unbelievable)
    # A holiday moves a weekly report by a day or two.
    long = unbelievable & (intervals >= WEEK - 2)
    weekly |= long & (_previous(weekly | long) | _next(weekly))
    opens = intervals >= WEEK
    opens[0] = True
    return weekly | (opens & _next(weekly))


def starts_mid_week(counts: np.ndarray, least: float) -> int:
    """How many days of the first weekly total lie before the series' first day."""
    days = np.flatnonzero(counts > 0)
    if len(days) < 2 or days[0] >= WEEK - 1 or (days[1] - days[0]) % WEEK:
        return 0
    intervals = np.diff(days, prepend=-1)
    known = np.where(counts > 0, counts, 0.0)
    unbelievable = _implausible_zeros(known, days, intervals, np.isnan(counts[days - 1]), least)
    return int(WEEK - 1 - days[0]) if _weekly(intervals, unbelievable)[0] else 0


def count_late(counts: np.ndarray, blank: np.ndarray, weekly: np.ndarray, least: float) -> int:
    """How many of the last days still wait for their report. `counts` has its batches spread."""
    filled, reports = np.flatnonzero(~blank), np.flatnonzero(counts > 0)
    blanks = len(counts) - 1 - (int(filled[-1]) if len(filled) else -1)
    if not len(reports):
        return blanks
    last = int(reports[-1])
    quiet = len(counts) - 1 - last
    if quiet <= blanks:
        return quiet
    recent = counts[max(last + 1 - _LEVEL_DAYS, 0) : last + 1].tolist()
    # Medians ignore a lone cluster, and the last three days show an outbreak that has died down.
    level, latest = max(median(recent), median(recent[-WEEK:])), fmean(recent[-3:])
    ended = latest < _SMALL_OUTBREAK and quiet > (WEEK if latest < level / 2 else _QUIET_DAYS)
    if min(level, latest) >= least / 2 and level * quiet >= least and not ended:
        return quiet
    return max(blanks, quiet % WEEK) if weekly[last] else blanks


def _next(marks: np.ndarray) -> np.ndarray:
    return np.concatenate([marks[1:], [False]])


def _previous(marks: np.ndarray) -> np.ndarray:
    return np.concatenate([[False], marks[:-1]])


def pool_tokens(counts: np.ndarray) -> list[int]:
    """Move token counts into the next report, or the last if none follows. Return the days that changed.

    A handful of cases between days of thousands is a day without a report: 92009, 2, 0, 145472.
    """
    if len(counts) <= 2 * WEEK:
        return []
    totals = np.concatenate([[0.0], np.cumsum(counts)])
    means = (totals[WEEK:-1] - totals[: -WEEK - 1]) / WEEK
    # The lower of the last two weeks, so that one backlog does not make tokens of the days after it.
    level = np.concatenate([np.zeros(2 * WEEK), np.minimum(means[WEEK:], means[:-WEEK])])
    token = (counts > 0) & (counts < _TOKEN * level)
    if not token.any():
        return []
    reports, tokens = np.flatnonzero((counts > 0) & ~token), np.flatnonzero(token)
    following = np.searchsorted(reports, tokens)
    changed = []
    for at in np.unique(following).tolist():
        days, sides = tokens[following == at], reports[at - 1 : at + 1]
        pooled = counts[days].sum()
        # A whole week of small counts is a real fall.
        if days[-1] - sides[0] < WEEK and counts[sides].min() > _MIN_NEIGHBOUR_RATIO * pooled:
            counts[sides[-1]] += pooled
            counts[days] = 0.0
            changed += [*days.tolist(), int(sides[-1])]
    return changed
