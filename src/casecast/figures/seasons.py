"""A season over its levels, and the latest counts under their upper bounds."""

from collections.abc import Sequence

import pandas as pd

from casecast.data.steps import Step, resolution
from casecast.figures.forecast import Curves, draw_nowcast
from casecast.figures.overview import MAX_PANELS, draw_panels
from casecast.figures.settings import FigureSettings
from casecast.figures.style import BLACK, DASHED, RED
from casecast.figures.timeline import CUT_OFF, Timeline
from casecast.files import PathLike
from casecast.forecasting.quantiles import BANDS
from casecast.results.exhibits import Exhibit
from casecast.results.seasons import SeasonResults
from casecast.seasons.records import LEVELS, Alarms, Season
from casecast.wording import ADJECTIVES, plural

_SHADES = ("#FFFBE6", "#FEEFC8", "#FDDDBF", "#F8C6BC")  # darker with the level, so they tell in grey too
_ABOVE_ALL = 1000  # times the highest limit


def season_curves(season: Season, alarms: Alarms | None = None) -> Curves:
    table = pd.DataFrame(season.periods, pd.DatetimeIndex(season.periods["date"]))
    table = table[["reported", *BANDS]].astype(float)
    now, ahead = table[table.index <= season.latest], table[table.index > season.latest]
    raised = [one.date for one in alarms.raised] if alarms else []

    def draw(timeline: Timeline) -> None:
        draw_nowcast(timeline, now, ahead, season.model)
        timeline.make_room(table["median"].max())
        if limits := season.thresholds and season.thresholds.limits:
            timeline.make_room(limits[1])
            tops = [*limits[1:], _ABOVE_ALL * limits[-1]]
            for level, lowest, highest, shade in zip(LEVELS[1:], limits, tops, _SHADES, strict=True):
                timeline.shade(lowest, highest, shade, level.capitalize())
        timeline.alarms(now["reported"][now.index.isin(pd.DatetimeIndex(raised))])

    least = resolution(table["median"], season.kind)
    return Curves(f"{season.place}, {season.name}", Step.parse(season.step), least, draw)


def alarm_curves(alarms: Alarms) -> Curves:
    table = pd.DataFrame(alarms.periods).set_index("date").astype(float)
    table.index = pd.DatetimeIndex(table.index)

    def draw(timeline: Timeline) -> None:
        timeline.observed(table["reported"].fillna(0), "Reported so far")
        timeline.line(table["expected"], BLACK, "Expected")
        timeline.line(table["upper"], RED, "Upper bound", DASHED)
        timeline.alarms(table["reported"][table["alarm"] == 1])

    return Curves(alarms.place, Step.parse(alarms.step), 1.0, draw)


def draw_seasons(path: PathLike, results: SeasonResults, settings: FigureSettings) -> Exhibit:
    """A panel for each place that has a season, or for the first."""
    shown = results.established[:MAX_PANELS]
    panels = [season_curves(*results.by_place[one.place]) for one in shown]
    cut_off = draw_panels(path, panels, results.source, settings, "The data show no season.")
    caption = (
        _caption(results, shown, len(results.established)) + " in this season, with the forecast to its end."
    )
    caption += " The shades are the levels of earlier seasons." * any(one.thresholds for one in shown)
    return Exhibit(
        str(path), "forecast", "The season", caption + f" {CUT_OFF}" * cut_off, formats=settings.suffixes
    )


def draw_alarms(path: PathLike, results: SeasonResults, settings: FigureSettings) -> Exhibit:
    """A panel for each place that was judged, or for the first."""
    shown = results.judged[:MAX_PANELS]
    draw_panels(path, list(map(alarm_curves, shown)), results.source, settings, "No count can be judged.")
    caption = _caption(results, shown, len(results.judged)) + ", beside those expected at this time of year."
    return Exhibit(str(path), "forecast", "The alarms", caption, formats=settings.suffixes)


def _caption(results: SeasonResults, shown: Sequence[Season | Alarms], everywhere: int) -> str:
    some = f" of {len(shown)} of the {everywhere:,} {plural(results.noun)}" * (len(shown) < everywhere)
    return f"{ADJECTIVES[results.unit].capitalize()} {results.label}{some}"
