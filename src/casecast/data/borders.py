"""Outlines of countries and of Ireland's counties, in degrees, from the bundled or the published files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from casecast.errors import CasecastError
from casecast.files import PathLike

if TYPE_CHECKING:
    import geopandas as gpd

DEGREES = "EPSG:4326"
NORTHERN_IRELAND = "Northern Ireland"

# ISO 3166-2.
COUNTY_CODES = {
    "Carlow": "IE-CW",
    "Cavan": "IE-CN",
    "Clare": "IE-CE",
    "Cork": "IE-CO",
    "Donegal": "IE-DL",
    "Dublin": "IE-D",
    "Galway": "IE-G",
    "Kerry": "IE-KY",
    "Kildare": "IE-KE",
    "Kilkenny": "IE-KK",
    "Laois": "IE-LS",
    "Leitrim": "IE-LM",
    "Limerick": "IE-LK",
    "Longford": "IE-LD",
    "Louth": "IE-LH",
    "Mayo": "IE-MO",
    "Meath": "IE-MH",
    "Monaghan": "IE-MN",
    "Offaly": "IE-OY",
    "Roscommon": "IE-RN",
    "Sligo": "IE-SO",
    "Tipperary": "IE-TA",
    "Waterford": "IE-WD",
    "Westmeath": "IE-WH",
    "Wexford": "IE-WX",
    "Wicklow": "IE-WW",
    NORTHERN_IRELAND: "GB-NIR",
}


def read_outlines(path: PathLike) -> gpd.GeoDataFrame:
    """The polygons of any vector file that GDAL reads, repaired and in degrees."""
    # The workflow reads this module's names on every start, and must not pay for geopandas then.
    import geopandas as gpd
    from pyogrio.errors import DataLayerError, DataSourceError

    if not Path(path).exists():
        raise CasecastError(f"There is no boundary file {path}. Check its path.")
    try:
        shapes = gpd.read_file(Path(path).resolve())
    except (DataSourceError, DataLayerError):
        shapes = None
    if not isinstance(shapes, gpd.GeoDataFrame):
        raise CasecastError(f"Cannot read {path} as a boundary. Give a GeoJSON, GeoPackage or shapefile.")
    if shapes.crs is None:
        raise CasecastError(f"{path} has no coordinate system (CRS). Add one, as with `ogr2ogr -a_srs`.")
    mixed = shapes.geom_type == "GeometryCollection"
    shapes.loc[mixed, "geometry"] = shapes.geometry[mixed].map(lambda shape: shape.buffer(0))  # its areas
    shapes = shapes[shapes.geom_type.isin(["Polygon", "MultiPolygon"]) & ~shapes.is_empty].to_crs(DEGREES)
    if shapes.empty:
        raise CasecastError(f"{path} holds no polygon. A boundary needs areas, not points or lines.")
    west, south, east, north = shapes.total_bounds
    if not (west >= -360 and east <= 360 and south >= -90.001 and north <= 90.001):
        raise CasecastError(f"{path} has coordinates that are not on Earth. Correct its coordinate system.")
    return shapes.set_geometry(shapes.make_valid(method="structure", keep_collapsed=False))


def read_countries(path: PathLike) -> gpd.GeoDataFrame:
    """One row a country: `code` (ISO 3166 alpha-3, and XKX for Kosovo), `name` and `geometry`."""
    shapes = read_outlines(path)
    if {"ISO_A3", "ADM0_A3", "ADMIN"} <= set(shapes.columns):
        # Natural Earth leaves ISO_A3 at -99 for France, Norway and the disputed places.
        codes = shapes["ISO_A3"].where(shapes["ISO_A3"] != "-99", shapes["ADM0_A3"])
        shapes = shapes.assign(code=codes.replace("KOS", "XKX"), name=shapes["ADMIN"])
    return _one_row_a_code(shapes, path, "Natural Earth's countries")


def read_irish_counties(path: PathLike) -> gpd.GeoDataFrame:
    """The 26 counties and Northern Ireland: `code` (ISO 3166-2), `name` and `geometry`."""
    shapes = read_outlines(path)
    if "COUNTY" in shapes.columns:
        names = shapes["COUNTY"].replace("NI", NORTHERN_IRELAND)
        shapes = shapes.assign(code=names.map(COUNTY_CODES), name=names)
    counties = _one_row_a_code(shapes, path, "lea_137.geojson")
    if missing := sorted(set(COUNTY_CODES) - set(counties["name"])):
        raise CasecastError(f"{path} lacks {', '.join(missing)}. Give a file of the whole island.")
    return counties


def _one_row_a_code(shapes: gpd.GeoDataFrame, path: PathLike, published: str) -> gpd.GeoDataFrame:
    if not {"code", "name"} <= set(shapes.columns):
        raise CasecastError(f"{path} is not laid out like {published}, and has no `code` and `name` columns.")
    columns = ["code", "name", "geometry"]
    shapes = shapes.loc[shapes["code"].notna(), columns]
    if shapes["code"].duplicated().any():
        shapes = shapes.dissolve("code", as_index=False)
    return shapes.sort_values("name", ignore_index=True)[columns]
