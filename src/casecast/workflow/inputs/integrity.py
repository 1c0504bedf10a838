"""Tell whether a downloaded file is whole. Its kind is told from its content, as the readers tell it."""

import bz2
import codecs
import csv
import gzip
import json
import lzma
import warnings
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from io import BufferedIOBase
from pathlib import Path

from casecast.workflow.inputs.http_faults import ATTEMPTS, Fault

LARGEST_UNPACKED = 8 * 2**30
_BLOCK = 2**16
_SEPARATORS = ",;\t|"
_QUOTED_CHARACTERS = 120


def _cut_off(cause: str) -> Fault:
    """It began as the right kind of file, so another attempt may bring it whole."""
    return Fault(cause, ATTEMPTS)


def check_whole(path: Path) -> None:
    with path.open("rb") as stream:
        head = stream.read(_BLOCK)
    for signatures, kind, read_through in _BINARY_KINDS:
        if head.startswith(signatures):
            try:
                return read_through(path)
            except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile):
                raise _cut_off(f"it is not a whole {kind} file") from None
    _check_text(path, head)


def check_against_earlier(path: Path, earlier: Path) -> None:
    """For a table from a server that did not say where it ends. Cut after any digit, it still parses."""
    if path.suffix == ".csv" and (
        path.stat().st_size < earlier.stat().st_size or (_ends_line(earlier) and not _ends_line(path))
    ):
        raise _cut_off(
            "the server did not state its length, and beside the earlier copy it looks cut off "
            f"(if it is not, delete {earlier})"
        )


def _check_text(path: Path, head: bytes) -> None:
    encoding = "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    text = head.decode(encoding, errors="replace").lstrip()
    quoted = repr(text.partition("\n")[0][:_QUOTED_CHARACTERS])
    if not text:
        raise Fault("the server sent an empty file")
    if text.startswith("<"):
        raise Fault("the server sent a web page, probably an error page, in place of the data")
    if text.startswith(("{", "[")):
        if not _holds_data(path):
            raise Fault(f"the server sent a JSON message in place of the data: {text[:_QUOTED_CHARACTERS]!r}")
    elif path.suffix in (".csv", ".tsv", ".txt", ".gz"):  # a .gz may have been unpacked on the way
        separator = max(_SEPARATORS, key=text.count)
        rows = [line for line in text.splitlines() if separator in line]  # a title may come first
        if len(rows) < 2:
            raise Fault(f"the server sent a message in place of a table: {quoted}")
        last = (_tail(path).splitlines() or [b""])[-1].decode(errors="replace")
        names, cells = (next(csv.reader([line], delimiter=separator), []) for line in (rows[0], last))
        if not _ends_line(path) and (len(cells) < len(names) or last.count('"') % 2):
            raise _cut_off("the file was cut off in its last line")
    else:
        raise Fault(f"it is not a whole {path.suffix} file: it begins {quoted}")


def _holds_data(path: Path) -> bool:
    try:
        # Each object is cut down to its keys, or a large file would take many times its size in memory.
        top = json.loads(path.read_bytes(), object_hook=lambda entries: entries.keys() & {"features"})
    except (ValueError, RecursionError):
        raise _cut_off("it is not a whole JSON file") from None
    if path.suffix == ".geojson":
        return isinstance(top, set) and "features" in top
    return path.suffix == ".json" and isinstance(top, list)


def _tail(path: Path) -> bytes:
    with path.open("rb") as stream:
        stream.seek(max(0, path.stat().st_size - _BLOCK))
        return stream.read().replace(b"\0", b"")  # UTF-16 pads each mark with one


def _ends_line(path: Path) -> bool:
    return _tail(path).endswith((b"\n", b"\r"))


def _check_size(unpacked: int) -> None:
    if unpacked > LARGEST_UNPACKED:
        raise Fault(f"it unpacks to more than the limit of {LARGEST_UNPACKED // 2**30} GB")


def _unpack(opener: Callable[[Path], BufferedIOBase], path: Path) -> None:
    with opener(path) as stream:
        while stream.read(_BLOCK):
            _check_size(stream.tell())


def _read_zip(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        _check_size(sum(member.file_size for member in archive.infolist()))
        try:
            broken = archive.testzip()
        except (RuntimeError, NotImplementedError) as error:  # a password, or a rare compression
            raise Fault(f"the zip file cannot be unpacked ({error})") from None
    if broken:
        raise zipfile.BadZipFile(broken)


def _read_tiff(path: Path) -> None:
    import rasterio

    with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as raster:
        _check_size(raster.width * raster.height * raster.count)
        if raster.transform.is_identity:  # its tags often come last
            raise ValueError("it is not georeferenced")
        for _, window in raster.block_windows():
            raster.read(window=window)


def _read_parquet(path: Path) -> None:
    from pyarrow import parquet

    parquet.read_metadata(path)  # it is the file's last part


def _read_old_workbook(path: Path) -> None:
    """An .xls file is a whole number of sectors, and its own table says which are in use."""
    from python_calamine import CalamineError, CalamineWorkbook

    sector = 512
    if path.stat().st_size % sector:
        raise EOFError
    try:
        with path.open("rb") as stream:
            CalamineWorkbook.from_filelike(stream)
    except CalamineError as error:
        raise ValueError from error


_BINARY_KINDS: list[tuple[tuple[bytes, ...], str, Callable[[Path], None]]] = [
    ((b"\x1f\x8b",), "gzip", partial(_unpack, gzip.GzipFile)),
    ((b"BZh",), "bzip2", partial(_unpack, bz2.BZ2File)),
    ((b"\xfd7zXZ",), "xz", partial(_unpack, lzma.LZMAFile)),
    ((b"PK\x03\x04",), "zip or workbook", _read_zip),
    ((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "GeoTIFF", _read_tiff),
    ((b"PAR1",), "Parquet", _read_parquet),
    ((b"\xd0\xcf\x11\xe0",), "workbook", _read_old_workbook),
]
