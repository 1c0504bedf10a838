"""The `casecast` command. Results go to stdout; progress, notes and errors to stderr."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from casecast import __version__
from casecast.commands.hints import commands_to_paste
from casecast.errors import CasecastError

# Each is a module of casecast.commands with EXAMPLES, add_arguments(parser) and run(arguments).
COMMANDS = {
    "forecast": "forecast the cases in a file",
    "nowcast": "say where an outbreak is now: late reports, growth and R",
    "season": "say whether the season has begun, how bad it is, and when it will peak",
    "alarms": "say whether the latest counts are unusual for the time of year",
    "report": "write a web page on which a file's places can be explored",
    "inspect": "show how a file is read",
    "clean": "print a file's clean series",
    "backtest": "score a model's past forecasts",
    "score": "compare forecasts that were made anywhere",
    "submit": "write a round's file for a forecast hub",
    "train": "train the net on your own archive",
    "grid": "clip and downsample a population raster",
    "example": "write a file of example data",
    "init": "write a commented config.yaml",
    "run": "run the whole workflow in the current folder",
}

EXAMPLES = """\
casecast example flu
casecast forecast flu.csv --place North --step week --plot north.pdf
casecast init && casecast run --cores 2
casecast forecast --help"""


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    notes = logging.StreamHandler(sys.stderr)
    notes.setFormatter(logging.Formatter("casecast: %(message)s"))
    log = logging.getLogger("casecast")
    log.setLevel(logging.INFO)
    log.addHandler(notes)
    if isinstance(sys.stdout, io.TextIOWrapper):  # the tables are UTF-8, whatever the locale
        sys.stdout.reconfigure(encoding="utf-8")
    # The matrices are small, so more threads would only spin. BLAS reads these when NumPy is imported.
    for name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS") if "numpy" not in sys.modules else ():
        os.environ.setdefault(name, "1")
    try:
        arguments = _parse(words)
        return import_module(f"casecast.commands.{arguments.command}").run(arguments) or 0
    except CasecastError as error:
        log.error("error: %s%s", error, commands_to_paste(words, error))
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # `| head` has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        log.removeHandler(notes)


def _parse(words: list[str]) -> argparse.Namespace:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="casecast",
        description="Nowcasts, forecasts, backtests and reports from surveillance counts.",
        epilog=_examples(EXAMPLES),
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"casecast {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, formatter_class=layout, allow_abbrev=False)
        if words[:1] == [name]:  # only the chosen command pays for its imports
            module = import_module(f"casecast.commands.{name}")
            command.description, command.epilog = module.__doc__, _examples(module.EXAMPLES)
            module.add_arguments(command)
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        return argparse.Namespace(command="run", snakemake=words[1:])
    return parser.parse_args(words)


def _examples(lines: str) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for line in lines.splitlines())
