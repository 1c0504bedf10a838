"""Booktabs fragments in which users' text stays text."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from casecast.files import PathLike, guard_cell, write_text

_SPECIAL = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "−": "$-$",
    **{character: f"\\{character}" for character in "&%$#_{}"},
}


def escape(text: str) -> str:
    return "".join(_SPECIAL.get(character, character) for character in " ".join(text.split()))


def write_table(
    path: PathLike, header: Sequence[str], rows: Sequence[Sequence[str]], align: str, source: str
) -> None:
    """Write plain-text cells as a bare `tabular` at `path`, and beside it as CSV for the web page."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escape, cells)) + r" \\"

    foot = rf"\multicolumn{{{len(header)}}}{{l}}{{\scriptsize Source: {escape(source)}}} \\"
    lines = [rf"\begin{{tabular}}{{{align}}}", r"\toprule", line(header), r"\midrule", *map(line, rows)]
    write_text(path, "\n".join([*lines, r"\bottomrule", foot, r"\end{tabular}", ""]))
    sheet = io.StringIO()
    csv.writer(sheet, lineterminator="\n").writerows([map(guard_cell, row) for row in (header, *rows)])
    write_text(Path(path).with_suffix(".csv"), sheet.getvalue())
