"""Checks a receiver's URL, and sends it one POST that ends within a time limit."""

import re
import socket
import threading
import time
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import unquote_to_bytes, urlsplit

from rules.engine.messages import Message
from rules.engine.values import text_fault

TIMEOUT_S = 15.0
_LONGEST_URL = 2000
_MOST_ANSWER_BYTES = 65_536
_CONNECTIONS: dict[str, type[HTTPConnection]] = {"http": HTTPConnection, "https": HTTPSConnection}


class NotDelivered(Exception):
    """Its text is for the operator, and quotes neither the URL nor the answer."""


def url_fault(url: str) -> Message | None:
    """No fault quotes the URL, since it may hold a password."""
    if fault := text_fault(url, _LONGEST_URL):
        return fault
    if not re.fullmatch("[!-~]+", url):
        return Message("url_not_ascii", "must be ASCII with no spaces; percent-encode other characters")
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in _CONNECTIONS and (parts.hostname or "").encode("idna") and parts.port != 0:
            return None
    return Message("not_http_url", "must look like https://host/path or http://host:port/path")


def origin(url: str) -> str:
    """Gives only the scheme, host and port, since a path can be a credential too."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"


def without_credentials(url: str) -> str:
    """Leaves out the user, the password and the query."""
    return origin(url) + urlsplit(url).path


def post(url: str, headers: dict[str, str], body: bytes, timeout_s: float = TIMEOUT_S) -> None:
    """Raises `NotDelivered` unless the answer is 2xx. It follows no redirect and uses no proxy."""
    deadline = time.monotonic() + timeout_s
    try:
        status = _exchange(url, headers, body, deadline)
    except (OSError, HTTPException, ValueError) as error:
        if time.monotonic() >= deadline:
            raise NotDelivered(f"no answer within {timeout_s:g} s") from None
        raise NotDelivered(getattr(error, "strerror", None) or "no valid HTTP answer") from None
    if not 200 <= status < 300:
        raise NotDelivered(f"HTTP {status}")


def _exchange(url: str, headers: dict[str, str], body: bytes, deadline: float) -> int:
    parts = urlsplit(url)
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    if parts.username or parts.password:
        credentials = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
        headers = headers | {"Authorization": f"Basic {b64encode(credentials).decode()}"}
    connect = _CONNECTIONS[parts.scheme]
    port = parts.port or connect.default_port
    with closing(connect(parts.hostname or "", port, timeout=deadline - time.monotonic())) as connection:
        connection.connect()
        with _cut_off(line := connection.sock, deadline):
            connection.request("POST", target, body, headers | {"Connection": "close"})
            with connection.getresponse() as answer:
                # Only the status counts, but a receiver logs an error if we hang up before its short body.
                with suppress(OSError, HTTPException, ValueError):
                    line.settimeout(1)
                    answer.read1(_MOST_ANSWER_BYTES)
                return answer.status


@contextmanager
def _cut_off(line: socket.socket, deadline: float) -> Iterator[None]:
    """A socket's own timeout starts again with each byte, so it would never stop an answer that drips."""

    def cut() -> None:
        with suppress(OSError):
            socket.socket.shutdown(line, socket.SHUT_RDWR)  # beneath TLS, which the other thread is using

    timer = threading.Timer(deadline - time.monotonic(), cut)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
