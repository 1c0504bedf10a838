"""What every figure shares: page size, fonts, colours, axes, the source line and repeatable bytes."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter

from casecast.figures import fonts
from casecast.figures.furniture import GRID, SMALL_SIZE
from casecast.figures.sheet import LABEL_SIZE, PAGE_WIDTH, TITLE_SIZE, Sheet
from casecast.files import PathLike, atomic

Dashes = Any  # a matplotlib line style

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK = "#E69F00", "#56B4E9", "#000000"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
INDIGO, WINE, OLIVE = "#332288", "#882255", "#999933"  # Paul Tol's, as there are more models than that
OBSERVED, TEST_DAYS = "#C4C4C4", "#E8E8E8"
FAINT_TEXT = "#555555"

_FAMILY_COLOURS = {
    "naive": OLIVE,
    "base": BLUE,
    "periodic": VERMILION,
    "phases": WINE,
    "holt": GREEN,
    "arima": PURPLE,
    "nnar": ORANGE,
    "pooled": SKY,
    "ensemble": INDIGO,
}
_VARIANT_DASHES = {
    "base_cumulative": (0, (4, 1.5)),
    "base_both": (0, (1, 1.2)),
    "base_refined": (0, (5, 1.2, 1, 1.2)),
    "periodic_joint": (0, (4, 1.5)),
    "phases_periodic": (0, (4, 1.5)),
    "holt_winters_multiplicative": (0, (4, 1.5)),
}
_SOURCE_SIZE = 6.5

SETTINGS: Any = {
    "font.family": fonts.FAMILIES,
    "font.size": LABEL_SIZE,
    "axes.titlesize": TITLE_SIZE,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": GRID,
    "xtick.labelsize": SMALL_SIZE,
    "ytick.labelsize": SMALL_SIZE,
    "legend.frameon": False,
    "legend.fontsize": SMALL_SIZE,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "casecast",  # or its ids are random
    "text.parse_math": False,  # a dollar sign in a place's name stays a dollar sign
    "savefig.dpi": 200,
    # Whatever the user's matplotlibrc says:
    "text.usetex": False,
    "pdf.use14corefonts": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
mpl.rcParams.update(SETTINGS)


def model_colour(model: str) -> str:
    """One colour a model, in every figure. Variants share their family's."""
    return _FAMILY_COLOURS.get(model.partition("_")[0], BLACK)


def model_dashes(model: str) -> Dashes:
    """What tells a variant from the rest of its family, where they meet."""
    return _VARIANT_DASHES.get(model, "-")


def new_figure(height: float = 3.4, width: float = PAGE_WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def date_axis(axes: Axes) -> None:
    locator = mdates.AutoDateLocator(minticks=4, maxticks=8)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator))
    axes.set_xlabel("Date")


def count_axis(axes: Axes, label: str) -> None:
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.set_ylabel(label)
    axes.grid(axis="y")


def save(figure: Figure, path: PathLike, source: str) -> None:
    """Write the figure with `source` named at its foot. The same figure always gives the same bytes."""
    line = fonts.wrap(f"Source: {source}", _SOURCE_SIZE, 0.98 * figure.get_figwidth(), most_lines=5)
    foot = 0.05 + 0.11 * (line.count("\n") + 1)
    credit = figure.text(0.01, 0.01, line, fontsize=_SOURCE_SIZE, color=FAINT_TEXT, va="bottom")
    if isinstance(figure, Sheet):
        texts = [*figure.texts, *(axis.label for axes in figure.panels for axis in (axes.xaxis, axes.yaxis))]
        figure.arrange(foot)
    else:
        texts = figure.findobj(Text)
        if (engine := figure.get_layout_engine()) is not None:
            share = foot / figure.get_figheight()
            engine.set(rect=(0, share, 1, 1 - share))  # type: ignore[call-arg]
    for text in texts:
        fonts.make_drawable(text)
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    try:
        with atomic(path) as scratch:
            figure.savefig(scratch, metadata=undated.get(Path(path).suffix.lower()))
    finally:
        credit.remove()
