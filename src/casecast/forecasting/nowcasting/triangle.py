"""What each vintage said of its latest periods, as one array."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from casecast.data.panel import Panel
from casecast.data.steps import WEEK, Floats

DELAYS = {"day": 84, "week": 26, "month": 18}  # periods; an older count is taken as final
LONGEST_MISS = 2  # cycles; a longer run of zeros is believed
SMALL_COUNT = 20.0  # a smaller one says little about the revisions

_CYCLES_RECALLED, _MIN_VINTAGES = 26, 12
_MAX_CELLS = 8_000_000  # bounds the memory: thousands of places need few vintages
_RESTATED = 0.02  # a change of this size in the typical old count is a new definition, and no late report
_MIN_TELLING = 3  # vintages
_STEADY_CYCLES, _FEWEST_TELLING = 3, 4  # the latter in cases
_PART_OF_A_PAST = 0.7  # of what the older periods hold in other places, beside the newer
_NOMINAL_COUNT = 1000.0


@dataclass(frozen=True, eq=False)
class Triangle:
    known: Floats  # vintages × places × delays, in cases; delay 0 is each vintage's latest period
    ages: np.ndarray  # of the vintages, in periods before the origin, oldest first
    cycle: int
    members: np.ndarray  # 0 for a place that is a sum of others, which would count twice, and else 1
    report_ages: np.ndarray  # by place: of its last report, which the later vintages may only repeat
    first_ages: np.ndarray  # by place: of the first period that it reported in full

    @cached_property
    def revised(self) -> Floats:
        """Like `known[:-1]`: what the next vintage said of the same periods."""
        return delayed(self.known[1:], -np.diff(self.ages), np.nan)

    @property
    def only_rises(self) -> bool:
        return not (self.revised < self.known[:-1]).any()

    @property
    def revising(self) -> Floats:
        """By place: the share of its vintages that changed an earlier count, or 1 if too few can tell."""
        changed = np.abs(self.revised - self.known[:-1]) > 0.5
        telling = np.nansum(self.known[:-1, :, : self.cycle + 1], axis=2) >= SMALL_COUNT
        count = telling.sum(axis=0)
        return np.where(
            count >= _MIN_TELLING, (changed.any(axis=2) & telling).sum(axis=0) / np.fmax(count, 1), 1.0
        )


def build_triangle(panel: Panel, sizes: Floats, missed_from: float) -> Triangle:
    delays, cycle, rows = DELAYS[panel.step.unit], panel.step.cycle, len(panel.series)
    by_age = {**_one_a_period(panel, max(_MAX_CELLS // (rows * delays), 3 * cycle)), 0: panel}
    ages = np.array(sorted(by_age, reverse=True))
    ends = panel.step.ends_until(panel.origin, ages[0] + delays)[::-1]
    known = np.array([by_age[age].lookup(panel.names, ends[age : age + delays]) for age in ages])
    known /= sizes[:, None]
    lags = np.isfinite(known).argmax(axis=2)
    known[(known == 0) & days_in_doubt(panel, known, missed_from)] = np.nan
    members = np.array([not one.aggregate for one in panel.series], dtype=float)
    reported = _were_reports(known, ages, missed_from)
    if panel.series[0].line_list and ages[reported][-1] > LONGEST_MISS * cycle:  # its cases have ended
        reported[-1] = True
    known, lags, ages = known[reported], lags[reported], ages[reported]
    first_ages, silent = (
        _first_ages(known, ages, cycle),
        _silences(known, lags, ages, panel, sizes, missed_from),
    )
    known[silent[..., None] | (ages[:, None, None] + np.arange(delays) > first_ages[:, None])] = np.nan
    members, report_ages = members if members.any() else members + 1, ages[::-1][silent[::-1].argmin(axis=0)]
    return Triangle(_on_one_definition(known, ages), ages, cycle, members, report_ages, first_ages)


def case_sizes(panel: Panel) -> Floats:
    """By row: what stands for one case. A level without a denominator gets a fixed part of its mean."""
    positive = panel.values > 0
    recent = positive & (positive[:, ::-1].cumsum(axis=1)[:, ::-1] <= DELAYS[panel.step.unit])
    values = np.where(recent, panel.values, 0.0)
    whole = (panel.kind == "count") & ~(values % 1).any(axis=1)
    means = values.sum(axis=1) / np.maximum(recent.sum(axis=1), 1)
    sizes = np.where(whole | (means == 0), 1.0, means / _NOMINAL_COUNT)
    return np.array([1 / n if n else size for n, size in zip(panel.denominators, sizes, strict=True)])


def days_in_doubt(panel: Panel, days: Floats, missed_from: float) -> np.ndarray:
    """… × rows × 1: is a day of 0 one without a report, whose cases stand on another day?"""
    counted = panel.step.unit == "day" and panel.kind == "count"
    judged = np.array([[counted and not one.true_zeros] for one in panel.series])
    return judged & (recent_level(days) >= missed_from)


def recent_level(days: Floats) -> Floats:
    """The mean of the last four weeks, which come first along the last axis."""
    return np.asarray(np.fmax(days[..., : 4 * WEEK], 0.0).mean(axis=-1, keepdims=True))


def delayed(values: Floats, gaps: np.ndarray, beyond: float) -> Floats:
    """Gaps × places × delays: the values at delays that are longer by each gap."""
    values = np.broadcast_to(values, (len(gaps), *values.shape[-2:]))
    delays = np.minimum(np.arange(values.shape[-1]) + gaps[:, None, None], values.shape[-1])
    return np.take_along_axis(np.pad(values, [(0, 0), (0, 0), (0, 1)], constant_values=beyond), delays, -1)


def median_ratio(numerators: Floats, denominators: Floats) -> tuple[Floats, Floats]:
    """Along the first axis, with one more ratio of 1: the median, and the median distance from it."""
    ratios = numerators / np.where(denominators > 0, denominators, np.nan)
    ratios = np.concatenate([ratios, np.ones((1, *ratios.shape[1:]))])
    count = np.isfinite(ratios).sum(axis=0, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2])
    median = np.take_along_axis(np.sort(ratios, axis=0), middle, 0).mean(axis=0)
    return median, np.take_along_axis(np.sort(np.abs(ratios - median), axis=0), middle, 0).mean(axis=0)


def _one_a_period(panel: Panel, most: int) -> dict[int, Panel]:
    """By age: the vintage that lies nearest to a whole number of periods before the panel's own."""
    step, nearest = panel.step, dict[int, tuple[float, Panel]]()
    for vintage in reversed(panel.earlier):
        assert panel.as_of and vintage.as_of
        periods = (panel.as_of - vintage.as_of).days / step.mean_days
        age = round(periods)
        if len(nearest) >= (_MIN_VINTAGES if age > _CYCLES_RECALLED * step.cycle else most):
            break
        if age and abs(periods - age) < nearest.get(age, (1.0,))[0]:
            nearest[age] = abs(periods - age), vintage
    return {age: vintage for age, (_, vintage) in nearest.items()}


