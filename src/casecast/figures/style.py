"""What every figure shares: page size, fonts, colours, axes, the source line and repeatable bytes."""

import textwrap
from pathlib import Path

import matplotlib as mpl
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from casecast.files import PathLike, atomic

PAGE_WIDTH = 6.3  # inches: the text width of A4 with 25 mm margins

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK = "#E69F00", "#56B4E9", "#000000"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK)
OBSERVED = "#C4C4C4"
FAINT_TEXT = "#555555"

mpl.rcParams.update(
    {
        "font.size": 9,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#E6E6E6",
        "legend.frameon": False,
        "legend.fontsize": 8,
        "pdf.fonttype": 42,  # journals refuse Type 3
        "text.parse_math": False,  # a dollar sign in a place's name stays a dollar sign
        "savefig.dpi": 200,
    }
)


def model_colour(model: str) -> str:
    """One colour a model, in every figure."""
    families = {"base": BLUE, "periodic": VERMILION, "holt": GREEN, "arima": PURPLE, "nnar": ORANGE}
    return families.get(model.partition("_")[0], BLACK)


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
    line = textwrap.fill(f"Source: {source}", width=int(figure.get_figwidth() * 19))
    foot = (0.04 + 0.11 * (line.count("\n") + 1)) / figure.get_figheight()
    figure.text(0.01, 0.01, line, fontsize=6.5, color=FAINT_TEXT, va="bottom")
    if (engine := figure.get_layout_engine()) is not None:
        engine.set(rect=(0, foot, 1, 1 - foot))  # type: ignore[call-arg]
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
    with atomic(path) as scratch:
        figure.savefig(scratch, metadata=undated.get(Path(path).suffix.lower()))
