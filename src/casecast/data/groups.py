"""The columns that `by` adds to a table. Within casecast, a series in a group goes by one name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from casecast.settings import require

if TYPE_CHECKING:
    import pandas as pd

    from casecast.data.series import Reported

# A column of groups that has one of these names gets an ending, since tables have such columns of their own.
_TAKEN = "place location model target date origin horizon quantile value sample status step kind source code"


def column_name(header: str) -> str:
    return f"{header}_group" if header in _TAKEN.split() else header


@dataclass(frozen=True)
class Groups:
    columns: Sequence[str] = ()
    keys: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by name: the place and its groups

    @classmethod
    def of(cls, series: Sequence[Reported]) -> Groups:
        keys = {one.name: [one.place, *dict(one.group).values()] for one in series if one.group}
        return cls(list(dict(series[0].group)), keys)

    def split(self, table: pd.DataFrame) -> pd.DataFrame:
        """With each name as its place and its groups."""
        if not self.columns:
            return table
        table, place = table.copy(), _place_column(table)
        position = list(table).index(place)
        names = table.pop(place)
        for at, column in enumerate([place, *self.columns]):
            table.insert(position + at, column, names.map({name: key[at] for name, key in self.keys.items()}))
        return table

    def joined(self, table: pd.DataFrame) -> pd.DataFrame:
        """The reverse of `split`."""
        if not self.columns:
            return table
        lacking, place = [name for name in self.columns if name not in table], _place_column(table)
        require(
            not lacking, f"The table lacks the column {', '.join(lacking)}, by which the data are grouped."
        )
        keys = table[[place, *self.columns]].fillna("").astype(str).itertuples(index=False, name=None)
        return table.assign(**{place: [self._names.get(key, key[0]) for key in keys]}).drop(
            columns=self.columns
        )

    def name_in(self, row: Mapping[str, Any]) -> str:
        return self._names.get(tuple(row[column] for column in ("place", *self.columns)), row["place"])

    @cached_property
    def _names(self) -> dict[tuple[str, ...], str]:
        return {tuple(key): name for name, key in self.keys.items()}


def _place_column(table: pd.DataFrame) -> str:
    return "place" if "place" in table else "location"
