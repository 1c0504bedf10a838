"""The plain results from which the reports are written."""

import csv
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from casecast.files import PathLike, read_json, unguard_cell
from casecast.models.registry import BASELINE
from casecast.results import filenames
from casecast.results.nowcasts import Trend, read_trends
from casecast.results.outlook import Outlook, read_outlooks
from casecast.results.seasons import SeasonResults, read_seasons

Row = Mapping[str, str]


@dataclass(frozen=True)
class RunResults:
    outlooks: Sequence[Outlook]
    scores: Sequence[Row]
    changes: Sequence[Row]  # results/cleaning.csv
    backtest: Sequence[Row]  # results/backtest/summary.csv; empty if there is none
    reading_notes: Sequence[str]
    provenance: Mapping[str, Any]
    trends: Sequence[Trend] = ()
    backtest_notes: Sequence[str] = ()
    seasons: SeasonResults | None = None
    total_place: str | None = None  # it is spoken of first, and not counted among the others

    @property
    def source(self) -> str:
        return self.outlooks[0].source

    @property
    def measure(self) -> str:
        return self.outlooks[0].measure

    @property
    def noun(self) -> str:
        return self.outlooks[0].noun

    @property
    def total(self) -> str:
        """What a period's number is called."""
        return "total" if self.outlooks[0].kind == "count" else "value"

    @property
    def step(self) -> str:
        return self.outlooks[0].step

    @property
    def period(self) -> str:
        return self.outlooks[0].period

    @property
    def baselines(self) -> dict[int, str]:
        """The backtest's, by horizon."""
        return {int(row["horizon"]): row.get("baseline", BASELINE) for row in self.backtest}

    def against(self, baseline: str) -> list[Row]:
        """The backtest's rows at the horizons that have this baseline."""
        return [row for row in self.backtest if row.get("baseline", BASELINE) == baseline]

    @property
    def headline_models(self) -> list[str]:
        """Those whose forecasts the summary gives, the most used first."""
        used = [outlook.model for outlook in self.outlooks if outlook.model]
        return sorted(dict.fromkeys(used), key=lambda model: -used.count(model))


def read_run(files: Mapping[str, Any]) -> RunResults:
    """`files` has the paths of `outlook`, `scores`, `cleaning`, `provenance`, any `backtest` and `trends`."""
    places = read_json(filenames.PLACES)
    return RunResults(
        outlooks=read_outlooks(files["outlook"]),
        scores=read_rows(files["scores"]),
        changes=read_rows(files["cleaning"]),
        backtest=read_rows(files["backtest"]) if files.get("backtest") else [],
        reading_notes=places.get("notes", []),
        total_place=places.get("total"),
        provenance=read_json(files["provenance"]),
        trends=read_trends(files["trends"]) if files.get("trends") else [],
        backtest_notes=read_json(files["backtest_notes"]) if files.get("backtest_notes") else [],
        seasons=read_seasons(files["seasons"][0]) if files.get("seasons") else None,
    )


def read_rows(path: PathLike) -> list[Row]:
    with Path(path).open(encoding="utf-8", newline="") as stream:
        rows = [{name: unguard_cell(cell) for name, cell in row.items()} for row in csv.DictReader(stream)]
    groups = filenames.groups()
    return [{**row, "place": groups.name_in(row)} if "place" in row else row for row in rows]


def grouped(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
