"""From an archive to weights: a trial net gives the blend, and the final nets learn from every year."""

import datetime
import logging
from collections.abc import Sequence
from itertools import islice

import numpy as np
import pandas as pd

from casecast.data.steps import Step
from casecast.errors import CasecastError
from casecast.models.learned.features import DESIGNS
from casecast.models.learned.net import Net, Weights, load_weights
from casecast.models.learned.training import stacking
from casecast.models.learned.training.archive import STEPS, Group, groups_of, names
from casecast.models.learned.training.scenes import Windows, scenes, windows
from casecast.settings import require

log = logging.getLogger(__name__)

_MEMBERS, _TRIAL_MEMBERS = 8, 2
_STEPS, _WINDOWS, _TRIALS = 1500, 150_000, 3000  # at an effort of 1; the first two are a member's
_TRIAL_DAYS, _FIRST_DAYS = 730, 273  # the trial net sees an archive's first days, but none of its last
_LEAST_YEARS, _LEAST_TRIAL_YEARS = 20, 2  # of values above 0, over all series: before those, and in them
_LEAST_DAYS = 180  # of a series that counts towards the first


def train(
    archive: pd.DataFrame, until: datetime.date, seed: int, effort: float = 1.0, favour: Sequence[str] = ()
) -> Weights:
    """`effort` multiplies the windows, the steps of descent and the trials."""
    diseases = archive["disease"].unique()
    for word in favour:
        require(any(names(word, one) for one in diseases), f"No disease's name has the word {word!r}.")
    groups = list(groups_of(archive, until, favour))
    require(groups, f"The archive has no period that had ended by {until}. Give a later --until.")
    taught = {unit: since for unit, step in STEPS.items() if (since := _trials_since(groups, step))}
    require(
        taught,
        f"The archive is too small. Summed over its series, it needs {_LEAST_TRIAL_YEARS} years of values "
        f"above 0 in its last part, and {_LEAST_YEARS} before that in series of half a year or more.",
    )
    try:
        from casecast.models.learned.training import descent
    except ImportError as fault:
        raise CasecastError("Training needs PyTorch. Install casecast with its extra `training`.") from fault

    def fitted(known: Sequence[Group], unit: str, members: int) -> Net:
        made, count = [], 0
        for scene in scenes(known, STEPS[unit], np.random.default_rng(seed)):
            made.append(windows(scene))
            if (count := count + len(made[-1].weights)) >= effort * members * _WINDOWS:
                break
        every = Windows(*map(np.concatenate, zip(*made, strict=True)))
        return descent.fit_net(every, DESIGNS[unit].knots, members, round(effort * _STEPS), seed)

    nets, blends, last = {}, {}, max(one.ends[-1] for one in groups).item()
    if untaught := " or ".join(f"{unit}s" for unit in STEPS if unit not in taught):
        shipped = load_weights()
        nets, blends = dict(shipped.nets), dict(shipped.blends)
        last = max(last, shipped.until)
        log.warning("Too few %s: they keep the shipped weights, trained to %s.", untaught, shipped.until)
    for unit, since in taught.items():
        if unit in DESIGNS:
            log.info("Training the nets for %ss.", unit)
            nets[unit] = fitted(groups, unit, _MEMBERS)
        log.info("Fitting the blend for %ss, on the origins from %s.", unit, since)
        earlier = list(groups_of(archive, since, favour))
        net = fitted(earlier, unit if unit in DESIGNS else "week", _TRIAL_MEMBERS)
        rng = np.random.default_rng(seed)
        drawn = islice(scenes(groups, STEPS[unit], rng, np.datetime64(since)), round(effort * _TRIALS))
        blends[unit] = stacking.fit_blend(stacking.trial(one, net) for one in drawn)
    return Weights(last, nets, blends)


def _trials_since(groups: Sequence[Group], step: Step) -> datetime.date | None:
    """None if the groups cannot teach this step, since simulated outbreaks would be nearly all it saw."""
    if not (groups := [one for one in groups if one.step.mean_days <= step.mean_days]):
        return None
    first, last = min(one.ends[0] for one in groups), max(one.ends[-1] for one in groups)
    since = max(last - _TRIAL_DAYS, first + _FIRST_DAYS)
    before = after = 0.0
    for one in groups:
        years, early = (one.values > 0) * one.step.mean_days / 365, one.ends <= since
        long = np.isfinite(one.values[:, early]).sum(axis=1) * one.step.mean_days >= _LEAST_DAYS
        before, after = before + years[long][:, early].sum(), after + years[:, ~early].sum()
    return since.item() if before >= _LEAST_YEARS and after >= _LEAST_TRIAL_YEARS else None
