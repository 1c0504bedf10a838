"""Which of GHS-POP's tiles an area needs."""

from collections.abc import Sequence
from pathlib import Path

import shapely
from pyproj import CRS

from casecast.errors import CasecastError
from casecast.spatial.population.mask import COAST_KM
from casecast.spatial.population.projection import project, surroundings

MOLLWEIDE = "ESRI:54009"
_WEST, _NORTH, _SIDE = -18_041_000, 9_000_000, 1_000_000
_ROWS, _COLUMNS = range(1, 19), range(1, 37)

Tile = tuple[int, int]  # row and column, from 1


def tile_box(row: int, column: int) -> shapely.Polygon:
    west, north = _WEST + (column - 1) * _SIDE, _NORTH - (row - 1) * _SIDE
    east = -_WEST if column == _COLUMNS[-1] else west + _SIDE  # the last column is wider
    return shapely.box(west, north - _SIDE, east, north)


def tiles_of(area: shapely.Geometry) -> dict[Tile, float]:
    """Each tile near `area` (in degrees), with the share of the area that lies in it."""
    crs = CRS(MOLLWEIDE)
    land, near = project(area, crs), project(surroundings(area, COAST_KM), crs)
    boxes = {(row, column): tile_box(row, column) for row in _ROWS for column in _COLUMNS}
    return {tile: (land & box).area / land.area for tile, box in boxes.items() if near.intersects(box)}


def tiles_with_land(paths: Sequence[str], needed: Sequence[str], area: str) -> list[str]:
    """A tile of open sea is not published, and is stored as an empty file."""
    empty = [path for path in paths if not Path(path).stat().st_size]
    if lost := [path for path in empty if path in needed]:
        raise CasecastError(
            f"{lost[0]} is empty, but should hold land of {area}. "
            "Delete it, and check spatial.epoch and the address of ghs_pop."
        )
    return [path for path in paths if path not in empty]
