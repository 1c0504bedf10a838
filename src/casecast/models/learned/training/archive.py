"""The series to train on, as weekly and monthly counts."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.steps import DAILY, SATURDAY, Days, Floats, Step
from casecast.models.growth.pool import reported_totals
from casecast.models.levels import row_as_counts

STEPS = {"day": DAILY, "week": Step("week", SATURDAY), "month": Step("month")}
_SIZE_POWER = 0.35  # a group's weight grows as this power of its values,
_DISEASES_POWER = 0.25  # and a source's as this power of its diseases
_FAVOUR = 3.0  # times the weight


class Group(NamedTuple):
    """The places of one source and disease. They belong together, as those of a user's file do."""

    values: Floats  # places × periods, in counts, with NaN where unknown
    ends: Days
    step: Step
    weight: float

    def by(self, step: Step) -> "Group":
        """At this step or a longer one. A month has the count of one of the mean length."""
        if step.unit == self.step.unit:
            return self
        days = self.step.by_day(self.ends, self.values)
        ends, totals = step.totals(self.step.first_days(self.ends[0]), days)
        totals = np.where(totals < 0, np.nan, totals) * step.mean_days / step.lengths(ends)
        return self._replace(values=totals, ends=ends, step=step)


def groups_of(table: pd.DataFrame, until: datetime.date, favour: Sequence[str] = ()) -> Iterator[Group]:
    """Of the periods that had ended by `until`. `read_corpus` has dated each on its last day."""
    grouped = table.groupby(["source", "disease", "step", "kind"])
    diseases = Counter(source for source, *_ in grouped.groups)
    for (source, disease, unit, kind), rows in grouped:
        step = STEPS[unit]
        if (rows := rows[rows["date"] <= pd.Timestamp(until)]).empty:
            continue
        ends = step.ends(*rows["date"].agg(["min", "max"]).to_numpy("M8[D]"))
        values = (
            rows.pivot(index="location", columns="date", values="value").reindex(columns=ends).to_numpy(float)
        )
        if kind != "count":
            values = np.array(
                [row_as_counts(row, step, None)[0] for row in np.where(values < 0, np.nan, values)]
            )
        elif step != DAILY:
            values = reported_totals(values, Policy().missed_from) * step.mean_days / step.lengths(ends)
        years = len(rows) * step.mean_days / 365
        weight = years**_SIZE_POWER * diseases[source] ** (_DISEASES_POWER - 1)
        yield Group(values, ends, step, weight * _FAVOUR ** any(names(word, disease) for word in favour))


def names(word: str, disease: str) -> bool:
    return bool(re.search(rf"(?<!\w){re.escape(word)}(?!\w)", disease, re.IGNORECASE))
