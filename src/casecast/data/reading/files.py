"""Read a file of case counts, whatever its layout and however it was saved."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.data import limits
from casecast.data.absences import late_parts
from casecast.data.detection.describe import describe
from casecast.data.findings import Findings, some_of
from casecast.data.options import ChoiceNeeded, ReadOptions
from casecast.data.reading.applying import tables_of
from casecast.data.reading.downloads import as_vintages, dated_files
from casecast.data.reading.grouping import read_groups
from casecast.data.reading.table import CaseTable
from casecast.data.tabular.opening import Source, open_dated_table
from casecast.data.tabular.source import STDIN_NAME
from casecast.errors import CasecastError

__all__ = ["CaseTable", "ReadOptions", "Source", "read_cases", "read_vintages"]

log = logging.getLogger(__name__)

GUESS = ReadOptions()
FRAME_NAME = "the table given"
_WAITS_RECALLED = 4  # times the longest wait for a late place; after that the total is used to its lack


def read_cases(source: Source, options: ReadOptions = GUESS) -> CaseTable:
    """Read the places in a table of counts. What the user should check is logged as a warning.

    Parameters
    ----------
    source : path, DataFrame or Series
        A file, a folder of dated downloads, or "-" for standard input.
    options : ReadOptions
        What overrules detection.

    Returns
    -------
    CaseTable
        The latest vintage. Its `earlier` are the others, and its `description` says how it was read.

    Raises
    ------
    CasecastError
        If the table cannot be used. It is a `ChoiceNeeded` where several readings fit.

    Examples
    --------
    >>> frame = pd.DataFrame({"date": ["2024-01-01", "2024-01-02"], "cases": [5, 3]})
    >>> read_cases(frame).find().counts.tolist()
    [5.0, 3.0]
    """
    findings = Findings()
    if isinstance(source, pd.DataFrame | pd.Series) or not (folder := Path(source).expanduser()).is_dir():
        table = _read_file(source, options, findings)
    else:
        files = dated_files(folder, options.date_order, findings)
        latest = _read_file(files[max(files)], options, findings)
        table = as_vintages(folder, files, latest, lambda path: _read_earlier(path, options, latest))
    for fact in _lacking_parts(table):
        findings.warn(fact)
        table = replace(table, notes=(fact, *table.notes))
    for fact, advice in findings.warnings.items():
        log.warning("%s", f"{fact} {advice}".strip())
    return table


def read_vintages(
    source: Source, options: ReadOptions = GUESS
) -> list[tuple[pd.Timestamp | None, CaseTable]]:
    """One table for each vintage, oldest first; `[(None, table)]` for a file that has none."""
    latest = read_cases(source, options)
    days = sum(len(place.counts) for place in latest.places) * (len(latest.earlier) + 1)
    limits.within(days, limits.VINTAGE_DAYS, "days over all vintages and places")
    return [(table.as_of, table) for table in (*latest.earlier, latest)]


def column_values(source: Source, options: ReadOptions, name: str) -> list[str]:
    """The different cells of a column, or none if the table lacks it. A folder's latest download tells."""
    if not isinstance(source, pd.DataFrame | pd.Series) and (folder := Path(source).expanduser()).is_dir():
        files = dated_files(folder, options.date_order, Findings())
        source = files[max(files)]
    with ExitStack() as stack, suppress(CasecastError):  # reading it will say what is wrong
        table = open_dated_table(source, options, stack, Findings())
        if (column := table.find(name)) is not None:
            return [text for text in table.load([column]).distinct(column)[0] if text]
    return []


def _lacking_parts(table: CaseTable) -> Iterator[str]:
    late, absent = (
        {name: day for one in table.places if one.parts for name, day in late_parts(one, waits).items()}
        for waits in (1, _WAITS_RECALLED)
    )
    if late:
        fact = f"{some_of(list(late))} {'has' if len(late) == 1 else 'have'} not yet reported"
        yield f"{fact} from {min(late.values()):%F} on, so the total is incomplete."
    if stopped := [name for name in absent if name not in late]:
        yield f"The total goes on without {some_of(stopped)}, whose reports stopped too long ago to estimate."


def _read_file(source: Source, options: ReadOptions, findings: Findings) -> CaseTable:
    path = None if isinstance(source, pd.DataFrame | pd.Series) else str(source)
    name = FRAME_NAME if path is None else STDIN_NAME if path == "-" else Path(path).name
    try:
        with ExitStack() as stack:
            raw = open_dated_table(source, options, stack, findings)
            if options.by:
                return read_groups(raw, options, findings, name)
            found = describe(raw, options, findings)
            del raw  # its cells can take as much memory as the series
        return tables_of(*found, name)
    except CasecastError as error:
        if isinstance(error, ChoiceNeeded):
            error.source = path
        if path is not None:
            error.args = (f"{STDIN_NAME if path == '-' else path}: {error}",)
        raise


def _read_earlier(path: Path, options: ReadOptions, latest: CaseTable) -> CaseTable:
    """An earlier download follows the latest in the kind of its values, and wherever it leaves a choice."""
    pinned: dict[str, Any] = {**(latest.description.pinned if latest.description else {}), "expect": None}
    try:
        return _read_file(path, replace(options, kind=pinned.get("kind"), expect=None), Findings())
    except ChoiceNeeded:
        return _read_file(path, replace(options, **pinned), Findings())
