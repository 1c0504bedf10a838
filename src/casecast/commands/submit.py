"""Write one round's file for a forecast hub, and check it against the hub's task file.

Every place in FILE is forecast from what was known at the round's deadline. The file's path goes to stdout.
Nothing is sent: open a pull request with it in the hub's repository.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from casecast.commands.options import add_flags, keywords, reading_options
from casecast.data import limits
from casecast.forecasting.options import SubmitOptions

EXAMPLES = """\
casecast submit target-data/target-hospital-admissions.csv --tasks hub-config/tasks.json \\
    --target 'wk inc flu hosp' --round 2025-01-11 --model-id MyTeam-casecast
casecast submit target-data/time-series.csv --tasks hub-config/tasks.json --samples \\
    --target 'wk inc flu hosp' --target 'peak inc flu hosp' --target 'peak week inc flu hosp' \\
    --round 2026-01-10 --model-id MyTeam-casecast"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, SubmitOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api.submissions import submit_from

    pairs: dict[str, Any] = {
        "code": dict(pair.rpartition("=")[::2] for pair in arguments.code or ()),
        "task": dict(pair.partition("=")[::2] for pair in arguments.task or ()),
    }
    options = SubmitOptions.of(keywords(SubmitOptions, arguments) | pairs)
    with TemporaryDirectory() as folder:
        if (file := arguments.file) == "-":  # it is read once for each target
            (file := Path(folder, "stdin")).write_bytes(sys.stdin.buffer.read(limits.BYTES + 1))
        print(submit_from(file, reading_options(arguments), options))
