"""From population rasters to the model's grid: mosaic, mask, project, sum and cut.

Each source cell is split into equal pieces, and each piece is added to the cell that it lands in.
So people are moved and never resampled, whatever the source's projection.
"""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from pyproj import CRS

from casecast.data.borders import DEGREES
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.spatial.atlas import Atlas
from casecast.spatial.grid import Grid
from casecast.spatial.population.mask import COAST_KM, Mask
from casecast.spatial.population.projection import FURTHEST_KM, local_crs, surroundings, too_wide, transformer
from casecast.spatial.population.rasters import Pixels, Raster, mosaic, open_rasters
from casecast.spatial.settings import MAX_CELLS, GridSettings

log = logging.getLogger(__name__)

_PIECES_PER_SIDE = 5  # across one cell of the fine grid
_PIECES_AT_ONCE = 1_000_000
_MAX_FINE_CELLS = 8_000_000
_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Tally:
    name: str
    people: float
    cells: int


@dataclass(frozen=True)
class Population:
    fine: Grid  # at about the source's resolution, before the sum and the cut
    grid: Grid
    steps: list[Tally]
    outline: shapely.Geometry | None  # of the area, in the grids' metres


def build_population(
    paths: Sequence[PathLike], boundary: Sequence[str], settings: GridSettings, atlas: Atlas
) -> Population:
    """An empty `boundary` keeps everyone in the rasters."""
    area = atlas.shape(boundary) if boundary else None
    population = population_within(paths, area, " and ".join(boundary), settings, atlas)
    for step in population.steps:
        log.info("%s: %s people in %s cells", step.name, f"{step.people:,.0f}", f"{step.cells:,}")
    return population


def population_within(
    paths: Sequence[PathLike], area: shapely.Geometry | None, name: str, settings: GridSettings, atlas: Atlas
) -> Population:
    """`area` is in degrees, and `name` is what messages call it."""
    with open_rasters(paths) as rasters:
        source_km = max(raster.cell_km() for raster in rasters)
        if area is not None:
            crs = local_crs(*shapely.get_coordinates(shapely.segmentize(area, 1)).T)
            mask = Mask(area, atlas.countries.geometry.to_numpy(), crs)
            margin_km = max(COAST_KM, 3 * source_km)
            bounds, within = mask.area.shape.bounds, surroundings(area, margin_km)
            _check_cover(rasters, area, mask, crs, name)
        else:
            mask, within, margin_km = None, None, 3 * source_km
            crs, bounds = _inhabited_plane(rasters)
        fine, factor = _empty_grid(bounds, margin_km, crs, settings.cell_km, source_km)
        steps = _fill(fine, mosaic(rasters, within), mask, crs)
    summed = replace(fine.summed(factor), cell_km=settings.cell_km)
    dense = summed.values >= settings.min_density * settings.cell_km**2
    if not dense.any():
        raise CasecastError(
            f"No cell has {settings.min_density:g} people per km²; the densest has "
            f"{summed.values.max() / settings.cell_km**2:,.4g}. Lower the minimum density."
        )
    grid = replace(summed, values=np.where(dense, summed.values, 0))
    steps += [
        _tally(f"Moved to equal-area {fine.cell_km:.3g} km cells", fine),
        _tally(f"Summed to {settings.cell_km:g} km cells", summed),
        _tally(f"Without cells under {settings.min_density:g} people per km²", grid),
    ]
    return Population(fine, grid, steps, mask.area.shape if mask else None)


def _tally(name: str, grid: Grid) -> Tally:
    return Tally(name, float(grid.values.sum()), int(np.count_nonzero(grid.values)))


def _check_cover(rasters: Sequence[Raster], area: shapely.Geometry, mask: Mask, crs: CRS, name: str) -> None:
    if all(raster.in_cells(area).area == 0 for raster in rasters):
        names = ", ".join(raster.name for raster in rasters)
        raise CasecastError(f"{name} lies outside {names}. Give a raster that covers it, or another area.")
    west, south, east, north = mask.area.shape.bounds
    x, y = np.meshgrid(np.linspace(west, east, 200), np.linspace(south, north, 200))
    points = np.column_stack([x.ravel(), y.ravel()])
    points = points[mask.area.holds(points)]
    covered = np.any([raster.locate(points[:, 0], points[:, 1], crs)[0] for raster in rasters], axis=0)
    if covered.sum() < 0.99 * len(points):
        log.warning(
            "The rasters cover only %.0f%% of %s; the rest has no people.", 100 * covered.mean(), name
        )


