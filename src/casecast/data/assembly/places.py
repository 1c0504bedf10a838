"""The places of a table: their names, codes and populations, and which rows belong to each."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.data import limits
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.layouts.roles import ColumnRoles
from casecast.data.options import ask
from casecast.data.places import country_code, country_codes, fold, is_aggregate, is_total_name
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.numbers import is_blank, parse_populations
from casecast.data.tabular.row_keys import first_rows, joined
from casecast.files import unguard_cell

_LONGEST_NAME = 200
_UNKNOWN = "Unknown"
_STATE_DIGITS, _COUNTY_DIGITS = 2, 5
_USUAL_ROWS, _MAX_TYPOS = 10, 5
_STRAIGHT = str.maketrans("‘’ʼ“”‐‑–—", "'''\"\"----")
# OWID gives these a code of its own, as it does its aggregates.
_OWID_PLACES = {f"OWID_{code}" for code in ("KOS", "CYN", "NCY", "INT", "ENG", "SCT", "WLS", "NIR")}


class NamedPlace(NamedTuple):
    name: str
    code: str | None = None
    population: float | None = None
    aggregate: bool = False
    aliases: tuple[str, ...] = ()
    parent: str = ""  # its cell in the next larger column of places
    path: tuple[str, ...] = ()  # the larger places that it lies in, from the largest, and then itself
    level: str = ""  # the kind of place that the file says it is


class PlaceIndex(NamedTuple):
    places: list[NamedPlace]
    parts: list[NamedPlace]  # what a place's rows are summed over
    named: bool = True  # the file names its places


def index_places(
    cells: Cells, layout: Layout, days: np.ndarray, findings: Findings
) -> tuple[PlaceIndex, np.ndarray, np.ndarray]:
    """The places, and the place and the part of each cell of counts, as what broadcasts to rows × columns."""
    roles, size = layout.roles, len(layout.roles.place)
    combinations, rows = _labels(cells, layout)
    parts, part = [NamedPlace("")], np.zeros(1, dtype=np.int32)
    if roles.parts:
        names, index = _merge_spellings([", ".join(filter(None, row[size:])) for row in combinations])
        paths = (_path(combinations[at][size:]) for at in first_rows(index))
        parts, part = [NamedPlace(n, path=path) for n, path in zip(names, paths, strict=True)], index[rows]
    if roles.column_places:
        names, place = _merge_spellings([tidy_name(name) for name in roles.column_places])
        limits.within(len(names), limits.PLACES, "places")
        return PlaceIndex(_coded(names, [""] * len(names), roles), parts), place[None, :], part[:, None]
    spelt = _names(combinations, roles)
    named = any(spelt) or roles.only_place is not None
    if not any(spelt):
        spelt = [roles.only_place or tidy_name(Path(layout.name).stem) or "cases"] * len(spelt)
    if "" in spelt:
        _check_unplaced(cells.lines[np.argmax(rows == spelt.index(""))], layout, findings)
    names, index = _merge_spellings([name or _UNKNOWN for name in spelt])
    place = index.astype(np.int32)[rows]
    if roles.own and roles.date and not layout.line_list:
        names, merged = _merge_variants(names, place, days, findings)
        if len(names) < len(merged):
            index, place = merged[index], merged.astype(np.int32)[place]
    labels = [combinations[at][:size] for at in first_rows(index)]
    places = _described(cells, layout, names, labels, place) if named else [NamedPlace(names[0])]
    people = _populations(cells, layout, place, part, len(places))
    places = [one._replace(population=n) for one, n in zip(places, people, strict=True)]
    return PlaceIndex(places, parts, named), place[:, None], part[:, None]


def _check_unplaced(line: int, layout: Layout, findings: Findings) -> None:
    if not layout.line_list:
        problem = f"Line {line:,} names no place. Fill it in, or leave such rows out."
        raise ask(problem, "where", f"{layout.header[layout.roles.place[0]]}!=")
    if not layout.options.total:
        findings.warn(f"Rows without a place, such as line {line:,}, are counted under {_UNKNOWN!r}.")


def _labels(cells: Cells, layout: Layout) -> tuple[list[tuple[str, ...]], np.ndarray]:
    """The distinct rows of the columns of places and parts, and each row's index among them."""
    columns = layout.roles.place + layout.roles.parts
    raw, rows = cells.combinations(columns)
    limits.within(len(raw), limits.PLACES, "places")
    tidied, uses = [], np.bincount(rows)
    for column, texts in zip(columns, zip(*raw, strict=True), strict=True):
        # NA stands in the levels below a row's own. Once among other names, it is Namibia or Naples.
        blanks, smaller = sum(map(is_blank, texts)), column in layout.roles.place[:-1] + layout.roles.parts
        unset = smaller and (blanks > 1 or len(texts) == 1 or "adm" in layout.header[column].lower())
        spelt = ["" if unset and is_blank(t) else _padded(tidy_name(t), layout.header[column]) for t in texts]
        names, index = _merge_spellings(spelt, uses)
        tidied.append([names[at] for at in index])
    return list(zip(*tidied, strict=True)) or [()], rows


