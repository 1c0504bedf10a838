"""The shipped config is a study of Ireland's daily cases. A run on another file takes only what suits it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from casecast.data.places import country_code
from casecast.workflow.survey import survey

Config = dict[str, Any]

# Past this many named places, jobs are batched as they are for `places: all`.
MAX_UNBATCHED_PLACES = 12
# The days that hold the default horizon's periods, whichever months they are.
HORIZON_DAYS = {"day": 14, "week": 28, "month": 92}
_SHORTEST_QUARTER = 89

_THESIS_PLACES = ["Ireland", "Italy", "United States"]
_THESIS_END = "2021-02-16"
_EVERY_OUTPUT = {"figures", "tables", "thesis", "backtest", "maps", "spatial", "report"}


def held_back(unit: str) -> str:
    """The window's end that leaves the default horizon to test on."""
    return f"last-{_SHORTEST_QUARTER if unit == 'month' else HORIZON_DAYS[unit]}"


def needs_no_reading(config: Config, own_layers: Sequence[Mapping[str, Any]]) -> bool:
    """Are the rules the same whatever the file holds? Then a parent workflow can make it during the run."""
    given = {key for layer in own_layers for key in layer}
    return {"places", "window"} <= given and "maps" not in config["outputs"]


def adapt_to_own_file(config: Config, own_layers: Sequence[Mapping[str, Any]]) -> Config:
    """What is still the thesis's is told by its content, since a user's config may be a copy of ours."""
    path = config["cases"].get("file")
    if not path or not Path(path).expanduser().exists():
        return config
    found = survey(str(Path(path).expanduser()), config["cases"])
    config, unit = dict(config), config["step"] or found.unit
    thesis_countries = set(map(country_code, _THESIS_PLACES))
    places = [] if config["places"] == "all" else config["places"]
    untouched = [(place["name"], place.get("end")) for place in places] == [
        (n, _THESIS_END) for n in _THESIS_PLACES
    ]
    if untouched and found.places and (unit != "day" or not thesis_countries <= set(found.countries)):
        places = [{"name": name} for name in found.places]
        config["places"] = places if len(places) <= MAX_UNBATCHED_PLACES else "all"
    irish = unit == "day" and any(country_code(place["name"]) == "IRL" and "end" in place for place in places)
    if not irish and set(config["outputs"]) == _EVERY_OUTPUT:
        config = _without_ireland(config, len(found.countries) > 1)
    if unit != "day":
        given = {key for layer in own_layers for key in layer}
        if not given & {"horizon", "window"} and config["horizon"] == HORIZON_DAYS["day"]:
            config["horizon"] = HORIZON_DAYS[unit]
            if config["window"] == {"end": held_back("day")}:
                config["window"] = {"end": held_back(unit)}
    return config


def _without_ireland(config: Config, countries: bool) -> Config:
    unwanted = {"thesis"}
    areas = [area if isinstance(area, dict) else {"name": area} for area in config["spatial"]["areas"]]
    own_regions = any("regions" in area.get("regional", {}) for area in areas)
    if [area["name"] for area in areas] == ["Ireland"] and not own_regions:
        unwanted.add("spatial")
    maps = config["maps"]
    if maps["county_source"] == "county_cases":
        maps = {**maps, "county_source": None}
    if not countries and not maps["county_source"]:
        unwanted.add("maps")
    return {**config, "maps": maps, "outputs": [name for name in config["outputs"] if name not in unwanted]}
