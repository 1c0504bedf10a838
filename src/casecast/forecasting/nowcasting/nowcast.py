"""The nowcast of a panel: what the periods that are still open will come to."""

import datetime
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import compress

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.data.reading.table import Vintages
from casecast.data.steps import Floats
from casecast.forecasting.nowcasting.evidence import Evidence
from casecast.forecasting.nowcasting.reporting import LONGEST_EXCLUSION, Reporting
from casecast.forecasting.nowcasting.trend import Posterior, fit_trends
from casecast.forecasting.nowcasting.triangle import DELAYS, SMALL_COUNT

_CELLS_AT_ONCE = 1_000_000  # of the covariances that are fitted together
# A season's counts are restated again once it is over, which its own vintages cannot show yet.
_AUDIT, _AUDITED_AFTER = 0.05, 4  # the least standard deviation of that, as a part of the count; cycles
_THE_REST = ""  # the name of the sum of a total's parts that have reported


class Nowcast(Evidence):
    """A total that lacks some of its parts is the sum of their nowcasts, and of the rest's."""

    def __init__(self, panel: Panel, reporting: Reporting, policy: Policy) -> None:
        super().__init__(panel, reporting, policy)
        self.policy, self.problems = policy, dict[int, str]()  # by row: why it has no nowcast
        self.parts = {row: one for row in range(len(panel.series)) if (one := self._of_parts(row, reporting))}
        self.estimated[list(self.parts)] = False
        self._posteriors = self._fit_trends()
        self.filled = panel.values.copy()  # at their likeliest final sizes, even before a place joined
        for row, stretches in self._posteriors.items():
            cases = np.concatenate([posterior.centre(periods) for posterior, periods in stretches])
            if self.sizes[row] == 1:  # whole counts stay whole, and keep their sum
                cases = np.diff(np.cumsum(cases).round(), prepend=0.0)
            self.filled[row, self.estimated[row]] = self._in_units(row, cases)
        for row, parts in self.parts.items():
            periods = min(len(panel.ends), len(parts.panel.ends))
            estimated = self.estimated[row, -periods:] = parts.estimated[:, -periods:].any(axis=0)
            self.filled[row, self.estimated[row]] = np.nansum(parts.filled[:, -periods:], axis=0)[estimated]

    @cached_property
    def completed(self) -> Panel:
        """Each series from its first full period on. An estimate is no longer marked as incomplete."""
        panel, series = self.panel, list(self.panel.series)
        marked = (panel.incomplete & np.isfinite(self.filled) & ~self.estimated).any(axis=1)
        for row in np.flatnonzero(self.estimated.any(axis=1) & ~marked):
            series[row] = series[row]._replace(incomplete_from=datetime.date.max)
        for at, parts in self.parts.items():
            marks = (one.incomplete_from for one in parts.completed.series)
            series[at] = series[at]._replace(incomplete_from=min(marks))
        for row in np.flatnonzero((np.isfinite(panel.values) & ~self.begun).any(axis=1)):
            before = series[row].total_before + np.nansum(panel.values[row, : self.firsts[row]])
            first_day = panel.step.first_days(panel.ends[self.firsts[row]]).item()
            series[row] = series[row]._replace(first_day=first_day, total_before=before)
        return replace(
            panel,
            values=np.where(self.begun, self.filled, np.nan),
            series=series,
            earlier=(),
            parts={},
            nowcast_variance=np.where(self.share > 0, self.error**2, 1.0) * self.estimated,
            missed_from=np.inf if all(one.true_zeros for one in series) else self.policy.missed_from,
        )

    def revisions(self, row: int, periods: int, paths: int) -> Floats:
        """Paths × the last periods: how far each path lies from `filled`.

        They depend on the data alone, so every model and seed starts from the same.
        """
        revisions = np.zeros((paths, periods), order="F")
        if parts := self.parts.get(row):
            return sum((parts.revisions(at, periods, paths) for at in range(len(parts.firsts))), revisions)
        estimated, drawn = np.flatnonzero(self.estimated[row, -periods:]), list[Floats]()
        # An absent place's errors are its own, where those of the delays are alike in all places.
        stream = self._stream(row) if self.absent[row] else zlib.crc32(str(self.panel.ends[-1]).encode())
        only_rises = self.delays is None or self.delays.only_rises
        for stretch, (posterior, positions) in enumerate(reversed(self._posteriors.get(row, []))):
            if (last := len(estimated) - sum(one.shape[1] for one in drawn)) > 0:
                rng = np.random.default_rng([stream, stretch])
                drawn.insert(0, posterior.draw(positions, last, paths, rng, only_rises))
        if drawn:
            columns = estimated - min(periods, len(self.panel.ends))
            revisions[:, columns] = self._in_units(row, np.hstack(drawn)) - self.filled[row, columns]
        return revisions

    def restated(self, row: int, values: Floats, stop: int) -> Floats:
        """Paths × the periods before position `stop`, with some paths revised far beyond the usual."""
        if not (self.delays and (restatements := self.delays.restatements) and restatements.chance[row]):
            return values
        rng, shape = np.random.default_rng(self._stream(row)), (len(values), 1)
        scores = (rng.random(shape) < restatements.chance[row]) * rng.standard_normal(shape)
        periods = np.maximum(np.arange(stop - values.shape[1], stop), 0)
        counts, delays = values / self.sizes[row], len(self.panel.ends) - 1 - periods
        audited = _AUDIT * counts * (delays >= _AUDITED_AFTER * self.panel.step.cycle)
        deviations = np.maximum(restatements.deviations(counts, delays), audited)
        changes = (scores * deviations).round() * self.estimated[row, periods] * self.sizes[row]
        least = np.fmax(self.panel.values[row, periods], 0) * self.delays.only_rises
        return np.clip(values + changes, np.minimum(least, values), self.panel.upper)

    def _stream(self, row: int) -> int:
        """No name changes a series' random numbers."""
        return zlib.crc32(np.nan_to_num(self.cases[row]).astype(np.float32).tobytes())

    def _of_parts(self, row: int, reporting: Reporting) -> "Nowcast | None":
        panel, name = self.panel, self.panel.series[row].name
        if name not in panel.parts or panel.kind != "count":
            return None
        exclusions = (replace(one, place=None) for one in reporting.exclusions if one.place in (None, name))
        reporting = replace(reporting, exclusions=tuple(exclusions))

        def parts(apart: set[str] | None = None) -> Panel:
            def of(vintage: Panel) -> Panel:
                own = vintage.parts.get(name) or vintage.take([])
                return replace(own if apart is None else _with_rest(own, apart), as_of=vintage.as_of)

            earlier = Vintages(cache(lambda at: of(panel.earlier[at])), range(len(panel.earlier)))
            return replace(of(panel), earlier=earlier)

        if not (absent := Evidence(parts(), reporting, self.policy).absent).any():
            return None
        return Nowcast(parts(set(compress(panel.parts[name].names, absent))), reporting, self.policy)

    def _in_units(self, row: int, cases: Floats) -> Floats:
        return np.minimum(cases * self.sizes[row], self.panel.upper or np.inf)

    def _fit_trends(self) -> dict[int, list[tuple[Posterior, np.ndarray]]]:
        """By row: a posterior for each stretch of estimated periods, with their positions in it.

        The absent places come last, since they follow the others.
        """
        panel, delays, absent = self.panel, DELAYS[self.panel.step.unit], self.absent
        together = defaultdict(list)
        for row in np.flatnonzero(self.estimated.any(axis=1)).tolist():
            for periods in _stretches(np.flatnonzero(self.estimated[row]), delays // 2):
                start = max(min(periods[0] - delays // 2, periods[-1] - delays), 0)
                stop = min(periods[-1] + delays // 2, len(panel.ends))
                together[absent[row], start, stop].append((row, periods - start))
                if not self.share[row, start:stop].any():
                    name, day = panel.series[row].name, panel.ends[periods[0]]
                    self.problems[row] = f"{name} has no counts near {day} that can be used."
        self.estimated[list(self.problems)] = False
        persistence = np.broadcast_to(self.delays.persistence if self.delays else 0.0, len(panel.series))
        is_followed = absent.any() & ~(absent | [one.aggregate for one in panel.series])
        found, final = defaultdict(list), np.where(is_followed[:, None], self.cases, np.nan)
        for (follows, start, stop), all_stretches in sorted(together.items()):
            stretches = [(row, periods) for row, periods in all_stretches if row not in self.problems]
            others = _log_total(final[:, start:stop]) if follows else np.zeros(stop - start)
            at_once = max(_CELLS_AT_ONCE // (stop - start) ** 2, 1)
            for first in range(0, len(stretches), at_once):
                rows, positions = map(list, zip(*stretches[first : first + at_once], strict=True))
                cases, share, error = (one[rows, start:stop] for one in (self.cases, self.share, self.error))
                fitted = fit_trends(
                    np.fmax(cases, 0.0), share, error, persistence[rows], panel.step.cycle, others
                )
                for row, posterior, periods in zip(rows, fitted, positions, strict=True):
                    found[row].append((posterior, periods))
                    if is_followed[row]:
                        final[row, start + periods] = posterior.centre(periods)
        return dict(found)


def _with_rest(parts: Panel, apart: set[str]) -> Panel:
    """These series, and the sum of all the others."""
    others = np.array([name not in apart for name in parts.names], dtype=bool)
    own, values = parts.take(np.flatnonzero(~others).tolist()), parts.values[others]
    if not (keys := list(compress(parts.series, others))):
        return own
    rest = np.where(np.isfinite(values).any(axis=0), np.nansum(values, axis=0), np.nan)
    marked = min(one.incomplete_from for one in keys)
    key = min(keys, key=lambda one: one.first_day)._replace(name=_THE_REST, incomplete_from=marked)
    return replace(own, values=np.vstack([rest, own.values]), series=[key, *own.series])


def _log_total(cases: Floats) -> Floats:
    """Of the rows that have every period. A few cases say little, so the log is held still by some more."""
    return np.log(cases[(cases >= 0).all(axis=1)].sum(axis=0) + SMALL_COUNT)


def _stretches(periods: np.ndarray, apart: int) -> Iterator[np.ndarray]:
    """Split where they lie far apart, and before one would get too long to fit at once."""
    for near in np.split(periods, np.flatnonzero(np.diff(periods) > apart) + 1):
        yield from np.split(near, np.flatnonzero(np.diff((near - near[0]) // (LONGEST_EXCLUSION + 1))) + 1)
