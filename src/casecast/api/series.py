"""Counts as pandas objects, a place at a time, and the way from those back to `Data`."""

from __future__ import annotations

import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from casecast.api.data import Data, listed, load, loaded
from casecast.data.cleaning import clean as cleaning
from casecast.data.periods import by_period, choose_step, clean_values
from casecast.data.reading.files import CaseTable, Source
from casecast.data.reading.table import Vintages
from casecast.data.series import Reported
from casecast.data.steps import DAILY, MONTHLY, WEEK, Step, Unit
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.forecasting.options import Day
from casecast.forecasting.windows import resolve_day
from casecast.settings import parse_settings

log = logging.getLogger(__name__)

Counts: TypeAlias = pd.Series | pd.DataFrame  # daily counts by date, or what `clean` returned


class _History(str):
    """A file's vintages and denominators, in `attrs`. pandas copies and saves those, so this acts as text."""

    table: CaseTable

    def __deepcopy__(self, memo: object) -> _History:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def read(file: Source, place: str | None = None, **options: Any) -> pd.Series:
    """Read one place's new counts, as published.

    Parameters
    ----------
    file : path or DataFrame
        As for `load`.
    place : str, optional
        A name or a code. It is needed when the file has several places.
    **options
        How to read the file, as for `load`.

    Returns
    -------
    Series
        By date. NaN is a day with no report, and a week's total stands on its last day. Of a file with
        vintages it shows the latest, and carries the others to `fit` and `forecast` unless it is edited.

    Raises
    ------
    CasecastError
        If the file cannot be read, or has no such place.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> int(casecast.read(BUNDLED / "cases.csv", "IE")["2021-01-26"])
    928
    """
    table = load(file, **options)
    series = table.find(place)
    counts = series.counts.rename(series.name).rename_axis("date")
    counts.attrs = _about(table, [series])
    return counts


def read_all(file: Source, **options: Any) -> pd.DataFrame:
    """Read every place's new counts as published, without the places that are sums of others.

    Parameters
    ----------
    file : path or DataFrame
        As for `load`.
    **options
        How to read the file, as for `load`.

    Returns
    -------
    DataFrame
        A row a day and a column a place.

    Raises
    ------
    CasecastError
        If the file cannot be read.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> list(casecast.read_all(BUNDLED / "cases.csv"))
    ['Ireland', 'Italy', 'US']
    """
    table = load(file, **options)
    counts = (
        pd.DataFrame({place.name: place.counts for place in table.members}).asfreq("D").rename_axis("date")
    )
    counts.attrs = _about(table, table.members)
    return counts


def clean(
    cases: pd.Series, until: Day | None = None, *, step: Unit = "day", week: str | None = None, **policy: Any
) -> pd.DataFrame:
    """Correct negative counts, batches and gaps in one place's counts, and flag each change.

    Parameters
    ----------
    cases : Series
        New counts by date, as `read` gives them.
    until : str or date, optional
        Cut the series on this day first, so that no later correction reaches it.
    step : {"day", "week", "month"}
        What a row covers. It is dated on its last day.
    week : {"mmwr", "iso"}, optional
        Whether weeks of daily counts end on Saturday, which is the default, or on Sunday.
    **policy
        The keys of the config's `cleaning`, such as `negatives="zero"` or `zeros="keep"`.

    Returns
    -------
    DataFrame
        By date: `cases`, the count as `reported`, the running `total`, and a `flag` where the two differ.

    Raises
    ------
    CasecastError
        If the counts are not numbers by date, or a key is wrong.

    Examples
    --------
    >>> import casecast, pandas as pd
    >>> counts = pd.Series([90, 110, 0, 0, 300, 95, 105], pd.date_range("2021-03-04", periods=7))
    >>> casecast.clean(counts)["cases"].tolist()
    [90.0, 110.0, 100.0, 100.0, 100.0, 95.0, 105.0]
    """
    series, parsed = _series(cases)[0], parse_settings(cleaning.Policy, policy, "clean")
    history = cases.attrs.get("as_read")
    if isinstance(history, _History) and _unchanged([series], history.table):
        series = history.table.find(series.name)  # with its denominators, which weigh a week's days
    cleaned = clean_values(series, parsed, None if until is None else resolve_day(until, series))
    cleaned = by_period(cleaned, choose_step(series.step, step, week), series.step)
    cleaned.attrs = {**cases.attrs, "place": series.name, "policy": asdict(parsed)}
    return cleaned


def is_one_series(cases: object) -> bool:
    return not isinstance(cases, Data | str | os.PathLike)


def as_data(
    cases: Data | PathLike | Counts,
    others: pd.DataFrame | None = None,
    place: Any = None,
    negatives: str | None = None,
) -> tuple[Data, str | None, cleaning.Policy | None]:
    """The data; and if `cases` is one series, its name among them and how it was cleaned."""
    if isinstance(cases, Data | str | os.PathLike):
        return loaded(cases, negatives).including(*listed(place)).up_to_date(), None, None
    series, policy = _series(cases)
    columns = (
        [] if others is None else [column for name, column in others.items() if str(name) != series.name]
    )
    places, about = [series, *(_series(column)[0] for column in columns)], cases.attrs
    table = CaseTable(
        "series",
        about.get("source", "the series given"),
        places,
        about.get("measure", "cases"),
        label=about.get("label", about.get("measure", "cases")),
    )
    history = about.get("as_read")
    if isinstance(history, _History) and _unchanged(places, history.table):
        table = _only(history.table, {place.name for place in places})
    elif history:
        log.warning(
            "These values are no longer as they were read, so the file's denominators and vintages are not "
            "used, and a forecast from a past day can see later revisions. `casecast.load` keeps them."
        )
    return Data.of(table).up_to_date(), series.name, policy


