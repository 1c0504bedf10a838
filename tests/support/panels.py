"""Simulated epidemics for the pooled models and the backtest."""

from dataclasses import replace

import numpy as np
import pandas as pd

import casecast
from casecast.data.panel import Panel
from casecast.data.series import Reported
from casecast.data.steps import Step
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.windows import Span

WEEKDAYS = np.array([0.6, 1.2, 1.2, 1.1, 1.1, 1.0, 0.8])
SUNDAY = "2021-01-03"


def waves(places, days, seed=0):
    """Poisson counts about waves of 12 to 16 weeks, with a weekday pattern."""
    rng = np.random.default_rng(seed)
    period, phase, size = (rng.uniform(*ends, (places, 1)) for ends in ((84, 112), (0, 7), (5, 8)))
    rate = np.exp(size + np.sin(2 * np.pi * np.arange(days) / period + phase)) * np.resize(WEEKDAYS, days)
    return rng.poisson(rate).astype(float)


def reported(counts, name="Here", **details):
    days = pd.date_range(SUNDAY, periods=len(counts), name="date")
    return Reported(name, pd.Series(counts, days, dtype=float), **details)


def window_of(counts, panel: Panel | None = None, row=0):
    """The last 42 days, cleaned, as the commands would give them."""
    window = casecast.fit(reported(counts).counts, "ensemble").window
    return replace(window, panel=replace(panel, missed_from=8), row=row) if panel else window


def weekly_reports(daily, weekday=2):
    """The same cases, published once a week."""
    published = np.zeros(len(daily))
    days = np.arange(weekday, len(daily), 7)
    published[days] = np.diff(np.cumsum(daily)[days], prepend=0)
    return published


def seasons(places, weeks, peak_week=52, seed=0):
    """Weekly Poisson counts with one wave a year, whose height and timing vary a little."""
    rng = np.random.default_rng(seed)
    time = np.arange(weeks)
    peaks = peak_week + 52.18 * np.arange(-1, weeks // 52 + 1)
    peaks = peaks + rng.normal(0, 1, len(peaks)) + rng.normal(0, 0.5, (places, 1))
    heights = 15 * rng.lognormal(0, 0.15, peaks.shape)
    wave = (heights[..., None] * np.exp(-(((time - peaks[..., None]) / 5) ** 2) / 2)).sum(axis=1)
    return rng.poisson(rng.uniform(30, 100, (places, 1)) * (1 + wave)).astype(float)


def weekly_windows(counts):
    """A window for each row of weekly counts."""
    step = Step("week", 5)
    ends = step.ends_after(np.datetime64(SUNDAY), counts.shape[1])
    places = [
        reported(days, f"{row:03}", step=step) for row, days in enumerate(step.on_last_days(ends, counts))
    ]
    origin = Origin(Panel.of(places, step, ends[-1].item()))
    fits = origin.fit(Method(span=Span(days=7 * counts.shape[1])), origin.panel.names)
    return [fitted.window for fitted in fits.values()]


def first_reported(counts, shares=(0.7, 0.9)):
    """The counts, with the last periods at these shares of their final size, the newest first."""
    seen = counts.copy()
    seen[:, -len(shares) :] *= shares[::-1]
    return seen.round()


def long_table(counts, names, weekly=False):
    days = pd.date_range(SUNDAY, periods=counts.shape[1] * (7 if weekly else 1), name="date")
    table = pd.DataFrame(counts.T, days[6::7] if weekly else days, pd.Index(names, name="location"))
    return table.stack().rename("value").reset_index()


def loaded(values, unit="week", last="2024-06-01", **options):
    """Of a series, or of places × periods, which are then named P0, P1 and so on."""
    values, frequency = np.atleast_2d(values), {"day": "D", "week": "7D", "month": "MS"}[unit]
    dates = pd.date_range(end=last, periods=values.shape[1], freq=frequency, name="date")
    table = pd.DataFrame(values.T, dates, pd.Index([f"P{row}" for row in range(len(values))], name="place"))
    return casecast.load(table.stack().rename("value").reset_index(), cumulative=False, **options)
