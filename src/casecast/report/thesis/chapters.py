"""The thesis's two tables for each country, with the rows and columns that its text describes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from casecast.files import write_text
from casecast.models.moving_average import smooth
from casecast.models.recurrences.limit import delay_coefficients, leading_root
from casecast.results.place import ModelResult, PlaceResults
from casecast.tables import widths
from casecast.tables.characters import escape
from casecast.tables.errors import error_cells, window_note
from casecast.tables.parameters import quoted
from casecast.wording import NOTHING, outcome

_ERROR_ROWS = {
    "base": "Basic Recursion",
    "moving_average": "Moving Average",
    "periodic": "Periodic",
    "holt_winters": "HoltWinters",
    "arima": "ARIMA",
    "nnar": "Neural Network",
}
_PARAMETERS = ("a", "b", "q", "r", "c1", "p1", "n1", "c2", "p2", "n2")
_ERROR_HEADING = (
    r"& \multicolumn{2}{c}{Training} & \multicolumn{2}{c}{Test} \\",
    r"Model" + r" & $\|x-x^*\|$ & $\|y-y^*\|$" * 2 + r" \\",
)
_REASON_WIDTH = r"0.6\linewidth"


def write_chapter_table(path: Path, place: PlaceResults, country: str, kind: str) -> None:
    """A whole float with plain rules, since the thesis loads `float` but not `booktabs`."""
    if kind == "mathmodelpars":
        title, (cells, notes) = "parameters of the recurrences", _parameters(place)
    else:
        title, (cells, notes) = f"mean absolute errors, in {place.measure}", _errors(place)
    foot = escape(" ".join([*notes, f"Source: {place.source}."]))
    lines = [
        r"\begin{table}[H]",
        r"\centering",
        cells,
        rf"\par\smallskip\parbox{{0.9\linewidth}}{{\footnotesize\centering {foot}\par}}",
        rf"\caption{{{escape(f'{country}: {title}')}}}",
        rf"\label{{fig:{country}{kind}}}",
        r"\end{table}",
    ]
    write_text(path, "\n".join([*lines, ""]))


def _parameters(place: PlaceResults) -> tuple[str, list[str]]:
    """One row. The periodic model keeps the base fit's a, b and q, so it has them all."""
    results = [place.models[model] for model in ("base", "periodic") if model in place.models]
    found = {name: value for result in results for name, value in result.parameters.items()}
    notes = [f"{_ERROR_ROWS[r.model]}. {outcome(r.status, r.reason)}" for r in results if r.status != "ok"]
    if found:
        found["r"] = float(leading_root(delay_coefficients(found["q"], found["a"], found["b"])))
    if "n1" in found:
        found |= {f"n{rate}": found[f"n{rate}"] or found[f"p{rate}"] for rate in (1, 2)}
        notes.append("Shifts count from 1, so a shift of 0 is shown as its period.")
    warnings = (note for result in results if result.estimate for note in result.estimate.notes)
    notes += dict.fromkeys(note for note in warnings if "edge" in note)
    heading = " & ".join(f"${'_'.join(name)}$" for name in _PARAMETERS) + r" \\"
    row = [quoted(found[name]) if name in found else NOTHING for name in _PARAMETERS]
    return _tabular([heading], [row], "c" * len(_PARAMETERS)), notes


def _errors(place: PlaceResults) -> tuple[str, list[str]]:
    results = [place.models[model] for model in _ERROR_ROWS if model in place.models]
    if not results:
        return _tabular(_ERROR_HEADING, [], "lrrrr"), ["None of the thesis's six models is in this run."]
    scored = [replace(r, errors=r.errors | _errors_of_smoothed_test_days(r)) for r in results]
    rows = [[_ERROR_ROWS[r.model], *cells] for r, cells in zip(results, error_cells(scored), strict=True)]
    notes = [window_note(results[0], place.step)]
    if any(map(_errors_of_smoothed_test_days, results)):
        notes.append("The moving average's test errors come from smoothing the test days: it is no forecast.")
    return _tabular(_ERROR_HEADING, rows, "lrrrr"), notes


def _errors_of_smoothed_test_days(result: ModelResult) -> dict[str, float]:
    """As for the other models, the cumulative error continues the model's own sum."""
    if result.model != "moving_average" or result.status != "ok" or result.test.empty:
        return {}
    observed = result.test["daily"].to_numpy()
    misses = smooth(observed, result.parameters["passes"]) - observed
    drift = result.fitted["cumulative"].iloc[-1] - result.train["cumulative"].iloc[-1]
    return {"daily_test": np.abs(misses).mean(), "cumulative_test": np.abs(drift + misses.cumsum()).mean()}


def _tabular(heading: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> str:
    """The last cell of a short row spans the columns that are left."""

    def line(row: Sequence[str]) -> str:
        cells = [escape(cell) for cell in row]
        if left := len(align) - len(row):
            cells[-1] = rf"\multicolumn{{{left + 1}}}{{p{{{_REASON_WIDTH}}}}}{{\raggedright {cells[-1]}}}"
        return " & ".join(cells) + r" \\"

    size = widths.fit([""] * len(align), [[""] * len(align), *rows]).size
    body = [r"\hline", *heading, r"\hline", *map(line, rows), r"\hline"]
    return "\n".join([rf"{{{size}\begin{{tabular}}{{{align}}}", *body, r"\end{tabular}}"])
