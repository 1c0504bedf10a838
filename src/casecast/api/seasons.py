"""`casecast.season` and `casecast.alarms`."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from casecast.api import methods, pictures
from casecast.api.data import Data, require_not_inputs
from casecast.api.series import Counts, as_data
from casecast.data.findings import some_of
from casecast.data.periods import choose_step
from casecast.data.series import Reported
from casecast.data.steps import Step, longer
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.forecasting.engine import Origin
from casecast.forecasting.options import AlarmOptions, SeasonOptions, takes
from casecast.forecasting.origins import ending_together, panel_known
from casecast.forecasting.quantiles import DECIMALS, scored_step
from casecast.forecasting.samples import SeriesSamples, samples_table
from casecast.forecasting.windows import resolve_day
from casecast.models.interface import Note, general_notes
from casecast.seasons.alarms import alarms_of
from casecast.seasons.outlook import season_of, season_paths
from casecast.seasons.printed import alarm_rows, period_rows, season_rows
from casecast.seasons.records import Alarms, Season
from casecast.settings import require
from casecast.tables.seasons import by_chance, season_sentence
from casecast.wording import NO_BREAK_SPACE, listed

log = logging.getLogger(__name__)


@takes(SeasonOptions)
def season(cases: Data | PathLike | Counts, **keywords: Any) -> pd.DataFrame:
    """Say whether the season has begun, how bad it is, and when and how high it will peak.

    The thresholds are those of the moving epidemic method, from earlier seasons only. The peak and the total
    are read from the paths of the nowcast and the forecast.

    Parameters
    ----------
    cases : Data, path, Series or DataFrame
        What `load` returned, or one place's counts as `read` or `clean` gives them.
    **keywords

    Returns
    -------
    DataFrame
        A row a place: `place,season,threshold,medium,high,very_high,level,onset`, then `peak_date`,
        `chance_peak_passed`, `peak` and `total`, with their 95% bands. What the data cannot give is blank,
        and `attrs["notes"]` says why. `attrs["seasons"]` has each place's earlier seasons and
        post-epidemic threshold too.

    Raises
    ------
    CasecastError
        If a name, a setting or a date is wrong.

    Examples
    --------
    >>> import casecast, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     data = casecast.load(casecast.example("flu", output=f"{folder}/flu.csv"))
    >>> casecast.season(data, place="North")[["place", "season", "level"]]
       place   season   level
    0  North  2024-25  medium
    """
    options = SeasonOptions.of(keywords)
    require(
        options.threshold is None or options.format != "samples", "A threshold adds no column to the samples."
    )
    data, own, policy = as_data(cases, place=options.place, negatives=options.negatives)
    places = _chosen(data, own or options.place, options)
    require_not_inputs([options.plot], methods.input_files(data, options))
    [method] = methods.methods_of(data, options, [options.model], own or options.place, policy)
    data, problems = methods.with_signals(data, options), list[CasecastError]()
    seasons, tables = dict[str, Season](), dict[str, pd.DataFrame]()
    said = list[Note]()
    for question in methods.questions(data, places, options, problems, whole=True):
        origin, asked = question.origin, question.of(method)
        step = scored_step(question.step, options.week or data.week)
        first = origin.run(replace(asked, horizon=1), question.names)
        said += [note for one in first.series.values() for note in one.notes]
        last = np.datetime64(origin.panel.origin) + question.horizon if options.horizon else None
        for name in question.names:
            try:
                seasons[name], made = season_of(origin, asked, name, step, options, first.stored)
            except CasecastError as problem:
                problems.append(problem)
                continue
            table = _table(seasons[name], made, options)
            tables[name] = table if last is None or "date" not in table else table[table["date"] <= last]
    methods.report_problems(problems, bool(seasons))
    found = [seasons[one.name] for one in places if one.name in seasons]
    flattered = general_notes(said) * any(one.peak for one in found)
    notes = _log_notes({one.place: [*one.notes, *flattered] for one in found})
    if len(found) == 1 and found[0].peak:
        _log_season(found[0])
    if options.plot:
        require(found[0].peak, "There is no season to draw.")
        _plot(data, found[0], options.plot)
    table = data.groups.split(pd.concat([tables[one.place] for one in found], ignore_index=True))
    table.attrs = {"notes": notes, "seasons": found}
    return table


@takes(AlarmOptions)
def alarms(cases: Data | PathLike | Counts, **keywords: Any) -> pd.DataFrame:
    """Judge the latest weekly or monthly counts by the last four years, with Farrington's method.

    Parameters
    ----------
    cases : Data, path, Series or DataFrame
        What `load` returned, or one place's counts as `read` or `clean` gives them.
    **keywords

    Returns
    -------
    DataFrame
        `place,date,reported,expected,upper,alarm`. `alarm` is true where the count is above `upper`, and
        missing where it is still incomplete or the history is too short. `attrs["by_chance"]` is the number
        of alarms that chance alone would give, and `attrs["notes"]` says what could not be judged.

    Raises
    ------
    CasecastError
        If a name or a date is wrong, if the values are no counts, or if no place has four years of them.

    Examples
    --------
    >>> import casecast, numpy as np, pandas as pd
    >>> counts = np.append(np.resize([18, 22, 25, 15, 20], 260), 45)
    >>> table = casecast.alarms(pd.Series(counts, pd.date_range("2020-01-05", periods=261, freq="7D")))
    >>> table["alarm"].tolist()[-2:]
    [False, True]
    """
    options = AlarmOptions.of(keywords)
    data, own, policy = as_data(cases, place=options.place, negatives=options.negatives)
    places = _chosen(data, own or options.place, options)
    require_not_inputs([options.plot], [data.path])
    method, judged, problems = methods.method_of(data, options, own or options.place, policy), {}, []
    for together in ending_together(places):
        first, week, origin = together[0], options.week or data.week, None
        step = scored_step(longer(first.step, choose_step(first.step, options.step, week)), week)
        start = resolve_day(options.start, first).date() if options.start else None
        for place in together:
            try:
                origin = origin or Origin(panel_known(data, options.until, first))
                judged[place.name] = alarms_of(origin.series(place.name, method), step, options.alpha, start)
            except CasecastError as problem:
                problems.append(problem)
    methods.report_problems(problems, bool(judged))
    found = [judged[one.name] for one in places if one.name in judged]
    if reasons := [one.reason for one in found if one.reason]:
        require(any(one.is_judged for one in found), reasons[0])
    require(any(one.periods for one in found), f"The data have no period from {options.start} on.")
    notes = _log_notes({one.place: [one.reason] * bool(one.reason) for one in found})
    periods = [period for one in found for period in one.periods]
    if waiting := sum(one.alarm is None and one.upper is not None for one in periods):
        log.info("A blank alarm, as in %d of the rows, is a count that may yet pass its bound.", waiting)
    log.info("%s", by_chance(periods))
    if options.plot:
        _plot(data, found[0], options.plot)
    table = data.groups.split(alarm_rows(found))
    table.attrs = {"notes": notes, "by_chance": round(sum(one.chance for one in periods), 2)}
    return table


def _chosen(data: Data, names: Any, options: SeasonOptions | AlarmOptions) -> list[Reported]:
    require(not (options.all_places and options.place), "Choose either --place or --all-places.")
    places = data.chosen(names)
    pictures.check_plot(options.plot, len(places) == 1, data.noun)
    return places


def _table(season: Season, made: SeriesSamples | None, options: SeasonOptions) -> pd.DataFrame:
    step, ends = Step.parse(season.step), np.array(season.periods.get("date", ()), "M8[D]")
    if options.format == "samples":
        if made is None:
            return period_rows([])[["place", "date"]].assign(sample=0, value=0.0)
        return samples_table(made.series, *made.dealt(season_paths(made, ends, step), step)).dropna()
    table = season_rows([season]) if options.format == "bands" else period_rows([season])
    if options.threshold is None:
        return table
    if made is None:
        return table.assign(chance_of_threshold=np.nan)
    paths = season_paths(made, ends, step).values
    values = np.nanmax(paths, axis=1, keepdims=True) if options.format == "bands" else paths
    chances = np.where(np.isnan(values), np.nan, values >= options.threshold).mean(axis=0)
    return table.assign(chance_of_threshold=chances.round(DECIMALS))


def _log_notes(by_place: Mapping[str, Sequence[str]]) -> list[str]:
    """Each is given once, with its places unless all have it."""
    places = defaultdict(list)
    for place, own in by_place.items():
        for note in own:
            places[note].append(place)
    notes = [
        note if len(names) == len(by_place) else f"{some_of(names, quoted=False)}: {note}"
        for note, names in places.items()
    ]
    for note in notes:
        log.warning("%s", note)
    return notes


def _log_season(season: Season) -> None:
    used = f", and the thresholds are from {listed(season.earlier)}" if season.earlier else ""
    log.info("A season starts with %s %d%s.", season.unit, season.start, used)
    log.info("%s", season_sentence(season).replace(NO_BREAK_SPACE, " "))


def _plot(data: Data, found: Season | Alarms, path: PathLike) -> None:
    from casecast.figures.forecast import save_forecast, standalone_figure
    from casecast.figures.seasons import alarm_curves, season_curves

    found = found if data.named else replace(found, place=Path(data.credit).stem)
    curves = season_curves(found) if isinstance(found, Season) else alarm_curves(found)
    save_forecast(standalone_figure(curves, data.places[0].kind, data.label), path, data.credit)
