"""Write a commented config.yaml, for `casecast run` to use."""

import argparse
import logging
from pathlib import Path

from casecast.errors import CasecastError
from casecast.files import write_text
from casecast.paths import ROOT

log = logging.getLogger(__name__)

EXAMPLES = """\
casecast init
casecast init my-study && cd my-study && casecast run --cores 2"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default=".", metavar="DIR", help="made if need be (default: here)"
    )


def run(arguments: argparse.Namespace) -> None:
    path = Path(arguments.folder, "config.yaml")
    if path.exists():
        raise CasecastError(
            f"{path} is there already, and is left as it is. Move it, or name another folder."
        )
    write_text(path, (ROOT / "config.yaml").read_text(encoding="utf-8"))
    log.info("wrote %s; edit it, then run `casecast run --cores 2` in its folder", path)
