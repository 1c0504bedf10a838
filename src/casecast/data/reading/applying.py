"""Apply a file's description, to give the table of each of its vintages."""

from dataclasses import replace
from datetime import date
from functools import cache, partial

import numpy as np
import pandas as pd

from casecast.data import limits
from casecast.data.assembly.assemble import assemble
from casecast.data.assembly.vintages import History, Vintage
from casecast.data.description import Description, Layout, Values
from casecast.data.detection.values import ValueDetector
from casecast.data.findings import Findings, some_of
from casecast.data.places import fold
from casecast.data.reading.populations import with_populations
from casecast.data.reading.table import CaseTable, Vintages
from casecast.data.series import Reported


def tables_of(description: Description, history: History, latest: Vintage, name: str) -> CaseTable:
    """The latest vintage's table. Each earlier one is built when it is first asked for."""
    layout, days = description.layout, history.days
    if (given := layout.options.population) is not None and given not in layout.header:
        place_index = with_populations(history.place_index, given, layout.options)
        history, latest = replace(history, place_index=place_index), replace(latest, place_index=place_index)
    lacking = [place.name for place in latest.place_index.places if not place.population]
    if lacking and (given is not None or (layout.roles.own and layout.roles.population is not None)):
        description.findings.warn(f"No population is given for {some_of(lacking)}, so there is no rate.")
    newest = _table(latest, description, name)
    if history.reports is None:
        return newest
    first = 0
    if layout.line_list:  # a long list has more days of report than there is memory for
        size = sum(len(one.counts) for place in newest.places for one in (place, *place.parts))
        first = max(len(days) - max(limits.VINTAGE_DAYS // size, 1), 0)

    @cache
    def published(at: int) -> CaseTable:
        if at == len(days) - 1:
            return newest
        then = history.as_of(days[at], own := Findings())
        values = ValueDetector(then, layout, own, description.values).describe()
        return _table(then, replace(description, values=values, findings=own), name)

    @cache
    def table(at: int) -> CaseTable:
        built = published(at).recalling(map(published, history.last_with_others(at)))
        as_of = pd.Timestamp(date.fromordinal(days[at]).isoformat())
        return replace(built, as_of=as_of, earlier=Vintages(table, range(first, at)))

    return table(len(days) - 1)


def _table(vintage: Vintage, description: Description, name: str) -> CaseTable:
    layout, values = description.layout, description.values
    return CaseTable(
        layout.roles.layout,
        layout.roles.credit or name,
        assemble(vintage, layout, values, description.findings),
        layout.measure,
        named=vintage.place_index.named and not layout.options.total,
        notes=description.findings.facts,
        cumulative=values.cumulative,
        refused={vintage.place_index.places[number].name: why for number, why in values.refused.items()},
        place_column=layout.names(layout.roles.place[:1]),
        label=layout.options.label or layout.label or f"{values.kind}s",
        description=description,
        other_place=None if layout.options.total else cache(partial(_other_place, vintage, layout, values)),
    )


def _other_place(vintage: Vintage, layout: Layout, values: Values, name: str) -> Reported | None:
    """The sum of the rows that have this folded name in any column of places."""
    rows, place_index = vintage.rows, vintage.place_index
    options = replace(layout.options, total=True, cumulative=values.cumulative)
    layout = replace(layout, options=options, span=layout.span or (int(rows.day.min()), int(rows.day.max())))
    for labels, index in ((place_index.places, rows.place), (place_index.parts, rows.part)):
        spelt = {at: one for at, place in enumerate(labels) for one in place.path if fold(one) == name}
        if (chosen := np.isin(index, list(spelt))).any():
            part = replace(vintage, rows=rows.take(chosen))
            own = ValueDetector(part, layout, Findings(), values).describe()
            (total,) = assemble(part, layout, replace(own, absent_is_zero=values.absent_is_zero), Findings())
            return replace(total, name=next(iter(spelt.values())), aggregate=True)
    return None
