"""The default workflow on two cores: from an empty folder, and with nothing to do."""

import shutil
import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

from benchmarks import peer_r
from benchmarks.frame import (
    RELEASE,
    ROOT,
    Missing,
    Result,
    duration,
    faster,
    not_measured,
    released,
    spent,
    warm_seconds,
    within,
)

ROUNDS = 3  # the runs take turns, and each is given by its median

_ONE_RULE = 'rule all:\n    output: touch("done")\n'
_WHOLE = "The default run from an empty folder, two cores"


def run() -> list[Result]:
    with TemporaryDirectory() as scratch:
        ours, release = _copy_of_checkout(Path(scratch, "ours")), released(Path(scratch, "release"))
        # The first round compiles kernels and lists fonts, which is done once after an install.
        rounds = [[_snakemake(root, _empty(scratch)) for root in (ours, release)] for _ in range(1 + ROUNDS)]
        fresh, theirs = map(statistics.median, zip(*rounds[1:], strict=True))
        alone = _snakemake(ours, _empty(scratch), "--config", "preload=false")
        _snakemake(ours, folder := _empty(scratch))
        return [
            within(_WHOLE, fresh, f"release {RELEASE}", theirs, 1),
            _against_r(fresh),
            faster("The same, with imports paid once", fresh, "`preload: false`", alone, 1.5),
            _nothing_to_do(ours, folder, _empty(scratch)),
        ]


def _against_r(whole: float) -> Result:
    try:
        fits = peer_r.all_fits_seconds()
    except Missing as why:
        return not_measured(_WHOLE, "", why)
    return Result(
        _WHOLE, duration(whole), f"R's fits alone, {duration(fits)}", f"{whole / fits:.2f}×", "", None
    )


def _nothing_to_do(root: Path, folder: Path, trivial: Path) -> Result:
    finished = _modified(folder / "results")
    idle = warm_seconds(lambda: _snakemake(root, folder))
    if changed := _modified(folder / "results").items() - finished.items():
        raise RuntimeError(f"a second run rewrote {sorted(path.name for path, _ in changed)}")
    (trivial / "Snakefile").write_text(_ONE_RULE)
    one_rule = warm_seconds(lambda: _snakemake(trivial, trivial))
    return within("A run with nothing to do", idle, "a one-rule Snakefile", one_rule, 2)


def _copy_of_checkout(folder: Path) -> Path:
    for name in ("src", "scripts", "workflow", "profiles", "envs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, folder)
    return folder


def _empty(scratch: str) -> Path:
    return Path(mkdtemp(dir=scratch))


def _snakemake(root: Path, folder: Path, *arguments: str) -> float:
    """The seconds that the workflow in `root` takes, with the library that is there."""
    command = [sys.executable, "-m", "snakemake", "-s", str(root / "Snakefile"), "--cores", "2", *arguments]
    return spent(command, folder, root).clock


def _modified(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}
