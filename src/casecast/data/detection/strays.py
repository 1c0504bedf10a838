"""Find a date that lies far from the others, and would move the series' end or start."""

from contextlib import suppress
from datetime import date

import numpy as np

from casecast.data import limits
from casecast.data.description import Layout
from casecast.data.findings import Findings
from casecast.data.options import ChoiceNeeded, flags
from casecast.data.steps import WEEK
from casecast.data.tabular.cells import Cells
from casecast.data.tabular.days import NO_DAY
from casecast.data.tabular.row_keys import distinct_days
from casecast.errors import CasecastError

_MIN_DATES, _MIN_ROWS = 4, 8
_FAR, _TOO_FAR, _A_YEAR_OFF = 21, 42, 300  # days


def check_strays(
    cells: Cells, layout: Layout, columns: tuple[int, ...], days: np.ndarray, findings: Findings
) -> None:
    """`days` are those of `columns`. With a `date_order`, swapped dates get a warning and no refusal."""

    def cited(day: int) -> str:
        line = f" (line {cells.lines[np.argmax(days == day)]:,})" if columns else ""
        return f"{date.fromordinal(day)}{line}"

    known = days if days.min() != NO_DAY else days[days != NO_DAY]
    ends = f"Its dates run from {cited(known.min())} to {cited(known.max())}."
    limits.within(np.ptp(known), limits.DAYS, "days", f"{ends} Is one of them mistyped?")
    distinct = distinct_days(known)
    gaps = np.diff(distinct)
    if len(known) < _MIN_ROWS or len(distinct) < _MIN_DATES or np.median(gaps) > WEEK:
        return
    last, first_swapped = _first_of_strays(distinct), _swapped(distinct[0]).toordinal()
    if last and _fits_swapped(distinct, last) and len(columns) == 1:
        fact = f"{cited(distinct[last])} lies {gaps[last - 1]} days after the date before it. "
        fact += f"Its day and month may be swapped: {_swapped(distinct[last])} would fit."
        if gaps[last - 1] > _TOO_FAR and layout.options.date_order is None:
            strays = cells.keep(days >= distinct[last]).distinct(columns[0])[0]
            raise ChoiceNeeded(
                f"{fact} Correct it, leave it out with --where, or accept the dates with --date-order.",
                flags({"where": [f"{layout.names(columns)}!={text}" for text in strays]}),
                others=[flags({"date_order": layout.formats[columns].order or "ymd"})],
            )
        findings.warn(fact, "If so, correct it.")
    elif len(distinct) >= _MIN_ROWS and max(gaps[0], gaps[-1]) > max(_A_YEAR_OFF, 10 * np.sort(gaps)[-3]):
        raise CasecastError(f"One date lies far from all the others. {ends} Correct it, or delete its line.")
    elif last and gaps[-1] > _TOO_FAR and (gaps % WEEK).any():
        findings.warn(f"{cited(distinct[-1])} lies {gaps[-1]} days after all other dates. Is it a typo?")
    elif gaps[0] > max(_FAR, 3 * gaps[1:].max()) and distinct[1] <= first_swapped <= distinct[-1]:
        findings.warn(f"{cited(distinct[0])} lies long before the others. Are its day and month swapped?")


def _first_of_strays(days: np.ndarray) -> int | None:
    """The first date after a gap far longer than any before it, if it is the last or all may be swapped."""
    gaps = np.diff(days)
    far = gaps > np.maximum(_FAR, 3 * np.maximum.accumulate(np.append(WEEK, gaps[:-1])))
    after = (at + 1 for at in np.flatnonzero(far).tolist() if at + 1 >= _MIN_DATES - 1)
    return next((at for at in after if at == len(days) - 1 or _fits_swapped(days, at)), None)


def _swapped(day: int) -> date:
    written = date.fromordinal(day)
    with suppress(ValueError):
        return written.replace(month=written.day, day=written.month)
    return date.min


def _fits_swapped(days: np.ndarray, cut: int) -> bool:
    """Would every date from `cut` on lie among those before it, were its day and month swapped?

    Among weekly dates it must fill a gap, so that a new season's first week is not doubted.
    """
    swapped, before = np.array([_swapped(day).toordinal() for day in days[cut:]]), days[:cut]
    fits = (swapped >= before[0] - WEEK) & (swapped <= before[-1] + WEEK)
    if np.median(np.diff(before)) == WEEK:
        fits &= ((swapped - before[-1]) % WEEK == 0) & ~np.isin(swapped, before)
    return bool(fits.all())
