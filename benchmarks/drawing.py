"""What keeps the figures' two departures from plain matplotlib: the cut typeface, and the reused axes."""

import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from benchmarks.frame import Result, faster
from casecast.figures import fonts
from casecast.figures.page import add_legend, add_title, save
from casecast.figures.settings import FigureSettings
from casecast.figures.style import BLUE, styled
from casecast.figures.timeline import ReusedAxes, Timeline, timeline_figure

ROUNDS = 15  # the ways take turns, and each is given by its median CPU time

_COUNTS = pd.Series(np.linspace(4000, 700, 50), pd.date_range("2021-01-12", periods=50))
_WORK = "One fit's figure as a PDF"


def run() -> list[Result]:
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "figure.pdf")
        ways = (_reusing("sans", path), _reusing(fonts.WHOLE_SANS, path), lambda: _afresh(path))
        ours, whole_font, new_axes = np.median([[_cpu(way) for way in ways] for _ in range(ROUNDS)], axis=0)
    return [
        faster(f"{_WORK}, in the cut typeface", ours, "the whole of DejaVu Sans", whole_font, 2),
        faster(f"{_WORK}, on reused axes", ours, "new axes in a constrained layout", new_axes, 1.5),
    ]


def _reusing(font: str, path: Path) -> Callable[[], None]:
    settings = FigureSettings(font=font)
    with styled(settings):
        canvas = ReusedAxes()

    def write() -> None:
        with styled(settings):
            _draw(canvas.cleared())
            canvas.fit_margins()
            save(canvas.figure, path, "A ministry")

    return write


def _afresh(path: Path) -> None:
    with styled():
        figure = timeline_figure()
        _draw(figure.axes[0])
        save(figure, path, "A ministry")


def _draw(axes: Axes) -> None:
    timeline, ahead = Timeline(axes), _COUNTS.iloc[36:]
    timeline.observed(_COUNTS.iloc[:36])
    timeline.test_days(ahead)
    timeline.line(_COUNTS, BLUE, "Base")
    timeline.band(0.5 * ahead, 2 * ahead, BLUE, "95% band")
    timeline.finish("New cases a day")
    figure = axes.get_figure(root=True)
    assert figure is not None
    add_title(figure, "Ireland: Daily cases (Base)")
    add_legend(figure, timeline.handles)


def _cpu(work: Callable[[], None]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
