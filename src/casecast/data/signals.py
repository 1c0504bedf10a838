"""Signals: other series for a file's places, such as emergency visits beside admissions."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from casecast.data.reading.table import CaseTable, Signal, usual_step
from casecast.data.series import Reported
from casecast.errors import CasecastError

log = logging.getLogger(__name__)


def match_signals(target: CaseTable, tables: Sequence[CaseTable]) -> tuple[Signal, ...]:
    """Raises CasecastError if a table has none of the target's places, or none of its dates."""
    signals, every_place = [], target.every_place  # a place that has left a file was in its earlier vintages
    for name, table in zip(_names(target, tables), tables, strict=True):
        places = _matched_places(
            replace(target, places=every_place), replace(table, places=table.every_place)
        )
        if not places:
            raise CasecastError(
                f"The signal {name} has none of the places of {target.credit}. It has "
                f"{table.places[0].name!r}, where that has {target.places[0].name!r}. Spell them alike, "
                "choose its `place_column`, or pick one series with `where`."
            )
        first, last = min(one.counts.index[0] for one in target.places), target.last_day
        if table.last_day < first or min(one.counts.index[0] for one in table.places) > last:
            raise CasecastError(
                f"The signal {name} has no date from {first:%F} to {last:%F}, which {target.credit} covers."
            )
        if missing := [place.name for place in target.places if place.name not in places]:
            log.info("The signal %s lacks %d of the places, such as %s.", name, len(missing), missing[0])
        signals.append(Signal(name, table, places))
    return tuple(signals)


@contextmanager
def reading_signal(file: str) -> Iterator[None]:
    """A refusal's advice names the flags of the main file, which would not reach the signal."""
    log.info("reading the signal %s…", file)
    try:
        yield
    except CasecastError as error:
        raise CasecastError(
            f"The signal {file} cannot be read. {error} A signal takes a reading option such as "
            "--column NAME as `--signal-option column=NAME`, or in the config as a key beside its `file`."
        ) from None


def _matched_places(target: CaseTable, signal: CaseTable) -> dict[str, str]:
    """A lone series that is none of the target's members, such as a nation's, serves every place."""
    step = usual_step(signal)
    found = {place.name: _same_place(place, signal) for place in target.places}
    if len(signal.places) == 1 and not any(found[place.name] for place in target.members):
        return dict.fromkeys(found, signal.places[0].name)
    return {name: place.name for name, place in found.items() if place and place.step == step}


def _same_place(place: Reported, signal: CaseTable) -> Reported | None:
    matches = (signal.matches(name) for name in (place.name, *place.aliases))
    return next((found[0] for found in matches if len(found) == 1), None)


def _names(target: CaseTable, tables: Sequence[CaseTable]) -> list[str]:
    """Each file's name, and as much more as tells them apart, and from the target's own file."""
    files = Counter(table.credit for table in (target, *tables))
    names = [one.credit if files[one.credit] == 1 else f"{one.credit} ({one.label})" for one in tables]
    return [name if names.count(name) == 1 else f"{name} {at}" for at, name in enumerate(names, start=1)]
