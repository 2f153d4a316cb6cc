"""Canonical JSON (RFC 8785) and its hash. Everything is stored in this way."""

import hashlib
import io
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import orjson
import rfc8785
from numpy.typing import NDArray

# Passes over strings and the numbers that are already canonical, up to the next one such as 1.0 or 1e-6.
# Before Python 3.11.5, a possessive group that fails part of the way keeps what it took, unless its body is atomic.
_UP_TO_ODD_NUMBER = re.compile(
    rb'((?:[^"\d-]++|"[^"\\]*+(?:\\.[^"\\]*+)*+"|(?>-?\d++(?>(?:\.(?!0\b)\d++)?)(?![.e])))*+)([-+.\de]*+)'
)
_AT_ONCE = 100  # entries of a long list, so that their text stays in the processor's cache
_SHORT = 4096  # bytes, below which arrays cost more than they save


def canonical(value: Any) -> bytes:
    """Equals `rfc8785.dumps(value)`, and is many times quicker, for finite numbers and keys in ASCII."""
    whole = io.BytesIO()
    whole.writelines(_pieces(value))
    return whole.getvalue()


def canonical_within(value: Any, most_bytes: int) -> bytes | None:
    """Returns the canonical text, or None as soon as it grows longer than this."""
    whole = io.BytesIO()
    for piece in _pieces(value):
        if whole.tell() + len(piece) > most_bytes:
            return None
        whole.write(piece)
    return whole.getvalue()


def _pieces(value: Any) -> Iterator[bytes | bytearray | memoryview]:
    """A large result is written a few members at a time, so that only one copy of its text is ever held."""
    if _is_long(value):
        for start in range(0, len(value), _AT_ONCE):
            yield b"," if start else b"["
            yield memoryview(_written(value[start : start + _AT_ONCE]))[1:-1]
        yield b"]"
    elif isinstance(value, dict) and any(map(_is_long, value.values())):
        for index, key in enumerate(sorted(value)):
            yield (b"," if index else b"{") + orjson.dumps(key) + b":"
            yield from _pieces(value[key])
        yield b"}"
    else:
        yield _written(value)


def _is_long(value: Any) -> bool:
    return isinstance(value, list) and len(value) > _AT_ONCE


def _written(value: Any) -> bytes | bytearray:
    text = orjson.dumps(value, option=orjson.OPT_SORT_KEYS)
    if len(text) < _SHORT or (points := _needless_points(text)) is None:
        return _UP_TO_ODD_NUMBER.sub(lambda match: match[1] + _number(match[2]), text)
    # JSON never holds a zero byte, so that can mark what is to go.
    marked = bytearray(text)
    codes = np.frombuffer(marked, np.uint8)
    codes[points] = codes[points + 1] = 0
    return marked.replace(b"\0", b"")


def _needless_points(text: bytes) -> NDArray[np.intp] | None:
    """Find where each `.0` ends a number, or give None if an exponent or a negative zero needs rewriting too."""
    if b"\\" in text:  # hides the quotes that end no string
        text = text.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    codes = np.frombuffer(text, np.uint8)
    digit, quote = codes - ord("0") < 10, (codes == ord('"')).view(np.uint8)
    points = np.flatnonzero((codes[:-2] == ord(".")) & (codes[1:-1] == ord("0")) & ~digit[2:])
    exponents = np.flatnonzero(digit[:-1] & (codes[1:] == ord("e")))
    points, exponents = _outside_strings(points, quote), _outside_strings(exponents, quote)
    negative_zeros = (codes[points - 2] == ord("-")) & (codes[points - 1] == ord("0"))
    return None if exponents.size or negative_zeros.any() else points


def _outside_strings(places: NDArray[np.intp], quote: NDArray[np.uint8]) -> NDArray[np.intp]:
    """Keep the places that have an even number of quotes before them. The text does not start at one of them."""
    if not places.size:
        return places
    odd = np.bitwise_xor.accumulate(np.bitwise_xor.reduceat(quote, np.append(0, places))[:-1])
    return places[np.flatnonzero(odd == 0)]


@lru_cache(maxsize=4096)
def _number(text: bytes) -> bytes:
    return rfc8785.dumps(float(text)) if text else b""


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
