"""What a place has not reported is unknown. The truths are simulated."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from support.triangles import DELAYS, MONDAY, triangle, vintages

import casecast

PLACES = ["North", "South", "East"]
WEEKLY = (0.5, 0.3, 0.15, 0.05)
ABSENCES = [
    *((form, absence) for form in ("triangle", "list") for absence in ("withheld", "joins")),
    *(("vintages", absence) for absence in ("withheld", "dropped", "joins")),
]


class World(NamedTuple):
    table: pd.DataFrame
    options: dict
    truth: pd.DataFrame  # by date, for each place and the total, up to four cycles after the last report
    absent: str
    last: pd.Timestamp


def world(seed, form, absence, days=7):
    """Three places whose counts wander together and apart. One is absent for one to four cycles."""
    rng, cycle = np.random.default_rng([seed, days]), 7 // days
    periods, ahead = (30, 4) if days == 7 else (70, 28)
    growth = rng.normal(0, 0.07, (4, (periods + ahead) // cycle)).repeat(cycle, axis=1) / cycle
    logs = (growth[:3] + growth[3] + 0.4 * growth[3].cumsum() / cycle).cumsum(axis=1)
    mean = rng.uniform(300, 500, (3, 1)) / cycle * np.exp(logs - logs[:, periods, None])
    final = rng.poisson(mean * rng.gamma(400, 1 / 400, mean.shape))
    table = triangle(final[:, :periods], WEEKLY if days == 7 else DELAYS, days, seed, places=PLACES)
    absent, last = rng.choice(PLACES), MONDAY + pd.Timedelta(days=days * (periods - 1))
    edge = last - pd.Timedelta(days=days * int(rng.integers(1, 4 * cycle + 1)))
    is_own = table["location"] == absent
    if absence == "withheld":
        table = table[~is_own | (table["report_date"] <= edge)]
    elif absence == "joins":  # with its new reports alone, or with its new dates alone
        table = table[~is_own | (table[rng.choice(["report_date", "reference_date"])] > edge)]
    options = {}
    if form == "vintages":
        table = vintages(
            table, list(pd.date_range(end=last, periods=12 if days == 7 else 42, freq=f"{days}D"))
        )
        table = table[(table["location"] != absent) | (table["as_of"] <= edge) | (absence != "dropped")]
    elif form == "list":
        table = table.loc[table.index.repeat(table["count"])].drop(columns="count")
        table, options = table.rename(columns={"reference_date": "onset_date"}), {"line_list": True}
    else:
        table, options = table[table["count"] > 0], {"cumulative": False}
    truth = pd.DataFrame(final.T, pd.date_range(MONDAY, periods=periods + ahead, freq=f"{days}D"), PLACES)
    return World(table, {"week_date": "end", **options}, truth.assign(Total=truth.sum(axis=1)), absent, last)


def held(one):
    """Whether each 95% band holds the truth: the absent place's and the total's, of the last four cycles and
    the next two.
    """
    found = {}
    for name, total in ((one.absent, False), ("Total", True)):
        data = casecast.load(one.table, total=total, **one.options)
        step = data.places[0].step.unit
        now = casecast.nowcast(data, place=name)
        now = now[now["date"] > one.last - pd.Timedelta(weeks=4)]
        for when, rows in (("now", now), ("ahead", casecast.forecast(data, 14, place=name, step=step))):
            assert rows["date"].iloc[-1] == one.last + pd.Timedelta(days=14 * (when == "ahead"))
            truth = one.truth[name][rows["date"]].to_numpy()
            found[total, when] = np.mean((rows["lower_95"] <= truth) & (truth <= rows["upper_95"]))
    return found
