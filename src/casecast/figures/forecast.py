"""A forecast or a nowcast with its 50% and 95% bands, and the figures that `--plot` makes of them."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from casecast.data.cleaning.clean import Policy
from casecast.data.periods import clean_values
from casecast.data.series import Reported
from casecast.data.steps import DAILY, Kind, Step, resolution
from casecast.figures import fonts
from casecast.figures.axis import movable_date_axis
from casecast.figures.page import legend_entries, write_page
from casecast.figures.settings import FigureSettings
from casecast.figures.style import TITLE_SCALE, em, model_colour, new_figure, styled
from casecast.figures.timeline import CUT_OFF, Timeline
from casecast.files import PathLike
from casecast.forecasting.quantiles import BANDS
from casecast.forecasting.windows import DAY, days_after
from casecast.models.registry import DEFAULT_MODEL
from casecast.wording import capitalised

Levels: TypeAlias = Mapping[str, pd.Series] | pd.DataFrame  # a forecast's BANDS, each by date

# A figure that its user may restyle gets a whole family, with bold and italics.
_STANDALONE = FigureSettings(font=fonts.WHOLE_SANS, size=9)
_PERIODS_SHOWN = {"day": 56, "week": 60, "month": 36}
_NOWCAST = "#B35806"  # no model has this colour
_LEGEND_DROP_EMS = 3.0  # clears the dates and their label
_AXES_SHARE = 0.85  # of the figure's width, at the least


class Curves(NamedTuple):
    """What goes on one timeline."""

    title: str
    step: Step
    resolution: float  # the least difference that matters
    draw: Callable[[Timeline], None]


def draw_forecast(
    timeline: Timeline,
    observed: pd.Series,
    test: pd.Series,
    levels: Levels,
    model: str,
    origin: pd.Timestamp,
    label: str = "Observed",
    median: str = "Median forecast",
) -> None:
    colour = model_colour(model)
    timeline.observed(observed, label)
    timeline.test_days(test)
    if (last_reported := observed.last_valid_index()) is not None:
        timeline.late_days(last_reported, origin)
    timeline.divide(origin)
    timeline.line(levels["median"], colour, median)
    timeline.band(levels["lower_50"], levels["upper_50"], colour, "50% band", alpha=0.35)
    timeline.band(levels["lower_95"], levels["upper_95"], colour, "95% band", alpha=0.12)


def draw_nowcast(timeline: Timeline, now: pd.DataFrame, ahead: pd.DataFrame | None, model: str) -> None:
    """Both tables are by date, with the columns of `casecast nowcast` and `casecast forecast`."""
    timeline.observed(now["reported"].clip(lower=0), "Reported so far")
    _draw_nowcast_bands(timeline, now)
    if ahead is not None and len(ahead):
        if len(now):
            timeline.divide(now.index[-1])
        _draw_fan(timeline, ahead, model_colour(model), "Forecast", alpha=0.12)


def _draw_nowcast_bands(timeline: Timeline, now: pd.DataFrame) -> None:
    """From the first date that is uncertain. `now` has the columns of `casecast nowcast`."""
    uncertain = now[(now["upper_95"] > now["lower_95"]).cummax()].dropna(subset="median")
    _draw_fan(timeline, uncertain, _NOWCAST, "Nowcast", alpha=0.14)


def _draw_fan(timeline: Timeline, levels: Levels, colour: str, name: str, alpha: float) -> None:
    """The median, and both bands under one label. `alpha` is the outer band's."""
    timeline.line(levels["median"], colour, name)
    timeline.band(levels["lower_50"], levels["upper_50"], colour, "", alpha=0.35)
    timeline.band(levels["lower_95"], levels["upper_95"], colour, f"{name}: 50% and 95%", alpha)


