"""A simulated archive to train on."""

import numpy as np
import pandas as pd


def archive(places=8, years=7, step="week"):
    """A wave each winter, from 2010 on."""
    rng = np.random.default_rng(0)
    frequency, a_year = {"week": ("W-SAT", 52), "month": ("MS", 12)}[step]
    dates = pd.date_range("2010-01-01", periods=round(a_year * years), freq=frequency)
    season = np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365)
    counts = rng.poisson(rng.uniform(50, 500, (places, 1)) * np.exp(2 * season))
    names = ["NA", *(f"Place {at}" for at in range(1, places))]
    rows = {"location": np.repeat(names, len(dates)), "date": np.tile(dates, places), "value": counts.ravel()}
    return pd.DataFrame({"source": "made up", "disease": "flu", "step": step, "kind": "count", **rows})
