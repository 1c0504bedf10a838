"""The default: a damped trend, `pooled`'s nets and boosted trees, with bands from out-of-sample errors.

The learners' share grows with the data, so one short series gets the trend alone.
"""

from dataclasses import dataclass

import numpy as np

from casecast.models.growth.calibration import error_shape
from casecast.models.growth.estimate import make_estimate
from casecast.models.growth.examples import FOLDS, Examples
from casecast.models.growth.network import Network
from casecast.models.growth.outlook import Outlook, average, blend
from casecast.models.growth.paths import simulate
from casecast.models.growth.pool import pool_and_place
from casecast.models.growth.trees import Trees
from casecast.models.interface import WEEK, Estimate, Floats, Forecast, Window

_MOST_SHARE = 0.85  # of the learners; the rest stays with the trend
_HALF_SHARE_WEEKS = 60
_FEW_CASES = 10.0  # a week; the learners have seen little below this


@dataclass(frozen=True)
class Settings:
    pool: bool = True  # learn from the other places too


class _Members:
    """A net and a set of trees for each fold. Each pair's errors on its own fold set the bands."""

    def __init__(self, examples: Examples, rng: np.random.Generator) -> None:
        self.weeks = float(examples.weeks.sum())
        self.share = 0.0
        self._pairs: list[tuple[Network, Trees]] = []
        unseen = np.array(examples.trend)
        if examples.can_teach:
            self.share = _MOST_SHARE * self.weeks / (self.weeks + _HALF_SHARE_WEEKS)
            for fold in range(FOLDS):
                chances, rows = examples.chances(fold), examples.held_out(fold)
                self._pairs.append((Network(examples, chances, rng), Trees(examples, chances, rng)))
                known = examples.features[rows], examples.trend.take(rows), examples.level[rows]
                unseen[:, rows] = self._outlook(self._pairs[-1:], *known)
        self._shape = error_shape(examples, Outlook(*unseen))

    def quantiles(self, features: Floats, trend: Outlook, level: Floats) -> Floats:
        return self._outlook(self._pairs, features, trend, level).quantiles(self._shape)

    def _outlook(
        self, pairs: list[tuple[Network, Trees]], features: Floats, trend: Outlook, level: Floats
    ) -> Outlook:
        if not pairs:
            return trend
        nets, trees = (
            average([one.predict(features, trend) for one in kind]) for kind in zip(*pairs, strict=True)
        )
        learnt = nets._replace(centre=(nets.centre + trees.centre) / 2)
        weekly = np.expm1(level)
        return blend(trend, learnt, self.share * weekly / (weekly + _FEW_CASES))


def fit(window: Window, settings: Settings, rng: np.random.Generator) -> Estimate:
    pool, place = pool_and_place(window, settings.pool)
    members = pool.learn(_Members, rng)
    parameters = {
        "places": pool.places,
        "weeks_learnt": round(members.weeks),
        "learners_share": members.share,
    }
    notes: tuple[str, ...] = ()
    if len(window.cases) <= WEEK and not place.trend.centre[-1].any():
        notes = ("A week of data cannot tell a trend from a weekday pattern, so the forecast is flat.",)
    quantiles = members.quantiles(place.features, place.trend, place.level)
    return make_estimate(window, place, quantiles, parameters, notes)


def forecast(estimate: Estimate, horizon: int, paths: int, rng: np.random.Generator) -> Forecast:
    return simulate(estimate.state, horizon, paths, rng)
