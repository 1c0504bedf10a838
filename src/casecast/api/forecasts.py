"""`casecast.fit` and `casecast.forecast`."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from casecast.api import methods, pictures
from casecast.api.data import Data, listed, require_not_inputs
from casecast.api.series import Counts, as_data, is_one_series
from casecast.data.periods import choose_step
from casecast.data.steps import WEEK, Step, longer
from casecast.errors import CasecastError
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.fitted_model import FittedModel
from casecast.forecasting.options import FitOptions, ForecastOptions, Printed, takes
from casecast.forecasting.origins import panel_until
from casecast.forecasting.quantiles import bands, model_output
from casecast.forecasting.samples import Samples, SeriesSamples, samples_table
from casecast.forecasting.windows import Span
from casecast.models.interface import Note
from casecast.models.registry import DEFAULT_MODEL, entry
from casecast.settings import require
from casecast.wording import counted

log = logging.getLogger(__name__)

_AFTER_FITTING = ("horizon", "step", "week", "format", "threshold", "paths", "all_places")


@takes(FitOptions)
def fit(cases: Data | Counts, model: Any = DEFAULT_MODEL, **keywords: Any) -> FittedModel:
    """Fit one model to one place, to look at its parameters and fitted values.

    Parameters
    ----------
    cases : Data, Series or DataFrame
        What `load`, `read` or `clean` returned, or any Series of new counts by date.
    **keywords

    Returns
    -------
    FittedModel
        A model that cannot be fitted says why in its `status` and `reason`.

    Raises
    ------
    CasecastError
        If a name, a setting or a date is wrong.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> fitted = casecast.fit(data, "base", place="Ireland", start="2021-01-12", until="2021-02-16")
    >>> fitted.status, round(fitted.parameters["r"], 3)
    ('ok', 0.945)
    """
    options = FitOptions.of({**keywords, "model": model})
    model = options.model
    require(not entry(model).joint, f"{model} is fitted to all regions at once. Use `casecast.forecast`.")
    data, own, policy = as_data(cases, options.others, options.place, options.negatives)
    series = data.find(own or next(iter(listed(options.place)), None))
    [method] = methods.methods_of(data, options, [model], own or options.place, policy)
    method = replace(method, span=Span.of(series, options.start, options.days, options.changes))
    panel = panel_until(methods.with_signals(data, options), options.until, series)
    return Origin(panel).fit(method, [series.name])[series.name]


@takes(ForecastOptions)
def forecast(
    cases: Data | Counts | FittedModel, horizon: int | str | None = None, **keywords: Any
) -> pd.DataFrame:
    """Forecast one place or all of them, with the numbers that `casecast forecast` prints.

    Parameters
    ----------
    cases : Data, Series, DataFrame or FittedModel
        What `load` returned; one place's counts, as `read` or `clean` gives them; or what `fit` returned.
    **keywords

    Returns
    -------
    DataFrame
        `date,median,lower_95,upper_95,lower_50,upper_50`, then for counts the median and 95% band of the
        running total, and of the rate per 100,000 if the population is known. Several places get a `place`
        column first, and one that has no forecast is left out with a warning.
        Each column of `by` follows it. `format="samples"` gives `place,date,sample,value`, from the first
        incomplete period on, and a sample's number names one world in every series.
        For a Series or a FittedModel, `date` is the index.

    Raises
    ------
    CasecastError
        If a name, a setting or a date is wrong, or if the model gives no forecast at all.

    Examples
    --------
    >>> import casecast
    >>> from casecast.paths import BUNDLED
    >>> data = casecast.load(BUNDLED / "cases.csv")
    >>> weeks = casecast.forecast(data, model="naive", until="2021-02-13", step="week", horizon=7)
    >>> weeks[["place", "date"]]
         place       date
    0  Ireland 2021-02-20
    1    Italy 2021-02-20
    2       US 2021-02-20
    """
    options = ForecastOptions.of({**keywords, "horizon": horizon})
    require(
        options.threshold is None or options.format == "bands",
        "A threshold adds a column to the default format. Leave out --format.",
    )
    if isinstance(cases, FittedModel):
        return _from_fit(cases, options, keywords)
    data, own, policy = as_data(cases, options.others, options.place, options.negatives)
    asked, joint = own or options.place, entry(options.model).joint
    by_place = is_by_place(data, options, own, plots_all=joint)
    require_not_inputs([options.plot, options.geotiff], methods.input_files(data, options))
    [method] = methods.methods_of(data, options, [options.model], None if joint else asked, policy)
    data, tables, problems = methods.with_signals(data, options), {}, list[CasecastError]()
    if joint:
        from casecast.api import regional

        regional.check_outputs(data, options)
        places = [max(data.places, key=lambda one: one.counts.index[-1])]
        names = regional.named(data, options)
    else:
        places, names = data.chosen(asked), []
        if method.pooled and len(data.places) > len({one.group for one in data.places}):
            log.info("learning from the file's %s…", counted(len(data.places), data.noun))
    populations, said = {} if joint else {one.name: one.population for one in places}, set[Note]()
    for question in methods.questions(data, places, options, problems):
        own_names = names or method.geography.names if joint and method.geography else question.names
        samples = question.origin.run(question.of(method), own_names)
        problems += samples.failures.values()
        for name, made in samples.series.items():
            tables[name] = _table(made, question.step, options, data.measure, populations.get(name))
            if not (joint or by_place):
                _log_summary(samples, name, question.step, data.label)
        if by_place and not joint:
            _log_doubts(samples, said)
        if joint and tables:
            regional.report(samples.joint_fit, data, options, names, question.step)
        elif options.plot and tables:
            _plot(data, question, method, options)
    methods.report_problems(problems, bool(tables))
    ordered = [tables[name] for name in populations or tables if name in tables]
    return joined(ordered, data, by_place, indexed=is_one_series(cases))


def is_by_place(data: Data, options: Printed, own: str | None, plots_all: bool = False) -> bool:
    """Whether the table gets a `place` column."""
    require(not (options.all_places and options.place), "Choose either --place or --all-places.")
    is_one = isinstance(options.place, str) or (len(data.places) == 1 and not options.all_places)
    by_place = not own and not (is_one and not (data.groups.columns and len(data.chosen(options.place)) > 1))
    pictures.check_plot(options.plot, plots_all or not by_place, data.noun)
    return by_place


def joined(tables: Sequence[pd.DataFrame], data: Data, by_place: bool, indexed: bool) -> pd.DataFrame:
    """Each table has its `place` and its `notes` among its attrs."""
    first, in_bands = tables[0], "median" in tables[0]
    if in_bands and not by_place:
        return first.set_index("date") if indexed else first
    named = [one.assign(place=one.attrs["place"])[["place", *one]] if in_bands else one for one in tables]
    table = data.groups.split(pd.concat(named, ignore_index=True))
    said = (Note.of(note).about(one.attrs["place"]) for one in tables for note in one.attrs["notes"])
    notes = list(map(str, dict.fromkeys(said)))
    table.attrs = {**first.attrs, "place": None, "notes": notes} if by_place else first.attrs
    return table


def _from_fit(fitted: FittedModel, options: ForecastOptions, keywords: Mapping[str, Any]) -> pd.DataFrame:
    usual = {name: repr(value) for name, value in vars(ForecastOptions()).items()}
    given = [
        name for name in keywords if name not in _AFTER_FITTING and repr(keywords[name]) != usual.get(name)
    ]
    require(not given, f"The model is fitted already, so {', '.join(given)} cannot apply. Give it to fit.")
    step = choose_step(fitted.window.step, options.step, options.week)
    table = _table(
        fitted.simulate(methods.horizon_of(step, fitted.origin, options), options.paths), step, options
    )
    return table.set_index("date") if options.format == "bands" else table


def _table(
    made: SeriesSamples,
    step: Step,
    options: ForecastOptions,
    measure: str = "cases",
    population: float | None = None,
) -> pd.DataFrame:
    table = (
        samples_table(made.series, *made.joint(step)) if options.format == "samples" else made.quantiles(step)
    )
    if options.format == "bands":
        table = bands(table, step, population).reset_index()
    elif options.format == "hubverse":
        table = model_output(table, measure)
    if options.threshold is not None:
        table["chance_of_threshold"] = made.chances(options.threshold, step).reindex(table["date"]).to_numpy()
    table.attrs |= {
        "place": made.series.name,
        "origin": str(made.series.origin),
        "notes": list(made.notes),
    }
    return table


def _plot(data: Data, question: methods.Question, method: Method, options: ForecastOptions) -> None:
    [name], panel = question.names, question.origin.panel
    step = longer(panel.step, question.step)
    method = question._replace(horizon=step.horizon(panel.origin, options.horizon)).of(method)
    made = question.origin.run(method, [name])[name]
    ahead, now = _table(made, step, replace(options, format="bands")), pictures.nowcast_rows(made, step)
    pictures.plot(data, ahead, options.plot, policy=method.policy, nowcast=now)


def _log_doubts(samples: Samples, said: set[Note]) -> None:
    """Of many series, only what casts doubt on a forecast is said, and only once."""
    notes = (note.about(name) for name, made in samples.series.items() for note in made.notes)
    for note in dict.fromkeys(note for note in notes if note.kind != "other" and note not in said):
        said.add(note)
        log.log(logging.WARNING if note.is_doubt else logging.INFO, "%s", note)
    for name in samples.series:
        if (window := samples.fits[name].window).late_days > WEEK:
            log.warning("%s has no count after %s, and is forecast from there.", name, window.last_day)


def _log_summary(samples: Samples, name: str, step: Step, label: str) -> None:
    made, window = samples[name], samples.fits[name].window
    late, last = window.late_days, window.last_day
    if samples.panel.as_of is not None:
        log.info("Read the vintage of %s.", samples.panel.as_of)
    first = window.step.first_days(window.ends[:1]).min(initial=last)
    log.info("%s: %s, fitted on %s to %s", name, made.model, first, last)
    if late:
        log.info(
            "the %d days after that are incomplete or have no report yet, so they are forecast too", late
        )
    for note in made.notes:
        log.log(logging.WARNING if note.is_doubt else logging.INFO, "%s", note)
    ends, quantiles = made.totals(step := made.totals_step(step))
    if len(ends):
        style = ",.0f" if window.kind == "count" else ",.4g"
        low, middle, high = (f"{value:{style}}" for value in quantiles[[1, len(quantiles) // 2, -2], 0])
        median = f"{middle} {label}" if window.kind == "count" else middle
        log.info("the %s to %s: %s (95%%: %s to %s)", step.unit, ends[0], median, low, high)
