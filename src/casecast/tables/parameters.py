"""Tables of each model's parameters, with their intervals and what a reader should be warned of."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from casecast.data.steps import DAILY, Step
from casecast.results.place import ModelResult
from casecast.tables.latex import TableContents
from casecast.tables.theorems import each_phase, interval
from casecast.wording import NO_BREAK_SPACE, SYMBOLS, amount, day_span, fixed, outcome

EDGE, POORLY_DETERMINED = "†", "‡"
_MARKS = {
    EDGE: "On the edge of the range that was searched, so a better value may lie beyond it",
    POORLY_DETERMINED: "a and b can move far together and fit almost as well",
}
_SYMBOLS = SYMBOLS | {"R0": "R₀", "sigma": "σ", "aicc": "AICc"}
_ORDERS = ("p", "d", "q", "P", "D", "Q")
_ORDER_FORMATS = {"day": "({},{},{})({},{},{})₇", "week": "({},{},{})", "month": "({},{},{})({},{},{})₁₂"}
# Shown beside their parameter, by a mark, or in the tables of growth and of the theorems.
_NOT_LISTED = re.compile(
    r".*_(lower|upper)|edge|start|constant|C|r_\w+|(doubling|halving)_days|convergence_ratio|days_to_limit"
)


def quoted(value: Any) -> str:
    """A parameter as it is printed, here and in prose."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return fixed(value, 3) if abs(value) < 10 else amount(value)
    return fixed(value, 0) if isinstance(value, int) or value is None else str(value)


def parameter_table(results: Sequence[ModelResult], step: Step = DAILY) -> TableContents:
    rows = [
        [r.label, _listed(r.parameters, _notes(r), step) if r.status == "ok" else outcome(r.status, r.reason)]
        for r in results
    ]
    return _marked("Parameters", rows, results, "Each model's fitted parameters.")


def phase_table(results: Sequence[ModelResult]) -> TableContents:
    rows = []
    for result in results:
        if result.status != "ok":
            rows.append([result.label, outcome(result.status, result.reason)])
            continue
        phases, days = list(each_phase(result)), result.train.index
        ends = [*(own["start"] for _, own in phases[1:]), len(days)]
        for number, ((label, own), end) in enumerate(zip(phases, ends, strict=True), start=1):
            head = f"Phase {number}: "
            notes = [note.removeprefix(head) for note in _notes(result) if note.startswith(head)]
            rows.append([label, f"{day_span(days[own['start']], days[end - 1])}: {_listed(own, notes)}"])
    about = "Each phase's parameters. A later phase starts from the model's own values, not from the data."
    return _marked("Days and parameters", rows, results, about)


def _marked(heading: str, rows: list[list[str]], noted: Sequence[ModelResult], about: str) -> TableContents:
    """Explain the marks that the rows use, and add the notes of the models in `noted`."""
    cells = "".join(cell for row in rows for cell in row)
    notes = [f"{mark} {meaning}." for mark, meaning in _MARKS.items() if mark in cells]
    notes += [f"{result.label}. {' '.join(_notes(result))}" for result in noted if _notes(result)]
    if any("r_lower" in name for result in noted for name in result.parameters):
        about += " In brackets are 95% bootstrap intervals."
    return TableContents(["Model", heading], rows, "ll", notes, about)


def _listed(parameters: Mapping[str, Any], notes: Sequence[str], step: Step = DAILY) -> str:
    parts, rest = [], dict(parameters)
    if all(name in rest for name in _ORDERS):
        parts.append(_ORDER_FORMATS[step.unit].format(*(rest.pop(name) for name in _ORDERS)))
    for name, value in rest.items():
        if not _NOT_LISTED.fullmatch(name):
            words = f"{_SYMBOLS.get(name, name.replace('_', ' '))} = {_with_marks(name, value, notes)}"
            if name in ("r", "R0") and f"{name}_lower" in rest:
                words += f" ({interval(rest, name, f'{NO_BREAK_SPACE}to{NO_BREAK_SPACE}')})"
            parts.append(words.replace(" = ", f"{NO_BREAK_SPACE}={NO_BREAK_SPACE}"))
    return ", ".join(parts) or "None"


def _with_marks(name: str, value: Any, notes: Sequence[str]) -> str:
    on_edge = any(note.startswith(f"{name} = ") and "edge" in note for note in notes)
    in_valley = name in ("a", "b") and any("poorly determined" in note for note in notes)
    return quoted(value) + EDGE * on_edge + POORLY_DETERMINED * in_valley


def _notes(result: ModelResult) -> Sequence[str]:
    return result.estimate.notes if result.estimate else ()
