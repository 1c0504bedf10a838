"""What a user can say about a file, where its content does not settle it."""

import codecs
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from casecast.errors import CasecastError
from casecast.settings import setting

ValueKind = Literal["count", "rate", "proportion", "percent"]
Words = Sequence[str]
_MAX_CHOICES = 4


class ChoiceNeeded(CasecastError):
    """The file leaves a choice to the user.

    The command's `arguments` make the likeliest choice, and each of `others` makes another. `place` is one of
    several places.
    """

    source: str | None = None  # the file, if reading it raised this

    def __init__(
        self, message: str, arguments: Words = (), place: str | None = None, others: Sequence[Words] = ()
    ) -> None:
        super().__init__(message)
        self.arguments, self.place, self.others = list(arguments), place, [list(one) for one in others]


class Filter(NamedTuple):
    column: str
    value: str
    negated: bool = False

    @classmethod
    def parse(cls, text: str) -> "Filter":
        column, equals, value = text.partition("=")
        if not equals or not column.removesuffix("!").strip():
            raise CasecastError(
                f"Cannot read the filter {text!r}. Write it as COLUMN=VALUE, such as age=65+."
            )
        return cls(column.removesuffix("!").strip(), value.strip(), column.endswith("!"))

    def __str__(self) -> str:
        return f"{self.column}{'!' * self.negated}={self.value}"


@dataclass(frozen=True)
class ReadOptions:
    """reading (each is detected from the file unless you give it)"""

    column: str | None = setting(None, "The counts to use: cases, deaths or any column's name.")
    cumulative: bool | None = setting(None, "Whether the counts are running totals.")
    date_column: str | None = setting(None, "The column of dates, or two as YEAR,WEEK or YEAR,MONTH.")
    place_column: str | None = setting(None, "The column of places, several as COUNTY,STATE, or `header`.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = setting(None, "How to read a date such as 02/03/21.")
    week_date: Literal["start", "end"] | None = setting(
        None, "The day of its week that a weekly total is dated on."
    )
    decimal: Literal["point", "comma"] | None = setting(
        None, "The decimal mark. The other mark groups thousands."
    )
    encoding: str | None = setting(None, "The file's encoding, such as cp1252.")
    sheet: str | None = setting(None, "A workbook's sheet, or a file in a zip.")
    where: tuple[str, ...] | str | dict[str, str | int | list[str | int]] = setting(
        (),
        "The rows to read, each as COLUMN=VALUE or COLUMN!=VALUE, or as a mapping. "
        "Several values of one column are added up.",
        metavar="COLUMN=VALUE",
        repeat=True,
    )
    by: tuple[str, ...] | str = setting(
        (),
        "A column, such as age group, whose values each get series of their own.",
        metavar="COLUMN",
        repeat=True,
    )
    total: bool = setting(False, "Sum the places into one, without any that is a sum of others.")
    week: Literal["mmwr", "iso"] | None = setting(
        None, "Weeks run from Sunday to Saturday (mmwr), or from Monday to Sunday (iso)."
    )
    line_list: bool = setting(False, "Each row is one case, or with `column` that many cases.")
    report_column: str | None = setting(
        None, "The column with the day, or the delay, of each report; or `header`, or `none`."
    )
    kind: ValueKind | None = setting(None, "What the values are.")
    denominator: str | None = setting(
        None, "A column of counts to divide by, which gives a proportion.", metavar="COLUMN"
    )
    population: str | int | None = setting(
        None,
        "A file of places and their populations, a column of populations, or one place's population.",
        metavar="FILE",
    )
    missing: tuple[str | int, ...] | str | int = setting(
        (),
        "Codes that stand for a withheld count. With `none`, no negative number is taken for one.",
        metavar="VALUE",
        repeat=True,
    )
    large_corrections: bool = setting(False, "Accept negative counts that take away over half of the cases.")
    label: str | None = setting(
        None, "What to call the values in figures, tables and reports.", metavar="WORDS"
    )
    expect: str | None = setting(
        None, "Refuse a file that is not like this, in `casecast inspect`'s words.", metavar="WORDS"
    )

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(map(str, self.missing if isinstance(self.missing, tuple | list) else [self.missing]))

    @property
    def group_columns(self) -> list[str]:
        return [self.by] if isinstance(self.by, str) else list(self.by)

    @property
    def filters(self) -> list[Filter]:
        if isinstance(self.where, dict):
            listed = {name: v if isinstance(v, list) else [v] for name, v in self.where.items()}
            return [Filter(name, str(value)) for name, values in listed.items() for value in values]
        return [Filter.parse(text) for text in ([self.where] if isinstance(self.where, str) else self.where)]

    def for_cleaning(self, negatives: str | None) -> "ReadOptions":
        """Negative counts that cleaning will set to 0 take no cases away, however large they are."""
        return replace(self, large_corrections=True) if negatives == "zero" else self

    def for_signal(self) -> "ReadOptions":
        """Its negative values need be no corrections."""
        return replace(self, large_corrections=True)

    def __post_init__(self) -> None:
        _ = self.filters  # a malformed one is refused before any file is read
        if self.denominator is not None and self.kind not in (None, "proportion", "percent"):
            raise CasecastError(f"A denominator gives a proportion or a percent, and not a {self.kind}.")
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "a".encode(self.encoding)  # refuses codecs such as base64
            except (LookupError, ValueError):
                raise CasecastError(
                    f"{self.encoding!r} is not an encoding. Try utf-8, utf-16, cp1252 or the like."
                ) from None


def flags(options: Mapping[str, Any]) -> list[str]:
    """The command's arguments for these options."""
    words: list[str] = []
    for name, given in options.items():
        flag = f"--{name.replace('_', '-')}"
        for value in given if isinstance(given, list | tuple) else [given]:
            if isinstance(value, bool):
                words += [flag] if value else ["--daily"] * (name == "cumulative")
            else:
                words += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return words


def option(name: str, value: str) -> str:
    """Both ways to set an option, for a message."""
    flag = " ".join(flags({name: {"true": True, "false": False}.get(value, value)}))
    return f"{flag} (config: cases.{name}: {f'[{value}]' if name in ('where', 'missing', 'by') else value})"


def ask(question: str, name: str, *values: Any) -> ChoiceNeeded:
    """A refusal that one option settles. The likeliest of its values comes first."""
    first, *others = (flags({name: value}) for value in values[:_MAX_CHOICES])
    shown = str(values[0]).lower() if isinstance(values[0], bool) else shlex.quote(str(values[0]))
    rest = "".join(f" or {shlex.join(words)}" for words in others)
    return ChoiceNeeded(f"{question} Use {option(name, shown)}{rest}.", first, others=others)
