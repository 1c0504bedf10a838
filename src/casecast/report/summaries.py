"""The tables and notes that the appendix makes for itself, from the run's plain results."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from pathlib import PurePath
from statistics import median
from typing import Any

from casecast.models.registry import entry
from casecast.report.items import Table, TermList
from casecast.report.run import Row, RunResults, grouped
from casecast.wording import NOTHING, error_headings, fixed, percent, significant

_MAX_ROWS = 40
_ORIGINS = {"file": "your file", "mirror": "from the mirror", "download": "downloaded", "bundled": "bundled"}


def errors_table(run: RunResults, place: str, rows: Sequence[Row]) -> Table:
    errors = error_headings(run.step)
    cells = [
        [entry(row["model"]).label, f"{row['train_start']} to {row['train_end']}"]
        + [_count(row[error], decimals=1) for error in errors]
        for row in rows
        if row["status"] == "ok"
    ]
    header = ["Model", "Training", *errors.values()]
    return Table(f"{place}: Errors", "Mean absolute errors. Lower is better.", header, cells, run.source)


def unfitted_notes(scores: Sequence[Row]) -> TermList | None:
    """Failures first. Places where the same models stopped for the same reason share an entry."""
    models, places = defaultdict(list), defaultdict(list)
    for row in sorted(scores, key=lambda row: row["status"] != "failed"):
        if row["status"] != "ok":
            models[row["place"], row["status"], row["reason"]].append(entry(row["model"]).label)
    for (place, status, reason), labels in models.items():
        places[f"{'; '.join(labels)} ({status}): {reason}"].append(place)
    causes = defaultdict(list)
    for cause, names in places.items():
        rest = len(names) - _MAX_ROWS
        causes["; ".join(names[:_MAX_ROWS]) + f"; and {rest:,} more" * (rest > 0)].append(cause)
    entries = list(causes.items())
    ending = "results/scores.csv has the rest." if len(entries) > _MAX_ROWS else ""
    return TermList("Models that were not fitted", entries[:_MAX_ROWS], ending) if entries else None


def cleaning_table(run: RunResults) -> Table:
    """Each change, or where there are many, how many of each kind a place had."""
    reasons = {row["flag"]: row["reason"] for row in run.changes}
    key = " ".join(f"{flag.capitalize()}: {reason}." for flag, reason in reasons.items())
    if len(run.changes) <= _MAX_ROWS:
        header = [run.noun.capitalize(), "Flag", "From", "To", "Days", "Published", "Clean"]
        texts = itemgetter("place", "flag", "start", "end", "days")
        rows = [[*texts(row), _count(row["reported"]), _count(row["cases"])] for row in run.changes]
        return Table("Changes", key, header, rows, run.source)
    header = [name.capitalize() for name in (run.noun, *reasons)]
    rows = [
        [place, *(f"{sum(int(row['days']) for row in own if row['flag'] == flag):,}" for flag in reasons)]
        for place, own in grouped(run.changes, "place").items()
    ]
    caption = f"{key} results/cleaning.csv has all {len(run.changes):,} changes."
    return Table(f"Days changed in each {run.noun}", caption, header, rows, run.source)


def input_notes(provenance: Mapping[str, Any]) -> TermList:
    """Without each file's date and folder, which differ from one copy of the same data to the next."""
    entries = []
    for used in provenance["inputs"]:
        about = ", ".join(filter(None, [_ORIGINS[used["origin"]], used["licence"]]))
        revision = used.get("revision") and f"Revision: {used['revision']}"
        lines = [f"{portable(used['path'])} ({about})", revision, used["url"], f"SHA-256 {used['sha256']}"]
        entries.append((f"{used['name']}: {used['credit']}", [line for line in lines if line]))
    return TermList("Inputs", entries)


def version_notes(provenance: Mapping[str, Any]) -> TermList:
    versions = ", ".join(f"{name} {version}" for name, version in provenance["versions"].items())
    ending = "results/provenance.json also holds each input's date, and the whole config."
    return TermList("Software", [("Versions", [versions])], ending)


def signals_sentence(weights: Sequence[Mapping[str, float]], noun: str = "place") -> str:
    """`weights` has each place's, by signal. It is empty if there is no signal."""
    clauses = []
    for name in dict.fromkeys(name for own in weights for name in own):
        shares = [own[name] for own in weights if name in own]
        spread = f" in the median {noun} (from {percent(min(shares))} to {percent(max(shares))})"
        clauses.append(
            f"{name} has {percent(median(shares))} of the forecast's weight{spread * (len(shares) > 1)}"
        )
    if not clauses:
        return ""
    return f"The signal {'; '.join(clauses)}. A signal's weight is learnt from how it did at earlier origins."


def portable(value: Any) -> Any:
    """With each absolute path cut to its last part, as a report is passed on to others."""
    if isinstance(value, Mapping):
        return {key: portable(item) for key, item in value.items()}
    if isinstance(value, list):
        return [portable(item) for item in value]
    return f"…/{PurePath(value).name}" if isinstance(value, str) and PurePath(value).is_absolute() else value


def _count(cell: str, decimals: int = 0) -> str:
    if not cell:
        return NOTHING
    return significant(float(cell)) if 0 < abs(float(cell)) < 1 else fixed(float(cell), decimals)
