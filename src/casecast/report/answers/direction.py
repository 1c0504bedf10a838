"""Where is each place heading, and where is it now?"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from casecast.forecasting.nowcasting.certainty import NO_HISTORY
from casecast.models.registry import entry
from casecast.report.answers.season import headline
from casecast.report.items import Answer, Item, Table
from casecast.report.run import RunResults
from casecast.results import outlook as stored
from casecast.results.nowcasts import NO_CASES, TOO_FEW, WORDS
from casecast.results.outlook import NextPeriod, Outlook, as_date, is_count, shown_first
from casecast.tables.nowcasts import trend_caption, trend_cells
from casecast.wording import (
    NOTHING,
    capitalised,
    chance,
    counted,
    day_span,
    fixed,
    listed,
    long_day,
    month_name,
    named,
    percent,
    significant,
    typeset_quotes,
)

_VERDICTS = {
    stored.RISING: "rising in {}",
    stored.LIKELY_RISING: "likely rising in {}",
    stored.UNCLEAR: "not clearly changing in {}",
    stored.LIKELY_FALLING: "likely falling in {}",
    stored.FALLING: "falling in {}",
    stored.TOO_FEW: "too few to tell in {}",
    stored.NO_FORECAST: "not forecast for {}",
}
_NO_TREND = {
    TOO_FEW: "The cases are too few to tell in {}.",
    NO_CASES: "There have been no cases of late in {}.",
}
_CUT_OFFS = (
    f"A forecast is called rising or falling when the chance is at least {percent(stored.VERY_LIKELY)}, and "
    f"likely so from {percent(stored.LIKELY)}."
)
_MAX_TRENDS = 6  # with the figure, they fill a page


def heading(run: RunResults, figures: Sequence[Item]) -> Answer:
    shown, everywhere = shown_first(run.outlooks), len(run.outlooks)
    places = {key: [o.place for o in run.outlooks if o.direction == key] for key in stored.DIRECTIONS}
    clauses = [_VERDICTS[key].format(named(names, run.noun)) for key, names in places.items() if names]
    absences = dict.fromkeys(typeset_quotes(trend.absence) for trend in run.trends)
    text = [*absences, _what_is_compared(run), _CUT_OFFS, _which_model(run)]
    if any(trend.corrected for trend in run.trends):
        text.append("Here and in the appendix, the latest values include the nowcast of late reports.")
    for note in dict.fromkeys(o.total_note for o in run.outlooks if o.total_note):
        text.append(f"{named([o.place for o in run.outlooks if o.total_note == note], 'total')}: {note}")
    if len(shown) < everywhere:
        text.append(f"Here are the {len(shown)} largest. The appendix has all {everywhere:,}.")
    return Answer(
        key="heading",
        question=f"Where is each {run.noun} heading?" if everywhere > 1 else "Where is it heading?",
        verdict=f"{headline(run.seasons)} {_subject(run.measure)} {'; '.join(clauses)}.".lstrip(),
        text=" ".join(filter(None, text)),
        items=[outlook_table(shown), *figures],
    )


def now(run: RunResults, figures: Sequence[Item]) -> Answer:
    largest = sorted(run.trends, key=lambda trend: -(trend.median or 0))[:_MAX_TRENDS]
    shown = [trend for trend in run.trends if trend in largest]
    places = {word: [one.place for one in run.trends if one.word == word] for word in (*WORDS, *_NO_TREND)}
    where = {word: named(names, run.noun) for word, names in places.items() if names}
    clauses = "; ".join(f"{word} in {where[word]}" for word in WORDS if word in where)
    verdict = [f"The trend is {clauses}."] if clauses else []
    verdict += [sentence.format(where[word]) for word, sentence in _NO_TREND.items() if word in where]
    notes = dict.fromkeys(note for one in shown for note in one.notes if note != NO_HISTORY)
    text = [f"{listed([one.place for one in shown if note in one.notes])}: {note}" for note in notes]
    text.append(trend_caption(run.trends, run.noun))
    if len(shown) < len(run.trends):
        text.append(f"Here are the {len(shown)} largest. results/trends.json has all {len(run.trends):,}.")
    return Answer(
        key="now",
        question=f"Where is each {run.noun} now?" if len(run.outlooks) > 1 else "Where is it now?",
        verdict=" ".join(verdict),
        text=" ".join(text),
        items=[Table("", "", *trend_cells(shown, run.noun)), *figures],
    )


def outlook_table(outlooks: Sequence[Outlook], title: str = "") -> Table:
    period, coming = outlooks[0].period, [o.next_period for o in outlooks if o.next_period]
    has_decimals = outlooks[0].kind != "count" or any(not is_count(c.last) for c in coming)
    is_small = max((c.last for c in coming), default=0) < 100
    number = significant if has_decimals and is_small else partial(fixed, decimals=0)
    columns: dict[str, Callable[[NextPeriod], str]] = {
        f"Last {period}": lambda c: number(c.last),
        f"Next {period}": lambda c: number(c.median),
        "95% interval": lambda c: f"{number(c.lower)}–{number(c.upper)}",
        "Change": lambda c: percent(c.median / c.last - 1, signed=True) if c.last else NOTHING,
        "Chance of a rise": lambda c: chance(c.chance_of_rise),
    }
    if any(c.observed is not None for c in coming):
        columns["Later reported"] = lambda c: number(c.observed)
    if len({c.end for c in coming}) > 1:
        columns[f"Next {period} ends"] = lambda c: c.end
    rows = [_row(outlook, columns) for outlook in outlooks]
    return Table(title, "", [outlooks[0].noun.capitalize(), "Direction", *columns], rows)


def _subject(label: str) -> str:
    """A label such as "test positivity" or "share of visits" is no plural."""
    is_plural = label.split(" of ")[0].split(" per ")[0].endswith("s")
    return f"{capitalised(label)} {'are' if is_plural else 'is'}"


def _row(outlook: Outlook, columns: Mapping[str, Callable[[NextPeriod], str]]) -> list[str]:
    if not outlook.next_period:
        return [outlook.place, f"{outlook.direction}: {outlook.reason.rstrip('.')}."]
    cells = {name: cell(outlook.next_period) for name, cell in columns.items()}
    if outlook.direction == stored.TOO_FEW:
        cells["Change"] = NOTHING  # one case to two is no rise of 100%
    return [outlook.place, outlook.direction, *cells.values()]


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
