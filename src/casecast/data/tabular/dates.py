"""Read a column of dates, which may be days, numbered weeks, months or ranges of days."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from casecast.data.findings import Findings
from casecast.data.options import ask, option
from casecast.data.steps import MONTHLY, WEEK, Step
from casecast.data.tabular import periods
from casecast.data.tabular.days import (
    NO_DAY,
    Where,
    as_dates,
    as_ordinals,
    numeric_day,
    parse_days,
    written_day,
)
from casecast.data.tabular.periods import Period, WeekSystem
from casecast.errors import CasecastError

_WEEK_NAMES = {"mmwr": "MMWR weeks, Sunday to Saturday", "iso": "ISO weeks, Monday to Sunday"}
_OTHER: dict[WeekSystem, WeekSystem] = {"mmwr": "iso", "iso": "mmwr"}


class DateFormat(NamedTuple):
    order: str | None = None  # of 02/03/21
    unit: str | None = None  # whether 2024-05 is a week or a month
    week: WeekSystem | None = None


class Dates(NamedTuple):
    days: np.ndarray  # ordinals; NO_DAY where the text is no date
    step: Step | None  # if the texts name periods, each of which is then given as its last day


def is_date(text: str, named: bool = False) -> bool:
    """Is it written as a date? In a column that is `named` like one, 20210302, 202405 and 2023-24 are too."""
    if text.isdecimal() and not named:
        return False
    if written_day(text) is not None or periods.split_range(text) or (named and numeric_day(text)):
        return True
    return periods.period(text, named) is not None and (named or not periods.is_season(text))


def guess_periods(
    texts: Sequence[str], given: DateFormat, suggested: WeekSystem | None, findings: Findings
) -> DateFormat:
    """Fill in the unit and the system of numbered periods. `suggested` is the header's system."""
    named = _periods_in(texts)
    if not named:
        return given
    # One 13 among years of 1 to 12 is a typo, and no sign of weeks.
    years = len({found.year for found in named.values()})
    beyond_months = sum(found.number > periods.LAST_MONTH for found in named.values())
    unit = next((found.unit for found in named.values() if found.unit), given.unit)
    if unit is None and beyond_months < max(years - 1, 1) and not (given.week and years == 1):
        findings.note(f"Read {texts[min(named)]!r} as a month. If it is a week, name the column 'week'.")
        unit = "month"
    if unit != "month" and _counted_back(named, given.week or suggested or "iso"):
        findings.warn(
            "Its years with a week 53 fit neither ISO nor MMWR weeks. Each week 53 is read after week 52, "
            "counting back from the last year, so earlier dates may be a week off.",
            "If a week 53 lies in January, put its rows before that year's week 1.",
        )
    if unit == "month" or given.week or any(found.last_weekday for found in named.values()):
        return given._replace(unit=unit or "week")
    system, why = suggested or "iso", ", as the header suggests" if suggested else ""
    if not all(_week_ends(named, system)) and all(_week_ends(named, _OTHER[system])):
        system, why = _OTHER[system], ", since only that calendar has the file's week 53"
    findings.guess("week", system, f"Read the weeks as {_WEEK_NAMES[system]}{why}.", _OTHER[system])
    return given._replace(unit="week", week=system)


def parse_dates(texts: Sequence[str], form: DateFormat, where: Where) -> Dates:
    """`where` names the first cell that holds a text."""
    days, named = parse_days(texts, form.order, where), _periods_in(texts)
    others = (at for at in np.flatnonzero(days == NO_DAY).tolist() if at not in named)
    ranges = {at: ends for at in others if (ends := periods.split_range(texts[at]))}
    plain = np.flatnonzero(days != NO_DAY)
    if not named and not ranges:
        _refuse_years(texts, len(plain))
        return Dates(days, None)
    if len(plain) > len(named) + len(ranges) and (np.diff(days[plain]) % WEEK).any():
        at = min([*named, *ranges])
        raise CasecastError(f"{where(at)} has {texts[at]!r} among single days. Write it as a day.")
    step: Step | None
    if named:
        step, days[list(named)] = _named_periods(named, texts, form, where)
    else:
        step, days[list(ranges)] = _ranges(ranges, form.order, where)
    if step is not None:
        days[plain] = as_ordinals(step.last_days(as_dates(days[plain])))
    return Dates(days, step)


def _periods_in(texts: Sequence[str]) -> dict[int, Period]:
    others = (at for at, text in enumerate(texts) if not written_day(text))
    return {at: found for at in others if (found := periods.period(texts[at], numeric=True))}


def _week_ends(named: dict[int, Period], system: str) -> list[int]:
    weeks = {week: at for at, week in enumerate(dict.fromkeys((w.year, w.number) for w in named.values()))}
    moved = (periods.in_own_year(found, weeks, system) for found in named.values())
    return [periods.week_end(one.year, one.number, system, one.last_weekday) or NO_DAY for one in moved]


