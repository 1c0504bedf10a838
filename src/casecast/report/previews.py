"""Small pictures for the web page, carried inside it."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pypdfium2
from PIL import Image

_PIXELS_ACROSS = 900
_TREND_WIDTH, _TREND_HEIGHT, _TREND_DAYS = 112, 24, 42


@dataclass(frozen=True)
class Preview:
    address: str
    width: int
    height: int


def preview(path: Path) -> Preview:
    image = _render(path) if path.suffix == ".pdf" else _shrink(path)
    packed = io.BytesIO()
    reduced = image.quantize(128, Image.Quantize.FASTOCTREE)
    # The paper is averaged with its near neighbours, and would show as a grey box on the page.
    reduced.putpalette([255 if level > 251 else level for level in reduced.getpalette() or ()])
    reduced.save(packed, "PNG", compress_level=4)
    return Preview(data_address("image/png", packed.getvalue()), image.width, image.height)


def data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def trend_points(trend: tuple[Sequence[float], Sequence[float]]) -> tuple[str, str]:
    """The points of two SVG lines on one scale from zero: the last training days, and the forecast."""
    past, ahead = trend[0][-_TREND_DAYS:], trend[1][:_TREND_DAYS]
    days = [*past, *ahead]
    step, top = _TREND_WIDTH / max(len(days) - 1, 1), max(days, default=0) or 1
    points = [f"{day * step:.0f},{_TREND_HEIGHT * (1 - count / top):.0f}" for day, count in enumerate(days)]
    return " ".join(points[: len(past)]), " ".join(points[max(len(past) - 1, 0) :])


def _render(path: Path) -> Image.Image:
    document = pypdfium2.PdfDocument(path.read_bytes())
    try:
        page = document[0]
        bitmap = page.render(scale=_PIXELS_ACROSS / page.get_width(), rev_byteorder=True)
        return bitmap.to_pil().convert("RGB")
    finally:
        document.close()


def _shrink(path: Path) -> Image.Image:
    with Image.open(path) as image:
        image.thumbnail((_PIXELS_ACROSS, 2 * _PIXELS_ACROSS))
        return image.convert("RGB")
