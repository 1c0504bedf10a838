"""Where each place is heading, as results/outlook.json holds it. Reading it needs no NumPy."""

import datetime
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from casecast.files import PathLike, read_json, write_json
from casecast.forecasting.nowcasting.certainty import are_too_few
from casecast.wording import LIKELY, VERY_LIKELY, period_of

OUTLOOK = "results/outlook.json"
OUTLOOK_FIGURE = "results/figures/outlook.pdf"
OUTLOOK_INDEX = "results/exhibits/outlook.json"

FORMAT_VERSION = 1
# As many as one page holds, in a table and in a figure.
MAX_PLACES_SHOWN = 20

RISING, LIKELY_RISING, UNCLEAR = "Rising", "Likely rising", "No clear change"
LIKELY_FALLING, FALLING, TOO_FEW, NO_FORECAST = "Likely falling", "Falling", "Too few to tell", "No forecast"
DIRECTIONS = (RISING, LIKELY_RISING, UNCLEAR, LIKELY_FALLING, FALLING, TOO_FEW, NO_FORECAST)


@dataclass(frozen=True)
class NextPeriod:
    """The total of the week or month after the last one reported, beside that one's."""

    last_end: str  # ISO dates
    end: str
    last: float
    lower: float  # the 95% interval
    median: float
    upper: float
    chance_of_rise: float
    chance_of_fall: float
    observed: float | None = None  # where the data go on past the origin


@dataclass(frozen=True)
class Curves:
    """One value a day, week or month. The dates are ISO, and a period's is its last day."""

    dates: list[str] = field(default_factory=list)
    observed: list[float] = field(default_factory=list)
    later_dates: list[str] = field(default_factory=list)  # after the origin, so no model has seen them
    later: list[float] = field(default_factory=list)
    forecast_dates: list[str] = field(default_factory=list)
    quantiles: dict[str, list[float]] = field(default_factory=dict)  # by level, such as "0.5"


@dataclass(frozen=True)
class Outlook:
    place: str
    measure: str
    source: str
    step: str  # day, week or month
    origin: str
    model: str | None
    reason: str  # why there is no `next_period`
    next_period: NextPeriod | None
    curves: Curves
    kind: str = "count"  # or rate, or share. Those are averaged over a week, where counts are summed
    aggregate: bool = False  # it is a sum of other places
    signal_weights: dict[str, float] = field(default_factory=dict)  # in the model, by the signal's name
    total_note: str = ""  # whether a total's forecast is the sum of its parts'
    noun: str = "place"  # what one series is called
    model_notes: list[str] = field(default_factory=list)  # the general notes of all its models' forecasts

    @property
    def period(self) -> str:
        return period_of(self.step)

    @property
    def direction(self) -> str:
        return direction_of(self.next_period, self.kind)


def direction_of(coming: NextPeriod | None, kind: str) -> str:
    if coming is None:
        return NO_FORECAST
    if kind == "count" and is_count(coming.last) and are_too_few(coming.last, coming.median):
        return TOO_FEW
    for chance, sure, likely in (
        (coming.chance_of_rise, RISING, LIKELY_RISING),
        (coming.chance_of_fall, FALLING, LIKELY_FALLING),
    ):
        if chance >= LIKELY:
            return sure if chance >= VERY_LIKELY else likely
    return UNCLEAR


def is_count(value: float) -> bool:
    """As opposed to an estimate with decimals, which need not move by a whole case."""
    return abs(value - round(value)) < 1e-6


def as_date(iso: str) -> datetime.date:
    return datetime.date.fromisoformat(iso)


def shown_first(outlooks: Sequence[Outlook]) -> list[Outlook]:
    """The places that the summary has room for: all of them in order, or else the largest."""
    if len(outlooks) <= MAX_PLACES_SHOWN:
        return list(outlooks)
    return sorted(outlooks, key=lambda o: -o.next_period.last if o.next_period else 1)[:MAX_PLACES_SHOWN]


def write_outlooks(path: PathLike, outlooks: Sequence[Outlook]) -> None:
    places = [{**asdict(outlook), "direction": outlook.direction} for outlook in outlooks]
    write_json(path, {"format_version": FORMAT_VERSION, "places": places})


def read_outlooks(path: PathLike) -> list[Outlook]:
    return [_outlook(record) for record in read_json(path)["places"]]


def _outlook(record: dict[str, Any]) -> Outlook:
    del record["direction"]
    coming, curves = record.pop("next_period"), record.pop("curves")
    return Outlook(**record, next_period=coming and NextPeriod(**coming), curves=Curves(**curves))
