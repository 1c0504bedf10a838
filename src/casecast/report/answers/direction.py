"""Where is each place heading, and where is it now?"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from casecast.forecasting.nowcasting.certainty import NO_HISTORY
from casecast.models.registry import entry
from casecast.report.answers.season import headline
from casecast.report.heading import (
    FORECAST_CUT_OFFS,
    TREND_OR_FORECAST,
    forecast_change,
    forecasts_sentence,
    heading_sentence,
    trends_sentence,
)
from casecast.report.items import Answer, Item, Table
from casecast.report.run import RunResults
from casecast.results.nowcasts import Trend
from casecast.results.outlook import NextPeriod, Outlook, as_date, is_count, shown_first
from casecast.tables.nowcasts import trend_caption, trend_cells
from casecast.wording import (
    NOTHING,
    counted,
    day_span,
    fixed,
    graded_chance,
    listed,
    long_day,
    month_name,
    named,
    significant,
    typeset_quotes,
)

_MAX_TRENDS = 6  # with the figure, they fill a page


def heading(run: RunResults, figures: Sequence[Item]) -> Answer:
    shown, everywhere = shown_first(run.outlooks), len(run.outlooks)
    absences = dict.fromkeys(typeset_quotes(trend.absence) for trend in run.trends)
    text = [*absences, TREND_OR_FORECAST.format(run.period), _what_is_compared(run)]
    text += [FORECAST_CUT_OFFS, _which_model(run)]
    if any(trend.corrected for trend in run.trends):
        text.append("Here and in the appendix, the latest values include the nowcast of late reports.")
    for note in dict.fromkeys(o.total_note for o in run.outlooks if o.total_note):
        text.append(f"{named([o.place for o in run.outlooks if o.total_note == note], 'total')}: {note}")
    if len(shown) < everywhere:
        text.append(f"Here are the {len(shown)} largest. The appendix has all {everywhere:,}.")
    return Answer(
        key="heading",
        question=f"Where is each {run.noun} heading?" if everywhere > 1 else "Where is it heading?",
        verdict=" ".join(filter(None, [headline(run.seasons, run.total_place), *_directions(run)])),
        text=" ".join(filter(None, text)),
        items=[outlook_table(shown, run.trends), *figures],
    )


def now(run: RunResults, figures: Sequence[Item]) -> Answer:
    largest = sorted(run.trends, key=lambda trend: -(trend.median or 0))[:_MAX_TRENDS]
    shown = [trend for trend in run.trends if trend in largest]
    notes = dict.fromkeys(note for one in shown for note in one.notes if note != NO_HISTORY)
    text = [f"{listed([one.place for one in shown if note in one.notes])}: {note}" for note in notes]
    text.append(trend_caption(run.trends, run.noun))
    if len(shown) < len(run.trends):
        text.append(f"Here are the {len(shown)} largest. results/trends.json has all {len(run.trends):,}.")
    return Answer(
        key="now",
        question=f"Where is each {run.noun} now?" if len(run.outlooks) > 1 else "Where is it now?",
        verdict=_trends(run),
        text=" ".join(text),
        items=[Table("", "", *trend_cells(shown, run.noun)), *figures],
    )


def outlook_table(outlooks: Sequence[Outlook], trends: Sequence[Trend], title: str = "") -> Table:
    period, coming = outlooks[0].period, [o.next_period for o in outlooks if o.next_period]
    has_decimals = outlooks[0].kind != "count" or any(not is_count(c.last) for c in coming)
    is_small = max((c.last for c in coming), default=0) < 100
    number = significant if has_decimals and is_small else partial(fixed, decimals=0)
    columns: dict[str, Callable[[NextPeriod], str]] = {
        f"Last {period}": lambda c: number(c.last),
        f"Next {period}": lambda c: number(c.median),
        "95% band": lambda c: f"{number(c.lower)}–{number(c.upper)}",
        "Change": lambda c: forecast_change(c, outlooks[0].kind) or NOTHING,
        "Chance of a rise": lambda c: graded_chance(c.chance_of_rise),
    }
    if any(c.observed is not None for c in coming):
        columns["Later reported"] = lambda c: number(c.observed)
    if len({c.end for c in coming}) > 1:
        columns[f"Next {period} ends"] = lambda c: c.end
    words = {trend.place: trend.word.capitalize() for trend in trends if trend.has_word}
    rows = [[one.place, words.get(one.place, NOTHING), *_cells(one, columns)] for one in outlooks]
    return Table(title, "", [outlooks[0].noun.capitalize(), "Recent trend", "Forecast", *columns], rows)


def _cells(outlook: Outlook, columns: Mapping[str, Callable[[NextPeriod], str]]) -> list[str]:
    if not outlook.next_period:
        return [f"{outlook.direction}: {outlook.reason.rstrip('.')}."]
    return [outlook.direction, *(cell(outlook.next_period) for cell in columns.values())]


def _directions(run: RunResults) -> Iterator[str]:
    """The total or the only place has a sentence of its own."""
    trends, is_alone = {trend.place: trend for trend in run.trends}, len(run.outlooks) == 1
    for one in run.outlooks:
        if is_alone or one.place == run.total_place:
            sentence = heading_sentence(trends.get(one.place), one.next_period, one.kind, run.period)
            yield f"{one.place}: " * (not is_alone) + sentence
    if not is_alone:
        others = {one.place: one.direction for one in run.outlooks if one.place != run.total_place}
        yield from (_trends(run), forecasts_sentence(others, run.period, run.noun))


def _trends(run: RunResults) -> str:
    words = {one.place: one.word for one in run.trends if one.has_word and one.place != run.total_place}
    return trends_sentence(words, run.noun)


def _what_is_compared(run: RunResults) -> str:
    ends = {(c.last_end, c.end) for o in run.outlooks if (c := o.next_period)}
    if len(ends) != 1:
        return f"Each {run.noun}'s last reported {run.period} is set beside the next." if ends else ""
    last, coming = map(as_date, ends.pop())
    if run.period == "month":
        return f"Last month is {month_name(last)}, and next month is {month_name(coming)}."
    return f"Last week is the week to {long_day(last)}, and next week the week to {long_day(coming)}."


def _which_model(run: RunResults) -> str:
    if not run.headline_models:
        return ""
    usual, *others = run.headline_models
    exceptions = [
        f", and {entry(model).label} for "
        + named([o.place for o in run.outlooks if o.model == model], run.noun)
        for model in others
    ]
    text = f"The forecasts are medians, from the model {entry(usual).label}{''.join(exceptions)}."
    if later := [o.curves.later_dates for o in run.outlooks if o.curves.later_dates]:
        first, last = min(days[0] for days in later), max(days[-1] for days in later)
        kept = counted(max(map(len, later)), f"later {run.step}")
        span = f" ({day_span(as_date(first), as_date(last))})" if run.step == "day" else ""
        text += (
            f" The data hold {kept}{span}, which no model saw. "
            "To forecast from the latest data, put window: {end: last} in the config."
        )
    return text
