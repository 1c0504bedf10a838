"""Scales and legends that draw straight to the renderer.

A place has some seventy figures, and matplotlib's own ticks and legend were most of their cost.
"""

from collections.abc import Mapping
from typing import cast

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from casecast.figures.fonts import FAMILIES, inches

SMALL_SIZE = 8  # points
GRID = "#E6E6E6"
KEY_LINE = 0.165  # inches, as are the three below
_MARK, _BEFORE_WORDS, _AFTER_WORDS = 0.24, 0.06, 0.15
_TICK = 3.0  # points
_FONT = FontProperties(family=FAMILIES, size=SMALL_SIZE)


class Scales(Artist):
    """Stands in for a panel's two axes, whose locators, formatters and labels it follows."""

    zorder = 0.5

    def __init__(self, panel: Axes) -> None:
        super().__init__()
        self._panel = panel
        panel.xaxis.set_visible(False)
        panel.yaxis.set_visible(False)

    def draw(self, renderer: RendererBase) -> None:
        panel, point = self._panel, _pixels(renderer, 1)
        if not panel.axison:
            return
        left, bottom, right, _ = panel.bbox.extents
        marks, grid = [], []
        for along, axis in enumerate((panel.xaxis, panel.yaxis)):
            places, (low, high) = axis.get_majorticklocs(), sorted(axis.get_view_interval())
            pixels = panel.transData.transform(np.column_stack([places, places]))[:, along]
            labels = axis.get_major_formatter().format_ticks(list(places))
            for place, at, label in zip(places, pixels, labels, strict=True):
                if not low <= place <= high:
                    continue
                width = inches(label, SMALL_SIZE) * 72 * point
                if along:
                    marks += [(left, at), (left - _TICK * point, at)]
                    grid += [(left, at), (right, at)]
                    _write(renderer, label, left - (_TICK + 2.5) * point - width, at - 2.9 * point)
                else:
                    marks += [(at, bottom), (at, bottom - _TICK * point)]
                    _write(renderer, label, at - width / 2, bottom - (_TICK + 9.5) * point)
            axis.label.draw(renderer)
        _rule(renderer, grid, GRID)
        _rule(renderer, marks, "black")


class Keys(Artist):
    """A legend that reads across the page, in as many rows as it needs."""

    def __init__(self, keys: Mapping[str, Artist], width: float) -> None:
        super().__init__()
        self.corner = (0.0, 0.0)  # the top left, in inches
        self._entries, x, row = [], 0.0, 0
        for label, drawn in keys.items():
            wide = _MARK + _BEFORE_WORDS + inches(label, SMALL_SIZE)
            if x and x + wide > width:
                x, row = 0.0, row + 1
            self._entries.append((label, drawn, x, row))
            x += wide + _AFTER_WORDS
        self.depth = KEY_LINE * (row + 1) if keys else 0.0

    def draw(self, renderer: RendererBase) -> None:
        inch = _pixels(renderer, 72)
        for label, drawn, x, row in self._entries:
            left, middle = (self.corner[0] + x) * inch, (self.corner[1] - (row + 0.4) * KEY_LINE) * inch
            mark: Artist
            if isinstance(drawn, Line2D):
                mark = Line2D(left + np.linspace(0, _MARK * inch, 3), [middle] * 3, markevery=[1])
            else:
                mark = Rectangle((left, middle - 0.04 * inch), _MARK * inch, 0.08 * inch)
            mark.update_from(drawn)
            mark.set_transform(IdentityTransform())
            mark.set_clip_on(False)
            mark.figure = self.figure  # type: ignore[misc,assignment]
            mark.draw(renderer)
            _write(renderer, label, left + (_MARK + _BEFORE_WORDS) * inch, middle - 0.04 * inch)


def _pixels(renderer: RendererBase, points: float) -> float:
    return cast(float, renderer.points_to_pixels(points))


def _write(renderer: RendererBase, words: str, x: float, baseline: float) -> None:
    if words:
        y = renderer.get_canvas_width_height()[1] - baseline if renderer.flipy() else baseline
        pen = renderer.new_gc()
        renderer.draw_text(pen, x, y, words, _FONT, 0)
        pen.restore()


def _rule(renderer: RendererBase, ends: list[tuple[float, float]], colour: str) -> None:
    if ends:
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(0.8)
        renderer.draw_path(
            pen, Path(ends, [Path.MOVETO, Path.LINETO] * (len(ends) // 2)), IdentityTransform()
        )
        pen.restore()
