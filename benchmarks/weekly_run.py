"""A week's work on a hub's file of 53 places, with the config that `casecast init --file` writes.

Each ratio is given by the clock, on two cores, and by CPU time.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import yaml

from benchmarks.frame import RELEASE, ROOT, Result, Seconds, released, shared_file, spent, within

_KEY = ["model", "forecast_date", "location", "horizon", "quantile"]


def run() -> list[Result]:
    vintages = pd.read_csv(shared_file("hubs/flusight-2024/vintages.csv.gz"))
    with TemporaryDirectory() as scratch:
        release = released(Path(scratch, "release"))
        weekly, earlier, fresh = (Path(scratch, name) for name in ("weekly", "earlier", "fresh"))
        last_week = vintages[vintages["as_of"] < vintages["as_of"].max()]
        for folder, table, root in (
            (weekly, last_week, ROOT),
            (earlier, last_week, release),
            (fresh, vintages, ROOT),
        ):
            folder.mkdir()
            table.to_csv(folder / "cases.csv", index=False)
            _seconds(folder, "init", "--file", "cases.csv", root=root)
        backtest = _against_the_command(weekly)
        rerun, theirs = _rerun(weekly, vintages, ROOT), _rerun(earlier, vintages, release)
        _seconds(fresh, "run", "--cores", "2")
        if differing := [name for name, content in _built(fresh).items() if _read(weekly / name) != content]:
            raise RuntimeError(f"the rerun differs from a fresh build in {differing}")
        return backtest + _rows("The run after one more vintage", rerun, f"release {RELEASE}", theirs, 0.7)


def _rerun(folder: Path, vintages: pd.DataFrame, root: Path) -> Seconds:
    _seconds(folder, "run", "--cores", "2", root=root)
    vintages.to_csv(folder / "cases.csv", index=False)
    taken = _seconds(folder, "run", "--cores", "2", root=root)
    if "computed 1 origins" not in (folder / "results/logs/backtest_origins.log").read_text():
        raise RuntimeError("one more vintage cost more than one origin")
    return taken


def _against_the_command(folder: Path) -> list[Result]:
    asked = yaml.safe_load((folder / "config.yaml").read_text(encoding="utf-8"))["backtest"]
    flags = [*(f"--model={model}" for model in asked["models"]), f"--weeks={asked['weeks']}"]
    command = _seconds(folder, "backtest", "cases.csv", *flags, "--output=past.csv")
    workflow = _seconds(folder, "run", "backtest", "--cores", "2")
    ours, theirs = (
        pd.read_csv(folder / name).sort_values(_KEY, ignore_index=True)
        for name in ("results/backtest/forecasts.csv", "past.csv")
    )
    pd.testing.assert_frame_equal(ours, theirs)
    return _rows("The workflow's backtest, from an empty folder", workflow, "the command", command, 1.3)


def _seconds(folder: Path, *arguments: str, root: Path = ROOT) -> Seconds:
    return spent([sys.executable, "-m", "casecast", *arguments], folder, root)


def _rows(work: str, ours: Seconds, peer: str, theirs: Seconds, at_most: float) -> list[Result]:
    return [
        within(f"{work}, by the clock", ours.clock, peer, theirs.clock, at_most),
        within(f"{work}, in CPU time", ours.cpu, peer, theirs.cpu, at_most),
    ]


def _built(folder: Path) -> dict[Path, bytes | None]:
    """Without the logs and the provenance, which record the run itself."""
    names = [path.relative_to(folder) for path in folder.glob("results/**/*") if path.is_file()]
    return {name: _read(folder / name) for name in names if not {"logs", "provenance.json"} & set(name.parts)}


def _read(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None
