"""Whether `ensemble` follows simulated outbreaks through their first six weeks.

They come from a branching process, and not from the renewal equation that the net is trained on.
"""

from itertools import product

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Result

_R = (1.2, 1.5, 2.0, 2.5, 3.0)
_ORIGINS, _WEEKS_AHEAD, _REPEATS = (2, 3, 4, 5, 6), 4, 32  # in weeks
_GENERATION_DAYS, _GENERATION_SHAPE, _DISPERSION, _FIRST_CASES = 5.0, 3.0, 1.0, 20
_TOO_LOW, _LEAST_COVERAGE = (0.35, 0.70), 0.90


def run() -> list[Result]:
    results = []
    for step in ("week", "day"):
        too_low, held = forecasts(step, _REPEATS).mean()
        work = f"Simulated outbreaks by the {step}: how often the median is too low, and the 95% band holds"
        target = "{:.0%} to {:.0%}, and at least {:.0%}".format(*_TOO_LOW, _LEAST_COVERAGE)
        met = bool(_TOO_LOW[0] <= too_low <= _TOO_LOW[1] and held >= _LEAST_COVERAGE)
        results.append(Result(work, "", "", f"{too_low:.0%}, {held:.0%}", target, met))
    return results


def forecasts(step: str, repeats: int) -> pd.DataFrame:
    """A row for each outbreak and week ahead."""
    rng, rows = np.random.default_rng(0), []
    for r, weeks, _ in product(_R, _ORIGINS, range(repeats)):
        days = outbreak(r, 7 * (weeks + _WEEKS_AHEAD), rng)
        totals = days.reshape(-1, 7).sum(axis=1)
        sunday = pd.Timestamp("2026-01-04") + pd.Timedelta(weeks=int(rng.integers(52)))
        known = pd.Series(days[: 7 * weeks], pd.date_range(sunday, periods=7 * weeks, name="date"))
        known = known if step == "day" else known.resample("W-SAT").sum()
        data = casecast.load(known.rename("cases").reset_index(), cumulative=False)
        made, came = casecast.forecast(data, "4w", step="week", paths=400), totals[weeks:]
        held = (made["lower_95"] <= came) & (came <= made["upper_95"])
        rows.append(pd.DataFrame({"too_low": made["median"] < came, "held": held}))
    return pd.concat(rows)


def outbreak(r: float, days: int, rng: np.random.Generator) -> np.ndarray:
    """Daily cases. Each has a negative binomial number of offspring, after a gamma-distributed time."""
    lags = np.ceil(rng.gamma(_GENERATION_SHAPE, _GENERATION_DAYS / _GENERATION_SHAPE, 100_000)).astype(int)
    chances = np.bincount(lags) / len(lags)
    cases = np.zeros(days + len(chances), dtype=np.int64)
    np.add.at(cases, rng.integers(round(_GENERATION_DAYS), size=_FIRST_CASES), 1)
    for day in range(days):
        if cases[day]:
            offspring = rng.negative_binomial(cases[day] * _DISPERSION, _DISPERSION / (_DISPERSION + r))
            cases[day : day + len(chances)] += rng.multinomial(offspring, chances)
    return cases[:days]
