"""The forecasting stage: `run` with the stored fits, and all that the run's outputs say of its samples."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from casecast.errors import CasecastError
from casecast.files import write_csv
from casecast.forecasting.nowcasting.summary import next_period, summarise
from casecast.forecasting.quantiles import COLUMNS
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
    notes = [[note, Note.of(note).kind] for note in made.notes]
    return {"model": made.model, "notes": notes, "next": next_period(made, made.series.step)}
