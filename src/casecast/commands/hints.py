"""Turn a refusal that leaves a choice into commands to paste, each of which is tried on the file first."""

import argparse
import logging
import shlex
from collections.abc import Sequence
from pathlib import Path

from casecast.commands.options import add_reading_flags, reading_options
from casecast.data.options import ChoiceNeeded
from casecast.errors import CasecastError

MAX_QUESTIONS = 6
_LARGEST_TRIED = 20_000_000  # bytes; reading a larger file again would keep the user waiting
_ONE_PLACE = ("clean", "forecast", "nowcast")


def commands_to_paste(words: Sequence[str], error: CasecastError) -> str:
    """What to add to a refusal: the user's own command, once for each reading, the likeliest first."""
    if not isinstance(error, ChoiceNeeded):
        return ""
    readings = [[*words, *choice] for choice in (error.arguments, *error.others)]
    if error.source is not None and _can_be_read_again(error.source, words):
        choices = [_completed(reading, error.source) for reading in readings]
    else:
        choices = [_with_place(reading, error.place) for reading in readings]
    commands = [shlex.join(["casecast", *choice]) for choice in choices if choice and choice != list(words)]
    heading = "\nFor example:" if len(commands) == 1 else "\nRun one of:"
    return "\n  ".join([heading, *commands]) if commands else ""


def _with_place(words: list[str], place: str | None) -> list[str]:
    placed = any(word.partition("=")[0] in ("--place", "--total", "--all-places", "--by") for word in words)
    return [*words, "--place", place] if place and not placed and words[0] in _ONE_PLACE else words


def _can_be_read_again(source: str, words: Sequence[str]) -> bool:
    """Not standard input, nor a signal, which the command's reading options do not speak of."""
    own = source in words and words[words.index(source) - 1] != "--signal"
    return own and Path(source).is_file() and Path(source).stat().st_size <= _LARGEST_TRIED


def _completed(words: list[str], source: str) -> list[str]:
    """The command with the likeliest answer to each further question. Empty if it fails."""
    from casecast.data.reading.files import read_cases

    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    add_reading_flags(parser)
    log = logging.getLogger("casecast.data")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        for _ in range(MAX_QUESTIONS):
            try:
                table = read_cases(source, reading_options(parser.parse_known_args(words)[0]))
            except ChoiceNeeded as further:
                words = [*words, *further.arguments]
            except CasecastError:
                break
            else:
                return _with_place(words, table.members[0].name if len(table.places) > 1 else None)
    finally:
        log.setLevel(level)
    return []
