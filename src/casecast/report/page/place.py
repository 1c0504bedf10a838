"""One place's part of the page's data."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.steps import Step
from casecast.files import slug
from casecast.forecasting.nowcasting.certainty import NO_HISTORY
from casecast.forecasting.quantiles import BANDS
from casecast.report.page.curves import Calendar, period_values, plain
from casecast.report.page.findings import PlaceFindings
from casecast.report.page.headline import Headline, Period, level_badge
from casecast.report.page.past_forecasts import PastForecasts
from casecast.results.nowcasts import Trend
from casecast.seasons.printed import period_rows
from casecast.seasons.records import CHANCES, Season
from casecast.tables.seasons import season_sentence
from casecast.wording import ADJECTIVES, chance

_UNITS = {adjective: unit for unit, adjective in ADJECTIVES.items()}
_PERIODS_IN_A_SPARKLINE = {"day": 28, "week": 12, "month": 12}
_WIDTH, _HEIGHT = 112, 24  # of a sparkline


def place_data(
    place: PlaceFindings, past: PastForecasts | None, policy: Policy
) -> tuple[dict[str, Any], Headline]:
    calendar, unit = Calendar(place.series, place.step, policy), place.step.unit
    bands = _bands(place.forecasts)
    forecasts = {
        model: calendar.bands(dates[0], rows)
        for (model, target), (dates, rows) in bands.items()
        if target == place.step.adjective
    }
    origin = place.seen.counts.index[-1]
    latest = {
        "date": f"{origin:%F}",
        "unit": unit,
        "seen": calendar.vintage(place.seen),
        "forecasts": forecasts,
    }
    series, origins, record = {unit: calendar.record()}, [latest], None
    if past and (past.calendar.step.unit != unit or past.calendar.step == place.step):
        series.setdefault(past.calendar.step.unit, past.calendar.record())
        # One that saw what the latest forecast did would show that forecast twice.
        earlier = [one for one in past.origins if (one["unit"], one["seen"]) != (unit, latest["seen"])]
        origins = [*earlier, latest]
    if past and place.model:
        record = past.records.get(place.model)

    seen = period_values(place.seen, place.step, policy)
    coming = _coming(bands, place.model, origin)
    reported, nowcast = _latest(place, place.trend, seen)
    season = place.season if place.season and place.season.is_in_reports else None
    headline = Headline(
        series=place.series,
        model=place.model,
        problem=place.problem,
        latest=reported,
        nowcast=nowcast,
        coming=coming,
        trend=place.trend,
        threshold=_first_chance(place, coming),
        record=record,
        season=season,
        alarms=place.alarms if place.alarms and place.alarms.is_judged else None,
    )
    # The page explains once, for all places, that there is no history of reports.
    said = (place.trend.absence, *place.trend.notes) if place.trend else ()
    doubts = [note for note in said if note not in ("", NO_HISTORY)]
    if nowcast and place.nowcast is not None:  # or late reports would look like a fall
        seen = place.nowcast.set_index("date")["median"].combine_first(seen)
    recent = seen.dropna().iloc[-_PERIODS_IN_A_SPARKLINE[unit] :]
    return {
        "name": place.name,
        "slug": slug(place.name),
        "aliases": [*place.series.aliases, *filter(None, [place.series.code])],
        "model": place.model,
        "trend": headline.badge(),
        "level": level_badge(headline.intensity),
        "alarm": headline.alarm,
        "alarms": [one.date for one in headline.alarms.raised] if headline.alarms else [],
        "season": season and _season(place, season, calendar, latest, series, policy),
        "headline": f"{season_sentence(season)} {headline.sentence()}" if season else headline.sentence(),
        "cautions": list(dict.fromkeys([*(str(note) for note in place.notes if note.is_doubt), *doubts])),
        "facts": headline.facts(),
        "notes": [
            *_notes(place, "total"),
            *headline.notes(),
            *_notes(place, "reach"),
            *_notes(place, "other"),
            *(note for note in (season.notes if season else ()) if note not in place.notes),
        ],
        "sparkline": _sparkline(recent.clip(lower=0).tolist(), forecasts.get(place.model or "")),
        "series": series,
        "origins": origins,
        "nowcast": _nowcast_bands(place.nowcast, calendar) if nowcast else None,
        "threshold": place.threshold
        and {
            "value": float(place.threshold[0]),
            "start": int(calendar.position(place.threshold[1].index.to_numpy()[0])),
            "chances": [chance(share) for share in place.threshold[1]],
        },
    }, headline


def _season(
    place: PlaceFindings,
    season: Season,
    calendar: Calendar,
    latest: dict[str, Any],
    series: dict[Any, Any],
    policy: Policy,
) -> dict[str, Any]:
    """The latest origin again, by weeks or months and up to the season's end. It adds those to `series`."""
    whole, rows, origin = latest, period_rows([season]), place.seen.counts.index[-1]
    if is_daily := latest["unit"] != season.unit:
        calendar = Calendar(place.series, Step.parse(season.step), policy)
        series[season.unit] = calendar.record()
        whole = {**latest, "unit": season.unit, "seen": calendar.vintage(place.seen), "forecasts": {}}
    rows = rows.set_index("date").reindex(
        pd.DatetimeIndex(calendar.step.ends(*rows["date"].iloc[[0, -1]]), name="date")
    )
    now, ahead = rows[rows.index <= origin], rows[rows.index > origin]
    forecasts = dict(whole["forecasts"])
    # At a season's very end, the usual forecast reaches further.
    if len(ahead) > len(forecasts.get(season.model, {}).get("median", ())):
        forecasts[season.model] = calendar.bands(ahead.index[0], ahead[list(BANDS)].to_numpy())
    return {
        "origin": {**whole, "forecasts": forecasts},
        "nowcast": _nowcast_bands(now.dropna(subset="median").reset_index(), calendar) if is_daily else None,
        "start": int(calendar.position(rows.index[0])),
        "limits": season.thresholds and season.thresholds.limits,
        "chances": [plain(row) for row in rows[list(CHANCES)].to_numpy()],
    }


