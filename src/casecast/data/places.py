"""Tell which country, US state or total a name or a code stands for, through ISO 3166."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from casecast.data.series import Reported

# Spellings that publishers and people use, and that ISO 3166 does not list.
_ALIASES = {
    "ARE": "UAE",
    "BES": "Bonaire, Saint Eustatius and Saba|Caribbean Netherlands",
    "BRN": "Brunei",
    "CIV": "Ivory Coast",
    "COD": "Congo (Kinshasa)|Democratic Republic of Congo|DR Congo|DRC|Congo, Dem. Rep.|Dem. Rep. Congo",
    "COG": "Congo (Brazzaville)|Congo, Rep.",
    "CPV": "Cape Verde",
    "FLK": "Falkland Islands|Falkland Islands (Islas Malvinas)",
    "FRO": "Faeroe Islands",
    "FSM": "Micronesia|Micronesia (country)",
    "GBR": "UK|Great Britain|Britain",
    "GRC": "EL",
    "IRL": "Republic of Ireland|Éire",
    "KOR": "Korea, South|Republic of Korea|Korea, Rep.",
    "MAC": "Macau|Macao SAR",
    "HKG": "Hong Kong SAR",
    "CHN": "Mainland China",
    "MAF": "Saint Martin",
    "MKD": "Macedonia",
    "MMR": "Burma",
    "MNP": "Northern Mariana Islands (Commonwealth of the)",
    "NLD": "Netherlands (Kingdom of the)|Holland",
    "PCN": "Pitcairn Islands",
    "PRK": "Korea, North",
    "PSE": "Palestine|West Bank and Gaza|occupied Palestinian territory"
    "|occupied Palestinian territory, including east Jerusalem",
    "RUS": "Russia",
    "SHN": "Saint Helena",
    "SWZ": "Swaziland",
    "SXM": "Sint Maarten",
    "TLS": "Timor|East Timor",
    "TUR": "Turkey",
    "VAT": "Holy See|Vatican|Vatican City",
    "VIR": "United States Virgin Islands|US Virgin Islands",
    "XKX": "Kosovo|XK|XKX|KOS|OWID_KOS"
    "|Kosovo (in accordance with UN Security Council resolution 1244 (1999))",
}

_AGGREGATE = re.compile(
    r"(world|global|worldwide|asia|europeanunion|(high|low|uppermiddle|lowermiddle|middle)income)"
    r"(excl.*|countries|\d*)"
    r"|(africa|asia|europe|oceania|americas|(north|south|latin)america|eu\d*|eueea)(total)?|americatotal"
)
_TOTAL = re.compile(
    r"(grand|sub)?total(e|es|s|t)?|totaal|overall|national|nationwide|nacional|nazionale|world|global|worldwide"
    r"|all(regions|countries|places|areas|states|ages|agegroups|persons|sexes)?|bothsexes|alle|tous|todos|tutti"
    r"|ensemble|(ins)?gesamt|summe|bundesweit|riket|ogolem|celkem|всего|итого|全国|合計|合计|総数|전국"
)
# The codes of FIPS 5-2 and their postal abbreviations. ISO 3166-2 gives the names.
_STATE_FIPS = (
    "01AL 02AK 04AZ 05AR 06CA 08CO 09CT 10DE 11DC 12FL 13GA 15HI 16ID 17IL 18IN 19IA 20KS 21KY 22LA 23ME "
    "24MD 25MA 26MI 27MN 28MS 29MO 30MT 31NE 32NV 33NH 34NJ 35NM 36NY 37NC 38ND 39OH 40OK 41OR 42PA 44RI "
    "45SC 46SD 47TN 48TX 49UT 50VT 51VA 53WA 54WV 55WI 56WY 60AS 66GU 69MP 72PR 78VI"
)
_STATES = {key: one[:2] for one in _STATE_FIPS.split() for key in (one[:2].lstrip("0"), one[2:].lower())}
# Georgia among the American states is no country, and neither is their CA.
_MIN_SHARE_NAMED = 2 / 3
# Many countries number their regions from 1, so a few numbers are no evidence of FIPS codes.
_MIN_NUMBERED_STATES = 45


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """What is left of a name without its case, accents, spacing, punctuation and footnote marks."""
    text = unicodedata.normalize("NFKD", name).casefold().replace("&", " and ")
    text = re.sub(r"\[\d+\]", "", text).replace("_", " ")
    text = re.sub(r"\bthe\b", "", re.sub(r"\bst\b", "saint", text))
    return "".join(filter(str.isalnum, text))


def country_code(name: str) -> str | None:
    """The ISO 3166 alpha-3 code for a country's name or code, in any letter case. Kosovo is XKX."""
    return _codes().get(fold(name))


