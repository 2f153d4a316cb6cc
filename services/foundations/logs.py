"""Logging for the server and the workers: a JSON object a line, or text on a terminal."""

import json
import logging
import re
import sys
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_FIELDS = ("job", "project", "actor", "method", "route", "status", "duration_ms")  # what `extra` may add
# We log no secrets ourselves, but a library's message may quote a URL or a header.
_SECRETS = re.compile(r"(://[^\s:/]*:)\S*(?=@)|(\bbearer\s+|\bpassword=|\?(?=[^\s=?]+=))\S+", re.IGNORECASE)


def _entry(record: logging.LogRecord) -> dict[str, Any]:
    entry = {
        "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
        "level": record.levelname.lower(),
        "logger": record.name,
        "message": _masked(record.getMessage()),
        "request": request_id.get(),
        **{name: getattr(record, name, None) for name in _FIELDS},
        "traceback": _masked(logging.Formatter().formatException(record.exc_info)) if record.exc_info else None,
    }
    return {name: value for name, value in entry.items() if value is not None}


def _masked(text: str) -> str:
    return _SECRETS.sub(r"\1\2***", text)


def _escaped(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(_entry(record), default=str)  # in ASCII, so that nothing in it can end the line


class TextLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = _entry(record)
        del entry["logger"]
        traceback = entry.pop("traceback", "").splitlines()
        words = [entry.pop("at")[11:19], entry.pop("level"), entry.pop("message")]
        words += [f"{name}={value}" for name, value in entry.items()]
        return "\n    ".join(map(_escaped, [" ".join(words), *traceback]))


def start_logging(*, quiet: bool = False) -> None:
    """`quiet` leaves out the lines for each request and each event."""
    handler = logging.StreamHandler()
    handler.setFormatter(TextLines() if sys.stderr.isatty() else JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.captureWarnings(True)
    logging.getLogger("services").setLevel(logging.WARNING if quiet else logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
