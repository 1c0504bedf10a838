"""Run the benchmarks, and print one Markdown table. The exit status is 1 if a target is missed."""

import argparse
import os
import platform
import re
import sys
import traceback
from importlib import import_module
from pathlib import Path

from benchmarks.frame import Missing, Result, not_measured

_VERDICTS = {True: "yes", False: "**no**", None: ""}


def main() -> int:
    known = _names()
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)} (default: all)")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; the choices are {', '.join(known)}")

    # As in the workflow's jobs. BLAS reads these when NumPy is first imported.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    print(f"{_hardware()}\n\n| Work | casecast | Peer | Result | Target | Met |\n|---|---|---|---|---|---|")
    missed = False
    for name in names:
        for row in _run(name):
            cells = (row.work, row.ours, row.peer, row.figure, row.target, _verdict(row))
            print("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |", flush=True)
            missed |= row.met is not None and not row.met
    return int(missed)


def _verdict(row: Result) -> str:
    return _VERDICTS[None if row.met is None else bool(row.met)]


def _names() -> list[str]:
    # Found by reading, because importing a benchmark imports all that it measures.
    modules = sorted(Path(__file__).parent.glob("*.py"))
    return [path.stem for path in modules if re.search(r"^def run\(", path.read_text("utf-8"), re.MULTILINE)]


def _run(name: str) -> list[Result]:
    try:
        return import_module(f"benchmarks.{name}").run()
    except Missing as why:
        return [not_measured(name, "", why)]
    except Exception as error:  # the other benchmarks still run
        traceback.print_exc()
        return [Result(name, "", "", f"failed: {type(error).__name__}", "", False)]


def _hardware() -> str:
    description = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"^model name\s*: (.+)", description, re.MULTILINE)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GiB; "
        f"{platform.system()}, Python {platform.python_version()}"
    )


if __name__ == "__main__":
    sys.exit(main())
