"""The data as they stood when a round closed, and whether they are recent enough for it."""

import logging

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.reading.table import CaseTable
from casecast.data.steps import DAILY
from casecast.errors import CasecastError
from casecast.forecasting.origins import panel_on
from casecast.forecasting.windows import DAY, last_period_end
from casecast.hubs.horizons import Calendar

log = logging.getLogger(__name__)

_USUAL_DELAY = 7 * DAY  # of daily counts


def known_by(deadline: pd.Timestamp, table: CaseTable, calendar: Calendar) -> Panel:
    """The last vintage up to the deadline, or without vintages the periods that were out by then.

    Horizon 1 is the hub's first forecast, so it was not out, even if it ended before the deadline.
    """
    step = table.places[0].step
    if table.as_of is None:
        last = last_period_end(step, min(deadline, calendar.zero))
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
