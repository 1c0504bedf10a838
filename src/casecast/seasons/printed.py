"""The tables that `casecast season` and `casecast alarms` print, and that the workflow stores."""

from collections.abc import Sequence

import pandas as pd

from casecast.forecasting.quantiles import BANDS
from casecast.seasons.records import CHANCES, Alarms, Season

_DATES = ("date", "onset", "peak_date", "peak_date_lower_95", "peak_date_upper_95")
_WORDS = ("place", "season", "level")


def season_rows(seasons: Sequence[Season]) -> pd.DataFrame:
    return _typed(pd.DataFrame([one.row() for one in seasons]))


def period_rows(seasons: Sequence[Season]) -> pd.DataFrame:
    rows = [
        {"place": one.place, "season": one.name, **dict(zip(one.periods, cells, strict=True))}
        for one in seasons
        for cells in zip(*one.periods.values(), strict=True)
    ]
    return _typed(
        pd.DataFrame(rows, columns=["place", "season", "date", "reported", *BANDS, "level", *CHANCES])
    )


def alarm_rows(alarms: Sequence[Alarms]) -> pd.DataFrame:
    rows = [(one.place, *period[:5]) for one in alarms for period in one.periods]
    table = _typed(pd.DataFrame(rows, columns=["place", "date", "reported", "expected", "upper", "alarm"]))
    return table.astype({"alarm": "boolean"})


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """A column has its type even if it is all blank."""
    return table.astype({name: "M8[us]" if name in _DATES else float for name in table if name not in _WORDS})
