"""The places that a model learns from, and one place's view of them."""

from dataclasses import dataclass, field, replace

import numpy as np

from casecast.data.steps import DAILY
from casecast.models.growth import daily, totals
from casecast.models.growth.constants import TUNED
from casecast.models.growth.daily_cleaning import clean_days
from casecast.models.growth.history import AHEAD, History, Shared
from casecast.models.growth.regression import example_periods, regression_share
from casecast.models.growth.rolling import decaying_mean, known_mean, lagged, last_known
from casecast.models.growth.seasons import YEAR_DAYS
from casecast.models.growth.signals import Dated, with_signals
from casecast.models.interface import WEEK, Floats, Panel, Window
from casecast.models.low_counts import low_last_periods

MAX_PLACES = 64  # to train on,
_LARGER_PLACES_SHARE = 0.75  # taken from this share of the places
_MAX_DAYS, _MAX_YEARS = 1200, 10  # of daily counts, and of others
_MIN_DAYS_TO_CLEAN = 13  # fewer show no reporting pattern, so the window's own days are used
_MAX_MISSED_PERIODS = 3  # a longer run of zeros is believed


@dataclass(frozen=True)
class Block:
    """Places that are described together. A block bounds the memory."""

    rows: list[int]
    history: History
    shared: Shared = field(default_factory=Shared)  # what other models make of it


@dataclass(frozen=True)
class PlaceHistory:
    """A place at its reports, from the last one before its training window to the window's end."""

    positions: np.ndarray  # in `Window.cases`; the first can be negative
    level: Floats  # the log total at each of them
    next_growth: Floats  # the median growth of the period after each
    growth: Floats  # periods ahead × LEVELS: the quantiles of growth from the last
    totals: Floats  # of every period up to the last of those reports, oldest first; NaN where unknown
    left_out: int  # last days that look incomplete
    signal_weights: dict[str, float]  # by name; NaN where the signal has no recent value for the place
    block: Block
    at: int  # its row in the block's history,
    times: np.ndarray  # and the times of its reports there


