"""Places ranked by their growth, and models by their test error."""

import numpy as np
import pandas as pd

from casecast.models.registry import entry
from casecast.tables.contents import Contents
from casecast.tables.widths import ems
from casecast.wording import NOTHING, change, counted, fixed, long_day

# Places shown from each end of a longer league, so that it fits a page.
EACH_END = 15
_WIDEST_NAME = 13.0  # ems


def place_league(league: pd.DataFrame) -> Contents:
    """`league` is results/league.csv."""
    ranked = league.dropna(subset="weekly_growth").sort_values(
        "weekly_growth", ascending=False, kind="stable"
    )
    unranked = league[league["weekly_growth"].isna()]
    ranks = [*map(str, range(1, len(ranked) + 1)), *[NOTHING] * len(unranked)]
    rows = [
        [
            rank,
            row["place"],
            *(fixed(row[name], 0) for name in ("week_before", "last_week")),
            change(row["weekly_growth"]),
            fixed(row["next_week"], 0),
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
    ends = (
        long_day(last)
        if first == last
        else f"each place's own origin, from {long_day(first)} to {long_day(last)}"
    )
    notes = [f"The last week ends on {ends}."]
    if models := [entry(model).label for model in league["model"].dropna().unique()]:
        notes[0] += f" Forecasting model: {'; '.join(models)}."
    if len(unranked):
        notes.append(f"Not ranked, for too few cases or days: {counted(len(unranked), 'place')}.")
    header = ["Rank", "Place", "Week before", "Last week", "Growth", "Next week's forecast"]
    caption = "The growth of each place's last week over the week before, fastest first."
    return Contents(header, rows, "rlrrrr", notes, caption)


def model_league(scores: pd.DataFrame) -> Contents:
    """`scores` is results/scores.csv. A model meets naive only where both were tested on the same days."""
    header = ["Rank", "Model", "Places", "Mean ratio", "Median ratio", "Beats naive in", "No fit in"]
    naive = scores.loc[scores["model"] == "naive", ["place", "train_end", "daily_test"]]
    paired = scores.merge(naive, on=["place", "train_end"], suffixes=("", "_naive"))
    paired = paired[(paired["daily_test"] > 0) & (paired["daily_test_naive"] > 0)]
    unfitted = (scores["status"] != "ok").groupby(scores["model"]).sum()
    ratios = {
        str(model): (rows["daily_test"] / rows["daily_test_naive"]).to_numpy()
        for model, rows in paired.groupby("model", sort=False)
    }
    means = {model: float(np.exp(np.log(ratio).mean())) for model, ratio in ratios.items()}
    rows = [
        [
            str(rank),
            entry(model).label,
            f"{len(ratios[model]):,}",
            fixed(means[model], 2),
            fixed(float(np.median(ratios[model])), 2),
            NOTHING if model == "naive" else f"{(ratios[model] < 1).sum():,}",
            f"{unfitted[model]:,}",
        ]
        for rank, model in enumerate(sorted(means, key=means.__getitem__), start=1)
    ]
    notes = [
        "The mean is geometric. A place counts where the model and naive were tested on the same days, "
        "and neither was exact."
    ]
    if not rows:
        why = (
            "add naive to the config's models"
            if naive.empty
            else "no place has test days on which naive errs"
        )
        rows = [[f"There is nothing to rank: {why}."]]
    elif left := [m for m in scores["model"].unique() if m not in means and entry(m).forecasts]:
        notes.append(
            f"Not ranked, as no place counts for them: {'; '.join(entry(model).label for model in left)}."
        )
    caption = (
        "Daily test error as a ratio to the naive forecast's; below 1 is better than naive. "
        "Each place gives one forecast, so with few places the order is largely chance."
    )
    return Contents(header, rows, "rlrrrrr", notes, caption)


def _shortened(name: str) -> str:
    """To one line. The middle goes, since names that start alike often differ at the end."""
    shown, kept = name, min(len(name), 60)
    while ems(shown) > _WIDEST_NAME:
        kept -= 1
        shown = f"{name[: kept - kept // 3]}…{name[len(name) - kept // 3 :]}"
    return shown
