"""Places that are late, or that a vintage leaves out, and the totals that hold them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from casecast.data.series import Reported

TOTAL_NAME = "Total"
_NOTICEABLE = 0.05  # of a total
_RENAMED = 2.0  # new places hold the past of those that have gone if they match it within this factor


def extended(series: Reported, day: pd.Timestamp, fill: float = np.nan) -> Reported:
    """With each further period that ends by this day, which has no report unless it is given a value."""
    step, index = series.step, series.counts.index
    if not len(ends := step.ends(index[-1] + pd.Timedelta(days=1), day)):
        return series
    days = pd.date_range(index[0], str(ends[-1]), name=index.name, unit=index.unit)
    counts = series.counts.reindex(days)
    counts[pd.DatetimeIndex(ends)] = fill if series.kind == "count" else np.nan
    wholes = None if series.denominator is None else series.denominator.reindex(days)
    parts = tuple(extended(part, day, fill) for part in series.parts)
    return replace(series, counts=counts, denominator=wholes, parts=parts)


def with_left_out(places: Sequence[Reported], earlier: Sequence[Reported]) -> list[Reported]:
    """A vintage's places, and those that only an earlier one has, as they then stood."""
    if places[0].name == earlier[0].name == TOTAL_NAME and places[0].parts and earlier[0].parts:
        total, parts = places[0], with_left_out(places[0].parts, earlier[0].parts)
        gone = parts[len(total.parts) :]
        return [replace(total_of([total, *gone]), parts=tuple(parts)) if gone else total]
    now, then = ({one.name for one in some} for some in (places, earlier))
    if not (gone := [one for one in earlier if one.name not in now]):
        return list(places)
    last = max(one.counts.index[-1] for one in gone)
    new = sum(one.counts[:last].sum() for one in places if one.name not in then)
    is_renamed = 0 < new / _RENAMED <= sum(one.counts.sum() for one in gone) <= new * _RENAMED
    return list(places) if is_renamed else [*places, *gone]


def total_of(parts: Sequence[Reported], counts: pd.Series | None = None) -> Reported:
    """Their sum, unless its `counts` are given."""

    def summed(values: Iterable[pd.Series]) -> pd.Series:
        return pd.concat(values, axis=1, sort=True).sum(axis=1, min_count=1).asfreq("D")

    wholes = None if parts[0].denominator is None else summed(map(_sizes, parts))
    if wholes is not None:
        counts = summed(one.counts * _sizes(one) for one in parts) / wholes
    people = [one.population or 0.0 for one in parts]
    withheld = [one.withheld for one in parts if one.withheld is not None]
    total = replace(
        parts[0],
        name=TOTAL_NAME,
        counts=summed(one.counts for one in parts) if counts is None else counts,
        denominator=wholes,
        total_before=sum(one.total_before for one in parts),
        code=None,
        population=sum(people) if all(people) else None,
        aggregate=False,
        aliases=(),
        true_zeros=all(one.true_zeros for one in parts),
        withheld=reduce(pd.DatetimeIndex.union, withheld) if withheld else None,
    )
    return with_parts(total, parts)


def with_parts(total: Reported, parts: Sequence[Reported]) -> Reported:
    """It is incomplete while a noticeable part is late."""
    total = replace(total, parts=tuple(parts))
    marks = [one.incomplete_from for one in parts if one.incomplete_from is not None]
    return replace(total, incomplete_from=min([*marks, *late_parts(total).values()], default=None))


def late_parts(total: Reported, waits: int = 1) -> dict[str, pd.Timestamp]:
    """By name: the first day without a report, where those that stop there are a noticeable part.

    More `waits` find those that have stopped reporting too.
    """
    step, counts = total.step, _sizes(total).dropna()
    recent = step.ends_until(total.counts.index[-1], waits * step.longest_wait + 1)
    stopping = dict[pd.Timestamp, list[Reported]]()
    for part in total.parts:
        if (day := part.counts.last_valid_index()) is not None and recent[0] <= day < counts.index[-1]:
            stopping.setdefault(day, []).append(part)
    return {
        part.name: day + pd.Timedelta(days=1)
        for day, parts in stopping.items()
        if sum(_sizes(one)[day] for one in parts) > _NOTICEABLE * counts[day] > 0
        for part in parts
    }


def _sizes(series: Reported) -> pd.Series:
    """A share's weight is its denominator."""
    return series.counts if series.denominator is None else series.denominator
