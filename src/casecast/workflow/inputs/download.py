"""Fetch a published file. A bad download never replaces a good copy."""

import contextlib
import datetime
import gzip
import itertools
import logging
import time
import zlib
from collections.abc import Iterator, Mapping
from http import HTTPStatus
from pathlib import Path
from typing import Any

import requests
import urllib3
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn

from casecast import __version__
from casecast.errors import CasecastError
from casecast.files import atomic, read_json, sha256, write_json
from casecast.workflow.inputs import http_faults, integrity
from casecast.workflow.inputs.http_faults import ATTEMPTS, TIMEOUT_SECONDS, Fault
from casecast.workflow.inputs.sources import Source

log = logging.getLogger(__name__)

LARGEST_DOWNLOAD = 2 * 2**30
LONGEST_WAIT_SECONDS = 300  # between attempts, in all
_BLOCK = 2**16
_FRAMING = ("Content-Length", "Transfer-Encoding")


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
    waited = 0.0
    for attempt in itertools.count(1):
        try:
            return _attempt(source, path)
        except Fault as fault:
            wait = max(pause * attempt, fault.retry_after or 0.0)
            waited += wait
            if attempt >= fault.attempts:
                cause = f"{fault.cause} ({attempt} attempts)" if attempt > 1 else fault.cause
                break
            if waited > LONGEST_WAIT_SECONDS:
                cause = f"{fault.cause}, and asks to wait {wait:,.0f} s more. Run again after that"
                break
            log.warning("%s: %s; trying again in %.0f s", source.file, fault.cause, wait)
            time.sleep(wait)
    kept = " The earlier copy is kept." if path.is_file() else ""
    raise CasecastError(
        f"Could not download {source.url}: {cause}.{kept} "
        f"To use a copy that you have, put {source.file} in a folder and add `--config mirror=DIR`."
    )


def _attempt(source: Source, path: Path) -> bool:
    headers = {
        "User-Agent": f"casecast/{__version__}",
        "Accept-Encoding": "gzip",
        **_conditions(source, read_receipt(path)),
    }
    try:
        with requests.get(source.url, headers=headers, stream=True, timeout=TIMEOUT_SECONDS) as response:
            status = response.status_code
            if status == HTTPStatus.NOT_MODIFIED and path.is_file():
                return False
            has_copy = path.is_file() and path.stat().st_size
            if status == HTTPStatus.NOT_FOUND and source.may_be_absent and not has_copy:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
                return False
            if status != HTTPStatus.OK:
                raise http_faults.from_status(response)
            return _store(response, source, path)
    except (OSError, urllib3.exceptions.HTTPError) as error:  # the errors of requests are OSErrors
        raise http_faults.from_error(error) from None


def _conditions(source: Source, receipt: Mapping[str, Any]) -> dict[str, str]:
    if receipt.get("url") != source.url or source.sha256 not in (None, receipt["sha256"]):
        return {}
    wanted = {"If-None-Match": receipt["etag"], "If-Modified-Since": receipt["last_modified"]}
    return {header: value for header, value in wanted.items() if value}


class _Unchanged(Exception):
    pass


def _store(response: requests.Response, source: Source, path: Path) -> bool:
    marks_its_end = _is_gzipped(response) or any(header in response.headers for header in _FRAMING)
    with contextlib.suppress(_Unchanged), atomic(path) as scratch:
        _receive(response, source, scratch)
        if (digest := sha256(scratch)) != source.sha256:
            integrity.check_whole(scratch)
            if path.is_file() and not marks_its_end:
                integrity.check_against_earlier(scratch, path)
            if source.sha256:
                raise Fault(f"its SHA-256 is {digest}, where {source.sha256} was expected")
        changed = not path.is_file() or sha256(path) != digest
        if not changed:
            raise _Unchanged
    receipt = {
        "url": source.url,
        "sha256": digest,
        "date": datetime.datetime.now(datetime.UTC).date().isoformat(),
        "etag": response.headers.get("ETag"),
        "last_modified": response.headers.get("Last-Modified"),
    }
    write_json(receipt_path(path), receipt)
    return changed


def _receive(response: requests.Response, source: Source, scratch: Path) -> None:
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
        for block in _blocks(response):
            stream.write(block)
            if max(stream.tell(), promised or 0) > LARGEST_DOWNLOAD:
                raise Fault(f"it is larger than the limit of {LARGEST_DOWNLOAD // 2**30} GB")
            progress.update(task, completed=response.raw.tell())


def _blocks(response: requests.Response) -> Iterator[bytes]:
    if not _is_gzipped(response):
        yield from response.raw.stream(_BLOCK, decode_content=True)
        return
    # requests would unpack it too, but takes a stream that stops early for a whole one.
    try:
        with gzip.GzipFile(fileobj=response.raw) as unpacked:
            while block := unpacked.read(_BLOCK):
                yield block
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise Fault(http_faults.CUT_OFF, ATTEMPTS) from None


def _is_gzipped(response: requests.Response) -> bool:
    return response.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
