"""The figures' typeface, the width of text in it, and what becomes of characters that it lacks."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

# A small cut of DejaVu Sans (tools/build_typeface.py), which is far quicker to embed. The whole backs it up.
FAMILIES = ["Casecast Sans", "DejaVu Sans"]
for _file in sorted(Path(__file__).with_name("typeface").glob("*.ttf")):
    font_manager.fontManager.addfont(_file)


@cache
def _whole_font() -> FT2Font:
    return FT2Font(font_manager.findfont(font_manager.FontProperties(family=[FAMILIES[-1]])))


@lru_cache(maxsize=4096)
def _ems(character: str) -> float:
    font = _whole_font()
    if not font.get_char_index(ord(character)):
        return 2.5  # room for its transliteration
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


def inches(text: str, size: float) -> float:
    """The width of one line at `size` points, without a renderer."""
    return sum(map(_ems, text)) * size / 72


def wrap(text: str, size: float, width: float, most_lines: int = 3) -> str:
    """Break between words to stay within `width` inches, and inside a word that is too long by itself."""
    rest, lines = " ".join(text.split()), list[str]()
    while rest and len(lines) < most_lines:
        used, end = 0.0, 0
        while end < len(rest) and (used := used + inches(rest[end], size)) <= width:
            end += 1
        space = rest.rfind(" ", 0, end + 1)
        if end < len(rest) and space > 0 and inches(rest[space + 1 :].partition(" ")[0], size) <= width:
            end = space
        lines.append(rest[: max(end, 1)])
        rest = rest[max(end, 1) :].lstrip()
    if rest:
        lines[-1] = lines[-1][:-2] + "…"
    return "\n".join(lines)


def make_drawable(text: Text) -> None:
    """Draw what DejaVu Sans lacks, such as Chinese, in an installed font, or else in Latin letters."""
    content = text.get_text()
    if content.isascii() and content.isprintable():
        return
    content = "".join(" " if c != "\n" and unicodedata.category(c) == "Cc" else c for c in content)
    missing = frozenset(c for c in content if c != "\n" and not _whole_font().get_char_index(ord(c)))
    if missing and (family := _installed_with(missing)):
        text.set_fontfamily([*FAMILIES, family])
    elif missing:
        from anyascii import anyascii

        content = "".join(anyascii(c) if c in missing else c for c in content)
    text.set_text(content)


@lru_cache(maxsize=256)
def _installed_with(characters: frozenset[str]) -> str | None:
    for found in sorted(font_manager.fontManager.ttflist, key=lambda found: found.name):
        if found.style != "normal" or "lastresort" in found.name.lower().replace(" ", ""):
            continue
        try:
            font = FT2Font(found.fname)
        except (OSError, RuntimeError):  # removed since matplotlib listed it, or unreadable
            continue
        # Only TrueType outlines, which version 1 of this table marks, can be embedded as Type 42.
        truetype = font.scalable and (table := font.get_sfnt_table("maxp")) and table["version"][0] == 1
        if truetype and all(font.get_char_index(ord(character)) for character in characters):
            return found.name
    return None
