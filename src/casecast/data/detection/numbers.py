"""Tell how a table writes its numbers: the decimal mark, codes for withheld counts, and marks beside them."""

import re
from dataclasses import replace

import numpy as np

from casecast.data import vocabulary
from casecast.data.assembly.observations import first_cell
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.layouts.count_columns import measure_in
from casecast.data.options import option
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.numbers import guess_decimal, is_blank, is_number, parse_numbers

_TRUE = frozenset({"true", "t", "yes", "y", "1", "1.0", "x", "*", "ja", "wahr", "oui", "vrai", "si", "sim"})
_FALSE = frozenset({"false", "f", "no", "n", "0", "0.0", "nein", "falsch", "non", "faux", "nao"})
_CODE_LIKE = re.compile(r"-(9|9+[789]|9{2,}\.9+|7{2,}|8{2,}|6{3,}|1{4,})")
_POSITIVE_CODE = re.compile(r"(99|9{2,}[789]|7{3,}|8{3,})(\.0)?")
_MIN_REPEATS = 3
_FAR_ABOVE = 3  # times the largest of the other counts


def with_numbers(cells: Cells, layout: Layout, separator: str | None, findings: Findings) -> Layout:
    roles, options = layout.roles, layout.options
    beside = [] if roles.partner is None else cells.distinct(roles.partner)[0]
    if not all(is_blank(text) or is_number(text) for text in beside):
        roles = replace(roles, partner=None)  # it is only an aid
    if not roles.counts:
        return layout
    columns = (*roles.counts, *(c for c in (roles.denominator, roles.partner) if c is not None))
    share = len(roles.counts) == 1 and bool(vocabulary.words(layout.header[columns[0]]) & vocabulary.SHARE)
    where = first_cell(cells, layout, columns)
    decimal = options.decimal or guess_decimal(cells.distinct(columns)[0], separator, where, share, findings)
    layout = replace(layout, roles=roles, decimal=decimal, codes=options.codes)
    if roles.own and "none" not in options.codes:
        layout = replace(layout, codes=(*options.codes, *_negative_codes(cells, layout, findings)))
        _warn_of_positive_codes(cells, layout, findings)
    return layout


def _warn_of_positive_codes(cells: Cells, layout: Layout, findings: Findings) -> None:
    """9999 could be a true backlog, so it stands."""
    texts, where = cells.distinct(layout.roles.counts)[0], first_cell(cells, layout, layout.roles.counts)
    if shaped := [at for at, text in enumerate(texts) if _POSITIVE_CODE.fullmatch(text)]:
        numbers = parse_numbers(texts, layout.decimal, where, layout.codes)[0]
        largest = np.nanmax(np.delete(numbers, shaped), initial=0)
        for at in (at for at in shaped if numbers[at] > _FAR_ABOVE * largest > 0):
            fact = f"{where(at)}: {texts[at]} is far above every other count, and looks like a code."
            findings.warn(fact, f"If it marks a withheld count, use {option('missing', texts[at])}.")


def _negative_codes(cells: Cells, layout: Layout, findings: Findings) -> list[str]:
    """Corrections come in all sizes. A code is one value over and over, or is -99 among smaller counts."""
    texts, index = cells.distinct(layout.roles.counts)
    if not any(text.startswith(("-", "−", "–", "(")) and is_number(text) for text in texts):
        return []
    where = first_cell(cells, layout, layout.roles.counts)
    numbers = parse_numbers(texts, layout.decimal, where, layout.codes)[0][index]
    positive, (negative, uses) = numbers[numbers > 0], np.unique(numbers[numbers < 0], return_counts=True)
    if not len(positive):
        return []
    shaped = np.array([bool(_CODE_LIKE.fullmatch(f"{value:.12g}")) for value in negative], dtype=bool)
    large = (-negative >= max(np.median(positive), 10)) & shaped
    # Among counts of 1 and 2, that is also the size of every correction, but those are rare.
    repeated = (uses >= _MIN_REPEATS - shaped) & ((negative < -2) | (positive.min() > 2))
    repeated |= len(negative) == 1 and uses[0] >= max(2 * _MIN_REPEATS, numbers.size / 10)
    coded = large | repeated
    if uses[coded].sum() <= 2 * uses[~coded].sum() or coded.sum() > _MIN_REPEATS:
        furthest = max(positive.max(), -negative[~shaped].min(initial=0))  # -9 is no code among frosts
        coded = (large & repeated) | (shaped & (-negative > 2 * furthest))
    codes = [f"{value:.12g}" for value in negative[coded]]
    for code in codes:
        findings.guess("missing", code, f"Read {code} as a code for a withheld count.", "none", weak=True)
    return codes


def with_names(cells: Cells, layout: Layout) -> Layout:
    """Add what the header and the columns beside the counts say about them."""
    roles, names = layout.roles, _value_names(cells, layout)
    measures = map(measure_in, names[1:] if roles.measure == "cases" else ())
    measure = next(filter(None, measures), roles.measure)
    spoken = measure != "cases" or vocabulary.words(" ".join(names)) & vocabulary.CASES or layout.line_list
    label = measure.replace("_", " ") if (spoken or not roles.own) and roles.denominator is None else ""
    marks = _incomplete_marks(cells, layout)
    return replace(layout, value_names=names, measure=measure, label=label, incomplete=marks)


def _incomplete_marks(cells: Cells, layout: Layout) -> dict[int, list[str]]:
    """The texts that mark a row as incomplete, by a yes or a no under a column's name, or in words."""
    roles, marks = layout.roles, {}
    beside = {*roles.spare, roles.incomplete} - {*roles.counts, *roles.parts}
    for column in set(cells.columns).intersection(beside):
        name = vocabulary.words(layout.header[column])
        if column == roles.incomplete or name & vocabulary.STATUS:
            yes = _TRUE if name & vocabulary.INCOMPLETE else _FALSE if name & vocabulary.COMPLETE else ()
            texts = cells.distinct(column)[0]
            marks[column] = [
                t for t in texts if t.lower() in yes or vocabulary.words(t) & vocabulary.INCOMPLETE
            ]
    return {column: texts for column, texts in marks.items() if texts}


def _value_names(cells: Cells, layout: Layout) -> tuple[str, ...]:
    """The name of the column of counts, and what a column such as `indicator` or `unit` says of every row."""
    roles = layout.roles
    name = layout.header[roles.counts[0]] if len(roles.counts) == 1 and roles.layout != "wide" else ""
    if roles.counts and any(text.endswith("%") for text in cells.distinct(roles.counts)[0]):
        name = f"{name} %".strip()
    named = [c for c in roles.spare if vocabulary.words(layout.header[c]) & vocabulary.QUANTITY]
    columns = [c for c in (roles.indicator, *named) if c is not None and c not in roles.place]
    return name, *filter(None, (_said_by_all(cells.distinct(column)[0]) for column in dict.fromkeys(columns)))


def _said_by_all(labels: list[str]) -> str:
    """A lone label, or the unit of several: `pct` for `Flu ED visits pct` and `ILI ED visits pct`."""
    unit = (vocabulary.SHARE | vocabulary.RATE).intersection(*map(vocabulary.words, labels))
    return labels[0] if len(set(map(str.lower, labels))) == 1 else " ".join(sorted(unit))
