"""The whole backtest of `ensemble` on each forecast hub's set: its time, its memory and its scores.

`python -m benchmarks.hub F...` scores backtests of the European set, for each half of its countries.
"""

import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.frame import Missing, Result, command_cost, duration, not_measured, shared_file
from benchmarks.nets import weights_for
from casecast.evaluation.intervals import score_each, summarise
from tools.hub_sets.score import beside_the_hub


class HubSet(NamedTuple):
    folder: str
    weeks: int
    most_ratios: dict[str, tuple[float, float]]  # of WIS and log WIS to the hub's ensemble, by horizon


SETS = {
    "flusight-2023": HubSet("hubs/flusight-2023", 4, {"all": (0.87, 0.87)}),
    "flusight-2024": HubSet("hubs/flusight-2024", 4, {"all": (0.82, 0.82)}),
    "us-covid": HubSet("hubs/us-covid", 4, {"all": (1.15, 1.05)}),
    "europe-ili-2024": HubSet("hubs/europe-ili-2024", 4, {"all": (0.79, 0.88)}),
    "europe": HubSet("hub", 2, {"1": (0.73, 0.83), "2": (0.78, 0.89)}),
}
HUB_ENSEMBLE = "EuroCOVIDhub-ensemble"
# Every second country in the order of their codes. Settings are chosen on these, never on the other eight.
DEVELOPMENT = ["CH", "DE", "GR", "IS", "LT", "MT", "PL", "SE"]
_MOST_MINUTES, _MOST_GB = 5, 2
_LIMITS = f"under {_MOST_MINUTES} min and {_MOST_GB} GB"
_COVERAGE = (0.90, 0.98)


def run() -> list[Result]:
    return [result for name, hub_set in SETS.items() for result in _backtest(name, hub_set)]


def _backtest(name: str, hub_set: HubSet) -> list[Result]:
    work = f"Backtest of `ensemble` on {name}, {hub_set.weeks} weeks ahead"
    try:
        vintages = shared_file(f"{hub_set.folder}/vintages.csv.gz")
        net = weights_for(name)
    except Missing as missing:
        return [not_measured(work, _LIMITS, missing)]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "forecasts.csv")
        seconds, gigabytes = command_cost(
            [
                "backtest",
                str(vintages),
                f"--weeks={hub_set.weeks}",
                f"--output={output}",
                f"--set=weights={net}",
            ]
        )
        scores = beside_the_hub(pd.read_csv(output), vintages.parent).set_index(["model", "horizon"])
    cost = f"{duration(seconds)}, {gigabytes:.2f} GB"
    results = [Result(work, cost, "", cost, _LIMITS, seconds < 60 * _MOST_MINUTES and gigabytes < _MOST_GB)]
    for horizon, (most, most_log) in hub_set.most_ratios.items():
        wis, log_wis, held = scores.loc[("ensemble", horizon), ["wis_ratio", "log_wis_ratio", "cover_95"]]
        weeks = "" if horizon == "all" else f" in week {horizon}"
        results.append(
            Result(
                f"Its WIS / log WIS against the hub's ensemble{weeks}, and its 95% band",
                "",
                "",
                f"{wis:.3f} / {log_wis:.3f}, {held:.1%}",
                f"at most {most} / {most_log}, {_COVERAGE[0]:.0%} to {_COVERAGE[1]:.0%}",
                bool(wis <= most and log_wis <= most_log and _COVERAGE[0] <= held <= _COVERAGE[1]),
            )
        )
    return results


def europe_by_half(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Scores by model and horizon on the dates that `forecasts` has, for all countries and for each half."""
    hub = pd.read_csv(shared_file("hub/forecasts.csv.gz"))
    hub = hub[hub["forecast_date"].isin(forecasts["forecast_date"].unique())]
    scores = score_each(pd.concat([forecasts, hub]), pd.read_csv(shared_file("hub/observed.csv")))
    developed = scores["location"].isin(DEVELOPMENT)
    parts = {"all": scores, "development": scores[developed], "held out": scores[~developed]}
    table = pd.concat(summarise(part, HUB_ENSEMBLE).assign(countries=name) for name, part in parts.items())
    table = table.assign(wis_ratio=1 - table["skill"], log_wis_ratio=1 - table["log_skill"])
    return table[
        ["countries", "model", "horizon", "forecasts", "wis_ratio", "log_wis_ratio", "cover_50", "cover_95"]
    ]


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print(europe_by_half(pd.concat(map(pd.read_csv, sys.argv[1:]))).round(3).to_csv(index=False), end="")
