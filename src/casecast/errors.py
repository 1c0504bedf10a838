"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class CasecastError(ValueError):
    """A mistake in the user's input. The message names the cause and the way out."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known words, or lists them all when none is near."""
    choices = list(known)
    near = get_close_matches(word, choices, n=3, cutoff=0.6)
    if near:
        return f"Did you mean {' or '.join(repr(choice) for choice in near)}?"
    return f"The choices are: {', '.join(choices)}." if choices else "There is nothing to set here."
