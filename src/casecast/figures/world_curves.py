"""The world's daily counts, and countries beside each other."""

from collections.abc import Mapping, Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from casecast.figures.style import BLUE, FAINT_TEXT, OBSERVED, PALETTE, count_axis, new_figure
from casecast.figures.ticks import calendar_axis, day_numbers
from casecast.maps.counts import long_date
from casecast.maps.world import WorldCurve


def curve_title(curve: WorldCurve, measure: str) -> str:
    few = "1 country" if curve.countries == 1 else f"{curve.countries} countries"
    return f"Daily {measure} in {'the world' if curve.is_world else few if curve.countries else 'the file'}"


def curve_figure(curve: WorldCurve, measure: str) -> Figure:
    daily = curve.daily
    figure = new_figure()
    total = f"{curve.total:,.0f} up to {long_date(curve.day)}"
    axes = figure.add_subplot(title=f"{curve_title(curve, measure)}: {total}")
    axes.fill_between(daily.index, daily, step="mid", color=OBSERVED, linewidth=0, label=f"Daily {measure}")
    axes.plot(daily.rolling(7, center=True).mean(), color=BLUE, label="7-day mean")
    axes.set_ylim(bottom=0)
    _dates(axes, daily.index)
    count_axis(axes, f"Daily {measure}")
    axes.legend(loc="best")
    return figure


def comparison_title(names: Sequence[str], unit: str) -> str:
    return f"{unit}: {' and '.join(names) if len(names) == 2 else f'{len(names)} countries'}"


def country_styles(names: Sequence[str]) -> dict[str, tuple[str, str]]:
    """A country keeps its colour and its dashes in every comparison."""
    return {
        name: (PALETTE[i % len(PALETTE)], "-" if i < len(PALETTE) else "--") for i, name in enumerate(names)
    }


def comparison_figure(
    series: pd.DataFrame, names: Sequence[str], styles: Mapping[str, tuple[str, str]], unit: str
) -> Figure:
    """Lines are 7-day means. A pair has room for its single days too."""
    figure = new_figure(height=3.1)
    axes = figure.add_subplot(title=comparison_title(names, unit))
    for name in names:
        colour, dashes = styles[name]
        if (name, "daily") not in series:
            axes.plot([], [], linestyle="", label=f"{name}: no data")
            continue
        axes.plot(series[name, "mean"], color=colour, linestyle=dashes, label=name)
        if len(names) == 2:
            axes.plot(series[name, "daily"], ".", color=colour, alpha=0.5, markersize=4)
    axes.set_ylim(bottom=0)
    _dates(axes, series.index)
    count_axis(axes, unit)
    key = "Dots: days\nLines: 7-day means" if len(names) == 2 else "7-day means"
    lines = [line for line in axes.lines if line.get_marker() != "."]
    legend = axes.legend(handles=lines, title=key, title_fontsize=7, loc="best", alignment="left")
    legend.get_title().set_color(FAINT_TEXT)
    return figure


def _dates(axes: Axes, days: pd.Index) -> None:
    if len(days):
        first, last = day_numbers(days[[0, -1]])
        calendar_axis(axes, first, last)
