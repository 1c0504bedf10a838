"""Maps of the Irish counties, with their values printed on them."""

import math
from collections.abc import Callable
from typing import Any

import geopandas as gpd
import shapely
from matplotlib.figure import Figure

from casecast.figures import choropleth
from casecast.maps.counts import Snapshot, long_date

IRELAND = "+proj=laea +lat_0=53.4 +lon_0=-8 +datum=WGS84"

_DETAIL_METRES = 350
_SLIVER_METRES = 150
_MARGIN_METRES = (-2000, -2000, 2000, 2000)
# Long names in narrow counties: Roscommon, Longford and Monaghan.
_NUDGES_METRES = {"IE-RN": (-5000, 5000), "IE-LD": (2000, -1000), "IE-MN": (0, -3000)}
_DARKEST = 0.6  # black print stays legible on this shade


def project_counties(outlines: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The outlines on an equal-area map, and the point deepest inside each, where its label goes."""
    shapes = outlines.to_crs(IRELAND)
    # Counties that were merged from districts have slivers between those, which would be drawn as borders.
    closed = shapes.buffer(_SLIVER_METRES, join_style="mitre").buffer(-_SLIVER_METRES, join_style="mitre")
    shapes = shapes.set_geometry(closed)
    radii = shapely.maximum_inscribed_circle(shapes.simplify(1500).to_numpy(), 500)
    centres = shapely.get_coordinates(shapely.get_point(radii, 0))
    centres += [_NUDGES_METRES.get(code, (0, 0)) for code in shapes["code"]]
    return shapes.assign(label_x=centres[:, 0], label_y=centres[:, 1])


def total_map(shapes: gpd.GeoDataFrame, counts: Snapshot) -> Figure:
    title = f"Cases per 100,000 people in each county, up to {long_date(counts.day)}"
    return _county_map(shapes, counts, "total_per_100k", title, lambda row: f"{row.value:,.0f}")


def fortnight_map(shapes: gpd.GeoDataFrame, counts: Snapshot) -> Figure:
    title = f"Cases in each county (and per 100,000 people) in the {counts.fortnight}"
    return _county_map(
        shapes,
        counts,
        "cases_14_days_per_100k",
        title,
        lambda row: f"{row.cases_14_days:,.0f}\n({row.value:,.0f})",
    )


def _county_map(
    shapes: gpd.GeoDataFrame, counts: Snapshot, column: str, title: str, written: Callable[[Any], str]
) -> Figure:
    shapes = shapes.merge(counts.places.rename(columns={column: "value"}), on="code", how="left")
    scale = choropleth.quantile_scale(shapes["value"], classes=5, darkest=_DARKEST)
    figure, axes = choropleth.map_figure(title, shapes.total_bounds + _MARGIN_METRES, width=5.8, below=0)
    choropleth.shade(axes, shapes, scale, _DETAIL_METRES)
    for row in shapes.itertuples():
        label = f"{row.name}\n{'no data' if math.isnan(row.value) else written(row)}"
        axes.text(row.label_x, row.label_y, label, ha="center", va="center", size=7, linespacing=1.05)
    keys = choropleth.legend_keys(scale, shapes["value"].isna().any())
    axes.legend(handles=keys, title="Cases per 100,000", loc="upper left", alignment="left")
    return figure
