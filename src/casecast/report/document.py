"""Write report.tex."""

import re
from collections.abc import Sequence

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from casecast.paths import TEMPLATES
from casecast.report.contents import Contents
from casecast.report.items import Table, link
from casecast.tables.latex import escape

_ROWS_ON_A_PAGE = 44
_LONGEST_UNBROKEN = 24


def render_document(contents: Contents) -> str:
    # LaTeX has its own uses for braces, % and #.
    templates = Environment(
        loader=FileSystemLoader(TEMPLATES),
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    templates.filters.update(tex=breakable, cell=escape, link=link, pages=_pages)
    return templates.get_template("report.tex.jinja").render(report=contents)


def breakable(text: str) -> str:
    """Escaped text in which a long address, hash or name can be broken, and so stays inside the margin."""
    words = []
    for word in text.split():
        pieces = re.findall(r".{1,8}", word) if len(word) > _LONGEST_UNBROKEN else [word]
        words.append(r"\maybreak{}".join(map(escape, pieces)))
    return " ".join(words)


def _pages(table: Table) -> list[Sequence[Sequence[str]]]:
    return [
        table.rows[row : row + _ROWS_ON_A_PAGE] for row in range(0, len(table.rows) or 1, _ROWS_ON_A_PAGE)
    ]
