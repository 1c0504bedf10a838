"""Models compared at each horizon, on the forecasts that they share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from casecast.data.findings import some_of
from casecast.evaluation.baselines import baseline_at
from casecast.evaluation.significance import dates_needed, overlap, skill_of
from casecast.models.registry import BASELINE, SEASONAL
from casecast.wording import counted, spans

KEY = ["forecast_date", "location", "horizon", "target_end_date"]
_ERRORS, _COVERS = ["wis", "log_wis", "absolute_error"], ["cover_50", "cover_95"]
_OF_SKILL = ["skill", "skill_lower", "skill_upper", "dm_p"]
SUMMARY = ["model", "horizon", "forecasts", *_ERRORS, *_COVERS, "skill", "log_skill"]
SUMMARY += [scale + name for scale in ("", "log_") for name in (*_OF_SKILL[1:], "relative_skill")]
SUMMARY += ["log_dm_p_best", "baseline"]

# Of the fullest model's forecasts. Among a hub's many teams, hardly a forecast is made by all.
_LEAST_SHARED = 0.25


def summarise(scores: pd.DataFrame, baseline: str | None = None) -> pd.DataFrame:
    """A row for each model and horizon, in the columns of SUMMARY. `scores` has a row for each forecast."""
    chosen = baselines_of(scores, baseline)
    rows = [row for horizon, wide in _by_horizon(scores) for row in _rows(horizon, wide, chosen[horizon])]
    table = pd.DataFrame(rows, columns=SUMMARY)
    rank = table["wis"].where(table["wis"].notna().groupby(table["horizon"]).transform("all"))
    order = ["horizon", "rank", "relative_skill", "model"]
    return table.assign(rank=rank).sort_values(order, ignore_index=True)[SUMMARY]


def baselines_of(scores: pd.DataFrame, given: str | None = None) -> dict[int, str]:
    """By horizon. Naive stands in where seasonal made too few of the forecasts to judge the others by."""
    made, unit = without_totals(scores).groupby(["horizon", "model"]).size().unstack(), unit_of(scores)
    enough = made.ge(_LEAST_SHARED * made.max(axis=1), axis=0)
    return {
        at: given or (usual if enough.loc[at].get(usual := baseline_at(at, unit)) else BASELINE)
        for at in made.index.tolist()
    }


def unit_of(scores: pd.DataFrame) -> str:
    return next(iter(scores.get("step", ())), "week")


def without_totals(scores: pd.DataFrame) -> pd.DataFrame:
    """A total is scored only where none of its parts is."""
    parts = scores[scores["total"] != 1] if "total" in scores else scores
    return parts if len(parts) else scores


def relative_skill(scores: pd.DataFrame) -> pd.Series:
    """By column: the geometric mean of its ratios to every column, each over the rows that both have.

    This is the pairwise comparison of Cramer and others (2022), before it is scaled by the baseline's.
    """
    values = scores.to_numpy()
    sums = np.nan_to_num(values).T @ np.isfinite(values)
    logs = np.ma.log(sums)  # without the pairs that share nothing
    return pd.Series(np.exp((logs - logs.T).mean(axis=1).filled(np.nan)), scores.columns)


def omissions(
    scores: pd.DataFrame, baseline: str | None = None, label: Callable[[str], str] = str
) -> list[str]:
    """What `summarise` leaves out or leaves blank, and why."""
    totals = sorted(set(scores["location"]) - set(without_totals(scores)["location"]))
    notes = [f"Left out, as a total of other places: {some_of(totals, quoted=False)}."] * bool(totals)
    horizons, lacking, unshared = defaultdict[str, list[int]](list), pd.Series(dtype=float), 0
    chosen, untested = baselines_of(scores, baseline), dict[int, float]()
    for horizon, wide in _by_horizon(scores):
        made, rival = wide["wis"].notna(), chosen[horizon]
        compared = made[_compared(made, rival)]
        if rival != (baseline or baseline_at(horizon, unit_of(scores))):
            why = f"{label(SEASONAL)} has too few forecasts, since it needs a year of data"
            horizons[f"{why}, so skill is against {label(rival)}"] += [horizon]
        if rival == SEASONAL and rival in made and not made[rival].all():
            horizons[f"origins with under a year of data have no {label(rival)} forecast"] += [horizon]
        unshared += len(made) - len(compared)
        lacking = lacking.add((~made).sum(), fill_value=0)
        if not compared.all(axis=None):
            why = "the models share few forecasts, so each is compared with the baseline on those of both"
            horizons[f"{why}, and one that lacks any has no mean error. Go by the relative skill"] += [
                horizon
            ]
        if rival not in made:
            horizons[f"{label(rival)} has no forecast, so there is no skill"] += [horizon]
        for model in made.columns.drop(rival) if rival in made else ():
            pairs = compared.index[compared[model] & compared[rival]]
            needed = dates_needed(overlap(pairs))
            if 0 < pairs.get_level_values("target_end_date").nunique() < needed:
                untested[horizon] = needed
    for horizon, needed in untested.items():
        horizons[_why_untested(needed, untested.values())] += [horizon]
    if short := [f"{label(str(model))} lacks {n:,.0f}" for model, n in lacking[lacking > 0].items()]:
        notes += [f"Some forecasts were not made by every model: {some_of(short, quoted=False)}."]
        notes[-1] += f" The comparison leaves out {counted(unshared, 'forecast')}." * bool(unshared)
    return notes + [f"At horizon{'s' * (len(at) > 1)} {spans(at)}, {why}." for why, at in horizons.items()]


def _why_untested(dates: float, at_each_horizon: Iterable[float]) -> str:
    if np.isfinite(dates):
        needed = sorted(set(filter(np.isfinite, at_each_horizon)))
        least = f"{needed[0]} to {needed[-1]}" if len(needed) > 1 else dates
        return f"a skill over fewer than {least} target dates has no interval or test"
    return "a skill has no interval or test, since nowcasts overlap for an unknown time"


def _by_horizon(scores: pd.DataFrame) -> Iterator[tuple[Any, dict[str, pd.DataFrame]]]:
    """For each score, a table with a row for a forecast and a column for a model."""
    names = [*_ERRORS, *_COVERS]
    wide = without_totals(scores).pivot(index=KEY, columns="model", values=names)
    models = wide.columns.unique("model")
    values = wide.to_numpy(float).reshape(len(wide), len(names), len(models))
    for horizon, rows in wide.groupby("horizon").indices.items():
        own, forecasts = values[rows], wide.index[rows]
        made = ~np.isnan(own).all(axis=(0, 1))
        yield (
            horizon,
            {name: pd.DataFrame(own[:, at, made], forecasts, models[made]) for at, name in enumerate(names)},
        )


def _compared(made: pd.DataFrame, baseline: str) -> pd.Series:
    """The forecasts that every model made, or if those are few, the baseline's that any other did."""
    if (shared := made.all(axis=1)).sum() >= _LEAST_SHARED * made.sum().max():
        return shared
    return made[baseline if baseline in made else made.sum().idxmax()] & (made.sum(axis=1) > 1)


def _rows(horizon: int, wide: dict[str, pd.DataFrame], baseline: str) -> Iterator[dict[str, Any]]:
    shared = _compared(wide["wis"].notna(), baseline).to_numpy()
    compared = wide if shared.all() else {name: table[shared] for name, table in wide.items()}
    # A mean error over other forecasts than the rest's would say only how large the places are.
    means = {name: table.mean(skipna=name in _COVERS) for name, table in compared.items()}
    relative = {scale: relative_skill(wide[f"{scale}wis"]) for scale in ("", "log_")}
    best = compared["log_wis"][means["log_wis"].sort_values().index[0]]
    for model, made in compared["wis"].count().items():
        row = {"model": model, "horizon": horizon, "forecasts": made, "baseline": baseline}
        row |= {name: mean[model] for name, mean in means.items()}
        for scale in relative if baseline in wide["wis"] else ():
            skill = skill_of(compared[f"{scale}wis"][model], compared[f"{scale}wis"][baseline])
            row |= {scale + name: value for name, value in zip(_OF_SKILL, skill, strict=True)}
            row[f"{scale}relative_skill"] = relative[scale][model] / relative[scale][baseline]
        yield row | {"log_dm_p_best": skill_of(compared["log_wis"][model], best).p}
