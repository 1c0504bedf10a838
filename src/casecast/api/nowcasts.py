"""`casecast.nowcast`."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.api import methods
from casecast.api.data import Data, require_not_inputs
from casecast.api.forecasts import is_by_place, joined
from casecast.api.series import Counts, as_data, is_one_series
from casecast.data.detection.values import IMPORTS
from casecast.data.findings import some_of
from casecast.data.panel import Panel
from casecast.data.periods import choose_step
from casecast.data.steps import longer
from casecast.errors import CasecastError
from casecast.files import PathLike
from casecast.forecasting.engine import Origin
from casecast.forecasting.nowcasting.reporting import disease_named, generation_time
from casecast.forecasting.nowcasting.summary import Summary, summarise
from casecast.forecasting.options import NowcastOptions, takes
from casecast.forecasting.origins import ending_together, panel_known
from casecast.forecasting.quantiles import bands, model_output
from casecast.forecasting.samples import Samples, SeriesSamples, samples_table
from casecast.results.nowcasts import Trend
from casecast.tables.nowcasts import trend_sentences

log = logging.getLogger(__name__)


@takes(NowcastOptions)
def nowcast(cases: Data | PathLike | Counts, **keywords: Any) -> pd.DataFrame:
    """Estimate what the latest counts will be once their reports are in, and how fast they are growing.

    The delays are learnt from the data's vintages. Without vintages or `delay`, the counts are taken as
    final, and a note says so.

    Parameters
    ----------
    cases : Data, path, Series or DataFrame
        What `load` returned, or one place's counts as `read` or `clean` gives them.
    **keywords

    Returns
    -------
    DataFrame
        `date,reported,median,lower_95,upper_95,lower_50,upper_50`, then `growth` a day with its band and
        `chance_of_growth`, and with a generation time `r` and its band. It has the last 28 days, or 8 weeks
        or months, and any earlier ones that are still incomplete. Several places get a `place` column first.
        `attrs["trends"]` has each place's latest figures, with its trend in words and its doubling time.

    Raises
    ------
    CasecastError
        If a name, a date or a number is wrong, or if no place has counts by `until`.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> now = casecast.nowcast(data, place="Ireland", until="2021-01-24", disease="covid-19")
    >>> len(now), bool(now["r_upper_95"].iloc[-1] < 1), now.attrs["trends"][0].word
    (28, True, 'falling')
    """
    options = NowcastOptions.of(keywords)
    generation = generation_time(options.generation_time, options.disease)
    data, own, policy = as_data(cases, place=options.place, negatives=options.negatives)
    by_place, places = is_by_place(data, options, own), data.chosen(own or options.place)
    require_not_inputs([options.plot], [data.path])
    method = methods.method_of(data, options, own or options.place, policy)
    tables, trends, problems = {}, {}, []
    for together in ending_together(places):
        step = longer(
            own_step := together[0].step, choose_step(own_step, options.step, options.week or data.week)
        )
        try:
            origin = Origin(panel_known(data, options.until, together[0]))
        except CasecastError as problem:
            problems.append(problem)
            continue
        samples = origin.nowcast(method, names := [one.name for one in together])
        for name in names:
            try:
                summary = summarise(samples[name], step, generation)
            except CasecastError as problem:
                problems.append(problem)
                continue
            trends[name] = Trend(name, **summary.latest)
            tables[name] = _table(summary, samples[name], options.format, data.measure)
            tables[name].attrs = {"place": name, "notes": []}
            if options.plot:
                ahead = origin.run(replace(method, horizon=step.horizon(origin.panel.origin)), [name])
                _plot(data, summary, ahead, options.plot)
    methods.report_problems(problems, bool(tables))
    if options.disease:
        log.info(
            "R takes a mean of %g days and a standard deviation of %g: %s.", *disease_named(options.disease)
        )
    ordered = [trends[one.name] for one in places if one.name in trends]
    notes = _log_trends(ordered, origin.panel, data.label, by_place)
    if generation and IMPORTS in data.notes:
        log.warning("%s", IMPORTS)
        notes.append(IMPORTS)
    table = joined([tables[trend.place] for trend in ordered], data, by_place, is_one_series(cases))
    table.attrs = {"step": str(step), "notes": notes, "trends": ordered}
    return table


def _table(summary: Summary, samples: SeriesSamples, format: str, measure: str) -> pd.DataFrame:
    if format == "samples":
        ends, paths = summary.finals
        return samples_table(summary.series, ends, paths[samples.order]).dropna()
    if format == "bands":
        return summary.table
    return summary.quantiles() if format == "quantiles" else model_output(summary.quantiles(), measure)


def _log_trends(trends: Sequence[Trend], panel: Panel, label: str, by_place: bool) -> list[str]:
    """A note that every place has is given once."""
    if panel.as_of is not None:
        log.info("Read the reports up to %s.", panel.as_of)
    shared = [note for note in trends[0].notes if all(note in trend.notes for trend in trends)]
    absences = list(dict.fromkeys(one.absence for one in trends if one.absence))
    notes = (
        absences
        + shared
        + [f"{one.place}: {note}" for one in trends for note in one.notes if note not in shared]
    )
    if by_place and (few := [one for one in trends if one.too_few]):
        counts = [one.place + f" ({one.cases})" * (one.cases is not None) for one in few]
        notes.append(
            f"The last two periods have too few cases for a trend or R in {some_of(counts, quoted=False)}."
        )
    for note in notes:
        log.warning("%s", note)
    for sentence in () if by_place else trend_sentences(trends[0], label):
        log.info("%s", sentence)
    return notes


def _plot(data: Data, summary: Summary, samples: Samples, path: PathLike) -> None:
    from casecast.figures.forecast import nowcast_figure, save_forecast

    series, step = summary.series, summary.step
    methods.report_problems(list(samples.failures.values()), any_result=True)
    ahead = bands(samples[series.name].quantiles(step), step) if samples.series else None
    title = series.name if data.named else Path(data.credit).stem
    figure = nowcast_figure(summary.table.set_index("date"), ahead, step, series.kind, title, data.label)
    save_forecast(figure, path, data.credit)
