"""The forecasting stage: `run` with the stored fits, and all that the run's outputs say of its samples."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, WEEK
from casecast.errors import CasecastError
from casecast.files import write_csv
from casecast.forecasting.nowcasting.summary import period_total, summarise
from casecast.forecasting.quantiles import COLUMNS, quantiles_of, rounded
from casecast.forecasting.samples import SeriesSamples
from casecast.models.interface import Note, general_notes
from casecast.models.registry import entry, headline_order
from casecast.results import filenames
from casecast.results.store import Record, read_span, write_record
from casecast.results.vintages import StoredData
from casecast.workflow.stages.fit import report_fault

log = logging.getLogger(__name__)


def forecast_place(
    place: str,
    models: Sequence[str],
    horizon: int | str,
    paths: int,
    seed: int,
    threshold: float | None = None,
) -> None:
    forecast_places({place: threshold}, models, horizon, paths, seed, StoredData())


def forecast_places(
    thresholds: Mapping[str, float | None],
    models: Sequence[str],
    horizon: int | str,
    paths: int,
    seed: int,
    stored: StoredData,
    generation_time: Sequence[float] | None = None,
) -> None:
    """`thresholds` has each place's slug. The nowcast and the outlook are its headline model's."""
    records = {
        slug: Record(points={}, failures={}, chances={}, notes={}, by_period=True) for slug in thresholds
    }
    tables = defaultdict[str, dict[str, pd.DataFrame]](dict)
    for model in headline_order(model for model in models if entry(model).forecasts):
        together, slugs = defaultdict[tuple, dict](dict), {}
        for slug in thresholds:
            if fitted := stored.fitted(slug, model, seed, paths):
                origin, method, name, fit = fitted
                method = replace(method, horizon=origin.panel.step.horizon(origin.panel.origin, horizon))
                together[origin, method][name], slugs[origin, name] = fit, slug
        for (origin, method), fits in together.items():
            samples = origin.run(method, fits, fits)
            for name, failure in samples.failures.items():
                if fits[name][1].status == "ok":
                    reason = getattr(failure, "reason", str(failure))
                    records[slugs[origin, name]]["failures"][model] = reason
                    report_fault(model, reason)
                    log.info("%s", failure)
            for note in general_notes(note for made in samples.series.values() for note in made.notes):
                log.warning("%s", note)
            for name, made in samples.series.items():
                slug, record = slugs[origin, name], records[slugs[origin, name]]
                record["points"][model], tables[slug][model] = made.point, made.quantiles()
                record["notes"][model] = general_notes(made.notes)
                if (threshold := thresholds[slug]) is not None:
                    record["chances"][model] = _chances(made, threshold)
                if "outlook" not in record:
                    record["outlook"] = _outlook(made)
                if "nowcast" not in record and not entry(model).phased:
                    record["nowcast"] = _nowcast(made, generation_time)
    for slug, record in records.items():
        dated = read_span(slug)
        if "nowcast" not in record and not dated.problem:
            origin, method, name = stored.origin(slug, dated, dated.needs_panel)
            record["nowcast"] = _nowcast(origin.nowcast(method, [name])[name], generation_time)
        write_record(filenames.POINTS.format(place=slug), record, indent=None)
        own = [tables[slug][model] for model in models if model in tables[slug]]
        table = pd.concat(own).assign(place=dated.place) if own else pd.DataFrame(columns=COLUMNS)
        write_csv(filenames.QUANTILES.format(place=slug), stored.groups(slug).split(table))


def _chances(made: SeriesSamples, threshold: float) -> list[Record]:
    """The rows of results/thresholds.csv, for each period of the data's step."""
    about = {"origin": str(made.series.origin), "target": made.series.step.adjective}
    return [
        {**about, "date": f"{day:%F}", "threshold": threshold, "chance": chance}
        for day, chance in made.chances(threshold, made.series.step).items()
    ]


def _nowcast(made: SeriesSamples, generation_time: Sequence[float] | None) -> Record | None:
    try:
        summary = summarise(made, made.series.step, generation_time)
    except CasecastError as problem:
        log.info("There is no nowcast. %s", problem)
        return None
    rows = summary.table.assign(date=summary.table["date"].dt.strftime("%F"))
    return {"rows": rows.to_dict("list"), "trend": summary.latest}


def _outlook(made: SeriesSamples) -> Record:
    """The last reported week or month beside the next, path by path, as the fields of a NextPeriod."""
    series, last = made.series, made.series.last_day
    about = {"model": made.model, "notes": [[note, Note.of(note).kind] for note in made.notes], "next": None}
    # The week after the last report, or if that one is over the first whole week after the origin.
    step = series.step.or_weeks(series.origin if last + WEEK <= series.origin else last)
    ends, ahead = made.ahead(step)
    if len(series.values) < series.step.cycle or not len(ends):
        return about
    if series.step == DAILY and step != made.totals_step():  # no table has these weeks as they are published
        ahead = made.between(ends[0] - WEEK + 1, ends[0], step).values
    now, coming = period_total(made, last), ahead[:, 0]
    whole = series.whole and series.kind == "count"
    change = coming.round() - now.round() if whole else coming - now
    lower, median, upper = rounded(
        quantiles_of(ahead[:, :1], np.array([0.025, 0.5, 0.975]))[:, 0], series.kind, 0 if whole else 3
    )
    return about | {
        "next": {
            "last_end": str(last),
            "end": str(ends[0]),
            "last": rounded(np.median(now, keepdims=True), series.kind, 1)[0],
            "lower": lower,
            "median": median,
            "upper": upper,
            "chance_of_rise": (change > 0).mean().round(4),
            "chance_of_fall": (change < 0).mean().round(4),
        }
    }
