"""Follow a plan through a table's cells, to a flat list of place, day and count."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from casecast.data import limits, vocabulary
from casecast.data.layouts.count_columns import measure_of
from casecast.data.layouts.plan import Plan
from casecast.data.options import ReadOptions, option
from casecast.data.roster import Place, column_roster, row_roster
from casecast.data.tabular.dates import NO_DAY, Dates, parse_dates
from casecast.data.tabular.numbers import is_blank, is_number, parse_numbers
from casecast.data.tabular.sheet import Cells, Sheet
from casecast.errors import CasecastError, did_you_mean

log = logging.getLogger(__name__)

_SUMMARY = re.compile(
    r"\W*(grand |sub-?)?(totals?|sum|summe|gesamt|totale|average|mean|all)\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Observations:
    """Arrays with one entry for each cell of counts."""

    place: np.ndarray  # into the roster
    part: np.ndarray  # entries of one place and day are summed if they differ in this
    day: np.ndarray  # ordinals
    count: np.ndarray  # NaN for a blank
    partner: np.ndarray
    line: np.ndarray

    def take(self, rows: np.ndarray | slice) -> "Observations":
        return Observations(*(column[rows] for column in vars(self).values()))


@dataclass(frozen=True)
class Extract:
    observations: Observations
    roster: list[Place]
    named: bool
    as_of: np.ndarray | None
    iso_weeks: bool
    column_name: str  # what the file calls the counts


def extract(sheet: Sheet, plan: Plan, options: ReadOptions) -> Extract:
    single = (plan.partner, plan.code, plan.population, plan.as_of, plan.indicator)
    columns = plan.counts + plan.date + plan.place + plan.parts + plan.spare
    cells = sheet.load([*columns, *(column for column in single if column is not None)])
    order = options.date_order or plan.date_order
    cells = _without_filler(cells, sheet, plan)
    column_name = sheet.header[plan.counts[0]] if plan.layout != "wide" and plan.date else ""
    if plan.indicator is not None:
        cells, column_name = _rows_of_measure(cells, plan.indicator, plan.measure)
    if plan.date:
        cells, dates = _row_dates(cells, sheet, plan, order)
        days = dates.days[:, None]
        plan = _find_place_column(cells, sheet, plan, dates.days)
    else:
        heads = [sheet.header[column] for column in plan.counts]
        dates = parse_dates(heads, order, False, lambda at: f"Column {plan.counts[at] + 1} of the header")
        days = dates.days[None, :]
    counts = _numbers(cells, sheet, plan.counts, options)
    if plan.column_places:
        roster, place = column_roster(plan)
        place, part, named = place[None, :], np.zeros((1, 1), dtype=np.int64), True
    else:
        roster, place, part, named = row_roster(cells, plan, sheet.name)
        place, part = place[:, None], part[:, None]
    limits.within(len(roster), limits.PLACES, "places")

    def flat(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values, counts.shape).ravel()

    partner = _partner(cells, sheet, plan.partner, options)
    observations = Observations(*map(flat, (place, part, days, counts, partner, cells.lines[:, None])))
    as_of = None if plan.as_of is None else flat(_as_of(cells, plan.as_of, order)[:, None])
    return Extract(observations, roster, named, as_of, dates.weeks, column_name)


def _without_filler(cells: Cells, sheet: Sheet, plan: Plan) -> Cells:
    """Drop empty rows, comments and repeats of the header."""
    first = min(cells.columns)
    blank = np.array([not text for text in cells.texts])[cells.codes].all(axis=1)
    texts, index = cells.distinct(first)
    suspect = np.array([text.startswith("#") or text == sheet.header[first] for text in texts])[index]
    for row in np.flatnonzero(suspect):
        counts = [cells.texts[cells.codes[row, cells.columns[column]]] for column in plan.counts]
        is_header = counts == [sheet.header[column] for column in plan.counts]
        blank[row] |= is_header or (first == 0 and not any(map(is_number, counts)) and not any(counts[1:]))
    if not plan.date:  # a note under a wide table has no counts
        texts, index = cells.distinct(plan.counts)
        blank |= ~np.array([is_number(text) for text in texts])[index].any(axis=1)
    return _some(cells.keep(~blank))


def _rows_of_measure(cells: Cells, indicator: int, measure: str) -> tuple[Cells, str]:
    texts, index = cells.distinct(indicator)
    found = [text for text in texts if vocabulary.key(text) == vocabulary.key(measure)]
    found = found or [text for text in texts if text and measure_of(text) == measure.lower()]
    if len({text.lower() for text in found}) != 1:
        choices = did_you_mean("", [text for text in texts if text][:20])
        raise CasecastError(
            f"No one kind of row counts {measure!r}. Choose with {option('column', 'NAME')}. {choices}"
        )
    return cells.keep(np.array([text in found for text in texts])[index]), found[0]


def _row_dates(cells: Cells, sheet: Sheet, plan: Plan, order: str | None) -> tuple[Cells, Dates]:
    fields, index = cells.combinations(plan.date)
    texts = [("-W" if len(parts) == 2 else "-").join(parts) if any(parts) else "" for parts in fields]
    weeks = len(plan.date) == 1 and vocabulary.says_week(sheet.header[plan.date[0]])
    dates = parse_dates(texts, order, weeks, _locator(cells, index))
    days = dates.days[index]
    undated = np.flatnonzero(days == NO_DAY)
    last_dated = np.flatnonzero(days != NO_DAY).max(initial=-1)
    for row in undated.tolist():
        _check_undated(cells, row, texts[index[row]], plan, after_table=0 <= last_dated < row)
    return _some(cells.keep(days != NO_DAY)), Dates(days[days != NO_DAY], dates.weeks)


def _check_undated(cells: Cells, row: int, text: str, plan: Plan, after_table: bool) -> None:
    """A row without a date may be a note or a total. Anything else would lose cases."""
    content, line = cells.row(row), cells.lines[row]
    if not any(is_number(content[cells.columns[column]]) for column in plan.counts):
        return
    worded = not re.search(r"\d", text)
    summary = _SUMMARY.match(text) or (worded and any(map(_SUMMARY.match, content)))
    if summary or text.startswith("#") or (worded and after_table):
        log.info("Line %s has no date (%r), and was left out.", f"{line:,}", ", ".join(content)[:60])
        return
    problem = "has a count but no date" if is_blank(text) else f"has {text[:60]!r}, which is not a date"
    raise CasecastError(f"Line {line:,} {problem}. Write one such as 2021-03-02, or delete the line.")


def _find_place_column(cells: Cells, sheet: Sheet, plan: Plan, days: np.ndarray) -> Plan:
    """Where dates repeat and no column is named like a place, take the one that tells the rows apart."""
    if plan.place or not plan.spare or (plan.as_of is not None and len(plan.spare) > 1):
        return plan
    distinct_days = len(np.unique(days))
    if distinct_days > 0.75 * len(days):
        return plan
    indices = {column: cells.distinct(column) for column in plan.spare}
    told_apart = {c: len(np.unique(days * len(texts) + index)) for c, (texts, index) in indices.items()}
    best = max(told_apart, key=lambda column: (told_apart[column], -len(indices[column][0])))
    if told_apart[best] == distinct_days:
        return plan
    log.info(
        "Places are from %r. For another column, use %s.", sheet.header[best], option("place_column", "NAME")
    )
    return replace(plan, place=(best,))


def _numbers(cells: Cells, sheet: Sheet, columns: tuple[int, ...], options: ReadOptions) -> np.ndarray:
    texts, index = cells.distinct(columns)

    def where(at: int) -> str:
        row, column = np.argwhere(index == at)[0]
        return f"Line {cells.lines[row]:,}, column {sheet.header[columns[column]]!r}"

    return parse_numbers(texts, options.decimal, sheet.separator, where)[index]


def _partner(cells: Cells, sheet: Sheet, column: int | None, options: ReadOptions) -> np.ndarray:
    if column is not None:
        texts, _ = cells.distinct(column)
        if all(is_blank(text) or is_number(text) for text in texts):  # it is only an aid
            return _numbers(cells, sheet, (column,), options)
    return np.full((1, 1), np.nan)


def _as_of(cells: Cells, column: int, order: str | None) -> np.ndarray:
    texts, index = cells.distinct(column)
    where = _locator(cells, index)
    days = parse_dates(texts, order, False, where).days
    if (days == NO_DAY).any():
        at = int(np.argmax(days == NO_DAY))
        raise CasecastError(f"{where(at)} has {texts[at][:60]!r} for as_of. Write a date such as 2021-03-02.")
    return days[index]


def _locator(cells: Cells, index: np.ndarray) -> Callable[[int], str]:
    return lambda at: f"Line {cells.lines[np.argmax(index == at)]:,}"


def _some(cells: Cells) -> Cells:
    if not len(cells.lines):
        raise CasecastError("It has no rows of data.")
    return cells
