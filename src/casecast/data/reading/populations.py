"""Give places their populations, from a table of their own or as a number."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import pairwise

from casecast.data import date_names, vocabulary
from casecast.data.assembly.places import PlaceIndex
from casecast.data.detection.filters import matching_rows
from casecast.data.findings import Findings, some_of
from casecast.data.options import ReadOptions
from casecast.data.places import country_code, fold, is_total_name, us_state
from casecast.data.tabular.header import Header, NoHeader
from casecast.data.tabular.numbers import parse_populations
from casecast.data.tabular.opening import open_table
from casecast.errors import CasecastError

Row = tuple[dict[str, str], float]  # its labels by their columns' names, and its people


def with_populations(place_index: PlaceIndex, given: str | int, options: ReadOptions) -> PlaceIndex:
    try:
        if str(given).isdecimal() and len(place_index.places) > 1:
            raise CasecastError("One number serves one place. Give a table of places and populations.")
        people = (
            {0: float(given)} if str(given).isdecimal() else _matched(_rows(str(given), options), place_index)
        )
    except CasecastError as error:
        raise CasecastError(f"The population, {given}: {error}") from None
    places = [
        one._replace(population=people.get(at, one.population)) for at, one in enumerate(place_index.places)
    ]
    return place_index._replace(places=places)


def _find_header(top: Sequence[Sequence[str]]) -> Header | None:
    rows = (at for at, row in enumerate(top) if sum(map(bool, row)) > 1 and any(map(_is_population, row)))
    return next((Header(list(top[at]), at + 1, [], " ".join(map(" ".join, top[:at]))) for at in rows), None)


def _is_population(name: str) -> bool:
    return any(word.rstrip("0123456789") in vocabulary.POPULATION for word in vocabulary.words(name))


def _is_group(name: str) -> bool:
    return bool(vocabulary.words(name) & vocabulary.AGE_OR_SEX)


def _is_everyone(group: str) -> bool:
    return is_total_name(group) or fold(group) in ("t", "both", "persons")


def _rows(path: str, options: ReadOptions) -> list[Row]:
    """Those of the ages and sexes that the cases are read for."""
    with ExitStack() as stack:
        try:
            table = open_table(path, ReadOptions(), _find_header, stack, Findings())
        except NoHeader:
            raise CasecastError("It needs a column of places, and one named 'population'.") from None
        cells = table.load(range(len(table.header)))
    shared = (one for one in options.filters if _is_group(one.column) and table.find(one.column) is not None)
    cells = matching_rows(cells, table, [one for one in shared if not _is_everyone(one.value)])
    names = sorted(filter(_is_population, table.header), key=len)
    name = next(filter(vocabulary.is_whole_population, names), names[0] if len(names) == 1 else None)
    if name is None:
        raise CasecastError(f"It has {some_of(names)}. Give everyone's number in a column 'population'.")
    texts, index = cells.distinct(table.header.index(name))
    units = re.findall(r"(?i)\b[ie][nm] \S+|\(\S+\)", table.title)  # in thousands, or (millions)
    people = parse_populations(texts, " ".join([name, *units]), options.decimal)[index].tolist()
    others = {other or str(column): column for column, other in enumerate(table.header) if other != name}
    return [({k: cells.text(at, column) for k, column in others.items()}, n) for at, n in enumerate(people)]


def _people(rows: list[Row]) -> float | None:
    """One place's number, if its rows leave no doubt. Only ages and sexes are added up. NaN is unknown."""
    groups = list(filter(_is_group, rows[0][0]))
    for group in groups:
        rows = [row for row in rows if _is_everyone(row[0][group])] or rows
    varying = [name for name in rows[0][0] if len({labels[name] for labels, _ in rows}) > 1]
    if not any(map(_is_group, varying)):
        numbers = {n for _, n in rows if n > 0} or {math.nan}
        repeated = not varying or any(date_names.date_part(n) or date_names.is_date_name(n) for n in varying)
        return numbers.pop() if len(numbers) == 1 and (repeated or sum(n > 0 for _, n in rows) < 2) else None
    once = len({tuple(labels[group] for group in groups) for labels, _ in rows}) == len(rows)
    return sum(n for _, n in rows) if once and not any(_overlap(rows, group) for group in groups) else None


def _overlap(rows: list[Row], group: str) -> bool:
    """Do some bands of age hold others, or is one group the sum of the rest under an unknown name?"""
    sums = {one: sum(n for labels, n in rows if labels[group] == one) for one in {r[0][group] for r in rows}}
    bands = filter(None, (re.search(r"(\d+)(?:\D+(\d+)| ?\+)", one) for one in sums))
    ages = sorted((int(band[1]), float(band[2] or math.inf)) for band in bands)
    has_total = len(ages) < len(sums) > 2 and math.isclose(
        2 * max(sums.values()), sum(sums.values()), rel_tol=0.005
    )
    return has_total or any(later[0] < one[1] for one, later in pairwise(ages))


def _matched(rows: list[Row], place_index: PlaceIndex) -> dict[int, float]:
    """By each place's number. The column and the spelling that match the most places are used."""
    best: dict[int, float | None] = {}
    for spell in (lambda name: fold(name).lstrip("0"), us_state, country_code):
        places = {
            spell(name): at for at, one in enumerate(place_index.places) for name in (*one.aliases, one.name)
        }
        for column in rows[0][0]:
            found = defaultdict(list)
            for labels, people in rows:
                if (name := spell(labels[column])) and name in places:
                    found[places[name]].append((labels, people))
            numbers = {at: _people(own) for at, own in found.items()}
            best = max(best, numbers, key=lambda some: sum(n is not None for n in some.values()) + bool(some))
    if not best:
        raise CasecastError(f"It names none of the places, such as {place_index.places[0].name!r}.")
    if doubled := [place_index.places[at].name for at, people in best.items() if people is None]:
        raise CasecastError(
            f"It gives {doubled[0]!r} several populations. Keep one row for each place, or one year's rows "
            "by `age` and `sex`, in groups that do not overlap."
        )
    return {at: people for at, people in best.items() if people and people > 0}
