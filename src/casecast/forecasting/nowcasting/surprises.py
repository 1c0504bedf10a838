"""Where reports do not follow their usual delays: a change of pace, a long tail, and restatements."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from casecast.data.panel import Panel
from casecast.data.steps import Floats
from casecast.forecasting.nowcasting.triangle import DELAYS, SMALL_COUNT, Triangle, delayed
from casecast.models.growth.rolling import lagged, trailing_mean

_PACE_HALF_LIFE = 4.0  # in cycles
_SPANS = {1: (1,), 7: (1, 4, 7)}  # by cycle: the last vintages that are judged together
_LEAST_CHANGE, _DEVIATIONS = 0.25, 4.0  # of the log of the pace
_LEAST_DUE = 0.25  # of the newest reports; where less is still to come, its pace says nothing of them
_MIN_JUDGED = 4  # earlier vintages
_LARGEST_PACE_ERROR = 0.6
_SD_OVER_MAD = 1.48  # a normal distribution's

_MANY_LATE, _CYCLES_COMPARED = 0.05, 3

_RESTATED_HALF_LIFE = 10.0  # in cycles
_BY_CHANCE = 0.02  # of the vintages leave their band in the next one without being restated
_HIDDEN, _MAX_CHANCE = 2.0, 0.6  # as many again stay inside the band, or come with a later vintage
_OWN_PRIOR, _POOLED_PRIOR = 8.0, 5.0  # in vintages
_PRIOR_CHANCE, _PRIOR_SIZE, _SIZE_POWER = 0.1, 0.5, 0.75
_SD_OVER_MEAN = 1.25  # of a normal distribution's absolute values


class Pace(NamedTuple):
    ratio: Floats  # by place: the latest reports over those that were due, or 1 if that is usual
    error: Floats  # places × delays: what that adds to the error of the log of the share


def pace_of(triangle: Triangle, share: Floats) -> Pace:
    """Of the reports for dates already seen. New dates cannot tell: fewer reports may be fewer cases."""
    came, due = _came_and_due(triangle)
    newest = np.nansum(triangle.known[-1, :, : triangle.cycle], axis=1) / triangle.cycle
    came, due, newest = (np.append(one, [triangle.members @ one], axis=0) for one in (came, due, newest))
    ratio, error = np.ones(len(share)), np.zeros(share.shape)
    for span in _SPANS[triangle.cycle]:
        change = _unusual_change(span * trailing_mean(came, span), span * trailing_mean(due, span), span)
        change *= due[:, -span:].mean(axis=1) >= _LEAST_DUE * newest
        own = np.exp(np.where(change[:-1] == 0, change[-1], change[:-1]))  # or else that of all places
        in_span = np.clip(1 - np.nan_to_num(lagged(share, span)) / share, 0, 1)
        error = np.maximum(error, np.abs(np.log1p(in_span * (own[:, None] - 1))))
        ratio = np.where(np.abs(np.log(own)) > np.abs(np.log(ratio)), own, ratio)
    return Pace(ratio, np.minimum(error, _LARGEST_PACE_ERROR))


def _came_and_due(triangle: Triangle) -> tuple[Floats, Floats]:
    """Places × vintages: what each added to earlier dates, and would have at its weekday's usual rates."""
    ages, cycle, gaps = triangle.ages[1:], triangle.cycle, -np.diff(triangle.ages)
    added = triangle.revised - triangle.known[:-1]
    then, added = (np.where(np.isfinite(added), one, 0.0) for one in (triangle.known[:-1], added))
    lags = ages - ages[:, None]
    alike = (lags > 0) & (lags % cycle == 0) & (gaps == gaps[:, None])
    weights = alike * 0.5 ** (np.abs(lags) / cycle / _PACE_HALF_LIFE)
    rates = (weights @ (triangle.members @ added)) / (weights @ (triangle.members @ then) + 1)
    return added.sum(axis=2).T * alike.any(axis=1), (then * rates[:, None]).sum(axis=2).T


