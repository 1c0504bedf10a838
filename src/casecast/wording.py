"""Numbers and dates as figures, tables and captions print them, whatever the locale."""

import datetime
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

NOTHING = "–"
NO_BREAK_SPACE = "\u00a0"
ADJECTIVES = {"day": "daily", "week": "weekly", "month": "monthly"}
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ", "c1": "c₁", "p1": "p₁", "n1": "n₁"}
SYMBOLS |= {"c2": "c₂", "p2": "p₂", "n2": "n₂"}
# The chances at which the US CDC's estimates of epidemic trends change their wording.
VERY_LIKELY, LIKELY = 0.9, 0.75
_MIN_SHOWN = 1e-6  # anything less is an exact fit's rounding
_FINEST_CHANCE = 0.01
_MAX_NAMED = 4
_LONGEST_NAMES = 120  # characters


def fixed(value: float | None, decimals: int) -> str:
    if value is None or not math.isfinite(value):
        return NOTHING
    return f"{value:z,.{decimals}f}".replace("-", "−")


def amount(value: float | None) -> str:
    """Three significant figures, but every digit before the point. Under 0.1, two."""
    return fixed(value, decimals_for(abs(value or 0)))


def decimals_for(size: float) -> int:
    if _MIN_SHOWN <= size < 0.00995:
        return 1 - math.floor(math.log10(size))
    return 0 if size >= 99.95 else 1 if size >= 9.995 else 2 if size >= 0.9995 or not size else 3


def significant(value: float | None) -> str:
    """As `amount`, but with three significant figures however small it is, as a share needs."""
    if not value or not math.isfinite(value):
        return fixed(value, 0)
    return fixed(value, max(2 - math.floor(math.log10(abs(float(f"{value:.3g}")))), 0))


def measured(value: float, kind: str, suffix: str = "") -> str:
    """A count in whole cases, or a rate or a share with its suffix."""
    return fixed(value, 0) if kind == "count" else significant(value) + suffix


def change(share: float | None) -> str:
    if share is None or not math.isfinite(share):
        return NOTHING
    return f"{share:z,.1%}".replace("-", "−")


def percent(share: float, signed: bool = False) -> str:
    """In whole per cent."""
    if not math.isfinite(share):
        return NOTHING
    return f"{share:{'+' * bool(signed and round(share, 2) > 0)}z,.0%}".replace("-", "−")


def month_name(day: datetime.date) -> str:
    return f"{MONTHS[day.month - 1]} {day.year}"


def long_day(day: datetime.date) -> str:
    return f"{day.day} {MONTHS[day.month - 1]} {day.year}"


def day_span(first: datetime.date, last: datetime.date) -> str:
    if first == last:
        return long_day(last)
    start = long_day(first) if first.year != last.year else f"{first.day} {MONTHS[first.month - 1]}"
    return f"{start} to {long_day(last)}"


def period_of(unit: str) -> str:
    """What values of this step are compared by. Days go by the week, since they differ so much by weekday."""
    return "month" if unit == "month" else "week"


def plural(thing: str) -> str:
    return thing if thing == "series" else f"{thing}s"


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing if number == 1 else plural(thing)}"


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, it keeps the capitals of a name such as COVID-19."""
    return words[:1].upper() + words[1:]


def typeset_quotes(note: str) -> str:
    """Notes are written for a terminal. LaTeX would set both of their quotes as closing ones."""
    return re.sub(r"(?<!\w)'(.+?)'(?!\w)", r"‘\1’", note)


def listed(names: Sequence[str]) -> str:
    """A, B and C; with semicolons if a name has a comma of its own."""
    if any("," in name for name in names):
        return "; ".join(names)
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def spans(numbers: Sequence[int]) -> str:
    """Such as 1, 2 and 5 to 26. They are in order."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    return listed([str(n) for run in runs for n in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)])


def named(names: Sequence[str], thing: str) -> str:
    """A few by name, and more by their number."""
    few = len(names) <= _MAX_NAMED and sum(map(len, names)) <= _LONGEST_NAMES
    return listed(names) if few else counted(len(names), thing)


def where_each(words: Mapping[str, str], order: Iterable[str], thing: str) -> str:
    """Such as "high in A and B; low in C". `words` are by the names, whose own list may need semicolons."""
    names = {word: [name for name, own in words.items() if own == word] for word in order}
    clauses = [f"{word.lower()} in {named(own, thing)}" for word, own in names.items() if own]
    return (". It is " if any(";" in clause for clause in clauses) else "; ").join(clauses)


def error_headings(unit: str, kind: str = "count") -> dict[str, str]:
    """By the error's name. A running total over several seasons of weeks or months says nothing."""
    kinds = {"daily": ADJECTIVES[unit].capitalize()}
    if (unit, kind) == ("day", "count"):
        kinds["cumulative"] = "Cumulative"
    parts = {"train": "training", "test": "test"}
    return {f"{name}_{part}": f"{kinds[name]}, {parts[part]}" for part in parts for name in kinds}


def outcome(status: str, reason: str) -> str:
    """Why a model has no result, as a sentence."""
    return f"{status.capitalize()}: {reason.rstrip('.')}."


def pace(r: float) -> str:
    """What a daily growth factor means."""
    if abs(r - 1) < 1e-4:
        return "is level"
    return f"{'doubles' if r > 1 else 'halves'} in {amount(math.log(2) / abs(math.log(r)))} days"


def chance(share: float | None) -> str:
    """A simulation never makes anything certain."""
    if share is None:
        return NOTHING
    if share < _FINEST_CHANCE:
        return f"<{percent(_FINEST_CHANCE)}"
    return f">{percent(1 - _FINEST_CHANCE)}" if share > 1 - _FINEST_CHANCE else percent(share)


def graded_chance(share: float | None) -> str:
    """For beside a word. It is never rounded to a cut-off that it has not reached: 0.899 is 89.9%."""
    sure = round(max(share, 1 - share), 6) if share else 1.0
    if share and any(cut_off - _FINEST_CHANCE / 2 <= sure < cut_off for cut_off in (LIKELY, VERY_LIKELY)):
        shown = math.floor(round(1000 * sure, 3)) / 1000
        return change(shown if share > 0.5 else 1 - shown)
    return chance(share)
