"""What was changed in the data?"""

from collections.abc import Sequence

from casecast.report.items import Answer, Table
from casecast.report.run import Row, RunResults, grouped
from casecast.results.outlook import as_date
from casecast.wording import capitalised, counted, day_span, named, typeset_quotes

_MAX_NOTES = 6


def answer(run: RunResults) -> Answer:
    used = _within_windows(run)
    notes = list(map(typeset_quotes, run.reading_notes[:_MAX_NOTES]))
    text = ["Notes on the file:", *notes] if notes else []
    if len(run.reading_notes) > _MAX_NOTES:
        text.append("results/places.json has the other notes on reading the file.")
    if run.changes:
        places = named(list(grouped(run.changes, "place")), run.noun)
        recent = f"{len(used):,}" if used else "none"
        verdict = (
            f"Cleaning made {counted(len(run.changes), 'change')}, in {places}; {recent} of them within the "
            f"training and test {run.step}s."
        )
        text.insert(
            0, "The appendix lists them, and results/clean/ has each published value beside the clean one."
        )
    else:
        verdict = "Cleaning changed nothing: every value is used as it was read."
    items = [_table(run.changes, used)] if run.changes else []
    return Answer("changes", "What was changed in the data?", verdict, " ".join(text), items)


def _within_windows(run: RunResults) -> list[Row]:
    """The changes that touch a place's training or test days. ISO dates sort as text."""
    first = {
        place: min(r["train_start"] for r in rows) for place, rows in grouped(run.scores, "place").items()
    }
    last = {o.place: max([o.origin, *o.curves.later_dates]) for o in run.outlooks}
    return [
        change
        for change in run.changes
        if change["end"] >= first[change["place"]] and change["start"] <= last[change["place"]]
    ]


def _table(changes: Sequence[Row], used: Sequence[Row]) -> Table:
    rows, recent = [], grouped(used, "flag")
    for flag, own in grouped(changes, "flag").items():
        example = max(recent.get(flag, own), key=lambda change: change["end"])
        latest = f"{example['place']}, {day_span(as_date(example['start']), as_date(example['end']))}"
        counts = f"{len(own):,}", f"{len(recent.get(flag, ())):,}"
        rows.append([capitalised(own[0]["reason"]), *counts, latest])
    return Table("", "", ["What and why", "Changes", "In training or test", "Latest that matters"], rows)