def _unchanged(places: Sequence[Reported], table: CaseTable) -> bool:
    read = {place.name: place.counts.dropna() for place in table.places}
    return all(
        place.name in read and place.counts.dropna().to_dict() == read[place.name].to_dict()
        for place in places
    )


def _only(table: CaseTable, names: set[str]) -> CaseTable:
    """The table with these places alone, and the vintages that have any of them."""
    kept = [one for one in (*table.earlier, table) if any(place.name in names for place in one.places)]

    @cache
    def vintage(at: int) -> CaseTable:
        places = [place for place in kept[at].places if place.name in names]
        return replace(kept[at], places=places, earlier=Vintages(vintage, range(at)))

    return vintage(len(kept) - 1)


def _about(table: CaseTable, places: Sequence[Reported]) -> dict[str, Any]:
    history = _History(table.credit)
    history.table = table
    return {
        **({} if table.as_of is None and places[0].denominator is None else {"as_read": history}),
        "source": table.credit,
        "measure": table.measure,
        "label": table.label,
        "weekly": any(place.weekly for place in places),
        "notes": list(table.notes),
        "kind": places[0].kind,
        "upper": places[0].upper,
        "steps": {place.name: str(place.step) for place in places},
        "true_zeros": [place.name for place in places if place.true_zeros],
        "incomplete_from": {p.name: f"{p.incomplete_from:%F}" for p in places if p.incomplete_from},
        "totals_before": {
            (p.name, f"{p.counts.index[0]:%F}"): p.total_before for p in places if p.total_before
        },
    }


def _series(cases: Counts) -> tuple[Reported, cleaning.Policy]:
    policy = (
        cleaning.Policy(**cases.attrs.get("policy", {})) if hasattr(cases, "attrs") else cleaning.Policy()
    )
    if isinstance(cases, pd.DataFrame) and "cases" in cases:
        table = cases.set_index("date") if "date" in cases else cases
        name = cases.attrs.get("place", "cases")
        given = _reported(table["cases"], name, cases.attrs)
        if "reported" in table:
            # An earlier origin must be cleaned afresh, so go back to the reports unless `cases` was edited.
            published = _reported(table["reported"], name, cases.attrs)
            again = clean_values(published, policy)["cases"]
            if len(again) == len(given.counts) and np.allclose(again, given.counts, equal_nan=True):
                return published, policy
        return given, policy
    if not isinstance(cases, pd.Series):
        raise CasecastError("Give one place's counts: a pandas Series by date, or what `clean` returned.")
    return _reported(cases, "cases" if cases.name is None else str(cases.name), cases.attrs), policy


def _reported(column: pd.Series, name: str, about: Mapping[Any, Any]) -> Reported:
    index = column.index.to_timestamp(how="end") if isinstance(column.index, pd.PeriodIndex) else column.index
    try:
        if not len(index) or index.dtype.kind in "iufb":
            raise ValueError
        days = pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601")).tz_localize(None).normalize()
        counts = pd.Series(column.to_numpy(dtype=float, na_value=np.nan), days).sort_index()
        if days.hasnans or np.isinf(counts).any():
            raise ValueError
    except (TypeError, ValueError):
        raise CasecastError(
            "The counts must be finite numbers, indexed by dates. `casecast.read` gives such."
        ) from None
    if days.has_duplicates:
        raise CasecastError(
            f"{days[days.duplicated()][0]:%Y-%m-%d} is in the index twice. Give one count a day."
        )
    step = _step_of(counts, name, about)
    if len(counts) > 1 and np.diff(counts.index).min() > pd.Timedelta(days=1):  # a row a period
        counts.index = pd.DatetimeIndex(step.last_days(counts.index))
        first_day = pd.Timestamp(str(step.first_days(counts.index[0])))
    else:
        first_day = counts.index[0]
    marked = about.get("incomplete_from", {}).get(name)
    return Reported(
        name,
        counts.reindex(pd.date_range(first_day, counts.index[-1], name="date")),
        about.get("totals_before", {}).get((name, f"{first_day:%F}"), 0.0),
        step=step,
        incomplete_from=pd.Timestamp(marked) if marked else None,
        true_zeros=name in about.get("true_zeros", ()),
        kind=about.get("kind", "count"),
        upper=about.get("upper"),
    )


def _step_of(counts: pd.Series, name: str, about: Mapping[Any, Any]) -> Step:
    """By the spacing of the dates; for a row a day, by what `read` found, if the counts still fit that."""
    days = pd.DatetimeIndex(counts.index)
    apart = np.diff(days).astype("m8[D]").astype(int)
    if len(apart) and not (apart % WEEK).any():
        return Step("week", days[-1].weekday())
    if len(apart) and (days.is_month_start.all() or days.is_month_end.all()):
        return MONTHLY
    steps = about.get("steps", {})
    step = Step.parse(steps.get(name) or (next(iter(steps.values())) if len(steps) == 1 else "day"))
    reports = days[counts.notna().to_numpy()]
    return step if (step.last_days(reports) == reports).all() else DAILY
