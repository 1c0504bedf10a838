"""Maps of countries: the world, Europe, and the league table's weekly growth."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from casecast.figures import choropleth
from casecast.figures.choropleth import Scale
from casecast.figures.drawing import placeholder
from casecast.figures.page import add_footnote, add_title
from casecast.wording import long_day

Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class View:
    projection: str
    crs: str
    degrees: Box  # what is projected
    metres: Box  # what is shown
    dot_under_km2: float


WORLD = View("Equal Earth", "EPSG:8857", (-180, -60, 180, 90), (-17.3e6, -6.9e6, 17.3e6, 8.5e6), 6000)
EUROPE = View(
    "Lambert azimuthal equal-area", "EPSG:3035", (-60, 20, 100, 85), (2.45e6, 1.35e6, 7.45e6, 5.5e6), 1500
)

GROWTH_TITLE = "Weekly growth"
# A halving mirrors a doubling, and so on inwards.
GROWTH_SCALE = Scale(
    (-0.5, -0.2, -0.05, 0.05, 0.25, 1.0),
    [to_hex(shade) for shade in colormaps["RdYlBu_r"](np.linspace(0.04, 0.96, 7))],
    lambda growth: f"{growth:+.0%}".replace("-", "−"),
)

_ANTARCTICA = "ATA"
_STROKES_ACROSS = 2000


def join(outlines: gpd.GeoDataFrame, values: pd.Series, view: View) -> gpd.GeoDataFrame:
    """The projected countries in view, each with the `value` that `values` has under its code."""
    shapes = outlines[outlines["code"] != _ANTARCTICA]
    shapes = shapes.set_geometry(shapes.clip_by_rect(*view.degrees) if view is not WORLD else shapes.geometry)
    shapes = shapes[~shapes.is_empty].to_crs(view.crs)
    shapes = shapes[shapes.intersects(shapely.box(*view.metres))]
    # Two rows under one code are parts of a country, and neither stands for it.
    single = values[values.index.notna() & ~values.index.duplicated(keep=False)]
    return shapes.assign(value=shapes["code"].map(single).astype(float))


def country_map(shapes: gpd.GeoDataFrame, view: View, scale: Scale, title: str, unit: str) -> Figure:
    """`unit` heads the legend, and says enough to read the map without its title."""
    missing = choropleth.without_data(shapes)
    figure, axes = choropleth.map_figure(view.metres)
    choropleth.shade(axes, shapes, scale, (view.metres[2] - view.metres[0]) / _STROKES_ACROSS)
    choropleth.mark_small_places(axes, shapes, scale, view.dot_under_km2)
    add_title(figure, title)
    choropleth.add_key(figure, scale, unit, bool(missing))
    if missing:
        add_footnote(figure, choropleth.no_data_note(missing))
    return figure


def growth_map(league: pd.DataFrame, outlines: gpd.GeoDataFrame | None) -> tuple[Figure, str | None]:
    """The figure, and its caption if it is a map. It shows Europe alone where every country is there."""
    if outlines is None or not (drawn := league["code"].isin(outlines["code"])).any():
        reason = "No place in this run is a country, so there is nothing to map."
        figure = placeholder(f"{reason} The growth of each is in results/league.csv.").figure
        add_title(figure, GROWTH_TITLE)
        return figure, None
    countries = league[drawn]
    growth = countries.set_index("code")["weekly_growth"]
    view, shapes = EUROPE, join(outlines, growth, EUROPE)
    if not countries["code"].isin(shapes["code"]).all():
        view, shapes = WORLD, join(outlines, growth, WORLD)
    origins = countries["origin"]
    end = long_day(origins.iloc[0]) if origins.nunique() == 1 else "each place's last training day"
    figure = country_map(shapes, view, GROWTH_SCALE, GROWTH_TITLE, f"Change on the week before, to {end}")
    caption = (
        f"The last training week against the week before it, in the {view.projection} projection. "
        "Hatched places are not in the run, or have counts too low for a rate."
        + choropleth.naming("In the run, but with no outline", sorted(league["place"][~drawn]))
    )
    return figure, caption
