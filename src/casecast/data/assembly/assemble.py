"""All the places of one vintage, or their total."""

from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
import pandas as pd

from casecast.data import limits
from casecast.data.absences import total_of, with_parts
from casecast.data.assembly.observations import Observations, with_estimates
from casecast.data.assembly.series import calendar, place_series, summed
from casecast.data.assembly.vintages import Vintage
from casecast.data.description import Layout, Sums, Values
from casecast.data.findings import Findings
from casecast.data.series import Reported
from casecast.errors import CasecastError

_RARELY = 0.1


def assemble(vintage: Vintage, layout: Layout, values: Values, findings: Findings) -> list[Reported]:
    if (values.whole or values.kind == "count") and not values.cumulative and vintage.rows.withheld.any():
        vintage = replace(vintage, rows=with_estimates(vintage.rows))
    if layout.roles.denominator is None:
        return _places(vintage, layout, values, findings)
    rows = vintage.rows
    unknown, blank = np.isnan(rows.count + rows.denominator), np.broadcast_to(np.nan, len(rows.day))
    counts = (np.where(unknown, np.nan, side) for side in (rows.count, rows.denominator))
    sides = (replace(rows, count=side, partner=blank) for side in counts)
    parts, wholes = (_places(replace(vintage, rows=side), layout, values, findings) for side in sides)
    return [_divided(part, whole, findings) for part, whole in zip(parts, wholes, strict=True)]


def _places(vintage: Vintage, layout: Layout, values: Values, findings: Findings) -> list[Reported]:
    rows = vintage.rows
    span = layout.span or (int(rows.day.min()), int(rows.day.max(where=~np.isnan(rows.count), initial=0)))
    series_of = partial(place_series, span=span, vintage=vintage, layout=layout, values=values)
    places = {}
    for number, own in vintage.places.items():
        if number not in values.refused:
            place, parts = series_of(own, findings=findings), []
            for at in _parts_with_gaps(own, layout, values):
                part = series_of(own.take(own.part == at), findings=Findings())
                parts.append(replace(part, name=f"{vintage.place_index.parts[at].name}, {place.name}"))
            places[number] = with_parts(place, parts) if parts else place
    return [_total(places, values.sums)] if layout.options.total else list(places.values())


def _parts_with_gaps(rows: Observations, layout: Layout, values: Values) -> list[int]:
    """The districts or ages that a place is summed from, if any of them lacks a date and so can be absent."""
    if rows.part[0] == rows.part[-1] or not layout.roles.own or layout.roles.has_vintages:
        return []
    (numbers, grid), sums = rows.by_part(rows.count), values.part_sums.get(int(rows.place[0]), Sums())
    known = np.isfinite(grid)
    if known[:, known.any(axis=0)].all() or sums.layered or values.absent_is_zero:
        return []
    return sums.counted(list(compress(numbers, known.any(axis=1))))


def _total(places: dict[int, Reported], sums: Sums) -> Reported:
    members = [places[number] for number in sums.counted(list(places))]
    if other := next((place for place in members if place.step != members[0].step), None):
        raise CasecastError(
            f"{members[0].name!r} and {other.name!r} are counted over different periods "
            f"({members[0].step} and {other.step}), so they cannot be summed. Choose one with --place NAME."
        )
    starts = [place.counts.index[0].toordinal() for place in places.values()]
    first, last = min(starts), max(place.counts.index[-1].toordinal() for place in places.values())
    limits.within(len(places) * (last - first), limits.PLACE_DAYS, "days over all places")
    days, grid = calendar(first, last - first + 1), np.full((len(places), last - first + 1), np.nan)
    for row, start, place in zip(grid, starts, places.values(), strict=True):
        row[start - first :][: len(place.counts)] = place.counts.to_numpy()
    return total_of(members, pd.Series(summed(grid, list(places), sums), days))


def _divided(part: Reported, whole: Reported, findings: Findings) -> Reported:
    """A share from two counts. A period whose denominator is 0, or less than its count, has none."""
    wholes = whole.counts.reindex(part.counts.index)
    beyond = (part.counts > wholes) | (part.counts < 0)
    if beyond.any():
        day = beyond.idxmax()
        problem = f"On {day:%F}, {part.name!r} has a count of {part.counts[day]:g} out of {wholes[day]:g}."
        if beyond.sum() > max(_RARELY * wholes.count(), 1):
            raise CasecastError(f"{problem} Are --column and --denominator the right way round?")
        findings.warn(f"{problem} Such periods have no share.")
    wholes = wholes.where(~beyond & part.counts.notna())
    shares = (part.upper or 1.0) * part.counts / wholes.replace(0.0, np.nan)
    parts = tuple(_divided(*pair, Findings()) for pair in zip(part.parts, whole.parts, strict=True))
    return replace(part, counts=shares, denominator=wholes, total_before=0.0, parts=parts)
