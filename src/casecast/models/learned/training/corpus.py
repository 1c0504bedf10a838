"""Read an archive: files with a row for each period of each series."""

from collections.abc import Sequence
from contextlib import ExitStack

import numpy as np
import pandas as pd

from casecast.data import limits
from casecast.data.assembly.places import tidy_name
from casecast.data.findings import Findings
from casecast.data.options import ReadOptions
from casecast.data.tabular import days, numbers
from casecast.data.tabular.opening import Source, open_dated_table
from casecast.errors import CasecastError
from casecast.models.learned.training.archive import STEPS

_GROUP = ["source", "disease", "step", "kind"]
_CHOICES = {"step": tuple(STEPS), "kind": ("count", "rate", "percent", "share")}
MAX_DAYS = 200_000_000  # over all series, each as long as its group


def read_corpus(files: Sequence[Source], options: ReadOptions) -> pd.DataFrame:
    """A date becomes its period's last day, and a period without a value has no row."""
    tables = []
    for file in files:
        name = "The table" if isinstance(file, pd.DataFrame) else str(file)
        try:
            tables.append(_read(file, options).assign(file=name))
        except CasecastError as fault:
            fault.args = (f"{name}: {fault}",)
            raise
    table = pd.concat(tables).dropna(subset="value")
    for line, row in table[table.duplicated([*_GROUP, "location", "date"])].iterrows():
        period = f"the {row['step']} ending {row['date']:%F} in {row['location']!r}"
        raise CasecastError(f"{row['file']}: Line {line} gives {period} a second time. Keep one row of it.")
    groups = table.groupby(_GROUP)
    spans = (groups["date"].max() - groups["date"].min()).dt.days
    limits.within((spans * groups["location"].nunique()).sum(), MAX_DAYS, "days over all series")
    return table.drop(columns="file").reset_index(drop=True)


def _read(file: Source, options: ReadOptions) -> pd.DataFrame:
    with ExitStack() as stack:
        raw = open_dated_table(file, options, stack, Findings())
        columns = {name: raw.require(name) for name in (*_GROUP, "location", "date", "value")}
        cells = raw.load(list(columns.values()))
    cells = cells.keep(np.any([cells.where(column, bool) for column in columns.values()], axis=0)).some()
    table = pd.DataFrame(index=cells.lines)
    for name, column in columns.items():
        texts, index = cells.distinct(column)

        def where(at: int | np.integer, index: np.ndarray = index) -> str:
            return f"Line {cells.lines[np.argmax(index == at)]}"

        if name == "date":
            ordinals = days.parse_days(texts, options.date_order or days.guess_order(texts), where)
            for at in np.flatnonzero(ordinals == days.NO_DAY):
                raise CasecastError(f"{where(at)}: {texts[at][:60]!r} is not a day such as 2024-01-06.")
            values = days.as_dates(ordinals)
        elif name == "value":
            mark = options.decimal or numbers.guess_decimal(texts, raw.separator, where, False, Findings())
            values = numbers.parse_numbers(texts, mark, where, options.codes)[0]
        elif known := _CHOICES.get(name):
            values = np.array([text.lower() for text in texts], object)
            for at in np.flatnonzero(~np.isin(values, known)):
                raise CasecastError(f"{where(at)}: the {name} {texts[at][:60]!r} is not {'/'.join(known)}.")
        else:
            values = np.array([tidy_name(text) for text in texts], object)
        table[name] = values[index]
    dates = table["date"].to_numpy("M8[D]")
    for unit, step in STEPS.items():
        dates = np.where(table["step"] == unit, step.last_days(dates), dates)
    return table.assign(date=dates)
