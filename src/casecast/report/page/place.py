"""One place's part of the page's data."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.cleaning.policy import Policy
from casecast.data.steps import Step
from casecast.files import slug
from casecast.forecasting.nowcasting.certainty import NO_HISTORY
from casecast.forecasting.nowcasting.summary import INCOMPLETE
from casecast.forecasting.quantiles import BANDS
from casecast.report.page.curves import Calendar, period_values, plain
from casecast.report.page.findings import PlaceFindings
from casecast.report.page.headline import Headline, Period, level_badge
from casecast.report.page.past_forecasts import PastForecasts
from casecast.results.nowcasts import Trend
from casecast.results.outlook import as_date
from casecast.seasons.printed import period_rows
from casecast.seasons.records import CHANCES, Season
from casecast.tables.seasons import season_sentence
from casecast.wording import period_of

_PERIODS_IN_A_SPARKLINE = {"day": 28, "week": 12, "month": 12}
_WIDTH, _HEIGHT = 112, 24  # of a sparkline


def place_data(
    place: PlaceFindings, past: PastForecasts | None, policy: Policy
) -> tuple[dict[str, Any], Headline]:
    calendar, unit = Calendar(place.series, place.step, policy), place.step.unit
    forecasts = {
        model: calendar.bands(*bands) for model, bands in _bands(place.forecasts, place.step).items()
    }
    origin = place.seen.counts.index[-1]
    latest = {
        "date": f"{origin:%F}",
        "unit": unit,
        "seen": calendar.vintage(place.seen),
        "forecasts": forecasts,
    }
    series, origins, records = {unit: calendar.record()}, [latest], past.records if past else {}
    if past and (past.calendar.step.unit != unit or past.calendar.step == place.step):
        series.setdefault(past.calendar.step.unit, past.calendar.record())
        # One that saw what the latest forecast did would show that forecast twice.
        earlier = [one for one in past.origins if (one["unit"], one["seen"]) != (unit, latest["seen"])]
        origins = [*earlier, latest]

    seen = period_values(place.seen, place.step, policy)
    period, leading = period_of(unit), forecasts.get(place.model or "")
    coming = _coming(place, period, leading)
    reported, nowcast = _latest(place, place.trend, seen)
    season = place.season if place.season and place.season.is_in_reports else None
    headline = Headline(
        series=place.series,
        period=period,
        problem=place.problem,
        latest=reported,
        nowcast=nowcast,
        coming=coming,
        next_period=place.coming,
        trend=place.trend,
        threshold=_first_chance(place, coming),
        record=records.get(place.model or ""),
        season=season,
        alarms=place.alarms if place.alarms and place.alarms.is_judged else None,
    )
    # The page explains once, for all places, that there is no history of reports.
    said = (place.trend.absence, *place.trend.notes) if place.trend else ()
    doubts = [note for note in said if note not in ("", NO_HISTORY)]
    estimated = 0
    if nowcast and place.nowcast is not None:  # or late reports would look like a fall
        medians, reports = (place.nowcast.set_index("date")[name] for name in ("median", "reported"))
        seen = medians.combine_first(seen)
        is_estimate = ~np.isclose(reports, medians, rtol=INCOMPLETE)
        estimated = int(np.cumprod(is_estimate[::-1]).sum())
    recent = seen.dropna().iloc[-_PERIODS_IN_A_SPARKLINE[unit] :].clip(lower=0).tolist()
    marked = place.series.incomplete_from
    return {
        "name": place.name,
        "slug": slug(place.name),
        "model": place.model,
        "trend": headline.badge(),
        "level": level_badge(headline.intensity),
        "alarm": headline.alarm,
        "alarms": [one.date for one in headline.alarms.raised] if headline.alarms else [],
        "season": season and _season(place, season, calendar, latest, series, policy),
        "headline": f"{headline.sentence()} {season_sentence(season)}" if season else headline.sentence(),
        "cautions": list(dict.fromkeys([*(str(note) for note in place.notes if note.is_doubt), *doubts])),
        "facts": headline.facts(),
        "notes": [
            *_notes(place, "total"),
            *_notes(place, "reach"),
            *_notes(place, "other"),
            *(note for note in (season.notes if season else ()) if note not in place.notes),
        ],
        "sparkline": _sparkline(recent, estimated, leading),
        "records": {model: record.sentence for model, record in records.items()},
        "fits": place.fits,
        "incomplete_from": marked and f"{marked:%F}",
        "series": series,
        "origins": origins,
        "nowcast": _nowcast_bands(place.nowcast, calendar) if nowcast else None,
        "threshold": place.threshold
        and {
            "value": float(place.threshold[0]),
            "start": int(calendar.position(place.threshold[1].index.to_numpy()[0])),
            "chances": plain(place.threshold[1]),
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


def _bands(forecasts: pd.DataFrame, step: Step) -> dict[str, tuple[np.datetime64, np.ndarray]]:
    """By model: the first date, and a row of BANDS for each period."""
    kept = forecasts[forecasts["quantile"].isin(BANDS.values()) & (forecasts["target"] == step.adjective)]
    values, dates, levels = (kept[name].to_numpy() for name in ("value", "date", "quantile"))
    return {
        str(model): (
            dates[rows[0]],
            np.column_stack([values[rows[levels[rows] == level]] for level in BANDS.values()]),
        )
        for model, rows in kept.groupby("model").indices.items()
    }


def _coming(place: PlaceFindings, period: str, forecast: Mapping[str, Any] | None) -> Period | None:
    """The next week or month, or if the forecast holds no whole one, its first period."""
    if coming := place.coming:
        return Period(period, as_date(coming.end), coming.median, coming.lower, coming.upper)
    if forecast is None:
        return None
    end = place.step.ends_after(place.seen.counts.index[-1], 1)[0].item()
    return Period(place.step.unit, end, *(forecast[name][0] for name in ("median", "lower_95", "upper_95")))


def _latest(
    place: PlaceFindings, trend: Trend | None, seen: pd.Series
) -> tuple[Period | None, Period | None]:
    """The last week or month as reported so far, and its nowcast."""
    if trend is None:
        if (day := seen.last_valid_index()) is None:
            return None, None
        return Period(place.step.unit, day.date(), seen[day]), None
    unit, end = period_of(trend.step), pd.Timestamp(trend.date).date()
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


def _sparkline(
    observed: Sequence[float], estimated: int, forecast: Mapping[str, Any] | None
) -> dict[str, str]:
    """On one scale from zero, with the last `estimated` of `observed` apart. A 95% band would flatten it."""
    lower, median, upper = ((forecast or {}).get(name, []) for name in ("lower_50", "median", "upper_50"))
    past = len(observed)
    spacing, top = _WIDTH / max(past + len(median) - 1, 1), max([*observed, *upper], default=0) or 1

    def points(values: Sequence[float], first: int) -> list[str]:
        return [
            f"{n * spacing:.0f},{_HEIGHT * (1 - value / top):.1f}" for n, value in enumerate(values, first)
        ]

    line, reported = points(observed, 0), max(past - estimated, 0)
    shapes = {
        "observed": line[:reported],
        "nowcast": line[max(reported - 1, 0) :] if estimated else [],
        "median": line[-1:] + points(median, past),
        "band": line[-1:] + points(upper, past) + points(lower, past)[::-1],
    }
    return {name: " ".join(shape) for name, shape in shapes.items()}
