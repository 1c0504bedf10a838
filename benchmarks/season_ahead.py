"""`ensemble` against earlier years, three and six months ahead, and Thailand's dengue seasons."""

from typing import Any

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Result, shared_file
from benchmarks.nets import weights_for

_THAILAND = "seasons/thailand/cases.csv.gz"
_FORTALEZA = {"date_column": "data_iniSE", "column": "casos", "week_date": "start"}
# The file, how it is read, and the backtest's origins and horizons
SETS: dict[str, tuple[str, dict[str, Any], dict[str, Any], tuple[int, int]]] = {
    "dengue": (
        "data/surveillance/infodengue_fortaleza.csv",
        _FORTALEZA,
        {"start": "2016-01-02", "end": "2024-12-01", "every": 4},
        (13, 26),
    ),
    "ILINet": (
        "data/surveillance/fluview_ILINet.csv",
        {"column": "%UNWEIGHTED ILI"},
        {"start": "2021-10-02", "end": "2024-12-01", "every": 4},
        (13, 26),
    ),
    "thailand": (_THAILAND, {"column": "cases"}, {"start": "2010-04-01", "every": 2}, (3, 6)),
}
_MOST_RATIOS, _COVERAGE, _PAPERS_ERROR = (0.92, 0.85), (0.90, 0.98), 0.594


def run() -> list[Result]:
    return [*(result for name in SETS for result in against_seasonal(name)), thai_seasons()]


def against_seasonal(name: str) -> list[Result]:
    file, reading, origins, horizons = SETS[name]
    data = casecast.load(shared_file(file), **reading)
    past = casecast.backtest(data, weeks=horizons[-1], settings={"weights": weights_for(name)}, **origins)
    scores = casecast.score(past, data).set_index(["model", "horizon"])
    target, results = "at most {} / {}, {:.0%} to {:.0%}".format(*_MOST_RATIOS, *_COVERAGE), []
    for horizon in horizons:
        row = scores.loc["ensemble", horizon]
        ratios, held = 1 - row[["skill", "log_skill"]].to_numpy(float), row["cover_95"]
        work = f"WIS / log WIS against `{row['baseline']}` on {name} at horizon {horizon}, and the 95% band"
        met = bool((ratios <= _MOST_RATIOS).all() and _COVERAGE[0] <= held <= _COVERAGE[1])
        results.append(Result(work, "", "", "{:.3f} / {:.3f}, {:.1%}".format(*ratios, held), target, met))
    return results


def thai_seasons() -> Result:
    """The total of April to December, from the months up to March (Lauer and others 2018)."""
    cases = pd.read_csv(shared_file(_THAILAND), usecols=["location", "date", "cases"])
    observed = pd.read_csv(shared_file("seasons/thailand/observed.csv")).set_index("location")
    errors, settings = [], {"weights": weights_for("thailand")}
    for year, came in observed.groupby("year"):
        known = casecast.load(cases[cases["date"] < f"{year}-04"])
        months = casecast.forecast(known, "9m", step="month", settings=settings)
        totals = came.assign(ours=months.groupby("place")["median"].sum(skipna=False))
        logs = np.log(totals[["ours", "baseline", "observed"]].clip(lower=1))
        errors.append(logs.sub(logs.pop("observed"), axis=0).abs())
    ours, theirs = pd.concat(errors)[["ours", "baseline"]].mean(skipna=False)
    work = "The mean absolute log error of Thai provinces' April to December"
    peer, target = f"the ten years' median, {theirs:.3f}", f"at most {_PAPERS_ERROR}"
    return Result(work, "", peer, f"{ours:.3f}", target, bool(ours <= _PAPERS_ERROR))
