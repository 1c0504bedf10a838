"""Some columns of a table, with each distinct text held once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import chain, count, islice
from operator import itemgetter

import numpy as np
import pandas as pd

from casecast.data import limits
from casecast.data.tabular.header import tidy
from casecast.data.tabular.numbers import is_number
from casecast.data.tabular.row_keys import first_rows, joined, occurring, renumbered
from casecast.errors import CasecastError

Row = list[str]

_CHUNK_CELLS = 2_000


@dataclass(frozen=True)
class Cells:
    """Some columns of a table. Each distinct text is held once, and so is parsed once."""

    texts: list[str]
    codes: np.ndarray  # rows × columns, into `texts`
    columns: Sequence[int]  # each one's place in the table
    lines: np.ndarray  # each row's line in the file
    _by_column: dict[object, tuple[list[str], np.ndarray]] = field(default_factory=dict)

    @cached_property
    def position(self) -> dict[int, int]:
        """From a column's place in the table to its place in `codes`."""
        return {column: at for at, column in enumerate(self.columns)}

    def distinct(self, columns: int | Sequence[int]) -> tuple[list[str], np.ndarray]:
        """The distinct texts of one column or several, and each cell's index among them."""
        key = columns if isinstance(columns, int) else tuple(columns)
        if key not in self._by_column:
            at = self.position[key] if isinstance(key, int) else [self.position[column] for column in key]
            used = occurring(codes := self.codes[:, at])
            index = (np.cumsum(used, dtype=np.int32) - 1)[codes]
            self._by_column[key] = [self.texts[code] for code in np.flatnonzero(used)], index
        return self._by_column[key]

    def keyed(self, columns: Sequence[int], key: np.ndarray) -> np.ndarray:
        """A key that also tells rows apart by these columns."""
        if not columns:
            return key
        labels = reduce(joined, (self.distinct(column)[1] for column in columns))
        return joined(key, renumbered(labels) if len(columns) > 1 else labels)

    def combinations(self, columns: Sequence[int]) -> tuple[list[tuple[str, ...]], np.ndarray]:
        """The distinct rows of these columns in order of appearance, and each row's index among them."""
        index = pd.factorize(self.keyed(columns, np.zeros(len(self.lines), dtype=np.int32)))[0]
        first = first_rows(index)
        rows = self.codes[first][:, [self.position[column] for column in columns]].tolist()
        return [tuple(self.texts[code] for code in row) for row in rows], index

    def where(self, column: int, test: Callable[[str], object]) -> np.ndarray:
        """The rows whose cell in this column passes the test."""
        texts, index = self.distinct(column)
        return np.asarray(np.array([bool(test(text)) for text in texts])[index])

    def text(self, row: int, column: int) -> str:
        return str(self.texts[self.codes[row, self.position[column]]])

    def row(self, row: int) -> list[str]:
        return [self.texts[code] for code in self.codes[row]]

    def keep(self, rows: np.ndarray) -> "Cells":
        return self if rows.all() else Cells(self.texts, self.codes[rows], self.columns, self.lines[rows])

    def with_text(self, rows: np.ndarray, column: int, text: str) -> "Cells":
        texts, codes = self.texts if text in self.texts else [*self.texts, text], self.codes.copy("K")
        codes[rows, self.position[column]] = texts.index(text)
        return Cells(texts, codes, self.columns, self.lines)

    def some(self) -> "Cells":
        if not len(self.lines):
            raise CasecastError("It has no rows of data.")
        return self


class CellsBuilder:
    """Gathers some columns of a table of `width` columns, in the order of its rows."""

    def __init__(self, columns: Sequence[int], width: int, first_line: int, separator: str | None) -> None:
        self.columns, self.width, self.first_line, self.separator = columns, width, first_line, separator
        self.rows = 0
        self._codes: dict[str, int] = defaultdict(count().__next__)
        self._blocks: list[np.ndarray] = []

    def add_rows(self, rows: Iterator[Row]) -> None:
        pick, width = itemgetter(*self.columns), self.width
        while chunk := list(islice(rows, max(_CHUNK_CELLS // width, 1))):
            if set(map(len, chunk)) != {width}:
                lines = count(self.first_line + self.rows)
                chunk = [_fit(row, width, next(lines), self.separator) for row in chunk]
            cells = chain.from_iterable(map(pick, chunk)) if len(self.columns) > 1 else map(pick, chunk)
            self._add(self._coded(cells).reshape(len(chunk), -1))

    def add_columns(self, columns: Sequence[tuple[list[str], np.ndarray]]) -> None:
        """Each is its distinct texts, and each cell's index among them."""
        codes = np.empty((len(columns[0][1]), len(columns)), dtype=np.int32, order="F")
        for at, (texts, index) in enumerate(columns):
            codes[:, at] = self._coded(texts)[index]
        self._add(codes)

    def check_size(self, rows: int) -> None:
        limits.within(rows, limits.ROWS, "rows")
        limits.within(rows * len(self.columns), limits.CELLS, "cells")

    def cells(self) -> Cells:
        if not self.rows:
            raise CasecastError("It has no rows of data.")
        codes = np.empty((self.rows, len(self.columns)), dtype=np.int32, order="F")
        np.concatenate(self._blocks, out=codes)
        lines = np.arange(self.rows, dtype=np.int32) + self.first_line
        return Cells([tidy(text) for text in self._codes], codes, self.columns, lines)

    def _coded(self, texts: Iterable[str]) -> np.ndarray:
        return np.fromiter(map(self._codes.__getitem__, texts), np.int32)

    def _add(self, codes: np.ndarray) -> None:
        self._blocks.append(codes)
        self.rows += len(codes)
        self.check_size(self.rows)


def _fit(row: Row, width: int, line: int, separator: str | None) -> Row:
    if len(row) <= width:
        return row + [""] * (width - len(row))
    # A remark beside the table is harmless. A number there means that a cell was split.
    if separator and is_number(tidy(row[width])) and not row[0].startswith("#"):
        raise CasecastError(
            f"Line {line:,} has {len(row)} cells, and the header has {width}: "
            f"{separator.join(row)[:80]!r}. Put quotes around any cell that holds "
            f"{separator!r}, such as a number with thousands."
        )
    return row
