"""What interventions in some regions would change."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.spatial.regional.reproduction import LEVELS
from casecast.spatial.regional.simulator import EPSILON, Paths


class Effects(NamedTuple):
    averted: pd.DataFrame  # a row for each scenario and place: cases, infections and deaths, each with a band
    daily: pd.DataFrame  # and for each day: the scenario's cases, and those averted so far

    @classmethod
    def none(cls) -> "Effects":
        """The tables of a forecast without scenarios: their headers."""
        totals = [f"{name}_{level}" for name in ("cases", "infections", "deaths") for level in LEVELS]
        daily = ["date", *LEVELS, *(f"averted_{level}" for level in LEVELS)]
        return cls(*(pd.DataFrame(columns=["scenario", "place", *names]) for names in (totals, daily)))


def compare(
    scenarios: Iterable[tuple[str, Paths]],
    unchanged: Paths,
    reports: np.ndarray,
    days: range,
    index: pd.MultiIndex,
    fatality_ratio: float,
) -> Effects:
    """Each path against itself without the interventions. `reports` are its counts on `days`, by `index`."""
    totals, daily, ahead = {}, {}, slice(days.start, days.stop)
    for name, changed in scenarios:
        left = (changed.onsets[:, :, ahead] + EPSILON) / (unchanged.onsets[:, :, ahead] + EPSILON)
        cases = with_total(reports * left)
        averted = with_total(reports * (1 - left)).cumsum(axis=2)
        infections = with_total(unchanged.infections - changed.infections)
        columns = median_and_band(cases) | median_and_band(averted, "averted")
        daily[name] = pd.DataFrame({key: values.ravel() for key, values in columns.items()}, index)
        totals[name] = pd.DataFrame(
            median_and_band(averted[:, :, -1], "cases")
            | median_and_band(infections, "infections")
            | median_and_band(infections * fatality_ratio, "deaths"),
            index.unique("place"),
        )
    return Effects(*(pd.concat(tables, names=["scenario"]).reset_index() for tables in (totals, daily)))


def with_total(values: np.ndarray) -> np.ndarray:
    """The regions' sum, put before them on the second axis."""
    return np.concatenate([values.sum(axis=1, keepdims=True), values], axis=1)


def median_and_band(paths: np.ndarray, name: str = "") -> dict[str, np.ndarray]:
    """Columns named as `name_median`, over the first axis."""
    quantiles = np.quantile(paths, list(LEVELS.values()), axis=0).astype(float).round(1) + 0.0  # no −0
    return {f"{name}_{level}".lstrip("_"): row for level, row in zip(LEVELS, quantiles, strict=True)}
