"""The files that `casecast example` writes: one real extract, and simulated epidemics."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from casecast.paths import BUNDLED

_PEAK_CASES = {"Central": 4200, "East": 1500, "Islands": 90, "North": 800, "South": 2100, "West": 600}
_WEEKS = pd.date_range("2021-09-05", "2025-01-19", freq="W-SUN")
# Each season's peak, and its height relative to the usual. The file ends while the last is still rising.
_SEASONS = {"2022-02-20": 0.6, "2022-12-25": 1.2, "2024-01-28": 0.9, "2025-02-09": 1.3}
_SEASON_WIDTH_WEEKS = 4.5
_OFF_SEASON_LEVEL = 0.02
# The mean share of a week's cases that is reported on each of the four Wednesdays after it.
_REPORTING_SHARES = np.array([0.55, 0.28, 0.12, 0.05])
_WEEKLY_VISITS_PER_PEAK_CASE = 12
# The first day's cases, and growth a day.
_COUNTRIES = {"Germany": (9000, -0.025), "Japan": (300, 0.03)}
_DAYS_OF_COUNTRIES, _WEEKDAY_SWING, _DAILY_DRIFT = 84, 0.1, 0.03
_SEED = 2025  # of a RandomState, since NumPy promises never to change that class's stream


class Example(NamedTuple):
    description: str
    text: Callable[[], str]


def _incidence(random: np.random.RandomState) -> pd.DataFrame:
    """Weeks × regions, relative to a usual peak. Each region's waves have their own timing and height."""
    curves = {}
    for region in _PEAK_CASES:
        curve = np.full(len(_WEEKS), _OFF_SEASON_LEVEL)
        for peak, height in _SEASONS.items():
            from_peak = (_WEEKS - pd.Timestamp(peak)).days.to_numpy() / 7 - random.normal(0, 1)
            curve += height * random.lognormal(0, 0.2) / np.cosh(from_peak / _SEASON_WIDTH_WEEKS) ** 2
        drift = np.convolve(random.normal(0, 0.06, len(_WEEKS)), np.ones(4), "same")
        curves[region] = curve * np.exp(drift)
    return pd.DataFrame(curves, index=_WEEKS)


def _flu() -> str:
    """A long reporting triangle, as an agency might save it: a title, ISO weeks, semicolons and totals."""
    random = np.random.RandomState(_SEED)
    last_report = _WEEKS[-1] + pd.Timedelta(days=3)
    lines = ["SIMULATED influenza notifications (not real data)", "", "Week;Region;Report date;Cases"]
    for week, expected in (_incidence(random) * pd.Series(_PEAK_CASES)).iterrows():
        shares = random.dirichlet(150 * _REPORTING_SHARES, len(expected))
        reports = pd.DataFrame(random.poisson(expected.to_numpy()[:, None] * shares), index=expected.index)
        reports.loc["Total"] = reports.sum()
        for (region, delay), cases in reports.stack().items():
            if (day := week + pd.Timedelta(days=3 + 7 * delay)) <= last_report:
                lines.append(f"{week:%G-W%V};{region};{day:%d/%m/%Y};{cases}")
    return "\n".join([*lines, ""])


def _visits() -> str:
    """The same epidemic's share of emergency visits, which is complete as soon as a week ends."""
    random = np.random.RandomState(_SEED)
    lines = ["SIMULATED emergency visits for influenza (not real data)", "", "date,region,proportion"]
    for (week, region), level in _incidence(random).stack().items():
        visits = _WEEKLY_VISITS_PER_PEAK_CASE * _PEAK_CASES[region]
        lines.append(f"{week:%F},{region},{random.binomial(visits, 0.06 * level) / visits:.5f}")
    return "\n".join([*lines, ""])


def _countries() -> str:
    """Daily cases with a weekday pattern, in one country where they fall and one where they grow."""
    random, days = np.random.RandomState(_SEED), pd.date_range("2025-01-06", periods=_DAYS_OF_COUNTRIES)
    pattern = 1 + _WEEKDAY_SWING * np.sin(2 * np.pi * days.day_of_week.to_numpy() / 7)
    lines = ["SIMULATED cases (not real data)", "", "date,country,cases"]
    for country, (first, growth) in _COUNTRIES.items():
        cases = random.poisson(
            first * pattern * np.exp(random.normal(growth, _DAILY_DRIFT, len(days)).cumsum())
        )
        lines += [f"{day:%F},{country},{count}" for day, count in zip(days, cases, strict=True)]
    return "\n".join([*lines, ""])


EXAMPLES = {
    "flu": Example("simulated weekly influenza cases in six regions, with late reports", _flu),
    "visits": Example("the same simulated epidemic's share of emergency visits", _visits),
    "countries": Example("simulated daily cases in Germany and Japan", _countries),
    "thesis": Example(
        "COVID-19 cases in Ireland, Italy and the United States, from Johns Hopkins CSSE (CC BY 4.0)",
        lambda: (BUNDLED / "cases.csv").read_text("utf-8"),
    ),
}
