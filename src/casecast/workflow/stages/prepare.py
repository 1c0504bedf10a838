"""The cleaning stage: from the source's table to each place's series, windows and test days."""

import hashlib
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.clean import Policy, changes
from casecast.data.groups import Groups
from casecast.data.periods import at_step, choose_step, clean_values
from casecast.data.places import total_among
from casecast.data.reading.files import CaseTable
from casecast.data.reading.table import Vintages
from casecast.data.series import Reported, series_record
from casecast.data.signals import match_signals
from casecast.data.steps import WEEKDAYS, Unit
from casecast.errors import CasecastError
from casecast.evaluation.intervals import as_truth
from casecast.files import sha256, slug, write_csv, write_json
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.nowcasting.reporting import Reporting, parse_delay, parse_exclusions, require_within
from casecast.forecasting.origins import panel_until
from casecast.forecasting.windows import Span, days_after, first_day, shortfall, window_of
from casecast.models.interface import Window, absences
from casecast.results import filenames
from casecast.results.store import DatedWindow, write_record, write_window
from casecast.results.vintages import method_record, signal_record, vintage_fields

log = logging.getLogger(__name__)

PlaceConfig = Mapping[str, Any]  # an entry of the config's `places`
Windows = dict[str, DatedWindow]  # by span

_DAYS_FOR_SEASONS = 550  # two winters, and the summer between them
_NO_TEST_DAYS: dict[str, Any] = {"cases": [], "totals": []}


@dataclass(frozen=True)
class Preparation:
    source: str  # the credit that figures and tables print
    policy: Policy
    window: Mapping[str, Any]  # for a place that gives none
    horizon: int | str
    phased: bool  # some model needs the phase window
    pooled: bool  # some model needs the other places
    batch_size: int | None
    step: Unit | None = None  # to sum the counts to
    week: str | None = None  # how to cut days into weeks
    include_total: bool = False  # among all places
    delay: Sequence[float] | None = None
    exclude: Sequence[str] = ()  # in every place
    seasonal: bool = False  # the user has said when a season starts


def prepare(
    table: CaseTable,
    places: Sequence[PlaceConfig],
    preparation: Preparation,
    signals: Sequence[CaseTable] = (),
) -> None:
    """No `places` means all of them. Then a place that cannot be fitted is marked, and stops nothing."""
    table = _at_step(table.including(*(place["name"] for place in places)), preparation).up_to_date()
    chosen = _select(table, places, preparation.include_total)
    vintages, reporting = vintage_fields(table), _reporting(chosen, table, preparation)
    method, origins = Method(policy=preparation.policy, reporting=reporting), _Origins(table)
    digests, reports, problems, with_panel = {}, [], [], []
    notes, seasonal = list[str](), preparation.seasonal
    truth = cache(lambda: as_truth(table, method))  # a forecast of days to come has no test, and needs none
    for place, series in chosen:
        try:
            windows = _cut(place, series, origins, preparation, method)
            cleaned = clean_values(series, preparation.policy)
            tests = {span: _test_days(series, truth, dated, preparation) for span, dated in windows.items()}
        except CasecastError as error:
            if places:
                raise
            problems.append(error)
            windows, cleaned = _no_windows(series, str(error)), clean_values(series, Policy())
            tests = dict.fromkeys(windows, _NO_TEST_DAYS)
        notes += windows["train"].window.notes
        seasonal |= (windows["train"].origin - series.counts.index[0].date()).days > _DAYS_FOR_SEASONS
        name, own = slug(place["name"]), method_record(preparation.policy, reporting, series.name)
        about = {"place": place["name"], "entry": place.get("entry", name), "source": preparation.source}
        about |= {"measure": table.measure, "label": table.label, "noun": table.noun}
        record = {**about, **series_record(series), **vintages[series.name], **own}
        digests[name] = _write_place(name, record, cleaned, windows, tests)
        with_panel += [name] * any(dated.needs_panel for dated in windows.values())
        changed = changes(cleaned)
        changed = changed[changed["flag"] != series.step.adjective]  # a week's total stays that week's
        log.info("%s: cleaning changed %d days", place["name"], changed["days"].sum())
        reports.append(pd.concat({place["name"]: changed}, names=["place"]).reset_index(level="place"))
    if len(problems) == len(chosen):
        raise problems[0]
    if problems:
        log.warning("%d of %d places are skipped; results/scores.csv says why", len(problems), len(chosen))
    for note in absences(notes):
        log.warning("%s", note)
    groups = Groups.of([series for _, series in chosen])
    report = pd.concat([report for report in reports if len(report)] or reports[:1])
    write_csv(filenames.CLEANING_REPORT, groups.split(report))
    panel = table.every_place if preparation.pooled or with_panel or signals else [one for _, one in chosen]
    records = [{**series_record(one), **vintages[one.name]} for one in panel]
    shared = {"places": records, **method_record(preparation.policy, reporting)}
    if signals:
        shared["signals"] = [signal_record(one) for one in match_signals(table, signals)]
    write_record(filenames.PANEL, shared, indent=None)
    of_panel = sha256(filenames.PANEL)
    digests |= {name: digests[name] + of_panel for name in with_panel}
    batches = _write_batches(digests, preparation.batch_size) if preparation.batch_size else 0
    names = {slug(place["name"]): place["name"] for place, _ in chosen}
    write_record(
        filenames.PLACES,
        {
            "places": names,
            "batches": batches,
            "notes": table.notes,
            "with_panel": with_panel,
            "groups": asdict(groups),
            "seasonal": seasonal,
            "total": total_among({place["name"]: series for place, series in chosen}),
        },
    )


