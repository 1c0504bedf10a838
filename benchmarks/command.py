"""`casecast forecast` with the default model, as a new process after its first use."""

import sys

from benchmarks.frame import Result, execute, warm_seconds, within
from benchmarks.thesis import CASES


def run() -> list[Result]:
    forecast = [sys.executable, "-m", "casecast", "forecast", str(CASES), "--place", "Ireland"]
    ours = warm_seconds(lambda: execute(forecast))
    peer = warm_seconds(lambda: execute([sys.executable, "-c", "import pandas"]))
    return [within("`casecast forecast`, a new process", ours, "`import pandas`", peer, 10)]
