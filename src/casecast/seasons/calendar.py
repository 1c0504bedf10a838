"""Years cut into seasons. No month is special, so either hemisphere serves."""

from dataclasses import dataclass

import numpy as np

from casecast.data.steps import WEEK, Days, Floats, Step
from casecast.models.growth.seasons import periods_a_year

_YEARS = 11  # that tell what is usual
_YEARS_REPORTED = 2  # a time of year that had no report in the last so many is no part of a season
_TROUGH_WIDTH = 1 / 12  # in years: the smoothing's standard deviation. One odd week is no trough
_ONE_YEAR = (11, 3)  # a season that starts from November to March is named for a single year


def periods_of(step: Step) -> int:
    return round(periods_a_year(step))


def numbered(ends: Days, step: Step) -> tuple[np.ndarray, np.ndarray]:
    """Each period's year, and its number in that from 0. Weeks go as ISO's and MMWR's, but 53 is 52 again."""
    middles = ends - WEEK // 2
    years = middles.astype("M8[Y]")
    if step.unit == "month":
        numbers = (middles.astype("M8[M]") - years).astype(int)
    else:
        numbers = np.minimum((middles - years).astype(int) // WEEK, periods_of(step) - 1)
    return years.astype(int) + 1970, numbers


@dataclass(frozen=True, eq=False)
class Calendar:
    """A season goes by the first year in its name."""

    step: Step
    start: int  # the number of a season's first period, from 0
    usual: Floats  # by number. It is NaN where there are no reports, as over the summer in many countries

    @classmethod
    def of(cls, ends: Days, values: Floats, step: Step, start: int | None = None) -> "Calendar":
        """`values` are NaN where unknown. Without a `start`, a season starts at their usual trough."""
        periods = periods_of(step)
        recent = slice(-_YEARS * periods, None)
        numbers, known = numbered(ends[recent], step)[1], np.isfinite(values[recent])
        # Square roots, since one huge season would decide a mean, and one that stayed away a mean of logs.
        sums = np.bincount(numbers[known], np.sqrt(values[recent][known]), periods)
        roots = sums / np.maximum(np.bincount(numbers[known], minlength=periods), 1)
        lately = slice(-_YEARS_REPORTED * periods - 1, None)
        silent = np.isin(np.arange(periods), np.setdiff1d(numbers[lately], numbers[lately][known[lately]]))
        if len(ends) < periods:  # a time of year that has not come round yet may have reports
            silent[:] = False
        if start is None:
            apart = (np.subtract.outer(*[np.arange(periods)] * 2) / periods + 0.5) % 1 - 0.5
            trough = int(np.argmin(np.exp(-((apart / _TROUGH_WIDTH) ** 2) / 2) @ (roots * ~silent)))
            start = (trough + int(np.roll(silent, -trough).argmin())) % periods
        return cls(step, start, np.where(silent, np.nan, roots**2))

    @property
    def _month(self) -> int:
        return self.start * 12 // periods_of(self.step) + 1

    def seasons(self, ends: Days) -> np.ndarray:
        years, numbers = numbered(ends, self.step)
        return years - (numbers < self.start) + (self._month >= _ONE_YEAR[0])

    def name(self, season: int) -> str:
        return (
            f"{season}-{(season + 1) % 100:02}" if _ONE_YEAR[1] < self._month < _ONE_YEAR[0] else str(season)
        )

    def usual_at(self, ends: Days) -> Floats:
        return self.usual[numbered(ends, self.step)[1]]

    def current(self, origin: Days) -> tuple[int, Days]:
        """The season of the next period that will be reported, and the last days of all its periods."""
        year = periods_of(self.step) + 1
        ends = self.step.ends_after(self.step.ends_until(origin, year)[0], 2 * year)
        ends = ends[np.isfinite(self.usual_at(ends))]
        seasons = self.seasons(ends)
        season = int(seasons[ends > origin][0])
        return season, ends[seasons == season]
