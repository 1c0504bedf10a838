"""Find the shape of each place of a case file in a boundary file."""

import logging
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

import geopandas as gpd
import pandas as pd
import shapely

from casecast.data.places import fold
from casecast.errors import CasecastError, did_you_mean

log = logging.getLogger(__name__)

_MAX_NAMES_SHOWN = 20

Spellings = Mapping[str, Sequence[str]]  # for each place's name, the codes and other names that it has


def match_regions(
    places: Spellings, shapes: gpd.GeoDataFrame, source: str, field: str | None = None
) -> dict[str, shapely.Geometry]:
    """Each place's shape, in the places' order. Shapes with one name are joined.

    `field` holds the names. By default it is the one that matches the most places.
    """
    fields = {str(name): _texts(shapes[name]) for name in shapes.columns if name != shapes.geometry.name}
    if not fields:
        raise CasecastError(f"{source} has shapes and no names. Give each region its name in a field.")
    if field is not None and field not in fields:
        raise CasecastError(f"{source} has no field {field!r}. {did_you_mean(field, fields)}")
    matches = {name: _match(places, values) for name, values in fields.items() if field in (None, name)}
    # Of two fields that match alike, the one with fewer names to spare is at the places' level.
    best = max(matches, key=lambda name: (len(matches[name]), -fields[name].nunique()))
    found, values = matches[best], fields[best]
    if not found:
        raise CasecastError(_nothing_matches(places, {name: fields[name] for name in matches}, source))
    unmatched = [place for place in places if place not in found]
    spare = sorted(set(values) - {value for matched in found.values() for value in matched} - {""})
    if unmatched and spare:
        raise CasecastError(
            f"The field {best!r} of {source} matches {len(found)} of the {len(places)} places. These have no "
            f"boundary: {_with_nearest(unmatched, spare)}. Spell them as the boundaries do, or name each "
            "with --leave-out (config: leave_out)."
        )
    if unmatched:
        log.warning("Left out, as %s has no boundary for them: %s.", source, listed(unmatched))
    log.info("%d regions, named by the field %r of %s", len(found), best, source)
    if spare:
        log.info("Left out, as they have no counts: %s.", listed(spare))
    return {
        place: shapely.union_all(shapes.geometry[values.isin(found[place])].to_numpy())
        for place in places
        if place in found
    }


def _texts(column: pd.Series) -> pd.Series:
    return pd.Series([str(value) for value in column], column.index, object).where(column.notna(), "")


def _key(name: str) -> str:
    """A code is the same with leading zeros, and as the decimal that a spreadsheet made of it."""
    code = re.fullmatch(r"0*(\d+)(\.0+)?", name.strip())
    return code[1] if code else fold(name)


def _match(places: Spellings, values: pd.Series) -> dict[str, list[str]]:
    """The values that name each place. Exact spellings are taken first, and no value twice."""
    free = set(values) - {""}
    found = {place: [place] for place in places if place in free}
    alike: dict[str, list[str]] = {}
    for value in sorted(free - set(found)):
        alike.setdefault(_key(value), []).append(value)
    alike.pop("", None)
    for place, others in places.items():
        for spelling in (place, *others):
            if place not in found and _key(spelling) in alike:
                found[place] = alike.pop(_key(spelling))
    return found


def _nearest(place: str, values: Sequence[str]) -> list[str]:
    by_key, key = {_key(value): value for value in values if _key(value)}, _key(place)
    near = get_close_matches(key, by_key, n=2, cutoff=0.5)
    near += [other for other in by_key if key and (key in other or other in key) and other not in near]
    return [by_key[other] for other in near[:2]]


def _with_nearest(places: Sequence[str], values: Sequence[str]) -> str:
    lines = []
    for place in places[:_MAX_NAMES_SHOWN]:
        near = listed(_nearest(place, values))
        lines.append(f"{place!r} (nearest: {near})" if near else f"{place!r} (none near)")
    return "; ".join(lines) + _and_more(places)


def _nothing_matches(places: Spellings, fields: Mapping[str, pd.Series], source: str) -> str:
    values = sorted({value for column in fields.values() for value in column})
    examples = ", ".join(f"{name} ({column.iloc[0]!r})" for name, column in fields.items())
    return (
        f"No field of {source} names any of the places: {_with_nearest(list(places), values)}. "
        f"It has {examples}. Give boundaries that name the places as the counts do."
    )


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(repr, names[:_MAX_NAMES_SHOWN])) + _and_more(names)


def _and_more(names: Sequence[str]) -> str:
    return f" and {len(names) - _MAX_NAMES_SHOWN} more" if len(names) > _MAX_NAMES_SHOWN else ""
