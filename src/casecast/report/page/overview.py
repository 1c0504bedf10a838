"""All places at a glance: a map, or without boundaries a small curve for each, and a count of trends."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from casecast.files import PathLike
from casecast.report.heading import forecasts_sentence, trends_sentence
from casecast.report.page.boundaries import find_boundaries
from casecast.report.page.explanations import CHANCES
from casecast.report.page.headline import NO_TREND, Headline, badge, level_badge
from casecast.report.page.map_paths import map_paths
from casecast.seasons.records import LEVELS
from casecast.tables.seasons import levels_sentence
from casecast.wording import counted, named

_MAX_MULTIPLES = 20
_LONGEST_CODE = 3


def overview(places: Mapping[str, Headline], own_boundaries: PathLike | None, noun: str) -> dict[str, Any]:
    """Of the places other than the total, by name. `titles` spells out those that are codes, such as OH."""
    names = [name for name, place in places.items() if not place.series.aggregate] or list(places)
    drawn, largest, titles = None, [], {}
    series = [places[name].series for name in names]
    if not series[0].group and (boundaries := find_boundaries(series, own_boundaries)):
        drawn = map_paths(boundaries)
        drawn["shapes"] = [{**shape, "place": names[shape["place"]]} for shape in drawn["shapes"]]
        titles = {
            names[at]: title
            for at, title in zip(boundaries.shapes["place"], boundaries.shapes["name"], strict=True)
            if at >= 0 and title and _is_code(names[at])
        }
        mapped = {shape["place"] for shape in drawn["shapes"]}
        absent = [name for name in places if name not in mapped]
        note = f"Not on the map: {named(absent, noun)}." if absent else ""
    else:
        by_size = sorted(places, key=lambda name: -latest.value if (latest := places[name].latest) else 0)
        by_size.sort(key=lambda name: not places[name].alarm)
        largest = [name for name in places if name in by_size[:_MAX_MULTIPLES]]
        largest.sort(key=lambda name: not places[name].alarm)
        note = "Each curve has its own scale."
        if len(largest) < len(places):
            why = f"{'alarms or ' * bool(places[largest[0]].alarm)}the highest latest values"
            note = f"These are the {counted(len(largest), noun)} with {why}. {note}"
    titled = {titles.get(name, name): one for name, one in places.items()}
    words = {title: one.trend.word for title, one in titled.items() if one.trend and one.trend.has_word}
    directions = {title: one.direction for title, one in titled.items()}
    counts = Counter(place.word for place in places.values())
    levels = Counter(place.intensity for place in places.values())
    return {
        "map": drawn,
        "multiples": largest,
        "titles": titles,
        "note": note,
        "headline": trends_sentence(words, noun) or f"No {noun} has enough values for a trend.",
        "forecasts": forecasts_sentence(directions, next(iter(places.values())).period, noun),
        "levels": levels_sentence({title: one.intensity for title, one in titled.items()}, noun),
        "level_key": [
            {**level_badge(level), "count": levels[level]}
            for level in (*reversed(LEVELS), "")
            if level or levels[level]
        ],
        "key": [
            {**badge(word), "chances": chances, "count": counts[word]}
            for word, chances in CHANCES.items()
            if word != NO_TREND or counts[word]
        ],
    }


def _is_code(name: str) -> bool:
    return len(name) <= _LONGEST_CODE and (name.isupper() or name.isdigit())
