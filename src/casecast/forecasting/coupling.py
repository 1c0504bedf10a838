"""How the series of a panel move together: which are sums of others, and how alike their errors have been.

A model gives each series its own paths. Dealing those out in the order of correlated normal scores makes
them joint, and leaves each series' distribution as it was.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from casecast.data.panel import Panel
from casecast.data.places import fold, is_total_name, us_state
from casecast.data.steps import Floats, resolution
from casecast.models.growth.rolling import known_mean, led

RANKED_CYCLES = 4  # a path is ranked by so many weeks or months, and past errors are of as many

_CYCLES_COMPARED, _SAME = 26, 0.01  # a total is a sum if, over these, it differs from it by at most this part
_CYCLES_RECALLED, _MIN_ERRORS = 104, 6
_UNINFORMED = 0.5  # the correlation, until there are enough errors to tell
_PSEUDOCOUNT = 3.0
_SIGNIFICANT = 2.5  # standard errors; a smaller correlation is taken for chance


class Coupling:
    def __init__(self, panel: Panel) -> None:
        self.panel, self._shared, self._ranked = panel, dict[object, Floats](), dict[object, np.ndarray]()

    @cached_property
    def sums(self) -> dict[int, list[int]]:
        """By row: the rows that add up to it. They are places of its group, or groups of its place."""
        panel, cycle = self.panel, self.panel.step.cycle
        if panel.wholes is not None:
            counts = np.stack([panel.values * panel.wholes, panel.wholes], axis=1)
        elif panel.kind == "count":
            counts = panel.values[:, None]
        else:
            return {}
        # A place that has stopped reporting is no longer in its total.
        reports = np.isfinite(panel.values[:, -panel.step.longest_wait - 1 :])
        counts, found = counts[..., -_CYCLES_COMPARED * cycle :], {}
        for row, candidates in self._candidates():
            known = np.isfinite(counts[row]).all(axis=0)
            total, rows = counts[row][:, known], [one for one in candidates if reports[one].any()]
            parts = np.nan_to_num(counts[rows][..., known])
            if row in self._total_places and not _adds_up(parts, total) and 0 < len(rows) < total.size:
                chosen = np.linalg.lstsq(parts.reshape(len(rows), -1).T, total.ravel())[0].round() == 1
                rows, parts = np.array(rows)[chosen].tolist(), parts[chosen]
            if row not in found and _adds_up(parts, total):
                found[row] = rows
        return found

    def _candidates(self) -> Iterator[tuple[int, list[int]]]:
        """Each row with those that differ from it in one column alone: a total's place, or any group."""
        alike, columns = defaultdict[object, list[int]](list), []
        for row, one in enumerate(self.panel.series):
            key = (one.place, *one.group)
            for column in range(len(key)):
                others = alike[column, *key[:column], *key[column + 1 :]]
                is_total = column == 0 and row in self._total_places
                others += [row] * (not is_total)
                columns += [(row, others)] * (is_total or column > 0)
        return ((row, [other for other in others if other != row]) for row, others in columns)

    @cached_property
    def _total_places(self) -> set[int]:
        """Rates do not add up, so only its name can tell that a row is a nation beside its states."""
        series = self.panel.series
        nations = {row for row, one in enumerate(series) if fold(one.place) in ("us", "usa", "unitedstates")}
        has_states = bool(nations) and 2 * sum(bool(us_state(one.place)) for one in series) >= len(series)
        named = {row for row, one in enumerate(series) if one.aggregate or is_total_name(one.place)}
        return (
            set() if len({one.place for one in series}) == 1 else named | (nations if has_states else set())
        )

    def is_total(self, row: int) -> bool:
        values = dict(self.panel.series[row].group).values()
        return row in self._total_places or row in self.sums or any(map(is_total_name, values))

    def ranked(self, row: int, paths: int, seed: int, classes: int) -> np.ndarray:
        """The joint paths, as `ranked` orders this series' normal scores for the nowcast and the forecast."""
        if (key := (row, paths, seed, classes)) not in self._ranked:
            if (paths, seed) not in self._shared:
                factors = np.random.default_rng(seed).standard_normal((self._loadings.shape[1], 2 * paths))
                self._shared[paths, seed] = self._loadings @ factors
            own = np.nan_to_num(self.panel.values[row]).astype(np.float32)  # no name changes a series' stream
            noise = np.random.default_rng([seed, zlib.crc32(own.tobytes())]).standard_normal(2 * paths)
            scores = (
                self._shared[paths, seed][row]
                + np.sqrt(1 - self._loadings[row] @ self._loadings[row]) * noise
            )
            self._ranked[key] = ranked(scores[:paths], scores[paths:], classes)
        return self._ranked[key]

    @cached_property
    def _loadings(self) -> Floats:
        is_part = np.array([not self.is_total(row) for row in range(len(self.panel.series))])
        return _loadings(_past_errors(self.panel), is_part)


