"""Epidemics that follow the weather with a known lead, and a plain forecaster for them."""

import numpy as np
from scipy.signal import lfilter

from casecast.data.steps import MONTHLY, Step
from casecast.models.growth.history import History, log_total
from casecast.models.growth.rolling import known_mean, lagged
from casecast.models.growth.seasons import periods_a_year

WEEKLY = Step("week")
HORIZONS = {WEEKLY: 30, MONTHLY: 12}


def wandering(rng, places, periods, step, memory_days=40):
    """Of variance 1, half of which all places share."""
    kept = np.exp(-step.mean_days / memory_days)
    shocks = (rng.normal(size=periods + 200) + rng.normal(size=(places, periods + 200))) / np.sqrt(2)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], shocks)[:, 200:]


def seasonal(places, periods, step):
    return np.tile(np.sin(2 * np.pi * np.arange(periods) / periods_a_year(step)), (places, 1))


def simulate(seed, step, places, years, lead, effect):
    """The counts, and the temperature whose anomalies move their log `lead` periods later."""
    rng, periods = np.random.default_rng(seed), round(years * periods_a_year(step))
    weather, season = wandering(rng, places, periods + lead, step), seasonal(places, periods, step)
    logs = 5 + season + effect * weather[:, :periods] + 0.3 * wandering(rng, places, periods, step, 90)
    return rng.poisson(np.exp(logs)).astype(float), 2 + 8 * season + 2 * weather[:, lead:]


def plain_history(counts, step):
    """Earlier years' mean, and a decaying share of the present departure from it."""
    logs, year, ahead = log_total(counts), periods_a_year(step), np.arange(1, HORIZONS[step] + 1)
    backs = [round(n * year) for n in range(1, int(counts.shape[1] / year) + 2)]
    usual = np.stack([known_mean(np.array([lagged(logs, b - h) for b in backs])) for h in (0, *ahead)], -1)
    kept = np.exp(-ahead * step.mean_days / 60)
    growth = usual[..., 1:] + kept * (logs - usual[..., 0])[..., None] - logs[..., None]
    scale = np.broadcast_to(0.6 * np.sqrt(1 - kept**2), growth.shape)
    return History(counts, np.isfinite(counts), logs, growth, scale)
