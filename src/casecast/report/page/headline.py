"""What the page says of one place in words: its headline, its figures, and its row of the table."""

import datetime
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from casecast.data.series import Reported
from casecast.forecasting.nowcasting.evidence import NEARLY_ALL
from casecast.report.heading import forecast_change, heading_sentence
from casecast.report.page.past_forecasts import TrackRecord
from casecast.results.nowcasts import Trend
from casecast.results.outlook import NextPeriod, as_date, direction_of
from casecast.seasons.records import LEVELS, Alarms, Season
from casecast.tables.seasons import alarm_sentence, date_band, short_date
from casecast.wording import (
    MONTHS,
    NOTHING,
    amount,
    chance,
    fixed,
    graded_chance,
    measured,
    percent,
    significant,
)

PER_PEOPLE = 100_000
NO_TREND = "no trend"
# Each trend's arrow, so that colour never stands alone.
ARROWS = {"growing": "↑", "likely growing": "↗", "unclear": "→", "likely falling": "↘", "falling": "↓"}
ARROWS |= {NO_TREND: "–"}


class Period(NamedTuple):
    """A day's, week's or month's value, with its 95% band if it is an estimate."""

    unit: str
    end: datetime.date
    value: float
    lower: float = math.nan
    upper: float = math.nan

    @property
    def name(self) -> str:
        month = MONTHS[self.end.month - 1][:3]
        if self.unit == "month":
            return f"{month} {self.end.year}"
        return f"{'week to ' * (self.unit == 'week')}{self.end.day} {month}"


class Cell(NamedTuple):
    text: str = NOTHING
    order: float | str = ""  # what the column is sorted by
    detail: str = ""
    badge: dict[str, Any] | None = None  # stands for the text


