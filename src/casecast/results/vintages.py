"""What each earlier vintage said of a place, as it is stored, and the origins that stored places make."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import date
from functools import cache, cached_property

import numpy as np
import pandas as pd

from casecast.data.assembly.series import calendar
from casecast.data.cleaning.policy import Policy
from casecast.data.groups import Groups
from casecast.data.reading.table import CaseTable, Signal, Vintages
from casecast.data.series import Reported, series_from_record, series_record
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.nowcasting.reporting import Reporting, parse_delay, parse_exclusions
from casecast.forecasting.origins import panel_of, vintage_on
from casecast.forecasting.windows import Span
from casecast.models.interface import Window
from casecast.models.runner import Fit
from casecast.results import filenames
from casecast.results.store import DatedWindow, Record, fit_of, floats, read_record, read_span


class StoredData:
    """What the cleaning stored, for one job. Its places share each origin, and so its nowcast."""

    def __init__(self) -> None:
        self.series = cache(lambda slug: read_record(filenames.SERIES.format(place=slug)))
        self._origins: dict[object, Origin] = {}

    @cached_property
    def panel(self) -> tuple[CaseTable, Method]:
        """Every place, and how they are cleaned and nowcast."""
        record = read_record(filenames.PANEL)
        signals = tuple(
            Signal(s["name"], table_from_records(s["series"]), s["places"]) for s in record.get("signals", ())
        )
        return replace(table_from_records(record["places"]), signals=signals), _method(record)

    def groups(self, slug: str) -> Groups:
        return Groups.of([series_from_record(self.series(slug))])

    def origin(self, slug: str, dated: DatedWindow, with_others: bool) -> tuple[Origin, Method, str]:
        """What a window was cut from, the method that cut it, and the place's name there."""
        own = self.series(slug)
        table, method = self.panel if with_others else (table_from_records([own]), _method(own))
        step, key = dated.window.step, (with_others or slug, dated.as_of, dated.origin, dated.window.step)
        if key not in self._origins:
            vintage = (dated.as_of and vintage_on(table, pd.Timestamp(dated.as_of))) or table
            vintage = vintage.read_on(pd.Timestamp(dated.as_of or dated.origin))
            self._origins[key] = Origin(panel_of(vintage, pd.Timestamp(dated.origin), step, table.signals))
        start, days, changes = (dated.span.get(name) for name in ("start", "days", "changes"))
        span = Span(
            start and date.fromisoformat(start),
            days,
            None if changes is None else tuple(map(date.fromisoformat, changes)),
        )
        return self._origins[key], replace(method, span=span), own["name_in_file"]

    def fitted(
        self, slug: str, model: str, seed: int, paths: int
    ) -> tuple[Origin, Method, str, tuple[Window, Fit]] | None:
        """`origin` for a model's window, with its stored fit. It is None if the place has no window."""
        if (dated := read_span(slug, model)).problem:
            return None
        record = read_record(filenames.FIT.format(place=slug, model=model))
        origin, method, name = self.origin(slug, dated, dated.needs_panel)
        method = replace(method, model=model, settings=record["settings"], seed=seed, paths=paths)
        return origin, method, name, (dated.window, fit_of(record, dated.window))


def method_record(policy: Policy, reporting: Reporting, name: str | None = None) -> Record:
    """With the exclusions of the place of this name, or of all."""
    excluded = [
        [f"{one.first}..{one.last}", one.place]
        for one in reporting.exclusions
        if None in (name, one.place) or one.place == name
    ]
    return {"cleaning": asdict(policy), "reporting": {"delay": reporting.delay, "exclude": excluded}}


def _method(record: Record) -> Method:
    given = record.get("reporting", {})
    exclusions = (one for days, place in given.get("exclude", ()) for one in parse_exclusions([days], place))
    reporting = Reporting(parse_delay(given.get("delay")), tuple(exclusions))
    return Method(policy=Policy(**record.get("cleaning", {})), reporting=reporting)


