"""How often each model's bands held the weekly total, against how often they should."""

import math
from itertools import cycle

import pandas as pd
from matplotlib.ticker import MultipleLocator, PercentFormatter

from casecast.evaluation.baselines import shown
from casecast.evaluation.comparison import unit_of, without_totals
from casecast.evaluation.intervals import BANDS
from casecast.figures.page import add_legend, add_title, save
from casecast.figures.style import DOTTED, OBSERVED, current, model_colour, new_figure
from casecast.files import PathLike
from casecast.models.registry import BASELINE, SEASONAL, entry
from casecast.results.exhibits import Exhibit
from casecast.wording import counted

_TITLE = "Calibration of the bands"
_MOST_STACKED = 4  # panels that one column of a page holds
_MARKERS = "os^Dv<>PX"


def draw_calibration(path: PathLike, scores: pd.DataFrame, source: str) -> Exhibit:
    """`scores` has one row a forecast. There is a panel for each horizon that is shown."""
    scores, unit = without_totals(scores), unit_of(scores)
    markers = dict(zip(sorted(scores["model"].unique()), cycle(_MARKERS)))
    horizons = shown(scores["horizon"].unique(), unit) or [1]
    if current().narrow and len(horizons) > _MOST_STACKED:
        horizons = horizons[::-2][::-1]
    columns = 1 if current().narrow else min(len(horizons), 2 if len(horizons) == 4 else 3)
    rows = math.ceil(len(horizons) / columns)
    figure = new_figure(aspect=rows * (0.5 if current().narrow else 0.3), extra_ems=5 * rows)
    for panel, horizon in enumerate(horizons):
        axes = figure.add_subplot(rows, columns, panel + 1)
        axes.plot([0, 100], [0, 100], color=OBSERVED, linewidth=2.5, label="Calibrated")
        for model, own in scores[scores["horizon"] == horizon].groupby("model"):
            axes.plot(
                BANDS,
                [100 * own[f"cover_{band}"].mean() for band in BANDS],
                color=model_colour(model),
                linestyle=DOTTED if model in (BASELINE, SEASONAL) else "-",
                linewidth=1.1,
                marker=markers[model],
                markersize=3,
                clip_on=False,
                label=entry(model).label,
            )
        axes.set(xlim=(0, 100), ylim=(0, 100), xlabel="Band")
        axes.set_title(f"{counted(int(horizon), unit)} ahead", pad=6)
        axes.set_ylabel("" if panel % columns else "Totals inside it")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set(major_locator=MultipleLocator(25), major_formatter=PercentFormatter())
        axes.grid()
    add_title(figure, _TITLE)
    add_legend(figure)
    save(figure, path, source)
    caption = (
        f"How often each band held the published total of a {unit}. Below the grey line a model's bands are "
        "too narrow, and above it too wide. With few forecasts, a line strays by chance."
    )
    return Exhibit(str(path), "backtest", _TITLE, caption, formats=current().suffixes)
