"""Tell running totals from new counts."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from casecast.data import vocabulary
from casecast.data.assembly.running_totals import HISTORY
from casecast.data.findings import Findings
from casecast.data.options import ask

# New counts fall about as often as they rise. Totals fall only when they are corrected.
_RARELY, _OFTEN = 0.07, 0.25
_ENOUGH_RISES, _ENOUGH_STEPS = 10, 14
_STEEP = 0.05
_MIN_JUDGED, _LONGEST_RISE = 6, 28  # reports
_SPEEDING, _POISSON_SHARE = 3, 0.25
_ROUNDING = 4  # the most that rounding to whole numbers adds to a third difference
# The log odds that one series has turned into totals. Four or more need half as much, in their median.
_TURNED, _JUMP = 8.0, 3.0  # a jump to the total so far is a second assumption, and costs some of them
_LATEST_TURN, _RECENT = 12, 26  # reports after the last fall, and before the turn
_LEAST_SCATTER = 0.1  # of a count's logarithm


class Shape(NamedTuple):
    steps: int
    rises: int
    falls: int
    declines: int  # the series that fall steeply twice in a row, which no correction does
    series: int

    @property
    def only_rises(self) -> bool:
        if self.declines > _OFTEN * self.series:
            return False
        if self.rises >= _ENOUGH_RISES:
            return self.falls <= _RARELY * (self.rises + self.falls)
        return not self.falls and self.rises >= 3 and self.steps >= _ENOUGH_STEPS

    @property
    def fluctuates(self) -> bool:
        often = self.falls >= 3 and self.falls > _OFTEN * (self.rises + self.falls)
        return often or self.declines > _OFTEN * self.series


def guess_cumulative(name: str, series: Sequence[np.ndarray], by_period: bool, findings: Findings) -> bool:
    """Whether a column holds running totals. `by_period` says that its counts are weekly or monthly."""
    subject = repr(name) if name else "the counts"
    cumulative, why, weak = _by_name(name, subject, series, by_period), "by the name", False
    if cumulative is None:
        cumulative, why, weak = _by_shape(name, series, by_period)
    if cumulative is None:
        problem = f"The numbers in {subject} hardly fall: a rising season's new counts, or running totals?"
        raise ask(problem, "cumulative", False, True)
    fact = f"Read {subject} as {'running totals' if cumulative else 'new counts'}, {why}."
    findings.guess("cumulative", cumulative, fact, not cumulative, weak=weak)
    return cumulative


def _by_name(name: str, subject: str, series: Sequence[np.ndarray], by_period: bool) -> bool | None:
    words = vocabulary.words(name)
    if words & vocabulary.DAILY and not words & vocabulary.CUMULATIVE:
        return False
    named = words & vocabulary.CUMULATIVE or vocabulary.key(name).endswith("todate")
    if not named and not words & vocabulary.TOTAL:
        return None
    if trend_of(series) != "fluctuating":
        if by_period and not named and _could_be_a_season(series, by_period):
            problem = f"{subject} could be a rising season's new counts, or running totals."
            raise ask(problem, "cumulative", False, True)
        return True
    if words & vocabulary.CUMULATIVE:
        raise ask(f"{subject} is named like a running total, but often falls.", "cumulative", True, False)
    return None


def _by_shape(name: str, series: Sequence[np.ndarray], by_period: bool) -> tuple[bool | None, str, bool]:
    """The reading if there is one, its reason, and whether that is weak."""
    shapes = [_shape(values) for values in series]
    climbing = sum(shape.only_rises and shape.rises >= 2 * _ENOUGH_STEPS for shape in shapes)
    if min(climbing, sum(shape.fluctuates for shape in shapes)) >= max(len(shapes) / 4, 1):
        problem = (
            "Some places' numbers only rise, like running totals, and others also fall. Make them one kind."
        )
        raise ask(problem, "cumulative", False, True)
    shape = _pooled(shapes)
    if not shape.only_rises:
        weak = shape.rises > 1 and not shape.falls
        return False, "though these few numbers never fall" if weak else "since they do not only rise", weak
    if all(map(_is_formula, series)):
        return False, "though they never fall", True
    if _could_be_a_season(series, by_period):
        return False if vocabulary.words(name) & vocabulary.EVENTS else None, "in a rising season", True
    return True, "since they hardly fall", True


def trend_of(series: Sequence[np.ndarray]) -> str | None:
    """`rising` as only running totals do, `fluctuating` as only new counts do, or neither."""
    shape = _pooled([_shape(values[values != 0]) for values in series])
    if shape.fluctuates:
        return "fluctuating"
    return "rising" if shape.only_rises and shape.rises > _LONGEST_RISE else None


def turned_into_totals(series: Sequence[np.ndarray]) -> bool:
    """Are the last reports running totals of what were new counts?"""
    odds = [max(_odds_of_turns(values[values >= 0]), default=0.0) for values in series]
    return bool(np.median(odds) >= _TURNED / min(np.sqrt(len(odds)), 2))


def _odds_of_turns(values: np.ndarray) -> Iterator[float]:
    """For each start since the last fall, how much better its rises continue the counts than its values.

    The totals start from the last count, or with a jump. An outbreak may keep its level or its growth.
    """
    logs, falls = np.log1p(values), np.flatnonzero(np.diff(values) < 0)
    firsts = range(falls[-1] + 1, len(values) - 2)[:_LATEST_TURN] if len(falls) >= 3 else ()
    for first, jump in product(firsts, (0, 1)):
        counts, rises = logs[: first + 1 - jump][-_RECENT:], np.log1p(np.diff(values[first:]))
        if abs(np.median(rises[:3]) - np.median(counts[-3:])) <= np.log(2):
            scatter = max(np.sqrt(np.mean(np.diff(counts) ** 2)), _LEAST_SCATTER)
            growth = np.diff(logs[first - jump :])
            surprises = np.minimum(np.abs(growth), np.abs(np.diff(growth, prepend=0)))
            steps = (surprises, np.diff(rises, prepend=counts[-1]))
            as_counts, as_totals = (
                3 * np.log1p((one / scatter) ** 2 / 5).sum() for one in steps
            )  # Student's t
            yield as_counts - as_totals + (logs[first + 1 :] - rises).sum() - _JUMP * jump


def _shape(values: np.ndarray) -> Shape:
    known = values[~np.isnan(values)]
    steps = np.diff(known)
    steep = steps < -_STEEP * known[:-1]
    declines = int((steep[1:] & steep[:-1]).any())
    return Shape(len(steps), int(np.count_nonzero(steps > 0)), int(np.count_nonzero(steps < 0)), declines, 1)


def _could_be_a_season(series: Sequence[np.ndarray], by_period: bool) -> bool:
    """New counts rise without a break only for some weeks, and then they speed up and are noisy.

    A count near n scatters by sqrt(n) or more. A running total scatters only as much as its last rise does.
    """
    largest = max(series, key=np.nansum)
    known = largest[~np.isnan(largest)]
    known = known[np.argmax(known > 0) :]
    rises = np.diff(known)
    if len(rises) < _MIN_JUDGED or len(rises) > _LONGEST_RISE * (2 if (rises < 0).any() else 1):
        return False
    third = len(rises) // 3
    speeding = rises[-third:].mean() > _SPEEDING * max(rises[:third].mean(), 0)
    # A third difference has 20 times the variance of the values.
    noisy = np.mean(np.diff(known, 3) ** 2 / (20 * np.maximum(known[2:-1], 1))) >= _POISSON_SHARE
    return bool(speeding or noisy) if by_period else bool(speeding and noisy)


def _is_formula(values: np.ndarray) -> bool:
    """Is it a smooth curve from well above 0, like a model's new counts? Real totals rise unevenly."""
    known = values[~np.isnan(values)]
    rises = np.diff(known)
    if len(rises) < _ENOUGH_RISES or known[0] < HISTORY * rises[0] or (rises[len(rises) // 2 :] <= 0).any():
        return False
    return bool((np.abs(np.diff(rises, 2)) <= np.maximum(_ROUNDING, 0.02 * rises[2:])).all())


def _pooled(shapes: Sequence[Shape]) -> Shape:
    return Shape(*(sum(counts) for counts in zip(*shapes, strict=True)))
