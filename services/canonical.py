"""Canonical JSON (RFC 8785) and its hash: the form in which everything is stored."""

import hashlib
import re
from functools import lru_cache
from typing import Any

import orjson
import rfc8785

# Passes over strings and the numbers that are already canonical, up to the next one such as 1.0 or 1e-6.
_UP_TO_ODD_NUMBER = re.compile(
    rb'((?:[^"\d-]++|"[^"\\]*+(?:\\.[^"\\]*+)*+"|-?\d++(?:\.(?!0\b)\d++)?+(?![.e]))*+)([-+.\de]*+)'
)


def canonical(value: Any) -> bytes:
    """Equal to `rfc8785.dumps(value)`, and many times quicker, for finite numbers and keys in ASCII."""
    written = orjson.dumps(value, option=orjson.OPT_SORT_KEYS)
    return _UP_TO_ODD_NUMBER.sub(lambda match: match[1] + _number(match[2]), written)


@lru_cache(maxsize=4096)
def _number(text: bytes) -> bytes:
    return rfc8785.dumps(float(text)) if text else b""


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
