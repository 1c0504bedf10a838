"""Fit a table to the page before LaTeX sees it: wrap its words, and only then shrink its type."""

from collections.abc import Sequence
from dataclasses import dataclass

from casecast.tables.characters import printable

# Lengths are in ems of the document's type. A4 with 25 mm margins is 38.7 wide at 12 points.
PAGE = 38.5
GAP = 1.2  # between columns, at 10 points
LONGEST_WORD = 16  # in a wrapped cell; a longer one may break anywhere
_NARROWEST_PROSE = 9.0
# Each size's widest share of the normal one, over LaTeX's 10, 11 and 12 point classes.
_SIZES = {"": 1.0, r"\small": 0.94, r"\footnotesize": 0.86, r"\scriptsize": 0.8, r"\tiny": 0.68}

# Computer Modern's widths, rounded up.
_EMS = {
    character: width
    for characters, width in (
        (".,:;!'’|[]il", 0.28),
        (" \u00a0-fj", 0.34),
        ("()Irst", 0.4),
        ("cez₀₁₂₃₄₅₆₇₈₉†‡", 0.45),
        ("0123456789–/*$ago", 0.5),
        ("JSbdhknpquvxy", 0.56),
        ("BCEFLPTZw", 0.73),
        ("%#m", 0.84),
        ("MW—", 1.03),
        ("…", 1.35),
    )
    for character in characters
}


@dataclass(frozen=True)
class Fitting:
    size: str  # a LaTeX size command, or "" for the document's own
    widths: list[float]
    wrapped: list[bool]

    def span(self, first: int = 0) -> float:
        """From column `first` to the right edge."""
        return sum(self.widths[first:]) + GAP * (len(self.widths) - first - 1)


def ems(text: str) -> float:
    return sum(_EMS.get(character, 0.79) for character in printable(text))


def fit(header: Sequence[str], rows: Sequence[Sequence[str]], align: str, widen: float = 0.0) -> Fitting:
    """Headings and left-aligned cells may wrap, and numbers may not. A cell that spans columns sets no width.

    The first column grows, if need be, until the table is `widen` wide.
    """
    natural, least = [], []
    for column, (heading, side) in enumerate(zip(header, align, strict=True)):
        cells = [row[column] for row in rows if len(row) == len(header) or column < len(row) - 1]
        widest = max(map(ems, cells), default=0.0)
        natural.append(max(widest, ems(heading)))
        body = max(min(widest, _NARROWEST_PROSE), _widest_word(cells)) if side == "l" else widest
        least.append(max(body, _widest_word([heading])))
    room = PAGE - GAP * (len(header) - 1)
    size, scale = next((item for item in _SIZES.items() if sum(least) * item[1] <= room), (r"\tiny", 0.68))
    natural, widths = [scale * width for width in natural], [scale * width for width in least]
    # The columns that need least are served first, so that as few as possible wrap.
    waiting = sorted(range(len(header)), key=lambda column: natural[column] - widths[column])
    for served, column in enumerate(waiting):
        share = max(room - sum(widths), 0.0) / (len(waiting) - served)
        widths[column] = min(natural[column], widths[column] + share)
    wrapped = [width < full for width, full in zip(widths, natural, strict=True)]
    if (short := min(widen, PAGE) - Fitting(size, widths, wrapped).span()) > 0:
        widths[0], wrapped[0] = widths[0] + short, True
    return Fitting(size, widths, wrapped)


def _widest_word(cells: Sequence[str]) -> float:
    words = (word for cell in cells for word in printable(cell).split(" ") if len(word) <= LONGEST_WORD)
    return max([1.0, *map(ems, words)])
