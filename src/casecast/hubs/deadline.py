"""The data as they stood when a round closed, and whether they are recent enough for it."""

import logging

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.reading.table import CaseTable
from casecast.data.steps import DAILY
from casecast.errors import CasecastError
from casecast.forecasting.origins import panel_of, panel_on, vintage_on
from casecast.forecasting.windows import DAY, last_period_end
from casecast.hubs.horizons import Calendar, horizons_of
from casecast.hubs.tasks import HubRound

log = logging.getLogger(__name__)

_USUAL_DELAY = 7 * DAY  # of daily counts
_DUE_BEFORE = 3 * DAY  # the US hubs' forecasts of a week to Saturday are due on its Wednesday


def due_date(hub_round: HubRound, calendar: Calendar, first_ahead: pd.Timestamp) -> pd.Timestamp:
    """The task file's deadline, unless that is kept open until the first period to forecast is over."""
    closes = pd.Timestamp(hub_round.deadline or calendar.zero)
    if closes < first_ahead or calendar.step == DAILY:
        return closes
    due = first_ahead - _DUE_BEFORE
    log.info(
        "The round is taken to be due on %s, before its first %s is over. If not, give --deadline.",
        due.date(),
        calendar.step.unit,
    )
    return due


def first_to_forecast(hub_round: HubRound, calendar: Calendar, target: str) -> pd.Timestamp:
    """The last day of the first of the hub's horizons that had not ended before the round's date."""
    ends = [one.end for task in hub_round.tasks_of(target) for one in horizons_of(task, calendar)]
    date = pd.Timestamp(hub_round.date or calendar.zero) - calendar.shift * DAY
    return min((end for end in ends if end >= date), default=max(ends))


def known_by(
    deadline: pd.Timestamp, table: CaseTable, calendar: Calendar, first_ahead: pd.Timestamp
) -> Panel:
    """The last vintage up to the deadline, or without vintages the periods that were out by then.

    Horizon 1 is a forecast at every hub, so it was not out, even if it ended before the deadline. Whatever
    the deadline, the period that ends on `first_ahead` is never seen whole.
    """
    step = table.places[0].step
    if table.as_of is None:
        last = last_period_end(step, min(deadline, calendar.zero, first_ahead - DAY))
        known = panel_on(table, last + DAY, step)
        if table.last_day > last:
            log.info(
                "Left out the values after %s, which were not out by the deadline of %s. "
                "The file has no vintages, so the earlier ones may hold later revisions.",
                last.date(),
                deadline.date(),
            )
    elif (known := panel_on(table, deadline, step)).as_of is not None:
        log.info("Read the vintage of %s, the last by the deadline of %s.", known.as_of, deadline.date())
        if known.origin >= first_ahead.date():
            vintage = vintage_on(table, deadline) or table
            known = panel_of(vintage, last_period_end(step, first_ahead - DAY), step, table.signals)
    else:
        first = (table.earlier[0] if table.earlier else table).as_of
        raise CasecastError(
            f"The file's first vintage, of {first:%F}, is after the deadline of {deadline:%F}."
        )
    if not known.series:
        raise CasecastError(f"The file has no counts up to the deadline of {deadline:%F}.")
    return known


def last_report(known: Panel, rows: slice | list[int]) -> pd.Timestamp | None:
    reports = known.ends[np.isfinite(known.values[rows]).any(axis=0)]
    return pd.Timestamp(reports[-1]) if len(reports) else None


def require_recent(known: Panel, calendar: Calendar, deadline: pd.Timestamp) -> None:
    """The data must reach the period before horizon 0, if that has ended by the deadline."""
    step = known.step
    due = min(calendar.end(-1), last_period_end(step, deadline - DAY))
    if step == DAILY:
        due = min(due, deadline - _USUAL_DELAY)
    last = last_report(known, slice(None))
    if last is None or last < due:
        raise CasecastError(
            f"The data are stale: by the deadline of {deadline:%F} they "
            + (f"end on {last:%F}" if last else "hold no count")
            + f", and this round needs them up to {due:%F}. Update the file. If the hub moved its deadline, "
            "give --deadline DATE. To forecast across the gap, add --allow-stale."
        )
