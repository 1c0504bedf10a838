"""Cut a place's series into what a model may see, and what it is tested on."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from casecast.data.cleaning.clean import Policy
from casecast.data.periods import clean_values
from casecast.data.series import Reported
from casecast.data.steps import Days, Floats, Step
from casecast.errors import CasecastError
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.options import LONGEST_HORIZON, Day
from casecast.models.interface import Window
from casecast.models.registry import LONGEST_WINDOW
from casecast.settings import require
from casecast.wording import counted, long_day

DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Span:
    """The training days before an origin: from `start`, or the last `days`, or the default for the step."""

    start: datetime.date | None = None
    days: int | None = None
    changes: tuple[datetime.date, ...] | None = None  # start the later phases; None leaves them to be found

    def __post_init__(self) -> None:
        if self.days is not None and not 1 <= self.days <= LONGEST_WINDOW:
            raise CasecastError(f"A training window holds from 1 to {LONGEST_WINDOW} days, not {self.days}.")

    @classmethod
    def of(
        cls, place: Reported, start: Day | None, days: int | None, changes: Sequence[Day] | None = None
    ) -> "Span":
        """From days as users write them."""
        later = None if changes is None else tuple(resolve_day(day, place).date() for day in changes)
        return cls(resolve_day(start, place).date() if start else None, days, later)


def resolve_day(day: Day, reported: Reported) -> pd.Timestamp:
    """An ISO date, `last` for the data's last day, or `last-N` for N days before that."""
    text = day if isinstance(day, str) else f"{day:%F}"
    if relative := re.fullmatch(r"last(?:\s*-\s*(\d{1,5}))?", text):
        return reported.counts.index[-1] - int(relative[1] or 0) * DAY
    try:
        return pd.Timestamp(datetime.date.fromisoformat(text))
    except ValueError:
        raise CasecastError(f"{text!r} is not a day. Write it as 2021-02-16, last or last-14.") from None


def window_of(series: CleanSeries, span: Span) -> Window:
    """A series with no report in the span gets its last periods."""
    step, origin, panel = series.step, series.origin, series.nowcast.panel
    start = first_day(series, span)
    if start > series.last_day and not span.start and series.late_days <= LONGEST_HORIZON:
        start = series.last_day + 1 - (span.days or step.default_window)
    first = int(series.ends.searchsorted(start))
    if first < len(series.ends) - 1 and step.first_days(series.ends[first]) < start:
        first += 1
    if first == len(series.ends):
        return Window(np.empty(0), step=step, origin=panel.origin, kind=series.kind)
    phase_starts = None
    if span.changes is not None:
        changes = np.array(span.changes, "M8[D]")
        require(
            bool((np.diff(np.append(start, changes)) > 0).all() and (changes <= origin).all()),
            f"The phase changes for {series.name} must be in order, "
            f"after {start} and no later than {origin}.",
        )
        phase_starts = (0, *(changes - series.ends[first]).astype(int).tolist())
    return Window(
        series.values[first:],
        series.total_until(series.ends[first] - 1),
        seasonal=series.by_day,
        late_days=series.late_days,
        phase_starts=phase_starts,
        row=series.row,
        step=step,
        origin=panel.origin,
        published=series.published,
        whole_counts=series.whole,
        from_vintage=panel.as_of is not None,
        kind=series.kind,
        upper=series.upper,
        denominator=panel.denominators[series.row],
        notes=series.notes,
        nowcast=bool(series.first_open_day <= series.last_day),
    )


def first_day(series: CleanSeries, span: Span) -> Days:
    """Of the span. `days` takes what there is."""
    first, origin = np.datetime64(series.key.first_day), series.origin
    days = span.days or series.step.default_window
    start = np.datetime64(span.start) if span.start else max(origin + 1 - days, first)
    asked = f"The window for {series.name}, {start} to {origin},"
    require(start <= origin, f"{asked} ends before it starts.")
    require(start >= first, f"{asked} lies outside its data, which start on {first}.")
    require(origin - start < LONGEST_WINDOW, f"{asked} is longer than the limit of {LONGEST_WINDOW} days.")
    return start


def last_period_end(step: Step, day: pd.Timestamp) -> pd.Timestamp:
    """The last day, up to `day`, on which a period ends."""
    return pd.Timestamp(step.first_days(day + DAY)) - DAY


def days_after(
    reported: Reported, origin: pd.Timestamp, horizon: int, policy: Policy | None = None
) -> pd.DataFrame:
    """The test days that have been reported, from the series cut at their end and cleaned."""
    end = min(origin + horizon * DAY, reported.counts.index[-1])
    cleaned = clean_values(reported, policy or Policy(), until=end)
    return cleaned[~cleaned["flag"].isin(("late", "incomplete"))][origin + DAY :]


def shortfall(reported: Reported, origin: datetime.date, horizon: int, tested: Floats) -> str:
    """Why `days_after` gave values for fewer periods than were forecast, or else nothing."""
    step, first, last = reported.step, np.datetime64(origin) + 1, reported.counts.index[-1]
    ends = pd.DatetimeIndex(step.ends(first, first + horizon - 1))
    causes = ["some have no value"] if np.isnan(tested).any() else []
    for end in ends[len(tested) :]:
        if end > last:
            causes.append(f"the data end on {long_day(last)}")
        elif reported.incomplete_from is not None and end >= reported.incomplete_from:
            causes.append(f"the data are still incomplete from {long_day(reported.incomplete_from)}")
        else:
            since = long_day(ends[len(tested)])
            causes.append(
                f"the reports from {since} had not come by its end (they are blank, or an unlikely 0)"
            )
    counts = f"{np.isfinite(tested).sum()} of the {counted(len(ends), step.unit)} forecast"
    return f"The test has {counts}, since {' and '.join(dict.fromkeys(causes))}." * bool(causes)
