"""Sends requests to a server, and tries again while the server is busy or the connection is lost."""

import gzip
import http.client
import random
import time
import urllib.request
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple

import orjson

from rules.engine.faults import DescribedFault, Fault, InvalidInput
from rules.engine.messages import Message, sentences
from services.foundations.errors import Misconfigured, Refusal, Unavailable
from services.foundations.wording import restored

CONNECT_S, ANSWER_S = 10, 300
FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.25, 10
UNREACHED_RETRY_S = 5  # an address that has never taken a connection is more likely wrong than busy
_TEMPORARY = (429, 502, 503, 504)  # a proxy gives 502 and 504 when it loses the server
_LOST = (OSError, EOFError, zlib.error, http.client.HTTPException)

OnRetry = Callable[[str, float], None]  # takes the cause, and the seconds until the next attempt


class _Answer(NamedTuple):
    status: int
    reason: str
    retry_after: str
    content: bytes


class _Connections(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    """Allows longer for an answer than for a connection, and notes whether one was ever made."""

    reached = False

    def do_open(self, http_class: Any, *arguments: Any, **options: Any) -> http.client.HTTPResponse:
        handler = self

        class Connection(http_class):  # type: ignore[misc]
            def connect(self) -> None:
                super().connect()
                self.sock.settimeout(ANSWER_S)
                handler.reached = True

            def request(self, *arguments: Any, **options: Any) -> None:
                self.connect()
                with suppress(ConnectionError):  # a server may refuse a large body, and close, before it is all sent
                    super().request(*arguments, **options)

        return super().do_open(Connection, *arguments, **options)


class _AnyStatus(urllib.request.HTTPErrorProcessor):
    """Follows no redirect, which would carry the key to another server, and turn a POST into a GET."""

    def http_response(self, request: Any, response: Any) -> Any:
        return response

    https_response = http_response


class Transport:
    def __init__(self, server: str, key: str, retry_s: float, on_retry: OnRetry | None) -> None:
        if not server.startswith(("http://", "https://")):
            raise Misconfigured(
                Message("bad_server_address", "--server must be an address such as http://127.0.0.1:8000.")
            )
        if not (key.isascii() and key.isprintable()):  # the library's own complaint would show the key
            raise Misconfigured(
                Message("bad_api_key", "KENTEI_API_KEY is not a valid key: it has non-ASCII or control characters.")
            )
        self._server, self._retry_s, self._on_retry = server.rstrip("/"), retry_s, on_retry
        self._headers = {"Accept-Encoding": "gzip"} | ({"Authorization": f"Bearer {key}"} if key else {})
        self._connections = _Connections()
        self._opener = urllib.request.build_opener(self._connections, _AnyStatus)

    def json(self, path: str, content: bytes | None = None, headers: Mapping[str, str] | None = None) -> Any:
        try:
            return orjson.loads(self.send(path, content, headers))
        except orjson.JSONDecodeError as error:
            raise self._no_answer(error) from None

    def send(self, path: str, content: bytes | None = None, headers: Mapping[str, str] | None = None) -> bytes:
        """A request with content is a POST. Every attempt sends the same bytes and headers."""
        first_failure, pause_s = None, FIRST_PAUSE_S
        while True:
            try:
                answer = self._attempt(path, content, headers or {})
            except ValueError as error:
                raise self._no_answer(error) from None
            except _LOST as error:
                failure: Exception = self._no_answer(error)
                asked_s = 0.0
            else:
                if answer.status < 300:
                    return answer.content
                failure, asked_s = _refusal(answer), _seconds(answer.retry_after)
                if answer.status not in _TEMPORARY:
                    raise failure
            first_failure = first_failure or time.monotonic()
            limit_s = self._retry_s if self._connections.reached else min(self._retry_s, UNREACHED_RETRY_S)
            wait_s = max(asked_s, pause_s) * random.uniform(1, 1.2)  # so that many clients do not return together
            if time.monotonic() + wait_s > first_failure + limit_s:
                raise failure
            if self._on_retry:
                self._on_retry(str(failure), wait_s)
            time.sleep(wait_s)
            pause_s = min(2 * pause_s, LONGEST_PAUSE_S)

    def _attempt(self, path: str, content: bytes | None, headers: Mapping[str, str]) -> _Answer:
        request = urllib.request.Request(self._server + path, content, {**self._headers, **headers})
        with self._opener.open(request, timeout=CONNECT_S) as response:
            body = response.read()
        if response.headers["Content-Encoding"] == "gzip":
            body = gzip.decompress(body)
        return _Answer(response.status, response.reason, response.headers.get("Retry-After", ""), body)

    def _no_answer(self, error: Exception) -> Unavailable:
        cause = str(getattr(error, "reason", error))
        return Unavailable(
            Message("no_usable_answer", "No usable answer from {server}: {cause}.", server=self._server, cause=cause)
        )


def invalid_input(errors: list[DescribedFault]) -> InvalidInput:
    return InvalidInput(Fault(fault["path"], restored(fault["message"], fault)) for fault in errors)


def _seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    with suppress(ValueError, OverflowError):
        if retry_after.strip().isdecimal():
            return float(retry_after)
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return 0


def _refusal(answer: _Answer) -> Exception:
    status = answer.status
    try:
        problem = orjson.loads(answer.content)
        if status == 422 and "errors" in problem:
            return invalid_input(problem["errors"])
        message = Message(
            "server_refused", "The server answered {status}: {detail}", status=status, detail=problem["detail"]
        )
        if status == 401:
            message = sentences([message, Message("key_is_sent", "Set KENTEI_API_KEY to a valid key.")])
    except (ValueError, TypeError, KeyError):
        return Unavailable(
            Message("server_answered", "The server answered {status} {reason}.", status=status, reason=answer.reason)
        )
    return Unavailable(message) if status == 429 or status >= 500 else Refusal(message)
