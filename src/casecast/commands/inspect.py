"""Show how a file is read: its columns, its series, and each guess with its alternatives.

It ends with the options that pin this reading. With them, a file that no longer fits is refused.
"""

from __future__ import annotations

import argparse
import re
import shlex
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from casecast.commands.hints import MAX_QUESTIONS
from casecast.commands.options import add_flags, add_reading_flags, reading_options
from casecast.data.findings import some_of
from casecast.data.options import ChoiceNeeded, flags
from casecast.wording import counted

if TYPE_CHECKING:
    from casecast.data.description import Description, Layout
    from casecast.data.reading.table import CaseTable

EXAMPLES = """\
casecast inspect cases.csv
casecast inspect flu.csv --where age_group=65+
casecast inspect downloads/"""

_WIDTH, _INDENT = 100, 12
_MAX_COLUMNS, _MAX_GROUPS, _MAX_FACTS = 6, 4, 8
_REPORTS = {
    "whole": "each lists every date",
    "revised": "a date's count is its latest report",
    "added": "a date's count is the sum of its reports",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    table, questions = _read(arguments)
    description = table.description
    assert description is not None
    sections = {
        "To settle": questions,
        "Columns": _columns(description.layout),
        **_series(table, description),
        **_findings(description),
    }
    for heading, lines in sections.items():
        for at, line in enumerate(lines):
            start = f"{heading if at == 0 else '':<{_INDENT}}"
            print(textwrap.fill(line, _WIDTH, initial_indent=start, subsequent_indent=" " * (_INDENT + 2)))
    print(f"\nThese options pin this reading:\n  {shlex.join(flags(description.pinned))}")


def _read(arguments: argparse.Namespace) -> tuple[CaseTable, list[str]]:
    """Where the file leaves a choice, the likeliest is shown, with the question."""
    from casecast.data.reading.files import read_cases

    parser, questions = argparse.ArgumentParser(), list[str]()
    add_reading_flags(parser)
    while True:
        try:
            return read_cases(arguments.file, reading_options(arguments)), questions
        except ChoiceNeeded as choice:
            if arguments.file == "-" or not choice.arguments or len(questions) == MAX_QUESTIONS:
                raise
            question = " ".join(str(choice).removeprefix(f"{arguments.file}: ").split())
            question = re.split(r" (?:Use|Choose one with) --", question)[0]
            others = "".join(f" Or: {shlex.join(words)}" for words in choice.others)
            questions.append(f"{question} Shown with: {shlex.join(choice.arguments)}{others}")
            parser.parse_args(choice.arguments, arguments)


def _columns(layout: Layout) -> Iterator[str]:
    roles = layout.roles
    counts = "counts"
    if roles.delays or roles.reports_across:
        counts = "counts, one column for each report"
    elif roles.column_places or not roles.date:
        counts = f"counts, one column for each {'place' if roles.date else 'date'}"
    taken = {
        "dates": roles.date,
        "first days": [roles.period_start],
        "vintages": [roles.as_of],
        "days of report": [roles.reported_on],
        "delays": [roles.delay],
        "places": roles.place,
        "summed over": roles.parts,
        "places' codes": [roles.code, *roles.aliases],
        "kinds of place": [roles.level],
        counts: roles.counts,
        "denominators": [roles.denominator],
        "a check on the counts": [roles.partner],
        "populations": [roles.population],
        "marks of incomplete counts": layout.incomplete,
        "groups": layout.groups,
        "not used": range(len(layout.header)),
    }
    shown: set[int | None] = {None}
    for role, columns in taken.items():
        if names := [
            layout.header[column] for column in columns if column is not None and column not in shown
        ]:
            yield f"{role}: {some_of(names, _MAX_COLUMNS)}"
        shown.update(columns)


def _series(table: CaseTable, description: Description) -> dict[str, list[str]]:
    from casecast.data.steps import WEEKDAYS

    layout, values, places = description.layout, description.values, table.places
    steps = dict.fromkeys(place.step for place in places)
    kind = {"count": "counts", "rate": "rates"}.get(
        values.kind, f"shares of {values.upper}".removesuffix(".0")
    )
    written = (
        "running totals" if table.cumulative else "one row a case" if layout.line_list else "one a period"
    )
    first, last = min(p.counts.index[0] for p in places), max(p.counts.index[-1] for p in places)
    names = f"{len(places):,}: {some_of([place.name for place in places], _MAX_COLUMNS)}"
    groups = [f"{layout.header[c]}: {some_of(texts, _MAX_COLUMNS)}" for c, texts in layout.groups.items()]
    vintages = "none"
    if table.as_of is not None:
        how = _REPORTS[description.reports.kind] if description.reports else "one for each download"
        vintages = f"{counted(len(table.earlier) + 1, 'vintage')}, the latest as of {table.as_of:%F}; {how}"
    return {
        "Layout": [table.layout if layout.roles.own else f"{table.layout} ({table.credit})"],
        "Values": [f"{kind}, {written}" + f"; called {table.label}" * (table.label not in kind)],
        "Step": [
            "; ".join(s.adjective + f", to {WEEKDAYS[s.last_weekday]}" * (s.unit == "week") for s in steps)
        ],
        "Span": [f"{first:%F} to {last:%F}"],
        "Places": [names if table.named else "their total" if layout.options.total else "one series"],
        "Groups": groups[:_MAX_GROUPS] or ["none"],
        "Vintages": [vintages],
    }


def _findings(description: Description) -> dict[str, list[str]]:
    findings = description.findings
    guesses = [
        guess.evidence + f" Or: {guess.alternatives}" * bool(guess.others)
        for guess in findings.guesses
        if guess.evidence
    ]
    return {"Guessed": guesses or ["nothing"], "Notes": findings.notes[:_MAX_FACTS]}
