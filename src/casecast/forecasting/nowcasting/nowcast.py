"""The nowcast of a panel: which periods are still open, and what they will come to."""

import datetime
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.data.steps import Floats
from casecast.forecasting.nowcasting.completeness import (
    Completeness,
    estimate_completeness,
    given_completeness,
)
from casecast.forecasting.nowcasting.reporting import LONGEST_EXCLUSION, Reporting
from casecast.forecasting.nowcasting.trend import Posterior, fit_trends
from casecast.forecasting.nowcasting.triangle import (
    DELAYS,
    LONGEST_MISS,
    build_triangle,
    case_sizes,
    days_in_doubt,
    recent_level,
)
from casecast.settings import require

_SETTLED = 0.002  # a period whose share is this near to 1, and this certain, is final
_MIN_SHARE = 0.5  # by which the counts before a run of zeros are divided, to tell what it should have held
_NEGLIGIBLE_SHARE = 0.005  # a day with this part of the recent mean is as good as a zero
_GIVEN_DELAYS = 4  # times DELAYS: a delay that the user gives can have a long tail
_CELLS_AT_ONCE = 1_000_000  # of the covariances that are fitted together


class Nowcast:
    """Its arrays are like `panel.values`. Blanks, negative counts and other zeros are left to the cleaner."""

    def __init__(self, panel: Panel, reporting: Reporting, policy: Policy) -> None:
        self.panel, self.policy, self.sizes = panel, policy, case_sizes(panel)
        self.delays = _delays(panel, reporting, policy)
        share, self.error = np.ones(panel.values.shape), np.zeros(panel.values.shape)
        if self.delays is not None:
            known = min(len(panel.ends), self.delays.share.shape[1])
            share[:, ::-1][:, :known] = self.delays.share[:, :known]
            self.error[:, ::-1][:, :known] = self.delays.error[:, :known]
        unsettled = np.maximum.accumulate(np.maximum(np.abs(1 - share), self.error), axis=1) > _SETTLED
        unexplained = panel.incomplete & ~unsettled.any(axis=1, keepdims=True)  # by any delay
        excluded = _excluded(panel, reporting)
        cases = np.where(unexplained | excluded, np.nan, panel.values) / self.sizes[:, None]
        negligible = cases <= _NEGLIGIBLE_SHARE * recent_level(cases[:, ::-1]) * share
        missed = _last_zeros_missed(cases, share, panel.step.cycle, policy.missed_from) & unsettled
        cases[negligible & days_in_doubt(panel, cases[:, ::-1], policy.missed_from)] = np.nan
        self.cases = cases  # as far as they are believed, over `sizes`
        self.share = np.where((cases >= 0) & ~missed, share, 0.0)  # reported so far; 0 if nothing is known
        self.estimated = excluded | (unsettled & (cases >= 0))
        self.problems: dict[int, str] = {}  # by row: why it has no nowcast
        self._posteriors = self._fit_trends()

    @cached_property
    def completed(self) -> Panel:
        """Each value at its likeliest final size. An estimate is no longer marked as incomplete."""
        panel, values = self.panel, self.panel.values.copy()
        for row, stretches in self._posteriors.items():
            cases = np.concatenate([posterior.centre(periods) for posterior, periods in stretches])
            if self.sizes[row] == 1:  # whole counts stay whole, and keep their sum
                cases = np.diff(np.cumsum(cases).round(), prepend=0.0)
            values[row, self.estimated[row]] = self._in_units(row, cases)
        marked = (panel.incomplete & np.isfinite(values) & ~self.estimated).any(axis=1)
        series = [
            one
            if marked[row] or row not in self._posteriors
            else one._replace(incomplete_from=datetime.date.max)
            for row, one in enumerate(panel.series)
        ]
        missed_from = np.inf if all(one.true_zeros for one in series) else self.policy.missed_from
        variance = np.where(self.share > 0, self.error**2, 1.0) * self.estimated
        return replace(
            panel,
            values=values,
            series=series,
            earlier=(),
            nowcast_variance=variance,
            missed_from=missed_from,
        )

    def revisions(self, row: int, first: int, paths: int) -> Floats:
        """Paths × the periods from position `first` on: how far each path lies from `completed`.

        They depend on the data alone, so every model and seed starts from the same.
        """
        estimated = self.estimated[row, first:]
        revisions = np.zeros((paths, len(estimated)), order="F")
        drawn = list[Floats]()
        wanted = int(estimated.sum())
        for stretch, (posterior, periods) in enumerate(reversed(self._posteriors.get(row, []))):
            if (last := wanted - sum(one.shape[1] for one in drawn)) > 0:
                rng = np.random.default_rng([zlib.crc32(str(self.panel.ends[-1]).encode()), stretch])
                only_rises = self.delays is None or self.delays.only_rises
                drawn.insert(0, posterior.draw(periods, last, paths, rng, only_rises))
        if drawn:
            centre = self.completed.values[row, first:][estimated]
            revisions[:, estimated] = self._in_units(row, np.hstack(drawn)) - centre
        return revisions

    def _in_units(self, row: int, cases: Floats) -> Floats:
        return np.minimum(cases * self.sizes[row], self.panel.upper or np.inf)

    def _fit_trends(self) -> dict[int, list[tuple[Posterior, np.ndarray]]]:
        """By row: a posterior for each stretch of estimated periods, with their positions in it."""
        panel, delays = self.panel, DELAYS[self.panel.step.unit]
        together = defaultdict(list)
        for row in np.flatnonzero(self.estimated.any(axis=1)).tolist():
            for periods in _stretches(np.flatnonzero(self.estimated[row]), delays // 2):
                start = max(min(periods[0] - delays // 2, periods[-1] - delays), 0)
                stop = min(periods[-1] + delays // 2, len(panel.ends))
                together[start, stop].append((row, periods - start))
                if not self.share[row, start:stop].any():
                    name, day = panel.series[row].name, panel.ends[periods[0]]
                    self.problems[row] = f"{name} has no counts near {day} that can be used."
        self.estimated[list(self.problems)] = False
        persistence = np.broadcast_to(self.delays.persistence if self.delays else 0.0, len(panel.series))
        found = defaultdict(list)
        for (start, stop), all_stretches in sorted(together.items()):
            stretches = [(row, periods) for row, periods in all_stretches if row not in self.problems]
            at_once = max(_CELLS_AT_ONCE // (stop - start) ** 2, 1)
            for first in range(0, len(stretches), at_once):
                rows, positions = map(list, zip(*stretches[first : first + at_once], strict=True))
                cases, share, error = (one[rows, start:stop] for one in (self.cases, self.share, self.error))
                fitted = fit_trends(np.fmax(cases, 0.0), share, error, persistence[rows], panel.step.cycle)
                for row, *stretch in zip(rows, fitted, positions, strict=True):
                    found[row].append(tuple(stretch))
        return dict(found)


def _delays(panel: Panel, reporting: Reporting, policy: Policy) -> Completeness | None:
    if reporting.delay:
        require(
            panel.kind != "share",
            "A share does not grow as its reports come in, so --delay cannot apply. Give its vintages.",
        )
        ends = panel.step.ends_until(panel.origin, _GIVEN_DELAYS * DELAYS[panel.step.unit])[::-1]
        return given_completeness(
            reporting.delay, panel.step, ends, np.datetime64(panel.as_of or panel.origin)
        )
    if panel.earlier and len((triangle := build_triangle(panel, policy.missed_from)).ages) > 1:
        return estimate_completeness(triangle)
    return None


def _excluded(panel: Panel, reporting: Reporting) -> np.ndarray:
    excluded = np.zeros(panel.values.shape, dtype=bool)
    for one in reporting.exclusions:
        rows = [one.place in (None, key.name) for key in panel.series]
        excluded[rows] |= (panel.ends >= one.first) & (panel.ends <= panel.step.last_days(one.last))
    return excluded & (panel.ends >= np.array([key.first_day for key in panel.series], "M8[D]")[:, None])


def _last_zeros_missed(cases: Floats, share: Floats, cycle: int, missed_from: float) -> np.ndarray:
    """The zeros that end a row, if the cycle before them leads one to expect enough cases."""
    missed = np.logical_and.accumulate(cases[:, ::-1] == 0, axis=1)[:, ::-1]
    for row in np.flatnonzero(missed.any(axis=1)):
        zeros = missed[row].sum()
        before = slice(-zeros - cycle, -zeros)
        usual = np.resize(
            np.nan_to_num(cases[row, before]) / np.maximum(share[row, before], _MIN_SHARE), zeros
        )
        missed[row] &= zeros <= LONGEST_MISS * cycle and usual @ share[row, -zeros:] >= missed_from
    return missed


def _stretches(periods: np.ndarray, apart: int) -> Iterator[np.ndarray]:
    """Split where they lie far apart, and before one would get too long to fit at once."""
    for near in np.split(periods, np.flatnonzero(np.diff(periods) > apart) + 1):
        yield from np.split(near, np.flatnonzero(np.diff((near - near[0]) // (LONGEST_EXCLUSION + 1))) + 1)
