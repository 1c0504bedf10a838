"""What reading guessed and did. `casecast inspect` prints all of it, and other commands the warnings."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from casecast.data.options import flags


class Guess(NamedTuple):
    option: str  # which overrules or pins it
    value: Any
    evidence: str  # a sentence; empty if there was nothing else to choose
    others: tuple[Any, ...]  # the option's values for the other readings

    @property
    def alternatives(self) -> str:
        return " or ".join(shlex.join(flags({self.option: other})) for other in self.others[:3])


@dataclass
class Findings:
    guesses: list[Guess] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)  # what the user should act on, and how

    def guess(self, option: str, value: Any, evidence: str = "", *others: Any, weak: bool = False) -> None:
        """A `weak` guess changes the numbers and has little evidence, so the user should check it."""
        guess = Guess(option, value, evidence, others)
        if guess not in self.guesses:
            self.guesses.append(guess)
        if weak:
            self.warn(evidence, f"If not, use {guess.alternatives}.")

    def note(self, fact: str) -> None:
        if fact not in self.notes:
            self.notes.append(fact)

    def warn(self, fact: str, advice: str = "") -> None:
        """`advice` names options, so reports leave it out."""
        self.warnings[fact] = advice

    @property
    def facts(self) -> tuple[str, ...]:
        evidence = (guess.evidence for guess in self.guesses)
        return tuple(dict.fromkeys(filter(None, (*self.warnings, *evidence, *self.notes))))


def some_of(names: Sequence[str], most: int = 8, quoted: bool = True) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:60]) if quoted else name for name in names[:most]) + more
