"""The share of each recent count that has been reported so far: a chain ladder, and its own past errors.

A link is what a count was in one vintage over what it was a cycle later. A cycle is a week for daily
counts, so both dates keep their weekday along a chain. The share is the product of the links still to come.
The constants were chosen on German hospitalisations, the forecast hubs' vintages and simulations together.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from casecast.data.panel import Panel
from casecast.data.steps import Days, Step
from casecast.forecasting.nowcasting.surprises import Restatements, later_share, pace_of
from casecast.forecasting.nowcasting.triangle import SMALL_COUNT, Triangle, delayed, median_ratio
from casecast.models.interface import Floats

_RECENT_HALF_LIFE, _LONG_HALF_LIFE, _ERROR_HALF_LIFE = 2.0, 7.0, 10.0  # in cycles
_LARGE_COUNT = 300.0  # a larger count says little more about the delays than this one
_OUTLIER = 3.5  # in median absolute deviations of the links
_LARGEST_ERROR = 0.5
_PRIOR_ERROR = 0.5  # of the share still to come, before there are past errors
_PRIOR_VINTAGES = 2.0  # the weight of that prior
_GIVEN_ERROR = 0.3  # of the share still to come, where the user gives the delay
_MIN_SHARE = 0.001
_MIN_REVEALED, _MAX_HIDDEN = 0.2, 0.7  # of a vintage's error: at once, and after each cycle
_ORDINARY, _ODD_VINTAGE = 0.66, 5.0  # a vintage's error counts as at most 5 times that quantile of them
_MIN_REVISING = 0.33  # a place that revises in fewer of its vintages has had accidents, which say less
_MEAN_ABSOLUTE_ERROR = 0.75  # in standard deviations, of Student's t with 5 degrees of freedom
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Completeness:
    """`share` and `error` are places × delays, and delay 0 is the latest period."""

    share: Floats  # above 1 where counts are revised down
    error: Floats  # the standard deviation of the log of the true share, beyond counting noise
    persistence: Floats  # by place: the correlation of past errors a cycle apart
    only_rises: bool = True
    restatements: Restatements | None = None
    pace: Floats | None = None  # by place: of its latest reports, over the usual one
    later: float = 0.0  # the reports beyond the longest delay, over those within it

    def since(self, ages: np.ndarray) -> "Completeness":
        """Of places whose last reports have these ages. Nothing is known of the periods after those."""
        delays = np.arange(self.share.shape[1]) - ages[:, None]
        share, error = (
            np.take_along_axis(one, np.maximum(delays, 0), 1) * (delays >= 0)
            for one in (self.share, self.error)
        )
        return replace(self, share=share, error=error)


class _Links(NamedTuple):
    before: Floats  # links × places × delays, weighted
    after: Floats
    first_ages: np.ndarray  # of each link's two vintages
    last_ages: np.ndarray
    stride: int  # the periods that a link spans


class _Chain(NamedTuple):
    """Vintages × places × delays."""

    share: Floats
    variance: Floats
    links: Floats


def estimate_completeness(panel: Panel, triangle: Triangle) -> Completeness:
    """At the origin, from at least two vintages."""
    links = _links(triangle)
    shares = _shares(links, triangle.ages, triangle.cycle, triangle.members)
    error, persistence = _past_errors(triangle, shares, links.last_ages[0])
    share = np.where(triangle.revising[:, None] > 0, np.maximum(shares[-1], _MIN_SHARE), 1.0)
    # One or two links may be accidents, and then the trend should decide.
    error = np.hypot(error, np.log(share) / (2 * len(links.before)))
    restatements = Restatements.of(triangle, share, error)
    pace, later = pace_of(triangle, share), later_share(panel, triangle, share)
    error = np.sqrt(error**2 + pace.error**2 + later**2)
    return Completeness(
        share / (1 + later), error, persistence, triangle.only_rises, restatements, pace.ratio, later
    )


def given_completeness(
    delay: tuple[float, float], step: Step, ends: Days, as_of: np.datetime64
) -> Completeness:
    """Of the periods with these last days, latest first, if delays are gamma with this mean and deviation."""
    from scipy.special import gammainc

    mean, sd = delay
    waited = [
        (as_of - np.arange(first, end + 1)).astype(int)
        for first, end in zip(step.first_days(ends), ends, strict=True)
    ]
    by_day = (gammainc((mean / sd) ** 2, np.maximum(days + 0.5, 0) * mean / sd**2) for days in waited)
    share = np.maximum([[shares.mean() for shares in by_day]], _MIN_SHARE)
    return Completeness(share, _GIVEN_ERROR * (1 - share), np.zeros(1))


def _links(triangle: Triangle) -> _Links:
    ages, known = triangle.ages, triangle.known
    stride = triangle.cycle if ages[0] - ages[-1] >= 2 * triangle.cycle else 1
    last = np.searchsorted(-ages, stride - ages)
    first, last = np.flatnonzero(last < len(ages)), last[last < len(ages)]
    gaps = ages[first] - ages[last]
    before, after = known[first], delayed(known[last], gaps, np.nan)
    usable = (before >= 0) & (after >= 0)
    before, after = np.where(usable, before, 0.0), np.where(usable, after, 0.0)
    weights = triangle.members[:, None] / (1 + np.maximum(before, after) / _LARGE_COUNT)
    if (gaps != stride).any():
        before = before * _to_one_stride(before * weights, after * weights, gaps, stride)[:, None]
    before = _without_outliers(before, after)
    size = 1 + np.maximum(before, after) / _LARGE_COUNT
    return _Links(before / size, after / size, ages[first], ages[last], stride)


def _to_one_stride(before: Floats, after: Floats, gaps: np.ndarray, stride: int) -> Floats:
    """Links × delays: the factors that make links across uneven gaps comparable."""
    before, after, delays = before.sum(axis=1), after.sum(axis=(0, 1)), np.arange(before.shape[-1])
    share = np.ones(len(delays) + gaps.max())
    for delay in delays[after > 0][::-1]:
        share[delay] = before[:, delay] @ share[delay + gaps] / after[delay]
    return _ratio(share[delays + gaps[:, None]], share[delays + stride])


def _without_outliers(before: Floats, after: Floats) -> Floats:
    """One report that went missing, or one that was wrong, is not a pattern."""
    usual, scatter = median_ratio(before, after)
    scatter = np.maximum(scatter, np.abs(1 - usual) / 3)  # weekdays differ by about the usual change
    limit = _OUTLIER * np.maximum(scatter * after, np.maximum(np.sqrt(after) / 6, 1.0))
    return np.clip(before, usual * after - limit, usual * after + limit)


def _shares(links: _Links, ages: np.ndarray, cycle: int, members: np.ndarray) -> Floats:
    """Vintages × places × delays: the share as it would have been estimated at each vintage.

    That of all places over many weeks is adjusted for the last weeks, the weekday and the place.
    """
    stride, lags = links.stride, links.last_ages - ages[:, None]
    long, recent = (
        (lags >= 0) * 0.5 ** (np.abs(lags) // cycle / half) for half in (_LONG_HALF_LIFE, _RECENT_HALF_LIFE)
    )
    before, after = ((members @ counts)[:, None] for counts in (links.before, links.after))
    same_day = (links.first_ages - links.first_ages[:, None]) % stride == 0
    noise = before - after * _ratio(np.tensordot(same_day, before, 1), np.tensordot(same_day, after, 1))
    overall = _chain(long, before, after, noise, np.ones(1), stride)
    share = overall.share
    for weights in (recent, long * ((links.first_ages - ages[:, None]) % stride == 0)):
        share = share * _credible(_chain(weights, before, after, noise, overall.links, stride), overall)
    expected = links.after * _ratio(before, after)
    noise = links.before - expected * _ratio(links.before.sum(axis=0), expected.sum(axis=0))
    if len(members) > 1:
        share = share * _credible(
            _chain(long, links.before, links.after, noise, overall.links, stride), overall
        )
    return share


def _chain(
    weights: Floats, before: Floats, after: Floats, noise: Floats, prior: Floats, stride: int
) -> _Chain:
    """`weights` is vintages × links. The `prior` links count as one case."""
    cases = np.tensordot(weights, after, 1) + 1
    links = (np.tensordot(weights, before, 1) + prior) / cases
    variance = (np.tensordot(weights**2, noise**2, 1) + np.abs(1 - prior) + _TINY) / cases**2
    share = links.copy()
    for delay in reversed(range(share.shape[-1] - stride)):
        now, rest = (..., delay), (..., delay + stride)
        variance[now] = variance[now] * share[rest] ** 2 + variance[rest] * links[now] ** 2
        share[now] *= share[rest]
    return _Chain(share, variance + _TINY**2, links)


def _credible(group: _Chain, overall: _Chain) -> Floats:
    """A group's share over the overall one, shrunk to 1 as far as chance could explain the difference."""
    difference = group.share - overall.share
    spread = np.mean(difference**2, axis=(0, 1))
    for _ in range(3):  # the variance between groups, by weighted moments
        weights = 1 / (group.variance + spread) ** 2
        spread = np.maximum(np.average(difference**2 - group.variance, (0, 1), weights), 0.0)
    return 1 + spread / (spread + group.variance) * difference / np.maximum(overall.share, _TINY)


