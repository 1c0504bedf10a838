"""Read a file of case counts, whatever its layout."""

import sys
from pathlib import Path

import pandas as pd

from casecast.data.options import ReadOptions
from casecast.data.places import country_code
from casecast.data.series import Reported
from casecast.data.table import CaseTable
from casecast.errors import CasecastError
from casecast.files import PathLike

__all__ = ["CaseTable", "ReadOptions", "read_cases", "read_vintages"]

GUESS = ReadOptions()


def read_cases(source: PathLike, options: ReadOptions = GUESS) -> CaseTable:
    return read_vintages(source, options)[-1][1]


def read_vintages(
    source: PathLike, options: ReadOptions = GUESS
) -> list[tuple[pd.Timestamp | None, CaseTable]]:
    try:
        rows = pd.read_csv(sys.stdin if source == "-" else source, keep_default_na=False, na_values=[""])
    except (OSError, ValueError) as error:
        raise CasecastError(f"Cannot read {source}: {error}") from None
    if "Country/Region" in rows:
        own = rows["Province/State"].fillna("").map(country_code).notna()
        names = rows["Province/State"].where(own, rows["Country/Region"])
        totals = rows.iloc[:, 4:].groupby(names).sum().T.astype(float)
        totals.index = pd.to_datetime(totals.index, format="%m/%d/%y")
        daily = totals.diff().fillna(totals)
        places = [Reported(name, daily[name], code=country_code(name)) for name in daily]
        return [(None, CaseTable("jhu", "Johns Hopkins University CSSE", places))]
    rows["date"] = pd.to_datetime(rows["date"].astype("category")).astype("datetime64[s]")
    if "as_of" in rows:
        return [
            (pd.Timestamp(day), _long(part, Path(source), options)) for day, part in rows.groupby("as_of")
        ]
    return [(None, _long(rows, Path(source), options))]


def _long(rows: pd.DataFrame, path: Path, options: ReadOptions) -> CaseTable:
    column = options.column or next(c for c in ("cases", "value", "new_cases", "total_cases") if c in rows)
    place = next((c for c in ("place", "location", "country", "county", "region") if c in rows), None)
    places = []
    for name, part in rows.groupby(place) if place else [(path.stem, rows)]:
        counts, before = part.set_index("date")[column].sort_index().asfreq("D").astype(float), 0.0
        if options.cumulative or column.startswith("total"):
            counts, before = counts.diff()[1:], float(counts.iloc[0])
        elif "total_cases" in part:
            before = float(part["total_cases"].iloc[0] - counts.iloc[0])
        places.append(Reported(name, counts, before, code=country_code(name)))
    return CaseTable("long", path.name, places, named=bool(place))
