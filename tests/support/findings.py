"""What the page is made from, made up without fitting anything."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.data.steps import SATURDAY, Step
from casecast.forecasting.quantiles import QUANTILES
from casecast.report.page.findings import Findings, PlaceFindings
from casecast.results.outlook import NextPeriod

WEEKS = Step("week", SATURDAY)
ORIGIN = pd.Timestamp("2025-01-25")


def weekly(name, values, **fields):
    """It ends at ORIGIN."""
    ends = pd.date_range(end=ORIGIN, periods=len(values), freq="7D")
    days = pd.date_range(ends[0] - pd.Timedelta(days=6), ORIGIN, name="date")
    return Reported(name, pd.Series(values, ends, dtype=float).reindex(days), step=WEEKS, **fields)


def made_up_findings(places, own=None, **more):
    """`places` are names or series. Each is forecast to stay at its last value, give or take a half.

    `own` has more fields of each place's findings, by its name.
    """
    series = [
        weekly(one, 100 + n + np.arange(30)) if isinstance(one, str) else one for n, one in enumerate(places)
    ]
    ahead = pd.DataFrame({"date": pd.date_range(ORIGIN, periods=5, freq="7D")[1:]})
    rows = ahead.merge(pd.DataFrame({"quantile": QUANTILES}), how="cross").assign(
        model="naive", target="weekly"
    )
    found = [
        PlaceFindings(
            one.name,
            one,
            one,
            WEEKS,
            rows.assign(value=one.counts.dropna().iloc[-1] * (0.5 + rows["quantile"])),
            "naive",
            **{"coming": _level(one.counts.dropna().iloc[-1]), **(own or {}).get(one.name, {})},
        )
        for one in series
    ]
    table = CaseTable("long", "made_up.csv", series)
    return Findings("cases", table.credit, table, {one.name: one for one in series}, found, **more)


def _level(last):
    return NextPeriod("2025-01-25", "2025-02-01", last, 0.525 * last, last, 1.475 * last, 0.5, 0.5)


def write_admissions(path, states=("OH", "CA", "TX", "NY", "RI", "AK"), vintages=14):
    """Simulated weekly vintages up to ORIGIN, with the sum as US. OH grows, CA falls, and the rest are level.

    A week has 70% of its admissions when first reported, 90% a week later, and then all of them.
    """
    rng, weeks = np.random.default_rng(22), pd.date_range(end=ORIGIN, periods=130, freq="7D")
    since = np.maximum(np.arange(len(weeks)) - 118, 0)
    final = {
        state: rng.poisson(400 * (n + 1) * np.exp({"OH": 0.15, "CA": -0.15}.get(state, 0) * since))
        for n, state in enumerate(states)
    }
    tables = []
    for length in range(len(weeks) - vintages + 1, len(weeks) + 1):
        arrived = np.append(np.ones(length - 2), [0.9, 0.7])
        wide = pd.DataFrame({s: np.round(v[:length] * arrived) for s, v in final.items()}, weeks[:length])
        long = wide.assign(US=wide.sum(axis=1)).rename_axis(index="date", columns="state").stack()
        tables.append(long.astype(int).rename("admissions").reset_index())
        tables[-1]["as_of"] = weeks[length - 1] + pd.Timedelta(days=4)
    table = pd.concat(tables)
    table["population"] = np.where(table["state"] == "US", 2_000_000 * len(states), 2_000_000)
    table.to_csv(path, index=False)
    return path


def data_in(page_file):
    """What a page gives its scripts."""
    text = Path(page_file).read_text(encoding="utf-8")
    return json.loads(re.search(r'<script type="application/json" id="data">(.*?)</script>', text)[1])


def squares(path, **columns):
    """Side by side from west to east, one for each row of the columns."""
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(columns, row, strict=True)),
            "geometry": shapely.box(n, 50, n + 1, 51).__geo_interface__,
        }
        for n, row in enumerate(zip(*columns.values(), strict=True))
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path
