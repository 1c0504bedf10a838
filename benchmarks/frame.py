"""What every benchmark shares. A benchmark is a module of this package with `run() -> list[Result]`."""

import io
import os
import resource
import statistics
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
RELEASE = "ae7a511"  # whole runs are compared with it


@dataclass(frozen=True)
class Result:
    """One row of the table."""

    work: str
    ours: str
    peer: str
    figure: str  # a ratio, or whatever else the target is about
    target: str
    met: bool | None  # None when there is no target, or nothing could be measured


class Seconds(NamedTuple):
    clock: float
    cpu: float


class Missing(Exception):
    """A benchmark cannot run here. The message names what it needs."""


def shared_file(relative: str) -> Path:
    if not (SHARED / relative).exists():
        raise Missing(f"needs ../shared/{relative}")
    return SHARED / relative


def released(folder: Path) -> Path:
    """`folder`, with the files of `RELEASE` in it."""
    archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE], capture_output=True)
    if archive.returncode:
        raise Missing("needs the git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def not_measured(work: str, target: str, why: Missing) -> Result:
    return Result(work, "", "", f"not measured: {why}", target, None)


def faster(work: str, ours: float, peer_name: str, peer: float, at_least: float) -> Result:
    """A row whose target is to be `at_least` times faster than the peer. Times are in seconds."""
    ratio = peer / ours
    figure, target = f"{_number(ratio)}× faster", f"at least {_number(at_least)}×"
    return Result(work, duration(ours), f"{peer_name}, {duration(peer)}", figure, target, ratio >= at_least)


def within(work: str, ours: float, peer_name: str, peer: float, at_most: float) -> Result:
    """A row whose target is to take `at_most` times the peer's time. Times are in seconds."""
    ratio = ours / peer
    figure, target = f"{_number(ratio)}× its time", f"at most {_number(at_most)}×"
    return Result(work, duration(ours), f"{peer_name}, {duration(peer)}", figure, target, ratio <= at_most)


def elapsed(work: Callable[[], object]) -> float:
    """Wall seconds of one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def warm_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time, after one call that pays for imports, compilation and caches."""
    work()
    return statistics.median(elapsed(work) for _ in range(repeats))


def execute(command: Sequence[str | Path], folder: Path | None = None, stdin: str = "") -> str:
    """Run a command to its end, and return its stdout."""
    done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def spent(command: Sequence[str | Path], folder: Path | None = None, root: Path = ROOT) -> Seconds:
    """What a command and its children take, with the casecast that is in `root`."""
    before = os.times()
    execute(["env", f"PYTHONPATH={root / 'src'}", *command], folder)
    taken = os.times_result([late - early for early, late in zip(before, os.times(), strict=True)])
    return Seconds(taken.elapsed, taken.children_user + taken.children_system)


def command_cost(arguments: list[str]) -> tuple[float, float]:
    """The wall seconds and peak gigabytes of one casecast command."""
    start = time.perf_counter()
    printed = execute([sys.executable, "-m", __name__, *arguments], ROOT)
    return time.perf_counter() - start, float(printed.split()[-1])


def peak_gigabytes() -> float:
    """This process's own. Linux hands ru_maxrss down from the parent process, but starts VmHWM afresh."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9  # bytes, on macOS


def duration(seconds: float) -> str:
    return f"{_number(seconds * 1000)} ms" if seconds < 1 else f"{_number(seconds)} s"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


if __name__ == "__main__":  # the process that `command_cost` measures
    from casecast.cli import main

    status = main()
    print(peak_gigabytes())
    sys.exit(status)
