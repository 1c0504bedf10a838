"""The fitting code that is casecast's own, against the library that could do its work.

Each stays only while it is at least three times faster. The library is put in its place within the whole
model, so both get the same data, starts and budget. Times are CPU times, on the thesis's three windows.
"""

import time
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.optimize import differential_evolution
from sklearn.neural_network import MLPRegressor

from benchmarks.frame import Result, faster
from benchmarks.thesis import thesis_windows
from casecast.models.interface import Floats
from casecast.models.recurrences import joint_search
from casecast.models.runner import fit_model
from casecast.models.statistical import nnar
from casecast.models.statistical.nnar import Nets

_WORTH_KEEPING = 3
_NNETAR_ITERATIONS = 100


def run() -> list[Result]:
    comparisons: list[tuple[str, str, str, AbstractContextManager[Any], dict[str, str]]] = [
        ("Nets", "nnar", "scikit-learn", patch.object(nnar, "train", train_by_scikit_learn), {}),
        ("Evolution", "periodic_joint", "SciPy", patch.object(joint_search, "evolve", evolve_by_scipy), {}),
        ("Order search", "arima", "pmdarima", nullcontext(), {"search": "pmdarima"}),
    ]
    rows = []
    for work, model, library, replacement, settings in comparisons:
        our_seconds, our_errors = _measure(model, {})
        with replacement:
            seconds, errors = _measure(model, settings)
        rows += [
            faster(f"{work} of `{model}`, 3 windows, warm", our_seconds, library, seconds, _WORTH_KEEPING),
            Result(f"{work} of `{model}`, training errors", our_errors, f"{library}, {errors}", "", "", None),
        ]
    return rows


def _measure(model: str, settings: dict[str, str]) -> tuple[float, str]:
    fit_model(model, thesis_windows()[0])
    errors, start = [], time.process_time()
    for window in thesis_windows():
        fit = fit_model(model, window, settings)
        if fit.estimate is None:
            raise RuntimeError(f"{model} gave no fit: {fit.reason}")
        errors.append(np.abs(fit.estimate.fitted - window.cases).mean())
    return time.process_time() - start, " / ".join(f"{error:,.1f}" for error in errors)


def train_by_scikit_learn(
    inputs: Floats, targets: Floats, units: int, repeats: int, rng: np.random.Generator
) -> Nets:
    """With L-BFGS, which is its fastest solver on so few rows."""
    hidden, output = [], []
    for seed in rng.integers(2**32, size=repeats):
        net = MLPRegressor(
            hidden_layer_sizes=[units],
            activation="logistic",
            solver="lbfgs",
            alpha=0.0,
            max_iter=_NNETAR_ITERATIONS,
            random_state=seed,
        )
        with warnings.catch_warnings(action="ignore"):
            net.fit(inputs, targets)
        hidden.append(np.column_stack([net.coefs_[0].T, net.intercepts_[0]]))
        output.append(np.append(net.coefs_[1], net.intercepts_[1]))
    return Nets(np.array(hidden), np.array(output))


def evolve_by_scipy(
    cost: partial[Floats], members: Floats, generations: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """One population after another, each with all its members costed in one call."""

    def of_population(number: int) -> Callable[[Floats], Floats]:
        shape = cost.args[0][number : number + 1]
        return lambda points: cost.func(shape, np.ascontiguousarray(points.T)[None])[0]

    found = [
        differential_evolution(
            of_population(number),
            [(0, 1)] * members.shape[-1],
            strategy="currenttobest1bin",
            init=population,
            maxiter=generations,
            mutation=joint_search.STEP_SIZES,
            recombination=joint_search.CROSSOVER,
            tol=0,
            polish=False,
            vectorized=True,
            updating="deferred",
            seed=rng,
        )
        for number, population in enumerate(members)
    ]
    return np.array([best.x for best in found]), np.array([best.fun for best in found])
