"""Tables of each model's parameters, with their intervals and what a reader should be warned of."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from casecast.data.steps import DAILY, Step
from casecast.models.recurrences.ranges import REFITS
from casecast.models.registry import Entry, entry
from casecast.results.place import ModelResult
from casecast.tables.latex import TableContents
from casecast.tables.theorems import each_phase
from casecast.wording import NO_BREAK_SPACE, SYMBOLS, amount, day_span, fixed, outcome

EDGE, POORLY_DETERMINED = "†", "‡"
_MARKS = {
    EDGE: "On the edge of the range that was searched, so a better value may lie beyond it",
    POORLY_DETERMINED: "a and b can move far together and fit almost as well, so quote r",
}
_SYMBOLS = SYMBOLS | {"R0": "R₀", "sigma": "σ", "aicc": "AICc"}
_SMALLEST_FIXED = 0.0005  # three decimals would show less as 0
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ORDERS = ("p", "d", "q", "P", "D", "Q")
_ORDER_FORMATS = {"day": "({},{},{})({},{},{})₇", "week": "({},{},{})", "month": "({},{},{})({},{},{})₁₂"}
_GROWTH_AHEAD = re.compile(r"growth_(week|month)_\d")
# A recurrence's, which are shown by a mark, or in the tables of growth and of the theorems.
_NOT_LISTED = re.compile(r"edge|start|C|r_\w+|(doubling|halving)_days|convergence_ratio|days_to_limit")


def quoted(value: Any) -> str:
    """A parameter as it is printed, here and in prose."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and 0 < abs(value) < _SMALLEST_FIXED:
        digits, power = f"{value:.1e}".split("e")
        return f"{digits}×10{str(int(power)).translate(_SUPERSCRIPTS)}".replace("-", "−")
    if isinstance(value, float):
        return fixed(value, 3) if abs(value) < 10 else amount(value)
    return fixed(value, 0) if isinstance(value, int) or value is None else str(value)


def parameter_table(results: Sequence[ModelResult], step: Step = DAILY) -> TableContents:
    rows = [
        [
            r.label,
            _listed(entry(r.model), r.parameters, _notes(r), step)
            if r.status == "ok"
            else outcome(r.status, r.reason),
        ]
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
            listed = _listed(entry(result.model), own, notes)
            rows.append([label, f"{day_span(days[own['start']], days[end - 1])}: {listed}"])
    about = "Each phase's parameters. A later phase starts from the model's own values, not from the data."
    return _marked("Days and parameters", rows, results, about)


def _marked(heading: str, rows: list[list[str]], noted: Sequence[ModelResult], about: str) -> TableContents:
    """Explain the marks and brackets that the rows use, and add the notes of the models in `noted`."""
    cells = "".join(row[-1] for row in rows)
    notes = [f"{mark} {meaning}." for mark, meaning in _MARKS.items() if mark in cells]
    for result in noted:  # the mark and the brackets say all that a note on a and b does
        if own := [note for note in _notes(result) if POORLY_DETERMINED not in _marks("a", [note])]:
            notes.append(f"{result.label}. {' '.join(own)}")
    ours, others = (
        " ".join(name for r in noted if entry(r.model).recurrence == kind for name in r.parameters)
        for kind in (True, False)
    )
    ranges = (
        f"For {'q, c, p and n' if 'c1' in ours else 'q'}, brackets hold the searched values that fit about "
        f"as well: the range of {REFITS} refits to resampled residuals."
    )
    brackets = {
        "For a, b, r and R₀, brackets hold 95% bootstrap intervals, with q held fixed.": "r_lower" in ours,
        ranges: re.search("[q12]_lower", ours),
        "Waves that are fitted after a and b make up for their error, so their ranges can miss.": any(
            entry(r.model).inherits and {"c1_lower", "c1_lower_1"} & set(r.parameters) for r in noted
        ),
        "SE is a standard error.": f"(SE{NO_BREAK_SPACE}" in cells,
        f"{'Other ranges' if ours else 'Ranges'} are as the model gives them.": "_lower" in others,
    }
    caption = " ".join([about, *(words for words, used in brackets.items() if used)])
    return TableContents(["Model", heading], rows, "ll", notes, caption)


def _listed(model: Entry, parameters: Mapping[str, Any], notes: Sequence[str], step: Step = DAILY) -> str:
    """A name has a special meaning only in a model whose entry says so."""
    parts, rest = [], dict(parameters)
    if model.family == "arima":
        parts.append(_ORDER_FORMATS[step.unit].format(*(rest.pop(name) for name in _ORDERS)))
        del rest["constant"]  # it shows as the mean
    if not model.own and (ahead := [name for name in rest if _GROWTH_AHEAD.fullmatch(name)]):
        rest = {ahead[0][:-2].replace("_", " by "): ", ".join(quoted(rest.pop(one)) for one in ahead), **rest}
    brackets = {name: _take_uncertainty(name, rest) for name in list(rest)}
    for name, value in rest.items():
        if not (model.recurrence and _NOT_LISTED.fullmatch(name)):
            marks = _marks(name, notes) if model.recurrence else ""
            words = [_SYMBOLS.get(name, name.replace("_", " ")), "=", quoted(value) + marks]
            parts.append(NO_BREAK_SPACE.join(words) + brackets[name])
    return ", ".join(parts) or "None"


def _take_uncertainty(name: str, parameters: dict[str, Any]) -> str:
    """Removes a parameter's standard error and range from `parameters`, and gives them in brackets."""
    parts, ends = [], (f"{name}_lower", f"{name}_upper")
    if name in parameters and (error := parameters.pop(f"{name}_se", None)) is not None:
        parts.append(f"SE {quoted(error)}")
    if parameters.keys() >= {name, *ends}:
        parts.append(" to ".join(quoted(parameters.pop(end)) for end in ends))
    return f" ({'; '.join(part.replace(' ', NO_BREAK_SPACE) for part in parts)})" if parts else ""


def _marks(name: str, notes: Sequence[str]) -> str:
    on_edge = any(note.startswith(f"{name} = ") and "edge" in note for note in notes)
    in_valley = name in ("a", "b") and any("poorly determined" in note for note in notes)
    return EDGE * on_edge + POORLY_DETERMINED * in_valley


def _notes(result: ModelResult) -> Sequence[str]:
    if not result.estimate:
        return ()
    why = result.estimate.state.get("why_no_se")
    own = [note for note in result.estimate.notes if note not in result.general_notes]  # those are said once
    return [*own, *[f"There are no standard errors, since {why}."] * bool(why)]
