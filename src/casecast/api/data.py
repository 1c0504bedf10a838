"""A whole file, as the other functions take it."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from casecast.data.reading.files import GUESS, CaseTable, ReadOptions, Source, read_cases
from casecast.data.series import Reported
from casecast.files import PathLike
from casecast.settings import parse_settings, require
from casecast.wording import counted


@dataclass(frozen=True, eq=False, repr=False)
class Data(CaseTable):
    """What `load` returns: every place of a file, with its vintages, its step and its kind of value."""

    path: Path | None = None
    week: str | None = None  # how days are cut into weeks: mmwr or iso
    # What it was read from, and how, so that a hub's target can be picked from its rows.
    source: Source | None = None
    reading: ReadOptions = GUESS

    @classmethod
    def of(cls, table: CaseTable, **more: Any) -> "Data":
        return cls(**{field.name: getattr(table, field.name) for field in fields(CaseTable)}, **more)

    @property
    def names(self) -> list[str]:
        """The places, as the file spells them."""
        return [place.name for place in self.places]

    def chosen(self, names: str | Sequence[str] | None) -> list[Reported]:
        """The places with these names or codes, or all of them, in the file's order."""
        wanted = {one.name for name in listed(names) for one in self.find_all(name)}
        return [place for place in self.places if not wanted or place.name in wanted]

    def __repr__(self) -> str:
        first = min(place.counts.index[0] for place in self.places)
        places = self.names[0] if len(self.places) == 1 else counted(len(self.places), self.noun)
        vintages = f", {len(self.earlier) + 1} vintages" if self.earlier else ""
        step = self.places[0].step.adjective
        return f"<Data: {step} {self.measure} of {places}, {first:%F} to {self.last_day:%F}{vintages}>"


def load(file: Source, **options: Any) -> Data:
    """Read every place of a file, with its vintages, for `forecast`, `backtest` and the rest.

    Parameters
    ----------
    file : path or DataFrame
        A CSV, workbook, Parquet or JSON file, a folder of dated downloads, or a table in any layout that a
        file may have.
    **options
        How to read it, where the file does not settle that: the keys of the config's `cases`, which are the
        commands' reading flags. Examples are `column="deaths"`, `where={"age": "65+"}` and `by="age"`.

    Returns
    -------
    Data
        Its `names` lists the places.

    Raises
    ------
    CasecastError
        If the file cannot be read, or can be read in two ways. The message says which option settles it.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> casecast.load(BUNDLED / "cases.csv")
    <Data: daily cases of 3 places, 2020-11-15 to 2021-03-02>
    """
    return load_with(file, parse_settings(ReadOptions, options, "load"))


def load_with(file: Source, reading: ReadOptions) -> Data:
    path = Path(file) if isinstance(file, str | os.PathLike) else None
    return Data.of(read_cases(file, reading), path=path, week=reading.week, source=file, reading=reading)


def loaded(data: Data | Source, negatives: str | None = None) -> Data:
    return data if isinstance(data, Data) else load_with(data, ReadOptions().for_cleaning(negatives))


def listed(given: Any) -> list[Any]:
    """A repeatable flag's keyword takes one value or a list."""
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def require_not_inputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike | None]) -> None:
    read = {Path(path).resolve() for path in inputs if path}
    for path in filter(None, outputs):
        require(
            Path(path).resolve() not in read,
            f"That would overwrite {path}, which is an input. Write elsewhere.",
        )
