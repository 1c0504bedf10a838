"""Maps of the Irish counties, with their values printed on them."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from casecast.figures import choropleth
from casecast.figures.page import add_note, add_title
from casecast.figures.style import BLACK, em
from casecast.maps.counts import Snapshot
from casecast.wording import long_day

IRELAND = "+proj=laea +lat_0=53.4 +lon_0=-8 +datum=WGS84"

_DETAIL_METRES = 350
_SLIVER_METRES = 150
_MARGIN_METRES = (-2000, -2000, 2000, 2000)
# Long names in narrow counties: Roscommon, Longford, Monaghan, Sligo and Westmeath.
_NUDGES_METRES = {"IE-RN": (-5000, 5000), "IE-LD": (-1000, 0), "IE-MN": (0, -3000)}
_NUDGES_METRES |= {"IE-SO": (-5000, 1000), "IE-WH": (3000, -3000)}
# Dublin and Louth are too small for their labels, which stand this far out to sea.
_OFFSHORE_METRES = {"IE-D": (21_000, 3000), "IE-LH": (22_000, -6000)}
_LEADER_SHARE = 0.92  # the line to such a label stops short of it
_LABEL_GAP_EMS = 0.15
_BORDER = "#686868"  # faint enough to print a number across, and darker than any shade in grey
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
    note = f"Per 100,000, to {long_day(counts.day)}"
    return _county_map(shapes, counts, ["total_per_100k"], "All cases in each county", note)


def fortnight_map(shapes: gpd.GeoDataFrame, counts: Snapshot) -> Figure:
    """Where there is room for one number, it is the count, and the shade gives the rate."""
    printed = ["cases_14_days", "cases_14_days_per_100k"]
    return _county_map(shapes, counts, printed, "Recent cases in each county", f"Cases, {counts.fortnight}")


def _county_map(
    shapes: gpd.GeoDataFrame, counts: Snapshot, printed: Sequence[str], title: str, note: str
) -> Figure:
    """The last of the columns that are `printed` gives the shade."""
    shapes = shapes.merge(counts.places, on="code", how="left")
    shapes["value"] = shapes[printed[-1]]
    scale = choropleth.quantile_scale(shapes["value"], classes=5, darkest=_DARKEST)
    figure, axes = choropleth.map_figure(shapes.total_bounds + _MARGIN_METRES)
    choropleth.shade(axes, shapes, scale, _DETAIL_METRES, _BORDER)
    # The fullest labels that have room.
    for with_names in (True, False):
        labels = [_label(axes, row, printed, with_names) for row in shapes.to_dict("records")]
        if not _crowded(figure, labels):
            break
        for label in labels:
            label.remove()
    if axes.texts:
        for row in shapes[shapes["code"].isin(_OFFSHORE_METRES) & shapes["value"].notna()].itertuples():
            (east, north), along = _OFFSHORE_METRES[row.code], np.array([0, _LEADER_SHARE])
            x, y = row.label_x + along * east, row.label_y + along * north
            axes.plot(x, y, color=BLACK, lw=0.4, marker="o", ms=1, markevery=[0])
    add_note(figure, [note])
    add_title(figure, title)
    choropleth.add_key(figure, scale, "Shade: per 100,000", shapes["value"].isna().any(), mark_ems=1)
    return figure


def _label(axes: Axes, county: Mapping[Any, Any], printed: Sequence[str], with_name: bool) -> Text:
    known, (first, *rest) = not math.isnan(county["value"]), (county[column] for column in printed)
    if with_name:
        values = [f"{first:,.0f}", *(f"({value:,.0f})" for value in rest)] if known else ["no data"]
        lines = [county["name"], *values]
    else:
        lines = [f"{first:.0f}"] * known
    east, north = _OFFSHORE_METRES.get(county["code"], (0, 0))
    x, y = county["label_x"] + east, county["label_y"] + north
    return axes.text(x, y, "\n".join(lines), ha="left" if east else "center", va="center", linespacing=1)


def _crowded(figure: Figure, labels: Sequence[Text]) -> bool:
    """A line's box has room above and below its figures, which may be shared."""
    written = [label for label in labels if label.get_text()]
    gap = _LABEL_GAP_EMS * em() * figure.dpi
    boxes = [label.get_window_extent().padded(gap / 2, -gap) for label in written]
    off_the_page = any(box.x0 < 0 or box.x1 > figure.bbox.x1 for box in boxes)
    return off_the_page or any(one.overlaps(other) for one, other in combinations(boxes, 2))
