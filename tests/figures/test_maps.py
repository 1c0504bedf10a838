import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from pyproj import Geod
from support.lettering import Page
from support.reports import pdf_text
from support.shared import shared

from casecast.data.borders import read_countries, read_irish_counties
from casecast.data.reading.files import read_cases
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.figures.choropleth import NO_DATA, quantile_scale
from casecast.figures.country_maps import EUROPE, WORLD, country_map, growth_map, join
from casecast.figures.county_maps import fortnight_map, project_counties
from casecast.figures.page import Versions, save
from casecast.figures.settings import FigureSettings
from casecast.figures.style import styled
from casecast.maps.counts import county_snapshot
from casecast.paths import BUNDLED
from casecast.workflow.stages.world import draw_comparisons, draw_curve, draw_maps


@pytest.fixture(scope="module")
def countries():
    return read_countries(BUNDLED / "countries.geojson")


@pytest.fixture(autouse=True)
def default_style():
    with styled():
        yield


def words(figure):
    return " ".join(
        " ".join(text.get_text() for text in figure.findobj(lambda o: hasattr(o, "get_text"))).split()
    )


@pytest.mark.parametrize("published", [False, True])
def test_france_norway_and_kosovo_are_coloured_and_the_rest_grey_and_listed(countries, published):
    if published:
        countries = read_countries(shared("data/mirror/ne_50m_admin_0_countries.geojson"))
    values = pd.Series({"FRA": 1.0, "NOR": 20.0, "XKX": 300.0, "ESP": math.nan})
    shapes = join(countries, values, EUROPE)
    figure = country_map(shapes, EUROPE, quantile_scale(values), "Title", "Unit")
    fills = map(to_hex, figure.axes[0].collections[0].get_facecolors())
    coloured = {name for name, fill in zip(shapes["name"], fills, strict=True) if fill != NO_DATA.lower()}
    assert coloured == {"France", "Norway", "Kosovo"}
    assert "Spain" in words(figure).partition("No data:")[2]


@pytest.mark.parametrize("view", [WORLD, EUROPE])
def test_the_projections_keep_areas(countries, view):
    some = countries[countries["code"].isin(["FIN", "IRL", "TUR", "ISL"])]
    on_earth = [abs(Geod(ellps="WGS84").geometry_area_perimeter(s)[0]) for s in some.orient_polygons()]
    np.testing.assert_allclose(join(some, pd.Series(dtype=float), view).area, on_earth, rtol=0.002)


def test_one_outlier_leaves_the_shades_in_use():
    values = np.random.default_rng(1).uniform(100, 1000, 150)
    scale = quantile_scale([*values, 1e9])
    shades = pd.Series([scale.colour(value) for value in values]).value_counts()
    assert len(shades) == 7
    assert shades.max() < 30


@pytest.mark.parametrize("values", [[], [0, 0], [math.nan], [5, 5, 5], [0.001, 1e12]])
def test_any_values_give_a_scale(values):
    scale = quantile_scale(values)
    assert len(set(scale.labels())) == len(scale.colours) >= 2
    assert scale.colour(0) != NO_DATA


@pytest.mark.parametrize(
    ("width", "said", "unsaid"),
    [(160, "Dublin 4,506 (334)", "4506"), (76, "4506", "Dublin"), (50, "", "4506")],
)
def test_counties_get_the_fullest_labels_that_have_room(tmp_path, width, said, unsaid):
    counts = county_snapshot(read_cases(BUNDLED / "county_cases.csv"), "last")
    shapes = project_counties(read_irish_counties(BUNDLED / "irish_counties.geojson"))
    with styled(FigureSettings(width=width, size=7.5)):
        save(fortnight_map(shapes, counts), tmp_path / "map.pdf", "HPSC")
    page = Page(tmp_path / "map.pdf")
    assert page.faults() == []
    assert said in page.text and unsaid not in page.text


@pytest.mark.parametrize(
    ("codes", "said"),
    [
        ([math.nan, math.nan], "No place in this run is a country"),
        (["IRL", math.nan], "Lambert azimuthal"),
        (["IRL", "BRA"], "Equal Earth"),
    ],
)
def test_the_growth_map_fits_the_places(countries, codes, said):
    league = pd.DataFrame(
        {
            "place": ["A", "B"],
            "code": codes,
            "weekly_growth": [0.3, math.nan],
            "origin": pd.Timestamp("2021-02-16"),
        }
    )
    figure, caption = growth_map(league, countries)
    assert said in (caption or words(figure))
    assert (caption is None) == ("is a country" in said)


def test_a_few_days_of_another_disease_are_drawn_as_what_they_are(countries, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts = pd.Series([3.0, 1, 4, 1, 5], pd.date_range("2025-03-01", periods=5))
    table = CaseTable(
        "long", "own.csv", [Reported("Ireland", counts, code="IRL")], measure="measles", label="measles"
    )
    compare = {"countries": ["Ireland", "Italy"], "start": "2020-12-15", "end": "2021-02-15"}
    exhibits = [
        draw_curve(table, "2021-02-23", "own.csv", Versions()),
        *draw_comparisons(table, compare, "own.csv", Versions()),
        *draw_maps(table, countries, "2021-02-22", "own.csv", Versions()),
    ]
    curve, pair, world, _ = (pdf_text(exhibit.path) for exhibit in exhibits)
    assert "Daily measles in 1 country" in curve and "Total: 14 up to 5 March 2025" in curve
    assert "Italy: no data" in pair
    assert "Measles in the 14 days to 5 March 2025" in world
    assert "per million" not in pair + world
