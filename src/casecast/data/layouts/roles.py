"""What a layout's reader says about a table: which columns hold what."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from casecast.data import vocabulary
from casecast.data.options import ReadOptions
from casecast.data.tabular.raw_table import RawTable


@dataclass(frozen=True)
class ColumnRoles:
    layout: str
    counts: tuple[int, ...] = ()  # one column; or one a place; or one a date, when `date` is empty
    date: tuple[int, ...] = ()  # one column; or one for each of `date_parts`
    date_parts: tuple[str, ...] = ("year", "month", "day")
    place: tuple[int, ...] = ()  # the smallest kind first
    parts: tuple[int, ...] = ()  # rows of one place that differ in these columns are summed
    credit: str | None = None
    measure: str = "cases"
    cumulative: bool | None = None  # None: detect it from the column's name and its shape
    partner: int | None = None  # the daily column beside a cumulative one, or the other way round
    code: int | None = None
    population: int | None = None
    denominator: int | None = None
    as_of: int | None = None
    indicator: int | None = None  # says what each row counts
    spare: tuple[int, ...] = ()  # columns that may turn out to be the place, or to split it into series
    aliases: tuple[int, ...] = ()  # the places' codes
    level: int | None = None  # says what kind of place each row is about
    incomplete: int | None = None  # marks the counts that are not yet complete
    period_start: int | None = None  # the first day of the period that `date` ends
    other_dates: tuple[int, ...] = ()
    # A reporting triangle gives the day of each report, or its delay, in a column or in the header.
    reported_on: int | None = None  # it is one only if dates repeat
    delay: int | None = None
    delays: tuple[int, ...] = ()  # of each column of `counts`
    reports_across: bool = False
    rival_dates: tuple[int, ...] = ()  # two columns of dates to choose from, if they are no triangle
    other_counts: tuple[int, ...] = ()
    week: Literal["mmwr", "iso"] | None = None
    column_places: tuple[str, ...] = ()  # the place of each column of `counts`
    only_place: str | None = None
    date_order: str | None = None
    week_date: str | None = None
    countries: bool | None = None  # are the places countries? None: detect it from their names
    first_day: str | None = None  # the day on which the publisher's totals start from nothing
    place_name: Callable[[tuple[str, ...]], str] | None = None  # from the cells of `place` and `parts`

    @property
    def own(self) -> bool:
        """Is it a user's own table, and no publisher's known layout?"""
        return self.layout in ("long", "wide")

    @property
    def reports(self) -> int | None:
        """The column of the day on which a row became known."""
        return self.reported_on if self.as_of is None else self.as_of

    @property
    def has_vintages(self) -> bool:
        columns = (self.as_of, self.reported_on, self.delay)
        return bool(self.delays or self.reports_across) or any(column is not None for column in columns)

    @property
    def columns(self) -> list[int]:
        """Every column that has a role."""
        single = (self.partner, self.code, self.population, self.indicator, self.level, self.incomplete)
        dated = (self.as_of, self.reported_on, self.delay, self.period_start, self.denominator)
        several = self.counts + self.date + self.place + self.parts + self.spare + self.aliases
        return [*several, *(column for column in single + dated if column is not None)]


def has(table: RawTable, *names: str) -> bool:
    return all(table.find(name) is not None for name in names)


def choose_counts(
    roles: ColumnRoles,
    table: RawTable,
    options: ReadOptions,
    pairs: Mapping[str, tuple[str, str]],
    trust_totals: bool,
) -> ColumnRoles | None:
    """Fill in a publisher's column of counts. `pairs` gives each measure's daily and cumulative column.

    With `trust_totals` a measure is read from its totals, which say more than a daily column that is
    blank for 0. None means that the file has lost both columns.
    """
    wanted = options.column or "cases"
    asked = table.find(wanted)
    for measure, names in pairs.items():
        daily, total = (table.find(name) for name in names)
        if asked is not None and asked in (daily, total):
            cumulative = asked == total
        elif vocabulary.key(wanted) == measure:
            cumulative = total is not None and (trust_totals or daily is None)
        else:
            continue
        column, partner = (total, daily) if cumulative else (daily, total)
        if column is None:
            return None
        return replace(roles, counts=(column,), partner=partner, cumulative=cumulative, measure=measure)
    column = table.require(wanted)
    return replace(roles, counts=(column,), measure=table.header[column])
