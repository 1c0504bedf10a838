"""From an archive to weights: a trial net gives the blend, and the final nets learn from every year."""

import datetime
import logging
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd

from casecast.data.steps import DAILY, Step
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net, Weights
from casecast.models.learned.training import descent, stacking
from casecast.models.learned.training.archive import STEPS, Group, groups_of
from casecast.models.learned.training.scenes import Windows, scenes, windows

log = logging.getLogger(__name__)

_MEMBERS, _STEPS, _WINDOWS, _TRIALS = 5, 2000, 500_000, 3000  # at an effort of 1
_TRIAL_YEARS, _LARGEST_TRIAL_SHARE = 2, 1 / 3  # the archive's last years, which the trial net does not see


def train(archive: pd.DataFrame, until: datetime.date, seed: int, effort: float = 1.0) -> Weights:
    """`effort` multiplies the windows, the steps of descent and the trials."""
    rng, groups = np.random.default_rng(seed), list(groups_of(archive, until))
    first, last = min(one.ends[0] for one in groups), max(one.ends[-1] for one in groups)
    since = last - int(min(365 * _TRIAL_YEARS, _LARGEST_TRIAL_SHARE * (last - first).astype(int)))
    earlier = list(groups_of(archive, since.item()))

    def fitted(known: Sequence[Group], step: Step, members: int) -> Net:
        made, count = [], 0
        for scene in scenes(known, step, rng):
            made.append(windows(scene))
            if (count := count + len(made[-1].weights)) >= effort * _WINDOWS:
                break
        every = Windows(*map(np.concatenate, zip(*made, strict=True)))
        return descent.fit_net(every, DESIGNS[step.unit].knots, members, round(effort * _STEPS), seed)

    nets, trial_nets, blends = {}, {}, {}
    for unit in DESIGNS:
        log.info("Training the nets for %ss.", unit)
        nets[unit], trial_nets[unit] = fitted(groups, STEPS[unit], _MEMBERS), fitted(earlier, STEPS[unit], 1)
    for unit, step in STEPS.items():
        log.info("Fitting the blend for %ss, on the origins from %s.", unit, since)
        read_as = "week" if step == DAILY else unit
        drawn = islice(scenes(groups, step, rng, since), round(effort * _TRIALS))
        trials = (stacking.trial(scene, trial_nets[read_as]) for scene in drawn)
        blends[unit] = stacking.fit_blend(trials, DESIGNS[read_as].knots)
    return Weights(last.item(), nets, blends)
