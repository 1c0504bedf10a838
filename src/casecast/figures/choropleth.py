"""Shade places by class on an equal-area map, and say what the shades mean and which places have no data."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from casecast.figures.page import add_legend
from casecast.figures.style import current, new_figure

NO_DATA = "#E4E4E4"
BORDER = "#4D4D4D"

# In grey, no plain shade could be told from the classes.
_HATCHED: dict[str, Any] = {"hatch": "//////", "hatchcolor": "#8C8C8C", "hatch_linewidth": 0.3}
_LINES_OF_NAMES, _LETTERS_AN_EM = 3, 1.6
QUANTILE_CLASSES = "Each shade holds about as many places, so that one outlier cannot flatten the rest."
_MAX_NAMES = 60


@dataclass(frozen=True)
class Scale:
    """Classes that are open at both ends, so that no value can stretch them."""

    breaks: Sequence[float]
    colours: Sequence[str]  # one more than the breaks
    written: Callable[[float], str] = "{:,.10g}".format

    def colour(self, value: float) -> str:
        if not math.isfinite(value):
            return NO_DATA
        return self.colours[int(np.searchsorted(self.breaks, value, side="right"))]

    def labels(self) -> list[str]:
        edges = [self.written(edge) for edge in self.breaks]
        to = "–" if min(self.breaks) >= 0 else " to "  # a dash would be taken for a minus
        between = [f"{low}{to}{high}" for low, high in pairwise(edges)]
        return [f"under {edges[0]}", *between, f"{edges[-1]} or more"]


def quantile_scale(values: Sequence[float] | np.ndarray, classes: int = 7, darkest: float = 1.0) -> Scale:
    """Classes with about as many places in each, cut at two significant figures."""
    known = np.asarray(values, dtype=float)
    known = known[np.isfinite(known) & (known > 0)]
    cuts = np.quantile(known, np.arange(1, classes) / classes, method="lower") if len(known) else [1.0]
    breaks = sorted({float(f"{cut:.2g}") for cut in cuts})
    shades = colormaps["YlOrRd"](np.linspace(0.03, darkest, len(breaks) + 1))
    return Scale(breaks, [to_hex(shade) for shade in shades])


def shade(axes: Axes, shapes: gpd.GeoDataFrame, scale: Scale, detail: float, border: str = BORDER) -> None:
    """Fill each projected shape by its `value`. Bends smaller than `detail`, in metres, are not drawn."""
    outlines = shapely.orient_polygons(shapely.simplify(shapes.geometry.to_numpy(), detail))
    colours = [scale.colour(value) for value in shapes["value"]]
    paths = [_path(outline, detail) for outline in outlines]
    filled = PathCollection(paths, facecolors=colours, edgecolors=border, linewidths=0.2)
    axes.add_collection(filled, autolim=False)
    if missing := list(compress(paths, shapes["value"].isna())):
        axes.add_artist(PathPatch(Path.make_compound_path(*missing), fill=False, lw=0, **_HATCHED))


def mark_small_places(axes: Axes, shapes: gpd.GeoDataFrame, scale: Scale, smallest_km2: float) -> None:
    """A place with data that is too small to see gets a dot."""
    small = shapes[(shapes.area < smallest_km2 * 1e6) & shapes["value"].notna()]
    points = small.representative_point()
    colours = [scale.colour(value) for value in small["value"]]
    axes.scatter(points.x, points.y, s=9, c=colours, edgecolors=BORDER, linewidths=0.3, zorder=3)


def add_key(
    figure: Figure, scale: Scale, unit: str, any_missing: bool, mark_ems: float | None = None
) -> None:
    handles = {
        label: Patch(facecolor=colour, edgecolor=BORDER, linewidth=0.3)
        for colour, label in zip(scale.colours, scale.labels(), strict=True)
    }
    if any_missing:
        handles["no data"] = Patch(fc=NO_DATA, ec=BORDER, lw=0.3, **_HATCHED)
    add_legend(figure, handles, unit, mark_ems)


def without_data(shapes: gpd.GeoDataFrame) -> list[str]:
    """The grey places, largest first."""
    grey = shapes[shapes["value"].isna()]
    return list(grey["name"].to_numpy()[np.argsort(-grey.area.to_numpy(), kind="stable")])


def map_figure(bounds: Sequence[float]) -> tuple[Figure, Axes]:
    """A figure that is all map. Its shape is known beforehand, so it needs no layout engine."""
    west, south, east, north = bounds
    figure = new_figure(aspect=(north - south) / (east - west))
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(west, east), ylim=(south, north))
    axes.set_axis_off()
    return figure, axes


def no_data_note(names: Sequence[str]) -> str:
    """As many of the grey places as fit in a few lines."""
    room = _LINES_OF_NAMES * _LETTERS_AN_EM * current().ems
    shown = max(1, int(np.searchsorted(np.cumsum([len(name) + 2 for name in names]), room)))
    rest = len(names) - shown
    return f"No data: {'; '.join(names[:shown])}{f'; and {rest} smaller places' if rest > 0 else ''}."


def _path(outline: shapely.Geometry, detail: float) -> Path:
    parts = shapely.get_parts(outline)
    areas = shapely.area(parts)
    rings = shapely.get_rings(parts[areas >= min(detail**2, areas.max())])
    return Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))


def naming(lead: str, names: Sequence[str]) -> str:
    """A sentence with a space before it, or nothing when there is no one to name."""
    rest = f"; and {len(names) - _MAX_NAMES} more" if len(names) > _MAX_NAMES else ""
    return f" {lead}: {'; '.join(names[:_MAX_NAMES])}{rest}." if len(names) else ""


def with_borders(source: str, borders: str) -> str:
    return f"{source}. Borders: {borders}"
