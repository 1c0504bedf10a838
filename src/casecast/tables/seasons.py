"""A season and its alarms in words: the sentences, the tables, and the numbers that prose may quote."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from casecast.files import PathLike
from casecast.results.outlook import as_date
from casecast.results.seasons import SeasonResults
from casecast.seasons.records import CURRENT_PERIODS, LEVELS, Alarms, Judged, Season
from casecast.tables.latex import TableContents
from casecast.wording import (
    MONTHS,
    NO_BREAK_SPACE,
    NOTHING,
    VERY_LIKELY,
    amount,
    chance,
    counted,
    fixed,
    graded_chance,
    long_day,
    measured,
    month_name,
    named,
    where_each,
)

LEVELS_EXPLAINED = (
    "The levels are those of the moving epidemic method. Baseline is up to the epidemic threshold. Medium, "
    "high and very high begin above 40%, 90% and 97.5% of the highest values of earlier seasons."
)
ALARMS_EXPLAINED = (
    "An alarm is a count above the upper bound that the last four years give for its time of year, by "
    "Farrington's method. It is a reason to look, and no proof of an outbreak. A count that is still "
    "incomplete can raise one, but is not taken as normal."
)


def number(season: Season, value: float) -> str:
    return measured(value, season.kind, "%" * season.percent)


def long_date(day: str, unit: str) -> str:
    return month_name(as_date(day)) if unit == "month" else long_day(as_date(day))


def period_name(day: str, unit: str) -> str:
    return "the week to " * (unit == "week") + long_date(day, unit)


def short_date(day: str, unit: str) -> str:
    """Within one season, it needs no year."""
    date = as_date(day)
    return f"{date.day}{NO_BREAK_SPACE}" * (unit != "month") + MONTHS[date.month - 1][:3]


def date_band(season: Season) -> str:
    return " to ".join(dict.fromkeys(short_date(day, season.unit) for day in season.peak_date[1:]))


def estimate(season: Season, values: Sequence[float]) -> str:
    """A median with its band, or nothing."""
    texts = [number(season, value) for value in values]
    return _with_band(texts[0], " to ".join(dict.fromkeys(texts[1:]))) if texts else ""


def season_sentence(season: Season) -> str:
    """The level and the peak."""
    passed, when = season.chance_peak_passed or 0.0, period_name(season.peak_date[0], season.unit)
    verb = "is expected"
    if season.peak_date[0] <= season.latest:
        verb = f"{'has' if passed >= VERY_LIKELY else 'may have'} passed ({graded_chance(passed)} chance),"
    height = estimate(season, season.peak)
    peak = f"the peak {verb} in {when} (95%: {date_band(season)}), at {height}"
    if season.level:
        return f"The level is {season.level}, and {peak}."
    return f"In the season {season.name}, {peak}."


def levels_sentence(levels: Mapping[str, str], noun: str) -> str:
    """`levels` are by the places' names."""
    clauses = where_each(levels, reversed(LEVELS), noun)
    return f"The level is {clauses}." if clauses else ""


def alarm_sentence(alarms: Alarms) -> str:
    """Of its current alarms, if it has any."""
    clauses = [
        f"{period_name(one.date, alarms.unit)} has {fixed(one.reported, 0)}, where up to "
        f"{fixed(one.upper, 0)} would be normal"
        for one in alarms.current
    ]
    return f"Alarm: {', and '.join(clauses)}." if clauses else ""


def by_chance(periods: Sequence[Judged]) -> str:
    raised, judged = sum(bool(one.alarm) for one in periods), sum(one.alarm is not None for one in periods)
    expected = sum(one.chance for one in periods)
    alarms = f"{'is' if raised == 1 else 'are'} {counted(raised, 'alarm') if raised else 'no alarms'}"
    about = fixed(expected, int(expected < 10))
    among = counted(judged, "judged count")
    return f"There {alarms} among {among}, where chance alone would give about {about}."


def alarms_verdict(alarms: Sequence[Alarms], noun: str) -> str:
    """Of the current periods, in the places that were judged."""
    last = f"the last {counted(CURRENT_PERIODS, alarms[0].unit)}"
    names = [one.place for one in alarms if one.current]
    verdict = (
        f"Counts of {last} are unusually high in {named(names, noun)}."
        if names
        else f"No count of {last} has raised an alarm."
    )
    periods = [period for one in alarms for period in one.periods[-CURRENT_PERIODS:]]
    if waiting := sum(one.alarm is None for one in periods):
        verdict += f" {waiting:,} of the {len(periods):,} counts cannot be judged yet."
    return f"{verdict} {by_chance(periods)}" if len(alarms) > 1 and names else verdict


