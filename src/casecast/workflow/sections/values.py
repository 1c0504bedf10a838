"""Kinds of value that several sections share."""

import datetime
import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from casecast.data.options import ReadOptions
from casecast.errors import CasecastError
from casecast.forecasting.nowcasting.reporting import parse_delay, parse_exclusions
from casecast.forecasting.options import parse_horizon
from casecast.settings import require, setting


def _date(text: str) -> str:
    require(bool(re.fullmatch(r"\d{4}-\d\d-\d\d", text)), "A day is written as 2020-03-16.")
    try:
        datetime.date.fromisoformat(text)
    except ValueError:
        raise CasecastError(f"{text} is not a day of the calendar.") from None
    return text


def _day(text: str) -> str:
    require(
        bool(re.fullmatch(r"\d{4}-\d\d-\d\d|last(\s*-\s*\d{1,5})?", text)),
        "A day is written as 2021-02-16, or as `last` or `last-14` to count from the data's last day.",
    )
    return text if text.startswith("last") else _date(text)


def _distinct(items: list[Any]) -> list[Any]:
    seen = set()
    for item in items:
        require(item not in seen, f"{item!r} is listed twice.")
        seen.add(item)
    return items


def _listed(value: Any) -> Any:
    return [] if value is None else [value] if isinstance(value, str) else value


def _ranges(value: Any) -> list[str]:
    parse_exclusions(_listed(value))
    return list(_listed(value))


def _delay(value: list[float]) -> list[float]:
    parse_delay(value)
    return value


Distinct = AfterValidator(_distinct)
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[list[Name], Distinct]
NameOrNames = Annotated[Name | Names | None, AfterValidator(_listed)]  # always comes out as a list
Date = Annotated[str, AfterValidator(_date)]
Day = Annotated[str, AfterValidator(_day)]  # a date, or one counted back from the data's last
Ranges = Annotated[Name | list[Name] | None, AfterValidator(_ranges)]  # always comes out as a list
Delay = Annotated[list[float], AfterValidator(_delay)]
Horizon = Annotated[int | str, AfterValidator(parse_horizon)]
Threshold = Annotated[float, Field(gt=0, allow_inf_nan=False)]
ModelSettings = dict[str, dict[str, Any] | None]  # each model checks its own


@dataclass(frozen=True, kw_only=True)
class CasesSection(ReadOptions):
    source: str = setting("jhu", "A published source, by its name in workflow/sources.yaml.")
    file: str | None = setting(None, "Your own file, or folder of dated downloads, in place of the source.")