class Pool:
    """A panel at its own step, described."""

    def __init__(self, panel: Panel) -> None:
        self.step, self._missed_from = panel.step, panel.missed_from
        self.shared = Shared()
        self.rows = range(len(panel.values))
        recent = -(_MAX_DAYS if self.step == DAILY else round(_MAX_YEARS * YEAR_DAYS / self.step.mean_days))
        self.ends = panel.ends[recent:]
        self._ages = (np.datetime64(panel.origin) - self.ends).astype(int)  # in days
        self.covariates = {name: values[:, recent:] for name, values in panel.covariates.items()}
        self._counts = panel.values[:, recent:]
        self._variance = None if panel.nowcast_variance is None else panel.nowcast_variance[:, recent:]
        self._signal_names = list(panel.signals)
        self._signals = {
            name: (Pool(signal), (panel.origin - signal.origin).days)
            for name, signal in panel.signals.items()
            if signal is not None
        }
        # A sum of other places would count them twice, and is only ever forecast.
        members = sorted(set(self.rows) - set(panel.aggregates)) or list(self.rows)
        self.training_rows = _spread_over_sizes(self._counts, members)
        self._others = sorted(set(self.rows) - set(self.training_rows))
        self.training = self._block = Block(self.training_rows, self._describe(self.training_rows))
        self._history = self.training.history
        examples = example_periods(self._history)
        self.periods_learnt = float(examples.sum())
        self.has_learnt = regression_share(examples, self._history.times_a_period) > 0
        self.regression_share = self._history.regression_share

    def recent_totals(self, row: int) -> Floats:
        """A place's totals, period by period, up to its last report."""
        block, at = self._locate(row)
        return _totals_until(block.history, at, int(np.flatnonzero(block.history.reports[at]).max(initial=0)))

    def place(self, row: int, window: Window) -> PlaceHistory | None:
        """None if the place has no report up to its window's end."""
        block, at = self._locate(row)
        positions = len(window.cases) + window.late_periods + np.arange(-len(self._ages), 0)
        left_out = 0
        if self.step == DAILY:
            block, at = self._if_short(row, window) or (block, at)
            if not window.from_vintage:  # there the nowcast has judged them
                left_out = low_last_periods(window.cases, self.step)
        history = block.history
        times = np.flatnonzero(history.reports[at] & (positions < len(window.cases) - left_out))
        if not len(times):
            return None
        times = times[max(positions[times].searchsorted(0) - 1, 0) :]
        totals_so_far = _totals_until(history, at, times[-1])
        growth = history.quantiles(at, times[-1])
        level, next_growth = history.level[at, times], history.growth[at, times, 0]
        weights = dict.fromkeys(self._signal_names, np.nan)
        if history.signal_weights is not None:
            weights |= zip(self._signals, history.signal_weights[at, times[-1]].tolist(), strict=True)
        return PlaceHistory(
            positions[times], level, next_growth, growth, totals_so_far, left_out, weights, block, at, times
        )

    def _locate(self, row: int) -> tuple[Block, int]:
        if row in self.training_rows:
            return self.training, self.training_rows.index(row)
        if row not in self._block.rows:
            rows = self._others[self._others.index(row) // MAX_PLACES * MAX_PLACES :][:MAX_PLACES]
            self._block = Block(rows, self._describe(rows))
        return self._block, self._block.rows.index(row)

    def _describe(self, rows: list[int]) -> History:
        counts = self._counts[rows]
        if self.step == DAILY:
            history = daily.describe(*clean_days(counts, self._missed_from), self.shared)
        else:
            history = totals.describe(reported_totals(counts, self._missed_from), self.step, self.shared)
        if self._signals:
            signals = [pool._as_signal(rows, days_behind) for pool, days_behind in self._signals.values()]
            target = Dated(history, self._ages, max(self.step.mean_days, WEEK))
            history = with_signals(target, self._nowcast_variance(rows), signals, self.shared)
        return calibrated(history, self.shared)

    def _nowcast_variance(self, rows: list[int]) -> Floats:
        return np.zeros((len(rows), len(self._ages))) if self._variance is None else self._variance[rows]

    def _as_signal(self, rows: list[int], days_behind: int) -> Dated:
        history = self._history if rows == self.training_rows else self._describe(rows)
        return Dated(history, self._ages + days_behind, self.step.mean_days)

    def _if_short(self, row: int, window: Window) -> tuple[Block, int] | None:
        """A series of a few days is taken as its window has it."""
        own = self._counts[row]
        stop = len(own) - window.late_days
        start = stop - len(window.cases)
        if not (0 <= start < stop and np.isnan(own[: max(stop - _MIN_DAYS_TO_CLEAN, 0)]).all()):
            return None
        days = np.full((1, len(own)), np.nan)
        days[0, start:stop] = window.cases
        if len(window.cases) < WEEK <= np.isfinite(own).sum():
            # A lone week that ends in zeros: more likely a weekend off than a week left unfinished.
            days *= len(window.cases) / WEEK
        return Block([row], daily.describe(days, np.isfinite(days), self.shared)), 0


def pool_and_place(window: Window) -> tuple[Pool, int, PlaceHistory]:
    """The pool, the place's row in it, and the place's history."""
    if window.learnt and (place := window.learnt.place(window.row, window)):
        return window.learnt, window.row, place
    # With no panel, or no report in it, the window is all there is.
    last_day = window.last_day.item()
    pool = Pool(Panel(window.cases[None], last_day, step=window.step))
    place = pool.place(0, replace(window, origin=last_day, late_days=0))
    assert place is not None
    return pool, 0, place


def reported_totals(counts: Floats, missed_from: float) -> Floats:
    """Weekly or monthly counts, with NaN for those that cannot be a period's total."""
    expected = last_known(counts, counts > 0, _MAX_MISSED_PERIODS)
    return np.where(((counts == 0) & (expected >= missed_from)) | (counts < 0), np.nan, counts)


def _totals_until(history: History, row: int, time: int) -> Floats:
    return history.observed[row, time :: -history.times_a_period][::-1]


def _spread_over_sizes(counts: Floats, rows: list[int]) -> list[int]:
    """All the rows, or MAX_PLACES of the larger ones, evenly spaced by size."""
    if len(rows) <= MAX_PLACES:
        return rows
    largest_first = np.array(rows)[np.argsort(-np.nansum(counts[rows], axis=1), kind="stable")]
    last = max(int(len(rows) * _LARGER_PLACES_SHARE), MAX_PLACES) - 1
    return sorted(largest_first[np.linspace(0, last, MAX_PLACES).round().astype(int)].tolist())


def calibrated(history: History, shared: Shared) -> History:
    """With a scale that follows each place's recent errors, shrunk towards those of all places."""
    times = history.times_a_period
    sizes = np.minimum(np.abs(history.errors()) / history.scale, TUNED.largest_error)
    # Places × HORIZONS × the times at which the errors became known
    seen = np.stack([lagged(sizes[..., ahead - 1], ahead * times) for ahead in AHEAD], axis=1)
    seen = np.where(np.isnan(seen), seen[:, :1], seen)  # a short series' first errors serve all horizons
    rate, (pooled_prior, own_prior) = TUNED.error_rate / times, TUNED.error_priors
    pooled = shared.once("errors", lambda: decaying_mean(known_mean(seen), rate, 1.0, pooled_prior * times))
    own = decaying_mean(seen, rate, pooled, own_prior * times)
    return replace(history, scale=history.scale * own.swapaxes(1, 2) ** TUNED.error_power)
