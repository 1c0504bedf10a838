"""Project boundaries onto the page, as SVG paths."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from casecast.report.page.boundaries import COUNTRIES, IRISH_COUNTIES, US_STATES, Boundaries

if TYPE_CHECKING:
    import geopandas as gpd

WIDTH, TALLEST = 1000, 900  # in the SVG's units, which are about half a pixel
_MARGIN = 0.03
_TOLERANCE = 0.8
# A shape with less area is hard to see and to click, so it gets a dot. Among many, dots would hide the rest.
_SMALLEST_AREA, _MAX_DOTS = 130, 30
_ROOM_FOR_A_LABEL = 15
# Past this many degrees of longitude, a projection about one centre bends the edges too far.
_WIDEST_REGION = 100
_EQUAL_EARTH, _US_ALBERS = "EPSG:8857", "EPSG:5070"
# Each is drawn in a projection of its own, scaled, and centred on a point of the US Albers plane, in km.
_US_INSETS = {"AK": (0.33, -1900, 480), "HI": (1.0, -880, 380), "PR": (2.0, 2050, 330)}


def map_paths(boundaries: Boundaries) -> dict[str, Any]:
    """`shapes` has a path for each place, and `land` one for all the shapes that are no place."""
    frame = boundaries.shapes
    place = frame["place"].to_numpy()
    is_us = boundaries.file == US_STATES
    flat = _with_insets(frame) if is_us else _projected(frame)
    # Distant islands of a country would widen the view. A few states are best known within the whole.
    framed = flat if is_us else flat[place >= 0]
    bounds = shapely.total_bounds(list(map(_mainland, framed)) if boundaries.file == COUNTRIES else framed)
    flat, height = _fitted(flat, bounds)
    labels = dict(zip(place, frame["code"], strict=True)) if is_us else {}
    merged = {at: shapely.union_all(flat[place == at]) for at in np.unique(place[place >= 0])}
    shapes = [_shape(int(at), shape, labels.get(at, "")) for at, shape in merged.items() if shape.area]
    if sum(shape["dot"] for shape in shapes) > _MAX_DOTS:
        shapes = [{**shape, "dot": False} for shape in shapes]
    return {
        "width": WIDTH,
        "height": height,
        "land": "".join(map(_path, flat[place < 0])),
        "shapes": sorted(shapes, key=lambda shape: shape["dot"]),  # dots lie on top
        "credit": "Natural Earth" if boundaries.file in (COUNTRIES, US_STATES, IRISH_COUNTIES) else "",
    }


def _mainland(shape: shapely.Geometry) -> shapely.Geometry:
    return max(shapely.get_parts(shape), key=shapely.area)


def _about(shapes: Any) -> str:
    """An equal-area projection centred on these shapes."""
    west, south, east, north = shapely.total_bounds([_mainland(shape) for shape in shapes])
    if east - west > _WIDEST_REGION:
        return _EQUAL_EARTH
    return f"+proj=laea +lon_0={(west + east) / 2:.1f} +lat_0={(south + north) / 2:.1f}"


def _projected(frame: gpd.GeoDataFrame) -> np.ndarray:
    places = frame.geometry[frame["place"] >= 0]
    projection, shapes = _about(places), frame.geometry
    if projection != _EQUAL_EARTH:
        # The far side of the globe would wrap around the view.
        near = shapely.distance(shapes.to_numpy(), _mainland(places.iloc[0])) < _WIDEST_REGION
        shapes = shapes.where(near | (frame["place"] >= 0), shapely.Polygon())
    return shapes.to_crs(projection).to_numpy()


def _with_insets(frame: gpd.GeoDataFrame) -> np.ndarray:
    flat = frame.geometry.to_crs(_US_ALBERS).to_numpy().copy()
    for row in np.flatnonzero(frame["code"].isin(_US_INSETS)):
        scale, *centre = _US_INSETS[frame["code"].iloc[row]]
        own = frame.geometry.iloc[[row]]
        points = shapely.get_coordinates(shape := own.to_crs(_about(own)).iloc[0])
        flat[row] = shapely.set_coordinates(shape, scale * points + 1000 * np.array(centre))
    return flat


def _fitted(shapes: np.ndarray, bounds: np.ndarray) -> tuple[np.ndarray, int]:
    """Scaled so that `bounds` fills the view, with y downward, and cut to the view."""
    size, centre = bounds[2:] - bounds[:2], (bounds[2:] + bounds[:2]) / 2
    scale = (1 - 2 * _MARGIN) * min(WIDTH / size[0], TALLEST / size[1])
    height = round(max(scale * size[1] + 2 * _MARGIN * WIDTH, WIDTH / 2))
    moved = shapely.transform(shapes, lambda xy: (xy - centre) * [scale, -scale] + [WIDTH / 2, height / 2])
    valid = shapely.make_valid(moved, method="structure", keep_collapsed=False)
    return shapely.clip_by_rect(valid, -5, -5, WIDTH + 5, height + 5), height


def _shape(place: int, shape: shapely.Geometry, label: str) -> dict[str, Any]:
    radius = shapely.maximum_inscribed_circle(_mainland(shape), _TOLERANCE)
    x, y = shapely.get_coordinates(radius)[0].round().astype(int).tolist()
    return {
        "place": place,
        "path": _path(shape),
        "x": x,
        "y": y,
        "dot": shape.area < _SMALLEST_AREA,
        "label": label if radius.length >= _ROOM_FOR_A_LABEL else "",
    }


def _path(shape: shapely.Geometry) -> str:
    """Whole-numbered steps from each ring's first point, which are far shorter to write than positions."""
    rings = []
    for ring in shapely.get_rings(shapely.get_parts(shape.simplify(_TOLERANCE))):
        points = shapely.get_coordinates(ring).round().astype(int)
        steps = np.diff(points[:-1], axis=0)
        if len(steps := steps[steps.any(axis=1)]) > 1:
            rings.append(f"M{points[0, 0]} {points[0, 1]}l{' '.join(map(str, steps.ravel()))}z")
    return "".join(rings).replace(" -", "-")
