"""The thesis's windows, read from JHU's file with no help from casecast's readers."""

from functools import cache

import numpy as np
import pandas as pd

from casecast.models.interface import Window
from support.shared import shared

VINTAGE = "data/thesis-vintage/jhu_confirmed_2021-03-02.csv"
STARTS = {"Ireland": "2021-01-12", "Italy": "2021-01-02", "US": "2021-01-06"}
ORIGIN = "2021-02-16"


@cache
def jhu_totals(relative=VINTAGE):
    """Running totals, dates × countries."""
    totals = pd.read_csv(shared(relative)).groupby("Country/Region").sum(numeric_only=True).iloc[:, 2:].T
    return totals.set_axis(pd.to_datetime(totals.index, format="%m/%d/%y")).astype(float)


def thesis_window(place, start=None, end=ORIGIN, **fields):
    """The training window, and the 14 test days after it."""
    totals = jhu_totals()[place]
    daily = totals.diff()
    train = daily[start or STARTS[place] : end]
    test = daily[pd.Timestamp(end) + pd.Timedelta(days=1) :][:14]
    before = totals[train.index[0]] - train.iloc[0]
    return Window(np.array(train), before, **fields), np.array(test)
