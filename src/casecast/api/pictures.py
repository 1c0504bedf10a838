"""`casecast.plot`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from casecast.api.data import Data
from casecast.api.series import Counts, as_data
from casecast.data.cleaning.clean import Policy
from casecast.data.steps import Step, longer
from casecast.files import PathLike
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.nowcasting.summary import summarise
from casecast.forecasting.origins import panel_until
from casecast.forecasting.samples import SeriesSamples
from casecast.settings import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".pdf", ".png", ".svg", ".jpg", ".jpeg")


def plot(
    cases: Data | Counts,
    predicted: pd.DataFrame,
    path: PathLike | None = None,
    title: str | None = None,
    *,
    place: str | None = None,
    policy: Policy | None = None,
    nowcast: pd.DataFrame | None = None,
) -> Figure:
    """Draw a place's recent counts, its forecast, and any counts that have come in since.

    Parameters
    ----------
    cases : Data, Series or DataFrame
        What was given to `forecast`.
    predicted : DataFrame
        What `forecast` returned, in its default format.
    path : path, optional
        Save the figure here, as .pdf, .png, .svg or .jpg.
    title : str, optional
        The default is the place's name.
    place : str, optional
        The place to draw, when `predicted` has several.
    policy : Policy, optional
        How to clean the counts that are drawn, if not in the default way.
    nowcast : DataFrame, optional
        What `nowcast` returned for this place and origin. Data with vintages get theirs without it.

    Returns
    -------
    matplotlib.figure.Figure
        It has one Axes, which you may restyle.

    Raises
    ------
    CasecastError
        If the place is not clear, or the file's ending names no format.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> figure = casecast.plot(data, casecast.forecast(data, model="naive"), place="Italy")
    >>> figure.axes[0].get_title()
    'Italy'
    """
    from casecast.figures.forecast import forecast_figure, save_forecast

    require(
        "growth" not in predicted, "Draw a nowcast with `nowcast(..., plot=FILE)`, or give it as `nowcast=`."
    )
    require(
        "median" in predicted, "A plot takes the table of medians and bands, which is forecast's default."
    )
    if path is not None:
        check_path(path)
    data, own, cleaned_by = as_data(cases, place=place or predicted.attrs.get("place"))
    series = data.find(own or place or predicted.attrs.get("place"))
    if "place" in predicted:
        predicted = data.groups.joined(predicted)
        predicted = predicted[predicted["place"] == series.name].drop(columns="place")
        require(len(predicted) > 0, f"The table has no forecast for {series.name}.")
    bands = predicted.set_index("date") if "date" in predicted else predicted
    title = title or (series.name if data.named else Path(data.credit).stem)
    policy = policy or cleaned_by or Policy()
    if nowcast is None and data.earlier and "origin" in predicted.attrs:
        origin = Origin(panel_until(data, predicted.attrs["origin"], series))
        samples = origin.nowcast(Method(policy=policy), [series.name])[series.name]
        nowcast = nowcast_rows(samples, Step.parse(predicted.attrs["step"]))
    if nowcast is not None and "date" in nowcast:
        nowcast = nowcast.set_index("date")
    figure = forecast_figure(series, policy, bands, title, data.label, nowcast)
    if path is not None:
        save_forecast(figure, path, data.credit)
    return figure


def nowcast_rows(samples: SeriesSamples, step: Step) -> pd.DataFrame | None:
    """The nowcast that a forecast started from, if it changed anything."""
    series = samples.series
    return (
        summarise(samples, longer(series.step, step)).table
        if series.first_open_day <= series.last_day
        else None
    )


def check_plot(path: PathLike | None, shows_one: bool, noun: str) -> None:
    if path:
        check_path(path)
        require(shows_one, f"A plot shows one {noun}. Choose it with --place.")


def check_path(path: PathLike) -> None:
    require(
        Path(path).suffix.lower() in _SUFFIXES,
        f"Cannot tell a picture's format from {path}. End it with {', '.join(_SUFFIXES)}.",
    )
