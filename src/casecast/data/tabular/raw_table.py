"""A table whose header is known, and whose columns are loaded on request."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice

from casecast.data import vocabulary
from casecast.data.tabular.cells import Cells, CellsBuilder, Row
from casecast.data.tabular.header import Header, tidy
from casecast.data.tabular.numbers import is_blank
from casecast.errors import CasecastError, did_you_mean

SAMPLE_ROWS = 300
_EXAMPLES_JUDGED = 40
_NO_CASES = frozenset("-–—")  # CDC's other flags, such as U and N, mean that no count is known


@dataclass(frozen=True)
class RawTable:
    name: str  # the file's
    header: list[str]
    across: list[int]  # the columns that are headed by dates
    sample: list[Row]  # the first rows of data
    loader: Callable[[Sequence[int]], Cells]
    separator: str | None = None  # of a text file
    title: str = ""  # what stands above the header
    _tops: dict[int, list[str]] = field(default_factory=dict)
    _loaded: list[Cells] = field(default_factory=list)

    @classmethod
    def from_rows(cls, name: str, header: Header, rows: Iterator[Row], separator: str | None) -> "RawTable":
        sample = list(islice(rows, header.first_row, header.first_row + SAMPLE_ROWS))
        names = [" ".join(name.split()) for name in header.names]

        def load(columns: Sequence[int]) -> Cells:
            builder = CellsBuilder(columns, len(names), header.first_row + 1, separator)
            builder.add_rows(chain(sample, rows))
            return builder.cells()

        return cls(name, names, header.across, sample, load, separator, header.title)

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the header has, in any case and spacing."""
        for name in names:
            if name in self.header:
                return self.header.index(name)
            if vocabulary.key(name) and vocabulary.key(name) in self._keys:
                return self._keys.index(vocabulary.key(name))
        return None

    @cached_property
    def _keys(self) -> list[str]:
        return [vocabulary.key(name) for name in self.header]

    @cached_property
    def flags(self) -> dict[int, int]:
        """From a column such as `Current week` to its `Current week, flag`."""
        stems = {key[: -len("flag")]: at for at, key in enumerate(self._keys) if key.endswith("flag")}
        return {at: stems[key] for at, key in enumerate(self._keys) if key and key in stems}

    def require(self, name: str) -> int:
        column = self.find(name)
        if column is None:
            names = [cell for at, cell in enumerate(self.header[:100]) if cell and at not in self.across]
            raise CasecastError(f"It has no column {name!r}. {did_you_mean(name, names)}")
        return column

    def top(self, column: int) -> list[str]:
        """A column's cells in the first rows."""
        if column not in self._tops:
            self._tops[column] = [tidy(row[column]) if column < len(row) else "" for row in self.sample]
        return self._tops[column]

    def examples(self, column: int) -> list[str]:
        """The filled cells of a column among the first rows."""
        return list(filter(None, self.top(column)))

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Do half of a column's first values pass the test?"""
        examples = [text for text in self.examples(column) if not is_blank(text)][:_EXAMPLES_JUDGED]
        return bool(examples) and 2 * sum(bool(test(text)) for text in examples) >= len(examples)

    def load(self, columns: Sequence[int]) -> Cells:
        """Read the file to its end, keeping only these columns. Later calls can ask for no others."""
        if not self._loaded:
            flags = {column: flag for column, flag in self.flags.items() if column in columns}
            cells = self.loader(sorted({*columns, *flags.values()}))
            for column, flag in flags.items():
                no_cases = cells.where(column, is_blank) & cells.where(flag, _NO_CASES.__contains__)
                cells = cells.with_text(no_cases, column, "0")
            self._loaded.append(cells)
        return self._loaded[0]