def ranked(first: Floats, second: Floats, classes: int) -> np.ndarray:
    """The positions in order of their class by `first`, and within that by `second`."""
    positions = np.arange(len(first))

    def order(values: Floats) -> np.ndarray:  # a quick sort would break ties differently on each processor
        return np.argsort(values + 1e-12 * (np.abs(values).max() or 1.0) * positions)

    class_of, by_second = np.empty(len(first), np.int16), order(second)
    class_of[order(first)] = positions * min(classes, 2**15) // len(first)
    return by_second[np.argsort(class_of[by_second], kind="stable")]


def _adds_up(parts: Floats, total: Floats) -> bool:
    gaps, sizes = np.abs(parts.sum(axis=0) - total).sum(axis=1), np.abs(total).sum(axis=1)
    return parts.any(axis=(1, 2)).sum() > 1 and bool((gaps < _SAME * sizes).all())


def _past_errors(panel: Panel) -> Floats:
    """Series × origins: the log errors of a flat forecast, averaged over the horizons."""
    cycle = panel.step.cycle
    values = panel.values[:, panel.values.shape[1] % cycle :][:, -_CYCLES_RECALLED * cycle :]
    totals = np.ma.masked_invalid(values).reshape(len(values), values.shape[1] // cycle, cycle).sum(axis=2)
    cushions = np.array([[_PSEUDOCOUNT * resolution(row, panel.kind)] for row in panel.values])
    logs = np.log(np.maximum(totals.filled(np.nan), 0) + cushions)
    return known_mean(np.array([led(logs, ahead) - logs for ahead in range(1, RANKED_CYCLES + 1)]))


def _loadings(errors: Floats, is_part: np.ndarray) -> Floats:
    """Series × factors, whose products are the correlations λ·R + (1 − λ)·c.

    R holds the rank correlations of the errors, and c is their mean. Both c and λ shrink to 0 as far as
    chance could explain what was seen.
    """
    ranks, known = pd.DataFrame(errors).rank(axis=1).to_numpy(), np.isfinite(errors).sum(axis=1)
    ranks = np.nan_to_num(ranks - (known[:, None] + 1) / 2)
    sizes = np.linalg.norm(ranks, axis=1, keepdims=True)
    telling = is_part & (sizes[:, 0] > 0) & (known >= _MIN_ERRORS)
    if (pairs := telling.sum() * (telling.sum() - 1)) == 0:
        return np.full((len(errors), 1), np.sqrt(_UNINFORMED))
    ranks = ranks / np.where(sizes > 0, sizes, 1.0)
    used = ranks[telling]
    lagged = used.T @ used  # origins × origins, which is smaller than R
    mean = ((used.sum(axis=0) ** 2).sum() - len(used)) / pairs
    scatter = ((lagged**2).sum() - len(used)) / pairs - mean**2
    # Bartlett's variance of the correlation of two independent series, from their autocorrelations.
    own = np.array([lagged.trace(lag) for lag in range(1, len(lagged) // 2)]) / len(used)
    chance = (1 + 2 * own @ own) / known[telling].mean()
    score = np.arctanh(np.clip(mean, 0.0, 0.999))
    common = np.tanh(score * _beyond(score**2, _SIGNIFICANT**2 * chance * 2 / pairs))
    kept = _beyond(scatter, chance * (1 + _SIGNIFICANT * 2 / np.sqrt(pairs)) ** 2)
    return np.hstack([np.sqrt(kept) * ranks, np.full((len(errors), 1), np.sqrt((1 - kept) * common))])


def _beyond(seen: float, by_chance: float) -> float:
    """The part of a sum of squares that chance does not explain."""
    return 1 - by_chance / seen if seen > by_chance else 0.0
