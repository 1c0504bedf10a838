"""`by`: read each age group or pathogen as `where` would, and put all their series in one table."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import pandas as pd

from casecast.data import limits
from casecast.data.detection.describe import describe
from casecast.data.detection.filters import comparable
from casecast.data.detection.layout import chosen_cells
from casecast.data.findings import Findings
from casecast.data.groups import column_name
from casecast.data.options import ChoiceNeeded, Filter, ReadOptions
from casecast.data.reading.applying import tables_of
from casecast.data.reading.table import CaseTable, Vintages
from casecast.data.series import Reported
from casecast.data.tabular.raw_table import RawTable
from casecast.errors import CasecastError
from casecast.settings import require

Group = tuple[tuple[str, str], ...]


def read_groups(raw: RawTable, options: ReadOptions, findings: Findings, name: str) -> CaseTable:
    columns = list(dict.fromkeys(map(raw.require, options.group_columns)))
    raw.load(range(len(raw.header)))
    found = chosen_cells(raw, options, findings)[2].combinations(columns)[0]
    spelt = {tuple(map(comparable, values)): values for values in reversed(found)}
    limits.within(len(spelt), limits.GROUPS, "groups")
    others = [str(one) for one in options.filters if raw.require(one.column) not in columns]
    tables, problems = {}, {}
    for values in sorted(spelt.values(), key=found.index):
        group = tuple(zip((raw.header[column] for column in columns), values, strict=True))
        own = replace(options, by=(), where=(*others, *(str(Filter(*pair)) for pair in group)))
        try:
            tables[group] = tables_of(*describe(raw, own, Findings()), name)
        except ChoiceNeeded:
            raise
        except CasecastError as problem:
            problems[_label(group)] = problem
    if not tables:
        raise next(iter(problems.values()))
    for label, error in problems.items():
        findings.warn(f"Left out the group {label!r}.", str(error))
    kinds = {(table.places[0].kind, table.places[0].upper): group for group, table in tables.items()}
    require(
        len(kinds) == 1,
        f"The groups {' and '.join(repr(_label(one)) for one in kinds.values())} hold different kinds of "
        "value. Read each with --where, or say what they are with --kind.",
    )
    return _with_vintages(tables, options, findings)


def _with_vintages(tables: Mapping[Group, CaseTable], options: ReadOptions, findings: Findings) -> CaseTable:
    """Each group is as it stood in its own last vintage up to a date."""
    descriptions = {group: table.description for group, table in tables.items() if table.description}
    first, *_ = descriptions.values()
    for group, own in descriptions.items():
        findings.guesses += [guess for guess in own.findings.guesses if guess not in findings.guesses]
        for fact in (*own.findings.notes, *own.findings.warnings):
            is_shared = all(fact in one.findings.facts for one in descriptions.values())
            text = fact if is_shared else f"{_label(group)}: {fact}"
            if fact in own.findings.warnings:
                findings.warn(text, own.findings.warnings[fact])
            else:
                findings.note(text)
    agreed = {
        k: v for k, v in first.pinned.items() if all(o.pinned.get(k) == v for o in descriptions.values())
    }
    pinned = agreed | {"where": list(map(str, options.filters)), "by": options.group_columns}
    pinned = {key: value for key, value in pinned.items() if value != []}
    latest = replace(
        next(iter(tables.values())),
        named=True,
        notes=findings.facts,
        other_place=None,
        refused={},
        description=replace(first, findings=findings, pinned=pinned),
    )
    histories = {group: [*table.earlier, table] for group, table in tables.items()}
    dates: list[pd.Timestamp] = sorted({one.as_of or 0 for history in histories.values() for one in history})

    @cache
    def vintage(at: int) -> CaseTable:
        places = []
        for group, history in histories.items():
            known = bisect_right(history, dates[at], key=lambda one: one.as_of or 0) if dates[at] else 1
            places += [
                _in_group(one, group, history[-1].named)
                for then in history[:known][-1:]
                for one in then.places
            ]
        return replace(latest, places=places, as_of=dates[at] or None, earlier=Vintages(vintage, range(at)))

    return vintage(len(dates) - 1)


def _in_group(series: Reported, group: Group, named: bool) -> Reported:
    has_place = named and comparable(series.name) not in (comparable(value) for _, value in group)
    return replace(
        series,
        name=f"{series.name}, {_label(group)}" if has_place else _label(group),
        place=series.name,
        group=tuple((column_name(column), value) for column, value in group),
        aliases=(series.name, *series.aliases),
    )


def _label(group: Group) -> str:
    return ", ".join(value or f"no {column}" for column, value in group)
