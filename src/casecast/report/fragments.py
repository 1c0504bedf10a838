"""Read the notes back from the foot of a typeset table, since its CSV holds only the cells."""

import re
from functools import cache
from pathlib import Path

from casecast.tables.characters import escape, printable

_FOOT = re.compile(r"\\scriptsize (.*)\}\} \\\\$", re.M)
# Latin, Greek, punctuation, subscripts, the euro, arrows and mathematics.
_BLOCKS = (range(0x21, 0x180), range(0x391, 0x3CA), range(0x2013, 0x20AD), range(0x2190, 0x2266))


def notes_of(fragment: Path) -> list[str]:
    foot = fragment.read_text(encoding="utf-8").rpartition(r"\bottomrule")[2]
    return [_unescape(line) for line in _FOOT.findall(foot)[:-1]]  # the last line is the credit


def _unescape(latex: str) -> str:
    plain, pattern = _commands()
    return pattern.sub(lambda command: plain[command[0]], latex)


@cache
def _commands() -> tuple[dict[str, str], re.Pattern[str]]:
    plain = {"~": "\u00a0", "{}": "", r"\allowbreak{}": ""}
    for character in (chr(code) for block in _BLOCKS for code in block):
        if printable(character) == character and (command := escape(character)).startswith(("\\", "{")):
            plain.setdefault(command, character)
    return plain, re.compile("|".join(map(re.escape, sorted(plain, key=len, reverse=True))))
