"""One round's forecasts for every place, as the rows that the hub asks for."""

import datetime
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from casecast.data.panel import Panel
from casecast.data.reading.table import CaseTable
from casecast.data.series import Reported
from casecast.errors import CasecastError
from casecast.forecasting.engine import Method, run
from casecast.forecasting.fitted_model import NoForecast
from casecast.hubs.deadline import due_date, first_to_forecast, known_by, last_report, require_recent
from casecast.hubs.horizons import Calendar, require_same_periods
from casecast.hubs.locations import hub_codes, listed
from casecast.hubs.rows import LeftOut, PlaceForecast, TaskRows, as_table
from casecast.hubs.tasks import LOCATION, HubRound
from casecast.hubs.units import conversion_factors
from casecast.models.interface import absences, general_notes
from casecast.settings import require

log = logging.getLogger(__name__)

_MAX_REPORTING_GAP = 4  # weeks, or months of monthly counts, after which a place is not forecast


@dataclass(frozen=True)
class Request:
    hub_round: HubRound
    calendar: Calendar
    task_rows: list[TaskRows]
    source: str  # the target whose values the file holds
    deadline: datetime.date | None = None  # in place of the task file's
    places: Sequence[str] = ()  # none is every place
    codes: Mapping[str, str] = field(default_factory=dict)  # the hub's, by place; "" is the file's only one
    skip_unknown: bool = False
    allow_stale: bool = False


def submission(table: CaseTable, request: Request, method: Method) -> pd.DataFrame:
    require(not table.groups.columns, "A hub's file holds one group. Choose it with --where, and not --by.")
    require_same_periods(table.places[0].step, request.calendar.step)
    first_ahead = first_to_forecast(request.hub_round, request.calendar, request.source)
    deadline = pd.Timestamp(request.deadline or due_date(request.hub_round, request.calendar, first_ahead))
    known = known_by(deadline, table, request.calendar, first_ahead)
    if not request.allow_stale:
        require_recent(known, request.calendar, deadline)
    standing = [place for place in table.every_place if place.name in known.rows]
    codes = _codes(table, standing, request)
    _require_places(
        request, list(codes.values()), "the file does not have by the deadline, or --place leaves out"
    )
    places = sorted((one for one in standing if one.name in codes), key=lambda one: codes[one.name])
    if any(one.quantity == "change" for one in request.task_rows):
        _require_populations(places)
    factors = conversion_factors(places, request.task_rows[0].units)
    days = max((one.end.date() - known.origin).days for own in request.task_rows for one in own.horizons)
    samples, rows, left_out = run(known, replace(method, horizon=max(days, 1)), codes), [], {}
    said = [note for one in samples.series.values() for note in one.notes]
    for note in (*absences(said), *general_notes(said)):
        log.warning("%s", note)
    for place in places:
        try:
            _require_reporting(known, place.name, request.allow_stale)
            forecast = PlaceForecast(
                place, codes[place.name], samples[place.name], request.calendar, factors[place.name]
            )
            rows += [row for own in request.task_rows for row in own.rows(forecast)]
        except (LeftOut, NoForecast) as why:
            left_out[place.name] = why
            log.warning("Left out %s: %s", place.name, why)
        else:
            if any(note.kind == "incomplete" for note in forecast.made.notes):
                log.warning(
                    "%s: %s", place.name, " ".join(one for one in forecast.made.notes if not one.is_general)
                )
    if not rows:
        raise CasecastError("No place could be forecast, so nothing was written.")
    _require_places(
        request, [code for name, code in codes.items() if name not in left_out], "got no forecast"
    )
    return as_table(rows, request.hub_round)


def _codes(table: CaseTable, standing: Sequence[Reported], request: Request) -> dict[str, str]:
    """The hub's code for each place to forecast, by its name in the file."""
    chosen = {table.find(name).name for name in request.places}
    places = [place for place in standing if not chosen or place.name in chosen]
    if absent := chosen - {place.name for place in places}:
        raise CasecastError(f"The file has no counts for {listed(sorted(absent))} by the deadline.")
    listed_codes = (str(code) for one in request.task_rows for code in one.task.choices(LOCATION).allowed)
    allowed = list(dict.fromkeys(listed_codes))
    if not allowed and len(places) > 1:
        raise CasecastError("The hub has no locations, so it takes one series. Use --place or --total.")
    if not allowed or (len(allowed) == 1 and not table.named):
        return {places[0].name: "".join(allowed)}
    given = {table.find(name or None).name: code for name, code in request.codes.items()}
    codes = hub_codes(places, allowed, given)
    if unknown := [repr(place.name) for place in places if place.name not in codes]:
        if not table.named:
            raise CasecastError(f"The file names no place. Say which it is, such as --code {allowed[0]}.")
        if not (request.skip_unknown and codes):
            raise CasecastError(
                f"The hub does not know {listed(unknown)}. Its locations are {listed(allowed)}. Give a place "
                "its code with --code PLACE=CODE"
                + (", or leave these out with --skip-unknown." if codes else ".")
            )
        log.warning("Left out %s, which the hub does not know.", listed(unknown))
    if not chosen and (lacking := [code for code in allowed if code not in codes.values()]):
        log.info("The hub also takes %s, which the file does not have.", listed(lacking))
    return codes


def _require_places(request: Request, codes: list[str], reason: str) -> None:
    required = (str(code) for one in request.task_rows for code in one.task.choices(LOCATION).required)
    if missing := [code for code in dict.fromkeys(required) if code not in codes]:
        raise CasecastError(f"The hub needs {listed(missing)}, which {reason}.")


def _require_populations(places: Sequence[Reported]) -> None:
    require(
        places[0].kind == "count", f"A change in the rate is worked out from counts, not {places[0].kind}s."
    )
    if lacking := [one.name for one in places if not one.population]:
        raise CasecastError(
            f"A change in the rate needs the population of {listed(lacking)}. Give --population, which in a "
            "clone of FluSight is auxiliary-data/locations.csv."
        )


def _require_reporting(known: Panel, name: str, allow_stale: bool) -> None:
    if (last := last_report(known, [known.row(name)])) is None:
        raise LeftOut("it has no counts.")
    silent, period = (known.origin - last.date()).days, max(known.step.mean_days, 7)
    if round(silent / period) > _MAX_REPORTING_GAP and not allow_stale:
        raise LeftOut(f"its last count is of {last:%F}. --allow-stale forecasts across the gap.")
    if round(silent / period):
        log.warning("%s has no count after %s, and is forecast from there.", name, last.date())
