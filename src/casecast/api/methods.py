"""From the options that a user gave to what the engine takes: methods, signals and origins."""

from __future__ import annotations

import datetime
import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from casecast.api.data import Data, listed, load_with
from casecast.data.cleaning.policy import Policy
from casecast.data.options import ReadOptions
from casecast.data.periods import choose_step
from casecast.data.series import Reported
from casecast.data.signals import match_signals
from casecast.data.steps import Step, longer
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.nowcasting.reporting import Reporting, parse_delay, parse_exclusions, require_within
from casecast.forecasting.options import Ahead, Day, Names, Regions, Reports, Simulation
from casecast.forecasting.origins import ending_together, panel_until
from casecast.forecasting.windows import Span
from casecast.models.registry import MODELS, REGIONAL, entry
from casecast.settings import parse_settings, require
from casecast.spatial.settings import GridSettings, Intervention
from casecast.wording import counted

if TYPE_CHECKING:
    from casecast.spatial.regional.geography import Geography

log = logging.getLogger(__name__)


class Question(NamedTuple):
    """Series that share an origin, and how they are forecast from it."""

    origin: Origin
    names: list[str]
    step: Step  # of the rows
    span: Span
    horizon: int

    def of(self, method: Method) -> Method:
        return replace(method, span=self.span, horizon=self.horizon)


def questions(
    data: Data, places: Sequence[Reported], options: Ahead, problems: list[CasecastError], whole: bool = False
) -> Iterator[Question]:
    """Days such as `last-14` count from a place's own last day. `whole` rows are the data's at least."""
    for together in ending_together(places):
        first = together[0]
        step = choose_step(first.step, options.step, getattr(options, "week", None) or data.week)
        step = longer(first.step, step) if whole else step
        try:
            span = Span.of(first, options.start, options.days, getattr(options, "changes", None))
            panel = panel_until(data, options.until, first)
        except CasecastError as problem:
            problems.append(problem)
        else:
            horizon = horizon_of(step, panel.origin, options)
            yield Question(Origin(panel), [one.name for one in together], step, span, horizon)


def horizon_of(step: Step, origin: datetime.date, options: Ahead) -> int:
    """In days."""
    if isinstance(days := options.horizon, int) and days < step.lengths(step.ends_after(origin, 1))[0]:
        unit = step.unit
        log.warning(
            "A horizon of %s is less than a %s, so one %s is forecast. For %s, write %d%s.",
            *(counted(days, "day"), unit, unit, counted(days, unit), days, unit[0]),
        )
    return step.horizon(origin, days)


def report_problems(problems: Sequence[CasecastError], any_result: bool) -> None:
    """One series' trouble stops no other."""
    if not any_result:
        raise problems[0]
    for problem in problems:
        log.warning("%s", problem)


def method_of(data: Data, options: Reports, place: Names | None, cleaned_by: Policy | None = None) -> Method:
    """The default model, with the cleaning and the reporting that were asked for."""
    cleaning: dict[str, Any] = {
        key: value for key in ("negatives", "zeros") if (value := getattr(options, key))
    }
    given = options.exclude
    by_place = given if isinstance(given, Mapping) else dict.fromkeys(listed(place) or [None], given)
    exclusions = [
        exclusion
        for name, ranges in by_place.items()
        for one in ([one.name for one in data.find_all(name)] if name and ranges else [None])
        for exclusion in parse_exclusions(listed(ranges or None), one)
    ]
    require_within(exclusions, data.places)
    reporting = Reporting(parse_delay(options.delay), tuple(exclusions))
    return Method(policy=replace(cleaned_by or Policy(), **cleaning), reporting=reporting)


def methods_of(
    data: Data,
    options: Simulation,
    models: Sequence[str],
    place: Names | None = None,
    cleaned_by: Policy | None = None,
) -> list[Method]:
    for name in (*(one.name for one in fields(Regions)), "scenario", "geotiff", "output_dir"):
        require(
            REGIONAL in models or not getattr(options, name, None),
            f"--{name.replace('_', '-')} is for the regional model. Add --model {REGIONAL}.",
        )
    require(
        not listed(options.signals) or any(entry(model).signals for model in models),
        f"{models[0]} cannot use a signal. Those that can are "
        f"{', '.join(name for name, model in MODELS.items() if model.signals)}.",
    )
    shared = replace(method_of(data, options, place, cleaned_by), seed=options.seed, paths=options.paths)
    if REGIONAL in models:
        if not isinstance(options, Regions):
            raise CasecastError(f"The model {REGIONAL} forecasts weeks, and not a season. Choose another.")
        interventions = [_intervention(words) for words in getattr(options, "scenario", None) or ()]
        shared = replace(shared, interventions=interventions, geography=_geography(data, options))
    methods = [
        replace(shared, model=model, settings=options.settings or {}) for model in dict.fromkeys(models)
    ]
    return [method for method in methods if method.parsed_settings]  # a wrong one is refused before any work


def with_signals(data: Data, options: Simulation) -> Data:
    reading = ReadOptions().for_signal()
    given = [one if isinstance(one, Data) else load_with(one, reading) for one in listed(options.signals)]
    return replace(data, signals=match_signals(data, given)) if given else data


def input_files(data: Data, options: Simulation) -> list[PathLike | None]:
    signals = [one.path if isinstance(one, Data) else one for one in listed(options.signals)]
    files = [one for one in signals if isinstance(one, str | os.PathLike)]
    files += [entry(model).file for model in listed(getattr(options, "model", None))]
    if isinstance(weights := (options.settings or {}).get("weights"), str | os.PathLike):
        files.append(Path(weights).expanduser())
    maps = [options.regions, *listed(options.raster)] if isinstance(options, Regions) else []
    return [data.path, *maps, *files]


def as_date(day: Day | None) -> datetime.date | None:
    try:
        return (
            None if day is None else datetime.date.fromisoformat(day if isinstance(day, str) else f"{day:%F}")
        )
    except ValueError:
        raise CasecastError(f"{day!r} is not a date such as 2021-02-16.") from None


def _geography(data: Data, options: Regions) -> Geography:
    from casecast.spatial.regional.geography import load_geography

    require(
        not data.groups.columns, f"The model {REGIONAL} takes one series a region. Use --where, and not --by."
    )
    if not (options.regions and options.raster):
        missing = " and ".join(f"--{name}" for name in ("regions", "raster") if not getattr(options, name))
        raise CasecastError(
            f"The model {REGIONAL} needs {missing}: the regions' boundaries, and a raster of people."
        )
    grid = parse_settings(
        GridSettings, {} if options.cell_km is None else {"cell_km": options.cell_km}, "grid"
    )
    naming = options.region_field, listed(options.leave_out)
    return load_geography(data, options.regions, listed(options.raster), grid.cell_km, *naming)


def _intervention(words: Sequence[Any]) -> Intervention:
    try:
        name, start, factor, *regions = words
        number = float(factor)
    except ValueError:
        raise CasecastError(
            f"Cannot read --scenario {' '.join(map(str, words))}. Give a name, a date, a factor and any "
            "regions, as in --scenario Lockdown 2021-02-22 0.6 Dublin Kildare."
        ) from None
    return Intervention(name, start if isinstance(start, str) else f"{start:%F}", number, regions)
