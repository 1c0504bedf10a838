"""Turn a grid of years and weeks or months, whole or in blocks, into a table with a row for each cell."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from casecast.data import date_names, limits
from casecast.data.places import is_total_name
from casecast.data.tabular.cells import CellsBuilder, Row
from casecast.data.tabular.dates import is_date
from casecast.data.tabular.days import MONTH_NUMBERS, plain_text
from casecast.data.tabular.header import MIN_PERIODS, NUMBERED, SEARCHED_ROWS, Crosstab, tidy, year_in
from casecast.data.tabular.numbers import is_blank, is_value
from casecast.data.tabular.periods import LAST_WEEK
from casecast.data.tabular.raw_table import SAMPLE_ROWS, RawTable


def unpivot(table: RawTable, crosstab: Crosstab) -> RawTable:
    heads = list(crosstab.heads)
    labels = [c for c, name in enumerate(table.header) if c not in heads and not is_total_name(name)]
    header = [*(table.header[column] for column in labels), crosstab.part, "count"]
    wide = table.load(labels + heads)
    wide = wide.keep(wide.where(labels[0], lambda text: not text or text != table.header[labels[0]]))
    limits.within(len(wide.lines) * len(heads), limits.ROWS, "rows")
    texts, counts = wide.distinct(heads)
    columns = [(names, np.repeat(index, len(heads))) for names, index in map(wide.distinct, labels)]
    columns.append((list(crosstab.heads.values()), np.tile(np.arange(len(heads)), len(wide.lines))))
    builder = CellsBuilder(range(len(header)), len(header), 1, None)
    builder.add_columns([*columns, (texts, counts.ravel())])
    cells = replace(builder.cells(), lines=np.repeat(wide.lines, len(heads)))

    # The grid has cells for weeks that are still to come, and for a week 53 in years that have none.
    absent, zero = (cells.where(len(header) - 1, test) for test in (is_blank, "0".__eq__))
    if (week := date_names.date_parts(header).get("week")) is not None:
        absent |= zero & cells.where(week, lambda text: text.endswith(str(LAST_WEEK)))
    cells = cells.keep(~absent).some()
    sample = list(map(cells.row, range(min(len(cells.lines), SAMPLE_ROWS))))
    return RawTable(table.name, header, [], sample, lambda _: cells, table.separator, table.title)


def unstacked(rows: Iterable[Sequence[str]]) -> Iterator[Row]:
    """A header, and the rows of labels, period and count, from a block of weeks or months for each year.

    The blocks stand under each other or side by side. A block's year stands above it, or in its header.
    Without such a block there is nothing.
    """
    above: list[Row] = []  # the rows since the last one of counts
    heads: dict[int, str] = {}
    for line, cells in enumerate(rows):
        row = list(map(tidy, cells))
        if found := _periods(row, above):
            if not heads:
                yield [*("" if year_in(cell) else cell for cell in row[: min(found)]), "period", "count"]
            heads, above = found, []
        elif heads and _holds_counts(row, heads):
            for period, count in ((period, row[at]) for at, period in heads.items() if at < len(row)):
                # The grid has cells for weeks still to come, and for a week 53 in years that have none.
                if not is_blank(count) and not (period.endswith(str(LAST_WEEK)) and count == "0"):
                    yield [*row[: min(heads)], period, count]
            above = []
        elif any(row):
            above.append(row)
        if not heads and line > SEARCHED_ROWS:
            return


def _holds_counts(row: Row, heads: dict[int, str]) -> bool:
    values = [row[at] for at in heads if at < len(row) and is_value(row[at])]
    return bool(values) and not (all(map(year_in, values)) and len(set(values)) <= max(len(heads) // 4, 1))


def _periods(row: Row, above: list[Row]) -> dict[int, str]:
    """The period that heads each column, if this row heads a block."""
    if len(dated := {at: cell for at, cell in enumerate(row) if is_date(cell)}) >= MIN_PERIODS:
        return dated
    for line in (row, *reversed(above)):
        if over := {at: year for at, cell in enumerate(line) if (year := year_in(cell))}:
            break
    else:
        return {}
    (mark, numbers), year = _numbered(row, above), over[min(over)]
    heads, last = {}, 0
    for at, number in numbers.items():
        if number < last or not last:
            year = over.get(at, year + bool(last))
        heads[at], last = f"{year}-{mark}{number:02}", number
    return heads


def _numbered(row: Row, above: list[Row]) -> tuple[str, dict[int, int]]:
    """M for months or W for weeks, if anything says which, and the cells that number them one by one."""
    names = dict(enumerate(plain_text(cell).rstrip(".") for cell in row))
    months = {at: MONTH_NUMBERS[name] for at, name in names.items() if name in MONTH_NUMBERS}
    numbers = months or {
        at: int(found[2]) for at, name in names.items() if (found := NUMBERED.fullmatch(name))
    }
    steps = [after - one for one, after in pairwise(numbers.values())]
    if len(numbers) < MIN_PERIODS or 0 in steps or 3 * steps.count(1) < 2 * len(steps):
        return "", {}
    words = re.sub(r"\d", " ", " ".join(chain(row, *above)))
    unit = "month" if months else "week" if names[min(numbers)][0] == "w" else date_names.period_unit(words)
    return (unit or "")[:1].upper(), numbers
