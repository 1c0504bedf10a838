"""What a panel's values are worth: how much of each has been reported, and which places are absent."""

import datetime
from functools import cached_property

import numpy as np

from casecast.data.cleaning.policy import Policy
from casecast.data.findings import some_of
from casecast.data.panel import Panel
from casecast.data.steps import DAILY, WEEK, Floats
from casecast.forecasting.nowcasting.completeness import (
    Completeness,
    estimate_completeness,
    given_completeness,
)
from casecast.forecasting.nowcasting.reporting import Reporting
from casecast.forecasting.nowcasting.triangle import (
    DELAYS,
    LONGEST_MISS,
    SMALL_COUNT,
    Triangle,
    build_triangle,
    case_sizes,
    days_in_doubt,
    recent_level,
)
from casecast.models.growth.rolling import known_mean, known_median, lagged
from casecast.settings import require
from casecast.wording import counted

NEARLY_ALL = 0.05  # a count that lacks more than this share is no truth to score against
_SETTLED = 0.002  # a period whose share is this near to 1, and this certain, is final
_MIN_SHARE = 0.5  # by which the counts before a run of zeros are divided, to tell what it should have held
_NEGLIGIBLE_SHARE = 0.005  # a day with this part of the recent mean is as good as a zero
_GIVEN_DELAYS = 4  # times DELAYS: a delay that the user gives can have a long tail
_FULL_SIZE = 0.5  # of the mean of a place's first two cycles
_THIN, _CYCLES_COMPARED = 0.5, 4  # a denominator under this part of the last cycles' is a part of a sample


class Evidence:
    """Its arrays are like `panel.values`. Blanks, negative counts and other zeros are left to the cleaner."""

    def __init__(self, panel: Panel, reporting: Reporting, policy: Policy) -> None:
        self.panel, self.sizes = panel, case_sizes(panel)
        triangle = build_triangle(panel, self.sizes, policy.missed_from) if panel.earlier else None
        self.delays = _delays(panel, reporting, triangle)
        share, self.error = np.ones(panel.values.shape), np.zeros(panel.values.shape)
        if self.delays is not None:
            known = min(len(panel.ends), self.delays.share.shape[1])
            share[:, ::-1][:, :known] = self.delays.share[:, :known]
            self.error[:, ::-1][:, :known] = self.delays.error[:, :known]
        self.firsts = _firsts(panel, triangle)  # by row: the position of its first period
        self.begun = np.arange(len(panel.ends)) >= self.firsts[:, None]
        unsettled = self._unsettled(share)
        unexplained = panel.incomplete & ~unsettled.any(axis=1, keepdims=True)  # by any delay
        excluded = _excluded(panel, reporting) & self.begun
        cases = np.where(unexplained | excluded | ~self.begun, np.nan, panel.values) / self.sizes[:, None]
        negligible = cases <= _NEGLIGIBLE_SHARE * recent_level(cases[:, ::-1]) * share
        zeros_missed = _last_zeros_missed(cases, share, panel.step.cycle, policy.missed_from)
        cases[negligible & days_in_doubt(panel, cases[:, ::-1], policy.missed_from)] = np.nan
        unreported = np.isnan(panel.values) | ((share == 0) & (cases >= 0))
        if panel.step != DAILY and panel.kind == "count":  # a day of 0 is often made up for by the next
            unreported |= zeros_missed & ~np.array([[one.true_zeros] for one in panel.series])
        self.silent = _silent(panel, unreported, cases)
        self.unjoined = self._unjoined(cases / np.where(share > 0, share, np.nan))
        self.sampled = _sampled(panel)
        self.cases = cases * self.sampled  # as far as they are believed, over `sizes`
        is_known = (cases >= 0) & ~(zeros_missed & unsettled) & ~self.silent
        self.share = np.where(is_known, share * self.sampled, 0.0)  # reported so far; 0 if nothing is known
        self.estimated = excluded | self.silent | self.unjoined
        self.estimated |= (unsettled | (self.sampled < 1)) & (cases >= 0)
        self.absent = np.asarray((self.silent | self.unjoined).any(axis=1))  # by row

    @cached_property
    def absence_note(self) -> str:
        """One sentence or two, which name all the absent places."""
        panel, sentences = self.panel, []
        if names := np.array(panel.names)[self.silent.any(axis=1)].tolist():
            day = panel.step.first_days(panel.ends[self.silent.any(axis=0).argmax()])
            sentences.append(
                f"Reports of {some_of(names)} are missing, from {day} on. Those values are unknown, so they "
                "are estimated from the trend before and from the other places."
            )
        if names := np.array(panel.names)[joined := self.unjoined.any(axis=1)].tolist():
            day = panel.step.first_days(panel.ends[self.firsts[joined].min()])
            sentences.append(
                f"Reports of {some_of(names)} begin only on {day}{' or later' * (len(names) > 1)}. The "
                "values before are unknown, and a total holds estimates of the last of them."
            )
        return " ".join(sentences)

    def first_incomplete(self, row: int) -> datetime.date:
        """The first day of the first period that is not nearly complete, or else the last day there is."""
        share = self.share[row]
        lacking = (share > 0) & (np.abs(1 - share) > NEARLY_ALL) | self.silent[row]
        return min(self.panel.step.first_days(self.panel.ends[lacking]).tolist(), default=datetime.date.max)

    def doubts(self, row: int) -> list[str]:
        """Why a series' latest values are less certain than usual."""
        panel, doubts = self.panel, []
        thin = np.flatnonzero(self.sampled[row, -2 * panel.step.cycle :] < 1)
        if panel.wholes is not None and len(thin):
            at = thin[-1] - min(2 * panel.step.cycle, len(panel.ends))
            whole, usual = panel.wholes[row, at] / np.array([1, self.sampled[row, at]])
            doubts.append(
                f"The share of {panel.ends[at]} is out of {whole:,.0f}, where {usual:,.0f} is usual, so it "
                "counts for little, and the trend makes up the rest."
            )
        if self.delays and self.delays.pace is not None and (pace := self.delays.pace[row]) != 1:
            doubts.append(
                f"The latest reports for earlier dates are {pace:.0%} of those that were due, so reporting "
                "has become slower or faster, as over a holiday. The bands are wider for it."
            )
        if self.delays and self.delays.later:
            longest = counted(min(len(panel.ends), DELAYS[panel.step.unit]), panel.step.unit)
            doubts.append(
                f"Many reports come later than the longest delay that is modelled, {longest}. They may add "
                f"about {self.delays.later:.0%}, so the bands are wider. If you know the delay, give --delay."
            )
        return doubts

    def _unsettled(self, share: Floats) -> np.ndarray:
        """From the first period that can still change."""
        change = np.maximum(np.abs(1 - share), self.error)
        if self.delays and (restatements := self.delays.restatements):
            counts = np.fmax(self.panel.values, 0) / self.sizes[:, None]
            deviations = restatements.deviations(counts, np.arange(counts.shape[1])[::-1])
            change = np.maximum(change, restatements.chance[:, None] * deviations / (counts + SMALL_COUNT))
        return np.maximum.accumulate(change, axis=1) > _SETTLED

    def _unjoined(self, cases: Floats) -> np.ndarray:
        """The recent periods before a place that opens at its full size. An outbreak opens with few cases."""
        step, positions = self.panel.step, np.arange(len(self.panel.ends))
        since = (positions - self.firsts[:, None]).T
        opening, first_cycles = (
            known_mean(cases.T, 1.0 * (since < span)) for span in (step.cycle / 3, 2 * step.cycle)
        )
        has_joined = (opening * step.cycle >= SMALL_COUNT) & (opening >= _FULL_SIZE * first_cycles)
        has_joined &= (self.firsts >= self.firsts.min() + step.cycle) & (self.panel.kind == "count")
        is_recent = positions >= max(len(positions) - step.longest_wait, self.firsts.min())
        return np.asarray(has_joined[:, None] & is_recent & ~self.begun)


