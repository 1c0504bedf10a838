"""A backtest of the nowcast: from each day of report, what the latest periods were expected to end up as."""

import logging
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from casecast.data.reading.table import CaseTable
from casecast.data.steps import resolution
from casecast.errors import CasecastError
from casecast.evaluation.comparison import omissions, summarise
from casecast.evaluation.intervals import score_each, total_names
from casecast.evaluation.rolling_origin import Row, hub_table
from casecast.forecasting.engine import Method, Origin
from casecast.forecasting.nowcasting.evidence import NEARLY_ALL
from casecast.forecasting.nowcasting.summary import known_until
from casecast.forecasting.origins import panel_reported_by
from casecast.forecasting.quantiles import quantiles_of, rounded

log = logging.getLogger(__name__)

NAME, BASELINE = "nowcast", "reported"
PERIODS = {"day": 14, "week": 4, "month": 4}


def backtest(
    data: CaseTable, dates: Iterable[pd.Timestamp], method: Method, names: Sequence[str]
) -> pd.DataFrame:
    """In the columns of a forecast's backtest. Horizon 0 is the latest period that any place has reported."""
    rows, problems = list[Row](), []
    for day, step in (
        (day, step) for day in dates for step in dict.fromkeys(one.step for one in data.places)
    ):
        panel = panel_reported_by(data, day, step)
        wanted = step.ends_until(panel.origin, PERIODS[step.unit])
        begun = [n for n in names if n in panel.rows]
        samples = Origin(panel).nowcast(method, begun)
        for name in begun:
            try:
                last = known_until(own := samples[name])
            except CasecastError as problem:
                problems.append(problem)
                continue
            ends, paths = own.between(step.first_days(max(wanted[0], own.series.ends[0])), last, step)
            horizons = (wanted.searchsorted(ends) + 1 - len(wanted))[::-1].tolist()
            rows.append(
                (NAME, day, name, horizons, ends[::-1], rounded(quantiles_of(paths).T[::-1], panel.kind))
            )
    if problems:
        log.warning("%d nowcasts are missing. The first: %s", len(problems), problems[0])
    return hub_table(rows)


def score(past: pd.DataFrame, data: CaseTable) -> pd.DataFrame:
    """Against the latest vintage, where that is nearly complete, and beside the counts as then reported."""
    as_reported = past.assign(model=BASELINE, value=0.0)
    steps = {place.name: place.step for place in data.every_place}
    for day, of_day in past.groupby("forecast_date", sort=False):
        known = {step: panel_reported_by(data, day, step) for step in set(of_day["location"].map(steps))}
        for name, rows in of_day.groupby("location", sort=False):
            values = known[steps[name]].lookup([name], rows["target_end_date"].to_numpy("M8[D]"))
            as_reported.loc[rows.index, "value"] = np.fmax(values[0], 0.0)
    scores = score_each(pd.concat([past, as_reported]), pd.concat(_final_values(data)))
    scores["total"] = scores["location"].isin(total_names(data))
    for note in omissions(scores, BASELINE):
        log.info("%s", note)
    return summarise(scores, BASELINE).sort_values(
        "horizon", ascending=False, kind="stable", ignore_index=True
    )


def _final_values(data: CaseTable) -> Iterator[pd.DataFrame]:
    method = Method()
    for step in dict.fromkeys(place.step for place in data.places):
        origin = Origin(panel := panel_reported_by(data, None, step))
        for name in panel.names:
            series = origin.series(name, method)
            final = (np.abs(1 - series.nowcast.share[series.row]) <= NEARLY_ALL) & (
                panel.ends < panel.ends[-1]
            )
            seen = series.reported(panel.ends[final])
            about = {"location": name, "log_offset": resolution(seen, panel.kind)}
            yield pd.DataFrame(
                {"target_end_date": panel.ends[final].astype("M8[s]"), "observed": seen, **about}
            )