def _unusual_change(came: Floats, due: Floats, span: int) -> Floats:
    """By row: the log of the last ratio over the usual one, or 0 unless it is far beyond the earlier ones."""
    logs = np.log(np.maximum(came, 1) / np.maximum(due, 1))
    earlier = np.ma.masked_where(due < SMALL_COUNT / 2, logs)[:, :-span]
    if earlier.shape[1] < _MIN_JUDGED:
        return np.zeros(len(logs))
    usual = np.ma.median(earlier, axis=1).filled(0.0)
    spread = _SD_OVER_MAD * np.ma.median(np.abs(earlier - usual[:, None]), axis=1).filled(0.0)
    spread, change = np.maximum(spread, np.maximum(due[:, -1], 1) ** -0.5), logs[:, -1] - usual
    is_judged = (earlier.count(axis=1) >= _MIN_JUDGED) & (due[:, -1] >= SMALL_COUNT)
    is_judged &= (came[:, -1] > 0) & (usual > -1)  # counts that fall, or seldom change, have been restated
    return np.asarray(
        change * (is_judged & (np.abs(change) > np.maximum(_LEAST_CHANGE, _DEVIATIONS * spread)))
    )


def later_share(panel: Panel, triangle: Triangle, share: Floats) -> float:
    """The reports that come after the longest delay that is seen, over those before, or 0 if they are few.

    They show as reports that have not tailed off by then, or as steady additions to older periods.
    """
    seen, step, members = min(len(panel.ends), share.shape[1]), panel.step, triangle.members
    untailed = 1 - np.average(share[:, seen - 1 - max(seen // 4, 1)], weights=members)
    added = [0.0] * _CYCLES_COMPARED
    vintages = [*panel.earlier[-_CYCLES_COMPARED * step.cycle :: step.cycle], panel]
    for at, (then, now) in enumerate(pairwise(vintages)):
        if len(old := then.ends[: -DELAYS[step.unit]]):
            before, after = (one.lookup(panel.names, old) for one in (then, now))
            edge = np.nansum(members * before[:, -_CYCLES_COMPARED * step.cycle :].mean(axis=1))
            periods = (now.origin - then.origin).days / step.mean_days
            added[at] = np.nansum(members[:, None] * (after - before)) / (periods * edge + SMALL_COUNT)
    later = float(max(untailed, min(added)))
    return later if later > _MANY_LATE and panel.kind == "count" else 0.0


class Restatements(NamedTuple):
    """Revisions far beyond a place's usual ones."""

    chance: Floats  # by place
    size: Floats  # by delay: the standard deviation of one, in a count of 1

    @classmethod
    def of(cls, triangle: Triangle, share: Floats, error: Floats) -> "Restatements":
        """From each vintage whose last cycle the next one took out of its band."""
        cycle, gaps, then = triangle.cycle, -np.diff(triangle.ages), triangle.known[:-1]
        since = share / delayed(share, gaps, 1.0)
        misses = triangle.revised * since - then
        recency = 0.5 ** (triangle.ages[:-1, None, None] / cycle / _RESTATED_HALF_LIFE) / cycle
        weights, misses, counts = np.isfinite(misses) * recency, np.nan_to_num(misses), np.fmax(then, 0)
        is_outside = np.abs(misses) > 2 * np.sqrt((error * counts) ** 2 + np.abs(1 - since) * counts + 0.1)
        tried, missed = (one[..., :cycle].sum(axis=2) for one in (weights, weights * is_outside))
        pooled = (missed.sum() + _POOLED_PRIOR * _PRIOR_CHANCE) / (tried.sum() + _POOLED_PRIOR)
        own = (missed.sum(axis=0) + _OWN_PRIOR * pooled) / (tried.sum(axis=0) + _OWN_PRIOR)
        weights = weights * (2 * missed > tried)[..., None]
        sizes = np.abs(misses) / (np.maximum(counts, counts + misses) + 1) ** _SIZE_POWER
        prior = _PRIOR_SIZE / 2 ** (np.arange(share.shape[1]) / cycle)
        size = ((weights * sizes).sum(axis=(0, 1)) + prior) / (weights.sum(axis=(0, 1)) + 1)
        return cls(np.clip(_HIDDEN * (own - _BY_CHANCE), 0, _MAX_CHANCE), _SD_OVER_MEAN * size)

    def deviations(self, counts: Floats, delays: np.ndarray) -> Floats:
        """In cases. A larger count is restated by more of them, but by a smaller part."""
        return np.append(self.size, 0.0).take(delays, mode="clip") * (np.fmax(counts, 0) + 1) ** _SIZE_POWER
