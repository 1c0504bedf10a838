"""Where the spatial models' files live, relative to the working folder. {area} is the area's slug."""

_DATA = "results/spatial/{area}"
_FIGURES = "results/figures/spatial/{area}"
_TABLES = "results/tables/spatial/{area}"


def within(folder: object, names: dict[str, str]) -> dict[str, str]:
    return {key: f"{folder}/{name}" for key, name in names.items()}


def _named(suffix: str, *keys: str) -> dict[str, str]:
    return {key: f"{key}.{suffix}" for key in keys}


def _figures(*names: str) -> dict[str, str]:
    return {f"{name}_figure": f"{name}.pdf" for name in names}


def _tables(folder: str, *names: str) -> dict[str, str]:
    return {f"{name}_{kind}": f"{folder}/{name}.{kind}" for name in names for kind in ("tex", "csv")}


# The gravity SEIRD model.
_RASTERS = {"population": "population.tif", "fine": "population_fine.tif", "region_map": "regions.tif"}
GRID = within(_DATA, _RASTERS | _named("npz", "residents") | _named("json", "grid"))
CALIBRATION = within(_DATA, _named("json", "calibration"))
SIMULATION = within(_DATA, _named("csv", "totals", "regions", "scenarios") | _named("tif", "infectious"))
FIGURES = within(
    _FIGURES, _figures("population", "fit", "scenarios", "days") | {"mp4": "spread.mp4", "gif": "spread.gif"}
)
TABLES = _tables(_TABLES, "grid", "fit", "regions")
INDEX = f"{_DATA}/exhibits.json"

# The regional model: the names in a folder of the user's choice, and then their paths in the workflow.
DATA = {
    **_named("csv", "forecast", "quantiles", "observed", "regions", "reproduction", "averted", "scenarios"),
    "shapes": "regions.geojson",
    "grid": "forecast.tif",
    "fit": "fit.json",
}
FORECAST_FIGURES = _figures("regions", "cells", "curves", "reproduction")
SCENARIO_FIGURE = _figures("scenarios")

REGIONAL_DATA = within(f"{_DATA}/regional", DATA)
REGIONAL_FIGURES = within(f"{_FIGURES}/regional", FORECAST_FIGURES)
REGIONAL_TABLE = _tables(f"{_TABLES}/regional", "regions")
REGIONAL_INDEX = f"{_DATA}/regional/exhibits.json"
SCENARIO_FIGURES = within(f"{_FIGURES}/regional", SCENARIO_FIGURE)
SCENARIO_TABLE = _tables(f"{_TABLES}/regional", "averted")
SCENARIO_INDEX = f"{_DATA}/regional/scenarios.exhibits.json"
BACKTEST = within(f"{_DATA}/regional", {"forecasts": "backtest.csv", "scores": "scores.csv"})
BACKTEST_TABLE = _tables(f"{_TABLES}/regional", "backtest")
BACKTEST_INDEX = f"{_DATA}/regional/backtest.exhibits.json"
