"""`casecast.submit`."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from casecast.api.data import Data, listed, load_with
from casecast.api.methods import as_date, methods_of, with_signals
from casecast.data.detection.filters import comparable
from casecast.data.options import ReadOptions
from casecast.data.reading.files import column_values
from casecast.files import PathLike
from casecast.forecasting.options import SubmitOptions, takes
from casecast.hubs.horizons import calendar_of
from casecast.hubs.model_output import submission_path, write_submission
from casecast.hubs.rows import task_rows
from casecast.hubs.submission import Request, submission
from casecast.hubs.targets import source_of
from casecast.hubs.tasks import HORIZON, LOCATION, HubRound, read_hub
from casecast.models.registry import entry
from casecast.settings import require

log = logging.getLogger(__name__)

_TARGET = "target"  # the column of a hub's time series


@takes(SubmitOptions)
def submit(data: Data | PathLike, **keywords: Any) -> Path:
    """Write one round's file for a forecast hub, from what was known at its deadline. Nothing is sent.

    If the round has a file already, its rows of other targets are kept.

    Parameters
    ----------
    data : Data or path
        What `load` returned.
    **keywords

    Returns
    -------
    Path
        The file, which has been checked against the task file's rules.

    Raises
    ------
    CasecastError
        If the data are stale, or if the file would break a rule. Nothing is written then.

    Examples
    --------
    >>> import casecast, json, pathlib, tempfile
    >>> from casecast.paths import BUNDLED
    >>> hub = pathlib.Path(tempfile.mkdtemp())
    >>> ids = {"reference_date": ["2021-02-20"], "target": ["cases"], "horizon": [0, 1], "location": ["IE"]}
    >>> about = {"target_id": "cases", "target_keys": {"target": "cases"}, "time_unit": "week"}
    >>> levels = {"output_type_id": {"required": [0.25, 0.5, 0.75]}, "value": {"type": "double"}}
    >>> task = {
    ...     "task_ids": {name: {"required": None, "optional": values} for name, values in ids.items()},
    ...     "output_type": {"quantile": levels},
    ...     "target_metadata": [{**about, "is_step_ahead": True}],
    ... }
    >>> rounds = [{"round_id_from_variable": True, "round_id": "reference_date", "model_tasks": [task]}]
    >>> _ = (hub / "tasks.json").write_text(json.dumps({"rounds": rounds}))
    >>> casecast.submit(
    ...     casecast.load(BUNDLED / "cases.csv"), tasks=hub / "tasks.json", target="cases",
    ...     round="2021-02-20", model_id="MyTeam-casecast", output=hub, place="Ireland", model="naive",
    ... ).name
    '2021-02-20-MyTeam-casecast.csv'
    """
    options = SubmitOptions.of(keywords)
    given = data.reading if isinstance(data, Data) else ReadOptions().for_cleaning(options.negatives)
    return submit_from(data, given, options)


def submit_from(source: Data | PathLike, reading: ReadOptions, options: SubmitOptions) -> Path:
    """`reading` is how the source was read, or is to be."""
    from casecast.hubs.metadata import checked_metadata

    model, day, names = options.model, options.round, list(dict.fromkeys(listed(options.target)))
    require(entry(model).forecasts, f"{model} makes no forecast, so it cannot be submitted.")
    require(names, "Name at least one of the hub's targets.")
    hub = read_hub(options.tasks)
    hub_round = hub.round(day if isinstance(day, str) else f"{day:%F}")
    path = submission_path(options.output, hub_round, options.model_id, options.format)
    sources = {name: source_of(hub_round, name) for name in names}
    inputs = "; ".join([*dict.fromkeys(sources.values()), *["other signals"] * bool(listed(options.signals))])
    metadata = checked_metadata(options.tasks, options.model_id, model, inputs)
    tables, replaced = [], []
    for values in dict.fromkeys(sources.values()):
        data = _values_of(values, source, reading, hub_round, several=len(set(sources.values())) > 1)
        calendar = calendar_of(hub_round, values, as_date(options.horizon_zero))
        if options.nearest_weeks:
            calendar = calendar.in_weeks_of(data.places[0].step)
        rows = [
            one
            for name in names
            if sources[name] == values
            for one in task_rows(hub_round, name, calendar, dict(options.task or {}), options.samples)
        ]
        request = Request(
            hub_round,
            calendar,
            rows,
            values,
            as_date(options.deadline),
            places=listed(options.place),
            codes=options.code or {},
            skip_unknown=options.skip_unknown,
            allow_stale=options.allow_stale,
        )
        [method] = methods_of(data, options, [model])
        tables.append(submission(with_signals(data, options), request, method))
        replaced += [one.fixed for one in rows]
    new = pd.concat(tables, ignore_index=True)
    if options.samples and not (new["output_type"] == "sample").any():
        log.warning("None of these targets takes samples, so there are none.")
    cells = write_submission(path, new, hub, hub_round, replaced)
    counted = [
        f"{name}s: {count}" for name in (LOCATION, HORIZON) if name in new and (count := new[name].nunique())
    ]
    kept = f" It keeps {len(cells) - len(new):,} rows of other targets." * (len(cells) > len(new))
    log.info(
        "The file meets the task file's rules (%s).%s", ", ".join([*counted, f"rows: {len(new):,}"]), kept
    )
    if metadata:
        metadata.write_if_absent()
    return path


def _values_of(
    target: str, source: Data | PathLike, reading: ReadOptions, hub_round: HubRound, several: bool
) -> Data:
    """A hub's own time series holds all of its targets, and only this one's rows are read."""
    file: Any = source.source if isinstance(source, Data) else source
    is_gone = isinstance(source, Data) and (file is None or (source.path and not source.path.exists()))
    is_chosen = any(one.column.lower() == _TARGET for one in reading.filters)
    held = set() if is_gone or is_chosen else set(map(comparable, column_values(file, reading, _TARGET)))
    # Elsewhere a column of that name can hold anything, even the counts.
    held = held if held & set(map(comparable, hub_round.targets)) else set()
    require(
        held or not several,
        f"These targets have different values, so the file needs a column {_TARGET!r} and no --where on it. "
        "Or submit each from its own file: the round's file keeps the others' rows.",
    )
    if held - {comparable(target)}:
        return load_with(file, replace(reading, where=(*map(str, reading.filters), f"{_TARGET}={target}")))
    return source if isinstance(source, Data) else load_with(file, reading)