def _delays(panel: Panel, reporting: Reporting, triangle: Triangle | None) -> Completeness | None:
    if reporting.delay:
        require(
            panel.kind != "share",
            "A share does not grow as its reports come in, so --delay cannot apply. Give its vintages.",
        )
        ends = panel.step.ends_until(panel.origin, _GIVEN_DELAYS * DELAYS[panel.step.unit])[::-1]
        given = given_completeness(
            reporting.delay, panel.step, ends, np.datetime64(panel.as_of or panel.origin)
        )
        return given.since(triangle.report_ages - triangle.ages[-1]) if triangle else given
    if triangle and len(triangle.ages) > 1:
        return estimate_completeness(panel, triangle).since(triangle.report_ages)
    return None


def _firsts(panel: Panel, triangle: Triangle | None) -> np.ndarray:
    firsts = panel.ends.searchsorted(np.array([one.first_day for one in panel.series], "M8[D]"))
    if triangle:
        firsts = np.maximum(firsts, len(panel.ends) - 1 - triangle.first_ages).astype(int)
    return firsts


def _silent(panel: Panel, unreported: np.ndarray, cases: Floats) -> np.ndarray:
    """The periods after a place's last report, up to the others' last."""
    after = np.logical_and.accumulate(unreported[:, ::-1], axis=1)[:, ::-1]
    silent = after & ~after[np.isfinite(cases).any(axis=1)].all(axis=0)
    is_late = (after.sum(axis=1) <= panel.step.longest_wait) & np.isfinite(cases).any(axis=1)
    if panel.step == DAILY:  # where reports skip days, the next one will hold these days' cases too
        skipped = np.isnan(cases) & np.logical_or.accumulate(np.isfinite(cases), axis=1) & ~after
        is_late &= ~skipped[:, -panel.step.longest_wait - 2 * WEEK :].any(axis=1)
    return np.asarray(silent & is_late[:, None])


def _sampled(panel: Panel) -> Floats:
    """The part of its usual denominator that a recent period has, if that is small, and else 1."""
    sampled = np.ones(panel.values.shape)
    if panel.wholes is not None:
        before = [lagged(panel.wholes, back * panel.step.cycle) for back in range(1, _CYCLES_COMPARED + 1)]
        usual = known_median(np.array(before))
        is_thin = (panel.wholes > 0) & (panel.wholes < _THIN * usual)
        is_thin[:, : -panel.step.longest_wait] = False
        np.divide(panel.wholes, usual, out=sampled, where=is_thin)
    return sampled


def _excluded(panel: Panel, reporting: Reporting) -> np.ndarray:
    excluded = np.zeros(panel.values.shape, dtype=bool)
    for one in reporting.exclusions:
        rows = [one.place in (None, key.name) for key in panel.series]
        excluded[rows] |= (panel.ends >= one.first) & (panel.ends <= panel.step.last_days(one.last))
    return excluded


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
