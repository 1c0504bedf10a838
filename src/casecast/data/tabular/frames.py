"""A table whose cells have types: a DataFrame, or the columns of a Parquet or JSON file."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import chain
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from casecast.data import limits
from casecast.data.tabular.cells import Cells, CellsBuilder
from casecast.data.tabular.header import SEARCHED_ROWS, FindHeader, NoHeader, tidy
from casecast.data.tabular.raw_table import SAMPLE_ROWS, RawTable
from casecast.errors import CasecastError


def cell_text(cell: Any) -> str:
    """A typed cell as the text that a CSV file would hold."""
    if isinstance(cell, str):
        return cell
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, float | np.floating):
        # The exponent marks the point as a decimal point: 1.234 as text could be a thousand.
        return "" if np.isnan(cell) else str(int(cell)) if cell.is_integer() else f"{cell:.16e}"
    if isinstance(cell, bytes):
        return cell.decode(errors="replace")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)


def read_frame(frame: pd.DataFrame | pd.Series, name: str, find_header: FindHeader) -> RawTable:
    """An index of dates or of labels counts as a column."""
    if isinstance(table := frame, pd.Series):
        table = table.to_frame("cases" if table.name is None else table.name)
    if table.columns.nlevels > 1:  # what pivot makes: the name of the values, over the places
        varying = [at for at, level in enumerate(table.columns.to_frame().nunique()) if level > 1] or [-1]
        table = table.set_axis([" ".join(cell_text(n[at]) for at in varying) for n in table.columns], axis=1)
    if any(table.index.names) or table.index.dtype.kind not in "iu":
        labels = [label or ("place" if at else "") for at, label in enumerate(table.index.names)]
        table = table.reset_index(names=labels, allow_duplicates=True)
    limits.within(table.shape[1], limits.COLUMNS, "columns")
    return typed_table(name, table.head(SAMPLE_ROWS), len(table), lambda at: table.iloc[:, at], find_header)


def typed_table(
    name: str, top: pd.DataFrame, rows: int, column: Callable[[int], pd.Series], find_header: FindHeader
) -> RawTable:
    """`top` is the first rows, and `column` fetches a whole column. Rows are numbered from 1."""
    limits.within(rows, limits.ROWS, "rows")
    names = [tidy(cell_text(label)) for label in top.columns]
    sample = [list(map(cell_text, row)) for row in top.to_numpy(dtype=object)]
    found = find_header([names, *sample[:SEARCHED_ROWS]])
    if found is None:
        columns = (map(cell_text, column(at)) for at in range(len(names)))
        raise NoHeader(chain([names], zip(*columns, strict=True)))
    # pandas takes a file's title for the header, and then the real one is among the rows.
    skipped = max(found.first_row - 1, 0)

    def load(columns: Sequence[int]) -> Cells:
        builder = CellsBuilder(columns, len(names), skipped + 1, None)
        builder.check_size(rows)
        builder.add_columns([_distinct(column(number).iloc[skipped:]) for number in columns])
        return builder.cells()

    header = (found.names + names[len(found.names) :]) if found.first_row else names
    return RawTable(name, header, found.across, sample[skipped:], load, title=found.title)


def _distinct(column: pd.Series) -> tuple[list[str], np.ndarray]:
    if column.dtype.kind == "M":
        column = column.dt.tz_localize(None).dt.normalize()
    try:
        index, cells = pd.factorize(column)
    except TypeError:  # lists and mappings cannot be hashed
        index, cells = pd.factorize(column.map(cell_text))
    return [*(tidy(cell_text(cell)) for cell in cells.tolist()), ""], index.astype(np.int32)  # a blank is -1


def read_parquet(stream: IO[bytes], name: str, find_header: FindHeader) -> RawTable:
    """Its footer gives its sizes, so a file past a limit is refused unread."""
    import pyarrow.parquet as pq  # only these files need it

    with _damage_refused():
        footer = pq.read_metadata(stream)
        groups = [footer.row_group(at) for at in range(footer.num_row_groups)]
        rows = sum(group.num_rows for group in groups)
        limits.within(rows, limits.ROWS, "rows")
        limits.within(footer.num_columns, limits.COLUMNS, "columns")
        limits.within(sum(group.total_byte_size for group in groups), limits.BYTES, "bytes, unpacked")
        schema = footer.schema.to_arrow_schema()
        names = [field.name for field in schema if not pa.types.is_nested(field.type)]
        if not rows or not names:
            raise CasecastError("It has no rows of data in plain columns. Lists and structs are not read.")
        if len(set(names)) < len(names):
            raise CasecastError("Several columns have the same name. Rename all but one.")
        # As dictionaries, a text that is repeated a million times is unpacked once.
        file = pq.ParquetFile(stream, metadata=footer, read_dictionary=names)
        first = next(file.iter_batches(SAMPLE_ROWS, columns=names, use_threads=False))
        top = pd.DataFrame({label: _series(first[label]) for label in names})

    def column(at: int) -> pd.Series:
        with _damage_refused():
            return _series(file.read([names[at]], use_threads=False).column(0))

    return typed_table(name, top, rows, column, find_header)


def _series(column: pa.Array | pa.ChunkedArray) -> pd.Series:
    if pa.types.is_decimal(column.type):
        column = column.cast(pa.float64())
    series: pd.Series = column.to_pandas(date_as_object=False)
    return series


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError, StopIteration) as error:
        raise CasecastError(f"The Parquet file is cut off or damaged ({error}). Fetch it again.") from None
