"""Which days are forecast from, and the panel that each may see. Later vintages hold later revisions."""

import datetime
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.reading.table import CaseTable, Signal, Vintages
from casecast.data.series import Reported
from casecast.data.steps import Step
from casecast.errors import CasecastError
from casecast.forecasting.options import Day
from casecast.forecasting.windows import DAY, last_period_end, resolve_day

MIN_PERIODS = 2  # of data before a backtest's first forecast, in a file without vintages
_RECENT_VINTAGES = 26


def forecast_dates(
    data: CaseTable,
    step: Step,
    every: int = 1,
    start: datetime.date | None = None,
    end: datetime.date | None = None,
) -> list[pd.Timestamp]:
    """A backtest's: each vintage's date, or else the day after each period that a whole one follows.

    Every nth is counted from `start`, or else from a fixed one, so that more data moves none.
    """
    dates: list[pd.Timestamp]
    if data.as_of is not None:
        dates, number = [vintage.as_of for vintage in (*data.earlier, data)], 0
    else:
        first = min(place.counts.index[0] for place in data.places)
        whole = step.ends(step.last_days(first - DAY) + 1, data.last_day)
        dates = list(pd.DatetimeIndex(whole[MIN_PERIODS - 1 : -1]) + DAY)
        day = dates[0] if dates else first
        number = 12 * day.year + day.month - 1 if step.unit == "month" else (day.toordinal() - 1) // 7
    if start:
        dates, number = [day for day in dates if day.date() >= start], 0
    return [day for day in dates[-number % every :: every] if end is None or day.date() <= end]


def dates_a_period(table: CaseTable, step: Step) -> int:
    """The `every` with which a file that is published daily is backtested about once a week, or a month."""
    if table.as_of is None or not table.earlier:
        return 1
    recent = table.earlier[-_RECENT_VINTAGES:]
    return max(1, round(step.mean_days * len(recent) / (table.as_of - recent[0].as_of).days))


def ending_together(places: Iterable[Reported]) -> list[list[Reported]]:
    """A place that has stopped reporting has its own `last` day, and so its own origin."""
    found = defaultdict(list)
    for place in places:
        found[place.counts.index[-1], place.step].append(place)
    return list(found.values())


def panel_until(data: CaseTable, until: Day, place: Reported) -> Panel:
    """For a forecast of `place` from the last whole period up to a day: a date, `last` or `last-N`."""
    day = resolve_day(until, place)
    origin = last_period_end(place.step, day)
    is_last = day == place.counts.index[-1] and str(until).startswith("last")
    vintage = data if is_last else _vintage_at(data, day, origin)
    if origin > vintage.last_day and day != vintage.as_of:
        first, last = place.counts.index[[0, -1]]
        raise CasecastError(
            f"The origin for {place.name}, {day:%F}, lies outside its data, "
            f"which run from {first:%F} to {last:%F}."
        )
    return panel_of(vintage, min(origin, vintage.last_day), place.step, data.signals)


def panel_on(data: CaseTable, forecast_date: pd.Timestamp, step: Step) -> Panel:
    """What was known on a day: the last vintage up to it, or without vintages the counts before it."""
    if data.as_of is None:
        return panel_of(data, min(forecast_date - DAY, data.last_day), step, data.signals)
    if (vintage := vintage_on(data, forecast_date)) is None:
        return Panel.of([], step, forecast_date.date())
    return panel_of(vintage, min(forecast_date, vintage.last_day), step, data.signals)


def panel_reported_by(data: CaseTable, day: pd.Timestamp | None, step: Step) -> Panel:
    """All that the last vintage up to a day holds, even a period that was then still under way."""
    vintage = data if day is None else vintage_on(data, day)
    if vintage is None:
        first = (*data.earlier[:1], data)[0].as_of
        raise CasecastError(f"Nothing was reported by {day:%F}. The first report is of {first:%F}.")
    vintage = vintage.read_on(day) if day else vintage
    return panel_of(vintage, vintage.last_day, step)


