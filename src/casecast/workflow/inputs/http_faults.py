"""Name the cause of a failed request, and say whether and when to try again."""

import datetime
import socket
import ssl
from collections.abc import Iterator
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from http import HTTPStatus

import requests
import urllib3

ATTEMPTS = 3
TIMEOUT_SECONDS = 60
CUT_OFF = "the file was cut off"

# Portals such as ArcGIS answer 202 while they build an export, which can take minutes.
_ATTEMPTS_WHILE_PREPARING = 20

_PROXY_LOGIN = (
    "your proxy asks for a login (407). Set HTTPS_PROXY and HTTP_PROXY to http://USER:PASSWORD@HOST:PORT"
)


@dataclass
class Fault(Exception):
    cause: str
    attempts: int = 1  # how many to make in all
    retry_after: float | None = None  # seconds, if the server asked


def from_status(response: requests.Response) -> Fault:
    status = response.status_code
    answer = f"the server answered {status} {response.reason}"
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return Fault(_PROXY_LOGIN)
    if status == HTTPStatus.ACCEPTED:
        return Fault(f"{answer}: it is preparing the file", _ATTEMPTS_WHILE_PREPARING, _retry_after(response))
    if status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS) or status >= 500:
        return Fault(answer, ATTEMPTS, _retry_after(response))
    return Fault(answer)


def from_error(error: Exception) -> Fault:
    causes = list(_chain(error))

    def find(*kinds: type[BaseException]) -> BaseException | None:
        return next((cause for cause in causes if isinstance(cause, kinds)), None)

    if certificate := find(ssl.SSLCertVerificationError):
        why = getattr(certificate, "verify_message", certificate)
        return Fault(
            f"its TLS certificate is not trusted ({why}). If your network inspects TLS, "
            "set REQUESTS_CA_BUNDLE to the file of its certificate"
        )
    if find(requests.exceptions.ProxyError):
        if "failed: 407" in str(causes[-1]):
            return Fault(_PROXY_LOGIN)
        return Fault(f"the proxy that HTTPS_PROXY or HTTP_PROXY names failed ({causes[-1]})", ATTEMPTS)
    if tls := find(ssl.SSLError):
        return Fault(f"the TLS connection failed ({getattr(tls, 'reason', None) or tls})", ATTEMPTS)
    if find(socket.gaierror):
        return Fault("the server's name was not found; check the address and your connection", ATTEMPTS)
    if find(ConnectionRefusedError):
        return Fault("the server refused the connection", ATTEMPTS)
    if find(requests.Timeout, TimeoutError):
        return Fault(f"the server was silent for {TIMEOUT_SECONDS} s", ATTEMPTS)
    if find(requests.ConnectionError):
        return Fault(f"the connection failed ({causes[-1]})", ATTEMPTS)
    if find(urllib3.exceptions.ProtocolError, urllib3.exceptions.DecodeError):
        return Fault(CUT_OFF, ATTEMPTS)
    return Fault(str(error))


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """`error`, and what lies under it. urllib3 also keeps a cause among an error's arguments."""
    while error is not None:
        yield error
        inner = next((argument for argument in error.args if isinstance(argument, BaseException)), None)
        error = inner or error.__cause__ or error.__context__


def _retry_after(response: requests.Response) -> float | None:
    """The header holds seconds or a date. A date is read against the server's own clock."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    try:
        sent = response.headers.get("Date")
        now = parsedate_to_datetime(sent) if sent else datetime.datetime.now(datetime.UTC)
        return max((parsedate_to_datetime(asked) - now).total_seconds(), 0.0)
    except (ValueError, TypeError):
        return None
