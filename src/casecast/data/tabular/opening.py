"""Open a file or a DataFrame as a table, whatever its format."""

from contextlib import ExitStack
from functools import partial
from itertools import chain, islice
from typing import TypeAlias

import pandas as pd

from casecast.data.findings import Findings
from casecast.data.options import ReadOptions, option
from casecast.data.tabular.delimited import read_delimited
from casecast.data.tabular.encoding import detect_encoding
from casecast.data.tabular.frames import read_frame, read_parquet
from casecast.data.tabular.header import (
    SEARCHED_ROWS,
    FindHeader,
    Header,
    NoHeader,
    find_crosstab,
    find_header,
    no_table,
)
from casecast.data.tabular.json_records import is_json, read_json_records
from casecast.data.tabular.raw_table import RawTable
from casecast.data.tabular.source import open_content
from casecast.data.tabular.unpivot import unpivot, unstacked
from casecast.data.tabular.workbook import join_sheets, read_sheets
from casecast.errors import CasecastError
from casecast.files import PathLike

Source: TypeAlias = PathLike | pd.DataFrame | pd.Series


def open_dated_table(source: Source, options: ReadOptions, stack: ExitStack, findings: Findings) -> RawTable:
    """A table with dates down or across. A calendar that is laid out as a grid gets a row for each cell."""
    find = partial(find_header, date_column=options.date_column, line_list=options.line_list)
    try:
        table = open_table(source, options, find, stack, findings)
    except NoHeader as found:
        rest = iter(found.rows)
        top = list(islice(rest, SEARCHED_ROWS))
        rows = unstacked(chain(top, rest))
        if (names := next(rows, None)) is None:
            raise no_table(top, options.date_column) from None
        names[:-2] = [name or "place" for name in names[:-2]]
        findings.note("Its blocks of periods are read as one table, whose lines are their cells.")
        return RawTable.from_rows("cases", Header(names, 0, [], " ".join(chain(*top[:3]))), rows, None)
    crosstab = find_crosstab(table.header)
    if crosstab and (options.date_column is None or table.find(options.date_column) is None):
        return unpivot(table, crosstab)
    return table


def open_table(
    source: Source, options: ReadOptions, find: FindHeader, stack: ExitStack, findings: Findings
) -> RawTable:
    """`find` picks the header from the first rows. The file stays open until `stack` closes."""
    if isinstance(source, pd.DataFrame | pd.Series):
        return read_frame(source, "cases", find)
    content = open_content(source, options.sheet, stack)
    if content.kind == "workbook":
        return join_sheets(content.name, read_sheets(content.stream, content.sheet), find, findings)
    if content.sheet is not None:
        raise CasecastError(f"It has no sheet {content.sheet!r}. Leave out {option('sheet', 'NAME')}.")
    if content.kind == "parquet":
        return read_parquet(content.stream, content.name, find)
    encoding = options.encoding or detect_encoding(content.stream, findings)
    if is_json(content.stream, encoding):
        return read_json_records(content.stream, content.name, encoding, find)
    return read_delimited(content.stream, content.name, encoding, find, findings)
