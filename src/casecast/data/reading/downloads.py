"""A folder of dated downloads, such as cases_2024-01-08.csv, is a set of vintages."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from casecast.data.absences import TOTAL_NAME
from casecast.data.findings import Findings
from casecast.data.reading.table import CaseTable, Vintages
from casecast.data.series import Reported
from casecast.data.tabular.days import MONTH_NUMBERS, NO_DAY, guess_order, parse_days
from casecast.data.tabular.source import TABLE_SUFFIXES
from casecast.errors import CasecastError

_DOWNLOADS_RECALLED = 26  # for the places that one leaves out
_MONTH = "|".join(sorted(MONTH_NUMBERS, key=len, reverse=True))
_DATE = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_. ])\d\d?\1\d\d?|\d\d?([-_. ])\d\d?\2(?:19|20)\d\d|\d{8}(?=\d{4}|\D|$)"
    rf"|(?:\d{{4}}|\d\d?)[-_. ]*(?:{_MONTH})[-_. ]*\d{{1,4}}(?!\d|[-_., ]+(?:19|20)\d\d)"
    rf"|(?:{_MONTH})[-_. ]*\d\d?[-_., ]+\d{{4}})"
)


def dated_files(folder: Path, order: str | None, findings: Findings) -> dict[date, Path]:
    """The tables in a folder by the date in their names, oldest first. Of one day's, the last by name."""
    visible = (path for path in sorted(folder.iterdir()) if path.name[0] not in ".~")
    tables = [path for path in visible if path.suffix.lower() in TABLE_SUFFIXES]
    dated = {path: match for path in tables for match in _DATE.finditer(path.name.lower())}  # the last
    texts = [_spelt_out(match[0]) for match in dated.values()]
    days = parse_days(texts, order or guess_order(texts), lambda at: f"The name {list(dated)[at].name!r}")
    files = {path: date.fromordinal(day) for path, day in zip(dated, days, strict=True) if day != NO_DAY}
    if not files:
        raise CasecastError(
            "That is a folder, and no table in it has a date in its name, as cases_2024-01-08.csv has. "
            "Name one file, or name each download by its day."
        )
    series = {_without_date(path.name): path for path in files}
    if len(series) > 1 and len(set(files.values())) < len(files):
        one, other, *_ = (path.name for path in series.values())
        raise CasecastError(
            f"It holds downloads of several files, such as {one} and {other}. Give each a folder."
        )
    by_day = {day: path for path, day in sorted(files.items(), key=lambda pair: pair[1])}
    if unused := [p.name for p in tables if p not in by_day.values() and p.suffix.lower() != ".txt"]:
        findings.warn(
            f"Left out the files without a day of their own in their names: {', '.join(unused[:5])}."
        )
    return by_day


def _without_date(name: str) -> str:
    return re.sub(r"[\W\d_]|t(?=\d)", "", _DATE.sub("", name.lower()).partition(".")[0])


def _spelt_out(text: str) -> str:
    if text.isdecimal() and not (text.startswith(("19", "20")) and text[4:6] <= "12"):
        return f"{text[:2]}-{text[2:4]}-{text[4:]}"
    return re.sub(r"[_., ]+", "-", text)


def as_vintages(
    folder: Path, files: dict[date, Path], latest: CaseTable, read: Callable[[Path], CaseTable]
) -> CaseTable:
    """`read` reads an earlier download, when it is first asked for."""
    days, name = list(files), folder.resolve().name

    @cache
    def download(at: int) -> CaseTable:
        table = latest if at == len(days) - 1 else read(files[days[at]])
        last = max(place.counts.last_valid_index() or place.counts.index[0] for place in table.places)
        if table.places[0].step.first_days(last.date()) > np.datetime64(days[at]):
            raise CasecastError(
                f"{files[days[at]]} has counts up to {last:%Y-%m-%d}, so the date in its name is not the day "
                "of its download. Rename it, or join the files into one table."
            )
        if not table.named and table.places[0].name != TOTAL_NAME:
            table = replace(table, places=[replace(table.places[0], name=name)])
        credit = name if table.layout in ("long", "wide") else table.credit
        return replace(table, credit=credit, as_of=pd.Timestamp(days[at].isoformat()))

    def first_day(table: CaseTable) -> pd.Timestamp:
        return min(place.counts.index[0] for place in table.places)

    # Some agencies publish only their last weeks. Older dates then stand as they were last seen.
    rolling = first_day(download(0)) < first_day(latest)

    @cache
    def vintage(at: int) -> CaseTable:
        table = download(at).recalling(map(download, reversed(range(at)[-_DOWNLOADS_RECALLED:])))
        if rolling and at:
            before = {place.name: place for place in vintage(at - 1).places}
            table = replace(table, places=[_continued(before.get(p.name, p), p) for p in table.places])
        return replace(table, earlier=Vintages(vintage, range(at)))

    for at in range(len(days) * rolling):  # in order, since each builds on the one before
        vintage(at)
    return vintage(len(days) - 1)


def _continued(older: Reported, newer: Reported) -> Reported:
    start = newer.counts.index[0]
    if older.counts.index[0] >= start or older.step != newer.step:
        return newer

    def joined(old: pd.Series, new: pd.Series) -> pd.Series:
        return pd.concat([old[old.index < start], new]).asfreq("D")

    counts, denominator = joined(older.counts, newer.counts), None
    if older.denominator is not None and newer.denominator is not None:
        denominator = joined(older.denominator, newer.denominator)
    return replace(newer, counts=counts, denominator=denominator, total_before=older.total_before)