def _at_step(table: CaseTable, preparation: Preparation) -> CaseTable:
    if preparation.step is None:
        return table
    steps = [choose_step(series.step, preparation.step, preparation.week) for series in table.places]
    places = [at_step(series, step) for series, step in zip(table.places, steps, strict=True)]
    if all(summed is series for summed, series in zip(places, table.places, strict=True)):
        return table
    ending = f" that end on {WEEKDAYS[steps[0].last_weekday]}" if preparation.step == "week" else ""
    earlier = Vintages(cache(lambda at: _at_step(table.earlier[at], preparation)), range(len(table.earlier)))
    note = f"Summed the counts into {preparation.step}s{ending}."
    return replace(table, places=places, earlier=earlier, notes=(*table.notes, note))


def all_places(table: CaseTable, with_total: bool) -> list[Reported]:
    """The file's total comes first. Of several sums, such as the world and its continents, the largest."""
    members = table.members
    sums = [place for place in table.places if with_total and place.aggregate and place not in members]
    return [*{place.group: place for place in sorted(sums, key=_size)}.values(), *members]


def _size(place: Reported) -> float:
    return float((place.counts if place.denominator is None else place.denominator).sum())


def _select(
    table: CaseTable, places: Sequence[PlaceConfig], total: bool
) -> list[tuple[PlaceConfig, Reported]]:
    if not places:
        return [({"name": series.name}, series) for series in all_places(table, total)]
    if table.groups.columns:  # each of a place's groups takes its entry
        entries = [(place, one) for place in places for one in table.find_all(place["name"])]
        return [({**place, "name": one.name, "entry": slug(place["name"])}, one) for place, one in entries]
    if table.named:
        return [(place, table.find(place["name"])) for place in places]
    if len(places) > 1:
        raise CasecastError(
            f"The file holds one series and names no place, but the config lists {len(places)} places. "
            "Give it a name with `--config 'places=[NAME]'`."
        )
    return [(places[0], table.find(None))]


def _reporting(
    chosen: Sequence[tuple[PlaceConfig, Reported]], table: CaseTable, preparation: Preparation
) -> Reporting:
    exclusions = parse_exclusions(preparation.exclude)
    for place, series in chosen:
        exclusions += parse_exclusions(place.get("exclude", ()), series.name)
    require_within(exclusions, table.places)
    return Reporting(parse_delay(preparation.delay), exclusions)