def _were_reports(known: Floats, ages: np.ndarray, missed_from: float) -> np.ndarray:
    """False for a vintage that only repeats the one before it, as over a holiday."""
    changes = _changes(known, ages).sum(axis=1)
    usual = np.median(changes[changes != 0]) if changes.any() else 0
    return np.append(True, (changes != 0) | (usual < missed_from))


def _silences(
    known: Floats, lags: np.ndarray, ages: np.ndarray, panel: Panel, sizes: Floats, missed_from: float
) -> np.ndarray:
    """Vintages × places: it repeats a place's last report, though others have sent theirs and one was due.

    `lags` are the delays of each place's latest value.
    """
    changes, cycle = _changes(known, ages), panel.step.cycle
    if not len(changes):
        return np.zeros(lags.shape, dtype=bool)
    later = np.arange(1, len(ages))[:, None]
    last_change = ages[np.maximum.accumulate(later * (changes != 0))]
    quiet, weekdays = last_change - ages[later], ages[1:] % cycle
    usual = {day: np.median(changes[weekdays == day], axis=0) for day in set(weekdays)}
    missed = (np.array([usual[day] for day in weekdays]) >= missed_from) & (quiet <= LONGEST_MISS * cycle)
    # An outbreak tails off, but reports that stop do so at a stroke.
    since = np.pad(changes[::-1].cumsum(axis=0), [(1, 0), (0, 0)])
    edges = [ages[:0:-1].searchsorted(last_change + back * cycle) for back in range(_STEADY_CYCLES + 1)]
    steady = np.diff([np.take_along_axis(since, edge, 0) for edge in edges], axis=0).min(axis=0)
    stopped = (steady >= missed_from) & (quiet >= cycle) & (quiet <= panel.step.longest_wait)
    # Cleaning judges the days of 0 that a file writes, since the next report often makes up for them.
    stopped &= (sizes == 1) & [cycle == 1 or one.true_zeros for one in panel.series]
    missed |= stopped | (lags[1:] > lags[:-1])
    return np.pad(missed & (changes == 0) & changes.any(axis=1, keepdims=True), [(1, 0), (0, 0)])


