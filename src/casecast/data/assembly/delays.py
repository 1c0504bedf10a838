"""The day on which each row's count became known."""

import re

import numpy as np

from casecast.data.assembly.dates import dates_in
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.steps import MONTHLY, WEEK
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.days import NO_DAY, as_dates, as_ordinals


def reports_in(cells: Cells, layout: Layout) -> np.ndarray | None:
    """Each row's `as_of` date, day of report or delay, if the rows have one. A date may be NO_DAY."""
    roles = layout.roles
    if roles.delay is not None:
        texts, index = cells.distinct(roles.delay)
        delays = [re.fullmatch(r"(>?)=? ?(\d{1,4})(?:\.0*)?\+?", text) for text in texts]
        return np.array([int(one[2]) + len(one[1]) for one in delays if one])[index] if all(delays) else None
    column = roles.reported_on if roles.as_of is None else roles.as_of
    return None if column is None else dates_in(cells, layout, (column,)).days


def publication_days(cells: Cells, layout: Layout, days: np.ndarray, findings: Findings) -> np.ndarray | None:
    """The day on which each cell of counts became known, as what broadcasts to rows × columns."""
    roles, known = layout.roles, reports_in(cells, layout)
    if roles.reports_across:
        return dates_in(cells, layout, ()).days[None, :]
    if roles.delays or roles.delay is not None:
        delays = np.array(roles.delays)[None, :] if known is None else known[:, None]
        if layout.delay_unit == "month":
            return as_ordinals(MONTHLY.last_days(as_dates(days[:, None]).astype("M8[M]") + delays))
        return np.asarray(days[:, None] + delays * (WEEK if layout.delay_unit == "week" else 1))
    if known is None or not layout.line_list or roles.as_of is not None:
        return None if known is None else known[:, None]
    if (undated := known == NO_DAY).any():
        delay = int(np.median((known - days)[~undated]))
        known = np.where(undated, np.minimum(days + delay, known.max()), known)
        findings.warn(f"The rows without a day of report ({undated.sum():,}) were given the median delay.")
    return np.asarray(np.maximum(known, days - int(layout.step.mean_days) + 1)[:, None])