class _Origins:
    """Places that end on the same day share each origin, and so its nowcast."""

    def __init__(self, table: CaseTable) -> None:
        self._table, self._made = table, dict[object, Origin]()

    def until(self, day: str, series: Reported) -> Origin:
        if (key := (day, series.counts.index[-1], series.step)) not in self._made:
            self._made[key] = Origin(panel_until(self._table, day, series))
        return self._made[key]


def _cut(
    place: PlaceConfig, series: Reported, origins: _Origins, preparation: Preparation, method: Method
) -> Windows:
    """The training window and the phase window. They are the same unless the place gives `phases`."""

    def window(keys: Mapping[str, Any], changes: Sequence[str] | None = None) -> DatedWindow:
        origin = origins.until(keys.get("end") or "last", series)
        span, panel = Span.of(series, keys.get("start"), keys.get("days"), changes), origin.panel
        cut = window_of(cleaned := origin.series(series.name, method), span)
        # A place that has stopped reporting is fitted on its last days.
        start = cut.step.first_days(cut.ends[0]) if len(cut.cases) else first_day(cleaned, span)
        asked: dict[str, Any] = {"start": span.start and str(span.start), "days": span.days}
        asked["changes"] = None if span.changes is None else list(map(str, span.changes))
        needs_panel = bool(panel.as_of or cleaned.absence) or origin.coupling.is_total(panel.row(series.name))
        return DatedWindow(
            place["name"], start.item(), panel.origin, cut, "", panel.as_of, asked, needs_panel
        )

    own = {key: place[key] for key in ("start", "end", "days") if key in place}
    keys = {**preparation.window, **({"start": None} if "days" in own else {}), **own}
    train = window(keys)
    if not (preparation.phased and (phases := place.get("phases"))):
        return {"train": train, "phases": train}
    changes = None if phases.get("changes", "auto") == "auto" else phases["changes"]
    return {"train": train, "phases": window({**keys, "start": str(train.start), **phases}, changes)}


def _no_windows(series: Reported, problem: str) -> Windows:
    last = series.counts.index[-1].date()
    nothing = Window(np.empty(0), step=series.step, origin=last, kind=series.kind)
    return dict.fromkeys(filenames.SPANS, DatedWindow(series.name, last, last, nothing, problem))


def _test_days(
    series: Reported,
    truth: Callable[[], Mapping[str, Reported]],
    dated: DatedWindow,
    preparation: Preparation,
) -> dict[str, Any]:
    if dated.origin >= series.counts.index[-1].date():
        return _NO_TEST_DAYS
    series = truth()[series.name]
    horizon = series.step.horizon(dated.origin, preparation.horizon)
    after = days_after(series, pd.Timestamp(dated.origin), horizon, preparation.policy)
    first = np.datetime64(dated.origin) + 1
    ends, cases = series.step.totals(first, after["cases"], series.kind)
    totals = after["total"].to_numpy()[(ends - first).astype(int)]
    return {"cases": cases, "totals": totals, "shortfall": shortfall(series, dated.origin, horizon, cases)}


def _write_place(
    place: str, record: Mapping[str, Any], cleaned: pd.DataFrame, windows: Windows, tests: Mapping[str, Any]
) -> str:
    """Returns a hash of what the place's fits and scores are made from."""
    paths = [filenames.SERIES.format(place=place), filenames.TEST_DAYS.format(place=place)]
    write_record(paths[0], record, indent=None)
    write_record(paths[1], {**tests, "by_period": True})
    for span, dated in windows.items():
        paths.append(filenames.WINDOW.format(place=place, span=span))
        write_window(paths[-1], dated)
    write_csv(filenames.CLEAN.format(place=place), cleaned.reset_index())
    return hashlib.sha256(b"".join(Path(path).read_bytes() for path in paths)).hexdigest()


def _write_batches(digests: Mapping[str, str], size: int) -> int:
    """A batch's file holds its places' hashes, so it changes when one of them does, and only then."""
    places = list(digests)
    starts = range(0, len(places), size)
    for batch, first in enumerate(starts):
        write_json(
            filenames.BATCH.format(batch=batch),
            {place: digests[place] for place in places[first : first + size]},
        )
    return len(starts)
