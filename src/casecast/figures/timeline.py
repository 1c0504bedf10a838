"""Counts over time on one panel: observed bars, models' lines and forecasts' bands."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from casecast.figures.style import BLACK, FAINT_TEXT, OBSERVED, TEST_DAYS, Dashes
from casecast.figures.ticks import calendar_axis, day_numbers, y_axis
from casecast.models.interface import Floats

# Past this many days the gaps between bars are too fine to print.
_MOST_SEPARATE_BARS = 150
# How far above the data a line, and then a band, may stretch the axis before it is cut off.
_LINE_REACH, _BAND_REACH = 8.0, 2.0


def bar_shapes(x: Floats, heights: Floats, width: float, floor: float = 0.0) -> Path:
    """Any number of bars as one path, which costs as much to draw as one bar."""
    left, right, low = x - width / 2, x + width / 2, np.full(len(x), floor)
    corners = np.array([[left, low], [left, heights], [right, heights], [right, low]])
    return Path.make_compound_path_from_polys(corners.transpose(2, 0, 1))


class Timeline:
    """`floor` is where the bars and the axis start."""

    def __init__(self, axes: Axes, floor: float = 0.0) -> None:
        self.axes, self._floor = axes, floor
        self.keys: dict[str, Artist] = {}  # for the legend
        self._days: list[float] = []
        self._origin: float | None = None
        self._peaks = {"data": 0.0, "line": 0.0, "band": 0.0}

    def observed(self, counts: pd.Series, label: str = "Observed") -> None:
        self._bars(counts, label, OBSERVED)

    def test_days(self, counts: pd.Series) -> None:
        """Pale bars with a dot on each, which shows through a band."""
        counts = counts.dropna()
        self._bars(counts, "", TEST_DAYS)
        if len(counts):
            size = 2.4 if max(self._days) - min(self._days) < _MOST_SEPARATE_BARS / 2 else 1.2
            x, y = day_numbers(counts.index), counts.to_numpy()
            self._add(Line2D(x, y, ls="", marker="o", ms=size, mew=0, color=BLACK, zorder=4), "Test days")

    def line(
        self, values: pd.Series, colour: str, label: str = "", dashes: Dashes = "-", width: float = 1.5
    ) -> None:
        if len(values):
            x, y = self._note("line", values)
            lone = "o" if len(x) == 1 else ""
            self._add(Line2D(x, y, color=colour, ls=dashes, lw=width, marker=lone, ms=3, zorder=3), label)

    def band(self, lower: pd.Series, upper: pd.Series, colour: str, label: str, alpha: float = 0.26) -> None:
        if len(upper):
            x, high = self._note("band", upper)
            low = lower.to_numpy()
            # Out to the edges of the first and last day, so that even one day has a width.
            x = np.r_[x[0] - 0.4, x, x[-1] + 0.4]
            high, low = np.r_[high[0], high, high[-1]], np.r_[low[0], low, low[-1]]
            outline = np.column_stack([np.r_[x, x[::-1]], np.r_[high, low[::-1]]])
            self._add(Polygon(outline, facecolor=colour, alpha=alpha, lw=0, zorder=2), label)

    def divide(self, day: pd.Timestamp, label: str = "", dashes: Dashes = "-") -> None:
        """A rule across the panel, at the end of `day`."""
        x = day_numbers(pd.DatetimeIndex([day]))[0] + 0.5
        across = self.axes.get_xaxis_transform()
        self._add(Line2D([x, x], [0, 1], color=BLACK, lw=0.7, ls=dashes, transform=across), label)

    def origin(self, day: pd.Timestamp, named: bool = True) -> None:
        """The rule between the days that were fitted and those that are forecast."""
        self.divide(day)
        self._origin = day_numbers(pd.DatetimeIndex([day]))[0] + 0.5 if named else None

    def late_days(self, last_reported: pd.Timestamp, origin: pd.Timestamp) -> None:
        if origin > last_reported:
            left, right = day_numbers(pd.DatetimeIndex([last_reported, origin])) + 0.5
            corners = [(left, 0), (left, 1), (right, 1), (right, 0)]
            across = self.axes.get_xaxis_transform()
            shade = Polygon(corners, fill=False, hatch="////", edgecolor=OBSERVED, lw=0, transform=across)
            self._add(shade, "Not yet reported")

    def finish(self, label: str, most_dates: int = 9, alike: Sequence["Timeline"] = ()) -> None:
        """Set the axes for what has been drawn, on one scale with the timelines `alike`."""
        data, line, band = (max(one._peaks[kind] for one in (self, *alike)) for kind in self._peaks)
        reach = max(data, min(line, _LINE_REACH * max(data, 1)))
        reach = max(reach, min(band, _BAND_REACH * max(reach, 2)), 4)  # 4 keeps the ticks whole
        y_axis(self.axes, label, self._floor, self._floor + 1.04 * reach, most=6)
        calendar_axis(self.axes, min(self._days), max(self._days), most_dates)
        cut = bool(max(self._peaks.values()) > 1.04 * reach)
        left, right = self.axes.get_xlim()
        if self._origin is not None and (at := (self._origin - left) / (right - left)) < (
            0.72 if cut else 0.92
        ):
            self._remark(at, "forecast" + ", cut off above" * cut, "left")
        elif cut:
            self._remark(1, "cut off above", "right")

    def _remark(self, at: float, words: str, side: str) -> None:
        self.axes.text(at, 1.012, words, size=7, color=FAINT_TEXT, ha=side, transform=self.axes.transAxes)

    def _bars(self, counts: pd.Series, label: str, colour: str) -> None:
        counts = counts.dropna()
        if len(counts):
            x, heights = self._note("data", counts)
            separate = max(self._days) - min(self._days) < _MOST_SEPARATE_BARS
            shapes = bar_shapes(x, heights, 0.8 if separate else 1.0, self._floor)
            self._add(PathPatch(shapes, facecolor=colour, lw=0, snap=False), label)

    def _note(self, kind: str, values: pd.Series) -> tuple[Floats, Floats]:
        x, y = day_numbers(values.index), values.to_numpy(dtype=float)
        self._days += [x[0], x[-1]]
        self._peaks[kind] = max(self._peaks[kind], y.max() - self._floor)
        return x, y

    def _add(self, artist: Artist, label: str) -> None:
        self.axes.add_artist(artist)  # add_patch and add_line would walk the path for its limits
        if label:
            self.keys[label] = artist
