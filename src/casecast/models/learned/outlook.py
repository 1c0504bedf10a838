"""The net's forecast of one place of a pool, alone or in its blend with the trend."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from casecast.data.steps import DAILY, Days, Step
from casecast.models.growth.estimate import learnt_parameters, make_estimate
from casecast.models.growth.history import HORIZONS, LEVELS, MEDIAN, History, carried, log_total
from casecast.models.growth.leads import MIN_YEARS, with_leading_signals
from casecast.models.growth.pool import Block, PlaceHistory, Pool
from casecast.models.interface import REACH, Estimate, Floats, Note, Window
from casecast.models.learned import features
from casecast.models.learned.blend import Members
from casecast.models.learned.net import Net, Weights
from casecast.models.learned.outbreak import Outbreak
from casecast.models.seasonal import earlier_years
from casecast.wording import long_day

_YEARS_STORED = 1.25  # the longest horizon, and periods whose reports are late
_GIVING_WAY = 0.1  # years, over which earlier years take over from the net
TO_THE_TREND = 0.5  # of the net's share, if signals have all the weight: they say what it could only guess
_RANGE_IN_SCALES, _LEAST_SCALE = 5.0, 0.02  # from the lowest of LEVELS to the highest
_GIVES_WAY = (
    "The net forecasts {} {}s. After them the forecast gives way to earlier years, or stays level with under "
    "a year of data."
)
_OUTBREAK = "This looks like a new outbreak. The median lets it grow on, and the band allows that it slows."
_MAY_FLATTER = "The net was trained on data up to {}, so a forecast from before then may flatter it."


def net_logs(net: Net, history: History, ends: Days, step: Step, times: np.ndarray) -> Floats:
    """Places × times × knots × LEVELS of the log total. Days are read as weeks that end at each time."""
    step, each = step.or_weeks(ends[-1]), history.times_a_period
    design = features.DESIGNS[step.unit]
    logs = np.empty((len(history.observed), len(times), len(design.knots), len(LEVELS)))
    for phase in np.unique(times % each):
        own = times[chosen := times % each == phase]
        given = features.inputs(history.observed[:, phase : own[-1] + 1 : each], own // each, ends[own], step)
        logs[:, chosen] = log_total(given.scale.totals_of(net.growth(given)))
    return logs


@dataclass(frozen=True)
class Outlook:
    weights: Weights
    pool: Pool

    @property
    def _step(self) -> Step:
        return self.pool.step.or_weeks(self.pool.ends[-1])

    @property
    def _design(self) -> features.Design:
        return features.DESIGNS[self._step.unit]

    def learned(self, place: PlaceHistory) -> PlaceHistory:
        members, weights = self._members(place)
        past = self._past(place.block)
        level = log_total(past.observed[place.at, place.times])
        place = replace(place, level=level, next_growth=past.growth[place.at, place.times, 0])
        return self._with(place, members.net[0], weights)

    def blended(self, place: PlaceHistory) -> tuple[PlaceHistory, dict[str, float]]:
        """With the parameters that a reader may quote. Its past forecasts stay the trend's."""
        (members, weights), blend = self._members(place), self.weights.blends[self.pool.step.unit]
        block, time, knots = place.block, int(place.times[-1]), self._design.knots
        if (trusted := block.history.signal_weights) is not None:
            more = TO_THE_TREND * np.nansum(trusted[place.at, time]) * carried(knots).sum(axis=1)
            blend = blend._replace(trend=blend.trend + (1 - blend.trend) * more)
        of_block = block.shared.once(("outbreak", time), lambda: Outbreak.of(block.history, time))
        outbreak = Outbreak(*(one[[place.at]] for one in of_block))
        shares = {"trend_share": blend.trend[:HORIZONS].mean(), "outbreak_share": outbreak.share[0]}
        logs = outbreak.raised(blend.of(members), knots)[0]
        return self._with(place, logs, weights), {**learnt_parameters(self.pool), **shares}

    def estimate(self, window: Window, place: PlaceHistory, parameters: dict[str, float]) -> Estimate:
        made, until = make_estimate(window, self.pool, place, parameters), self.weights.until
        periods = self._design.knots[-1]
        reach = [periods * window.step.cycle, _GIVES_WAY.format(periods, self._step.unit)]
        notes = [Note(_MAY_FLATTER.format(long_day(until)), "in_sample")] * (window.last_day.item() < until)
        notes += [Note(_OUTBREAK, "other")] * bool(parameters.get("outbreak_share", 0) > 0.5)
        state = {**made.state, REACH: reach, "trained_until": str(until)}
        return replace(made, state=state, notes=(*made.notes, *notes))

    def _with(self, place: PlaceHistory, at_knots: Floats, weights: dict[str, float]) -> PlaceHistory:
        logs, year = self._design.between_knots @ at_knots, self._design.year
        usual = earlier_years(place.totals, self._step, round(_YEARS_STORED * year))[len(logs) :]
        share = np.minimum(np.arange(1, len(usual) + 1) / (_GIVING_WAY * year), 1)[:, None]
        share *= np.isfinite(place.totals[::-1][round(year) - 1 :]).any()  # part of a year shows no season
        logs = np.concatenate([logs, logs[-1] + np.nan_to_num(share * (usual - logs[-1]))])
        return replace(place, growth=logs - place.level[-1], signal_weights=weights)

    def _members(self, place: PlaceHistory) -> tuple[Members, dict[str, float]]:
        """Of this place alone, with the signals' weights."""
        block, at, time = place.block, place.at, int(place.times[-1])
        knots, weights = np.array(self._design.knots), dict(place.signal_weights)

        def of_block() -> Members:
            logs = self._logs(block, np.array([time]))[:, 0]
            return Members.of(
                logs + self._signal_shift(block, self._design.knots)[:, time, :, None],
                block.history,
                time,
                self._step,
            )

        members = Members(*(one[[at]] for one in block.shared.once((id(self.weights), time), of_block)))
        if (led := self._led(block)) is not None:
            past, median = self._past(block), members.net[..., MEDIAN, None]
            there = at, time, knots - 1
            moved, narrowed = led.growth[there] - past.growth[there], led.scale[there] / past.scale[there]
            members = members._replace(
                net=median + moved[:, None] + narrowed[:, None] * (members.net - median)
            )
            assert led.signal_weights is not None
            for name, weight in zip(self.pool.covariates, led.signal_weights[at, time], strict=True):
                weights[name] = np.fmax(weights[name], weight)
        return members, weights

    def _logs(self, block: Block, times: np.ndarray) -> Floats:
        return net_logs(
            self.weights.nets[self._step.unit], block.history, self.pool.ends, self.pool.step, times
        )

    def _signal_shift(self, block: Block, horizons: Sequence[int]) -> Floats:
        """What a signal's proportion to the target has added to the trend is added to the net too."""
        history = block.history
        shift = np.zeros(history.growth.shape) if history.signal_shift is None else history.signal_shift
        return shift @ carried(horizons).T

    def _past(self, block: Block) -> History:
        """The net's forecasts from every time."""

        def described() -> History:
            history, between = block.history, self._design.between_knots
            logs, level = self._logs(block, np.arange(len(self.pool.ends))), log_total(history.observed)
            growth = logs[..., MEDIAN] @ between.T - level[..., None]
            growth += self._signal_shift(block, range(1, len(between) + 1))
            scale = np.maximum(np.ptp(logs, axis=-1) / _RANGE_IN_SCALES, _LEAST_SCALE) @ between.T
            return History(history.observed, history.reports, level, growth, scale, history.times_a_period)

        return block.shared.once((id(self.weights), "past"), described)

    def _led(self, block: Block) -> History | None:
        """`_past`, moved by signals with long leads, if there are years enough to learn those from."""
        pool, years = self.pool, len(self.pool.ends) / self._design.year
        # The first year has no anomalies, and half of one counts as whole.
        if pool.step == DAILY or not pool.covariates or years < MIN_YEARS + 0.5:
            return None
        if block is not pool.training:  # which must ask first
            self._led(pool.training)
        signals = [values[block.rows] for values in pool.covariates.values()]
        return block.shared.once(
            (id(self.weights), "led"),
            lambda: with_leading_signals(self._past(block), signals, pool.step, pool.shared),
        )
