"""From an archive to weights: a trial net gives the blend, and the final nets learn from every year."""

import datetime
import logging
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, Step
from casecast.errors import CasecastError
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net, Weights, load_weights
from casecast.models.learned.training import stacking
from casecast.models.learned.training.archive import STEPS, Group, groups_of
from casecast.models.learned.training.scenes import Windows, scenes, windows
from casecast.settings import require

log = logging.getLogger(__name__)

_MEMBERS, _STEPS, _WINDOWS, _TRIALS = 5, 2000, 500_000, 3000  # at an effort of 1
_TRIAL_YEARS, _LARGEST_TRIAL_SHARE = 2, 1 / 3  # the archive's last years, which the trial net does not see
_LEAST_YEARS, _LEAST_TRIAL_YEARS = 20, 2  # of values above 0, over all series: before those, and in them


def train(archive: pd.DataFrame, until: datetime.date, seed: int, effort: float = 1.0) -> Weights:
    """`effort` multiplies the windows, the steps of descent and the trials."""
    rng, groups = np.random.default_rng(seed), list(groups_of(archive, until))
    require(groups, f"The archive has no period that had ended by {until}. Give a later --until.")
    first, last = min(one.ends[0] for one in groups), max(one.ends[-1] for one in groups)
    since = last - int(min(365 * _TRIAL_YEARS, _LARGEST_TRIAL_SHARE * (last - first).astype(int)))
    earlier = list(groups_of(archive, since.item()))
    taught = {unit: step for unit, step in STEPS.items() if _teaches(groups, step, since)}
    require(
        taught,
        f"The archive is too small. It needs {_LEAST_YEARS} years of values above 0 up to {since}, summed "
        f"over series of a year or more, and {_LEAST_TRIAL_YEARS} after that day. Add series to it.",
    )
    try:
        from casecast.models.learned.training import descent
    except ImportError as fault:
        raise CasecastError("Training needs PyTorch. Install casecast with its extra `training`.") from fault

    def fitted(known: Sequence[Group], step: Step, members: int) -> Net:
        made, count = [], 0
        for scene in scenes(known, step, rng):
            made.append(windows(scene))
            if (count := count + len(made[-1].weights)) >= effort * _WINDOWS:
                break
        every = Windows(*map(np.concatenate, zip(*made, strict=True)))
        return descent.fit_net(every, DESIGNS[step.unit].knots, members, round(effort * _STEPS), seed)

    nets, trial_nets, blends = {}, {}, {}
    if untaught := " or ".join(f"{unit}s" for unit in STEPS if unit not in taught):
        shipped = load_weights()
        nets, blends = dict(shipped.nets), dict(shipped.blends)
        last = max(last, np.datetime64(shipped.until))
        log.warning("Too few %s: they keep the shipped weights, trained to %s.", untaught, shipped.until)
    for unit in (unit for unit in DESIGNS if unit in taught):
        log.info("Training the nets for %ss.", unit)
        nets[unit], trial_nets[unit] = fitted(groups, STEPS[unit], _MEMBERS), fitted(earlier, STEPS[unit], 1)
    for unit, step in taught.items():
        log.info("Fitting the blend for %ss, on the origins from %s.", unit, since)
        read_as = "week" if step == DAILY else unit
        drawn = islice(scenes(groups, step, rng, since), round(effort * _TRIALS))
        trials = (stacking.trial(scene, trial_nets[read_as]) for scene in drawn)
        blends[unit] = stacking.fit_blend(trials, DESIGNS[read_as].knots)
    return Weights(last.item(), nets, blends)


def _teaches(groups: Sequence[Group], step: Step, since: np.datetime64) -> bool:
    """If not, simulated outbreaks would be nearly all that the net or the blend had seen."""
    before = after = 0.0
    for one in (one for one in groups if one.step.mean_days <= step.mean_days):
        years, early = (one.values > 0) * one.step.mean_days / 365, one.ends <= since
        long = np.isfinite(one.values[:, early]).sum(axis=1) * one.step.mean_days >= 365
        before, after = before + years[long][:, early].sum(), after + years[:, ~early].sum()
    return before >= _LEAST_YEARS and after >= _LEAST_TRIAL_YEARS
