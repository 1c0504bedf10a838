"""Read single days as people write them, with one order of day and month for a whole column."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache

import numpy as np

from casecast.data.options import ask, option
from casecast.errors import CasecastError

NO_DAY = 0  # days are ordinals, which start at 1

# English, then German, French, Spanish, Italian, Portuguese and Dutch. Any unambiguous start will do.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
MONTH_NUMBERS = {
    n[:end]: m for m, names in enumerate(_MONTHS, 1) for n in names.split() for end in range(3, 11)
}
del MONTH_NUMBERS["jui"]
_TIME = re.compile(
    r"(?:t|,? +(?:at )?)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?"
    r" ?(?:[ap]\.?m\.?)? ?[a-z]{0,4} ?(?:[+-]\d\d(?::?\d\d)?)?$"
    r"|(?<=\d{4}-\d\d-\d\d)[t_ -]\d\d(?:[-._]?\d\d){1,2}z?$"  # as in a file's name
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_NUMERIC = re.compile(r"x?(\d{1,4}) ?([-/._年년]) ?(\d{1,2}) ?(?:\2|[月월]) ?(\d{1,4}) ?[.日일z]?")
_ISO_WEEK_DAY = re.compile(r"\d{4}-w\d\d-\d")
_EXCEL_EPOCH, _UNIX_EPOCH = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_SERIALS = (20_000, 80_000)  # 1954 to 2119
_TEN_YEARS = 3660
YEARS = range(1700, 2200)
ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

Fields = tuple[str, str, str]  # of a date whose order is still open
Where = Callable[[int], str]  # names the first cell that holds a text


def as_dates(ordinals: np.ndarray | int) -> np.ndarray:
    return np.asarray(ordinals - _UNIX_EPOCH).astype("M8[D]")


def as_ordinals(dates: np.ndarray) -> np.ndarray:
    return dates.astype(np.int64) + _UNIX_EPOCH


def parse_days(texts: Sequence[str], order: str | None, where: Where) -> np.ndarray:
    """An ordinal for each text, or NO_DAY. `order` is that of dates such as 02/03/21."""
    days = np.full(len(texts), NO_DAY, dtype=np.int64)
    for at, text in enumerate(texts):
        day = written_day(text) or numeric_day(text)
        if isinstance(day, tuple) and not (day := _in_order(day, order or "dmy")):
            raise CasecastError(
                f"{where(at)}: {text!r} is no date when read {ORDER_WORDS[order or 'dmy']}. "
                f"Write every date in one order, and name it with {option('date_order', 'dmy|mdy')}."
            )
        days[at] = day or NO_DAY
    return days


def guess_order(texts: Iterable[str]) -> str | None:
    """The order of day, month and year that fits these dates. None if each shows its own."""
    fields = {text: day for text in texts if isinstance(day := written_day(text), tuple)}
    if not fields:
        return None
    readings = {order: [_in_order(one, order) or 0 for one in fields.values()] for order in ORDER_WORDS}
    spans = {order: max(days) - min(days) for order, days in readings.items() if all(days)}
    # With two-digit years nearly any date can be read year first, but then days fall years apart.
    if spans.pop("ymd", _TEN_YEARS) < min([_TEN_YEARS, *spans.values()]):
        return "ymd"
    if len(spans) < 2 or readings["dmy"] == readings["mdy"]:
        return min(("dmy", "mdy"), key=lambda order: readings[order].count(0))
    # The firsts of months over several years would otherwise be the first days of each January.
    for order in spans:
        days = np.unique(readings[order])
        if len(days) > 12 and set(np.diff(days)) <= {28, 29, 30, 31}:
            return order
    pairs = zip(fields, readings["dmy"], readings["mdy"], strict=True)
    text, first, second = next(pair for pair in pairs if pair[1] != pair[2])
    either = f"{text!r} is {date.fromordinal(first)} or {date.fromordinal(second)}"
    likeliest = sorted(spans, key=spans.__getitem__)
    raise ask(f"The dates can be read day first or month first: {either}.", "date_order", *likeliest)


def _in_order(fields: Fields, order: str) -> int | None:
    year, month, day = (fields[order.index(part)] for part in "ymd")
    return _day(year, int(month), int(day)) if len(year) in (2, 4) else None


def full_year(year: str) -> int:
    return int(year) if len(year) > 2 else int(year) + (1900 if int(year) > 68 else 2000)


def _day(year: str, month: int, day: int) -> int | None:
    full = full_year(year)
    try:
        return date(full, month, day).toordinal() if full in YEARS else None
    except ValueError:
        return None


def plain_text(text: str) -> str:
    """In lower case, without accents, and with one kind of dash."""
    plain = text.lower().removeprefix("'")
    if not plain.isascii():
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", plain))
        plain = re.sub("[‐‑–−]", "-", unicodedata.normalize("NFC", plain))
    return plain


@lru_cache(maxsize=8192)
def written_day(text: str) -> int | Fields | None:
    if not 5 < len(text) < 60 or text.isdecimal():
        return None
    plain = _WEEKDAY.sub("", _TIME.sub("", plain_text(text)))
    if _ISO_WEEK_DAY.fullmatch(plain):
        with suppress(ValueError):
            day_of_week = date.fromisoformat(plain.upper())
            return day_of_week.toordinal() if day_of_week.year in YEARS else None
    if numeric := _NUMERIC.fullmatch(plain):
        first, _, second, third = numeric.groups()
        if len(first) == 4:
            return _day(first, int(second), int(third))
        return (first, second, third) if len(first) < 3 and len(third) != 3 else None
    if re.search(r"[^a-z\d ,./'-]", plain):
        return None
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b", "", plain))
    months = [MONTH_NUMBERS[part] for part in parts if part in MONTH_NUMBERS]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) != 3 or len(months) != 1 or len(numbers) != 2:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _day(year, months[0], int(day)) if len(year) in (2, 4) and len(day) < 3 else None


def numeric_day(text: str) -> int | None:
    """The day that a number could be: 20210302, an Excel serial or a Unix time."""
    if not re.fullmatch(r"\d{5,13}([.,]\d+)?|\d\.\d+e\+\d\d", text):
        return None
    number = int(float(text.replace(",", ".")))
    digits = str(number)
    if _SERIALS[0] <= number < _SERIALS[1]:
        return _EXCEL_EPOCH + number
    if len(digits) == 8:
        return _day(digits[:4], int(digits[4:6]), int(digits[6:]))
    if len(digits) in (10, 13) and digits[0] == "1":  # seconds or milliseconds
        return _UNIX_EPOCH + int(digits[:10]) // 86_400
    return None
