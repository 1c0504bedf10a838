"""The series that the shipped net learns from beside the corpus: COVID-19, and the hubs' own past.

The hubs' sets of 2025 are for reporting only, and are not read.
"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

HUBS = {  # file: source, disease, kind
    "flusight-2024/vintages.csv.gz": ("nhsn", "influenza admissions", "count"),
    "us-covid/vintages.csv.gz": ("nhsn", "COVID-19 admissions", "count"),
    "flusight-2024/signal.csv.gz": ("nssp", "influenza visits", "rate"),
    "us-covid/signal.csv.gz": ("nssp", "COVID-19 visits", "rate"),
    "europe-ili-2024/vintages.csv.gz": ("respicast", "ILI", "rate"),
}
LEAST_TOTAL = {"confirmed": 100_000, "deaths": 5_000}  # smaller countries mostly reported in rare batches


def johns_hopkins(shared: Path) -> Iterator[pd.DataFrame]:
    for measure, least in LEAST_TOTAL.items():
        wide = pd.read_csv(shared / f"data/mirror/time_series_covid19_{measure}_global.csv")
        totals = wide.iloc[:, 4:].groupby(wide["Country/Region"].rename("location")).sum().copy()
        totals.columns = pd.to_datetime(totals.columns, format="%m/%d/%y").rename("date")
        days = totals[totals.iloc[:, -1] >= least].diff(axis=1).stack().dropna().rename("value").reset_index()
        yield days.assign(source="jhu", disease=f"COVID-19 {measure}", step="day", kind="count")


def hubs(shared: Path) -> Iterator[pd.DataFrame]:
    for name, (source, disease, kind) in HUBS.items():
        rows = pd.read_csv(shared / "hubs" / name, parse_dates=["date"])
        if "as_of" in rows:
            rows = rows[rows.pop("as_of").pipe(lambda dates: dates == dates.max())]
        rows.columns = ["location", "date", "value"]
        yield rows.assign(source=source, disease=disease, step="week", kind=kind)


def beside_the_corpus(shared: Path) -> pd.DataFrame:
    return pd.concat([*johns_hopkins(shared), *hubs(shared)], ignore_index=True)
