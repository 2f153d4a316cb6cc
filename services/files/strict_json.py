"""Reads JSON, refusing what parsers usually let through: repeated keys, NaN, NUL and lone surrogates."""

import json
import math
import re
from collections import Counter
from typing import Any

from rules.engine.faults import MOST_FAULTS, Fault, InvalidInput, join_path
from rules.engine.messages import Message
from rules.engine.quoting import UNSTORABLE, printable
from services.files.text import YAML, decode, looks_like_yaml
from services.foundations.errors import TooLarge, Unreadable
from services.foundations.settings import MB, Settings

_LAST_TOKEN = re.compile(r"[\w.+\\-]*+\s*+")  # what is left of a number, a word or an escape
MOST_KEYS = 10_000  # in one object; no request needs a hundredth of these
_TOO_WIDE = Fault(
    "", Message("json.too_many_fields", "has an object with more fields than the limit of {limit:,}", limit=MOST_KEYS)
)
_MALFORMED = Message("json.malformed", "Not valid JSON at line {line}, column {column}: {cause}.")
_CUT_OFF = Message("json.cut_off", "Not valid JSON at line {line}, column {column}: {cause}. It may be cut off.")
_COMMENT = Message(
    "json.comment", "Not valid JSON at line {line}, column {column}: a comment. JSON has none, so remove it."
)
_TRAILING_COMMA = Message(
    "json.trailing_comma", "Not valid JSON at line {line}, column {column}: a trailing comma. Remove it."
)
_LAST_COMMA = re.compile(r",\s*+[}\]]")
_ALL_BUT_BRACES_AND_COLONS = bytes(set(range(256)) - set(b"{}:"))


class _WithRepeats(dict[str, Any]):
    repeated: list[str]


def request_too_large(settings: Settings) -> TooLarge:
    return TooLarge(
        Message(
            "json.too_large",
            "The request is over the limit in MB of {limit}.",
            limit=settings.describe("max_request_mb"),
        )
    )


def read_json(content: bytes, settings: Settings) -> Any:
    if len(content) > settings.max_request_mb * MB:
        raise request_too_large(settings)
    # A few bytes of JSON can become a large Python object, so size alone does not bound the memory.
    if content.count(b",") + 3 * (content.count(b"{") + content.count(b"[")) > settings.max_json_values:
        raise TooLarge(
            Message(
                "json.too_many_values",
                "The request has more values than the limit of {limit}.",
                limit=settings.describe("max_json_values"),
            )
        )
    # Millions of different keys cost the parser a gigabyte, so the plain case is caught before it starts.
    if b":" * (MOST_KEYS + 1) in content.translate(None, _ALL_BUT_BRACES_AND_COLONS):
        raise InvalidInput([_TOO_WIDE])
    too_deep = Message(
        "json.too_deep", "is nested deeper than the limit of {limit}", limit=settings.describe("max_json_depth")
    )
    try:
        body = json.loads(decode(content), object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise Unreadable(_cause_of(error)) from None
    except RecursionError:
        raise InvalidInput([Fault("", too_deep)]) from None

    faults: list[Fault] = []

    def inspect(node: Any, trail: tuple[str | int, ...]) -> None:
        if len(trail) >= settings.max_json_depth:
            raise InvalidInput([Fault(_path(trail), too_deep)])
        if isinstance(node, _WithRepeats):
            faults.extend(
                Fault(_path((*trail, key)), Message("json.repeated_key", "is given more than once"))
                for key in node.repeated
            )
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(value, float):
                if math.isfinite(value):
                    continue
                faults.append(Fault(_path((*trail, key)), Message("json.not_finite", "must be a finite number")))
            elif isinstance(value, (dict, list)):  # a union would be built anew for each value
                inspect(value, (*trail, key))
            elif isinstance(value, str) and UNSTORABLE.search(value):
                faults.append(
                    Fault(
                        _path((*trail, key)), Message("json.unstorable_text", "must not hold NUL or a lone surrogate")
                    )
                )
            if len(faults) >= MOST_FAULTS:
                raise InvalidInput(faults[:MOST_FAULTS])

    if isinstance(body, dict | list):
        inspect(body, ())
    if faults:
        raise InvalidInput(faults)
    return body


def _cause_of(error: json.JSONDecodeError) -> Message:
    text, at = error.doc, error.pos
    if not text.strip():
        return Message("json.empty", "Not valid JSON: the text is empty.")
    if looks_like_yaml(text):
        return YAML
    if "Unterminated" not in error.msg and text.startswith(("//", "/*", "#"), at):
        return _COMMENT.filled(line=error.lineno, column=error.colno)
    comma = len(text[: at + 1].rstrip("}]").rstrip()) - 1  # Python 3.13 points at the comma, and 3.12 after it
    if _LAST_COMMA.match(text, max(comma, 0)):
        place = json.JSONDecodeError("", text, comma)
        return _TRAILING_COMMA.filled(line=place.lineno, column=place.colno)
    at_end = _LAST_TOKEN.fullmatch(text, at) or "Unterminated" in error.msg
    return (_CUT_OFF if at_end else _MALFORMED).filled(line=error.lineno, column=error.colno, cause=error.msg)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > MOST_KEYS:
        raise InvalidInput([_TOO_WIDE])
    result = dict(pairs)
    if len(result) < len(pairs):
        result = _WithRepeats(result)
        result.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return result


def _integer(digits: str) -> int | float:
    """Canonical JSON has no integers beyond those that a float holds exactly."""
    return int(digits) if len(digits) < 16 else float(digits)


def _path(trail: tuple[str | int, ...]) -> str:
    path = ""
    for step in trail:
        path = join_path(path, f"[{step}]" if isinstance(step, int) else printable(step[:100]))
    return path
