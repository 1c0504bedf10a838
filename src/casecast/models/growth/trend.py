"""A damped trend with nothing to learn. It serves short series alone, and the learners start from it."""

import numpy as np

from casecast.models.growth.outlook import USUAL_ERROR, WEEKS, Outlook
from casecast.models.growth.reports import lagged, trailing_mean
from casecast.models.interface import WEEK, Floats

_CARRIED = np.array([0.65, 1.0])  # the part of a week's growth that is added by each week ahead
_STEEPEST = 0.8
_FEW_CASES = 30.0  # at this many a week, half of the growth is taken for chance
_CALM = 0.2  # at this irregularity of the reports, half of the growth is taken for noise
_ERROR_DAYS, _PRIOR_DAYS = 8 * WEEK, 4 * WEEK


def damped_trend(level: Floats, signs: dict[str, Floats]) -> Outlook:
    """Places × days × WEEKS. The scale is the mean of its own recent errors, drawn towards the usual."""
    weekly = np.expm1(level)
    growth = signs["growth"] + 0.4 * signs["last_3_days"] + 0.4 * signs["typical_day"]
    growth = np.clip(growth, -_STEEPEST, _STEEPEST) * weekly / (weekly + _FEW_CASES)
    growth /= 1 + (signs["irregularity"] / _CALM) ** 2 / 4
    centre = growth[..., None] * _CARRIED
    scale = np.empty_like(centre)
    for week in range(WEEKS):
        errors = np.minimum(np.abs(level - lagged(level + centre[..., week], (week + 1) * WEEK)), 1.5)
        known = _ERROR_DAYS * trailing_mean(np.isfinite(errors) * 1.0, _ERROR_DAYS)
        known = np.minimum(known, np.isfinite(errors).cumsum(axis=1))
        # Until two weeks are in, the trend itself is unknown.
        usual = USUAL_ERROR[week] * (1.8 - 0.8 * signs["compared"])
        usual = np.sqrt(usual**2 + 0.8 / (weekly + 3))
        own = np.nan_to_num(trailing_mean(errors, _ERROR_DAYS))
        scale[..., week] = (known * own + _PRIOR_DAYS * usual) / (known + _PRIOR_DAYS)
    return Outlook(centre, scale, scale)
