"""When there are too few cases to tell a direction, and what is said then. It needs no NumPy."""

from typing import Any

from casecast.wording import counted

# Below this many in a week or month, the direction is mostly chance.
MIN_FOR_A_DIRECTION = 10

NO_HISTORY = (
    "The data hold no history of reports, so the latest counts are taken as final. If reports come late, "
    "growth will look too low: give a triangle, dated downloads, or the delay (--delay MEAN SD)."
)


def are_too_few(one: Any, other: Any) -> Any:
    """For a trend, R and a forecast's direction, by the cases of the two periods that are compared."""
    return (one < MIN_FOR_A_DIRECTION) & (other < MIN_FOR_A_DIRECTION)


def too_few_sentence(cases: int | None, period: str, last_case: object) -> str:
    """Of the last two weeks or months. A rate has no number of `cases`."""
    if cases == 0:
        since = f"since {last_case}" if last_case else "so far"
        return f"There has been no case {since}, so there is no trend, doubling time or R."
    had = f"had {counted(cases, 'case')}," if cases else "include a value of 0, so their cases may be"
    return f"The last two {period}s {had} too few for a trend, a doubling time or R."
