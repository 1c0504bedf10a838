"""Counts over time on one panel: observed bars, models' lines and forecasts' bands."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from casecast.data.steps import DAILY, Step
from casecast.figures import fonts
from casecast.figures.axis import count_axis, date_axis, day_numbers, width_share
from casecast.figures.settings import POINTS_PER_INCH
from casecast.figures.style import (
    BLACK,
    FAINT_TEXT,
    MARGIN_EMS,
    OBSERVED,
    RED,
    Dashes,
    current,
    em,
    new_figure,
)
from casecast.models.interface import Floats

BAR_WIDTH = 0.8  # of a period
CUT_OFF = "The forecast runs off the top."

# Bars closer than this, in mm, have gaps too fine to print.
_CLOSEST_BARS = 0.9
# How far above the data a line, and then a band, may stretch the axis before it is cut off.
_LINE_REACH, _BAND_REACH = 8.0, 2.5
_HEADROOM = 1.04
_LOWEST_TOP = 6  # keeps the ticks whole
_LINE_EMS = 1.2


def bar_shapes(x: Floats, heights: Floats, width: Floats | float, floor: float = 0.0) -> Path:
    """Any number of bars as one path, where `Axes.bar` would make and draw an artist for each."""
    left, right, low = x - width / 2, x + width / 2, np.full(len(x), floor)
    corners = np.array([[left, low], [left, heights], [right, heights], [right, low]])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))


def timeline_figure() -> Figure:
    """One panel, of the shape that suits a timeline."""
    figure = new_figure(0.4, extra_ems=6) if current().narrow else new_figure(0.36, extra_ems=4)
    figure.subplots()
    return figure


class Timeline:
    """Series have a row a period of `step`, dated on its last day, and are drawn at the period's middle.

    `floor` is where the bars and the axis start, and `resolution` the least difference that matters.
    """

    def __init__(self, axes: Axes, step: Step = DAILY, floor: float = 0.0, resolution: float = 1.0) -> None:
        self.axes, self._step, self._floor, self._unit = axes, step, floor, resolution
        self.handles: dict[str, Artist] = {}  # for the legend
        self.cut_off = False  # something runs off the top
        self._middles: list[float] = []
        self._peaks = {"data": 0.0, "line": 0.0, "band": 0.0}

    def observed(self, counts: pd.Series, label: str = "Observed") -> None:
        counts = counts.dropna()
        if len(counts):
            x, heights = self._place("data", counts)
            days = self._step.lengths(counts.index.to_numpy()).astype(np.float64)
            widths = days if self._crowded() else BAR_WIDTH * days
            shapes = bar_shapes(x, heights, widths, self._floor)
            self._add(PathPatch(shapes, facecolor=OBSERVED, lw=0, snap=False), label)

    def test_days(self, counts: pd.Series) -> None:
        """Dots, which show through a band."""
        counts = counts.dropna()
        if len(counts):
            x, y = self._place("data", counts)
            size = 2.2 if self._crowded() or current().narrow else 3
            dots = Line2D(x, y, ls="", marker="o", ms=size, mew=0, color=BLACK, zorder=4)
            self._add(dots, f"Test {self._step.unit}s")

    def line(
        self, values: pd.Series, colour: str, label: str = "", dashes: Dashes = "-", width: float = 1.4
    ) -> None:
        if values.notna().any():
            x, y = self._place("line", values)
            lone = "o" if len(x) == 1 else ""
            self._add(Line2D(x, y, color=colour, ls=dashes, lw=width, marker=lone, ms=3, zorder=3), label)

    def band(self, lower: pd.Series, upper: pd.Series, colour: str, label: str, alpha: float = 0.16) -> None:
        """It has an outline, to tell it from the bars in grey."""
        if len(upper):
            x, high = self._place("band", upper)
            low, half = lower.to_numpy(), BAR_WIDTH * self._step.mean_days / 2
            # Out to the edges of the first and last period, so that even one has a width.
            x = np.r_[x[0] - half, x, x[-1] + half]
            high, low = np.r_[high[0], high, high[-1]], np.r_[low[0], low, low[-1]]
            outline = np.column_stack([np.r_[x, x[::-1]], np.r_[high, low[::-1]]])
            self._add(Polygon(outline, fc=to_rgba(colour, alpha), ec=colour, lw=0.35, zorder=2), label)

    def divide(self, day: pd.Timestamp, label: str = "", dashes: Dashes = "-") -> None:
        """A rule across the panel, at the end of `day`."""
        x, across = mdates.date2num(day) + 0.5, self.axes.get_xaxis_transform()
        self._add(Line2D([x, x], [0, 1], color=FAINT_TEXT, lw=0.6, ls=dashes, transform=across), label)

    def late_days(self, last_reported: pd.Timestamp, origin: pd.Timestamp) -> None:
        if origin > last_reported:
            left, right = day_numbers(pd.DatetimeIndex([last_reported, origin])) + 0.5
            corners = [(left, 0), (left, 1), (right, 1), (right, 0)]
            across = self.axes.get_xaxis_transform()
            shade = Polygon(corners, fill=False, hatch="////", edgecolor=OBSERVED, lw=0, transform=across)
            self._add(shade, "Not yet reported")

    def shade(self, lowest: float, highest: float, colour: str, label: str) -> None:
        """A range of values across the panel, behind all else. It does not stretch the axis."""
        corners = [(0, lowest), (0, highest), (1, highest), (1, lowest)]
        across = self.axes.get_yaxis_transform()
        self._add(Polygon(corners, fc=colour, lw=0, zorder=0, transform=across), label)

    def make_room(self, value: float) -> None:
        """The axis will reach this, as if it had been observed."""
        self._peaks["data"] = max(self._peaks["data"], value - self._floor)

    def alarms(self, counts: pd.Series) -> None:
        if len(counts):
            x, y = self._place("data", counts)
            self._add(
                Line2D(x, y, ls="", marker="v", ms=5, mew=0, color=RED, zorder=5, clip_on=False), "Alarm"
            )

    def finish(self, label: str, alike: Sequence["Timeline"] = (), reach: float = _LINE_REACH) -> None:
        """Set the axes for what has been drawn, on one scale with the timelines `alike`.

        A line may stretch the axis to `reach` times the data.
        """
        data, line, band = (max(one._peaks[kind] for one in (self, *alike)) for kind in self._peaks)
        top = max(data, min(line, reach * max(data, self._unit)))
        top = _HEADROOM * max(
            top, min(band, _BAND_REACH * max(top, 2 * self._unit)), _LOWEST_TOP * self._unit
        )
        self.cut_off = bool(max(self._peaks.values()) > top)
        margin = BAR_WIDTH * self._step.mean_days
        self.axes.xaxis_date()
        self.axes.set_xlim(min(self._middles) - margin, max(self._middles) + margin)
        self.axes.set_ylim(self._floor, self._floor + top)
        date_axis(self.axes)
        count_axis(self.axes, label)

    def _crowded(self) -> bool:
        periods = (max(self._middles) - min(self._middles)) / self._step.mean_days
        return bool(periods * _CLOSEST_BARS > width_share(self.axes) * current().width)

    def _place(self, kind: str, values: pd.Series) -> tuple[Floats, Floats]:
        x = day_numbers(values.index) - (self._step.lengths(values.index.to_numpy()) - 1) / 2
        y = values.to_numpy(dtype=float)
        self._middles += [x[0], x[-1]]
        self._peaks[kind] = max(self._peaks[kind], np.nanmax(y) - self._floor)
        self.axes.update_datalim([(x[0], np.nanmin(y)), (x[-1], np.nanmax(y))])
        return x, y

    def _add(self, artist: Artist, label: str) -> None:
        self.axes.add_artist(artist)  # add_patch would walk the path for its limits
        artist.set_in_layout(False)
        if label:
            artist.set_label(label)
            self.handles[label] = artist


class ReusedAxes:
    """One figure that is drawn on, saved and cleared in turn, for the many figures of a place's fits.

    With new axes and a constrained layout each takes 1.8 times as long (benchmarks/drawing.py). All else that
    surrounds these axes lies outside the figure's box, so the margins depend on the axes' labels alone.
    """

    def __init__(self) -> None:
        self.figure = timeline_figure()
        self.figure.set_layout_engine(None)
        self._axes = self.figure.axes[0]

    def cleared(self) -> Axes:
        axes = self._axes
        for artist in (*axes.lines, *axes.patches, *self.figure.texts, *self.figure.legends):
            artist.remove()
        return axes

    def fit_margins(self) -> None:
        """Call it when the axes have their limits and labels. Lengths here are in inches."""
        axes, (width, height) = self._axes, self.figure.get_size_inches()
        inches = Affine2D().scale(1 / width, 1 / height) + self.figure.transFigure
        margin, line = MARGIN_EMS * em(), _LINE_EMS * em()
        ticks = rcParams["ytick.major.size"] + rcParams["ytick.major.pad"] + rcParams["axes.labelpad"]
        ticks /= POINTS_PER_INCH

        y_label = margin + line * len(axes.get_ylabel().split("\n"))
        left = y_label + ticks + max(_label_widths(axes.yaxis).values())
        x_label = margin + em()
        bottom, top = x_label + ticks + em(), height - margin - em() / 2

        first, last = axes.get_xlim()
        day, label_width = max(_label_widths(axes.xaxis).items())
        along = (day - first) / (last - first)
        right = min(width - margin, left + (width - margin - label_width / 2 - left) / along)

        axes.set_position(Bbox([[left / width, bottom / height], [right / width, top / height]]))
        axes.xaxis.set_label_coords((left + right) / 2, x_label, inches)
        axes.yaxis.set_label_coords(y_label, (bottom + top) / 2, inches)


def _label_widths(axis: Axis) -> dict[float, float]:
    """Of the ticks in view, by their places."""
    low, high = axis.get_view_interval()
    places = list(axis.get_majorticklocs())
    return {
        place: fonts.text_width(label, current().size)
        for place, label in zip(places, axis.get_major_formatter().format_ticks(places), strict=True)
        if low <= place <= high
    }
