"""Which baseline a backtest's skill is against, horizon by horizon, and how to say so. It needs no NumPy."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from casecast.models.registry import BASELINE, SEASONAL
from casecast.wording import listed, spans

_FOUR_WEEKS = {"day": 28, "week": 4, "month": 1}
_LANDMARKS = {"week": (1, 4, 8, 13, 26), "month": (1, 2, 3, 6, 9)}


def baseline_at(horizon: int, unit: str) -> str:
    """Past four weeks the last value says little, and earlier years are the forecast to beat."""
    return SEASONAL if horizon > _FOUR_WEEKS[unit] else BASELINE


def horizons_of(baselines: Mapping[int, str]) -> dict[str, list[int]]:
    """From each horizon's baseline to each baseline's horizons."""
    horizons = defaultdict(list)
    for horizon, name in sorted(baselines.items()):
        horizons[name].append(horizon)
    return horizons


def ahead(horizons: list[int], unit: str) -> str:
    return f"{spans(horizons)} {unit}{'s' * (horizons != [1])} ahead"


def against(baselines: Mapping[int, str], unit: str) -> str:
    """Such as `naive`, or `naive at 1 to 4 weeks ahead and seasonal at 5 to 26 weeks ahead`."""
    if len(horizons := horizons_of(baselines)) < 2:
        return next(iter(horizons), BASELINE)
    return listed([f"{name} at {ahead(own, unit)}" for name, own in horizons.items()])


def shown(horizons: Iterable[int], unit: str) -> list[int]:
    """Those that a table or a figure has room for: all of a few, or else some landmarks and the last."""
    every, landmarks = sorted(set(horizons)), _LANDMARKS[unit]
    return [at for at in every if len(every) <= len(landmarks) + 1 or at in (*landmarks, every[-1])]
