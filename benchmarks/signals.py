"""Backtests with `--signal`: what a good signal gains, what a useless one costs, and the time."""

import time
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Result, shared_file, within
from benchmarks.nets import weights_for
from casecast.api import Data
from tools.hub_sets.score import beside_the_hub

# Each set, and one whose signal is of another disease.
SETS = {"flusight-2023": "us-covid", "flusight-2024": "us-covid", "us-covid": "flusight-2024"}
_MOST_RATIOS = (0.86, 0.84)  # of WIS and log WIS to the hubs' ensembles, on the mean of the sets
_COVERAGE = (0.90, 0.98)
_MOST_COST, _MOST_TIME = 0.02, 2.5


class Backtest(NamedTuple):
    ratios: np.ndarray  # of WIS and log WIS to the hub's ensemble
    coverage: float  # of the 95% band
    seconds: float  # of the processor, reading included


def run() -> list[Result]:
    results, with_own = [], []
    for name, other in SETS.items():
        alone, helped = _backtest(name, None), _backtest(name, _signal(name))
        with_own.append(helped.ratios)
        results += [
            Result(
                f"WIS / log WIS on {name} with its signal, and the 95% band",
                "",
                f"without, {_pair(alone.ratios)}, {alone.coverage:.1%}",
                f"{_pair(helped.ratios)}, {helped.coverage:.1%}",
                f"{_COVERAGE[0]:.0%} to {_COVERAGE[1]:.0%}",
                _COVERAGE[0] <= helped.coverage <= _COVERAGE[1],
            ),
            within("That backtest", helped.seconds, "without", alone.seconds, _MOST_TIME),
        ]
        for what, useless in (("noise", _noise(name)), ("another disease", _signal(other))):
            wis, log_wis = costs = _backtest(name, useless).ratios / alone.ratios - 1
            figure, target = f"{wis:+.1%} / {log_wis:+.1%}", f"under {_MOST_COST:+.0%}"
            met = bool(costs.max() < _MOST_COST)
            results.append(Result(f"The same with a signal of {what}", "", "", figure, target, met))
    mean = np.mean(with_own, axis=0)
    target, met = "at most {} / {}".format(*_MOST_RATIOS), bool((mean <= _MOST_RATIOS).all())
    return [*results, Result("The mean of the sets with their signals", "", "", _pair(mean), target, met)]


def _backtest(name: str, signal: pd.DataFrame | None) -> Backtest:
    settings = {"weights": weights_for(name)}
    path, start = shared_file(f"hubs/{name}/vintages.csv.gz"), time.process_time()
    signals: list[Data] = [] if signal is None else [casecast.load(signal, kind="proportion")]
    past = casecast.backtest(path, weeks=4, signals=signals, settings=settings)
    seconds = time.process_time() - start
    past = past.astype({"forecast_date": str, "target_end_date": str})
    scores = beside_the_hub(past, path.parent).set_index(["model", "horizon"]).loc["ensemble", "all"]
    return Backtest(
        scores[["wis_ratio", "log_wis_ratio"]].to_numpy(float), float(scores["cover_95"]), seconds
    )


@cache
def _signal(name: str) -> pd.DataFrame:
    return pd.read_csv(shared_file(f"hubs/{name}/signal.csv.gz"))


def _noise(name: str) -> pd.DataFrame:
    return _signal(name).assign(proportion=np.random.default_rng(0).lognormal(-4, 0.3, len(_signal(name))))


def _pair(ratios: np.ndarray) -> str:
    return "{:.3f} / {:.3f}".format(*ratios)
