"""Keep the rows that hold data, that `where` asks for, and that are of one kind of count."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from casecast.data import vocabulary
from casecast.data.assembly.dates import dates_in
from casecast.data.description import Layout
from casecast.data.detection.dates import with_formats
from casecast.data.findings import Findings, some_of
from casecast.data.layouts.count_columns import measure_of
from casecast.data.options import Filter, option
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.numbers import is_number, is_value
from casecast.data.tabular.raw_table import RawTable
from casecast.errors import CasecastError, did_you_mean

MAX_VALUES_SHOWN = 15


def without_filler(cells: Cells, layout: Layout) -> Cells:
    """Drop empty rows, comments and repeats of the header."""
    roles, header, line_list = layout.roles, layout.header, layout.line_list
    first, telling = cells.columns[0], roles.counts or roles.date
    blank = cells.where(first, lambda text: not text and not line_list)  # a case without a date is reported
    rows = np.flatnonzero(blank)
    if len(rows):
        blank[rows] = np.array([not text for text in cells.texts])[cells.codes[rows]].all(axis=1)
    suspect = cells.where(first, lambda text: text == header[first] or (text[:1] == "#" and not line_list))
    for row in np.flatnonzero(suspect).tolist():
        counts = [cells.text(row, column) for column in telling]
        is_header = counts == [header[column] for column in telling]
        blank[row] |= is_header or (first == 0 and not any(map(is_number, counts)) and not any(counts[1:]))
    if not roles.date:  # a note under a wide table has no counts
        texts, index = cells.distinct(roles.counts)
        blank |= ~np.array([is_value(text) for text in texts])[index].any(axis=1)
    return cells.keep(~blank).some()


def without_stamp(cells: Cells, layout: Layout) -> Layout:
    """One time on every row is the export's. If it cannot be read along with the dates, it is not read."""
    if (column := layout.roles.reports) is not None and len(cells.distinct(column)[0]) == 1:
        try:
            dates_in(cells, with_formats(cells, layout, "", Findings()), (column,))
        except CasecastError:
            return replace(layout, roles=replace(layout.roles, as_of=None, reported_on=None))
    return layout


def chosen_rows(cells: Cells, table: RawTable, layout: Layout, findings: Findings) -> Cells:
    options, indicator = layout.options, layout.roles.indicator
    cells = matching_rows(cells, table, options.filters)
    if indicator is None or any(table.find(one.column) == indicator for one in options.filters):
        return cells
    asked = options.column is not None and table.find(options.column) is None
    return _rows_of_measure(cells, layout, indicator, asked, findings)


def matching_rows(cells: Cells, table: RawTable, filters: Sequence[Filter]) -> Cells:
    """Filters on one column give the rows that match any of them."""
    for column in dict.fromkeys(table.require(one.column) for one in filters):
        name, narrowed = table.header[column], table.find(filters[0].column) != column
        texts, index = cells.distinct(column)
        own = [one for one in filters if table.find(one.column) == column]
        wanted = np.full(len(texts), all(one.negated for one in own))
        for one in sorted(own, key=lambda one: one.negated):
            found = [at for at, text in enumerate(texts) if comparable(text) == comparable(one.value)]
            if not found:
                raise CasecastError(
                    f"No row has {one.value!r} in the column {name!r}"
                    f"{', among those that the other filters leave' * narrowed}. {_choices(one.value, texts)}"
                )
            wanted[found] = not one.negated
        cells = cells.keep(wanted[index]).some()
    return cells


def comparable(text: str) -> str:
    """Without its case and spacing, or a number's padding. Signs stay: 65+ is not 65."""
    plain = "".join(unicodedata.normalize("NFKC", text).casefold().split()).replace("–", "-")
    return re.sub(r"^0*(\d+)(\.0*)?$", r"\1", plain).rstrip(".")


def _choices(value: str, texts: Sequence[str]) -> str:
    if len(texts) > MAX_VALUES_SHOWN and (near := did_you_mean(value, texts[:5000])).startswith("Did"):
        return near
    return f"It has {some_of(texts, MAX_VALUES_SHOWN)}."


def _rows_of_measure(cells: Cells, layout: Layout, column: int, asked: bool, findings: Findings) -> Cells:
    """The rows that count the measure. Unless the user `asked` for it, all rows if none clearly does."""
    texts, name, measure = cells.distinct(column)[0], layout.header[column], layout.roles.measure
    found = [text for text in texts if vocabulary.key(text) == vocabulary.key(measure)]
    found = found or [text for text in texts if text and measure_of(text) == measure.lower()]
    rest = [text for text in texts if text and text not in found]
    # Beside `confirmed`, `deaths` are something else. `probable` are cases too, so the user must choose.
    rivals = any(vocabulary.words(text) & (vocabulary.UNCONFIRMED | vocabulary.INCOMPLETE) for text in rest)
    if len({text.lower() for text in found}) == 1 and (asked or not rivals):
        if rest and not asked:
            others = (f"{name}={text}" for text in rest)
            findings.guess("where", f"{name}={found[0]}", f"Kept the rows of {found[0]!r}.", *others)
        return cells.keep(cells.where(column, found.__contains__))
    if asked:
        advice = f"Choose with {option('column', 'NAME')}. {_choices(measure, found + rest)}"
        raise CasecastError(f"No one kind of row counts {measure!r}. {advice}")
    return cells
