"""What is found of one series' season and alarms, in JSON's types. It needs no NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

LEVELS = ("baseline", "low", "medium", "high", "very high")
CHANCES = tuple(f"chance_{level.replace(' ', '_')}" for level in LEVELS)
CURRENT_PERIODS = 2  # an alarm in one of the last so many is news

Columns = dict[str, list[Any]]  # of a table. Dates are ISO, and None is a blank


class Thresholds(NamedTuple):
    epidemic: float
    medium: float
    high: float
    very_high: float
    post_epidemic: float | None

    @property
    def limits(self) -> list[float]:
        """Above which each level after the baseline begins. None is under the epidemic threshold."""
        return [
            max(limit, self.epidemic) for limit in (self.epidemic, self.medium, self.high, self.very_high)
        ]


@dataclass(frozen=True)
class Season:
    """Each estimate is a median, and then the ends of its 95% band. `notes` say why anything is lacking."""

    place: str
    step: str
    kind: Literal["count", "rate", "share"]
    percent: bool = False  # its values are percentages
    notes: Sequence[str] = ()
    name: str = ""  # such as 2024-25, if the series has seasons
    start: int = 0  # the number of a season's first week or month
    earlier: Sequence[str] = ()  # the seasons behind the thresholds
    thresholds: Thresholds | None = None
    model: str = ""
    latest: str = ""  # the last day of the period that is judged
    level: str = ""
    onset: str = ""
    peak_date: Sequence[str] = ()
    chance_peak_passed: float | None = None
    peak: Sequence[float] = ()
    total: Sequence[float] = ()
    periods: Columns = field(default_factory=dict)  # date, reported, the bands, level and CHANCES
    is_established: bool = False  # by earlier seasons or by the user, so that reports may speak of it

    @property
    def unit(self) -> str:
        return self.step.partition("-")[0]

    @property
    def is_in_reports(self) -> bool:
        return self.is_established and bool(self.peak)

    def row(self) -> dict[str, Any]:
        """As `casecast season` prints it."""

        def band(name: str) -> dict[str, Any]:
            values = getattr(self, name) or [None] * 3
            return dict(zip((name, f"{name}_lower_95", f"{name}_upper_95"), values, strict=True))

        limits = self.thresholds[:4] if self.thresholds else [None] * 4
        return {
            "place": self.place,
            "season": self.name or None,
            **dict(zip(("threshold", "medium", "high", "very_high"), limits, strict=True)),
            "level": self.level or None,
            "onset": self.onset or None,
            **band("peak_date"),
            "chance_peak_passed": self.chance_peak_passed,
            **band("peak"),
            **band("total"),
        }


class Judged(NamedTuple):
    """One week or month. `alarm` is None where it is neither unusual nor known to be normal."""

    date: str
    reported: float | None
    expected: float | None = None
    upper: float | None = None
    alarm: bool | None = None
    chance: float = 0.0  # of an alarm with no outbreak


@dataclass(frozen=True)
class Alarms:
    place: str
    step: str
    periods: Sequence[Judged] = ()
    reason: str = ""  # why the history does not serve for some of them, or for any

    @property
    def unit(self) -> str:
        return self.step.partition("-")[0]

    @property
    def is_judged(self) -> bool:
        return any(one.alarm is not None or one.upper is not None for one in self.periods)

    @property
    def raised(self) -> list[Judged]:
        return [one for one in self.periods if one.alarm]

    @property
    def current(self) -> list[Judged]:
        return [one for one in self.periods[-CURRENT_PERIODS:] if one.alarm]
