"""Open a path or standard input, and unpack it. Formats are told by their first bytes."""

import bz2
import gzip
import lzma
import sys
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO, Any, Literal, NamedTuple

from casecast.data import limits
from casecast.data.options import ask
from casecast.errors import CasecastError, did_you_mean
from casecast.files import PathLike

STDIN_NAME = "standard input"

_BLOCK = 1 << 20
_IN_MEMORY = 16 * _BLOCK
_MAX_LAYERS = 3
_GZIP, _ZIP, _OLD_EXCEL = b"\x1f\x8b", b"PK", b"\xd0\xcf\x11\xe0"
_PARQUET = b"PAR1"
_STREAMS: dict[bytes, Any] = {_GZIP: gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_TABLE_SUFFIXES = (
    {".csv", ".tsv", ".xlsx", ".xls", ".ods", ".gz", ".parquet"},
    {".json", ".jsonl", ".txt", ".tab", ".dat"},
)
TABLE_SUFFIXES = {".zip", ".bz2", ".xz", ".xlsm", ".ndjson"}.union(*_TABLE_SUFFIXES)
DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


class Content(NamedTuple):
    stream: IO[bytes]  # seekable
    name: str  # of the innermost file
    kind: Literal["text", "workbook", "parquet"]
    sheet: str | None  # the user's choice, unless a zip's member has used it up


def open_content(source: PathLike, sheet: str | None, stack: ExitStack) -> Content:
    """What `source` holds, unpacked. `stack` closes it."""
    try:
        stream, name = _open(source, stack)
        for _ in range(_MAX_LAYERS + 1):
            start = stream.read(8)
            stream.seek(0)
            if start.startswith(_ZIP) and start[2:3] < b"\x09":
                archive = stack.enter_context(zipfile.ZipFile(stream))
                if _WORKBOOK_PARTS.intersection(archive.namelist()):
                    unpacked = sum(member.file_size for member in archive.infolist())
                    limits.within(unpacked, limits.WORKBOOK_BYTES, "bytes in a workbook", "Save it as CSV.")
                    return Content(stream, name, "workbook", sheet)
                member, sheet = _choose_member(archive, sheet)
                stream, name = _spool(archive.open(member), stack), PurePosixPath(member.filename).name
            elif opener := next((o for magic, o in _STREAMS.items() if start.startswith(magic)), None):
                stream, name = _spool(opener(stream), stack), Path(name).stem
            elif start.startswith(_PARQUET):
                return Content(stream, name, "parquet", sheet)
            else:
                return Content(stream, name, "workbook" if start.startswith(_OLD_EXCEL) else "text", sheet)
    except DAMAGE as error:
        raise CasecastError(f"The archive is cut off or damaged ({error}). Fetch or pack it again.") from None
    except NotImplementedError:
        raise CasecastError("The zip is packed by a method that cannot be read. Unpack it first.") from None
    except OSError as error:
        raise CasecastError(f"Cannot read it: {error.strerror or error}.") from None
    raise CasecastError(f"It is packed more than {_MAX_LAYERS} times over. Unpack it first.")


def _open(source: PathLike, stack: ExitStack) -> tuple[IO[bytes], str]:
    if source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise CasecastError("Nothing is piped in. Pipe a table in, or name a file.")
        return _spool(sys.stdin.buffer, stack), STDIN_NAME
    if str(source).startswith(("http://", "https://")):
        raise CasecastError("That is an address. Download it, and name the file.")
    path = Path(source).expanduser()
    if path.is_dir():
        raise CasecastError("That is a folder. Name a file in it.")
    if not path.exists():
        raise CasecastError("There is no such file.")
    stream = stack.enter_context(path.open("rb"))
    if not path.is_file():  # a pipe can be read only once
        return _spool(stream, stack), path.name
    limits.within(path.stat().st_size, limits.BYTES, "bytes")
    return stream, path.name


def _spool(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    copy = stack.enter_context(SpooledTemporaryFile(_IN_MEMORY))  # noqa: SIM115
    while block := stream.read(_BLOCK):
        limits.within(copy.tell() + len(block), limits.BYTES, "bytes, unpacked")
        if len(block) == _BLOCK >= limits.LINE_BYTES and not block.strip(block[:1]):
            raise CasecastError("It unpacks to one byte repeated, not to a table.")
        copy.write(block)
    copy.seek(0)
    return copy


def _choose_member(archive: zipfile.ZipFile, wanted: str | None) -> tuple[zipfile.ZipInfo, str | None]:
    paths = {m: PurePosixPath(m.filename) for m in archive.infolist() if not m.is_dir()}
    files = [m for m, path in paths.items() if not path.name.startswith(".") and "__MACOSX" not in path.parts]
    if chosen := [m for m in files if wanted in (m.filename, paths[m].name, paths[m].stem)]:
        wanted = None
    else:
        by_kind = ([m for m in files if paths[m].suffix.lower() in kind] for kind in _TABLE_SUFFIXES)
        chosen = next(filter(None, by_kind), files)
    if not chosen:
        raise CasecastError("The zip holds no file.")
    if len(chosen) > 1:
        names = [member.filename for member in chosen[:20]]
        raise ask(f"The zip holds several tables. {did_you_mean(wanted or '', names)}", "sheet", *names)
    if chosen[0].flag_bits & 1:
        raise CasecastError("The zip needs a password. Unpack it first.")
    limits.within(chosen[0].file_size, limits.BYTES, "bytes, unpacked")
    return chosen[0], wanted
