"""Tell from the spacing of dates whether their counts are daily, weekly or monthly."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from casecast.data import date_names, vocabulary
from casecast.data.assembly.dates import dates_in, on_weekday, weekly_runs
from casecast.data.assembly.observations import Observations
from casecast.data.description import Layout, Spacing, WeekClues
from casecast.data.detection.dates import suggested_week
from casecast.data.findings import Findings
from casecast.data.options import option
from casecast.data.steps import LAST_WEEKDAY, MONTHLY, WEEK, WEEKDAYS, Step, Unit
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.dates import Dates
from casecast.data.tabular.days import as_dates
from casecast.data.tabular.periods import split_range
from casecast.data.tabular.row_keys import count_distinct, distinct_days, joined
from casecast.errors import CasecastError

MIN_PERIODS = 3
_MAX_ODD = 0.2  # of the dates, which may lie off the usual day
_MIN_BESIDE_ODD = 4
_LASTING = 3  # weeks on a new weekday; Christmas and New Year move two
_MOSTLY_DAILY = 0.7  # of the dates follow on the day before; of weekdays alone, 0.8 do
_SHORTEST_MONTH, _SHORTEST_YEAR = 28, 360


def with_spacing(cells: Cells, layout: Layout, dates: Dates, title: str, findings: Findings) -> Layout:
    roles, options = layout.roles, layout.options
    # UKHSA dates its weeks on Mondays, and only the metric's name says that they are weeks.
    by_label = "iso" if date_names.says(" ".join(layout.value_names[1:]), "week") else None
    system = options.week or suggested_week(layout, roles.date, title) or by_label
    ranged = split_range(cells.text(0, roles.date[0]) if roles.date else layout.header[roles.counts[0]])
    dated = "end" if ranged else options.week_date or roles.week_date
    clues = WeekClues(layout.names(roles.date[:1]), dated, system)
    if dates.step is None:
        labels = roles.place + roles.parts if roles.date else ()
        series = partial(cells.keyed, labels, np.zeros_like(dates.days))
        least = (2 if date_names.says(clues.name, "week") else MIN_PERIODS) * (1 + options.line_list)
        running = options.cumulative or vocabulary.words(layout.value_names[0]) & vocabulary.RUNNING
        strict = roles.own and not (running or options.line_list or roles.has_vintages)
        starts = (
            dates.days if roles.period_start is None else dates_in(cells, layout, (roles.period_start,)).days
        )
        lasting = 1 if ranged or dates.days.max() - starts.max() == WEEK - 1 else _LASTING
        spacing = _guess_spacing(dates.days, series, least, clues, strict, findings, lasting)
    else:
        spacing = Spacing(dates.step)
    return replace(layout, spacing=spacing, week_clues=clues, delay_unit=_delay_unit(layout, spacing.step))


def _delay_unit(layout: Layout, step: Step) -> Unit:
    column = layout.roles.counts[-1] if layout.roles.delays else layout.roles.delay
    if column is None or step == MONTHLY:
        return step.unit
    words = vocabulary.words(re.sub(r"\d", " ", layout.header[column]))
    return "week" if words & {"w", "wk", "week", "weeks"} else "day" if words & {"day", "days"} else step.unit


def _guess_spacing(
    days: np.ndarray,
    series: Callable[[], np.ndarray],
    least: int,
    clues: WeekClues,
    strict: bool,
    findings: Findings,
    lasting: int = _LASTING,
) -> Spacing:
    """`series` gives each row's. With `strict`, a weekly series with two counts in one week is refused.

    The weeks keep to the weekday of the latest run of `lasting` weeks.
    """
    distinct = distinct_days(days)
    if len(distinct) < least:
        return Spacing()
    if _are_months(distinct):
        findings.note("Each count is the total of the calendar month that its date lies in.")
        return Spacing(MONTHLY)
    weekdays, runs = (distinct - 1) % WEEK, weekly_runs(distinct)
    commonest, run_lengths = np.bincount(weekdays).argmax(), np.bincount(runs)[runs]
    usual = int([commonest, *weekdays[run_lengths >= lasting]][-1])
    regular, odd = distinct[(weekdays == commonest) | (run_lengths >= _LASTING)], distinct[weekdays != usual]
    few_odd = len(regular) >= max(_MIN_BESIDE_ODD, (1 - _MAX_ODD) * len(distinct))
    if WEEK not in np.diff(regular) or (len(odd) and not few_odd):
        return Spacing()
    if len(odd):
        moved, example = on_weekday(days, key := series(), usual), date.fromordinal(odd[0])
        before, after = (count_distinct(joined(key, some - some.min())) for some in (days, moved))
        if strict and before - after == len(odd) == 1:
            advice = "Correct that date, or add the two counts up."
            raise CasecastError(
                f"The counts are weekly, but {example} is a second date in its week. {advice}"
            )
        if before > after:
            return Spacing()
        which = f"{example} was" if len(odd) == 1 else f"{example} and {len(odd) - 1} more were"
        findings.warn(f"The latest weeks are dated on {WEEKDAYS[usual]}s, so {which} moved to that weekday.")
    dated = clues.dated or _guess_dated(usual, clues, findings)
    return Spacing(Step("week", (usual - (dated == "start")) % WEEK), dated)


def _are_months(distinct: np.ndarray) -> bool:
    steps = np.diff(distinct)
    if np.median(steps) < _SHORTEST_MONTH or (steps % WEEK == 0).all():
        return False
    days = as_dates(distinct)
    months = days.astype("M8[M]")
    apart = np.diff(months).astype(int)
    day_of_month = np.where(MONTHLY.last_days(days) == days, 0, (days - months).astype(int) + 1)
    regular = np.bincount(day_of_month).max() >= (1 - _MAX_ODD) * len(days)
    return bool(apart.min() == 1 and regular)


def _guess_dated(weekday: int, clues: WeekClues, findings: Findings) -> str:
    words, says_week = vocabulary.words(clues.name), date_names.says(clues.name, "week")
    system = clues.system or ("iso" if says_week else None)
    opens_week = system is not None and weekday == (LAST_WEEKDAY[system] + 1) % WEEK
    starts = words & date_names.START or (words & date_names.FROM and says_week) or opens_week
    guess, other = ("start", "end") if starts and not words & date_names.END else ("end", "start")
    # Few weeks end on a Monday.
    weak = guess == "end" and weekday == 0 and not words & date_names.END
    findings.guess(
        "week_date", guess, f"Each {WEEKDAYS[weekday]} is read as its week's {guess}.", other, weak=weak
    )
    return guess


def own_spacings(places: dict[int, Observations], clues: WeekClues, findings: Findings) -> dict[int, Spacing]:
    """The places that report by the week or the month in a file whose dates are days.

    Where the other places report on scattered days, one that keeps to a weekday is no different from them.
    """
    found, own, dates, in_runs = {}, Findings(), 0, 0
    for number, rows in places.items():
        spacing, following = Spacing(), int(np.count_nonzero(np.diff(rows.day) == 1))
        if following <= len(rows.day) / 2:
            spacing = _guess_spacing(rows.day, rows.part.copy, 2 * MIN_PERIODS, clues, False, own)
        if spacing == Spacing():
            dates, in_runs = dates + len(rows.day) - 1, in_runs + following
        else:
            found[number] = spacing
    if dates > MIN_PERIODS * len(found) and in_runs < _MOSTLY_DAILY * dates:
        return {}
    for fact in own.facts:
        findings.note(fact)
    return found


def check_spacing(days: np.ndarray, any_spacing: bool) -> None:
    distinct = distinct_days(days)
    steps = np.diff(distinct)
    if len(steps) and steps.min() >= _SHORTEST_YEAR:
        problem = "are a year or more apart, so they are yearly totals"
    elif len(steps) >= MIN_PERIODS - 1 and steps.min() >= _SHORTEST_MONTH and not any_spacing:
        problem = f"are {steps.min()} days or more apart, and not one a month"
    else:
        return
    raise CasecastError(
        f"Its dates, from {as_dates(distinct[0])} to {as_dates(distinct[-1])}, {problem}. Counts must be "
        f"daily, weekly or monthly. If day and month are swapped, use {option('date_order', 'dmy|mdy')}."
    )


def is_yearly(days: np.ndarray) -> bool:
    dates = [date.fromordinal(day) for day in np.unique(days)] if len(days) < 200 else []
    return len(dates) >= MIN_PERIODS and len({(day.month, day.day) for day in dates}) == 1
