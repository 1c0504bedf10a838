"""Is any of a series' latest counts unusual for its time of year?"""

import datetime

import numpy as np

from casecast.data.steps import DAILY, Days, Step
from casecast.forecasting.clean_series import CleanSeries
from casecast.forecasting.nowcasting.summary import INCOMPLETE, ROWS
from casecast.models.low_counts import low_last_periods
from casecast.seasons import farrington
from casecast.seasons.records import Alarms, Judged

_FEWEST_CASES, _FEWEST_OVER = 5, {"week": 4, "month": 1}  # periods; so few cases raise no alarm


def alarms_of(series: CleanSeries, step: Step, alpha: float, start: datetime.date | None = None) -> Alarms:
    """Of the latest weeks or months, or those from `start` on. Counts are judged as published."""
    if series.kind != "count":
        return Alarms(series.name, str(step), reason=f"Alarms are for counts, and these are {series.kind}s.")
    ends = step.ends(series.key.first_day, step.last_days(series.origin))
    counts, share = np.maximum(series.reported_in(step, ends), 0), _reported_share(series, step, ends)
    is_complete = share >= 1 - INCOMPLETE
    past, periods, reason = np.where(is_complete, counts, np.nan), [], ""
    first = ends.searchsorted(np.datetime64(start)) if start else max(len(ends) - ROWS[step.unit], 0)
    for at in range(first, len(ends)):
        reported = None if np.isnan(counts[at]) else float(counts[at])
        normal = False if is_complete[at] else None
        judged = Judged(str(ends[at]), reported)
        if at < (needed := farrington.periods_needed(ends[at], step)):
            reason = (
                f"An alarm takes {farrington.YEARS} years of earlier counts ({needed} {step.unit}s), and the "
                f"{step.unit} to {ends[at]} has {at}."
            )
        elif np.nansum(counts[at + 1 - _FEWEST_OVER[step.unit] : at + 1]) < _FEWEST_CASES:
            judged = judged._replace(alarm=normal)
        elif bound := farrington.upper_bound(past[: at + 1], ends[at], step, alpha):
            alarm = True if counts[at] > bound.upper else normal
            chance = round(bound.chance, 4) * (alarm is not None)
            judged = Judged(str(ends[at]), reported, round(bound.expected, 3), bound.upper, alarm, chance)
        else:
            reason = f"Earlier years have too few reports at the time of the {step.unit} to {ends[at]}."
        periods.append(judged)
    return Alarms(series.name, str(step), periods, reason)


def _reported_share(series: CleanSeries, step: Step, ends: Days) -> np.ndarray:
    """Of each period's final count, as far as the nowcast can tell. A day that is still to come has none."""
    nowcast, days = series.nowcast, DAILY.ends(step.first_days(ends[0]), ends[-1])
    own = nowcast.share[series.row] * ~nowcast.panel.incomplete[series.row]
    if series.step == DAILY:  # a day without a report is made up for by the next
        own = np.where(np.isnan(nowcast.cases[series.row]) & ~nowcast.estimated[series.row], 1.0, own)
    at = nowcast.panel.ends.searchsorted(days)
    # Without a history of reports, a sudden drop at the end is the only sign.
    doubted = low_last_periods(series.values, series.step) if nowcast.delays is None else 0
    last = series.step.ends_until(series.last_day, doubted + 1)[0]
    is_in = (days >= np.datetime64(series.key.first_day)) & (days <= last)
    return step.totals(days[0], own.take(at, mode="clip") * is_in, "rate").values
