"""Maps of a regional forecast: cases per head by region and by cell, observed beside forecast."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from casecast.evaluation.intervals import misplaced_share
from casecast.figures.choropleth import BORDER, Scale, add_key, quantile_scale, shade
from casecast.figures.page import add_footnote, add_title
from casecast.figures.spatial.panels import aspect, frame, name_panel, paint, printable, scale_bar
from casecast.figures.style import current, new_figure
from casecast.results.spatial.area import date_span
from casecast.results.spatial.regional import PER_HEAD, RegionalResults
from casecast.spatial.regions import outline_points

_MAP_DOTS = 600  # across a map: finer bends are not drawn
_SIDE_BY_SIDE_ASPECT = 0.5  # flatter maps go one above another


def regions_figure(results: RegionalResults) -> Figure:
    figure, panels, scale = _panels(results, "by region")
    regions = results.regions.iloc[1:]
    west, east, south, north = results.grids["people"].extent
    for column, axes in panels.items():
        rates = (PER_HEAD * regions[column] / regions["population"]).to_numpy()
        shapes = gpd.GeoDataFrame({"value": rates}, geometry=results.shapes.to_numpy())
        shade(axes, shapes, scale, max(east - west, north - south) / _MAP_DOTS)
    if results.all_observed and len(regions) > 1 and regions["observed"].any():
        wrong = misplaced_share(regions["median"].to_numpy(), regions["observed"].to_numpy())
        add_footnote(
            figure, f"The forecast put {wrong:.1%} of the {results.fit['measure']} in the wrong region."
        )
    return figure


def cells_figure(results: RegionalResults) -> Figure:
    people = printable(results.grids["people"])
    figure, panels, scale = _panels(results, f"by {people.cell_km:g} km cell")
    colours = ListedColormap(list(scale.colours))
    classes = BoundaryNorm([0, *scale.breaks, float(np.finfo(np.float32).max)], len(scale.colours))
    outlines = outline_points(list(results.shapes), people)
    for column, axes in panels.items():
        cases = printable(results.grids["cases" if column == "median" else column]).values
        # Zero is drawn as no one, so a cell with people and no cases gets the least value above it.
        rates = np.maximum(
            PER_HEAD * cases / np.maximum(people.values, np.finfo(np.float32).tiny), np.finfo(float).eps
        )
        paint(axes, replace(people, values=rates * (people.values > 0)), colours, classes)
        axes.add_collection(LineCollection(outlines, colors=BORDER, linewidths=0.2), autolim=False)
    add_footnote(
        figure, "Counts are by region, so a region's observed cells are alike. No one lives in white cells."
    )
    return figure


def _panels(results: RegionalResults, unit: str) -> tuple[Figure, dict[str, Axes], Scale]:
    """An empty map for each column of the regions' table that is shown, all on one scale."""
    fit, people = results.fit, results.grids["people"]
    ahead = date_span(*results.ahead)
    titles = {"earlier": f"Observed\n{date_span(*fit['earlier'])}", "median": f"Forecast\n{ahead}"}
    if results.all_observed:
        titles["observed"] = f"Observed\n{ahead}"
    stacked = aspect(people) < _SIDE_BY_SIDE_ASPECT and current().narrow
    rows, columns = (len(titles), 1) if stacked else (1, len(titles))
    figure = new_figure(rows * aspect(people) / columns, extra_ems=rows * (6 if current().narrow else 4))
    add_title(figure, f"{fit['measure'].capitalize()} per head in {results.title}, {unit}")
    panels = dict(zip(titles, figure.subplots(rows, columns), strict=True))
    for column, axes in panels.items():
        name_panel(axes, f"{titles[column]}\n{results.regions[column].iloc[0]:,.0f} in all", columns)
        frame(axes, people)
    scale_bar(figure.axes[0], people)
    regions = results.regions.iloc[1:]
    rates = PER_HEAD * regions[list(titles)].div(regions["population"], axis=0)
    scale = quantile_scale(rates.to_numpy().ravel())
    add_key(figure, scale, f"{fit['measure'].capitalize()} per {PER_HEAD:,} people", any_missing=False)
    return figure, panels, scale
