"""Cut DejaVu Sans, as matplotlib ships it, down to the characters that figures nearly always use.

matplotlib subsets its font afresh for each PDF. That takes ten times as long from the whole of DejaVu Sans.
Run: python tools/build_typeface.py
"""

import shutil
from pathlib import Path

import matplotlib as mpl
from fontTools import subset

FAMILY = "Casecast Sans"  # the licence asks that a changed font be renamed
CHARACTERS = "".join(map(chr, range(32, 127))) + "\u00a0²×–−’…₀₁₂ₙⁿ·±"
SOURCE = Path(mpl.get_data_path(), "fonts", "ttf")
TARGET = Path(__file__).resolve().parents[1] / "src" / "casecast" / "figures" / "typeface"


def build(original: str, style: str) -> None:
    options = subset.Options(hinting=False, notdef_outline=True, name_IDs=[0, 1, 2, 4, 6])
    options.drop_tables += ["GPOS", "GSUB", "GDEF", "MATH", "FFTM", "kern", "gasp"]
    font = subset.load_font(SOURCE / original, options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=CHARACTERS)
    subsetter.subset(font)
    font["cmap"].tables = [
        table for table in font["cmap"].tables if (table.platformID, table.format) == (3, 4)
    ]
    name = f"{FAMILY.replace(' ', '')}-{style}"
    names = {
        0: "Cut from DejaVu Sans; see LICENSE_DEJAVU",
        1: FAMILY,
        2: style,
        4: f"{FAMILY} {style}",
        6: name,
    }
    for record in font["name"].names:
        record.string = names[record.nameID]
    font.save(TARGET / f"{name}.ttf")


if __name__ == "__main__":
    build("DejaVuSans.ttf", "Regular")
    build("DejaVuSans-Bold.ttf", "Bold")
    shutil.copyfile(SOURCE / "LICENSE_DEJAVU", TARGET / "LICENSE_DEJAVU")