def panel_known(data: CaseTable, until: Day, place: Reported) -> Panel:
    """For a look at the present: `until` is the last day of report, or without vintages of the counts."""
    if data.as_of is None:
        return panel_until(data, until, place)
    day = resolve_day(until, place)
    if str(until).startswith("last"):  # counted from the last report, which can be later than the last count
        day += data.as_of - place.counts.index[-1]
    return panel_reported_by(data, day, place.step)


def panel_of(vintage: CaseTable, origin: pd.Timestamp, step: Step, signals: Sequence[Signal] = ()) -> Panel:
    earlier = vintage.earlier
    panel = replace(
        Panel.of(vintage.places, step, origin.date()),
        as_of=None if vintage.as_of is None else vintage.as_of.date(),
        earlier=Vintages(lambda at: earlier[at].panel(step), range(len(earlier))),
    )
    whole = origin == vintage.last_day
    return replace(panel, signals={signal.name: _seen(signal, panel, whole) for signal in signals})


def vintage_on(data: CaseTable, day: pd.Timestamp) -> CaseTable | None:
    """The last that was out by that day, if there is one."""
    if data.as_of is None or data.as_of <= day:
        return None if data.as_of is None else data
    known = bisect_right(data.earlier, day, key=lambda vintage: vintage.as_of)
    return data.earlier[known - 1] if known else None


def series_in(panel: Panel, name: str) -> Reported:
    """One of the panel's rows, on the calendar of days."""
    row, step = panel.row(name), panel.step
    key = panel.series[row]
    days = pd.date_range(
        step.first_days(panel.ends[:1]).min(initial=key.first_day), panel.origin, name="date"
    )

    def by_day(values: np.ndarray) -> pd.Series:
        known = step.on_last_days(panel.ends, values[row])
        own = pd.Series(np.append(known, np.full(len(days) - len(known), np.nan)), days)
        return own.iloc[(key.first_day - days[0].date()).days :]

    return Reported(
        name,
        by_day(panel.values),
        key.total_before,
        step=step,
        incomplete_from=pd.Timestamp(key.incomplete_from) if key.incomplete_from <= panel.origin else None,
        true_zeros=key.true_zeros,
        kind=panel.kind,
        upper=panel.upper,
        denominator=None if panel.wholes is None else by_day(panel.wholes),
    )


def _seen(signal: Signal, target: Panel, whole_vintage: bool) -> Panel | None:
    """A signal with vintages is read in the last that was out on the forecast date, and may then reach past
    the origin. Any other is cut at the target's last report.
    """
    origin, vintage = pd.Timestamp(target.origin), signal.table
    if signal.table.as_of is None:
        reports = target.ends[np.isfinite(target.values).any(axis=0)]
        last = pd.Timestamp(reports[-1]) if len(reports) else origin
    else:
        forecast_date = pd.Timestamp(target.as_of) if target.as_of else origin + DAY
        if (known := vintage_on(signal.table, forecast_date)) is None:
            return None
        # A vintage that had to be cut at the origin can be years younger.
        vintage, last = known, forecast_date if whole_vintage or target.as_of is None else origin
    serves = {name: own for name, own in signal.places.items() if name in target.rows}
    return replace(panel_of(vintage, min(last, vintage.last_day), signal.step), serves=serves)


def _vintage_at(data: CaseTable, day: pd.Timestamp, origin: pd.Timestamp) -> CaseTable:
    """The vintage that a forecast until `day` reads. `origin` ends the last whole period by then.

    It is the last that was out by that day. If that one stops short of the origin, it is the first that
    reaches it, unless the day names the shorter one by its date and not the longer one by its last count.
    """
    at = bisect_left(data.earlier, origin, key=lambda vintage: vintage.last_day)
    reaching, known = data.earlier[at] if at < len(data.earlier) else data, vintage_on(data, day)
    known = data.read_on(day) if data.as_of is None else known and known.read_on(day)
    if known and (known.last_day >= origin or known.as_of == day != reaching.last_day):
        return known
    return reaching
