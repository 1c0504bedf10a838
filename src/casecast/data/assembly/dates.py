"""Each row's date, and the period that it stands for."""

import re
from collections.abc import Iterator, Sequence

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
_LONGEST_STEP = 4  # weeks, from one row of a run to the next


def date_texts(cells: Cells, columns: Sequence[int], parts: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """The distinct dates as written, in one column or in the `parts` of a date, and each row's among them."""
    if len(columns) > 1:
        fields, index = cells.combinations(columns)
        dates = [dict(zip(parts, row, strict=True)) for row in fields]
        return list(map(_joined, _with_years(dates, index) if "season" in parts else dates)), index
    texts, index = cells.distinct(columns[0])
    # A line list may have a time for each case, but it has few days.
    merged, distinct = pd.factorize(np.array([_TIME_OF_DAY.sub("", t) for t in texts], dtype=object))
    return distinct.tolist(), index if len(distinct) == len(texts) else merged[index]


def _with_years(dates: list[dict[str, str]], index: np.ndarray) -> Iterator[dict[str, str]]:
    """A season's summer weeks lie in the year of the spring or the autumn that their rows run on to."""
    numbers = [_number(one["week"]) if is_season(one["season"]) else "" for one in dates]
    weeks = [int(number) if number.isdecimal() else np.nan for number in numbers]
    rows = pd.DataFrame(dates).assign(week=weeks).iloc[index].dropna().sort_values("season", kind="stable")
    breaks = ~(rows.groupby("season")["week"].diff().abs() <= _LONGEST_STEP)
    runs = rows["week"].groupby(breaks.to_numpy().cumsum())
    spring, autumn = runs.min() <= _LAST_OF_SECOND_YEAR, runs.max() >= _FIRST_OF_FIRST_YEAR
    last_of_second = max([_LAST_OF_SECOND_YEAR, *runs.max()[spring & ~autumn]])
    first_of_first = min([_FIRST_OF_FIRST_YEAR, *runs.min()[autumn & ~spring]])
    for one, week in zip(dates, weeks, strict=True):
        if last_of_second < week < first_of_first or first_of_first <= week <= last_of_second:
            raise CasecastError(
                f"Week {week} of the season {one['season']} could lie in either year. "
                "Add a column `year`, or put the rows in the order of time."
            )
        yield (
            one if np.isnan(week) else one | {"season": str(int(one["season"][:4]) + (week < first_of_first))}
        )


def _joined(parts: dict[str, str]) -> str:
    """The parts of a date as one text."""
    if not any(parts.values()):
        return ""
    mark = "-W" if "week" in parts else "-" if "day" in parts or "number" in parts else "-M"
    return mark.join(map(_number, parts.values()))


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


def weekly_runs(distinct: np.ndarray) -> np.ndarray:
    """A number for each of these sorted days, which it shares with a day one week before it."""
    return np.cumsum(np.diff(distinct, prepend=distinct[0]) != WEEK)


def on_weekday(days: np.ndarray, series: np.ndarray, weekday: int) -> np.ndarray:
    """Each other day moves to the nearest such weekday.

    If its series has that already, it moves the other way, with the weeks that run up to it.
    """
    shift = (weekday + 1 - days + WEEK // 2) % WEEK - WEEK // 2
    if len(odd := np.flatnonzero(shift)):
        slots = series.astype(np.int64) * (int(days.max()) + WEEK) + days
        taken = odd[np.isin(slots[odd] + shift[odd], slots)]
        other = shift[taken] - WEEK * np.sign(shift[taken])
        inside = (days[taken] + other >= days.min()) & (days[taken] + other <= days.max())
        distinct, index = np.unique(slots, return_inverse=True)
        runs = weekly_runs(distinct)[index]
        turned = np.isin(runs, runs[taken[inside]])
        shift[turned] -= WEEK * np.sign(shift[turned])
    return np.asarray(days + shift)
