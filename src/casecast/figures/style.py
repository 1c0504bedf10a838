"""What every figure shares: its colours, and the width and lettering that the user's settings give it.

with styled(settings):
    figure = new_figure(aspect=0.45)
    ...
    page.save(figure, path, source)
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from casecast.figures import fonts
from casecast.figures.settings import MM_PER_INCH, POINTS_PER_INCH, FigureSettings
from casecast.models.registry import entry

Dashes = Any  # a matplotlib line style

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK = "#E69F00", "#56B4E9", "#000000"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
RED = "#C1272D"
OBSERVED, GRID, FAINT_TEXT = "#D0D0D0", "#E9E9E9", "#555555"

# What tells lines apart in grey.
DASHED, DOTTED, DASH_DOT = (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2))
DASHES: tuple[Dashes, ...] = (
    "-",
    DASHED,
    DOTTED,
    DASH_DOT,
    (0, (2, 1)),
    (0, (4, 1, 1, 1, 1, 1)),
    (0, (8, 2)),
)

# All are dark enough to show on the observed bars in grey. Wine, purple and indigo are Paul Tol's.
_FAMILY_COLOURS = {
    "naive": "#7A7A1F",
    "seasonal": "#4D5D6B",
    "base": BLUE,
    "periodic": VERMILION,
    "phases": "#882255",
    "holt_winters": "#00805D",
    "arima": "#AA4499",
    "nnar": "#946200",
    "pooled": "#2A7F9E",
    "trend": "#A0522D",
    "learned": "#117733",
    "ensemble": "#332288",
    "chronos": "#8A4B2D",
    "own": RED,
}
_VARIANT_DASHES = {
    "base_cumulative": DASHED,
    "base_both": DOTTED,
    "base_refined": DASH_DOT,
    "periodic_joint": DASHED,
    "phases_periodic": DASHED,
    "holt_winters_multiplicative": DASHED,
    "ensemble_chronos": DASHED,
}

TITLE_SCALE = 1.2
MARGIN_EMS = 0.3  # around a figure, and between its parts
_PANEL_GAP = 0.04  # of the width
_STACKED_ASPECT = 0.5

_RC: dict[Any, Any] = {
    "axes.titlesize": "medium",
    "axes.titley": 1.0,  # spares the search for a free height
    "axes.titlepad": 4,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.xmargin": 0.01,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    **{
        f"{x}tick.major.{key}": size
        for x in "xy"
        for key, size in {"size": 2.5, "width": 0.6, "pad": 2}.items()
    },
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.labelspacing": 0.25,
    "legend.handlelength": 1.9,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "text.hinting": "no_hinting",  # so that text is as wide in every format
    "text.parse_math": False,  # a dollar sign in a place's name stays a dollar sign
    "pdf.fonttype": 42,  # journals refuse Type 3
    "ps.fonttype": 42,  # the PDF backend reads this one too, and would embed the font twice
    "svg.hashsalt": "casecast",  # or its ids are random
    "figure.dpi": 144,
    "savefig.dpi": 300,
}
# The user's matplotlibrc must not reach the results.
_DEFAULTS: dict[Any, Any] = {
    key: value for key, value in mpl.rcParamsDefault.items() if key not in ("backend", "interactive")
}

_settings: ContextVar[FigureSettings] = ContextVar("figure settings")


@contextmanager
def styled(settings: FigureSettings | None = None) -> Iterator[None]:
    """Make and save figures inside this. Outside it, matplotlib is as the caller left it."""
    settings = settings or FigureSettings()
    lettering: dict[Any, Any] = {"font.family": [fonts.family(settings.font)], "font.size": settings.size}
    token = _settings.set(settings)
    try:
        with mpl.rc_context(_DEFAULTS | _RC | lettering):
            yield
    finally:
        _settings.reset(token)


def current() -> FigureSettings:
    """The settings of the enclosing `styled`."""
    return _settings.get()


def em() -> float:
    """The lettering's size, in inches."""
    return current().size / POINTS_PER_INCH


def new_figure(aspect: float = 0.45, extra_ems: float = 0.0) -> Figure:
    """A figure of the settings' width, `aspect` times as high, and `extra_ems` more for lines of text.

    That is room for the axes and their labels. What `casecast.figures.page` adds makes the page taller.
    """
    width, margin = current().width / MM_PER_INCH, MARGIN_EMS * em()
    layout = ConstrainedLayoutEngine(w_pad=margin, h_pad=margin, wspace=_PANEL_GAP)
    figure = Figure(figsize=(width, aspect * width + extra_ems * em()), layout=layout)
    FigureCanvasAgg(figure)  # keeps one renderer, and with it the measurements of text
    return figure


def new_panels(count: int, aspect: float = 0.4) -> tuple[Figure, list[Axes]]:
    """Panels side by side, or one above another where the figure is narrow."""
    stacked = current().narrow
    figure = new_figure(count * _STACKED_ASPECT, extra_ems=2 * count) if stacked else new_figure(aspect)
    shape = (count, 1) if stacked else (1, count)
    return figure, list(figure.subplots(*shape, squeeze=False).flat)


def model_colour(model: str) -> str:
    """One colour a model, in every figure. Variants share their family's."""
    return _FAMILY_COLOURS.get(entry(model).family, BLACK)


def model_dashes(model: str) -> Dashes:
    """What tells a variant from the rest of its family, where they meet."""
    return _VARIANT_DASHES.get(model, "-")