def _inhabited_plane(rasters: Sequence[Raster]) -> tuple[CRS, tuple[float, ...]]:
    """A projection centred on the rasters' people, and their bounds in it."""
    if any(max(raster.dataset.shape) * raster.cell_km() > 3 * FURTHEST_KM for raster in rasters):
        raise too_wide()  # before a global file is read from end to end
    ends = []
    for raster in rasters:
        for cells in raster.inhabited():
            new_row = np.diff(cells.rows, prepend=-1, append=-1) != 0
            outer = cells[new_row[:-1] | new_row[1:]]
            hull = shapely.multipoints(np.column_stack([outer.columns, outer.rows])).convex_hull
            ends.append(raster.degrees(*shapely.get_coordinates(shapely.segmentize(hull, 1)).T))
    if not ends:
        raise CasecastError("The raster holds no people. Its first band must be people per cell.")
    places = np.hstack(ends)
    lon, lat = places[:, np.isfinite(places).all(axis=0)]
    if not len(lon):
        raise CasecastError("The raster's coordinates lie outside the Earth. Set its true CRS.")
    crs = local_crs(lon, lat)
    x, y = transformer(DEGREES, crs).transform(lon, lat)
    return crs, (x.min(), y.min(), x.max(), y.max())


def _empty_grid(
    bounds: Sequence[float], margin_km: float, crs: CRS, cell_km: float, source_km: float
) -> tuple[Grid, int]:
    """The fine grid, and how many of its cells make the side of one of the model's."""
    side, margin = cell_km * 1000, margin_km * 1000
    west, south = (math.floor((edge - margin) / side) for edge in bounds[:2])
    east, north = (math.ceil((edge + margin) / side) for edge in bounds[2:])
    height, width = north - south, east - west
    if height * width > MAX_CELLS:
        enough = math.ceil(10.1 * cell_km * math.sqrt(height * width / MAX_CELLS)) / 10
        raise CasecastError(
            f"A grid of {height:,} × {width:,} cells is past the limit of {MAX_CELLS:,}. "
            f"Choose cells of at least {enough:g} km, or a smaller area."
        )
    factor = max(1, min(round(cell_km / source_km), math.isqrt(_MAX_FINE_CELLS // (height * width))))
    values = np.zeros((height * factor, width * factor))
    return Grid(values, cell_km / factor, west * side, north * side, crs.to_wkt()), factor


def _fill(fine: Grid, windows: Iterator[tuple[Raster, Pixels]], mask: Mask | None, crs: CRS) -> list[Tally]:
    """Add the people to `fine`, and say how many were read and how many the mask kept."""
    read, kept = np.zeros(2), np.zeros(2)
    for raster, cells in windows:
        read += cells.people.sum(), len(cells.people)
        for points, people in _pieces(raster, cells, mask, crs, fine.cell_km):
            kept += people.sum(), people.any(axis=1).sum()
            _deposit(fine, points.reshape(-1, 2), people.ravel())
    if not kept[0]:
        raise CasecastError("The raster has no people in the area. Give another raster or another area.")
    expected = kept[0] if mask else read[0]
    if abs(fine.values.sum() - expected) > _TOLERANCE * expected:
        lost = expected - fine.values.sum()
        raise CasecastError(f"{lost:,.0f} people cannot be placed on the map. Check the raster's CRS.")
    steps = [Tally("Read around the area" if mask else "Read", float(read[0]), int(read[1]))]
    return [*steps, Tally("Inside the boundary", float(kept[0]), int(kept[1]))] if mask else steps


def _pieces(
    raster: Raster, cells: Pixels, mask: Mask | None, crs: CRS, fine_km: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Positions (cell, piece, xy) and people (cell, piece), with none in the pieces that are masked."""
    move = transformer(raster.crs, crs)
    per_side = min(math.ceil(_PIECES_PER_SIDE * raster.cell_km() / fine_km - 1e-6), 1000)
    offsets = (np.indices((per_side, per_side)).reshape(2, -1).T + 0.5) / per_side - 0.5
    batch = max(1, _PIECES_AT_ONCE // max(len(offsets), 4))
    for first in range(0, len(cells.people), batch):
        some = cells[first : first + batch]
        centres, right, below = (
            np.column_stack(move.transform(*raster.coordinates(some.columns + across, some.rows + down)))
            for across, down in ((0, 0), (0.01, 0), (0, 0.01))
        )
        placed = np.isfinite([centres, right, below]).all(axis=(0, 2))
        if not placed.any():
            continue
        centres, people = centres[placed], some.people[placed]
        sides = (np.stack([right[placed], below[placed]], axis=1) - centres[:, None]) / 0.01
        points = centres[:, None] + offsets @ sides
        shares = np.full(points.shape[:2], 1 / len(offsets))
        if mask:
            cell_m = min(np.linalg.norm(sides, axis=2).max(), 3000 * raster.cell_km())
            edge = mask.near_edge(centres, cell_m)
            shares[~edge] *= mask.area.holds(centres[~edge])[:, None]
            shares[edge] *= mask.keeps(points[edge].reshape(-1, 2), cell_m).reshape(-1, len(offsets))
        yield points, shares * people[:, None]


def _deposit(grid: Grid, points: np.ndarray, people: np.ndarray) -> None:
    side, (height, width) = grid.cell_km * 1000, grid.values.shape
    columns, rows = (points[:, 0] - grid.west) / side, (grid.north - points[:, 1]) / side
    inside = (people > 0) & (columns >= 0) & (columns < width) & (rows >= 0) & (rows < height)
    cells = rows[inside].astype(np.intp) * width + columns[inside].astype(np.intp)
    np.add.at(grid.values.reshape(-1), cells, people[inside])