def _first_ages(known: Floats, ages: np.ndarray, cycle: int) -> np.ndarray:
    """A place that joins can bring its past. If it brings only new reports, its first counts are low."""
    counts, first_ages = np.nan_to_num(known), np.full(known.shape[1], np.inf)
    firsts = counts.any(axis=2).argmax(axis=0)
    for place in np.flatnonzero(firsts > 0):
        first = firsts[place]
        own, every = counts[first, place], counts[first].sum(axis=0)
        newest, oldest = np.flatnonzero(own)[[0, -1]]
        # The others tell what part of a cycle's cases so early a report can hold.
        part = min(every[: oldest + 1].sum() / (every[cycle : 2 * cycle].sum() + 1), 1.0)
        first_cycle = counts[np.flatnonzero(ages > ages[first] - cycle)[-1], place].sum()
        if first_cycle >= SMALL_COUNT or own.sum() >= max(SMALL_COUNT * part, _FEWEST_TELLING):
            newer, older = np.array_split(np.arange(newest, oldest + 1), [max((oldest + 1 - newest) // 2, 1)])
            own_ratio, usual = (one[older].sum() / one[newer].sum() for one in (own, every))
            first_ages[place] = ages[first] + (newest if own_ratio < _PART_OF_A_PAST * usual else oldest)
    return first_ages


def _changes(known: Floats, ages: np.ndarray) -> Floats:
    """For each vintage but the first, by place: the cases that it added or took away."""
    counts, gaps, delays = np.nan_to_num(known), -np.diff(ages), np.arange(known.shape[-1])
    is_new, is_in_both = delays < gaps[:, None, None], delays < len(delays) - gaps[:, None, None]
    revised = np.abs(delayed(counts[1:], gaps, 0.0) - counts[:-1]) * is_in_both
    return np.asarray((np.abs(counts[1:]) * is_new + revised).sum(axis=2))


def _on_one_definition(known: Floats, ages: np.ndarray) -> Floats:
    """Where a vintage restated a place's whole past, the vintages before it are scaled to match."""
    old = slice(known.shape[-1] // 2, None)
    pair = delayed(known[1:], -np.diff(ages), np.nan), known[:-1]
    change, _ = median_ratio(*(np.moveaxis(counts[..., old], -1, 0) for counts in pair))
    usual = median_ratio(change, np.ones(1))[0]
    change = change / np.where(usual > 0, usual, 1.0)  # what every vintage adds is a long tail of reports
    change = np.where((np.abs(change - 1) > _RESTATED) & (change > 0), change, 1.0)
    since = np.cumprod(np.vstack([change, np.ones(known.shape[1])])[::-1], axis=0)[::-1]
    return known * since[..., None]
