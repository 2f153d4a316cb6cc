"""The embedded HTTP server."""

import errno
import socket
from contextlib import suppress
from copy import copy
from typing import Any

import orjson
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.utilities import Error

from rules.engine.messages import Message
from services.foundations.errors import Misconfigured
from services.foundations.settings import MB, Settings
from services.foundations.store.schema import open_database
from services.server.app import create_app
from services.server.http import problems
from services.server.http.body_limits import body_limit
from services.server.http.guard import is_loopback
from services.server.http.waiting import MOST_WAITERS
from services.use_cases.access import keys
from services.use_cases.context import Service


def listen(host: str, port: int, settings: Settings) -> socket.socket:
    try:
        # IPv4 first, since that is what most clients try for "localhost".
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if not is_loopback(str(address[0])) and not _has_keys(settings):
            raise Misconfigured(
                Message(
                    "listens_on_loopback_only",
                    "The service has no keys, so it listens on loopback only, not on {host}. "
                    "Make the first key with `kentei keys create`.",
                    host=host,
                )
            )
        return socket.create_server(address, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        taken = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
        cause = Message("port_in_use", "the port is in use. Choose another with --port") if taken else str(error)
        raise Misconfigured(
            Message("cannot_listen", "Cannot listen on {host} port {port}: {cause}.", host=host, port=port, cause=cause)
        ) from None


def _has_keys(settings: Settings) -> bool:
    if not (settings.database_url or settings.sqlite_file.is_file()):
        return False  # a refusal must leave no data folder behind
    database = open_database(settings)
    try:
        return not keys.is_open(database)
    finally:
        database.engine.dispose()


def address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


class _NoRoom(Error):  # type: ignore[misc]
    code, reason = 503, "Service Unavailable"


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    def received(self, data: bytes) -> Any:
        try:
            return super().received(data)
        except OSError:  # a large body is spooled to disk
            self.error, self.completed = (
                _NoRoom(Message("no_room_for_request", "There is no room on disk for the request. Try again later.")),
                True,
            )
            return len(data)

    def close(self) -> None:
        with suppress(OSError):
            super().close()


def http_server(service: Service, listener: socket.socket) -> Any:
    """Its `run` serves until KeyboardInterrupt."""

    class ProblemTask(ErrorTask):  # type: ignore[misc]
        """Answers what waitress refuses by itself with a problem document, like everything else."""

        def execute(self) -> None:
            error = self.request.error
            limit = getattr(self.request, "limit", None) or body_limit("", "", service.settings)
            document = problems.http_problem(error.code, limit.refusal if error.code == 413 else error.body)
            headers = [("Content-Type", problems.MEDIA_TYPE)]
            error.to_response = lambda *_: (f"{error.code} {error.reason}", headers, orjson.dumps(document))
            super().execute()

    class Parser(_Parser):
        adj: Any

        def parse_header(self, header: bytes) -> None:
            super().parse_header(header)
            self.limit = body_limit(self.path, self.headers.get("CONTENT_TYPE", ""), service.settings)
            if self.limit.size >= self.adj.max_request_body_size:
                self.adj = copy(self.adj)
                self.adj.max_request_body_size = self.limit.size + 1

    class Channel(HTTPChannel):  # type: ignore[misc]
        parser_class = Parser
        error_task_class = ProblemTask

    server = create_server(
        create_app(service),
        sockets=[listener],
        threads=MOST_WAITERS + 8,
        connection_limit=400,
        max_request_body_size=service.settings.max_request_mb * MB + 1,
        ident="kentei",
    )
    server.channel_class = Channel
    return server
