"""Write one round's file for a forecast hub, and check it against the hub's task file.

Every place in FILE is forecast from what was known at the round's deadline. The file's path goes to stdout.
Nothing is sent: open a pull request with it in the hub's repository.
"""

import argparse
from typing import Any

from casecast.commands.options import add_flags, keywords, load
from casecast.data.options import ChoiceNeeded
from casecast.forecasting.options import SubmitOptions

EXAMPLES = """\
casecast submit target-data/target-hospital-admissions.csv --tasks hub-config/tasks.json \\
    --target 'wk inc flu hosp' --round 2025-01-11 --model-id MyTeam-casecast"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, SubmitOptions)


def run(arguments: argparse.Namespace) -> None:
    from casecast.api import submit

    try:
        data = load(arguments)
    except ChoiceNeeded as choice:
        # A hub's own time series holds all of its targets, and the one to submit is the one to read.
        if arguments.file == "-" or not any(word.startswith("target=") for word in choice.arguments):
            raise
        data = load(arguments, where=(*(arguments.where or ()), f"target={arguments.target}"))
    pairs: dict[str, Any] = {
        "code": dict(pair.rpartition("=")[::2] for pair in arguments.code or ()),
        "task": dict(pair.partition("=")[::2] for pair in arguments.task or ()),
    }
    print(submit(data, **keywords(SubmitOptions, arguments) | pairs))
