"""Models ranked by their test error as a ratio to the naive forecast's. It needs no NumPy."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import geometric_mean, median
from typing import Any, NamedTuple

from casecast.models.registry import BASELINE, entry
from casecast.wording import listed

LEVEL = 0.05  # of a test between two models


class Standing(NamedTuple):
    model: str
    places: int
    mean_ratio: float  # geometric, so that half and double cancel
    median_ratio: float
    wins: int  # places where it beat the baseline
    unfitted: int  # places where it was skipped or failed


def rank_models(scores: Sequence[Mapping[Any, Any]]) -> list[Standing]:
    """`scores` are the rows of results/scores.csv, as text or as numbers. The best model comes first.

    A place counts where the model and the baseline were tested on the same days, and neither was exact.
    """
    tested = [(row, error) for row in scores if (error := float(row["daily_test"] or 0)) > 0]
    baseline = {(row["place"], row["train_end"]): error for row, error in tested if row["model"] == BASELINE}
    ratios = defaultdict(list)
    for row, error in tested:
        if to_beat := baseline.get((row["place"], row["train_end"])):
            ratios[row["model"]].append(error / to_beat)
    unfitted = Counter(row["model"] for row in scores if row["status"] != "ok")
    standings = [
        Standing(model, len(own), geometric_mean(own), median(own), sum(r < 1 for r in own), unfitted[model])
        for model, own in ratios.items()
    ]
    return sorted(standings, key=lambda standing: standing.mean_ratio)


def lead_note(leading: Sequence[str]) -> str:
    """For beside a ranking, whose winner need not be the model that gives the run's forecasts."""
    why = "That was fixed beforehand, since choosing by these scores would flatter it."
    return f"The forecasts are from {listed([entry(one).label for one in leading])}. {why}" if leading else ""
