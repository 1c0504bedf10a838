"""`casecast.page`. It is not called `report`, which is the name of a subpackage."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import pandas as pd

from casecast.api import methods
from casecast.api.data import Data, listed, loaded, require_not_inputs
from casecast.data.steps import DAILY
from casecast.errors import CasecastError
from casecast.evaluation.baselines import baseline_at
from casecast.evaluation.rolling_origin import backtest
from casecast.files import PathLike, atomic
from casecast.forecasting.engine import Method
from casecast.forecasting.nowcasting.reporting import generation_time
from casecast.forecasting.nowcasting.summary import next_period, summarise
from casecast.forecasting.options import BacktestOptions, PageOptions, takes
from casecast.forecasting.origins import dates_a_period, forecast_dates, series_in
from casecast.forecasting.quantiles import COLUMNS, scored_step
from casecast.forecasting.windows import Span
from casecast.models.interface import Note
from casecast.models.registry import BASELINE, entry
from casecast.report.page.findings import Findings, PlaceFindings
from casecast.results.nowcasts import Trend
from casecast.results.outlook import NextPeriod
from casecast.results.place import signal_weights
from casecast.seasons.alarms import alarms_of
from casecast.seasons.outlook import season_of
from casecast.settings import require
from casecast.wording import counted

log = logging.getLogger(__name__)

_PERIODS_BACKTESTED = 4  # of weekly or monthly values


@takes(PageOptions)
def page(data: Data | PathLike, output: PathLike, **keywords: Any) -> None:
    """Write the web page that `casecast report` writes: one file, which needs no server and no network.

    Parameters
    ----------
    data : Data or path
        What `load` returned.
    **keywords

    Raises
    ------
    CasecastError
        If a name, a setting or a date is wrong, if the first model gives no forecast at all, or if the
        boundaries name none of the places.

    Examples
    --------
    >>> import casecast, pathlib, tempfile
    >>> from casecast.paths import BUNDLED
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "page.html")
    ...     casecast.page(casecast.load(BUNDLED / "cases.csv"), file, model="base", origins=2)
    ...     "Daily cases in 3 places" in file.read_text(encoding="utf-8")
    True
    """
    from casecast.report.page.boundaries import find_boundaries
    from casecast.report.page.data import page_data
    from casecast.report.page.render import render_page

    options = PageOptions.of({**keywords, "output": output})
    require(
        options.origins >= 0, f"The number of past origins must not be negative, and is {options.origins}."
    )
    data = loaded(data, options.negatives).including(*listed(options.place)).up_to_date()
    require_not_inputs([output], [options.boundaries, *methods.input_files(data, options)])
    boundaries, places = options.boundaries or options.regions, data.chosen(options.place)
    if boundaries:
        find_boundaries(places, boundaries)  # a file that does not fit is refused before the work
    farthest = baseline_at(_PERIODS_BACKTESTED, places[0].step.unit)
    first, *others = dict.fromkeys([*listed(options.model), BASELINE, farthest])
    chosen = methods.methods_of(data, options, [first], options.place)
    chosen += [replace(chosen[0], model=model, settings={}) for model in others]
    data, problems = methods.with_signals(data, options), list[CasecastError]()
    questions = list(methods.questions(data, places, options, problems, whole=True))
    with atomic(output) as scratch:  # an unwritable file is refused before the work
        log.info("forecasting %s…", counted(len(places), data.noun))
        found = {
            one.name: one
            for question in questions
            for one in _findings(data, question, chosen, options, problems)
        }
        methods.report_problems(problems, any(one.model for one in found.values()))
        shown = [found[one.name] for one in places if one.name in found]
        past = _past_forecasts(data, questions, chosen, options)
        said = chain(*(one.notes for one in shown), *past.attrs["notes"].values())
        trained = dict.fromkeys(note for note in said if Note.of(note).kind == "in_sample")
        notes = {"Training data": trained, "Notes on the file": data.notes}
        findings = Findings(
            label=data.label,
            source=data.credit,
            table=data,
            series={one.name: one.series for one in shown},
            places=shown,
            method=chosen[0],
            backtest=past,
            boundaries=boundaries,
            notes=[(term, " ".join(own)) for term, own in notes.items() if own],
            noun=data.noun,
        )
        scratch.write_text(render_page(page_data(findings)), encoding="utf-8", newline="\n")
    log.info("wrote %s", output)


def _findings(
    data: Data,
    question: methods.Question,
    chosen: Sequence[Method],
    options: PageOptions,
    problems: list[CasecastError],
) -> list[PlaceFindings]:
    """A series' headline is from the first model that was asked for and has a forecast of it."""
    origin, step, found = question.origin, question.step, []
    generation = generation_time(options.generation_time, options.disease)
    latest = {one.name: one for one in data.places}
    runs = {method.model: origin.run(question.of(method), question.names) for method in chosen}
    for name in question.names:
        made = {model: samples[name] for model, samples in runs.items() if name in samples.series}
        model = next((model for model in listed(options.model) if model in made), None)
        if model is None:
            problems.append(runs[chosen[0].model].failures[name])
        if name not in origin.panel.rows:
            continue
        fit = runs[model].fits.get(name) if model else None
        tables = [samples.quantiles(step) for samples in made.values()]
        coming = next_period(made[model], step) if model else None
        place = PlaceFindings(
            name=name,
            series=latest[name],
            seen=series_in(origin.panel, name),
            step=step,
            forecasts=pd.concat(tables) if tables else pd.DataFrame(columns=COLUMNS),
            model=model,
            problem="" if model else getattr(problems[-1], "reason", str(problems[-1])),
            notes=made[model].notes if model else (),
            coming=NextPeriod(**coming) if coming else None,
            signal_weights=signal_weights(fit.parameters.to_dict()) if fit else {},
        )
        if model and not entry(model).joint:
            method = question.of(next(one for one in chosen if one.model == model))
            periods = scored_step(step, options.week or data.week)
            season = season_of(origin, method, name, periods, options, runs[model].stored)[0]
            place = replace(
                place, season=season, alarms=alarms_of(made[model].series, periods, options.alpha)
            )
        if model and options.threshold is not None:
            place = replace(
                place, threshold=(options.threshold, made[model].chances(options.threshold, step))
            )
        try:
            summary = summarise(
                made[model] if model else origin.nowcast(chosen[0], [name])[name], step, generation
            )
            place = replace(place, trend=Trend(name, **summary.latest), nowcast=summary.table)
        except CasecastError as problem:
            log.info("%s has no trend. %s", name, problem)
        found.append(place)
    return found


def _past_forecasts(
    data: Data, questions: Sequence[methods.Question], chosen: Sequence[Method], options: PageOptions
) -> pd.DataFrame:
    """From the last dates before the forecast's, a week or more apart. A short file has none."""
    panels, week = [question.origin.panel for question in questions], options.week or data.week
    step = scored_step(panels[0].step, week)
    weeks = BacktestOptions.weeks if panels[0].step == DAILY else _PERIODS_BACKTESTED
    now = max(
        (pd.Timestamp(one.as_of) - pd.Timedelta(days=1)).date() if one.as_of else one.origin for one in panels
    )
    dates = forecast_dates(data, step, dates_a_period(data, step), end=now)
    past = [replace(one, span=Span(days=options.days), interventions=()) for one in chosen]
    asked = {name: past for question in questions for name in question.names}
    log.info("backtesting…")
    return backtest(
        data, [(day, asked) for day in dates[max(len(dates) - options.origins, 0) :]], weeks, week
    )
