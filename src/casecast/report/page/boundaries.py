"""Choose the boundaries that fit a file's places, and tell which shape is which place."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from casecast.data.borders import COUNTY_CODES, read_outlines
from casecast.data.places import fold, us_state, us_states
from casecast.data.series import Reported
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.paths import BUNDLED

if TYPE_CHECKING:
    import geopandas as gpd

COUNTRIES, US_STATES, IRISH_COUNTIES = (
    BUNDLED / f"{name}.geojson" for name in ("countries", "us_states", "irish_counties")
)
# A bundled map is used only if it has this share of the places. Brazil's states share 7 codes with the USA's.
_MIN_SHARE = 0.8


class Boundaries(NamedTuple):
    file: PathLike
    shapes: gpd.GeoDataFrame  # in degrees. `place` is a position among the places, or -1; `name` may be empty


def find_boundaries(places: Sequence[Reported], own_file: PathLike | None) -> Boundaries | None:
    """The user's own file, or else the bundled one that fits. A single place gets no map."""
    if own_file:
        return Boundaries(own_file, _matched_by_best_column(own_file, places))
    for file, keys, key_of_shape in (
        (COUNTRIES, [place.code for place in places], lambda shape: shape.code),
        (US_STATES, us_states([place.name for place in places]), lambda shape: us_state(shape.code)),
        (IRISH_COUNTIES, _irish_counties(places), lambda shape: shape.code),
    ):
        positions: dict[object, int] = {key: position for position, key in enumerate(keys) if key}
        if len(positions) >= max(_MIN_SHARE * len(places), 2):
            shapes = read_outlines(file)
            found = [positions.get(key_of_shape(shape), -1) for shape in shapes.itertuples()]
            return Boundaries(file, shapes.assign(place=found))
    return None


def _irish_counties(places: Sequence[Reported]) -> list[str | None]:
    return [COUNTY_CODES.get(place.name.title()) for place in places]


def _matched_by_best_column(file: PathLike, places: Sequence[Reported]) -> gpd.GeoDataFrame:
    """By the column that holds the most of the places' names or codes. A place may have several shapes."""
    shapes = read_outlines(file)
    positions = {_key(alias): at for at, place in enumerate(places) for alias in (*place.aliases, place.code)}
    positions |= {_key(place.name): at for at, place in enumerate(places)}
    positions.pop("", None)
    columns = shapes.columns.drop(shapes.geometry.name)
    matches = [[positions.get(_key(cell), -1) for cell in shapes[column]] for column in columns]
    best = max(matches, key=lambda found: len(set(found) - {-1}), default=[-1])
    if set(best) == {-1}:
        held = "; ".join(f"{column} has {shapes[column].iloc[0]}" for column in columns[:6]) or "it has none"
        raise CasecastError(
            f"No column of {file} names a place of the data, such as {places[0].name!r} ({held}). "
            "Give boundaries that have the places' names or codes in one column."
        )
    return shapes[[shapes.geometry.name]].assign(place=best, name="")


def _key(cell: object) -> str:
    """A spreadsheet drops a code's leading zeros, and may make it a decimal."""
    if cell is None or cell != cell:
        return ""
    return fold(str(cell).removesuffix(".0")).lstrip("0")
