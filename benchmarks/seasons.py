"""FluSight's peaks and rate changes as `casecast submit` writes them, and the alarms' speed and false rate.

`python -m benchmarks.seasons flusight-2025` scores the season that is kept for reporting.
"""

import json
import subprocess
import sys
import tempfile
import time
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd

import casecast
from benchmarks.frame import Missing, Result, duration, not_measured, shared_file
from benchmarks.nets import LAST_DAYS, weights_for

HEIGHT, WEEK, CHANGE = "peak inc flu hosp", "peak week inc flu hosp", "wk flu hosp rate change"
_MOST_RATIOS, _LEAST_COVER = {HEIGHT: 0.75, WEEK: 0.85, CHANGE: 0.85}, 0.9
_SERIES, _WEEKS, _MOST_SECONDS = 500, 522, 60


def run() -> list[Result]:
    return [*_targets(), *_alarms()]


def season_scores(name: str) -> pd.DataFrame:
    """By target: ratios to the hub's ensemble."""
    folder = shared_file(f"hubs/{name}/vintages.csv.gz").parent
    data = casecast.load(folder / "vintages.csv.gz", population=str(folder / "locations.csv"))
    hub = pd.read_csv(folder / "season-forecasts.csv.gz", dtype=str)
    settings = {"weights": weights_for(name)} if name in LAST_DAYS else {}
    with tempfile.TemporaryDirectory() as scratch:
        tasks = task_file(Path(scratch), sorted(set(hub.loc[hub["target"] == WEEK, "output_type_id"])))
        asked = {"tasks": tasks, "target": list(_MOST_RATIOS), "model_id": "Team-casecast", "output": scratch}
        rounds = pd.to_datetime(sorted(set(hub["forecast_date"]))) + pd.Timedelta(days=3)
        files = [
            casecast.submit(data, round=day, settings=settings, allow_stale=True, **asked) for day in rounds
        ]
        pd.concat(pd.read_csv(file, dtype=str) for file in files).to_csv(whole := Path(scratch, "all.csv"))
        scored = subprocess.check_output(
            [sys.executable, folder.parent / "score-season", whole, folder], text=True
        )
    return pd.read_csv(StringIO(scored), index_col="target")


def task_file(folder: Path, peak_weeks: list[str]) -> Path:
    """FluSight's, with another season's weeks."""
    config = json.loads(shared_file("hubs/flusight-tasks.json").read_text())
    for task in config["rounds"][0]["model_tasks"]:
        if task["target_metadata"][0]["target_id"] == WEEK:
            task["output_type"]["pmf"]["output_type_id"]["required"] = peak_weeks
    (path := folder / "tasks.json").write_text(json.dumps(config))
    return path


def ordinary_weeks(series: int, weeks: int, seed: int = 0) -> pd.DataFrame:
    """With a trend and seasons, and no outbreak. Means are 5 to 100, and variances 1 to 4 times those."""
    rng, years = np.random.default_rng(seed), np.arange(weeks) / 52.18
    ranges = (np.log([5, 100]), (-0.05, 0.05), (0, 0.8), (0, 1), (0, 3))
    size, trend, swing, phase, excess = (rng.uniform(low, high, (series, 1)) for low, high in ranges)
    mean = np.exp(size + trend * years + swing * np.cos(2 * np.pi * (years + phase)))
    counts = rng.negative_binomial(mean / excess, 1 / (1 + excess))
    dates = pd.date_range("2015-01-04", periods=weeks, freq="7D", name="date")
    table = pd.DataFrame(counts.T, dates, pd.Index([f"P{row}" for row in range(series)], name="place"))
    return table.stack().rename("cases").reset_index()


def _targets() -> list[Result]:
    try:
        scores = season_scores("flusight-2024")
    except Missing as missing:
        return [not_measured("FluSight's peaks and rate changes in 2024–25", "", missing)]
    held = scores.loc[HEIGHT, "cover_95"]
    return [
        *(
            Result(
                f"`{target}` against FluSight's ensemble in 2024–25",
                "",
                "",
                f"{ratio:.3f}",
                f"at most {most}",
                ratio <= most,
            )
            for target, most in _MOST_RATIOS.items()
            for ratio in [scores.loc[target, "ratio"]]
        ),
        Result(
            "The peak's 95% band", "", "", f"{held:.1%}", f"at least {_LEAST_COVER:.0%}", held >= _LEAST_COVER
        ),
    ]


def _alarms() -> list[Result]:
    table, start = ordinary_weeks(_SERIES, _WEEKS), time.perf_counter()
    usual = casecast.alarms(data := casecast.load(table))
    seconds, work = (
        time.perf_counter() - start,
        f"Alarms for the last 8 weeks of {_SERIES} series of ten years",
    )
    results = [
        Result(work, duration(seconds), "", duration(seconds), "under a minute", seconds < _MOST_SECONDS)
    ]
    for alpha, found in ((0.05, usual), (0.005, casecast.alarms(data, alpha=0.005))):
        figure = f"{found['alarm'].mean():.2%}, where it said {found.attrs['by_chance'] / len(found):.2%}"
        results.append(Result(f"Their false alarms at an alpha of {alpha}", "", "", figure, "", None))
    return results


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(season_scores(sys.argv[1]).to_csv(), end="")
