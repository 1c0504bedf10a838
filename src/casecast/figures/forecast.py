"""The headline figure: what has been observed, and the forecast's median with its 50% and 95% bands."""

import pandas as pd
from matplotlib.figure import Figure

from casecast.errors import CasecastError
from casecast.figures.sheet import Sheet
from casecast.figures.style import model_colour
from casecast.figures.timeline import Timeline


def forecast_figure(
    observed: pd.Series,
    quantiles: pd.DataFrame,
    title: str,
    measure: str = "cases",
    test: pd.Series | None = None,
) -> Figure:
    """`observed` and `test` are daily counts by date. `quantiles` is the long table of one place and model.

    casecast.figures.style.save writes the figure with its source.
    """
    if len(quantiles[["place", "model", "origin"]].drop_duplicates()) != 1:
        raise CasecastError("A forecast figure needs the quantiles of exactly one place, model and origin.")
    levels = by_level(quantiles, "daily")
    colour, origin = model_colour(quantiles["model"].iloc[0]), pd.Timestamp(quantiles["origin"].iloc[0])
    sheet = Sheet()
    timeline = Timeline(sheet.panels[0])
    timeline.observed(observed)
    if test is not None:
        timeline.test_days(test)
    if (last_reported := observed.last_valid_index()) is not None:
        timeline.late_days(last_reported, origin)
    timeline.origin(origin)
    timeline.line(levels[0.5], colour, "Median forecast")
    timeline.band(levels[0.25], levels[0.75], colour, "50% band", alpha=0.35)
    timeline.band(levels[0.025], levels[0.975], colour, "95% band", alpha=0.16)
    timeline.finish(f"New {measure} a day")
    sheet.set_heading(title)
    sheet.set_keys(timeline.keys)
    sheet.arrange()
    return sheet


def by_level(quantiles: pd.DataFrame, target: str) -> dict[float, pd.Series]:
    """The levels that figures draw, each by date."""
    wanted, level = quantiles["target"].to_numpy() == target, quantiles["quantile"].to_numpy().round(3)
    values = pd.Series(quantiles["value"].to_numpy(dtype=float), pd.DatetimeIndex(quantiles["date"]))
    return {q: values[wanted & (level == q)].sort_index() for q in (0.025, 0.25, 0.5, 0.75, 0.975)}