def country_codes(names: Sequence[str]) -> list[str | None]:
    """A code for each name, provided that the list as a whole is one of countries."""
    codes = [None if is_aggregate(name) else country_code(name) for name in names]
    places = sum(not is_aggregate(name) for name in names)
    if sum(code is not None for code in codes) >= _MIN_SHARE_NAMED * places:
        return codes
    return [None] * len(names)


def is_aggregate(name: str) -> bool:
    """Is it the world, a continent, an income group or a table's own total?"""
    return is_total_name(name) or _AGGREGATE.fullmatch(fold(name)) is not None


def is_total_name(name: str) -> bool:
    """Does it name the sum of all the rows beside it?"""
    return _TOTAL.fullmatch(fold(name)) is not None


def us_state(name: str) -> str | None:
    """The FIPS code of a US state, given that code, its abbreviation or its name."""
    folded = fold(name).lstrip("0")
    return _STATES.get(folded) or (_state_names().get(folded) if len(folded) > 2 else None)


def us_states(names: Sequence[str]) -> list[str | None]:
    """A FIPS code for each name, provided that the list as a whole is one of states."""
    states = list(map(us_state, names))
    found, is_numbered = sum(map(bool, states)), any(name.isdigit() for name in names)
    least = max(_MIN_SHARE_NAMED * len(names), _MIN_NUMBERED_STATES * is_numbered)
    return states if found >= least else [None] * len(names)


def other_names(places: Sequence["Reported"]) -> list[list[str]]:
    """What else a reader might call each place: the file's other names for it, and the standard ones."""
    spellings = defaultdict[str | None, list[str]](list)
    for spelling, code in (*_codes().items(), *_STATES.items(), *_state_names().items()):
        spellings[code].append(spelling)
    names = [place.place or place.name for place in places]
    states, found = us_states(names), []
    for place, name, state in zip(places, names, states, strict=True):
        # Outside a list of countries or states, two or three letters are no code.
        key = state or place.code or (country_code(name) if len(name) > 3 or any(states) else None)
        found.append([*place.aliases, *filter(None, [place.place]), *spellings[key]])
    return found


def total_among(series: Mapping[str, "Reported"]) -> str | None:
    """Of the places that are sums of others, the one that is named as a total, or else the largest.

    Rates and shares do not add up, so only its name can tell that a place is the nation beside its states.
    """
    if any(one.group for one in series.values()):
        return None
    sums = [name for name, one in series.items() if one.aggregate]
    nations = [name for name in series if country_code(name) == "USA"]
    if 2 * sum(bool(us_state(name)) and not one.code for name, one in series.items()) >= len(series):
        sums = nations or sums
    if len(series) == 1 or not sums:
        return None
    return max(sums, key=lambda name: (is_total_name(name), series[name].counts.sum()))


@cache
def _state_names() -> dict[str, str]:
    import pycountry

    found = {one[:2]: pycountry.subdivisions.get(code=f"US-{one[2:]}") for one in _STATE_FIPS.split()}
    return {fold(state.name): fips for fips, state in found.items() if state} | {"washingtondc": "11"}


@cache
def _codes() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "name", "official_name", "common_name")
    codes = {}
    for country in pycountry.countries:
        spellings = dict(country)
        codes.update({fold(spellings[field]): country.alpha_3 for field in fields if field in spellings})
    codes.update({fold(name): code for code, names in _ALIASES.items() for name in names.split("|")})
    return codes
