"""Tell a text file's encoding."""

import codecs
import re
from typing import IO

from casecast.data.findings import Findings
from casecast.data.options import option
from casecast.errors import CasecastError

_BLOCK = 1 << 20
_SAMPLE = 1 << 16
# UTF-32's mark begins as UTF-16's does, so it is tried first.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_NOT_TEXT = {"a PDF": (b"%PDF",), "a picture": (b"\x89PNG", b"\xff\xd8\xff")}
_SIGN_IN_A_WORD = r"[¡-©«¬®-³¶-¹¼-¿ˆ˜†‡‰ƒ][^\W\d_]|[^\W\d_][¢-¦¨¬¯¹¼-¾ˆ˜‡‰ƒ]"
_LATIN = ["cp1250", "cp1252", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r"]
_OTHER_SCRIPTS += ["cp932", "cp949", "gb18030", "cp950", "euc_jp"]

# For UTF-8 with a line pasted in from Windows: such a byte is read as Windows-1252.
STRAY_BYTES = "casecast-stray-bytes"


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _read_stray_bytes)


def detect_encoding(stream: IO[bytes], findings: Findings) -> str:
    start = stream.read(4096)
    for kind, magic in _NOT_TEXT.items():
        if start.startswith(magic):
            raise CasecastError(f"It is {kind}, not a table. Give a CSV file or a workbook.")
    for encoding, marks in _MARKS.items():
        if start.startswith(marks):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\0-\x08]", start.rstrip(b"\0"))) > max(len(start) / 100, 1):
        raise CasecastError("It is not text, a workbook, a zip or a gz file. Save the table as CSV.")
    return "utf-8" if _is_utf8(stream) else _guess_code_page(stream, findings)


def _is_utf8(stream: IO[bytes]) -> bool:
    stream.seek(0)
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        while block := stream.read(_BLOCK):
            if not block.isascii() or decoder.getstate()[0]:
                decoder.decode(block)
    except UnicodeDecodeError:
        return False
    return True


def _guess_code_page(stream: IO[bytes], findings: Findings) -> str:
    stream.seek(0)
    cells: dict[bytes, None] = {}
    while (block := stream.read(_BLOCK)) and sum(map(len, cells)) < _SAMPLE:
        if not block.isascii():
            cells.update({c: None for c in set(re.split(rb'[,;\t\r\n"]', block)) if not c.isascii()})
    stray = sorted(cell for cell in cells if cell.decode("utf-8", "ignore").encode() != cell)
    if 0 < 2 * len(stray) <= len(cells):
        example = stray[0].decode("utf-8", STRAY_BYTES)[:40]
        findings.warn(f"The file is UTF-8 but for a few bytes, read as cp1252. That gives {example!r}.")
        return "utf-8"
    sample = b"\n".join(sorted(cells))
    encoding = "cp1252" if _is_western(sample) else _best_match(sample)
    example = max(sorted(cells), key=lambda cell: min(len(cell), 20)).decode(encoding, "replace")[:40]
    fact = f"The file is not UTF-8; read as {encoding}, which gives {example!r}."
    findings.warn(fact, "If that looks wrong, use --encoding NAME.")
    return encoding


def _is_western(sample: bytes) -> bool:
    """Western names have an accent here and there. Other code pages give runs of them, or signs."""
    try:
        text = sample.decode("cp1252")
    except UnicodeDecodeError:
        return False
    return not re.search(rb"[\x80-\xff]{3}", sample) and not re.search(_SIGN_IN_A_WORD, text)


def _best_match(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    # On a few words, the library is easily misled about the script.
    latin = 2 * len(re.findall(rb"[\x80-\xff]", sample)) < len(re.findall(rb"[A-Za-z]", sample))
    best = from_bytes(sample, cp_isolation=_LATIN if latin else _OTHER_SCRIPTS + _LATIN).best()
    if best is None:
        raise CasecastError(
            f"Its encoding is unclear. Save it as UTF-8, or use {option('encoding', 'NAME')}."
        )
    return best.encoding