def _counted_back(named: dict[int, Period], system: str) -> list[int]:
    """The weeks' last days in a calendar of the file's own, if it has one within a week of the usual."""
    if any(all(_week_ends(named, known)) for known in _OTHER):
        return []
    lengths = dict(sorted((week.year, week.number) for week in named.values()))
    first_ends: dict[int, int] = {}
    for year, length in reversed(lengths.items()):
        usual = periods.week_end(year, 1, system, named[min(named)].last_weekday) or NO_DAY
        adjoins = year + 1 in first_ends and length >= periods.LAST_WEEK - 1
        first_ends[year] = first_ends[year + 1] - WEEK * length if adjoins else usual
        if abs(first_ends[year] - usual) > WEEK:
            return []
    return [first_ends[week.year] + WEEK * (week.number - 1) for week in named.values()]


def _refuse_years(texts: Sequence[str], days: int) -> None:
    longer = [text for text in texts if periods.is_year_or_quarter(text) or periods.is_season(text)]
    if len(longer) > days:
        raise CasecastError(
            f"It holds yearly or other long totals, such as for {longer[0]!r}. Counts must be daily, weekly "
            f"or monthly. If another column has such dates, name it with {option('date_column', 'NAME')}."
        )


def _named_periods(
    named: dict[int, Period], texts: Sequence[str], form: DateFormat, where: Where
) -> tuple[Step, list[int]]:
    kinds = {(found.unit, found.last_weekday): at for at, found in named.items() if found.unit}
    if len(kinds) > 1:
        raise CasecastError(
            f"It has periods of several kinds: {' and '.join(repr(texts[at]) for at in kinds.values())}. "
            f"Keep one kind with {option('where', 'COLUMN=VALUE')}."
        )
    if form.unit == "week":
        system = form.week or "iso"
        if NO_DAY in (ends := _counted_back(named, system) or _week_ends(named, system)):
            at = list(named)[ends.index(NO_DAY)]
            problem = f"{where(at)}, {texts[at]!r}: {named[at].year} has no {system.upper()} week 53."
            fits = all(_week_ends(named, _OTHER[system]))
            advice = "Correct it. If it is only a part of a week, add its count to the rest of that week."
            raise ask(problem, "week", _OTHER[system]) if fits else CasecastError(f"{problem} {advice}")
        return Step("week", date.fromordinal(ends[0]).weekday()), ends
    for at in (at for at, found in named.items() if found.number > periods.LAST_MONTH):
        raise CasecastError(f"{where(at)}: {texts[at]!r} is no month. Correct it.")
    # Mar-21, Mar-22, Mar-23 are days of one March.
    same_month = sum(one.number == after.number for one, after in pairwise(named.values()))
    if 2 * same_month >= len(named) > 1 and not any(re.search(r"\d{4}", texts[at]) for at in named):
        raise CasecastError(f"Dates such as {texts[min(named)]!r} have no year. Write them as 2021-03-02.")
    months = np.array([date(found.year, found.number, 1) for found in named.values()], "M8[D]")
    return MONTHLY, as_ordinals(MONTHLY.last_days(months)).tolist()


def _ranges(
    ranges: dict[int, tuple[str, str]], order: str | None, where: Where
) -> tuple[Step | None, np.ndarray]:
    cells, (first_texts, last_texts) = list(ranges), zip(*ranges.values(), strict=True)
    starts, ends = (
        parse_days(texts, order, lambda at: where(cells[at])) for texts in (first_texts, last_texts)
    )
    months = as_ordinals(MONTHLY.first_days(as_dates(ends)))
    for at in np.flatnonzero(starts == NO_DAY).tolist():  # only its day of the month is sure to be there
        numbers = set(map(int, re.findall(r"\d+", first_texts[at])))
        likely = (ends[at] - WEEK + 1, months[at])
        starts[at] = next((day for day in likely if date.fromordinal(day).day in numbers), NO_DAY)
    lengths = np.where(starts == NO_DAY, 0, ends - starts + 1)
    if (starts == months).all() and (as_ordinals(MONTHLY.last_days(as_dates(ends))) == ends).all():
        return MONTHLY, ends
    if (lengths == 1).all():
        return None, ends
    weekdays = {date.fromordinal(day).weekday() for day in ends[lengths == WEEK]}
    if len(weekdays) > 1 and lengths.min() > 0 and lengths.max() < 2 * WEEK:  # the week has changed its day
        return None, np.where(ends == ends.max(), np.maximum(ends, starts + WEEK - 1), ends)
    step = Step("week", min(weekdays)) if weekdays else Step("week")
    last_days = as_ordinals(step.last_days(as_dates(ends)))
    # The first and the last week may be cut short.
    outermost = np.isin(ends, (min(ends), max(ends)))
    fits = (lengths > 0) & (starts > last_days - WEEK) & ((lengths == WEEK) | outermost)
    if not weekdays or not fits.all():
        at = int(np.argmin(fits))
        raise CasecastError(
            f"{where(cells[at])}: {first_texts[at]} to {last_texts[at]} is not a week like the others, "
            "nor a calendar month. Counts must be daily, weekly or monthly."
        )
    return step, last_days
