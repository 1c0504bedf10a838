"""Every place's forecast, or its nowcast, in one figure of small panels, for the reports' first pages."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator

from casecast.data.steps import Kind, Step, resolution
from casecast.figures import fonts
from casecast.figures.forecast import Curves, draw_nowcast
from casecast.figures.page import add_legend, add_note, save
from casecast.figures.settings import FigureSettings
from casecast.figures.style import BLACK, FAINT_TEXT, OBSERVED, current, model_colour, new_figure, styled
from casecast.figures.timeline import CUT_OFF, Timeline
from casecast.files import PathLike
from casecast.forecasting.quantiles import BANDS
from casecast.models.registry import DEFAULT_MODEL
from casecast.results.exhibits import Exhibit
from casecast.results.outlook import Outlook
from casecast.wording import ADJECTIVES, plural

# The report's page decides these, not the config.
_WIDTH_MM, _LETTERING = 166, 7
_HEIGHT_MM, _TABLE_ROW_MM = 166, 3.9  # the figure has what the table above it leaves
_TALLEST_ROW_MM = 60
_COLUMNS_UP_TO = {1: 3, 2: 8, 3: 12}  # places
_MAX_COLUMNS = 4
# A narrow panel shows less of the past, or its forecast would be too small to see.
_PAST_IN_A_NARROW_PANEL = {"day": 28, "week": 16, "month": 14}
# Out of season, a panel starts after the last count that is this many times the forecast.
_PEAK_TO_FORECAST_RATIO, _MIN_PERIODS = 10, 5
# The 95% band is cut off at this multiple of all else, which it would flatten.
_MAX_HEADROOM = 2.0
_TITLE_SHARE = 0.8  # of a column's width
_DATE_FORMATS = {"day": "%-d %b", "week": "%-d %b", "month": "%b %Y"}
_DAYS_IN_A_YEAR = 365
MAX_PANELS, _PANEL_ASPECT = 6, 0.42  # of timelines


def draw_overview(path: PathLike, outlooks: Sequence[Outlook], settings: FigureSettings) -> Exhibit:
    first, count = outlooks[0], len(outlooks)
    columns = next((n for n, most in _COLUMNS_UP_TO.items() if count <= most), _MAX_COLUMNS)
    rows = math.ceil(count / columns)
    with styled(replace(settings, width=_WIDTH_MM, size=_LETTERING)):
        figure = new_figure(
            aspect=min(_HEIGHT_MM - count * _TABLE_ROW_MM, rows * _TALLEST_ROW_MM) / _WIDTH_MM
        )
        grid, cut_off = figure.add_gridspec(rows, columns), False
        for position, outlook in enumerate(outlooks):
            axes = figure.add_subplot(grid[position])
            room = _TITLE_SHARE * figure.get_figwidth() / columns
            axes.set_title(fonts.wrap(outlook.place, current().size, room, most_lines=2), loc="left")
            cut_off |= _draw_panel(axes, outlook, columns)
        add_legend(figure)
        save(figure, path, first.source)
    caption = (
        f"{ADJECTIVES[first.step].capitalize()} {first.measure}"
        + f", each dated on its {first.step}'s last day" * (first.step == "week")
        + ". Each panel has its own scales" * (count > 1)
        + "."
        + " A band that reaches the top is cut off there." * cut_off
    )
    return Exhibit(str(path), "forecast", "The forecasts", caption, formats=settings.suffixes)


def draw_nowcasts(
    path: PathLike, table: pd.DataFrame, outlooks: Sequence[Outlook], settings: FigureSettings
) -> Exhibit:
    """A panel for each place, or for the largest. `table` is results/nowcasts.csv."""
    rows = {str(name): own.set_index("date") for name, own in table.groupby("place")}
    known = [outlook for outlook in outlooks if outlook.place in rows]
    largest = sorted(known, key=lambda outlook: -rows[outlook.place]["median"].sum())[:MAX_PANELS]
    shown, first = [outlook for outlook in known if outlook in largest], outlooks[0]
    panels = []
    for outlook in shown:
        now, step = rows[outlook.place], Step.parse(outlook.step)
        step = replace(step, last_weekday=now.index[-1].weekday()) if step.unit == "week" else step
        draw = partial(
            draw_nowcast, now=now, ahead=_forecast_bands(outlook), model=outlook.model or DEFAULT_MODEL
        )
        panels.append(Curves(outlook.place, step, resolution(now["median"], cast(Kind, outlook.kind)), draw))
    cut_off = draw_panels(path, panels, first.source, settings)
    caption = (
        f"{ADJECTIVES[first.step].capitalize()} {first.measure}"
        + f" in the {len(shown)} largest {plural(first.noun)}" * (len(shown) < len(known))
        + ": what is reported so far, any nowcast of what will be, and the forecast."
        + f" {CUT_OFF}" * cut_off
    )
    return Exhibit(str(path), "forecast", "The nowcasts", caption, formats=settings.suffixes)


def draw_panels(
    path: PathLike, panels: Sequence[Curves], source: str, settings: FigureSettings, if_none: str = ""
) -> bool:
    """In two columns, over one legend. Returns whether anything runs off the top."""
    with styled(settings):
        columns = 2 if len(panels) > 1 and not current().narrow else 1
        lines = max(math.ceil(len(panels) / columns), 1)
        figure = new_figure(_PANEL_ASPECT * lines / math.sqrt(columns), extra_ems=3 * lines)
        room, cut_off = _TITLE_SHARE * figure.get_figwidth() / columns, False
        for position, panel in enumerate(panels, start=1):
            axes = figure.add_subplot(lines, columns, position)
            axes.set_title(fonts.wrap(panel.title, current().size, room, most_lines=2), loc="left")
            panel.draw(timeline := Timeline(axes, panel.step, resolution=panel.resolution))
            timeline.finish("")
            cut_off |= timeline.cut_off
        add_note(figure, [if_none] * (bool(if_none) and not panels))
        add_legend(figure)
        save(figure, path, source)
    return cut_off


def _forecast_bands(outlook: Outlook) -> pd.DataFrame | None:
    if not (quantiles := outlook.curves.quantiles):
        return None
    columns = {name: quantiles[str(level)] for name, level in BANDS.items()}
    return pd.DataFrame(columns, pd.DatetimeIndex(outlook.curves.forecast_dates))


def _draw_panel(axes: Axes, outlook: Outlook, columns: int) -> bool:
    """Returns whether the 95% band is cut off."""
    curves, colour = outlook.curves, model_colour(outlook.model or DEFAULT_MODEL)
    shown = slice(-_periods_shown(outlook, columns), None)
    past, observed = _days(curves.dates[shown]), curves.observed[shown]
    if not len(past):
        axes.text(0.5, 0.5, "No data", ha="center", color=FAINT_TEXT, transform=axes.transAxes)
        axes.set_axis_off()
        return False
    axes.fill_between(past, observed, step="mid", color=OBSERVED, lw=0, label="Reported")
    ahead, levels = _days(curves.forecast_dates), curves.quantiles
    if levels:
        # From the last count, so that a forecast of one period is still a line and a band.
        x, joined = np.r_[past[-1], ahead], {level: [observed[-1], *own] for level, own in levels.items()}
        axes.plot(x, joined["0.5"], color=colour, label="Median forecast")
        for lower, upper, name, alpha in (("0.25", "0.75", "50%", 0.35), ("0.025", "0.975", "95%", 0.14)):
            axes.fill_between(
                x, joined[lower], joined[upper], color=colour, alpha=alpha, lw=0, label=f"{name} band"
            )
    if curves.later:
        later = _days(curves.later_dates)
        axes.plot(later, curves.later, "o", color=BLACK, ms=2, mew=0, label="Reported later")

    needed = max([*observed, *curves.later, *levels.get("0.75", ())]) or 1
    widest = max(levels.get("0.975", [0]))
    axes.set_ylim(0, 1.05 * max(needed, min(widest, _MAX_HEADROOM * needed)))
    axes.yaxis.set_major_locator(MaxNLocator(3, steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_formatter(EngFormatter(sep="") if needed >= 1000 else "{x:g}")
    axes.grid(axis="y")
    _mark_dates(axes, np.r_[past, ahead], len(past) - 1, outlook.step, most=max(8 // columns, 2))
    return bool(widest > axes.get_ylim()[1])


def _periods_shown(outlook: Outlook, columns: int) -> int:
    observed = outlook.curves.observed
    count = _PAST_IN_A_NARROW_PANEL[outlook.step] if columns > 2 else len(observed)
    ahead = max(outlook.curves.quantiles.get("0.75", ()), default=math.inf)
    if outlook.step != "day":
        while count > _MIN_PERIODS and max(observed[-count:]) > _PEAK_TO_FORECAST_RATIO * (ahead or 1):
            count -= 1
    return count


def _mark_dates(axes: Axes, days: np.ndarray, last_reported: int, step: str, most: int) -> None:
    """The last reported period is one of the ticks."""
    stride = math.ceil(len(days) / most)
    stride = 7 * math.ceil(stride / 7) if step == "day" else stride
    axes.set_xticks(days[last_reported % stride :: stride])
    spans_years = step != "month" and bool(days[-1] - days[0] > _DAYS_IN_A_YEAR)
    axes.xaxis.set_major_formatter(mdates.DateFormatter(_DATE_FORMATS[step] + " %Y" * spans_years))


def _days(dates: Sequence[str]) -> np.ndarray:
    return np.asarray(mdates.date2num(np.array(dates, dtype="M8[D]")))
