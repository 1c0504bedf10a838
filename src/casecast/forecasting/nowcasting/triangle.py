"""What each vintage said of its latest periods, as one array."""

from dataclasses import dataclass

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
_NOMINAL_COUNT = 1000.0


@dataclass(frozen=True, eq=False)
class Triangle:
    known: Floats  # vintages × places × delays, in cases; delay 0 is each vintage's latest period
    ages: np.ndarray  # of the vintages, in periods before the origin, oldest first
    cycle: int
    members: np.ndarray  # 0 for a place that is a sum of others, which would count twice, and else 1
    missed_from: float

    @property
    def only_rises(self) -> bool:
        return not (delayed(self.known[1:], -np.diff(self.ages), np.nan) < self.known[:-1]).any()

    @property
    def report_ages(self) -> np.ndarray:
        """Of each place's last report, which is older than the last vintage if that left the place out."""
        changes = _changes(self.known, self.ages)
        ages = self.ages[::-1][(changes[::-1] != 0).argmax(axis=0)]
        usual = np.median(changes[(self.ages[1:] - self.ages[-1]) % self.cycle == 0], axis=0)
        missed = (usual >= self.missed_from) & (ages <= LONGEST_MISS * self.cycle)
        return np.where(missed, ages, self.ages[-1])

    @property
    def revising(self) -> Floats:
        """By place: the share of its vintages that changed an earlier count, or 1 if too few can tell."""
        changed = np.abs(delayed(self.known[1:], -np.diff(self.ages), np.nan) - self.known[:-1]) > 0.5
        telling = np.nansum(self.known[:-1, :, : self.cycle + 1], axis=2) >= SMALL_COUNT
        count = telling.sum(axis=0)
        return np.where(
            count >= _MIN_TELLING, (changed.any(axis=2) & telling).sum(axis=0) / np.fmax(count, 1), 1.0
        )


def build_triangle(panel: Panel, missed_from: float) -> Triangle:
    delays, cycle, rows = DELAYS[panel.step.unit], panel.step.cycle, len(panel.series)
    by_age = {**_one_a_period(panel, max(_MAX_CELLS // (rows * delays), 3 * cycle)), 0: panel}
    ages = np.array(sorted(by_age, reverse=True))
    ends = panel.step.ends_until(panel.origin, ages[0] + delays)[::-1]
    known = np.array([by_age[age].lookup(panel.names, ends[age : age + delays]) for age in ages])
    known /= case_sizes(panel)[:, None]
    known[(known == 0) & days_in_doubt(panel, known, missed_from)] = np.nan
    members = np.array([not one.aggregate for one in panel.series], dtype=float)
    reported = _were_reports(known, ages, missed_from)
    known, ages, members = known[reported], ages[reported], members if members.any() else members + 1
    return Triangle(_on_one_definition(known, ages), ages, cycle, members, missed_from)


def case_sizes(panel: Panel) -> Floats:
    """By row: what stands for one case. A rate or a share has none, and gets a fixed part of its level."""
    positive = panel.values > 0
    recent = positive & (positive[:, ::-1].cumsum(axis=1)[:, ::-1] <= DELAYS[panel.step.unit])
    values = np.where(recent, panel.values, 0.0)
    whole = (panel.kind == "count") & ~(values % 1).any(axis=1)
    means = values.sum(axis=1) / np.maximum(recent.sum(axis=1), 1)
    return np.where(whole | (means == 0), 1.0, means / _NOMINAL_COUNT)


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
    change = np.where((np.abs(change - 1) > _RESTATED) & (change > 0), change, 1.0)
    since = np.cumprod(np.vstack([change, np.ones(known.shape[1])])[::-1], axis=0)[::-1]
    return known * since[..., None]
