"""Places compared by their growth, and models by their test error."""

import pandas as pd

from casecast.evaluation.ranking import BASELINE, lead_note, rank_models
from casecast.models.registry import entry, headline_order
from casecast.tables.backtests import write_backtest_table as write_backtest_table
from casecast.tables.latex import TableContents
from casecast.tables.widths import ems
from casecast.wording import (
    NOTHING,
    change,
    counted,
    decimals_for,
    fixed,
    long_day,
)

# Places shown from each end of a longer league, so that it fits a page.
EACH_END = 15
_WIDEST_NAME = 13.0  # ems


def place_league(league: pd.DataFrame) -> TableContents:
    """`league` is results/league.csv."""
    ranked = league.dropna(subset="weekly_growth")
    ranked = ranked.sort_values("weekly_growth", ascending=False, kind="stable")
    unranked = league[league["weekly_growth"].isna()]
    counts = "kind" not in league or (league["kind"] == "count").all()  # an earlier release wrote no kind
    decimals = 0 if counts else decimals_for(league["last_week"].max())
    ranks = [*map(str, range(1, len(ranked) + 1)), *[NOTHING] * len(unranked)]
    rows = [
        [
            rank,
            row["place"],
            *(fixed(row[name], decimals) for name in ("week_before", "last_week")),
            change(row["weekly_growth"]),
            fixed(row["next_week"], decimals),
        ]
        for rank, row in zip(ranks, [*ranked.to_dict("records"), *unranked.to_dict("records")], strict=True)
    ]
    if (between := len(ranked) - 2 * EACH_END) > 0:
        gap = ["…", f"{counted(between, 'more place')}, in league.csv"]
        rows = [*rows[:EACH_END], gap, *rows[len(ranked) - EACH_END : len(ranked)]]
    rows = rows[: 2 * EACH_END + (between > 0)]
    if len(rows) > EACH_END:
        rows = [[row[0], _shortened(row[1]), *row[2:]] if row[2:] else row for row in rows]
    first, last = league["origin"].min(), league["origin"].max()
    ends = long_day(last)
    if first != last:
        ends = f"each place's own origin, from {long_day(first)} to {ends}"
    period = league["step"].iloc[0] if "step" in league else "week"  # an earlier release wrote no step
    notes = [f"The last {period} ends on {ends}."]
    if models := [entry(model).label for model in league["model"].dropna().unique()]:
        notes[0] += f" Forecasting model: {'; '.join(models)}."
    if len(unranked):
        notes.append(f"Not ranked, for too few counts: {counted(len(unranked), 'place')}.")
    totals = f"{period.capitalize()} before", f"Last {period}"
    header = ["Rank", "Place", *totals, "Growth", f"Next {period}'s forecast"]
    caption = f"The growth of each place's last {period} over the {period} before, fastest first."
    return TableContents(header, rows, "rlrrrr", notes, caption)


def model_league(scores: pd.DataFrame) -> TableContents:
    """`scores` is results/scores.csv. A model and naive are compared only on the same test days."""
    header = ["Rank", "Model", "Places", "Mean ratio", "Median ratio", "Beats naive in", "No fit in"]
    standings = rank_models(scores.to_dict("records"))
    rows = [
        [
            str(rank),
            entry(standing.model).label,
            f"{standing.places:,}",
            fixed(standing.mean_ratio, 2),
            fixed(standing.median_ratio, 2),
            NOTHING if standing.model == BASELINE else f"{standing.wins:,}",
            f"{standing.unfitted:,}",
        ]
        for rank, standing in enumerate(standings, start=1)
    ]
    ranked, models = {standing.model for standing in standings}, scores["model"].unique()
    notes = [
        "The mean is geometric. A place counts where the model and naive were tested from the same date, "
        "and neither was exact."
    ]
    if not rows:
        why = "no place has test data on which naive's error is above 0"
        if BASELINE not in models:
            why = "add naive to the config's models"
        rows = [[f"There is nothing to rank: {why}."]]
    elif left := [m for m in models if m not in ranked and entry(m).forecasts]:
        notes.append(
            f"Not ranked, for lack of a comparison: {'; '.join(entry(model).label for model in left)}."
        )
    if standings:
        fitted = scores[scores["status"] == "ok"]
        leading = fitted.groupby("place", sort=False)["model"].agg(lambda own: headline_order(own)[0])
        notes.append(lead_note(leading.value_counts().index.tolist()))
    caption = (
        "Test error as a ratio to the naive forecast's; below 1 is better than naive. "
        "Each place gives one forecast, so with few places the order is largely chance."
    )
    return TableContents(header, rows, "rlrrrrr", notes, caption)


def _shortened(name: str) -> str:
    """To one line. The middle goes, since names that start alike often differ at the end."""
    shown, kept = name, min(len(name), 60)
    while ems(shown) > _WIDEST_NAME:
        kept -= 1
        shown = f"{name[: kept - kept // 3]}…{name[len(name) - kept // 3 :]}"
    return shown
