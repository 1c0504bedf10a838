"""Give places their populations, from a table of their own or as a number."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack

from casecast.data import vocabulary
from casecast.data.assembly.places import PlaceIndex
from casecast.data.findings import Findings
from casecast.data.options import ReadOptions
from casecast.data.places import country_code, fold, us_state
from casecast.data.tabular.header import Header, NoHeader
from casecast.data.tabular.numbers import parse_population
from casecast.data.tabular.opening import open_table
from casecast.errors import CasecastError


def with_populations(place_index: PlaceIndex, given: str | int) -> PlaceIndex:
    try:
        if str(given).isdecimal() and len(place_index.places) > 1:
            raise CasecastError("One number serves one place. Give a table of places and populations.")
        people = {0: float(given)} if str(given).isdecimal() else _matched(_rows(str(given)), place_index)
    except CasecastError as error:
        raise CasecastError(f"The population, {given}: {error}") from None
    places = [
        one._replace(population=people.get(at, one.population)) for at, one in enumerate(place_index.places)
    ]
    return place_index._replace(places=places)


def _find_header(top: Sequence[Sequence[str]]) -> Header | None:
    rows = (at for at, row in enumerate(top) if sum(map(bool, row)) > 1 and any(map(_is_population, row)))
    return next((Header(list(top[at]), at + 1, []) for at in rows), None)


def _is_population(name: str) -> bool:
    return any(word.rstrip("0123456789") in vocabulary.POPULATION for word in vocabulary.words(name))


def _rows(path: str) -> list[tuple[list[str], float]]:
    with ExitStack() as stack:
        try:
            table = open_table(path, ReadOptions(), _find_header, stack, Findings())
        except NoHeader:
            raise CasecastError("It needs a column of places, and one named 'population'.") from None
        cells = table.load(range(len(table.header)))
    column = table.header.index(min(filter(_is_population, table.header), key=len))
    rows = map(cells.row, range(len(cells.lines)))
    parsed = ((row[:column] + row[column + 1 :], parse_population(row[column])) for row in rows)
    return [(labels, people) for labels, people in parsed if people]


def _matched(rows: list[tuple[list[str], float]], place_index: PlaceIndex) -> dict[int, float]:
    """By each place's number. The column and the spelling that match the most places are used."""
    best: dict[int, set[float]] = {}
    for spell in (lambda name: fold(name).lstrip("0"), us_state, country_code):
        places = {
            spell(name): at for at, one in enumerate(place_index.places) for name in (*one.aliases, one.name)
        }
        for column in range(len(rows[0][0]) if rows else 0):
            found = defaultdict(set)
            for labels, people in rows:
                if (name := spell(labels[column])) and name in places:
                    found[places[name]].add(people)
            best = max(
                best, found, key=lambda some: sum(len(people) == 1 for people in some.values()) + bool(some)
            )
    if not best:
        raise CasecastError(f"It names none of the places, such as {place_index.places[0].name!r}.")
    if doubled := [place_index.places[at].name for at, people in best.items() if len(people) > 1]:
        raise CasecastError(f"It gives {doubled[0]!r} several populations. Keep one row for each.")
    return {at: people.pop() for at, people in best.items()}
