"""A figure whose margins are worked out from its text's width, so that it is drawn once and not twice."""

from collections.abc import Mapping
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FixedFormatter
from matplotlib.transforms import Bbox

from casecast.figures.fonts import inches, make_drawable, wrap
from casecast.figures.furniture import SMALL_SIZE, Keys, Scales

PAGE_WIDTH = 6.3  # inches: the text width of A4 with 25 mm margins
TITLE_SIZE, LABEL_SIZE = 10, 9  # points

# Inches.
_EDGE = 0.06
_TITLE_LINE, _LABEL, _TICK, _PANEL_TITLE = 0.18, 0.2, 0.1, 0.3


class Sheet(Figure):
    """A title, a legend above the data, and a grid of panels. casecast.figures.ticks sets their scales."""

    def __init__(self, rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> None:
        super().__init__(**{"figsize": (PAGE_WIDTH, height), **options})
        self._shape, self._keys = (rows, columns), Keys({}, PAGE_WIDTH)
        self.add_artist(self._keys)
        self.panels = [self.add_axes((0.1, 0.1, 0.8, 0.8)) for _ in range(rows * columns)]
        self._heading = self.text(_EDGE / PAGE_WIDTH, 1 - _EDGE / height, "", size=TITLE_SIZE, va="top")
        for axes in self.panels:
            axes.set_autoscale_on(False)
            axes.add_artist(Scales(axes))
            axes.set_title("", y=1, size=LABEL_SIZE)  # a given y spares the search for a free one

    @property
    def heading(self) -> str:
        return self._heading.get_text()

    def name_panel(self, axes: Axes, name: str) -> None:
        crowded = inches(name, LABEL_SIZE) > PAGE_WIDTH / self._shape[1] - 0.6
        axes.set_title(name, y=1, pad=8, size=SMALL_SIZE - 1 if crowded else LABEL_SIZE)

    def set_heading(self, title: str) -> None:
        self._heading.set_text(wrap(title, TITLE_SIZE, PAGE_WIDTH - 2 * _EDGE))
        make_drawable(self._heading)

    def set_keys(self, keys: Mapping[str, Artist]) -> None:
        self._keys.remove()
        self._keys = Keys(keys, PAGE_WIDTH - 2 * _EDGE)
        self.add_artist(self._keys)

    def arrange(self, foot: float = 0.0) -> None:
        """Place the panels, leaving `foot` inches free at the bottom."""
        (rows, columns), height = self._shape, self.get_figheight()
        if not self.panels:
            return
        grid = [self.panels[row * columns : (row + 1) * columns] for row in range(rows)]
        lefts = [max(_left_margin(row[column]) for row in grid) + _EDGE for column in range(columns)]
        tops = [_PANEL_TITLE if any(axes.get_title("left") for axes in row) else 0.14 for row in grid]
        bottoms = [max(map(_bottom_margin, row)) for row in grid]
        self._keys.corner = (_EDGE, height - self._heading_depth())
        top = self._keys.corner[1] - self._keys.depth
        right = 0.22  # half of a date
        wide = (PAGE_WIDTH - sum(lefts)) / columns - right
        tall = (top - foot - sum(tops) - sum(bottoms)) / rows
        for row, above, below in zip(grid, tops, bottoms, strict=True):
            top, x = top - above - tall, 0.0
            for axes, left in zip(row, lefts, strict=True):
                axes.set_position(((x + left) / PAGE_WIDTH, top / height, wide / PAGE_WIDTH, tall / height))
                axes.yaxis.set_label_coords(-(left - _EDGE - _LABEL + 0.04) / wide, 0.5)
                axes.xaxis.set_label_coords(0.5, -(below - _LABEL + 0.02) / tall)
                x += left + wide + right
            top -= below

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Bbox:
        """The margins are tight already, and a notebook would otherwise crop the scales away."""
        return self.bbox_inches

    def _heading_depth(self) -> float:
        return _EDGE + _TITLE_LINE * (self._heading.get_text().count("\n") + 1) + 0.03


def _left_margin(axes: Axes) -> float:
    formatter = axes.yaxis.get_major_formatter()
    labels = formatter.seq if isinstance(formatter, FixedFormatter) and axes.axison else ()
    widest = max((inches(label, SMALL_SIZE) for label in labels), default=0.0)
    return widest + _TICK + _LABEL * bool(axes.get_ylabel())


def _bottom_margin(axes: Axes) -> float:
    return 2 * _TICK + _LABEL if axes.get_xlabel() else _TICK