def forecast_figure(
    series: Reported,
    policy: Policy,
    bands: pd.DataFrame,
    title: str,
    measure: str,
    now: pd.DataFrame | None = None,
) -> Figure:
    """The picture of `casecast.plot` and `casecast forecast --plot`: an ordinary figure with one Axes.

    It shows the counts before the origin, the forecast, and any counts after it that the data already hold.
    `bands` has a row a day, or a row a period of the step that its `attrs["step"]` names.
    `now` is the nowcast at that step.
    """
    step = Step.parse(str(bands.attrs.get("step", DAILY)))
    model = bands.attrs.get("model", DEFAULT_MODEL)
    if step == DAILY and series.step != DAILY:
        step, bands = series.step, _whole_periods(bands, series.step, series.kind)
    origin = pd.Timestamp(step.first_days(bands.index[0].date()).item()) - DAY
    observed = _totals(clean_values(series, policy, origin)["cases"], step, series.kind)
    after = days_after(series, origin, (bands.index[-1] - origin).days, policy)
    later = _totals(after["cases"], step, series.kind)
    if now is not None:  # what was reported at the origin, not since
        observed = now["reported"].clip(lower=0).combine_first(observed)
    shown = max(_PERIODS_SHOWN[step.unit], 2 * len(bands))

    def draw(timeline: Timeline) -> None:
        draw_forecast(timeline, observed.iloc[-shown:], later, bands, model, origin)
        if now is not None:
            _draw_nowcast_bands(timeline, now.iloc[-shown:])

    return standalone_figure(
        Curves(title, step, resolution(observed, series.kind), draw), series.kind, measure
    )


def nowcast_figure(
    now: pd.DataFrame, ahead: pd.DataFrame | None, step: Step, kind: Kind, title: str, measure: str
) -> Figure:
    """The picture of `casecast nowcast --plot`: an ordinary figure with one Axes."""
    draw = partial(draw_nowcast, now=now, ahead=ahead, model=DEFAULT_MODEL)
    return standalone_figure(Curves(title, step, resolution(now["median"], kind), draw), kind, measure)


def standalone_figure(curves: Curves, kind: str, measure: str) -> Figure:
    """One timeline with a title and a legend."""
    title, step, least, draw = curves
    with styled(_STANDALONE):
        figure = new_figure(aspect=0.56)
        axes, room = figure.subplots(), _AXES_SHARE * figure.get_figwidth()
        timeline = Timeline(axes, step, resolution=least)
        draw(timeline)
        timeline.finish(f"New {measure} a {step.unit}" if kind == "count" else capitalised(measure))
        movable_date_axis(axes)
        size = TITLE_SCALE * _STANDALONE.size
        axes.set_title(fonts.wrap(title, size, room), size=size)
        below = axes.transAxes + ScaledTranslation(0, -_LEGEND_DROP_EMS * em(), figure.dpi_scale_trans)
        axes.legend(
            **legend_entries(timeline.handles, room),
            title=CUT_OFF if timeline.cut_off else None,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
        )
        for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
            fonts.make_drawable(text)
            text.set_parse_math("$" not in text.get_text())  # the user's own labels may be mathematics
        figure.draw_without_rendering()  # ticks are made as they are drawn, in the style of the moment
    return figure


def save_forecast(figure: Figure, path: PathLike, source: str) -> None:
    with styled(_STANDALONE):
        write_page(figure, path, source)


def _whole_periods(bands: pd.DataFrame, step: Step, kind: Kind) -> pd.DataFrame:
    """A forecast of weeks or months gives each day an equal share of its period, at every quantile."""
    shares = bands[list(BANDS)].groupby(pd.DatetimeIndex(step.last_days(bands.index.to_numpy()))).mean()
    return shares.mul(step.lengths(shares.index.to_numpy()), axis="index") if kind == "count" else shares


def _totals(daily: pd.Series, step: Step, kind: Kind) -> pd.Series:
    if daily.empty:
        return daily
    last_days, totals = step.totals(daily.index[0].date(), daily.to_numpy(), kind)
    return pd.Series(totals, pd.DatetimeIndex(last_days)).dropna()
