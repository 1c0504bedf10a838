"""One place's counts as published: what every reader gives, and what cleaning takes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, Kind, Step


@dataclass(frozen=True, eq=False)
class Reported:
    """A week's or a month's total stands on its last day, and the days before that are NaN."""

    name: str  # as the file spells it
    counts: pd.Series  # new counts on an unbroken daily DatetimeIndex; NaN is no report; can be negative
    total_before: float = 0.0  # the running total before the first day
    weekly: bool = False  # the same as a `step` of a week; either sets the other
    code: str | None = None  # ISO 3166 alpha-3; Kosovo is XKX
    population: float | None = None
    aggregate: bool = False  # a sum of other places: the world, a continent, a nation beside its states
    step: Step = DAILY
    incomplete_from: pd.Timestamp | None = None  # the file marks the counts from this day on as incomplete
    aliases: tuple[str, ...] = ()  # the file's other names for it, such as its FIPS code
    true_zeros: bool = False  # its zeros are days without a row in a list of cases, so none is in doubt
    kind: Kind = "count"  # for a rate or a share, `counts` holds that value
    upper: float | None = None  # a share's bound: 1, or 100 for a percentage
    denominator: pd.Series | None = None  # of a share that was made from two counts; indexed like `counts`
    withheld: pd.DatetimeIndex | None = None  # the days whose count is an estimate of a withheld one
    group: tuple[tuple[str, str], ...] = ()  # each column of `by`, with its value
    place: str = ""  # of a series in a group, whose `name` is that of both
    line_list: bool = False  # it was counted from a list of cases, whose silence is a count of 0
    parts: tuple["Reported", ...] = ()  # the places that reading added up to it

    def __post_init__(self) -> None:
        if self.weekly and self.step == DAILY:
            last_report = self.counts.last_valid_index() or self.counts.index[-1]
            object.__setattr__(self, "step", Step("week", pd.DatetimeIndex([last_report])[0].weekday()))
        object.__setattr__(self, "weekly", self.step.unit == "week")
        if self.withheld is not None:  # a series that is cut at an origin keeps none from after it
            own = self.withheld[self.withheld <= self.counts.index[-1]]
            object.__setattr__(self, "withheld", own if len(own) else None)


def series_record(series: Reported) -> dict[str, Any]:
    """What results/series stores."""
    return {
        "name_in_file": series.name,
        "group": series.group,
        "place_in_file": series.place,
        "code": series.code,
        "population": series.population,
        "weekly": series.weekly,
        "step": str(series.step),
        "true_zeros": series.true_zeros,
        "incomplete_from": None if series.incomplete_from is None else f"{series.incomplete_from:%Y-%m-%d}",
        "total_before": series.total_before,
        "first_day": f"{series.counts.index[0]:%Y-%m-%d}",
        "counts": series.counts.to_numpy(),
        "kind": series.kind,
        "aggregate": series.aggregate,
        "upper": series.upper,
        "withheld": [] if series.withheld is None else list(series.withheld.strftime("%Y-%m-%d")),
        "denominator": None if series.denominator is None else series.denominator.to_numpy(),
        "line_list": series.line_list,
        "parts": list(map(series_record, series.parts)),
    }


def series_from_record(record: Mapping[str, Any], name: str | None = None) -> Reported:
    days = pd.date_range(record["first_day"], periods=len(record["counts"]), name="date")
    denominator = record.get("denominator")
    return Reported(
        name=name or record["name_in_file"],
        counts=pd.Series(np.array(record["counts"], dtype=float), index=days),
        total_before=record["total_before"],
        weekly=record["weekly"],
        code=record["code"],
        population=record["population"],
        step=Step.parse(record.get("step", "day")),
        incomplete_from=pd.Timestamp(record["incomplete_from"]) if record.get("incomplete_from") else None,
        true_zeros=record.get("true_zeros", False),
        kind=record.get("kind", "count"),
        withheld=pd.DatetimeIndex(record["withheld"]) if record.get("withheld") else None,
        upper=record.get("upper"),
        aggregate=record.get("aggregate", False),
        group=tuple(map(tuple, record.get("group", ()))),
        place=record.get("place_in_file", ""),
        denominator=None if denominator is None else pd.Series(np.array(denominator, dtype=float), days),
        line_list=record.get("line_list", False),
        parts=tuple(map(series_from_record, record.get("parts", ()))),
    )