def _past_errors(triangle: Triangle, shares: Floats, first_estimate: int) -> tuple[Floats, Floats]:
    """Each earlier vintage's estimate is set against what its counts have become since."""
    gaps, then, share = triangle.ages[:-1] - triangle.ages[-1], triangle.known[:-1], shares[-1]
    since = _ratio(shares[:-1], delayed(share, gaps, 1.0))
    expected = delayed(triangle.known[-1], gaps, np.nan) * since
    usable = (then >= 0) & (expected > 0) & (triangle.ages[:-1] <= first_estimate)[:, None, None]
    then, expected = np.where(usable, then, 1.0), np.where(usable, expected, 1.0)
    counting = np.abs(1 - since) / expected
    squares = np.minimum((then / expected - 1) ** 2, _LARGEST_ERROR**2 + 9 * counting)

    to_come = np.maximum.accumulate(np.abs(1 - share).mean(axis=0)[::-1])[::-1] + _TINY
    # A recent vintage has shown only part of its error.
    hidden = np.minimum(
        delayed(to_come[None], gaps, 0.0) / to_come, _MAX_HIDDEN ** (gaps / triangle.cycle)[:, None, None]
    )
    revealed = np.maximum(1 - hidden, _MIN_REVEALED)
    recency = usable * 0.5 ** (gaps / triangle.cycle / _ERROR_HALF_LIFE)[:, None, None]
    recency /= np.sqrt(triangle.cycle)  # the errors of one week's vintages are much alike
    weights = recency * expected / (expected + SMALL_COUNT)
    prior = _PRIOR_VINTAGES * (_PRIOR_ERROR * np.minimum(to_come, 1)) ** 2
    excess = np.maximum((weights * (squares - counting)).sum(axis=(0, 1)) + prior, 0.0)
    variance = excess / ((weights * revealed).sum(axis=(0, 1)) + _PRIOR_VINTAGES) + _TINY

    own = _own_error(squares / (variance * revealed + counting), recency * variance / variance.max()) ** 2
    own *= np.minimum(triangle.revising[:, None] / _MIN_REVISING, 1.0) ** 2
    clustering = np.maximum(own - 1, 0) * np.abs(1 - share)
    error = np.sqrt(own * variance + clustering / (np.fmax(triangle.known[-1], 0) + SMALL_COUNT))

    signed = np.sign(then - expected) * np.sqrt(squares * weights)
    newer, older = signed[..., : -triangle.cycle], signed[..., triangle.cycle :]
    products = [
        (one * other).sum(axis=(0, 2)) for one, other in ((newer, older), (newer, newer), (older, older))
    ]
    return error, products[0] / (np.sqrt(products[1] * products[2]) + _TINY)


def _own_error(squares: Floats, weights: Floats) -> Floats:
    """Places × 1: each one's errors over the usual ones. Most revisions are small, and a few are huge."""
    totals = weights.sum(axis=2)
    misses = (weights * np.sqrt(squares)).sum(axis=2) / (totals + _TINY) / _MEAN_ABSOLUTE_ERROR
    ordered = np.sort(np.where(totals > _TINY, misses, np.inf), axis=0)
    ordinary = np.take_along_axis(ordered, (_ORDINARY * (totals > _TINY).sum(axis=0)).astype(int)[None], 0)
    misses = np.minimum(misses, _ODD_VINTAGE * ordinary)
    return np.asarray(((totals * misses).sum(axis=0) + 1) / (totals.sum(axis=0) + 1))[:, None]


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return (numerator + _TINY) / (denominator + _TINY)
