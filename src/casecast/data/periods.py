"""A series of counts, rates or shares, cleaned and summed into weeks or months."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import get_args

import numpy as np
import pandas as pd

from casecast.data.cleaning.clean import DEFAULT_POLICY, Policy, clean, cut_at
from casecast.data.series import Reported
from casecast.data.steps import DAILY, LAST_WEEKDAY, Step, Unit
from casecast.errors import CasecastError

PARTIAL = "partial"  # the flag of a period that the series covers only in part
_DECIMALS, _LEVEL_DECIMALS = 9, 13


def choose_step(own: Step, unit: Unit | None, week: str | None = None) -> Step:
    """The step that `--step` asks for, or the series' own. Weekly counts keep their weeks.

    Daily counts get MMWR weeks by default, as backtests and the forecast hubs do.
    """
    if unit not in (None, *get_args(Unit)) or week not in (None, *LAST_WEEKDAY):
        raise CasecastError(
            f"The step is day, week or month, and the week mmwr or iso; not {unit!r} and {week!r}."
        )
    if unit is None or unit == own.unit:
        return own
    return Step(unit, LAST_WEEKDAY[week or "mmwr"]) if unit == "week" else Step(unit)


def clean_values(
    reported: Reported, policy: Policy = DEFAULT_POLICY, until: pd.Timestamp | date | str | None = None
) -> pd.DataFrame:
    """The daily series that `casecast clean` prints: `clean` for counts, `clean_levels` for the rest."""
    return clean(reported, policy, until) if reported.kind == "count" else clean_levels(reported, until)


def by_period(cleaned: pd.DataFrame, step: Step, own: Step = DAILY) -> pd.DataFrame:
    """What `clean_values` gave, with a row a period, dated on its last day. `own` is the step as published.

    Counts are summed. Rates and shares, which have no total, are averaged, by their denominators if any.
    """
    if step == DAILY:
        return cleaned
    periods = pd.DatetimeIndex(step.last_days(cleaned.index), name="date")
    table = cleaned[["cases", "reported"]].groupby(periods).sum(min_count=1)
    table["total"] = cleaned["total"].groupby(periods).last()
    if levels := cleaned["total"].isna().all():
        wholes = cleaned.get("denominator")
        weights = pd.Series(1.0, cleaned.index) if wholes is None else _by_day(wholes, own)
        weights = weights.where(cleaned["cases"].notna())
        sums = weights.groupby(periods).sum(min_count=1)
        table["cases"] = (cleaned["cases"] * weights).groupby(periods).sum(min_count=1) / sums
        table["reported"] = table["reported"] if step == own else np.nan
    table = table.round(_LEVEL_DECIMALS if levels else _DECIMALS)  # seven sevenths are a whole again
    # That a week's total was spread over its days is no change to the week.
    flags = cleaned["flag"].where(
        (cleaned["flag"] != "") & ((cleaned["flag"] != own.adjective) | (step != own))
    )
    table["flag"] = flags.groupby(periods).first().fillna("")
    counted = cleaned["cases"].groupby(periods).count().to_numpy()
    table.loc[(counted > 0) & (counted < step.lengths(table.index)), "flag"] = PARTIAL
    return table.assign(denominator=sums.round(_DECIMALS)) if "denominator" in cleaned else table


def _by_day(totals: pd.Series, step: Step) -> pd.Series:
    """Each period's total, in equal parts on its days."""
    ends = pd.DatetimeIndex(step.last_days(totals.index))
    return pd.Series(totals.reindex(ends).to_numpy() / step.lengths(totals.index), totals.index)


def at_step(series: Reported, step: Step) -> Reported:
    """The series as if it had been published at a longer step. Periods that it covers in part are dropped.

    Days are summed as published, since cleaning would let a later report change an earlier period.
    Rates and shares are averaged as `by_period` does.
    """
    if step.mean_days <= series.step.mean_days:
        return series
    if series.kind != "count":
        counts = clean_levels(series)["cases"]
    else:
        counts = series.counts if series.step == DAILY else clean(series)["cases"]
    counts = counts[: counts.last_valid_index()]
    last_days, (totals, reports) = step.totals(counts.index[0], [counts.fillna(0.0), counts.notna()])
    if not len(last_days):
        raise CasecastError(f"{series.name} has no whole {step.unit} of counts. Use a shorter step.")
    days = pd.date_range(str(step.first_days(last_days)[0]), str(last_days[-1]), name="date")
    marked = series.incomplete_from
    values, wholes = pd.Series(np.where(reports, totals, np.nan), pd.DatetimeIndex(last_days)), None
    before = series.total_before + float(counts[counts.index < days[0]].sum())
    if series.kind != "count":
        means = by_period(clean_levels(series), step, series.step).reindex(days)
        values, wholes, before = means["cases"].rename(None), means.get("denominator"), 0.0
    parts = []
    for part in series.parts:
        with suppress(CasecastError):  # it has no whole period yet
            parts.append(at_step(part, step))
    return replace(
        series,
        counts=values.reindex(days),
        denominator=wholes,
        total_before=before,
        step=step,
        parts=tuple(parts),
        weekly=step.unit == "week",
        incomplete_from=None if marked is None else pd.Timestamp(str(step.first_days(marked))),
    )


def clean_levels(reported: Reported, until: pd.Timestamp | date | str | None = None) -> pd.DataFrame:
    """The columns of `clean`, and any `denominator`. Each day has its period's value, and there is no total.

    No part of a rate or a share is moved to another day, and 0 is ordinary. A negative value is blank.
    """
    published = cut_at(reported, until)
    days, step = pd.DatetimeIndex(published.index, name="date"), reported.step
    values = published.reindex(pd.DatetimeIndex(step.last_days(days))).to_numpy(dtype=float)
    blank = np.isnan(values)
    reasons = {
        "late": np.logical_and.accumulate(blank[::-1])[::-1],
        "withheld": days.isin(() if reported.withheld is None else reported.withheld),
        "missing": blank,
        "negative": values < 0,
        "incomplete": days >= (reported.incomplete_from or pd.Timestamp.max),
    }
    flags = np.select(list(reasons.values()), list(reasons), "" if step == DAILY else step.adjective)
    columns = {"cases": np.where(values < 0, np.nan, values), "reported": published, "total": np.nan}
    table = pd.DataFrame({**columns, "flag": flags.astype(object)}, index=days)
    return table if reported.denominator is None else table.assign(denominator=reported.denominator)
