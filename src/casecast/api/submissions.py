"""`casecast.submit`."""

import logging
from pathlib import Path
from typing import Any

from casecast.api.data import Data, listed, loaded
from casecast.api.methods import as_date, methods_of, with_signals
from casecast.files import PathLike
from casecast.forecasting.options import SubmitOptions, takes
from casecast.hubs.horizons import calendar_of
from casecast.hubs.model_output import submission_path, write_submission
from casecast.hubs.rows import task_rows
from casecast.hubs.submission import Request, submission
from casecast.hubs.tasks import HORIZON, LOCATION, read_hub
from casecast.models.registry import entry
from casecast.settings import require

log = logging.getLogger(__name__)


@takes(SubmitOptions)
def submit(data: Data | PathLike, **keywords: Any) -> Path:
    """Write one round's file for a forecast hub, from what was known at its deadline. Nothing is sent.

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
    model, target, day = options.model, options.target, options.round
    require(entry(model).forecasts, f"{model} makes no forecast, so it cannot be submitted.")
    hub, data = read_hub(options.tasks), loaded(data, options.negatives)
    hub_round = hub.round(day if isinstance(day, str) else f"{day:%F}")
    path = submission_path(options.output, hub_round, options.model_id, options.format)
    calendar = calendar_of(hub_round, target, as_date(options.horizon_zero))
    if options.nearest_weeks:
        calendar = calendar.in_weeks_of(data.places[0].step)
    request = Request(
        hub_round,
        calendar,
        task_rows(hub_round, target, calendar, dict(options.task or {})),
        as_date(options.deadline) or hub_round.deadline or calendar.zero.date(),
        places=listed(options.place),
        codes=options.code or {},
        skip_unknown=options.skip_unknown,
        allow_stale=options.allow_stale,
    )
    [method] = methods_of(data, options, [model])
    rows = submission(with_signals(data, options), request, method)
    write_submission(path, rows, hub, hub_round)
    counted = [
        f"{name}s: {count}"
        for name in (LOCATION, HORIZON)
        if name in rows and (count := rows[name].nunique())
    ]
    log.info("The file meets the task file's rules (%s).", ", ".join([*counted, f"rows: {len(rows):,}"]))
    return path
