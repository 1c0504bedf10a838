"""The table in a workbook's sheets, as the text that a CSV file would hold."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from itertools import chain
from typing import IO, Any

from casecast.data import date_names, limits
from casecast.data.findings import Findings, some_of
from casecast.data.options import ask
from casecast.data.tabular.cells import Row
from casecast.data.tabular.frames import cell_text
from casecast.data.tabular.header import SEARCHED_ROWS, FindHeader, Header, NoHeader, tidy, year_in
from casecast.data.tabular.numbers import is_blank, is_value
from casecast.data.tabular.raw_table import RawTable
from casecast.data.tabular.source import DAMAGE
from casecast.data.vocabulary import key
from casecast.errors import CasecastError, did_you_mean

_FILLED_CELL = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>\s*<(?:\w+:)?(?:v|is|f)[ >]')
_BLOCK, _LONGEST_TAG = 1 << 20, 200
_MAX_SHARED = 0.1  # of a sheet's rows; the week around New Year may stand on two sheets


def read_sheets(stream: IO[bytes], wanted: str | None) -> Iterator[tuple[str, list[Row]]]:
    """The title and the rows of the sheet that is wanted, or of each visible one."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _check_extent(stream)
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        titles = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        if wanted is not None:
            known = [sheet.name for sheet in sheets]
            titles = [title for title in known if title.casefold() == wanted.casefold()]
            if not titles:
                raise CasecastError(f"It has no sheet {wanted!r}. {did_you_mean(wanted, known)}")
        for title in titles:
            yield title, [list(map(cell_text, row)) for row in _cells(book.get_sheet_by_name(title))]
    except (CalamineError, NotImplementedError, *DAMAGE) as error:
        raise CasecastError(f"The workbook is damaged or locked ({error}). Save it again as CSV.") from None


def _check_extent(stream: IO[bytes]) -> None:
    """A sheet is loaded as a full rectangle, so one value far from the table could take all memory.

    The extent that a sheet declares also covers cells that are only formatted, so the values are looked for.
    """
    if not zipfile.is_zipfile(stream):
        return
    with zipfile.ZipFile(stream) as archive:
        for part in archive.namelist():
            if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                with archive.open(part) as sheet:
                    letters, rows = _last_value(sheet)
                columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
                advice = f"Its values reach {letters.decode()}{rows}. Delete stray cells, or save it as CSV."
                limits.within(columns * rows, limits.WORKBOOK_CELLS, "cells in a sheet", advice)


def _last_value(sheet: IO[bytes]) -> tuple[bytes, int]:
    """The last column, in letters, and the last row that hold a value."""
    letters, rows, tail = b"", 0, b""
    while block := sheet.read(_BLOCK):
        if cells := _FILLED_CELL.findall(tail + block):
            columns, numbers = zip(*cells, strict=True)
            letters = max({letters, *columns}, key=lambda name: (len(name), name))
            rows = max(rows, *map(int, set(numbers)))
        tail = block[-_LONGEST_TAG:]
    return letters, rows


def _cells(sheet: Any) -> list[list[Any]]:
    cells = sheet.to_python(skip_empty_area=False)
    # A label merged down several rows belongs to each of them. A merged number must not be counted twice.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(cells) and left < len(cells[top]) and isinstance(cells[top][left], str | date):
            for row in cells[top + 1 : bottom + 1]:
                row[left] = cells[top][left]
    return cells


def join_sheets(
    name: str, sheets: Iterable[tuple[str, list[Row]]], find_header: FindHeader, findings: Findings
) -> RawTable:
    """Sheets with one header, whose rows follow on from each other, are one table."""
    tables: dict[str, tuple[Header, list[Row]]] = {}
    stacked: list[Row] = []
    for title, rows in sheets:
        stacked += [[title], *rows]
        rows = rows if find_header(rows[:SEARCHED_ROWS]) else _with_year(rows, year_in(title))
        if header := find_header(rows[:SEARCHED_ROWS]):
            tables[title] = header, rows
    if not tables:
        raise NoHeader(stacked)
    first, (header, rows) = next(iter(tables.items()))
    alike = [title for title, (other, _) in tables.items() if _is_alike(header, other)]
    if others := [title for title in tables if title not in alike]:
        fact = f"Read the sheet {some_of(alike)}, and not {some_of(others)}."
        findings.warn(fact, "Choose with --sheet NAME.")
    if len(alike) == 1:
        if others:
            findings.guess("sheet", first)
        return RawTable.from_rows(name, header, iter(rows), None)
    findings.note(f"The sheets {some_of(alike)} are one table, and lines are counted through it.")
    if header.across and any(tables[title][0].names != header.names for title in alike):
        raise NoHeader(chain.from_iterable(tables[title][1] for title in alike))
    return _joined(name, {title: tables[title] for title in alike})


def _joined(name: str, tables: dict[str, tuple[Header, list[Row]]]) -> RawTable:
    first, (header, rows) = next(iter(tables.items()))
    names = max((other.names for other, _ in tables.values()), key=len)
    dated = [date_names.is_date_name(name) or bool(date_names.date_part(name)) for name in names]
    body: list[Row] = []
    seen: set[tuple[str, ...]] = set()
    for title in tables:
        added = _under(names, *tables[title])
        labels = {_labels(row, dated) for row in added if any(map(is_value, row))}
        if len(labels & seen) > _MAX_SHARED * len(labels):
            raise ask(f"The sheets {first!r} and {title!r} have counts for the same dates.", "sheet", *tables)
        body, seen = body + added, seen | labels
    return RawTable.from_rows(name, replace(header, names=names), chain(rows[: header.first_row], body), None)


def _with_year(rows: list[Row], year: int | None) -> list[Row]:
    """A sheet of weeks or months may give their year only in its title."""
    heads = (at for at, row in enumerate(rows[:SEARCHED_ROWS]) if any(map(date_names.date_part, row)))
    top = next(heads, None) if year else None
    if top is None or sum(bool(date_names.date_part(cell)) for cell in rows[top]) > 2:
        return rows
    return [*rows[:top], ["year", *rows[top]], *([str(year), *row] for row in rows[top + 1 :] if any(row))]


def _is_alike(one: Header, other: Header) -> bool:
    """A later year may have its columns in another order, or gain one."""
    names = [{key(name) for at, name in enumerate(h.names) if at not in h.across} for h in (one, other)]
    return bool(one.across) == bool(other.across) and (names[0] <= names[1] or names[1] <= names[0])


def _under(names: list[str], header: Header, rows: list[Row]) -> list[Row]:
    if header.names == names:
        return rows[header.first_row :]
    own = {key(name): at for at, name in enumerate(header.names)}
    return [[row[own[key(n)]] if key(n) in own else "" for n in names] for row in rows[header.first_row :]]


def _labels(row: Row, dated: list[bool]) -> tuple[str, ...]:
    """A row without its counts. The numbers in its `dated` columns are none."""
    cells = zip(map(tidy, row), dated, strict=False)
    return tuple(cell for cell, is_date in cells if is_date or not (is_value(cell) or is_blank(cell)))
