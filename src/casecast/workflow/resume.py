"""Let a run pick up after one that was killed."""

import contextlib
import sys
from pathlib import Path
from typing import IO

_held: list[IO[str]] = []


def clear_after_killed_run() -> None:
    """Remove Snakemake's locks and any half-written scratch files, unless another run is alive here.

    Every run holds a shared lock that the system releases however the run ends.
    """
    if sys.platform == "win32":
        return
    import fcntl

    # A folder that is read-only, or a file system with no locks, is left to `snakemake --unlock`.
    with contextlib.suppress(OSError):
        Path(".snakemake").mkdir(exist_ok=True)
        _held.append(alive := Path(".snakemake/casecast.alive").open("a"))  # noqa: SIM115
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(alive, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if locks := list(Path(".snakemake/locks").glob("*.lock")):
                scratch = [
                    path for top in ("results", "resources") for path in Path(top).rglob(".*.partial*")
                ]
                for path in (*scratch, *locks):
                    path.unlink()
        fcntl.flock(alive, fcntl.LOCK_SH)
