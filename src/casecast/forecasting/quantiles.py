"""Tables of quantiles: the long one, the bands, and hubverse model output."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, LAST_WEEKDAY, SATURDAY, WEEK, Floats, Kind, Step, Totals
from casecast.settings import require

COLUMNS = ["place", "model", "origin", "target", "date", "quantile", "value"]
PER_HEAD = 100_000
BANDS = {"median": 0.5, "lower_95": 0.025, "upper_95": 0.975, "lower_50": 0.25, "upper_50": 0.75}
# The forecast hubs' 23 levels, and their weeks.
QUANTILES = np.round([0.01, 0.025, *np.arange(0.05, 0.951, 0.05), 0.975, 0.99], 3)
HUB_WEEKS = Step("week", SATURDAY)
DECIMALS = 3

_LEVEL_DIGITS = 6
_TARGETS = {"daily": "day inc", "weekly": "wk inc", "monthly": "month inc", "cumulative": "day cum"}
_SINGULAR = {"cases": "case", "deaths": "death"}


def scored_step(own: Step, week: str | None = None) -> Step:
    """The periods that a backtest scores: the data's own, or of days the weeks that `--week` asks for."""
    require(week in (None, *LAST_WEEKDAY), f"The week is mmwr or iso, not {week!r}.")
    return Step("week", LAST_WEEKDAY[week or "mmwr"]) if own == DAILY else own


def quantiles_of(paths: Floats, levels: Floats = QUANTILES) -> Floats:
    """Levels × periods, as `np.quantile` gives them. Its selection takes eight times as long as a sort."""
    ordered, positions = np.sort(paths, axis=0), levels * (len(paths) - 1)
    below, above = ordered[np.floor(positions).astype(int)], ordered[np.ceil(positions).astype(int)]
    return below + (above - below) * (positions % 1)[:, None]


def rounded(values: Floats, kind: Kind, decimals: int = DECIMALS) -> Floats:
    """A count to `decimals`. A rate or a share keeps its leading digits, whatever its unit."""
    if kind == "count":
        return values.round(decimals)
    return np.array([float(f"{value:.{_LEVEL_DIGITS}g}") for value in values.ravel()]).reshape(values.shape)


def long_table(place: str, model: str, origin: np.datetime64, targets: Mapping[str, Totals]) -> pd.DataFrame:
    """In COLUMNS. Each target has QUANTILES × periods."""
    dates = np.concatenate([dates for dates, _ in targets.values()])
    return pd.DataFrame(
        {
            "place": place,
            "model": model,
            "origin": pd.Timestamp(origin),
            "target": np.repeat(list(targets), [values.size for _, values in targets.values()]),
            "date": pd.DatetimeIndex(np.repeat(dates, len(QUANTILES))).as_unit("us"),
            "quantile": np.tile(QUANTILES, len(dates)),
            "value": np.hstack([values for _, values in targets.values()]).T.ravel(),
        }
    )


def bands(quantiles: pd.DataFrame, step: Step = DAILY, population: float | None = None) -> pd.DataFrame:
    """A row a period: the median, and the 95% and 50% bands.

    Counts also get the median and 95% band of their running total, and with a `population` of their rate.
    """
    wide = quantiles.pivot(index="date", columns=["target", "quantile"], values="value")
    wide = wide.dropna(subset=[(step.adjective, BANDS["median"])])
    table = pd.DataFrame({name: wide[step.adjective, level] for name, level in BANDS.items()})
    if "cumulative" in wide:
        outer = list(BANDS)[:3]
        rates = (
            (table[outer] * PER_HEAD / population).round(DECIMALS).add_suffix("_per_100k")
            if population
            else None
        )
        totals = pd.DataFrame({f"cumulative_{name}": wide["cumulative", BANDS[name]] for name in outer})
        table = pd.concat([table.round(1), totals.round(1), rates], axis=1)
    table.attrs = {"model": quantiles["model"].iloc[0], "step": str(step)}
    return table


def model_output(forecasts: pd.DataFrame, measure: str = "cases") -> pd.DataFrame:
    """The long table as https://docs.hubverse.io has it, for no hub in particular.

    `horizon` counts weeks for a weekly target, months for a monthly one, and days for the others.
    Horizon 1 is the period that holds the day after the origin.
    """
    origins, dates = pd.to_datetime(forecasts["origin"]), pd.to_datetime(forecasts["date"])
    days = (dates - origins).dt.days
    months = (
        dates.dt.to_period("M").astype(int) - (origins + pd.Timedelta(days=1)).dt.to_period("M").astype(int)
    ) + 1
    horizons = days.mask(forecasts["target"] == "weekly", -(-days // WEEK))
    counted = _SINGULAR.get(measure, measure)
    return pd.DataFrame(
        {
            "model_id": "casecast-" + forecasts["model"].astype(str),
            "origin_date": origins,
            "target": forecasts["target"].map({key: f"{name} {counted}" for key, name in _TARGETS.items()}),
            "horizon": horizons.mask(forecasts["target"] == "monthly", months),
            "location": forecasts["place"],
            "target_end_date": dates,
            "output_type": "quantile",
            "output_type_id": forecasts["quantile"],
            "value": forecasts["value"],
        }
    )
