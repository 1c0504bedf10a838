"""A backtest: `run` from each of some past days, for the weekly or monthly totals that followed."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from casecast.data.reading.table import CaseTable, usual_step
from casecast.data.steps import MONTHLY, Days, Floats, Step
from casecast.evaluation.intervals import KEY
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.fitted_model import NoForecast
from casecast.forecasting.options import MAX_MONTHS, MAX_WEEKS
from casecast.forecasting.origins import panel_on
from casecast.forecasting.quantiles import QUANTILES, scored_step
from casecast.models.interface import general_notes
from casecast.models.registry import entry
from casecast.settings import require

log = logging.getLogger(__name__)

Round = tuple[pd.Timestamp, Mapping[str, Sequence[Method]]]  # a forecast date, and each series' methods
Row = tuple[str, pd.Timestamp, str, Sequence[int], Days, Floats]  # the last is periods × QUANTILES
Outcome = tuple[dict[str, Any], Sequence[str]]  # a task's `totals`, and its model's general notes


class Task(NamedTuple):
    """One method's forecasts from what was known on one day."""

    day: pd.Timestamp
    origin: Origin
    method: Method
    names: list[str]
    step: Step  # of the totals
    periods: int

    def totals(self) -> dict[str, Any]:
        """By name: the quantiles of each period's total, a row a period; or why the model gave none."""
        return self.run()[0]

    def run(self) -> Outcome:
        last = self.step.ends_after(self.day, self.periods)[-1].item()
        samples = self.origin.run(
            replace(self.method, horizon=(last - self.origin.panel.origin).days), self.names
        )
        found: dict[str, Any] = {}
        for name in self.names:
            try:
                found[name] = samples[name].totals(self.step).values.T[-self.periods :]
            except NoForecast as failure:
                found[name] = failure.reason
        return found, general_notes(note for one in samples.series.values() for note in one.notes)


def backtest(
    data: CaseTable,
    rounds: Iterable[Round],
    weeks: int,
    week: str | None = None,
    history: int | None = None,
    run: Callable[[Task], Outcome] = Task.run,
) -> pd.DataFrame:
    """`model,forecast_date,location,horizon,target_end_date,quantile,value`.

    `weeks` are months of monthly counts. A model that is skipped or fails has no rows there, and no other
    model stands in. The workflow passes a `run` that remembers earlier runs. Each model's general notes are
    logged once, and kept by model in `attrs["notes"]`.
    """
    steps = {place.name: place.step for place in data.every_place}
    unit, most = ("months", MAX_MONTHS) if usual_step(data) == MONTHLY else ("weeks", MAX_WEEKS)
    require(
        1 <= weeks <= most, f"The {unit} to forecast must be from 1 to {most}, which is a year, not {weeks}."
    )
    rows, missed, notes = list[Row](), defaultdict(list), defaultdict[str, list[str]](list)
    for day, methods in rounds:
        asked = defaultdict[Step, dict[Method, list[str]]](lambda: defaultdict(list))
        made: dict[tuple[str, Method], tuple[Days, Any]] = {}
        for name, method in ((name, method) for name, own in methods.items() for method in own):
            require(
                entry(method.model).forecasts,
                f"{method.model} makes no forecast, so it cannot be backtested.",
            )
            asked[steps.get(name) or usual_step(data)][method].append(name)
        for step, names_of in asked.items():
            panel, scored = panel_on(data, day, step), scored_step(step, week)
            origin = Origin(panel.last_days(history) if history else panel)
            ends = scored.ends_after(day, weeks)
            for method, names in names_of.items() if panel.series else ():
                # The regional model forecasts a region that has no counts yet too.
                begun = [name for name in names if name in panel.rows or entry(method.model).joint]
                found, said = run(Task(day, origin, method, begun, scored, weeks))
                notes[method.model] += [note for note in said if note not in notes[method.model]]
                made |= {(name, method): (ends, values) for name, values in found.items()}
        for name, method in (
            (name, one) for name, own in methods.items() for one in own if (name, one) in made
        ):
            ends, values = made[name, method]
            if isinstance(values, str):
                missed[method.model].append(f"{name} on {day:%F}: {values}")
            else:
                rows.append((method.model, day, name, range(1, weeks + 1), ends, values))
    for model, reasons in missed.items():
        log.warning("%s is missing %d of its forecasts. The first is %s.", model, len(reasons), reasons[0])
    for note in dict.fromkeys(chain(*notes.values())):
        log.warning("%s", note)
    table = hub_table(rows)
    table.attrs["notes"] = dict(notes)
    return table


def hub_table(rows: Sequence[Row]) -> pd.DataFrame:
    keys = [(*row[:3], horizon, end) for row in rows for horizon, end in zip(row[3], row[4], strict=True)]
    types = {"forecast_date": "datetime64[s]", "horizon": int, "target_end_date": "datetime64[s]"}
    table = pd.DataFrame(keys, columns=["model", *KEY]).astype(types)
    table = table.loc[table.index.repeat(len(QUANTILES))].reset_index(drop=True)
    values = np.concatenate([[], *(np.ravel(row[5]) for row in rows)])
    return table.assign(quantile=np.tile(QUANTILES, len(keys)), value=values)
