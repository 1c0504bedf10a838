"""Tell which places hold others, by their names and their numbers, so that no case is counted twice."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from casecast.data import date_names, vocabulary
from casecast.data.assembly.places import NamedPlace
from casecast.data.description import Layout, Sums
from casecast.data.detection.sums import find_sums
from casecast.data.findings import Findings, some_of
from casecast.data.options import ChoiceNeeded, ask, flags
from casecast.data.places import country_code, fold, is_aggregate, is_total_name, us_state

_ALSO_STATES = ("GEO", "MEX", "LUX")
_ONLY_SOME = 0.85  # of a larger place's cases; with fewer, the places within it are not all of them
_NEARLY_ALWAYS = 0.95
_MAX_MEASURES = 8


def overlaps(grid: np.ndarray, places: Sequence[NamedPlace], parent: str = "") -> Sums:
    """Among the rows of `grid`: within each larger place, then over all. They make up any `parent`."""
    inside = _inside(grid, [place.path for place in places], bool(parent))
    families = defaultdict(list)
    for at, place in enumerate(places):
        if at not in inside:
            families[place.parent or parent].append(at)
    within: set[int] = set()
    for name, rows in families.items() if len(families) > 1 else ():
        within |= _sums_among(grid, places, rows, name).rows
    rest = [at for at in range(len(places)) if at not in within and at not in inside]
    if len(families) > 1:  # the row `All` of a state with no other is that state
        places = [place._replace(name=place.path[-1]) if place.path else place for place in places]
    found = _sums_among(grid, places, rest, next(iter(families)) if len(families) == 1 else "")
    return found._replace(rows=found.rows | within, inside=frozenset(inside))


def _inside(grid: np.ndarray, paths: list[tuple[str, ...]], rooted: bool) -> set[int]:
    """The rows that a larger place's own row holds with others, as a state's holds its one large city's.

    A row without a city that is often less than the cities is of cases with no known city, and holds none.
    """
    rows = {path: at for at, path in enumerate(paths) if path or rooted}
    held = defaultdict(list)
    for at, path in enumerate(paths):
        larger = (rows[path[:end]] for end in reversed(range(len(path))) if path[:end] in rows)
        if (nearest := next(larger, None)) is not None:
            held[nearest].append(at)
    inside: set[int] = set()
    for at in sorted(held, key=lambda at: len(paths[at])):
        both = ~np.isnan(grid[at]) & ~np.isnan(grid[held[at]]).all(axis=0)
        own, theirs = grid[at, both], np.nansum(grid[held[at]], axis=0)[both]
        covers = both.any() and np.mean(own >= theirs) >= _NEARLY_ALWAYS
        if at in inside or (covers and theirs.sum() < _ONLY_SOME * own.sum()):
            inside.update(held[at])
    return inside


def _sums_among(grid: np.ndarray, places: Sequence[NamedPlace], rows: list[int], parent: str) -> Sums:
    names = {at: places[at].name for at in rows}
    named, likely = _named_like_sums(names, parent)
    rest = [at for at in rows if at not in named]
    suggested = frozenset(at for at, row in enumerate(rest) if row in likely)
    found = find_sums(grid if len(rest) == len(grid) else grid[rest], suggested).renumbered(rest)
    if not named or found.whole is not None:
        return found._replace(rows=found.rows | named)
    whole = max(named, key=lambda at: np.nansum(grid[at]))
    once = np.nansum(grid[found.counted(rest)]) <= 1.5 * np.nansum(grid[whole])
    return Sums(found.rows | named, whole, layered=is_total_name(names[whole]) and not once)


def _named_like_sums(names: dict[int, str], parent: str) -> tuple[set[int], set[int]]:
    """The rows that are sums by their names, and those that may be: the parent, or a lone country."""
    countries = {at: code for at, name in names.items() if len(name) > 3 and (code := country_code(name))}
    # The WHO's Africa beside its Western Pacific is no sum. Beside countries it is.
    is_sum = is_aggregate if countries else is_total_name
    named = {at for at, name in names.items() if is_sum(name.partition(", ")[0])}
    likely = {at for at, name in names.items() if parent and fold(name) in (fold(parent), "")}
    if len(countries) == 1 and set(countries.values()).isdisjoint(_ALSO_STATES):
        likely |= set(countries)
    return set() if len(named) == len(names) else named, likely


def note_overlaps(sums: Sums, places: Sequence[NamedPlace], findings: Findings) -> None:
    for rows, fact in ((sums.rows, "the sum of other rows"), (sums.inside, "within a larger place's row")):
        if rows:
            names = some_of([places[at].name for at in sorted(rows)])
            verb = "is" if len(rows) == 1 else "are each"
            findings.note(f"{names} {verb} {fact}, and is left out of totals.")


def check_summable(
    sums: Sums, places: dict[int, NamedPlace], columns: tuple[int, ...], layout: Layout
) -> None:
    """Nothing is added to its likely total or its limits, nor tests to cases, nor regions to districts."""
    members, column = [places[at] for at in sums.counted(list(places))], layout.names(columns[:1])
    names, asked = [place.name for place in members], {fold(one.value) for one in layout.options.filters}
    if sums.doubtful is not None and fold(name := places[sums.doubtful].name) not in asked:
        raise ChoiceNeeded(
            f"{name!r} is always about the sum of the others, so it may be their total. If so, read it "
            "alone. If it is not, name each row to add with its own --where COLUMN=VALUE.",
            _only(column, [name]),
            others=[_only(column, names)] if column else [],
        )
    if len(names) > 1 and columns == layout.roles.place:
        estimate = None if sums.estimate is None else places[sums.estimate].name
        _check_one_measure(names, estimate, column, layout)
    levels = list(dict.fromkeys(place.level for place in members))
    if len(levels) > 1 and layout.roles.level is not None and not sums.layered:
        problem = f"Its places are of several kinds, which may overlap: {some_of(levels)}."
        raise ask(problem, "where", *(f"{layout.header[layout.roles.level]}={level}" for level in levels))


def check_namesakes(grid: np.ndarray, places: Sequence[NamedPlace], layout: Layout) -> None:
    """Some publishers count New York City in New York too, and some do not."""
    column = layout.names(layout.roles.place[:1])
    larger = {f"{fold(place.name)}city": at for at, place in enumerate(places) if len(place.path) == 1}
    for at, city in enumerate(places):
        if (state := larger.get(fold(city.name))) is not None and not (grid[at] > grid[state]).any():
            raise ChoiceNeeded(
                f"{places[state].name!r} never has fewer than {city.name!r}, so it may hold its cases. "
                "Leave the city out with --where, or confirm the places with --place-column.",
                flags({"where": f"{column}!={city.name}"}),
                others=[flags({"place_column": column})],
            )


def _check_one_measure(names: list[str], estimate: str | None, column: str, layout: Layout) -> None:
    few = names if len(names) < _MAX_MEASURES else []
    estimate = next((one for one in few if any(vocabulary.is_limit_of(n, one) for n in few)), estimate)
    if not vocabulary.words(column) & vocabulary.ANY_PLACE:
        estimate = estimate or next((one for one in few if _is_a_measure(one, few)), None)
    measures = vocabulary.words(column) & vocabulary.QUANTITY
    if measures or (estimate and layout.options.place_column is None):
        raise ChoiceNeeded(
            f"{some_of(names)} look like measures of one thing, such as an estimate and its limits or "
            f"two datings, and no places to sum. Choose one with {_only(column, names)[0]}, or confirm them "
            "with --place-column.",
            _only(column, [estimate or names[0]]),
            others=[] if measures else [flags({"place_column": column or "header"})],
        )


def _is_a_measure(name: str, names: list[str]) -> bool:
    """`admissions` is one beside `admissions_notified`, and `by_onset` beside anything. Virginia is none."""
    words = vocabulary.words(name)
    extended = any(words < vocabulary.words(other) for other in names)
    dated = words & (date_names.REPORTED | date_names.ONSET) or fold(name).endswith(("date", "datum"))
    return bool(dated) or (extended and not country_code(name) and not us_state(name))


def _only(column: str, names: list[str]) -> list[str]:
    return flags({"where": [f"{column}={name}" for name in names]} if column else {"column": names})
