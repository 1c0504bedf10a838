"""What the reports need to know about each figure and table.

A job that draws or typesets also writes an index of its exhibits, so the reports never know who made what.
The index holds each figure's preview too, so that the reports need not rasterise what has not changed.
"""

import base64
import io
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from casecast.files import PathLike, read_json, sha256, write_json

Section = Literal["forecast", "scores", "models", "backtest", "maps", "world", "spatial"]

_PIXELS_ACROSS = 900  # of a figure as wide as the text; a narrower one has as many to the millimetre
_MIN_PIXELS_ACROSS = 600
_TEXT_WIDTH_MM = 160.0
_MM_A_POINT = 25.4 / 72
_COLOURS = 128
_NEARLY_WHITE = 251


class Preview(NamedTuple):
    """A figure as a small PNG, which the web page carries inside itself."""

    address: str  # a data: URL
    width: int
    height: int
    printed_mm: float  # the width for which the figure was drawn


@dataclass(frozen=True)
class Exhibit:
    """`path` is relative to the working folder, and its suffix gives the kind: a figure (.pdf, .png),
    an animation (.mp4, .gif) or a table (.tex, with the same cells in a .csv beside it).

    `title` and `caption` are plain text; whoever shows them escapes them.
    """

    path: str
    section: Section
    title: str
    caption: str
    place: str | None = None
    formats: tuple[str, ...] = ()  # the suffixes under which a figure was saved, such as pdf and svg
    preview: Preview | None = None  # `write_index` makes it


def write_index(path: PathLike, exhibits: Iterable[Exhibit]) -> None:
    """Write the exhibits first: their hashes make the index change, and the reports rerun, when they do."""
    write_json(
        path, [{**asdict(_previewed(exhibit)), "sha256": sha256(exhibit.path)} for exhibit in exhibits]
    )


def read_index(path: PathLike) -> list[Exhibit]:
    exhibits = []
    for entry in read_json(path):
        del entry["sha256"]
        stored, formats = entry.pop("preview", None), tuple(entry.pop("formats", ()))
        # An index that an earlier release wrote has no previews.
        exhibits.append(_previewed(Exhibit(**entry, formats=formats, preview=stored and Preview(*stored))))
    return exhibits


def _previewed(exhibit: Exhibit) -> Exhibit:
    path = Path(exhibit.path)
    if exhibit.preview or path.suffix not in (".pdf", ".png"):
        return exhibit
    return replace(exhibit, preview=preview(path))


def preview(path: Path) -> Preview:
    import pypdfium2
    from PIL import Image

    if path.suffix == ".pdf":
        document = pypdfium2.PdfDocument(path.read_bytes())
        try:
            page = document[0]
            printed_mm = page.get_width() * _MM_A_POINT
            pixels = max(_PIXELS_ACROSS * min(printed_mm / _TEXT_WIDTH_MM, 1), _MIN_PIXELS_ACROSS)
            image = page.render(scale=pixels / page.get_width(), rev_byteorder=True).to_pil().convert("RGB")
        finally:
            document.close()
    else:
        with Image.open(path) as whole:
            whole.thumbnail((_PIXELS_ACROSS, 2 * _PIXELS_ACROSS))
            image, printed_mm = whole.convert("RGB"), _TEXT_WIDTH_MM
    reduced = image.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    # The paper is averaged with its near neighbours, and would show as a grey box on the page.
    reduced.putpalette([255 if level > _NEARLY_WHITE else level for level in reduced.getpalette() or ()])
    packed = io.BytesIO()
    reduced.save(packed, "PNG", compress_level=4)
    return Preview(
        data_address("image/png", packed.getvalue()), image.width, image.height, round(printed_mm, 1)
    )


def data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
