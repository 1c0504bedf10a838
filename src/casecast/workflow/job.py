"""The frame around every script in scripts/."""

import dis
import logging
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from casecast.errors import CasecastError
from casecast.workflow.preload import hand_over

Job = Any  # Snakemake's script object: input, output, params, wildcards, threads and log


def run_job(main: Callable[[Job], None], script_globals: dict[str, Any], preload: Iterable[str] = ()) -> None:
    """Call `main`. What it logs goes to the rule's log file, and its warnings to the terminal too.

    A script imports inside `main`, so that the run pays for each import once (see `preload`).
    `preload` adds slow modules that are imported further down.
    """
    imported = [step.argval for step in dis.get_instructions(main) if step.opname == "IMPORT_NAME"]
    if (status := hand_over([*imported, *preload])) is not None:
        sys.exit(status)
    job = script_globals["snakemake"]
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    terminal.setFormatter(logging.Formatter("casecast: %(message)s"))
    log = logging.getLogger("casecast")
    log.setLevel(logging.INFO)
    log.addHandler(terminal)
    Path(job.log[0]).parent.mkdir(parents=True, exist_ok=True)
    log.addHandler(logging.FileHandler(job.log[0], mode="w", encoding="utf-8"))
    try:
        main(job)
    except CasecastError as error:
        log.error("error: %s", error)
        sys.exit(2)
    except Exception:
        log.exception("this is a bug; please report it")
        sys.exit(1)
