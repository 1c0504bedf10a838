"""One series' season, from its samples: the level now and to come, the peak and the total."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from casecast.data.steps import Days, Floats, Step, Totals
from casecast.errors import CasecastError
from casecast.forecasting.engine import Fits, Method, Origin
from casecast.forecasting.nowcasting.summary import known_until
from casecast.forecasting.options import LONGEST_HORIZON, Seasons
from casecast.forecasting.quantiles import BANDS, DECIMALS, quantiles_of, rounded
from casecast.forecasting.samples import SeriesSamples
from casecast.seasons.history import history_of
from casecast.seasons.records import CHANCES, LEVELS, Season, Thresholds
from casecast.seasons.thresholds import levels_of
from casecast.wording import counted

_BAND = np.array([*BANDS.values()][:3])


def season_of(
    origin: Origin, method: Method, name: str, step: Step, asked: Seasons, fits: Fits
) -> tuple[Season, SeriesSamples | None]:
    """With the samples behind it. `fits` are any that `method` has made from this origin."""
    series = origin.series(name, method)
    history = history_of(series, step, start := asked.first_period(step.unit), asked.skipped_years)
    season = Season(name, str(step), series.kind, series.upper == 100, history.notes)
    if (calendar := history.calendar) is None:
        return season, None
    year, ends = calendar.current(series.origin)
    season = replace(
        season,
        name=calendar.name(year),
        start=calendar.start + 1,
        earlier=history.earlier,
        thresholds=history.thresholds,
        is_established=bool(history.thresholds) or start is not None,
    )
    try:
        # Always a year, so that a series' paths do not depend on when its season is taken to end.
        year_long = replace(method, horizon=series.step.horizon(origin.panel.origin, LONGEST_HORIZON))
        made = origin.run(year_long, [name], fits)[name]
    except CasecastError as problem:
        return replace(season, notes=[*season.notes, str(problem)]), None
    return _read_from(made, season_paths(made, ends[ends <= made.last_day], step), season), made


def season_paths(made: SeriesSamples, ends: Days, step: Step) -> Totals:
    """Paths × these periods, once every report is in. One that went unreported is NaN."""
    series = made.series
    every_end, paths = made.between(step.first_days(ends[0]), ends[-1], step)
    unknown = series.blank_in(step, ends) | (step.first_days(ends) < series.step.first_days(series.ends[0]))
    paths = paths[:, every_end.searchsorted(ends)]
    return Totals(ends, np.where(unknown, np.nan, paths.round() if series.whole else paths))


def peak_chances(paths: Floats) -> Floats:
    """By period: the chance that it is the highest. Equal periods of a path share it."""
    is_peak = paths == np.nanmax(paths, axis=1, keepdims=True)
    return (is_peak / is_peak.sum(axis=1, keepdims=True)).mean(axis=0)


def _read_from(made: SeriesSamples, periods: Totals, season: Season) -> Season:
    series, step, (ends, paths) = made.series, Step.parse(season.step), periods
    latest, chances = step.ends_until(known_until(made), 1)[0], peak_chances(paths)

    def estimate(draws: Floats, levels: Floats = _BAND) -> Floats:
        return rounded(quantiles_of(draws, levels), series.kind, 0 if series.whole else DECIMALS)

    bands = dict(zip(BANDS, estimate(paths, np.array([*BANDS.values()])), strict=True))
    columns = {
        "date": ends.astype(str),
        "reported": rounded(series.reported_in(step, ends), series.kind),
        **bands,
    }
    notes = [*season.notes, *(str(one) for one in made.notes if one.is_doubt)]
    if unknown := int(np.isnan(paths[0]).sum()):
        notes.append(f"The peak and the total leave out {counted(unknown, step.unit)} without a report.")
    season = replace(
        season,
        notes=notes,
        model=made.model,
        latest=str(latest),
        peak_date=ends[chances.cumsum().searchsorted(_BAND - 1e-9)].astype(str).tolist(),
        chance_peak_passed=round(float(chances[ends <= latest].sum()), DECIMALS),
        peak=estimate(np.nanmax(paths, axis=1, keepdims=True))[:, 0].tolist(),
        total=[]
        if series.kind == "share"
        else estimate(np.nansum(paths, axis=1, keepdims=True))[:, 0].tolist(),
    )
    if thresholds := season.thresholds:
        columns |= _level_columns(paths, bands["median"], thresholds)
        now = estimate(made.between(step.first_days(latest), latest, step).values)[0]
        above = ends[(bands["median"] > thresholds.epidemic) & (ends <= latest)]
        level, onset = LEVELS[levels_of(now, thresholds)[0]], str(above[0]) if len(above) else ""
        season = replace(season, level=level, onset=onset)
    return replace(season, periods={name: _plain(column) for name, column in columns.items()})


def _level_columns(paths: Floats, medians: Floats, thresholds: Thresholds) -> Mapping[str, np.ndarray]:
    levels, known = levels_of(paths, thresholds), np.isfinite(medians)
    chances = {name: (levels == at).mean(axis=0).round(DECIMALS) for at, name in enumerate(CHANCES)}
    columns = {"level": np.array(LEVELS, dtype=object)[levels_of(medians, thresholds)], **chances}
    return {name: np.where(known, column, np.nan) for name, column in columns.items()}


def _plain(column: np.ndarray) -> list[Any]:
    return [None if value != value else value for value in column.tolist()]