def vintage_fields(table: CaseTable) -> dict[str, Record]:
    """By place: what to add to its `series_record`. A vintage is stored as its changes from the latest."""
    latest, current = {place.name: place for place in table.every_place}, {one.name for one in table.places}
    changes: dict[str, list[Record]] = defaultdict(list)
    for vintage in table.earlier:
        for place in vintage.places:
            if place.step == latest[place.name].step:
                changes[place.name].append(_changes(place, latest[place.name], vintage.as_of))
    dated = {} if table.as_of is None else {"as_of": f"{table.as_of:%F}"}
    return {name: {**dated, "dropped": name not in current, "vintages": changes[name]} for name in latest}


def table_from_records(records: Sequence[Record]) -> CaseTable:
    """The places under their names in the file, with their vintages."""
    places = list(map(series_from_record, records))
    by_date: dict[str, list[tuple[Reported, Record]]] = defaultdict(list)
    for place, record in zip(places, records, strict=True):
        for changes in record.get("vintages", ()):
            by_date[changes["as_of"]].append((place, changes))
    dates = sorted(by_date)

    @cache
    def vintage(at: int) -> CaseTable:
        then = [_as_it_stood(*pair) for pair in by_date[dates[at]]]
        return CaseTable(
            "stored", "", then, as_of=pd.Timestamp(dates[at]), earlier=Vintages(vintage, range(at))
        )

    as_of = pd.Timestamp(records[0]["as_of"]) if "as_of" in records[0] else None
    current = [place for place, record in zip(places, records, strict=True) if not record.get("dropped")]
    return CaseTable("stored", "", current, as_of=as_of, earlier=Vintages(vintage, range(len(dates))))


def signal_record(signal: Signal) -> Record:
    """With only the series that some place uses, unless the others teach their delays."""
    table, used = signal.table, set(signal.places.values())
    vintages = vintage_fields(table)
    kept = [one for one in table.every_place if table.as_of or one.name in used]
    series = [{**series_record(one), **vintages[one.name]} for one in kept]
    return {"name": signal.name, "places": signal.places, "series": series}


def _changes(then: Reported, latest: Reported, as_of: pd.Timestamp | None) -> Record:
    counts, last = then.counts.to_numpy(), then.counts.index[-1]
    now = _counts_until(latest, last.toordinal(), len(counts))
    changed = np.flatnonzero((counts != now) & ~(np.isnan(counts) & np.isnan(now)))
    parts = {one.name: one for one in latest.parts}
    return {
        "parts": {one.name: _changes(one, parts[one.name], as_of) for one in then.parts if one.name in parts},
        "as_of": f"{as_of:%F}",
        "last_day": f"{last:%F}",
        "days": len(counts),
        "changed": changed,
        "counts": counts[changed],
        "denominator": None if then.denominator is None else then.denominator.to_numpy(),
        "withheld": [] if then.withheld is None else list(then.withheld.strftime("%F")),
        "total_before": then.total_before,
        "aggregate": then.aggregate,
        "incomplete_from": None if then.incomplete_from is None else f"{then.incomplete_from:%F}",
    }


def _counts_until(place: Reported, last: int, days: int) -> np.ndarray:
    """On so many days up to an ordinal. Those that the file marks as incomplete are NaN."""
    first, counts = place.counts.index[0].toordinal(), place.counts.to_numpy()
    complete = len(counts) if place.incomplete_from is None else place.incomplete_from.toordinal() - first
    at = np.arange(last - days + 1, last + 1) - first
    return np.where((at >= 0) & (at < complete), counts.take(at, mode="clip"), np.nan)


def _as_it_stood(latest: Reported, changes: Record) -> Reported:
    last, marked = date.fromisoformat(changes["last_day"]).toordinal(), changes["incomplete_from"]
    days = calendar(last + 1 - changes["days"], changes["days"])
    counts = _counts_until(latest, last, changes["days"])
    counts[changes["changed"]] = floats(changes["counts"])
    wholes, parts = changes.get("denominator"), changes.get("parts", {})
    return replace(
        latest,
        parts=tuple(_as_it_stood(one, parts[one.name]) for one in latest.parts if one.name in parts),
        counts=pd.Series(counts, days),
        denominator=None if wholes is None else pd.Series(floats(wholes), days),
        withheld=pd.DatetimeIndex(changes["withheld"]) if changes.get("withheld") else None,
        total_before=changes["total_before"],
        aggregate=changes["aggregate"],
        incomplete_from=marked and pd.Timestamp(marked),
    )
