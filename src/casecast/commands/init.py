"""Write a commented config.yaml, for `casecast run` to use.

With --file it is made for that file of counts. Without, it is that of Gibbons's thesis, with every section.
"""

from __future__ import annotations

import argparse
import logging
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from casecast.commands.options import add_reading_flags, reading_options
from casecast.errors import CasecastError
from casecast.files import write_text
from casecast.paths import ROOT
from casecast.wording import period_of

if TYPE_CHECKING:
    from casecast.data.reading.table import CaseTable

log = logging.getLogger(__name__)

EXAMPLES = """\
casecast init
casecast init my-study && cd my-study && casecast run --cores 2
casecast init flu --file influenza.tsv --where age_group=all"""

_MAX_PLACES_DRAWN = 30
_MAX_PLACES_BACKTESTED = 250  # a first run on thousands of districts would take an hour
_BACKTESTED_MODELS = ["naive", "ensemble"]
# Two of these search anew for each place every week, so many places get only the backtested ones.
_MODELS = ["naive", "holt_winters", "arima", "ensemble"]
# Weekly and monthly counts are backtested over a year, so that the scores hold a peak as well as a trough.
_BACKTESTS = {
    "day": {"origins": 8, "ahead": 2},
    "week": {"origins": 52, "ahead": 4},
    "month": {"origins": 12, "ahead": 3},
}
_TEMPLATE = """\
# Run with: casecast run --cores 2
# A key that is not here has its default. The manual's page "Every key of the config" has them all.

# These keys pin how the file is read, and a file that no longer fits is refused: see `casecast inspect`.
cases:
{cases}

# A list of names, or `all` for every place that is not a sum of others.
places: {places}
include_total: true # with `all`, the file's total too, if it has one

step: {step} # day, week or month sums the counts to that; null keeps the file's own, a {own}
# The models are fitted up to `end`, on {window} unless you give `days` or `start`. `last` forecasts what is
# still to come. An earlier end, such as {held_back}, tests the forecasts on what followed.
window: {{end: last}}
horizon: {horizon} # days to forecast

models: {models} # add your own as a .py file, whose code is then run
settings:
  ensemble: {{pool: true}} # learn from the file's other places too

outputs: {outputs}
backtest:
  models: {backtested}
  origins: {origins} # how many past dates to forecast from
  every: {every} # keep every nth {period}, or vintage
  weeks: {ahead} # the {period}s to forecast and score
  sample: {sample} # how many places, when `places` is `all`
batch: # when there are many places
  size: 100 # the places in one job
  figures: {figures} # draw each place's figures
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", default=".", metavar="DIR", help="made if need be (default: here)")
    add("--file", metavar="FILE", help="your file of counts, or folder of dated downloads")
    add("--place", metavar="P", action="append", help="can be repeated (default: every place)")
    add("--step", choices=("day", "week", "month"), help="sum the counts to this (default: the file's own)")
    add_reading_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    path = Path(arguments.folder, "config.yaml")
    if path.exists():
        raise CasecastError(
            f"{path} is there already, and is left as it is. Move it, or name another folder."
        )
    options = reading_options(arguments)
    if arguments.file is None:
        reading = any(value not in (None, ()) and value is not False for value in asdict(options).values())
        if arguments.place or arguments.step or reading:
            raise CasecastError("Those options apply to a file of counts. Name it with --file FILE.")
        text = (ROOT / "config.yaml").read_text(encoding="utf-8")
    elif arguments.file == "-":
        raise CasecastError("The workflow needs a file, not standard input. Save the table first.")
    else:
        from casecast.data.reading.files import read_cases

        text = _config_for(read_cases(arguments.file, options), arguments)
    write_text(path, text)
    log.info("wrote %s; edit it, then run `casecast run --cores 2` in its folder", path)


def _config_for(table: CaseTable, arguments: argparse.Namespace) -> str:
    from casecast.data.periods import choose_step
    from casecast.forecasting.origins import dates_a_period
    from casecast.forecasting.quantiles import scored_step
    from casecast.workflow.own_file import HORIZON_DAYS, MAX_UNBATCHED_PLACES, held_back
    from casecast.workflow.stages.prepare import all_places

    chosen = [one for name in arguments.place or () for one in table.find_all(name)]
    places = chosen or all_places(table, True)
    own = places[0].step
    step = choose_step(own, arguments.step)
    assert table.description is not None
    cases = {"file": arguments.file, **table.description.pinned}
    for key in ("file", "population"):
        if key in cases and (file := Path(str(cases[key])).expanduser()).exists():
            cases[key] = str(file if file.is_absolute() else os.path.relpath(file, arguments.folder))
    named = arguments.place or len(places) <= MAX_UNBATCHED_PLACES
    return _TEMPLATE.format(
        cases="\n".join(f"  {key}: {_yaml(value)}" for key, value in cases.items()),
        places=_yaml([place.name for place in places]) if named else "all",
        step=_yaml(arguments.step),
        own=own.unit,
        window=f"{round(step.default_window / step.mean_days)} {step.unit}s",
        held_back=held_back(step.unit),
        horizon=HORIZON_DAYS[step.unit],
        models=_yaml(_MODELS if named else _BACKTESTED_MODELS),
        backtested=_yaml(_BACKTESTED_MODELS),
        outputs=_yaml(["figures", "tables", "backtest", "report"]),
        period=period_of(step.unit),
        **_BACKTESTS[step.unit],
        every=dates_a_period(table, scored_step(step)),
        sample="all" if len(places) <= _MAX_PLACES_BACKTESTED else _MAX_PLACES_BACKTESTED,
        figures=_yaml(len(places) <= _MAX_PLACES_DRAWN),
    )


def _yaml(value: Any) -> str:
    """On one line, and quoted where YAML would take it for something else."""
    import yaml

    listed = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=float("inf"))
    return listed.strip()[1:-1]