def _path(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(cell for cell in reversed(cells) if cell and not is_total_name(cell))


def _described(
    cells: Cells, layout: Layout, names: list[str], labels: list[tuple[str, ...]], place: np.ndarray
) -> list[NamedPlace]:
    roles, firsts = layout.roles, cache(lambda: first_rows(place))

    def cells_in(column: int | None) -> list[str]:
        if column is None:
            return [""] * len(names)
        return [_padded(cells.text(row, column), layout.header[column]) for row in firsts()]

    aliases, levels, places = list(map(cells_in, roles.aliases)), cells_in(roles.level), []
    for at, one in enumerate(_coded(names, cells_in(roles.code), roles)):
        path = _path(labels[at]) if roles.place_name is None else ()
        others = tuple(column[at] for column in aliases if column[at])
        if is_total_name(one.name.partition(", ")[0]):
            others += path[-1:]  # the row `All` under a state goes by the state's name too
        parent = labels[at][1] if len(labels[at]) > 1 else ""
        places.append(one._replace(aliases=others, parent=parent, path=path, level=levels[at]))
    return places


def _padded(code: str, header: str) -> str:
    """A FIPS code that was saved as a number gets its leading zero back."""
    if "fips" in header.lower() and (found := re.fullmatch(r"(\d{1,5})(\.0)?", code)):
        return found[1].zfill(_STATE_DIGITS if len(found[1]) <= _STATE_DIGITS else _COUNTY_DIGITS)
    return code


def tidy_name(name: str) -> str:
    spaced = re.sub(r"[\s\x00-\x1f\x7f]+", " ", unicodedata.normalize("NFC", name)).strip()
    limits.within(len(spaced), _LONGEST_NAME, "characters in a place's name", f"One begins {spaced[:40]!r}.")
    return unguard_cell(spaced)


def _names(combinations: list[tuple[str, ...]], roles: ColumnRoles) -> list[str]:
    if roles.place_name:
        return [roles.place_name(combination) for combination in combinations]
    filled = [tuple(filter(None, combination[: len(roles.place)])) for combination in combinations]
    # Two counties of one name are told apart by their states.
    distinct = {tuple(cell.casefold() for cell in cells) for cells in filled if cells}
    uses = Counter(cells[0] for cells in distinct)
    return [", ".join(cells if cells and uses[cells[0].casefold()] > 1 else cells[:1]) for cells in filled]


def _merge_spellings(spelt: Sequence[str], rows: np.ndarray | None = None) -> tuple[list[str], np.ndarray]:
    """Names that differ only in case, width, apostrophes, dashes or a last stop are one place.

    It is spelt as most of its `rows` spell it.
    """
    plain = (unicodedata.normalize("NFKC", name).casefold().translate(_STRAIGHT) for name in spelt)
    keys = [key.rstrip(".,;:") or key for key in plain]
    return _most_used(spelt, pd.factorize(np.array(keys, dtype=object))[0], rows)


def _most_used(
    spelt: Sequence[str], index: np.ndarray, rows: np.ndarray | None
) -> tuple[list[str], np.ndarray]:
    uses: dict[tuple[int, str], int] = defaultdict(int)
    for at, (number, name) in enumerate(zip(index.tolist(), spelt, strict=True)):
        uses[number, name] += 1 if rows is None else int(rows[at])
    best = dict(sorted(uses, key=uses.__getitem__, reverse=True)[::-1])
    return [best[number] for number in range(len(best))], index


def _merge_variants(
    names: list[str], place: np.ndarray, days: np.ndarray, findings: Findings
) -> tuple[list[str], np.ndarray]:
    """São Paulo and Sao Paulo are one place, unless they share a date as Sweden's Håbo and Habo would."""
    rows, index = np.bincount(place), np.arange(len(names))
    first: dict[str, int] = {}

    def apart(one: int, other: int) -> bool:
        return not np.isin(days[place == one], days[place == other]).any()

    for at, name in enumerate(names):
        other = first.setdefault(fold(name) or name, at)
        if other != at and not re.search(r"\d", name) and apart(at, other):
            index[at] = other
            findings.note(f"{names[other]!r} and {name!r} are taken for one place.")
    # A name on one row, which fills a gap of a place with nearly that name, may be a typo.
    usual = {name: at for at, name in enumerate(names) if rows[at] >= _USUAL_ROWS}
    for at in np.flatnonzero((rows == 1) & (index == np.arange(len(names))))[:_MAX_TYPOS].tolist():
        near = get_close_matches(names[at], usual, n=1, cutoff=0.75)
        if near and not re.search(r"\d", near[0]) and apart(at, usual[near[0]]):
            findings.warn(f"{names[at]!r} has one row, on a date that {near[0]!r} lacks. Is it a typo?")
    return _most_used(names, pd.factorize(index)[0], rows)


def _populations(
    cells: Cells, layout: Layout, place: np.ndarray, part: np.ndarray, places: int
) -> list[float | None]:
    if (column := layout.roles.population) is None:
        return [None] * places
    texts, index = cells.distinct(column)
    people = parse_populations(texts, layout.header[column], layout.options.decimal)[index]
    rows = np.flatnonzero(people > 0)
    rows = rows[np.unique(joined(place, part)[rows], return_index=True)[1]]
    return [float(total) or None for total in np.bincount(place[rows], people[rows], places)]


def _coded(names: list[str], given: list[str], roles: ColumnRoles) -> list[NamedPlace]:
    codes = country_codes(names) if roles.countries is None else [None] * len(names)
    places = []
    for name, own, code in zip(names, given, codes, strict=True):
        aggregate = is_aggregate(name) or (own.startswith("OWID_") and own not in _OWID_PLACES)
        code = (country_code(own) or country_code(name)) if roles.countries else code
        places.append(NamedPlace(name, None if aggregate else code, aggregate=aggregate))
    return places
