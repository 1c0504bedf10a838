"""Each row's date, and the period that it stands for."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from casecast.data.description import Layout, Spacing
from casecast.data.steps import DAILY, MONTHLY, WEEK
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.dates import Dates, parse_dates
from casecast.data.tabular.days import MONTH_NUMBERS, NO_DAY, as_dates, as_ordinals, plain_text
from casecast.data.tabular.periods import is_season
from casecast.errors import CasecastError

_TIME_OF_DAY = re.compile(r"(?<=\d)[T ]\d\d?:\d\d.*")
# Respiratory seasons start somewhere from week 27 to week 40, as each agency chooses.
_LAST_OF_SECOND_YEAR, _FIRST_OF_FIRST_YEAR = 26, 40


def date_texts(cells: Cells, columns: Sequence[int], parts: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The distinct dates as written, in one column or in the `parts` of a date, and each row's among them."""
    if len(columns) > 1:
        fields, index = cells.combinations(columns)
        return [_joined(dict(zip(parts, row, strict=True))) for row in fields], index
    texts, index = cells.distinct(columns[0])
    # A line list may have a time for each case, but it has few days.
    merged, distinct = pd.factorize(np.array([_TIME_OF_DAY.sub("", t) for t in texts], dtype=object))
    return distinct.tolist(), index if len(distinct) == len(texts) else merged[index]


def _joined(parts: dict[str, str]) -> str:
    """The parts of a date as one text."""
    if not any(parts.values()):
        return ""
    numbers = {part: _number(text) for part, text in parts.items()}
    if "season" in parts and is_season(parts["season"]) and numbers["week"].isdecimal():
        if _LAST_OF_SECOND_YEAR < (week := int(numbers["week"])) < _FIRST_OF_FIRST_YEAR:
            raise CasecastError(
                f"Week {week} of the season {parts['season']} could lie in either year. Add a column `year`."
            )
        return f"{int(parts['season'][:4]) + (week <= _LAST_OF_SECOND_YEAR)}-W{week}"
    mark = "-W" if "week" in parts else "-" if "day" in parts or "number" in parts else "-M"
    return mark.join(numbers.values())


def _number(text: str) -> str:
    """The 5 of `5.0`, `W05`, `Week 5` or `May`."""
    if month := MONTH_NUMBERS.get(plain_text(text).rstrip(".")):
        return str(month)
    found = re.fullmatch(r"(?:[^\W\d]+\.? ?)?(\d{1,4})(?:[.,]0*|[^\W\d])?", text)
    return found[1] if found else text


def dates_in(cells: Cells, layout: Layout, columns: tuple[int, ...]) -> Dates:
    """The date of each row, or NO_DAY. With no `columns`, that of each column of counts."""
    form = layout.formats[columns]
    if columns:
        texts, index = date_texts(cells, columns, layout.roles.date_parts)
        days, step = parse_dates(texts, form, lambda at: f"Line {cells.lines[np.argmax(index == at)]:,}")
        return Dates(days.astype(np.int32)[index], step)
    heads = [layout.header[column] for column in layout.roles.counts]
    dates = parse_dates(heads, form, lambda at: f"Column {layout.roles.counts[at] + 1}")
    if (dates.days == NO_DAY).any():
        raise CasecastError(f"{heads[np.argmin(dates.days)]!r} in the header is not a date like the others.")
    return dates


def period_ends(days: np.ndarray, series: np.ndarray, spacing: Spacing) -> np.ndarray:
    """The last day of the period that each date stands for. `series` tells places apart."""
    if spacing.step == DAILY:
        return days
    if spacing.step == MONTHLY:
        return as_ordinals(MONTHLY.last_days(as_dates(days)))
    shift = WEEK - 1 if spacing.dated == "start" else 0
    return on_weekday(days, series, (spacing.step.last_weekday - shift) % WEEK) + shift


def on_weekday(days: np.ndarray, series: np.ndarray, weekday: int) -> np.ndarray:
    """Each other day moves to the nearest such weekday, or the other way if its series has that already."""
    shift = (weekday + 1 - days + WEEK // 2) % WEEK - WEEK // 2
    if len(odd := np.flatnonzero(shift)):
        slots = series.astype(np.int64) * (int(days.max()) + WEEK) + days
        taken = odd[np.isin(slots[odd] + shift[odd], slots)]
        other = shift[taken] - WEEK * np.sign(shift[taken])
        inside = (days[taken] + other >= days.min()) & (days[taken] + other <= days.max())
        shift[taken[inside]] = other[inside]
    return np.asarray(days + shift)
