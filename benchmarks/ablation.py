"""What each term of `trend` earns beside the net: how much worse `ensemble` scores without it.

A term's gain is the mean, over the sets that it applies to, of the rise in WIS and in log WIS.
`python -m benchmarks.ablation [TERM...]` prints each set's figures.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Result, shared_file
from benchmarks.nets import weights_for
from casecast.evaluation.intervals import KEY, observed_totals
from casecast.evaluation.intervals import weighted_interval_score as wis
from casecast.evaluation.rolling_origin import Task
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.origins import forecast_dates, panel_on, series_in
from casecast.forecasting.quantiles import scored_step
from casecast.models.growth.constants import TUNED

_LAST_DAY = pd.Timestamp("2025-06-30")  # later values are kept for testing
_LEAST_GAIN = 0.005
_PATHS = 200


class DataSet(NamedTuple):
    file: str
    every: int  # forecast dates
    start: str = "2000-01-01"
    reading: Mapping[str, Any] = {}
    weeks: int = 4


DAILY = {"europe": DataSet("hub/vintages.csv.gz", 2, weeks=2)}
SMOOTH = {"German admissions": DataSet("nowcasts/germany-daily/triangle.csv.gz", 10, "2021-09-01")}
WEEKLY = {
    **{
        name: DataSet(f"hubs/{name}/vintages.csv.gz", 3)
        for name in ("flusight-2023", "flusight-2024", "us-covid", "europe-ili-2024")
    },
    "German influenza": DataSet(
        "data/surveillance/rki_IfSG_Influenzafaelle.tsv",
        5,
        "2022-10-01",
        {"where": "Altersgruppe=00+", "column": "Fallzahl"},
    ),
    "German SARI": DataSet(
        "data/surveillance/respinow_reporting_triangle-icosari-sari.csv",
        2,
        reading={"where": "age_group=00+"},
    ),
    "dengue": DataSet(
        "data/surveillance/infodengue_fortaleza.csv",
        5,
        "2016-01-01",
        {"date_column": "data_iniSE", "column": "casos", "week_date": "start"},
    ),
}
SEASONAL = {name: one for name, one in WEEKLY.items() if name != "us-covid"}  # which has under a year


class Term(NamedTuple):
    sets: Mapping[str, DataSet]
    without: Mapping[str, Any]  # what stands in for each of `Constants`, or a function of models.growth
    kept_for: str = ""  # the reason, if it is not the gain


def _nothing(*_: object) -> list[Any]:
    return []


def _unchanged(first: Any, *_: object) -> Any:
    return first


TERMS = {
    "earlier years' growth": Term(SEASONAL, {"season_growth": (0.0, 0.0)}, "the seasons of a signal"),
    "earlier years' level": Term(SEASONAL, {"season_pull": 0.0}),
    "holidays": Term(SEASONAL, {"holidays": 0.0}),
    "outliers": Term(WEEKLY, {"outlier_deviations": np.inf, "furthest_from_median": np.inf}),
    "past errors": Term(WEEKLY | DAILY | SMOOTH, {"error_power": 0.0}),
    "following the others": Term(WEEKLY, {"following_prior": 1e9}, "files of both hemispheres"),
    "the last days": Term(DAILY, {"last_days_weight": 0.0}),
    "rough reports": Term(DAILY, {"half_trend_roughness": np.inf}),
    "the regression": Term(DAILY, {"daily.learn": lambda *_: None}),
    "all places' growth": Term(DAILY, {"daily.all_places": _nothing}),
    "batches by weekday": Term(DAILY, {"daily_cleaning.shared_by_weekday": _unchanged}, "missed reports"),
    "steady outbreaks": Term(DAILY, {"steepest_outbreak": 0.0}, "an outbreak's second week"),
    "backlogs": Term(DAILY, {"daily_cleaning.without_backlogs": _unchanged}, "weeks that the hub left out"),
}


@contextmanager
def replaced(stand_ins: Mapping[str, Any]) -> Iterator[None]:
    """The model with these in place."""
    with ExitStack() as stack:
        for name, stand_in in stand_ins.items():
            if name in vars(TUNED):  # which is frozen, and imported by name
                stack.enter_context(patch.dict(vars(TUNED), {name: stand_in}))
            else:
                stack.enter_context(patch(f"casecast.models.growth.{name}", stand_in))
        yield


def run() -> list[Result]:
    results = []
    for name, term in TERMS.items():
        gains = gains_of(term)
        in_cases, in_logs = gains.mean()
        target = f"kept for {term.kept_for}" if term.kept_for else f"at least {_LEAST_GAIN:.1%} on their mean"
        met = None if term.kept_for else bool((in_cases + in_logs) / 2 >= _LEAST_GAIN)
        helped = f"it helps {(gains.mean(axis=1) > 0).sum()} of {len(gains)} sets"
        figure = f"{in_cases:+.1%} / {in_logs:+.1%}; {helped}"
        results.append(Result(f"WIS / log WIS of `ensemble` without {name}", "", "", figure, target, met))
    return results


def gains_of(term: Term) -> pd.DataFrame:
    """By set: the part by which WIS and log WIS rise without the term."""
    rises = {name: _scorer(name)(term.without) / _whole_score(name) - 1 for name in term.sets}
    return pd.DataFrame(rises).T


@cache
def _whole_score(name: str) -> pd.Series:
    return _scorer(name)({})


@cache
def _scorer(name: str) -> Callable[[Mapping[str, Any]], pd.Series]:
    chosen = (DAILY | SMOOTH | WEEKLY)[name]
    path = shared_file(chosen.file)
    data = casecast.load(path, **chosen.reading)
    step = scored_step(own := data.places[0].step)
    dates, known = forecast_dates(data, step), panel_on(data, _LAST_DAY, own)
    observed = observed_totals(series_in(known, name) for name in known.names)
    if chosen.file.startswith("hub"):  # a hub leaves out some weeks and places
        observed = pd.read_csv(
            path.with_name("observed.csv"), parse_dates=["forecast_date", "target_end_date"]
        )
        dates = [day for day in dates if (observed["forecast_date"] == day).any()]
    dates = [day for day in dates if pd.Timestamp(chosen.start) <= day < _LAST_DAY][:: chosen.every]
    seen = set(observed["location"])
    # Only the fit is repeated, so the nowcast and the cleaning are paid for once.
    origins = {day: Origin(panel_on(data, day, own)) for day in dates}
    method = Method(settings={"weights": weights_for(name)}, paths=_PATHS)
    tasks = [
        Task(day, origin, method, sorted(seen & set(origin.panel.names)), step, chosen.weeks)
        for day, origin in origins.items()
    ]

    def score(stand_ins: Mapping[str, Any]) -> pd.Series:
        with replaced(stand_ins):
            rows = [row for task in tasks for row in _rows(task)]
        keys = pd.DataFrame([key for key, _ in rows], columns=KEY)
        scored = keys.assign(row=range(len(keys))).merge(observed)
        quantiles = np.array([values for _, values in rows])[scored["row"]]
        came = scored["observed"].to_numpy(float)
        offset = 1.0 if (came % 1 == 0).all() else came.mean() / 100  # as the hubs' sets are scored
        logs = (np.log(np.maximum(values, 0) + offset) for values in (quantiles, came))
        return pd.Series({"wis": wis(quantiles, came).mean(), "log_wis": wis(*logs).mean()})

    return score


def _rows(task: Task) -> Iterator[tuple[tuple[Any, ...], np.ndarray]]:
    """Each forecast's key and quantiles, by horizon."""
    for name, totals in task.totals().items():
        for at, end in enumerate(
            () if isinstance(totals, str) else task.step.ends_after(task.day, task.periods)
        ):
            yield (task.day, name, at + 1, pd.Timestamp(end)), totals[at]


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(TERMS):
        sys.exit(f"There is no term {unknown.pop()!r}. The terms are: {', '.join(TERMS)}.")
    for asked in sys.argv[1:] or TERMS:
        percent = 100 * gains_of(TERMS[asked])
        percent.loc["mean"] = percent.mean()
        print(f"Without {asked}, in per cent:\n{percent.round(1).T.to_string()}\n", flush=True)
