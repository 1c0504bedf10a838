"""The reproduction number, by the renewal equation of Cori and others (2013), which EpiEstim implements."""

from typing import NamedTuple

import numpy as np

from casecast.models.interface import Floats

_PRIOR_CASES = 1.0  # R's prior has a mean and standard deviation of 1, where EpiEstim's has 5
_TAIL = 1e-5  # of the generation times, which is left out


class GenerationTime(NamedTuple):
    """In days. It is one day plus a gamma distribution, as in EpiEstim."""

    mean: float
    sd: float

    def weights(self) -> Floats:
        """The chance of 0, 1, 2, … days between two cases that are dated by the day."""
        from scipy.special import gammainc, gammaincinv

        shape, scale = ((self.mean - 1) / self.sd) ** 2, self.sd**2 / (self.mean - 1)
        days = np.maximum(np.arange(-2, gammaincinv(shape, 1 - _TAIL) * scale + 3), 0)
        # A case falls anywhere in its day, so the weights are second differences of the CDF's integral.
        integral = days * gammainc(shape, days / scale) - shape * scale * gammainc(shape + 1, days / scale)
        weights = np.maximum(np.diff(integral, 2), 0.0)
        return weights / weights.sum()


def infectiousness(cases: Floats, weights: Floats) -> Floats:
    """Along the last axis: the cases that the earlier ones would give on each day at R = 1."""
    lags = np.arange(cases.shape[-1]) - np.arange(cases.shape[-1])[:, None]
    return cases @ np.where((lags >= 0) & (lags < len(weights)), weights[lags % len(weights)], 0.0)


class Gamma(NamedTuple):
    shape: Floats
    mean: Floats


def r_posterior(cases: Floats, infectiousness: Floats, dispersion: Floats | float) -> Gamma:
    """R from a window's cases, and those that earlier cases would give in it at R = 1.

    `dispersion` is the variance of the cases over their mean. EpiEstim takes it as 1.
    """
    shape = cases / dispersion + _PRIOR_CASES
    return Gamma(shape, shape / (infectiousness / dispersion + _PRIOR_CASES))
