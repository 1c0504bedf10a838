"""Targets, flags, versions and stamps say something about the counts, and are no counts themselves."""

import numpy as np
import pytest
from support.surveillance import by_day, day

from casecast.data.options import ChoiceNeeded

COUNTS = np.random.default_rng(0).poisson(20, (2, 30)).tolist()


def values(place):
    return list(place.counts.dropna())


@pytest.mark.parametrize(
    ("targets", "kind"),
    [
        (("Flu ED visits pct", "ILI ED visits pct"), ("share", 100)),
        (("flu_%", "ili_%"), ("share", 100)),
        (("Flu ED visits pct", "ILI ED visits rate"), ("rate", None)),
    ],
)
def test_places_with_different_targets_have_the_unit_that_all_of_them_name(targets, kind, read):
    places = zip(("Austin", "Bronx"), targets, COUNTS, strict=True)
    rows = [(7 * at + 5, place, target, n / 8) for place, target, own in places for at, n in enumerate(own)]
    place = read(by_day("target_end_date,location,target,observation", rows)).find("Austin")
    assert (place.kind, place.upper) == kind
