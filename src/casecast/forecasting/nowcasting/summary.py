"""One series' nowcast, growth and R, as `casecast nowcast` prints them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, WEEK, Days, Floats, Step, Totals
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.nowcasting import growth
from casecast.forecasting.nowcasting.certainty import NO_HISTORY, are_too_few, too_few_sentence
from casecast.forecasting.quantiles import BANDS, long_table, quantiles_of, rounded
from casecast.forecasting.samples import SeriesSamples
from casecast.models.interface import absences
from casecast.models.low_counts import low_last_periods
from casecast.models.renewal import GenerationTime
from casecast.settings import require

ROWS = {"day": 28, "week": 8, "month": 8}
INCOMPLETE = 0.01  # a period is, if the share of it that has been reported is further than this from 1

_MAX_REPORTING_GAP = 4  # cycles without a report, across which the trend follows the model's paths
_SEED = 0
_ODD = (
    "{} is far out of line with its neighbours, as a backlog or a lost report would be, so the bands of "
    "growth and R are wider. If it is wrong, use --exclude."
)
_OUTER = {name: BANDS[name] for name in ("median", "lower_95", "upper_95")}


@dataclass(frozen=True, eq=False)
class Summary:
    table: pd.DataFrame
    latest: dict[str, Any]  # the last week or month, as the fields of a Trend
    finals: Totals  # paths × the table's rows
    series: CleanSeries
    step: Step

    def quantiles(self) -> pd.DataFrame:
        """In the columns of results/forecasts.csv. The origin is the last date."""
        ends, paths = self.finals
        targets = {self.step.adjective: Totals(ends, rounded(quantiles_of(paths), self.series.kind))}
        return long_table(self.series.name, "nowcast", ends[-1], targets).dropna()


def known_until(samples: SeriesSamples) -> Days:
    """The origin, unless too many periods before it have no report."""
    series = samples.series
    require(len(series.ends) > 0, f"{series.name} has no complete count up to {series.origin}.")
    late = series.step.ends(series.last_day + 1, series.origin)
    return (
        late[-1]
        if samples.horizon and 0 < len(late) <= _MAX_REPORTING_GAP * series.step.cycle
        else series.last_day
    )


def period_total(samples: SeriesSamples, last: Days, step: Step) -> Floats:
    """By path: the week or the month that ends on this day, which for days is any week."""
    step = step.or_weeks(last)
    return samples.between(step.first_days(last), last, step).values[:, 0]


def next_period(made: SeriesSamples, step: Step) -> dict[str, Any] | None:
    """The last reported week or month beside the next, path by path, as the fields of a NextPeriod.

    Of a longer `step` than the data's, the period that is under way is passed over.
    """
    series, last = made.series, made.series.last_day
    is_longer = step != series.step
    if is_longer:
        last = step.first_days(last + 1) - 1
    # The week after the last report, or if that one is over the first whole week after the origin.
    period = step.or_weeks(series.origin if last + WEEK <= series.origin else last)
    ends, ahead = made.ahead(period)
    if len(series.values) < series.step.cycle or not len(ends):
        return None
    if step == DAILY and period != made.totals_step():  # no table has these weeks as they are published
        ahead = made.between(ends[0] - WEEK + 1, ends[0], period).values
    first = int(np.argmax(period.first_days(ends) > series.origin)) if is_longer else 0
    now, coming = period_total(made, last, step), ahead[:, first]
    whole = series.whole and series.kind == "count"
    change = coming.round() - now.round() if whole else coming - now
    bands = quantiles_of(coming[:, None], np.array([*_OUTER.values()]))[:, 0]
    median, lower, upper = rounded(bands, series.kind, 0 if whole else 3)
    return {
        "last_end": str(last),
        "end": str(ends[first]),
        "last": rounded(np.median(now, keepdims=True), series.kind, 1)[0],
        "lower": lower,
        "median": median,
        "upper": upper,
        "chance_of_rise": (change > 0).mean().round(4),
        "chance_of_fall": (change < 0).mean().round(4),
    }


def summarise(samples: SeriesSamples, step: Step, generation_time: Sequence[float] | None = None) -> Summary:
    """`step` is that of the rows, and is no shorter than the data's."""
    series, last = samples.series, known_until(samples)
    own, kind, nowcast = series.step, series.kind, series.nowcast
    first = own.first_days(series.ends[0])
    ends = step.ends(step.last_days(first - 1) + 1, last)
    require(len(ends) > 0, f"{series.name} has no whole {step.unit} of counts. Use a shorter step.")
    share = nowcast.share[series.row]
    lacking = nowcast.panel.ends[(share > 0) & (np.abs(1 - share) > INCOMPLETE)]
    ends = ends[-max(ROWS[step.unit], int((ends >= lacking.min(initial=last)).sum())) :]

    blank = series.blank_in(step, ends)
    finals = np.where(blank, np.nan, samples.between(step.first_days(ends[0]), last, step).values)
    values = {"reported": series.reported_in(step, ends), **_bands(finals, "", BANDS)}
    trend, said = _trend(samples, step, ends, GenerationTime(*generation_time) if generation_time else None)
    columns = {"date": pd.DatetimeIndex(ends).as_unit("us")} | {
        n: rounded(v, kind, 1) for n, v in values.items()
    }
    table = pd.DataFrame(columns | {name: np.where(blank, np.nan, column) for name, column in trend.items()})

    period = step.or_weeks(ends[-1])
    total = period_total(samples, ends[-1], step) if step == DAILY else finals[:, -1]
    totals = np.append(series.reported_in(period, ends[-1:]), [*_bands(total[:, None], "", _OUTER).values()])
    numbers = dict(zip(("reported", "median", "lower", "upper"), rounded(totals, kind, 1), strict=True))
    numbers |= {name.removesuffix("_95"): table[name].iloc[-1] for name in trend}
    latest = {
        "date": str(ends[-1]),
        "step": step.unit,
        "corrected": bool(nowcast.delays is not None or samples.first_open_day <= last),
        **{name: None if np.isnan(value) else float(value) for name, value in numbers.items()},
        **said,
        "notes": (*_notes(series, last), *said["notes"]),
        "absence": str(next(iter(absences((*series.absence, *samples.notes))), "")),
    }
    return Summary(table, latest, Totals(ends, finals), series, step)


