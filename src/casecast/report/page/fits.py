"""What only the workflow knows of a place: its best models, their parameters, and where its figures are."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from casecast.models.registry import BASELINE, entry
from casecast.report.contents import Contents
from casecast.report.items import Picture, address
from casecast.report.run import Row
from casecast.report.thesis.names import FOLDER
from casecast.results import catalogue
from casecast.results.outlook import Outlook
from casecast.results.place import load_place
from casecast.tables.parameters import parameter_table
from casecast.wording import amount

_MODELS_SHOWN = 3


def place_fits(
    slug: str, outlook: Outlook, scores: Sequence[Row], contents: Contents, has_thesis: bool
) -> dict[str, Any]:
    """`scores` are the place's. A multi-phase model is tested on other days, so it is not ranked."""
    own = {section.key: section.groups.get(outlook.place, ()) for section in contents.sections}
    figures = {item.path for items in own.values() for item in items if isinstance(item, Picture)}

    def figure(name: str) -> str:
        path = Path(catalogue.FIGURE.format(place=slug, name=name))
        return address(path) if path in figures else ""

    links = {
        "Its forecast for print": figure("forecast"),
        "Every model's figures and tables": f"#models-{quote(slug)}" * bool(own.get("models")),
        FOLDER: f"{address(Path(FOLDER))}/" * has_thesis,
    }
    fits: dict[str, Any] = {"links": [[text, to] for text, to in links.items() if to]}
    tested = [row for row in scores if row["daily_test"] and not entry(row["model"]).phased]
    errors = {row["model"]: float(row["daily_test"]) for row in tested}
    if len(errors) < 2:
        return fits
    best = sorted(errors, key=errors.__getitem__)[:_MODELS_SHOWN]
    place = load_place(slug, best)
    table = parameter_table(list(place.models.values()), place.step)
    naive = f", against {amount(errors.get(BASELINE))} for naive" * (BASELINE in errors.keys() - best[:1])
    return fits | {
        "verdict": f"On the test {outlook.step}s, {entry(best[0]).label} did best of {len(errors)}, with a "
        f"mean absolute error of {amount(errors[best[0]])} a {outlook.step}{naive}. "
        "One test is largely chance.",
        "rows": [
            [label, figure(catalogue.fit_figure_name(model, "daily", True)), amount(errors[model]), listed]
            for model, (label, listed) in zip(best, table.rows, strict=True)
        ],
        "notes": " ".join([table.caption, *(note for note in table.notes if not note[0].isalpha())]),
    }
