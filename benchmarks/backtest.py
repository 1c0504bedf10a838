"""A season's backtest of 53 places, against statsforecast's AutoETS on the logs of the same vintages.

Both are new processes that read the file and write 23 quantiles of four weeks. casecast also cleans and
nowcasts each vintage, forecasts with `naive`, and scores both models.
"""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.frame import ROOT, Missing, Result, shared_file, spent, within

ROUNDS = 5  # the two take turns, and each is given by its median

_PEERS_PYTHON = ROOT / ".venv/peers/bin/python"  # statsforecast needs an older pandas than ours


def run() -> list[Result]:
    vintages = shared_file("hubs/flusight-2024/vintages.csv.gz")
    if not _PEERS_PYTHON.exists():
        raise Missing("needs statsforecast, which `make bench` installs")
    with TemporaryDirectory() as scratch:
        output = Path(scratch, "forecasts.csv")
        commands: list[list[str | Path]] = [
            [sys.executable, "-m", "casecast", "backtest", vintages, "--weeks", "4", "--output", output],
            [_PEERS_PYTHON, ROOT / "benchmarks/peers/autoets.py", vintages, output],
        ]
        rounds = [[spent(command).cpu for command in commands] for _ in range(ROUNDS)]
    ours, theirs = map(statistics.median, zip(*rounds, strict=True))
    return [within("`casecast backtest` of a FluSight season, in CPU time", ours, "AutoETS", theirs, 1.0)]
