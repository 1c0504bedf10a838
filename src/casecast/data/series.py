"""One place's counts as published: what every reader gives, and what cleaning takes."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class Reported:
    name: str  # as the file spells it
    counts: pd.Series  # new counts on an unbroken daily DatetimeIndex; NaN is no report; can be negative
    total_before: float = 0.0  # the running total before the first day
    weekly: bool = False  # the file holds one total a week, dated on the week's last day
    code: str | None = None  # ISO 3166 alpha-3; Kosovo is XKX
    population: float | None = None
    aggregate: bool = False  # the world, a continent or an income group