def _trend(
    samples: SeriesSamples, step: Step, ends: Days, generation: GenerationTime | None
) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The columns of growth and R, and what is to be said of their last row."""
    series, last = samples.series, known_until(samples)
    first, size = series.step.first_days(series.ends[0]), series.nowcast.sizes[series.row]
    windows, period = growth.windows_of(step, ends, first), step.or_weeks(last)
    start = max(windows.before[0] - (len(generation.weights()) if generation else 0), 0)
    cases, recent = samples.between(first + start, last, DAILY).values / size, windows.since(start)
    centre = series.step.by_day(series.ends, series.values / size, series.kind)
    own = start if samples.parts else len(centre)  # a total's own values can lack a place
    centre = np.append(centre[:own], np.median(cases[:, max(own - start, 0) :], axis=0))
    if not series.by_day or step.unit == "month":
        noise = growth.noise_of_totals(period.totals(first, centre, "rate").values * period.mean_days)
    else:
        noise = growth.noise_of_days(centre)
    rng, notes = np.random.default_rng(_SEED), []
    if series.by_day and np.isfinite(usual := growth.odd_days(centre, start)).any():
        cases = growth.doubting(cases, usual, np.random.default_rng(_SEED + 1))
        if (odd := start + np.flatnonzero(np.isfinite(usual))[-1]) >= windows.before[-1]:
            notes.append(_ODD.format(f"The value of {first + odd}"))
    rates = growth.growth_rates(cases, recent, noise, rng)
    if not series.by_day:
        doubt = growth.outlier_variance(centre, windows, noise)
        rates += np.sqrt(doubt) * rng.standard_normal(rates.shape)
        notes += [_ODD.format(f"One of the last three {period.unit}s")] * bool(doubt[-1])
    few, said = _too_few(series, centre, windows, period)
    rates[:, few] = np.nan
    chance = np.where(np.isnan(rates[0]), np.nan, (rates > 0).mean(axis=0))
    columns = {**_bands(rates, "growth", _OUTER), "chance_of_growth": chance}
    columns = {name: column.round(5) + 0.0 for name, column in columns.items()}
    if generation:
        if series.by_day:
            r = np.where(few, np.nan, growth.r_of_days(cases, recent, noise, generation, rng))
        else:
            r = growth.r_of_growth(rates, generation)
        columns |= {name: column.round(3) for name, column in _bands(r, "r", _OUTER).items()}
        if np.isnan(r[0, -1]) and not few[-1]:
            days = growth.days_for_r(generation) if series.by_day else 0
            needed = f"{days} days" if days else f"a whole {period.unit}"
            notes.append(f"R is left blank, since it takes {needed} of counts before the last {period.unit}.")
    return columns, {**said, "notes": [] if few[-1] else notes}


def _too_few(
    series: CleanSeries, days: Floats, windows: growth.Windows, period: Step
) -> tuple[np.ndarray, dict[str, Any]]:
    """By date: whether the cases are too few. Of a rate they are unknown, but a 0 says that they are."""
    is_counted = series.kind == "count" or series.nowcast.panel.wholes is not None
    if series.kind == "count":
        days = days * series.nowcast.sizes[series.row]
    elif series.step != DAILY:  # each day holds its whole period's level
        days = days / series.step.mean_days
    before, now = (growth.sums(days[None], *edges)[0].round(6) for edges in pairwise(windows))
    few = (are_too_few(before, now) if is_counted else (before == 0) | (now == 0)) & (windows.before >= 0)
    if not few[-1]:
        return few, {}
    total = before[-1] + now[-1]
    cases = round(total) if is_counted or not total else None
    last_case = series.ends[series.values > 0][-1] if series.values.any() else None
    return few, {"cases": cases, "too_few": too_few_sentence(cases, period.unit, last_case)}


def _bands(draws: Floats, name: str, levels: dict[str, float]) -> dict[str, Floats]:
    names = [level if not name else name if level == "median" else f"{name}_{level}" for level in levels]
    return dict(zip(names, quantiles_of(draws, np.array([*levels.values()])), strict=True))


def _notes(series: CleanSeries, last: Days) -> tuple[str, ...]:
    nowcast = series.nowcast
    notes = [NO_HISTORY] if nowcast.delays is None else []
    notes += [str(note) for note in series.doubts]
    if last < nowcast.panel.ends[-1]:
        notes.append(f"There is no count after {last}, so the trend is as of then.")
    elif last > series.last_day:
        notes.append(
            f"The counts from {series.last_day + 1} on are not all in, so they follow the earlier trend."
        )
    elif nowcast.delays is None and low_last_periods(series.values / nowcast.sizes[series.row], series.step):
        notes.append(
            "The last counts are far lower than those before. If they are incomplete, use --exclude."
        )
    return tuple(notes)
