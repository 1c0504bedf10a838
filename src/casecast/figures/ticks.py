"""Limits, ticks and labels, worked out once. matplotlib's own locators run again at every step of a draw."""

import datetime
from collections.abc import Sequence
from itertools import chain, count

import pandas as pd
from matplotlib import dates as mdates
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator

from casecast.figures.fonts import wrap
from casecast.figures.sheet import LABEL_SIZE
from casecast.models.interface import Floats
from casecast.wording import MONTHS

_LONGEST_LABEL = 2.3  # inches
_MONDAY = datetime.date(1970, 1, 5).toordinal()


def day_numbers(days: pd.Index) -> Floats:
    return mdates.date2num(days.to_numpy())


def fix_ticks(axis: Axis, places: Sequence[float], labels: Sequence[str]) -> None:
    axis.set_major_locator(FixedLocator(places))
    axis.set_major_formatter(FixedFormatter(labels))


def number_ticks(axis: Axis, low: float, high: float, most: int = 5, whole: bool = False) -> None:
    places = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=3).tick_values(low, high)
    slack = 1e-9 * (high - low)
    shown = [round(place, 10) + 0.0 for place in map(float, places) if low - slack <= place <= high + slack]
    decimals = max((len(f"{place:.10f}".rstrip("0").partition(".")[2]) for place in shown), default=0)
    fix_ticks(axis, shown, [f"{place:,.{decimals}f}".replace("-", "−") for place in shown])


def y_axis(axes: Axes, label: str, low: float, high: float, most: int = 5) -> None:
    if high - low <= 1e-9 * max(abs(high), 1):
        high = low + 1
    axes.set_ylim(low, high)
    number_ticks(axes.yaxis, low, high, most)
    axes.set_ylabel(wrap(label, LABEL_SIZE, _LONGEST_LABEL, most_lines=1))


def x_axis(axes: Axes, label: str, low: float, high: float, most: int = 5, whole: bool = False) -> None:
    axes.set_xlim(low, high)
    number_ticks(axes.xaxis, low, high, most, whole)
    axes.set_xlabel(label)


def calendar_axis(axes: Axes, first: float, last: float, most: int = 9, labelled: bool = True) -> None:
    """Days, Mondays, months or years: the finest that needs at most `most` ticks."""
    start, end = (mdates.num2date(day).date() for day in (first, last))
    days = [start + datetime.timedelta(days=offset) for offset in range((end - start).days + 1)]
    firsts = [day for day in days if day.day == 1]
    choices = chain(
        ((step, [day for day in days if (day.toordinal() - _MONDAY) % step == 0]) for step in (1, 2, 7, 14)),
        (
            (30 * months, [day for day in firsts if (12 * day.year + day.month - 1) % months == 0])
            for months in chain((1, 2, 3, 6), count(12, 12))
        ),
    )
    step, chosen = next((step, chosen) for step, chosen in choices if len(chosen) <= most)
    form = "{0.day} {1}" if step < 60 else "{1} {0.year}" if step < 360 else "{0.year}"
    labels = [form.format(day, MONTHS[day.month - 1][:3]) if labelled else "" for day in chosen]
    fix_ticks(axes.xaxis, [first + (day - start).days for day in chosen], labels)
    axes.set_xlim(first - 0.8, last + 0.8)
    years = f"{start.year}" if start.year == end.year else f"{start.year}–{end.year}"
    axes.set_xlabel(f"Date ({years})" if labelled else "")
