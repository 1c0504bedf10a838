"""What a report is made of. All text is plain; each format escapes it."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar
from urllib.parse import quote

from casecast.files import unguard_cell
from casecast.results.exhibits import Exhibit, Preview
from casecast.tables.latex import notes_of, source_of

RESULTS = Path("results")

_NUMBER = re.compile(r"[-−+–—<>≤≥(]?[\d.,]*\d.*|[-–—]?")
_NARROWEST_PROSE, _BETWEEN_COLUMNS = 14, 2  # characters


@dataclass(frozen=True)
class Picture:
    """A figure or an animation."""

    kind: str
    path: Path
    title: str
    caption: str
    formats: Sequence[str] = ()
    preview: Preview | None = None
    place: str | None = None


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    title: str
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]  # the last cell of a short row spans the columns that are left
    source: str = ""
    notes: Sequence[str] = ()
    path: Path | None = None  # its LaTeX fragment, where another rule has typeset it

    @property
    def characters_across(self) -> int:
        """At its narrowest that still reads well: numbers whole, and words wrapped onto a few lines."""
        whole = [row for row in self.rows if len(row) == len(self.header)]
        widths = []
        for column, (name, numeric) in enumerate(zip(self.header, self.numeric, strict=True)):
            cells = [row[column] for row in whole]
            unbroken = [*name.split(), *(cells if numeric else " ".join(cells).split())]
            wrapped = min(max(map(len, cells), default=0), _NARROWEST_PROSE)
            widths.append(_BETWEEN_COLUMNS + max([wrapped, *map(len, unbroken)]))
        return sum(widths)

    @property
    def numeric(self) -> list[bool]:
        whole = [row for row in self.rows if len(row) == len(self.header)]
        return [
            column > 0 and all(_NUMBER.fullmatch(row[column]) for row in whole)
            for column in range(len(self.header))
        ]


@dataclass(frozen=True)
class TermList:
    """Terms, each with a line or more about it."""

    kind: ClassVar[str] = "notes"
    title: str
    entries: Sequence[tuple[str, Sequence[str]]]
    ending: str = ""


Item = Picture | Table | TermList


@dataclass(frozen=True)
class Answer:
    key: str
    question: str
    verdict: str  # the answer itself, set in bold
    text: str
    items: Sequence[Item]


@dataclass
class Section:
    key: str
    title: str
    lead: str
    groups: dict[str | None, list[Item]] = field(default_factory=dict)  # by place; None is about no one place

    def add(self, item: Item, place: str | None = None) -> None:
        self.groups.setdefault(place, []).append(item)

    def items(self) -> Iterator[Item]:
        for items in self.groups.values():
            yield from items


def from_exhibit(exhibit: Exhibit) -> Picture | Table:
    path, title = Path(exhibit.path), exhibit.title
    if exhibit.place and exhibit.place not in title.split(": "):
        title = f"{exhibit.place}: {title}"
    if path.suffix != ".tex":
        kind = "animation" if path.suffix in (".mp4", ".gif") else "figure"
        return Picture(kind, path, title, exhibit.caption, exhibit.formats, exhibit.preview, exhibit.place)
    with path.with_suffix(".csv").open(encoding="utf-8", newline="") as stream:
        header, *rows = ([unguard_cell(cell) for cell in row] for row in csv.reader(stream))
    rows = list(map(_unpadded, rows))
    return Table(title, exhibit.caption, header, rows, source_of(path), notes_of(path), path)


def link(path: Path) -> str:
    """The path as seen from results/, where both reports are."""
    return (path.relative_to(RESULTS) if path.is_relative_to(RESULTS) else ".." / path).as_posix()


def address(path: Path) -> str:
    """The same, for the web page."""
    return quote(link(path))


def _unpadded(row: list[str]) -> list[str]:
    """Words followed by empty cells, such as why a model was skipped, run on through those."""
    filled = max((column for column, cell in enumerate(row) if cell), default=0)
    return row if _NUMBER.fullmatch(row[filled]) or not filled else row[: filled + 1]