def season_table(seasons: Sequence[Season], noun: str) -> TableContents:
    """A column that no place needs is left out, and a place without a season says why."""
    columns: dict[str, Callable[[Season], str]] = {
        "Season": lambda one: one.name.replace("-", "–"),
        "Level": lambda one: one.level,
        "Threshold": lambda one: number(one, one.thresholds.epidemic) if one.thresholds else "",
        "Onset": lambda one: one.onset and short_date(one.onset, one.unit),
        "Peak's date": lambda one: _with_band(short_date(one.peak_date[0], one.unit), date_band(one)),
        "Passed": lambda one: graded_chance(one.chance_peak_passed),
        "Peak": lambda one: estimate(one, one.peak),
        "Total": lambda one: estimate(one, one.total),
    }
    known = [one for one in seasons if one.peak]
    names = dict.fromkeys(map(columns["Season"], known))
    used = {
        name: cell
        for name, cell in columns.items()
        if any(map(cell, known)) and (name != "Season" or len(names) > 1)
    }
    used = used or {"Season": columns["Season"]}
    rows = [
        [
            one.place,
            *((cell(one) or NOTHING for cell in used.values()) if one.peak else [" ".join(one.notes)]),
        ]
        for one in seasons
    ]
    caption = f"The season is {next(iter(names))}. " if len(names) == 1 else ""
    caption += "Each date is a week's last day. " * any(one.unit == "week" for one in known)
    caption += "Brackets hold 95% intervals, and Passed is the chance that the peak has passed."
    caption += f" The onset is the first period above the threshold. {LEVELS_EXPLAINED}" * ("Level" in used)
    align = "l" + "".join("l" if name in ("Season", "Level") else "r" for name in used)
    return TableContents([noun.capitalize(), *used], rows, align, [], caption)


def alarm_table(alarms: Sequence[Alarms], noun: str) -> TableContents:
    """A row an alarm, the newest first."""
    raised = [(one, period) for one in alarms for period in one.raised]
    unit, periods = alarms[0].unit, [period for one in alarms for period in one.periods]
    rows = [
        [
            one.place,
            long_date(period.date, unit),
            *(fixed(period.reported, 0), amount(period.expected), fixed(period.upper, 0)),
        ]
        for one, period in sorted(raised, key=lambda pair: pair[1].date, reverse=True)
    ]
    is_judged = any(one.is_judged for one in alarms)
    nothing = "No count raised an alarm." if is_judged else alarms[0].reason
    header = [
        noun.capitalize(),
        "Month" if unit == "month" else "Week to",
        "Reported",
        "Expected",
        "Upper bound",
    ]
    span = counted(max(len(one.periods) for one in alarms), unit)
    caption = f"The table covers the last {span}. {by_chance(periods)} " * is_judged
    unjudged = [one.place for one in alarms if not one.is_judged]
    notes = [f"Not judged: {named(unjudged, noun)}."] if is_judged and unjudged else []
    return TableContents(header, rows or [[nothing]], "llrrr", notes, caption + ALARMS_EXPLAINED)


def write_season_table(path: PathLike, results: SeasonResults) -> None:
    season_table(results.seasons, results.noun).write(path, results.source)


def write_alarm_table(path: PathLike, results: SeasonResults) -> None:
    alarm_table(results.alarms, results.noun).write(path, results.source)


def season_results(season: Season, alarms: Alarms) -> dict[tuple[str, str], str]:
    """For numbers.tex, by `season` or `alarms` and the command's column. A blank is not defined."""
    row: dict[str, Any] = season.row() | {
        "post_epidemic": season.thresholds and season.thresholds.post_epidemic
    }
    results = {}
    for key, value in list(row.items())[1:]:
        if value is None:
            continue
        if key == "onset" or key.startswith("peak_date"):
            text = long_date(value, season.unit)
        elif isinstance(value, str):
            text = value.replace("-", "–")
        else:
            text = chance(value) if key.startswith("chance") else number(season, value)
        results["season", key] = text
    if alarms.is_judged:
        last = alarms.periods[-1]
        counts = {
            "reported": last.reported,
            "upper": last.upper,
            "alarms": len(alarms.raised),
        }
        results |= {("alarms", key): fixed(value, 0) for key, value in counts.items() if value is not None}
        results |= {} if last.expected is None else {("alarms", "expected"): amount(last.expected)}
    return results


def _with_band(middle: str, ends: str) -> str:
    return middle if ends == middle else f"{middle} ({ends.replace(' ', NO_BREAK_SPACE)})"
