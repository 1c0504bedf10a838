"""What the user knows, and the file does not say: delays, wrong counts, and the generation time. It needs
no NumPy.
"""

import datetime
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from casecast.errors import CasecastError, did_you_mean
from casecast.settings import require

LONGEST_DELAY = 60  # days, for its mean and its standard deviation
LONGEST_EXCLUSION, LONGEST_GENERATION = 366, 60  # days


@dataclass(frozen=True)
class Exclusion:
    first: datetime.date
    last: datetime.date
    place: str | None = None  # as the file spells it; None is every place


@dataclass(frozen=True)
class Reporting:
    delay: tuple[float, float] | None = None  # its mean and standard deviation, in days
    exclusions: tuple[Exclusion, ...] = ()


UNKNOWN = Reporting()


def parse_delay(given: Sequence[float] | None) -> tuple[float, float] | None:
    if given is None:
        return None
    mean, sd = _mean_and_sd(given, "The delay", "--delay 5 3")
    require(
        0 < mean <= LONGEST_DELAY and 0 < sd <= LONGEST_DELAY,
        f"The delay's mean and standard deviation must be above 0 and at most {LONGEST_DELAY} days, "
        f"not {mean:g} and {sd:g}.",
    )
    return mean, sd


def _mean_and_sd(given: Sequence[float], what: str, example: str) -> tuple[float, float]:
    try:
        mean, sd = map(float, () if isinstance(given, str) else given)
    except (TypeError, ValueError):
        mean = sd = math.nan
    require(
        math.isfinite(mean + sd),
        f"{what} is a mean and a standard deviation in days, as in {example}, not {given!r}.",
    )
    return mean, sd


def parse_exclusions(ranges: Iterable[object], place: str | None = None) -> tuple[Exclusion, ...]:
    """Each of `ranges` is a date, or text such as 2024-05-23..2024-05-26."""
    return tuple(_exclusion(one, place) for one in ranges)


def require_within(exclusions: Sequence[Exclusion], places: Sequence[Any]) -> None:
    """A date outside the data is a typo, and to ignore it would leave the wrong counts in."""
    for one in exclusions:
        own = [place.counts.index for place in places if one.place in (None, place.name)]
        first, last = min(days[0] for days in own).date(), max(days[-1] for days in own).date()
        require(
            one.first <= last and one.last >= first,
            f"Cannot exclude {one.first}{f'..{one.last}' * (one.last > one.first)}: "
            f"the data run from {first} to {last}.",
        )


def _exclusion(given: object, place: str | None) -> Exclusion:
    text = f"{given:%Y-%m-%d}" if isinstance(given, datetime.date) else str(given)
    try:
        first, last = (datetime.date.fromisoformat(day.strip()) for day in (text.split("..", 1) * 2)[:2])
    except ValueError:
        raise CasecastError(
            f"Cannot exclude {text!r}. Give a date or a range, as in 2024-05-23 or 2024-05-23..2024-05-26."
        ) from None
    require(first <= last, f"Cannot exclude {text}, which ends before it starts.")
    require(
        (last - first).days < LONGEST_EXCLUSION,
        f"Cannot exclude {text}: the limit is {LONGEST_EXCLUSION} days. Start the window after it instead.",
    )
    return Exclusion(first, last, place)


class Disease(NamedTuple):
    mean: float  # days
    sd: float
    source: str


# Where only the serial interval is well known, it stands in, as it does in EpiEstim.
DISEASES = {
    "covid-19": Disease(3.99, 2.96, "the generation time in Toronto in 2020; Knight and Mishra 2020"),
    "ebola": Disease(15.3, 9.3, "the serial interval in West Africa; WHO Ebola Response Team 2014"),
    "influenza": Disease(2.6, 1.5, "the serial interval; Ferguson and others 2005"),
    "measles": Disease(14.9, 3.9, "the serial interval; Groendyke and others 2011"),
    "sars": Disease(8.4, 3.8, "the serial interval in 2003; Lipsitch and others 2003"),
}
_OTHER_NAMES = {"covid": "covid-19", "flu": "influenza"}


def generation_time(given: Sequence[float] | None, disease: str | None) -> tuple[float, float] | None:
    """The mean and the standard deviation. Without either argument there is none: no disease is assumed."""
    require(given is None or disease is None, "Give either a generation time or a disease, not both.")
    if disease is not None:
        return disease_named(disease)[:2]
    if given is None:
        return None
    mean, sd = _mean_and_sd(given, "The generation time", "--generation-time 4 3")
    require(
        1 < mean <= LONGEST_GENERATION and 0 < sd <= LONGEST_GENERATION,
        f"The generation time's mean must be above 1 day, its standard deviation above 0, and both at most "
        f"{LONGEST_GENERATION} days, not {mean:g} and {sd:g}.",
    )
    return mean, sd


def disease_named(name: str) -> Disease:
    key = _OTHER_NAMES.get(str(name).lower(), str(name).lower())
    require(
        key in DISEASES,
        f"No generation time is listed for {name!r}. {did_you_mean(key, list(DISEASES))} "
        "For another disease, use --generation-time MEAN SD.",
    )
    return DISEASES[key]
