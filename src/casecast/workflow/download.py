"""Fetch a published file. A bad download never replaces a good copy."""

import datetime
import logging
import time
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import requests
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from casecast import __version__
from casecast.errors import CasecastError
from casecast.files import atomic, read_json, sha256, write_json
from casecast.workflow.sources import Source

log = logging.getLogger(__name__)

ATTEMPTS = 3
LARGEST_DOWNLOAD = 2 * 2**30
_TIMEOUT_SECONDS = 60


class _Passing(Exception):
    """A fault that another attempt may not meet."""


def receipt_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.receipt.json")


def read_receipt(path: Path) -> dict[str, Any]:
    """Where and when `path` was downloaded; empty if it was not, or has been changed since."""
    if not (path.is_file() and receipt_path(path).is_file()):
        return {}
    receipt = read_json(receipt_path(path))
    return receipt if receipt["sha256"] == sha256(path) else {}


def download(source: Source, path: Path, pause: float = 1.0) -> bool:
    """Bring `path` up to date, and say whether its content changed. Unchanged, it keeps its time stamp."""
    for attempt in range(1, ATTEMPTS + 1):
        try:
            return _attempt(source, path)
        except _Passing as fault:
            cause = str(fault)
            if attempt < ATTEMPTS:
                log.warning("%s: %s; trying again", source.file, cause)
                time.sleep(pause * attempt)
    raise _refusal(source, path, f"{cause} ({ATTEMPTS} attempts)")


def _attempt(source: Source, path: Path) -> bool:
    headers = {"User-Agent": f"casecast/{__version__}", **_conditions(source, read_receipt(path))}
    try:
        with requests.get(source.url, headers=headers, stream=True, timeout=_TIMEOUT_SECONDS) as response:
            status = response.status_code
            if status == 304 and path.is_file():
                return False
            if status == 404 and source.may_be_absent and not (path.is_file() and path.stat().st_size):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
                return False
            if status in (408, 429) or status >= 500:
                raise _Passing(f"the server answered {status} {response.reason}")
            if status != 200:
                raise _refusal(source, path, f"the server answered {status} {response.reason}")
            return _store(response, source, path)
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise _Passing("the file was cut off") from None
    except requests.Timeout:
        raise _Passing(f"the server was silent for {_TIMEOUT_SECONDS} s") from None
    except requests.ConnectionError:
        raise _Passing("the connection failed") from None
    except requests.RequestException as error:
        raise _refusal(source, path, str(error)) from None


def _conditions(source: Source, receipt: Mapping[str, Any]) -> dict[str, str]:
    if receipt.get("url") != source.url or source.sha256 not in (None, receipt["sha256"]):
        return {}
    wanted = {"If-None-Match": receipt["etag"], "If-Modified-Since": receipt["last_modified"]}
    return {header: value for header, value in wanted.items() if value}


class _Same(Exception):
    pass


def _store(response: requests.Response, source: Source, path: Path) -> bool:
    changed = True
    try:
        with atomic(path) as scratch:
            _receive(response, source, path, scratch)
            digest = sha256(scratch)
            if problem := _problem(scratch, source, digest):
                raise _refusal(source, path, problem)
            if path.is_file() and sha256(path) == digest:
                raise _Same
    except _Same:
        changed = False
    receipt = {
        "url": source.url,
        "sha256": digest,
        "date": datetime.datetime.now(datetime.UTC).date().isoformat(),
        "etag": response.headers.get("ETag"),
        "last_modified": response.headers.get("Last-Modified"),
    }
    write_json(receipt_path(path), receipt)
    return changed


def _receive(response: requests.Response, source: Source, path: Path, scratch: Path) -> None:
    length = response.headers.get("Content-Length", "")
    promised = int(length) if length.isdigit() else None
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        DownloadColumn(),
        TransferSpeedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True)) as progress, scratch.open("wb") as stream:
        task = progress.add_task(source.file, total=promised)
        for block in response.iter_content(2**16):
            stream.write(block)
            if max(stream.tell(), promised or 0) > LARGEST_DOWNLOAD:
                raise _refusal(source, path, f"it is larger than the limit of {LARGEST_DOWNLOAD // 2**30} GB")
            progress.update(task, completed=response.raw.tell())


def _problem(received: Path, source: Source, digest: str) -> str | None:
    with received.open("rb") as stream:
        head = stream.read(2**16).removeprefix(b"\xef\xbb\xbf").lstrip()
    suffix = received.suffix
    if not head:
        return "the server sent an empty file"
    if head.startswith(b"<"):
        return "the server sent a web page, probably an error page, in place of the data"
    if head.startswith((b"{", b"[")) and (suffix != ".geojson" or b'"features"' not in head):
        return f"the server sent a JSON message in place of the data: {head[:120].decode(errors='replace')!r}"
    if source.sha256 and digest != source.sha256:
        return f"its SHA-256 is {digest}, where {source.sha256} was expected"
    if suffix == ".zip" and not zipfile.is_zipfile(received):
        return "it is not a whole zip file"
    if suffix == ".csv" and not source.sha256:
        return _table_problem(received, head)
    return None


def _table_problem(received: Path, head: bytes) -> str | None:
    """With no hash and perhaps no stated length, only the table's own shape shows that it is whole."""
    header, _, rest = head.partition(b"\n")
    if not rest.strip() or not any(mark in header for mark in (b",", b";", b"\t")):
        return f"the server sent a message in place of a table: {header[:120].decode(errors='replace')!r}"
    with received.open("rb") as stream:
        stream.seek(max(0, received.stat().st_size - 2**16))
        tail = stream.read()
    if not tail.endswith(b"\n") and tail.rpartition(b"\n")[2].count(b",") < header.count(b","):
        return "the file was cut off in its last line"
    return None


def _refusal(source: Source, path: Path, cause: str) -> CasecastError:
    kept = " The earlier copy is kept." if path.is_file() else ""
    return CasecastError(
        f"Could not download {source.url}: {cause}.{kept} "
        f"To use a copy that you have, put {source.file} in a folder and add `--config mirror=DIR`."
    )
