"""The numbers behind a place's chart. A period is known by its position in the place's series."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.panel import Panel
from casecast.data.periods import at_step, clean_values
from casecast.data.series import Reported
from casecast.data.steps import DAILY, Step
from casecast.errors import CasecastError
from casecast.forecasting.origins import series_in
from casecast.forecasting.quantiles import BANDS

Numbers = list[float | int | None]


def plain(values: Any) -> Numbers:
    """For JSON, with as many digits as the results' CSV files have."""
    floats = np.asarray(values, dtype=float).tolist()
    return [None if v != v else int(v) if v.is_integer() else float(f"{v:.12g}") for v in floats]


def period_values(series: Reported, step: Step, policy: Policy) -> pd.Series:
    """By each period's last day, as published. Days are cleaned, since one report may hold several."""
    if step == DAILY and series.kind == "count":
        cleaned = clean_values(series, policy)
        return cleaned["cases"].where(cleaned["flag"] != "missing").round(1)
    try:
        values = at_step(series, step).counts
    except CasecastError:  # it has no whole period yet
        return series.counts.iloc[:0]
    days = values.index.to_numpy("M8[D]")
    return values[step.last_days(days) == days]


class Calendar:
    """A place's latest values at one step."""

    def __init__(self, series: Reported, step: Step, policy: Policy) -> None:
        self.step, self._policy = step, policy
        self._start = step.last_days(series.counts.index[0].date())
        self.values = self._aligned(series)

    def position(self, last_day: Any) -> Any:
        days = (np.asarray(last_day, "M8[D]") - self._start).astype(int)
        return np.rint(days / self.step.mean_days).astype(int)

    def record(self) -> dict[str, Any]:
        return {"start": str(self._start), "values": plain(self.values)}

    def vintage(self, seen: Reported) -> dict[str, Any]:
        """An earlier state of the series: its length, and where it differs from the latest."""
        return self._changes(self._aligned(seen))

    def vintage_in(self, panel: Panel, name: str) -> dict[str, Any]:
        if panel.step == self.step != DAILY:  # there is nothing to clean or to sum
            return self._changes(panel.lookup([name], self.step.ends(self._start, panel.origin))[0])
        return self.vintage(series_in(panel, name))

    def _changes(self, then: np.ndarray) -> dict[str, Any]:
        now = np.append(self.values, np.full(len(then), np.nan))[: len(then)]
        changed = np.flatnonzero((then != now) & ~(np.isnan(then) & np.isnan(now)))
        return {"length": len(then), "changed": changed.tolist(), "values": plain(then[changed])}

    def bands(self, first_date: Any, rows: np.ndarray | Sequence[Sequence[float]]) -> dict[str, Any]:
        """`rows` are consecutive periods, with a column for each of BANDS."""
        columns = dict(zip(BANDS, map(plain, np.transpose(rows)), strict=True))
        return {"start": int(self.position(first_date)), **columns}

    def _aligned(self, series: Reported) -> np.ndarray:
        values = period_values(series, self.step, self._policy)
        positions = self.position(values.index.to_numpy())
        aligned = np.full(positions.max(initial=-1) + 1, np.nan)
        aligned[positions[positions >= 0]] = values.to_numpy()[positions >= 0]
        return aligned
