"""Read numbers as people write them, with one decimal mark for a whole column."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

import numpy as np

from casecast.data import limits, vocabulary
from casecast.data.findings import Findings
from casecast.data.options import ChoiceNeeded, ask, option
from casecast.errors import CasecastError

_WITHHELD = re.compile(
    r"\*{1,3}|[†‡§#]|[\[(]?(?:s|c|supp\.?|suppressed|withheld|masked|censored)[\])]?", re.I
)
_BELOW = re.compile(r"(<=|≤|<|less than|fewer than|under) ?(\d{1,3}(?:[.,]\d+)?)", re.I)
_BETWEEN = re.compile(r"(\d{1,3}) ?(?:-|to) ?(<)?(\d{1,3})")
_BLANKS = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "nd", "n.d.", "missing", "\\n"}
_BLANKS |= {"-", "--", "–", "—", ".", "..", "...", "…", ":", "?", "x"}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last three are India's.
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{2,3}})*[{group} '’]\d{{3}}"
    scientific = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d{{1,3}})?"
    return re.compile(rf"[+-]?(?:{scientific}|(?:{whole})(?:[{decimal}]\d*)?)")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def is_number(text: str) -> bool:
    return text.isdecimal() or any(pattern.fullmatch(_plain(text)) for pattern in _PATTERNS.values())


def is_zero(text: str) -> bool:
    return bool(re.fullmatch(r"0+([.,]0*)?([eE][+-]?0+)?", text))


def is_value(text: str) -> bool:
    """A number, or a sign that one was withheld."""
    return is_number(text) or withheld_value(text) is not None


def withheld_value(text: str) -> float | None:
    """The middle of a withheld count's range, whole and above 0 if it can be. NaN without a range."""
    if below := _BELOW.fullmatch(plain := _plain(text)):
        limit = float(below[2].replace(",", "."))
        return limit / 2 if limit % 1 or limit <= 1 else (limit + (below[1] in ("<=", "≤"))) // 2
    if (between := _BETWEEN.fullmatch(plain)) and int(between[1]) < int(between[3]):
        return max((int(between[1]) + int(between[3]) - bool(between[2])) // 2, 1)
    return np.nan if _WITHHELD.fullmatch(plain) else None


def parse_numbers(
    texts: Sequence[str], decimal: str, where: Callable[[int], str], codes: Collection[str] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """A float for each text, NaN for a blank, and which were withheld. `where` names a text's first cell."""
    numbers = np.array([float(text) if text.isdecimal() else np.nan for text in texts], dtype=float)
    withheld, listed = np.zeros(len(texts), dtype=bool), {code.casefold() for code in codes}
    for at in np.flatnonzero(np.isnan(numbers)).tolist():
        text = texts[at]
        if _PATTERNS[decimal].fullmatch(plain := _plain(text)):
            numbers[at] = float(plain.translate(_TO_PYTHON[decimal]))
        elif (value := np.nan if text.casefold() in listed else withheld_value(text)) is not None:
            numbers[at], withheld[at] = value, True
        elif not is_blank(text):
            problem = f"{where(at)}: {text[:60]!r} is not a number."
            if is_number(text):
                advice = f"write them all one way, or use {option('decimal', 'point|comma')}"
                raise CasecastError(f"{problem} The decimal mark is a {decimal}: {advice}.")
            problem += " Correct it, unless it marks a withheld count."
            raise ask(problem, "missing", text) if len(text) <= 60 else CasecastError(problem)
    coded = np.isin(numbers, [float(code) for code in codes if re.fullmatch(r"-?\d+(\.\d*)?", code)])
    numbers[coded] = np.nan
    for at in np.flatnonzero(np.abs(numbers) > limits.COUNT).tolist():
        raise CasecastError(f"{where(at)}: {texts[at][:60]!r} is past the limit of {limits.COUNT:.0e}.")
    return numbers, withheld | coded


def guess_decimal(
    texts: Sequence[str], separator: str | None, where: Callable[[int], str], share: bool, findings: Findings
) -> str:
    """The decimal mark. In a `share`, a mark that could also group thousands is taken for it."""
    marked = {at: _plain(text) for at, text in enumerate(texts) if "." in text or "," in text}
    fitting = {
        mark: {at for at, text in marked.items() if p.fullmatch(text)} for mark, p in _PATTERNS.items()
    }
    if not fitting["point"] and not fitting["comma"]:
        return "point"
    mark, evidence = max(fitting, key=lambda mark: len(fitting[mark])), ""
    if fitting["point"] == fitting["comma"]:
        # Each is like 1,234 or 1.234. Counts are whole, so a comma groups thousands. So does a point in a
        # file with semicolons, which is how a spreadsheet saves where the comma is the decimal mark.
        at = min(fitting["point"])
        signs = {sign for sign in ",." for other in fitting["point"] if sign in marked[other]}
        if len(signs) > 1 or (signs == {"."} and separator != ";" and not share):
            problem = f"{where(at)}: the mark in {marked[at]!r} could group thousands or start decimals."
            raise ask(f"{problem} With a decimal comma, 1.234 is 1234.", "decimal", "comma", "point")
        mark = "point" if (signs == {"."}) == share else "comma"
        evidence = f"Read {marked[at]} as {marked[at].translate(_TO_PYTHON[mark])}."
    if separator:
        findings.guess("decimal", mark, evidence, *(set(_PATTERNS) - {mark}))
    return mark


def parse_populations(texts: Sequence[str], name: str, decimal: str | None) -> np.ndarray:
    """People, in the unit that `name` gives. NaN for what is no number. `decimal` settles a doubtful mark."""
    unit, where = vocabulary.people_in_unit(name), lambda _: f"The column {name!r}"
    if unit == 1:  # people are whole, so any mark before three digits groups thousands
        texts = [re.sub(r"[,.\s'](?=\d{3}(\D|$))", "", text).replace(",", ".") for text in texts]
    texts = [text if is_number(text) else "" for text in texts]
    try:
        decimal = guess_decimal(
            texts, None, where, unit > 1000 and not any(map(str.isdecimal, texts)), Findings()
        )
    except ChoiceNeeded:
        if decimal is None:
            raise
    return np.asarray(unit * parse_numbers(texts, decimal, where)[0])


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").removeprefix("'")
    text = text.removesuffix("%").rstrip()
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text
