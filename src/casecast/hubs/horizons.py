"""The days, weeks or months that a round asks for."""

import datetime
import logging
from dataclasses import dataclass

import pandas as pd

from casecast.data.steps import DAILY, MONTHLY, WEEK, WEEKDAYS, Step
from casecast.errors import CasecastError
from casecast.hubs.tasks import CALENDAR_FILE, HORIZON, HubRound, ModelTask, as_day

log = logging.getLogger(__name__)

_PERIODS_WITHOUT_HORIZONS = 4  # of a hub that lists dates alone
# No date is suggested: one that is a week out passes every check, and mislabels every horizon.
_ASK_FOR_ZERO = (
    "Look up the last day of horizon 0 in the hub's instructions, and give it as --horizon-zero DATE."
)


@dataclass(frozen=True)
class Horizon:
    number: int
    end: pd.Timestamp  # among the file's dates
    date: str  # the hub's name for that day
    required: bool


@dataclass(frozen=True)
class Calendar:
    step: Step
    zero: pd.Timestamp  # the last day of horizon 0
    shift: int = 0  # the days by which the hub's own weeks end later than these

    def end(self, horizon: int) -> pd.Timestamp:
        if self.step == MONTHLY:
            return self.zero + pd.offsets.MonthEnd(horizon)
        return self.zero + pd.Timedelta(days=horizon * self.step.mean_days)

    def hub_date(self, horizon: int) -> str:
        return f"{self.end(horizon) + pd.Timedelta(days=self.shift):%F}"

    def in_weeks_of(self, data: Step) -> "Calendar":
        """Each of the hub's weeks stands for the file's week that shares most of its days."""
        if not data.unit == self.step.unit == "week":
            return self
        shift = (self.step.last_weekday - data.last_weekday + WEEK // 2) % WEEK - WEEK // 2
        return Calendar(data, self.zero - pd.Timedelta(days=shift), shift)


def calendar_of(hub_round: HubRound, target: str, horizon_zero: datetime.date | None = None) -> Calendar:
    """Horizon 0 ends where the user says, or else the hub's calendar, or else its task file."""
    task = hub_round.tasks_of(target)[0]
    unit = task.targets[target].time_unit
    if unit not in ("day", "week", "month") or not (task.choices(HORIZON).allowed or task.end_date_column):
        raise CasecastError(
            f"The target {target!r} is not a value some days, weeks or months ahead, "
            "nor a season's peak, so casecast cannot forecast it."
        )
    if horizon_zero and hub_round.horizon_zero not in (None, horizon_zero):
        log.warning(
            "The hub's calendar ends horizon 0 on %s, not on %s.", hub_round.horizon_zero, horizon_zero
        )
    zero = horizon_zero or hub_round.horizon_zero or _zero_by_task_file(hub_round, task, unit)
    step = {"day": DAILY, "week": Step("week", zero.weekday()), "month": MONTHLY}[unit]
    return Calendar(step, pd.Timestamp(step.last_days(zero)))


def horizons_of(task: ModelTask, calendar: Calendar) -> list[Horizon]:
    """Those whose dates the hub lists too."""
    numbers, dates = task.choices(HORIZON), task.choices(task.end_date_column or "")
    listed = sorted(numbers.allowed) or range(_PERIODS_WITHOUT_HORIZONS + 1)
    if not all(isinstance(number, int) for number in listed):
        raise CasecastError(f"The hub's horizons are not whole numbers: {listed[0]!r}.")
    horizons = [
        Horizon(number, calendar.end(number), calendar.hub_date(number), number in numbers.required)
        for number in listed
    ]
    if not dates.allowed:
        return horizons
    if kept := [one for one in horizons if one.date in dates.allowed]:
        return kept
    raise CasecastError(
        f"The hub lists no {task.end_date_column} for a round whose horizon 0 ends on "
        f"{calendar.hub_date(0)}. {_ASK_FOR_ZERO}"
    )


def require_same_periods(data: Step, asked: Step) -> None:
    """Days add up to any period. Weeks and months cannot be cut anew."""
    if data in (DAILY, asked):
        return
    if data.unit != asked.unit:
        raise CasecastError(f"The target is {asked.adjective}, and the file's counts are {data.adjective}.")
    ours, theirs = (WEEKDAYS[step.last_weekday % WEEK] for step in (data, asked))
    raise CasecastError(
        f"The file's weeks end on {ours}, and the hub's horizons on {theirs}. If the file is misread, use "
        "--week or --week-date. If the hub's horizon 0 ends on another day, give --horizon-zero DATE. "
        "To submit each week as the hub's week that shares most of its days, add --nearest-weeks."
    )


def _zero_by_task_file(hub_round: HubRound, task: ModelTask, unit: str) -> datetime.date:
    """The round's date, unless the hub's weeks end on another weekday.

    The file then settles it only if its dates run exactly from the first round's first horizon to the last
    round's last.
    """
    if (date := hub_round.date) is None:
        raise CasecastError(f"The round {hub_round.id} has no date. Give one with --horizon-zero DATE.")
    ends, rounds = (
        sorted(filter(None, map(as_day, task.choices(column or "").allowed)))
        for column in (task.end_date_column, hub_round.id_column)
    )
    if unit != "week" or not ends or any(end.weekday() == date.weekday() for end in ends):
        return date
    horizons = sorted(number for number in task.choices(HORIZON).allowed if isinstance(number, int))
    shifts = {
        ends[at] - (rounds or [date])[at] - datetime.timedelta(weeks=horizons[at])
        for at in (0, -1)
        if horizons
    }
    if len(shifts) != 1:
        raise CasecastError(
            f"The hub's weeks end on {WEEKDAYS[ends[0].weekday()]}, unlike its rounds, "
            f"and its task file does not say which week is horizon 0. {_ASK_FOR_ZERO} "
            f"In a clone of a hub that has {CALENDAR_FILE}, it is read from there."
        )
    log.info("By the task file's dates, horizon 0 ends on %s.", zero := date + shifts.pop())
    return zero
