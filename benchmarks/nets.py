"""Nets that have seen nothing of the sets that they are scored on, trained as the shipped one is.

`python -m benchmarks.nets DATE [OUTPUT]` trains one, and prints its file. It needs the extra `training`.
"""

import hashlib
import sys
from importlib.util import find_spec
from pathlib import Path

import casecast
from benchmarks.archive import beside_the_corpus
from benchmarks.frame import ROOT, SHARED, Missing, shared_file
from casecast.models.learned.net import SHIPPED

# The forecast hubs ask for respiratory diseases.
FAVOUR = ["influenza", "ILI", "ARI", "SARI", "RSV", "respiratory", "COVID-19"]
LAST_DAYS = {  # before each set's first origin
    "thailand": "2010-03-31",
    "dengue": "2015-12-31",
    "ILINet": "2021-03-07",
    "europe": "2021-03-07",
    "German admissions": "2021-03-07",
    "German influenza": "2021-03-07",
    "German SARI": "2021-03-07",
    "flusight-2023": "2023-10-07",
    "flusight-2024": "2024-10-12",
    "us-covid": "2024-10-12",
    "europe-ili-2024": "2024-10-12",
}


def weights_for(name: str) -> str:
    return str(trained_until(LAST_DAYS[name]))


def trained_until(day: str, output: Path | None = None) -> Path:
    """It is kept in build/ for as long as the shipped weights stay the same."""
    design = hashlib.sha256(SHIPPED.read_bytes()).hexdigest()[:8]
    kept = ROOT / f"build/nets/{design}/{day}.npz"
    if output is None and kept.exists():
        return kept
    if not find_spec("torch"):
        raise Missing("needs the extra `training`, for a net that has not seen the set")
    archive = [shared_file("corpus/corpus.csv.gz"), beside_the_corpus(SHARED)]
    return casecast.train(archive, until=day, output=output or kept, favour=FAVOUR)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    print(trained_until(sys.argv[1], *map(Path, sys.argv[2:])))
