"""The cleaning's settings, which are the config's `cleaning` section. The Snakefile loads this."""

import math
from dataclasses import dataclass
from typing import Literal

from casecast.settings import setting


@dataclass(frozen=True)
class Policy:
    negatives: Literal["spread", "zero", "refuse"] = setting(
        "spread",
        "Take a negative count off earlier days (spread), set it to 0 (zero), or stop (refuse).",
    )
    correction_share: float = setting(
        0.1,
        "A negative count reaches back until it is at most this part of the days that it comes off.",
        gt=0,
        le=1,
    )
    zeros: Literal["judge", "keep"] = setting(
        "judge", "Take unlikely zeros for days without a report (judge), or leave every zero as it is (keep)."
    )
    least_expected: float = setting(
        8.0, "A run of zeros is unlikely when at least this many cases were expected in it.", gt=0
    )

    @property
    def missed_from(self) -> float:
        """The one rule for a missed report: no case came, where at least this many were expected."""
        return self.least_expected if self.zeros == "judge" else math.inf
