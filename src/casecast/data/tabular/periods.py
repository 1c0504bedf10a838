"""Read the names of weeks and months, and ranges of days."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple

import epiweeks

from casecast.data.tabular.days import MONTH_NUMBERS, YEARS, full_year, plain_text, written_day

WeekSystem = Literal["mmwr", "iso"]

LAST_WEEK, LAST_MONTH = 53, 12

_WEEK_WORD = (
    r"(?:w|wk|kw|cw|ew|s|se|v|u|week|epi ?week|woche|sem|semana|semaine|settimana|vecka|uge|uke|viikko)"
)
_GAP = r"[-/_.,: ]{0,3}"
_YEAR, _NUMBER = r"(?P<year>\d{4})", r"(?P<number>\d\d?)"
_FORMS: dict[str, Literal["week", "month"] | None] = {
    rf"(?:year |vuosi )?{_YEAR}{_GAP}{_WEEK_WORD}{_GAP}{_NUMBER}(?: \(.*\))?": "week",
    rf"{_WEEK_WORD}{_GAP}{_NUMBER}(?:[-/_.,: ]{{1,3}}| of | de ){_YEAR}": "week",
    rf"{_YEAR} ?[年년] ?第?{_NUMBER} ?[周週주]": "week",
    # DHIS2 names the day on which its weeks start, unless that is Monday: 2024SunW1.
    rf"{_YEAR}(?P<start>wed|thu|sat|sun)w{_NUMBER}": "week",
    rf"{_YEAR}{_GAP}m{_NUMBER}": "month",
    rf"{_YEAR} ?[年년] ?{_NUMBER} ?[月월]": "month",
    r"(?P<number>[a-z]{3,10})(?:[-/_.,' ]{0,2}| de )(?P<year>\d{4}|\d\d)": "month",
    rf"{_YEAR}{_GAP}(?P<number>[a-z]{{3,10}})\.?": "month",
    rf"{_YEAR}[-/_ ]{_NUMBER}": None,
    rf"{_NUMBER}[-/_ ]{_YEAR}": None,
}
# These are numbers too, so only a column's name can make periods of them.
_NUMERIC_FORMS = (rf"{_YEAR}\.?(?P<number>\d\d)(?:\.0+)?", rf"(?P<number>\d\d)\.{_YEAR}")
_PATTERNS = {re.compile(form): unit for form, unit in (_FORMS | dict.fromkeys(_NUMERIC_FORMS)).items()}
_LAST_WEEKDAYS = {"wed": 1, "thu": 2, "sat": 4, "sun": 5}
_LONGER = re.compile(r"(?:19|20)\d\d(?:\.0+|[-/_ ]?[qth][1-4]|biw\d\d?|\d\db)?|[qt][1-4][-/_ ]?(?:19|20)\d\d")
_RANGE_MARK = re.compile(r" ?(?:[-/~_—]|\.\.|--) ?| (?:to|through|bis|au|al|a|t/m|till|til|do) ")
_BEFORE_RANGE = re.compile(rf"^(?:(?:from|vom|du|del|dal|de|van) |{_WEEK_WORD} ?\d\d?[:,]? \(?)")
_SHORT_RANGE = re.compile(r"([a-z]{3,10}\.?) (\d\d?) ?- ?(\d\d?,? \d{4})")
_LONGEST_TEXT, _LONGEST_PARTIAL_DAY = 80, 12


class Period(NamedTuple):
    unit: Literal["week", "month"] | None  # None: 2024-05 could be either
    year: int
    number: int
    last_weekday: int | None = None  # of a week whose name gives it


def period(text: str, numeric: bool = False) -> Period | None:
    """The week or month that a text names. With `numeric`, 202405 is one."""
    if not 5 < len(text) < _LONGEST_TEXT or (text.isdecimal() and not numeric):
        return None
    plain = plain_text(text)
    for pattern, unit in _PATTERNS.items():
        if (numeric or pattern.pattern in _FORMS) and (found := pattern.fullmatch(plain)):
            year, written = full_year(found["year"]), found["number"]
            number = int(written) if written.isdecimal() else MONTH_NUMBERS.get(written, 0)
            if year in YEARS and 1 <= number <= (LAST_MONTH if unit == "month" else LAST_WEEK):
                return Period(unit, year, number, _LAST_WEEKDAYS.get(found.groupdict().get("start", "")))
    return None


def is_season(text: str) -> bool:
    """2023/24 or 2023-2024."""
    found = re.fullmatch(r"(\d{4}) ?[-/–_] ?(\d\d)?(\d\d)", text)
    return bool(found and (int(found[1]) + 1) % 100 == int(found[3]))


def is_year_or_quarter(text: str) -> bool:
    return bool(_LONGER.fullmatch(text.lower()))


def week_end(year: int, number: int, system: str, last_weekday: int | None = None) -> int | None:
    """The ordinal of a week's last day, if the year has such a week."""
    if last_weekday is not None:  # as in both systems, week 1 is the one that holds 4 January
        this, following = (date(one, 1, 4) for one in (year, year + 1))
        end = this.toordinal() + (last_weekday - this.weekday()) % 7 + 7 * (number - 1)
        return end if end < following.toordinal() else None
    try:
        return epiweeks.Week(year, number, "cdc" if system == "mmwr" else "iso").enddate().toordinal()
    except ValueError:
        return None


def in_own_year(week: Period, weeks: Mapping[tuple[int, int], int], system: str) -> Period:
    """The week around New Year may be filed under the year of its other end.

    `weeks` are all the file's, each with its position among them.
    """
    year, number = week.year, week.number
    if number == 1:
        alone = not any((year, other) in weeks for other in range(2, 27)) and (year + 1, 1) not in weeks
        return week._replace(year=year + 1) if alone and {(year, 52), (year + 1, 2)} <= set(weeks) else week
    if number < LAST_WEEK - 1:
        return week
    now, before = (week_end(one, number, system, week.last_weekday) for one in (year, year - 1))
    alone = not any((year, other) in weeks for other in range(27, number)) and (year - 1, number) not in weeks
    apart = [abs(weeks[w] - weeks[year, number]) for w in ((year - 1, number - 1), (year, 1)) if w in weeks]
    moved = before and ((alone and len(apart) == 2) if now else (alone and apart) or 1 in apart)
    return week._replace(year=year - 1) if moved else week


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of a range of days. The first may lack its year or month, as in 24-30 Oct 2022."""
    if not 10 < len(text) < _LONGEST_TEXT or written_day(text):
        return None
    plain = _BEFORE_RANGE.sub("", plain_text(text)).removesuffix(")")
    if short := _SHORT_RANGE.fullmatch(plain):
        plain = f"{short[2]} - {short[1]} {short[3]}"
    cuts = [(plain[: mark.start()], plain[mark.end() :]) for mark in _RANGE_MARK.finditer(plain)]
    cuts = [(start, end) for start, end in cuts if written_day(end) is not None]
    whole = (cut for cut in cuts if written_day(cut[0]) is not None)
    partial = (cut for cut in cuts if len(cut[0]) <= _LONGEST_PARTIAL_DAY and re.search(r"\b\d\d?\b", cut[0]))
    return next(whole, None) or next(partial, None)
