"""Put the page's data, styles and scripts into one HTML file, which asks for nothing outside itself."""

import base64
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from casecast import __version__
from casecast.files import slug
from casecast.paths import TEMPLATES
from casecast.report.contents import Contents
from casecast.report.items import Picture, address
from casecast.report.summaries import portable
from casecast.results.exhibits import data_address

FOLDER = TEMPLATES / "page"
_STYLES = ("uplot/uPlot.min.css", "theme.css", "first_screen.css", "tables.css", "appendix.css")
# They make one script, so each file may use what the others define.
_SCRIPTS = (
    *("uplot/uPlot.iife.min.js", "format.js", "address.js", "layers.js", "chart.js", "chart_controls.js"),
    *("download.js", "terms.js", "place.js", "map.js", "table.js", "main.js"),
)
_ONLY_IN_MARKUP = ("overview", "columns", "explanations", "cells", "sparkline")
_FIRST_ROWS = 100  # of the table. Laying out thousands would hold up the first screen
# Past this many places, their own figures are links without pictures, which keeps the page small.
_MAX_PLACES_WITH_PREVIEWS = 12
_LARGEST_CARRIED_ANIMATION = 2_000_000  # bytes
_ANIMATIONS = {".mp4": "video/mp4", ".gif": "image/gif"}


def render_page(data: Mapping[str, Any], report: Contents | None = None, has_pdf: bool = False) -> str:
    """`report` adds the workflow's answers and appendix."""
    templates = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters.update(link=address, slug=slug, playable=_playable)
    licence = f"/* uPlot: {_read('uplot/LICENSE')}*/\n"
    script = licence + "\n".join(map(_read, _SCRIPTS))
    items = [item for section in report.sections for item in section.items()] if report else []
    drawn = data["overview"] and data["overview"]["map"]
    credits = [*(report.credits if report else [data["source"]]), drawn and drawn["credit"]]
    config = portable(report.provenance["config"]) if report else None
    return templates.get_template("index.html.jinja").render(
        data=data,
        for_scripts={
            **_for_scripts(data),
            "places": [_for_scripts(place) for place in data["places"]],
            "first_rows": _FIRST_ROWS,
        },
        positions={place["name"]: position for position, place in enumerate(data["places"])},
        first_rows=_FIRST_ROWS,
        style="\n".join(map(_read, _STYLES)),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        credits=dict.fromkeys(filter(None, credits)),
        version=__version__,
        report=report,
        previews=len(data["places"]) <= _MAX_PLACES_WITH_PREVIEWS,
        animations=[item.path for item in items if isinstance(item, Picture) and item.kind == "animation"],
        config=json.dumps(config, indent=2, ensure_ascii=False),
        has_pdf=has_pdf,
    )


def _read(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _for_scripts(record: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in _ONLY_IN_MARKUP}


def _playable(path: Path) -> str:
    if path.stat().st_size > _LARGEST_CARRIED_ANIMATION:
        return address(path)
    return data_address(_ANIMATIONS[path.suffix], path.read_bytes())