@dataclass(frozen=True)
class Headline:
    series: Reported
    period: str  # week or month: what its trend and its forecast compare
    problem: str  # why there is no forecast
    latest: Period | None
    nowcast: Period | None  # only where late reports were estimated
    coming: Period | None
    next_period: NextPeriod | None  # the same, if it is a week or a month
    trend: Trend | None
    threshold: tuple[float, Period] | None  # the period's value is its chance of reaching the threshold
    record: TrackRecord | None
    season: Season | None = None  # only one that is established
    alarms: Alarms | None = None  # only if any count was judged

    def number(self, value: float) -> str:
        return measured(value, self.series.kind, suffix(self.series))

    def band(self, period: Period) -> str:
        return f"{self.number(period.lower)} to {self.number(period.upper)}"

    @property
    def direction(self) -> str:
        return direction_of(self.next_period, self.series.kind)

    @property
    def incompleteness(self) -> str:
        """Of the latest value, if it has any."""
        latest, nowcast, marked = self.latest, self.nowcast, self.series.incomplete_from
        if (
            latest
            and nowcast
            and self.series.kind != "share"
            and latest.value < (1 - NEARLY_ALL) * nowcast.value
        ):
            return f"incomplete, about {percent(latest.value / nowcast.value)}"
        return "incomplete" if latest and marked and latest.end >= marked.date() else ""

    @property
    def rate(self) -> float | None:
        people = self.series.population if self.series.kind == "count" else None
        return PER_PEOPLE * self.latest.value / people if people and self.latest else None

    @property
    def chance_of_growth(self) -> float | None:
        return self.trend.chance_of_growth if self.trend else None

    @property
    def word(self) -> str:
        return NO_TREND if self.trend is None or self.chance_of_growth is None else self.trend.word

    def badge(self) -> dict[str, Any]:
        if (share := self.chance_of_growth) is None:
            word = self.trend.word if self.trend and self.trend.too_few else NO_TREND
            return {**badge(NO_TREND), "word": word.capitalize(), "chance": "", "order": ""}
        return {**badge(self.word), "chance": graded_chance(share), "order": share}

    def sentence(self) -> str:
        heading = heading_sentence(self.trend, self.next_period, self.series.kind, self.period)
        if (trend := self.trend) is None or self.chance_of_growth is None:
            return f"{heading} {(trend and trend.too_few) or 'The values are too few to estimate a trend.'}"
        unit, days = ("month", 365.25 / 12) if self.series.step.unit == "month" else ("week", 7)
        middle, low, high = (
            NOTHING if rate is None else percent(math.expm1(days * rate), signed=True)
            for rate in (trend.growth, trend.growth_lower, trend.growth_upper)
        )
        pace = f", {trend.pace}" if trend.pace else ""
        text = f"{heading} The trend is {middle} a {unit} (95%: {low} to {high}){pace}."
        if trend.r is not None:
            text += f" R is {fixed(trend.r, 2)} ({fixed(trend.r_lower, 2)} to {fixed(trend.r_upper, 2)})."
        return text

    @property
    def intensity(self) -> str:
        """The season's level, if it has one."""
        return self.season.level if self.season else ""

    @property
    def alarm(self) -> str:
        return alarm_sentence(self.alarms) if self.alarms else ""

    def facts(self) -> list[dict[str, str]]:
        facts = []
        if latest := self.latest:
            rate = "" if self.rate is None else f"{amount(self.rate)} per {PER_PEOPLE:,}"
            if self.series.kind == "share" and self.series.upper == 1:
                rate = f"{significant(100 * latest.value)}%"
            detail = "; ".join(filter(None, [self.incompleteness, rate]))
            facts.append((f"Reported, {latest.name}", self.number(latest.value), detail))
        for kind, period in (("Nowcast", self.nowcast), ("Forecast", self.coming)):
            if period:
                facts.append(
                    (f"{kind}, {period.name}", self.number(period.value), f"95% band: {self.band(period)}")
                )
        if not self.coming:
            facts.append(("Forecast", "None", self.problem))
        if self.threshold:
            level, period = self.threshold
            facts.append((f"Chance of {self.level(level)} or more", chance(period.value), period.name))
        return [dict(zip(("name", "value", "detail"), fact, strict=True)) for fact in facts]

    def level(self, threshold: float) -> str:
        return f"{threshold:,.12g}{suffix(self.series)}"

    @property
    def threshold_name(self) -> str:
        return (
            f"of {self.level(self.threshold[0])} or more, {self.threshold[1].name}" if self.threshold else ""
        )

    def cells(self, usual_latest: str, usual_coming: str, usual_threshold: str) -> dict[str, Cell]:
        """By column, where it applies. A period or threshold is named only if it is not the heading's."""
        cells = {}
        if self.next_period:
            change = forecast_change(self.next_period, self.series.kind)
            cells["direction"] = Cell(self.direction, self.next_period.chance_of_rise, change)
        if self.intensity:
            level = level_badge(self.intensity)
            cells["level"] = Cell(order=level["order"], badge=level)
        if self.latest:
            details = (
                self.latest.name * (self.latest.name != usual_latest),
                "incomplete" * bool(self.incompleteness),
            )
            cells["latest"] = Cell(
                self.number(self.latest.value), self.latest.value, ", ".join(filter(None, details))
            )
        if self.rate is not None:
            cells["rate"] = Cell(amount(self.rate), self.rate)
        for column, period, usual in (
            ("nowcast", self.nowcast, usual_latest),
            ("coming", self.coming, usual_coming),
        ):
            if period:
                date = f", {period.name}" * (period.name != usual)
                cells[column] = Cell(self.number(period.value), period.value, self.band(period) + date)
        if self.threshold:
            period, detail = self.threshold[1], self.threshold_name * (self.threshold_name != usual_threshold)
            cells["threshold"] = Cell(chance(period.value), period.value, detail)
        if season := self.season:
            when = short_date(season.peak_date[0], season.unit)
            cells["peak"] = Cell(when, as_date(season.peak_date[0]).toordinal(), date_band(season))
        if record := self.record:
            held = f"{record.held:,} of {record.forecasts:,} in band"
            skill = record.skill
            cells["record"] = Cell(detail=held) if skill is None else Cell(percent(skill, True), skill, held)
        return cells


def suffix(series: Reported) -> str:
    return "%" if series.kind == "share" and series.upper == 100 else ""


def badge(word: str) -> dict[str, str]:
    return {"key": word.replace(" ", "-"), "word": word.capitalize(), "arrow": ARROWS[word]}


def level_badge(level: str) -> dict[str, Any]:
    """Its number stands beside its colour."""
    if not level:
        return {"key": "level-none", "word": "No level", "arrow": NOTHING, "order": ""}
    order = LEVELS.index(level)
    return {"key": f"level-{order}", "word": level.capitalize(), "arrow": str(order), "order": order}