def _notes(place: PlaceFindings, kind: str) -> list[str]:
    return [str(note) for note in place.notes if note.kind == kind]


Bands = Mapping[tuple[str, str], tuple[np.ndarray, np.ndarray]]


def _bands(forecasts: pd.DataFrame) -> Bands:
    """By model and target: the dates, and a row of BANDS for each."""
    kept = forecasts[forecasts["quantile"].isin(BANDS.values()) & forecasts["target"].isin(_UNITS)]
    values, dates, levels = (kept[name].to_numpy() for name in ("value", "date", "quantile"))
    return {
        key: (
            dates[rows[levels[rows] == 0.5]],
            np.column_stack([values[rows[levels[rows] == level]] for level in BANDS.values()]),
        )
        for key, rows in kept.groupby(["model", "target"]).indices.items()
    }


def _coming(bands: Bands, model: str | None, origin: pd.Timestamp) -> Period | None:
    """The first month or week that is not yet under way. Days differ by weekday, so they come last."""
    for target in ("monthly", "weekly", "daily"):
        if model and (model, target) in bands:
            dates, rows = bands[model, target]
            step = Step.parse(_UNITS[target])
            first = int(np.argmax(dates - step.lengths(dates).astype("m8[D]") >= origin))
            return Period(step.unit, pd.Timestamp(dates[first]).date(), *rows[first, :3])
    return None


def _latest(
    place: PlaceFindings, trend: Trend | None, seen: pd.Series
) -> tuple[Period | None, Period | None]:
    """The last week or month as reported so far, and its nowcast."""
    if trend is None:
        if (day := seen.last_valid_index()) is None:
            return None, None
        return Period(place.step.unit, day.date(), seen[day]), None
    unit, end = "month" if trend.step == "month" else "week", pd.Timestamp(trend.date).date()
    estimate = np.array([trend.median, trend.lower, trend.upper], dtype=float)
    nowcast = Period(unit, end, *estimate) if trend.corrected and np.isfinite(estimate).all() else None
    return (None if trend.reported is None else Period(unit, end, trend.reported)), nowcast


def _nowcast_bands(nowcast: pd.DataFrame | None, calendar: Calendar) -> dict[str, Any] | None:
    """From the last period that is taken as complete."""
    if nowcast is None:
        return None
    open_rows = np.flatnonzero(
        (nowcast["upper_95"] != nowcast["lower_95"]) | (nowcast["median"] != nowcast["reported"])
    )
    if not len(open_rows):
        return None
    shown = nowcast.iloc[max(open_rows[0] - 1, 0) :]
    return calendar.bands(shown["date"].to_numpy()[0], shown[list(BANDS)].to_numpy())


def _first_chance(place: PlaceFindings, coming: Period | None) -> tuple[float, Period] | None:
    """In the headline's period, or of daily values on the first day."""
    if place.threshold is None or coming is None:
        return None
    (level, chances), unit = place.threshold, place.step.unit
    day = pd.Timestamp(coming.end)
    day = day if unit == coming.unit and day in chances.index else chances.index[0]
    return float(level), Period(unit, day.date(), chances[day])


def _sparkline(observed: Sequence[float], forecast: Mapping[str, Any] | None) -> dict[str, str]:
    """All on one scale from zero. The band is the 50% one, since the 95% one would flatten the rest."""
    lower, median, upper = ((forecast or {}).get(name, []) for name in ("lower_50", "median", "upper_50"))
    past = len(observed)
    spacing, top = _WIDTH / max(past + len(median) - 1, 1), max([*observed, *upper], default=0) or 1

    def points(values: Sequence[float], first: int) -> list[str]:
        return [
            f"{n * spacing:.0f},{_HEIGHT * (1 - value / top):.1f}" for n, value in enumerate(values, first)
        ]

    line = points(observed, 0)
    shapes = {
        "observed": line,
        "median": line[-1:] + points(median, past),
        "band": line[-1:] + points(upper, past) + points(lower, past)[::-1],
    }
    return {name: " ".join(shape) for name, shape in shapes.items()}
