"""The world stage: its curve, the maps of countries, and the comparisons."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import geopandas as gpd
import pandas as pd

from casecast.data.reading.table import CaseTable
from casecast.data.steps import DAILY
from casecast.figures import country_maps, world_curves
from casecast.figures.choropleth import QUANTILE_CLASSES, naming, quantile_scale, without_data
from casecast.figures.page import Versions
from casecast.files import write_csv
from casecast.maps import world
from casecast.maps.counts import TOTAL_FELL_NOTE
from casecast.results.exhibits import Exhibit
from casecast.wording import capitalised, long_day
from casecast.workflow import map_targets

_NO_PEOPLE = " These are counts: the file has no populations, and download=true or mirror=DIR brings JHU's."


def draw_curve(table: CaseTable, day: str, source: str, versions: Versions) -> Exhibit:
    curve = world.world_curve(table, day)
    write_csv(map_targets.WORLD["daily"], curve.daily.reset_index())
    made = "the sum of places, without aggregates"
    if curve.from_own_row:
        made = "the file's own figure for the world"
    caption = f"The {curve.step.unit}s drawn add up to {curve.total:,.0f}. Each is {made}."
    if curve.before:
        caption += f" The file counts {curve.before:,.0f} more before them."
    caption += "".join(f" On {world_curves.backlog_text(backlog)}." for backlog in curve.backlogs)
    exhibit = Exhibit(
        map_targets.WORLD["curve"], "world", world_curves.curve_title(curve, table.label), caption
    )
    return versions.write(partial(world_curves.curve_figure, curve, table.label), exhibit, source)


def draw_maps(
    table: CaseTable, outlines: gpd.GeoDataFrame, day: str, source: str, versions: Versions
) -> list[Exhibit]:
    counts, rates = world.country_snapshot(table, day), world.has_populations(table)
    rows = counts.places
    values = rows.set_index("code")["cases_14_days_per_million" if rates else "cases_14_days"]
    title = f"{capitalised(_unit(table))} in the {counts.fortnight}"
    undrawn = list(rows["place"][~rows["code"].isin(outlines["code"])])
    exhibits = []
    for name, view in (("World", country_maps.WORLD), ("Europe", country_maps.EUROPE)):
        shapes = country_maps.join(outlines, values, view)
        scale = quantile_scale(shapes["value"])
        draw = partial(country_maps.country_map, shapes, view, scale, f"{name}: recent {table.label}", title)
        fell = rows["place"][(rows["note"] == TOTAL_FELL_NOTE) & rows["code"].isin(shapes["code"])]
        caption = (
            f"{title}, in the {view.projection} projection. {QUANTILE_CLASSES} Dots are small countries."
            + ("" if rates else _NO_PEOPLE)
            + (" Places with no data are hatched, and listed under the map." if without_data(shapes) else "")
            + naming("Cleaned, because the published total fell", list(fell))
            + naming("In the data, but with no outline", undrawn if name == "World" else [])
        )
        exhibit = Exhibit(map_targets.WORLD[name.lower()], "maps", f"{name} map, 14 days", caption)
        exhibits.append(versions.write(draw, exhibit, source))
    absent = outlines.loc[~outlines["code"].isin(rows["code"]), ["name", "code"]]
    absent = absent.rename(columns={"name": "place"}).assign(note="not in the data")
    write_csv(map_targets.WORLD["numbers"], pd.concat([rows, absent]).assign(date=counts.day))
    return exhibits


def draw_comparisons(
    table: CaseTable, compare: Mapping[str, Any], source: str, versions: Versions
) -> list[Exhibit]:
    groups = map_targets.comparisons(compare["countries"])
    if not groups:
        return []
    days = world.compared_days(table, compare["start"], compare["end"])
    series = world.compared_series(table, compare["countries"], days)
    styles = world_curves.country_styles(compare["countries"])
    step = world.common_step(world.members(table))
    unit = f"{step.adjective.capitalize()} {_unit(table)}"
    exhibits = []
    for path, names in groups.items():
        draw = partial(world_curves.comparison_figure, series, names, styles, unit, step)
        caption = (
            f"From {long_day(days[0])} to {long_day(days[-1])}, cleaned."
            + " Lines are centred 7-day means." * (step == DAILY)
            + ("" if world.has_populations(table) else _NO_PEOPLE)
            + naming("No data", [name for name in names if (name, "count") not in series])
        )
        exhibit = Exhibit(path, "world", world_curves.comparison_title(names, unit), caption)
        exhibits.append(versions.write(draw, exhibit, source))
    return exhibits


def _unit(table: CaseTable) -> str:
    return f"{table.label} per million" if world.has_populations(table) else table.label
