"""The world's counts, and countries beside each other."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import pandas as pd
from matplotlib.figure import Figure

from casecast.data.steps import DAILY, Step
from casecast.figures.axis import count_axis, date_axis
from casecast.figures.page import add_footnote, add_legend, add_note, add_title
from casecast.figures.style import BLACK, BLUE, DASHES, PALETTE, Dashes, current, new_figure
from casecast.figures.timeline import Timeline
from casecast.maps.world import Backlog, WorldCurve
from casecast.models.interface import WEEK
from casecast.wording import long_day

LineStyle = tuple[str, Dashes]

_MARK_HEADROOM = 1.08


def curve_title(curve: WorldCurve, measure: str) -> str:
    few = "1 country" if curve.countries == 1 else f"{curve.countries} countries"
    where = "the world" if curve.is_world else few if curve.countries else "the file"
    return f"{curve.step.adjective.capitalize()} {measure} in {where}"


def backlog_text(backlog: Backlog) -> str:
    return (
        f"{long_day(backlog.day)}, {backlog.place_count:,.0f} of the {backlog.world_count:,.0f} "
        f"are a backlog in {backlog.place}"
    )


def curve_figure(curve: WorldCurve, measure: str) -> Figure:
    figure, label = new_figure(0.36, extra_ems=4), f"{curve.step.adjective.capitalize()} {measure}"
    axes = figure.subplots()
    timeline = Timeline(axes, curve.step)
    timeline.observed(curve.counts, label)
    if curve.step == DAILY:
        timeline.line(curve.counts.rolling(WEEK, center=True).mean().dropna(), BLUE, "7-day mean")
    timeline.finish(label)
    marked = pd.Series({backlog.day: curve.counts[backlog.day] for backlog in curve.backlogs})
    if len(marked):
        axes.set_ylim(top=_MARK_HEADROOM * axes.get_ylim()[1])
        (timeline.handles["Backlog"],) = axes.plot(marked, "v", ms=3.5, color=BLACK)
    for number, (day, count) in enumerate(marked.items(), 1):
        axes.annotate(str(number), (day, count), (0, 3), textcoords="offset points", ha="center", va="bottom")
    add_note(figure, [f"Total: {curve.total:,.0f} up to {long_day(curve.day)}"])
    add_title(figure, curve_title(curve, measure))
    add_legend(figure, timeline.handles)
    for number, backlog in enumerate(curve.backlogs, 1):
        add_footnote(figure, f"({number}) On {backlog_text(backlog)}", colour=BLACK)
    return figure


def comparison_title(names: Sequence[str], unit: str) -> str:
    return f"{unit}: {' and '.join(names) if len(names) == 2 else f'{len(names)} countries'}"


def country_styles(names: Sequence[str]) -> dict[str, LineStyle]:
    """A country keeps its colour and its dashes in every comparison. No two of twelve share both."""
    dashes = [*DASHES, *DASHES[1:]]
    return dict(zip(names, zip(cycle(PALETTE), cycle(dashes)), strict=False))


def comparison_figure(
    series: pd.DataFrame, names: Sequence[str], styles: Mapping[str, LineStyle], unit: str, step: Step = DAILY
) -> Figure:
    """Daily counts are drawn as 7-day means. A pair has room for its single days too."""
    figure, dotted = new_figure(0.42 if current().narrow else 0.36, extra_ems=4), len(names) == 2
    axes = figure.subplots()
    for name, fill in zip(names, cycle(("full", "none"))):
        colour, dashes = styles[name]
        if (name, "count") not in series:
            axes.plot([], [], linestyle="", label=f"{name}: no data")
            continue
        axes.plot(series[name, "line"].dropna(), color=colour, linestyle=dashes, label=name)
        if dotted:
            axes.plot(series[name, "count"], "o", color=colour, fillstyle=fill, ms=1.8, mew=0.4, alpha=0.7)
    axes.set_ylim(bottom=0)
    axes.set_xlim(series.index[0] - pd.Timedelta(days=1), series.index[-1] + pd.Timedelta(days=1))
    date_axis(axes)
    count_axis(axes, unit)
    if step == DAILY:
        add_note(figure, ["Lines are 7-day means" + ", and dots are days" * dotted])
    add_title(figure, comparison_title(names, unit))
    add_legend(figure, mark_ems=2.6)
    return figure
