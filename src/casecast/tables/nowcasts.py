"""Where each place is now: its latest total, its growth and R."""

from collections.abc import Callable, Sequence
from functools import partial

from casecast.files import PathLike
from casecast.results.exhibits import Exhibit
from casecast.results.nowcasts import CUT_OFFS, Trend
from casecast.results.outlook import as_date
from casecast.tables.latex import TableContents
from casecast.wording import (
    NO_BREAK_SPACE,
    NOTHING,
    change,
    counted,
    fixed,
    graded_chance,
    long_day,
    period_of,
    significant,
)

_TREND = "Trend (chance of growth)"
_WORDS = ("Place", "Series", _TREND, "Pace")


def trend_cells(trends: Sequence[Trend], noun: str = "place") -> tuple[list[str], list[list[str]]]:
    """The header and the rows, as plain text. A column that no place needs is left out."""
    columns: dict[str, Callable[[Trend], str]] = {
        noun.capitalize(): lambda t: t.place,
        _TREND: _word,
    }
    if any(trend.corrected for trend in trends):
        whole = all((trend.reported or 0) % 1 == 0 for trend in trends)
        number = partial(fixed, decimals=0) if whole else significant
        columns["Reported"] = lambda t: NOTHING if t.reported is None else number(t.reported)
        columns["Nowcast"] = lambda t: _band(number, t.median, t.lower, t.upper)
    columns["Growth a day"] = lambda t: _band(change, t.growth, t.growth_lower, t.growth_upper)
    columns["Pace"] = lambda t: t.pace or NOTHING
    if any(trend.r is not None for trend in trends):
        columns["R"] = lambda t: _band(partial(fixed, decimals=2), t.r, t.r_lower, t.r_upper)
    return list(columns), [[cell(trend) for cell in columns.values()] for trend in trends]


def _word(trend: Trend) -> str:
    if trend.cases:
        return f"{trend.word} ({counted(trend.cases, 'case')})"
    return trend.word + f" ({graded_chance(trend.chance_of_growth)})" * (trend.chance_of_growth is not None)


def trend_caption(trends: Sequence[Trend], noun: str) -> str:
    period, ends = period_of(trends[0].step) if trends else "week", {one.date for one in trends}
    when = f"each {noun}'s last {period}"
    if len(ends) == 1:
        when = f"the {period} to {long_day(as_date(min(ends)))}"
    if any(trend.corrected for trend in trends):
        late = f"The nowcast is that {period} once all its reports are in, and growth allows for it."
    else:
        late = "The data hold no history of reports, so the latest values are taken as final."
    return f"Growth is from the {period} before to {when}. {late} Brackets hold 95% intervals. {CUT_OFFS}"


def write_trend_table(path: PathLike, trends: Sequence[Trend], source: str, noun: str) -> Exhibit:
    header, rows = trend_cells(trends, noun)
    align = "".join("l" if name in _WORDS else "r" for name in header)
    table = TableContents(header, rows, align, [], trend_caption(trends, noun))
    table.write(path, source)
    return Exhibit(str(path), "forecast", "Nowcasts and trends", table.caption)


def trend_sentences(trend: Trend, label: str) -> list[str]:
    """One place's row of that table, for a terminal."""
    header, [row] = trend_cells([trend])
    cells = {name: cell.replace(NO_BREAK_SPACE, " ") for name, cell in zip(header, row, strict=True)}
    period = period_of(trend.step)
    sentences = []
    if trend.corrected:
        so_far = f"against {'none' if trend.reported is None else cells['Reported']} reported so far"
        sentences.append(f"the {period} to {trend.date}: {cells['Nowcast']} {label}, {so_far}")
    if trend.too_few:
        return [*sentences, trend.too_few]
    if trend.growth is None:
        return [*sentences, f"growth takes two whole {period}s in a row, so none is given"]
    pace = f", {trend.pace}" if trend.pace else ""
    odds = f"the chance of growth is {graded_chance(trend.chance_of_growth)}"
    sentences.append(f"the recent trend is {trend.word}: {cells['Growth a day']} a day{pace}; {odds}")
    return sentences + ([f"R is {cells['R']}"] if "R" in cells else [])


def _band(
    text: Callable[[float], str], median: float | None, lower: float | None, upper: float | None
) -> str:
    if median is None or lower is None or upper is None:
        return NOTHING
    band = f"({text(lower)} to {text(upper)})".replace(" ", NO_BREAK_SPACE)
    return text(median) if lower == upper else f"{text(median)} {band}"
