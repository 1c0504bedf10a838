"""Each place's season and alarms, as results/seasons.json holds them. Reading it needs no NumPy."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from casecast.files import PathLike, read_json, write_json
from casecast.results import filenames
from casecast.seasons.records import Alarms, Judged, Season, Thresholds

RESULTS = "results/seasons.json"
SEASONS, PERIODS, ALARMS = (f"results/{name}.csv" for name in ("seasons", "season-periods", "alarms"))
SEASON_FIGURE, ALARM_FIGURE = (f"results/figures/{name}.pdf" for name in ("season", "alarms"))
SEASON_TABLE, ALARM_TABLE = (f"results/tables/{name}.tex" for name in ("season", "alarms"))
FIGURE_INDEX = "results/exhibits/season.json"

FORMAT_VERSION = 1


@dataclass(frozen=True)
class SeasonResults:
    """Both lists have each place once, in the run's order."""

    seasons: Sequence[Season]
    alarms: Sequence[Alarms]
    source: str
    label: str
    noun: str
    alpha: float

    @property
    def unit(self) -> str:
        return self.seasons[0].unit

    @cached_property
    def by_place(self) -> dict[str, tuple[Season, Alarms]]:
        return {
            season.place: (season, alarms) for season, alarms in zip(self.seasons, self.alarms, strict=True)
        }

    @cached_property
    def established(self) -> list[Season]:
        """Those that a report speaks of: the places with alarms, and then the largest."""
        alarmed = {one.place for one in self.alarms if one.current}
        shown = (one for one in self.seasons if one.is_in_reports)
        return sorted(shown, key=lambda one: (one.place not in alarmed, -one.peak[0]))

    @cached_property
    def judged(self) -> list[Alarms]:
        """Those with a current alarm come first, and then those with any."""
        known = (one for one in self.alarms if one.is_judged)
        return sorted(known, key=lambda one: (not one.current, not one.raised))


def stored_seasons(folder: PathLike = ".") -> SeasonResults | None:
    """Those of the run in a working folder, if its data are long enough to have any."""
    places = Path(folder, filenames.PLACES)
    return (
        read_seasons(Path(folder, RESULTS)) if places.exists() and read_json(places).get("seasonal") else None
    )


def write_seasons(path: PathLike, results: SeasonResults) -> None:
    about = {name: getattr(results, name) for name in ("source", "label", "noun", "alpha")}
    places = [
        {"place": place, "season": asdict(season), "alarms": asdict(alarms), **about}
        for place, (season, alarms) in results.by_place.items()
    ]
    write_json(path, {"format_version": FORMAT_VERSION, "places": places}, indent=None)


def read_seasons(path: PathLike) -> SeasonResults:
    places, seasons, alarms = read_json(path)["places"], [], []
    for place in places:
        season, judged = place["season"], place["alarms"]
        seasons.append(
            Season(**season | {"thresholds": season["thresholds"] and Thresholds(*season["thresholds"])})
        )
        alarms.append(Alarms(**judged | {"periods": [Judged(*row) for row in judged["periods"]]}))
    return SeasonResults(seasons, alarms, *(places[0][name] for name in ("source", "label", "noun", "alpha")))
