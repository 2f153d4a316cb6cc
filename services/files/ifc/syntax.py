"""The grammar of STEP text. The parser takes a stray comma, bracket or quote in silence, and shifts or skips values."""

import re
from collections.abc import Iterator

_STRING = rb"'(?>[^'\\]++|\\(?:\\|S\\.|X0\\)?)*+'"  # \S\' is a letter
TEXT = _STRING + rb"|/\*.*?\*/"  # in which nothing is syntax; use it with re.DOTALL
_GAP = rb"\s*+(?>/\*(?>(?!/\*|\*/).)*+\*/\s*+)*+"  # a comment that holds the start of another was left open
_SIMPLE = rb"[#\d+-][\d.Ee+\s-]*+|(?>%b)++|\.\w++\.|\"\w*+\"" % _STRING


def _bracketed(value: bytes) -> bytes:
    return rb"\(%b(?>(?:%b)%b(?:,%b(?!\))|(?=\))))*+\)" % (_GAP, value, _GAP, _GAP)


def _value(depth: int) -> bytes:
    return _SIMPLE + (rb"|\w*+%b%b" % (_GAP, _bracketed(_value(depth - 1))) if depth else b"")


_ENTITY = rb"#\d++%b=%b\w++%b%b" % (_GAP, _GAP, _GAP, _bracketed(rb"[$*]|" + _value(4)))
_ONE = re.compile(_ENTITY + _GAP + rb"(?:;|\Z)", re.DOTALL)
_SOUND = re.compile(rb"(?>%b%b%b;){0,1000}+" % (_GAP, _ENTITY, _GAP), re.DOTALL)
_REST = re.compile(rb"%b((?>[^;'/]++|%b|'.*|/\*.*|/)*+;?)" % (_GAP, TEXT), re.DOTALL)
_PIECE = re.compile(rb"(?:#(\d{1,18})\s*=|\A).*?(?=#\d{1,18}\s*=|\Z)", re.DOTALL)


def malformed_texts(content: bytes, end: int) -> list[bytes]:
    """Finds each text after the header that is not a well-formed entity, up to where the parser would go on."""
    texts, position = [], max(content.find(b"ENDSEC"), 0)
    while position < end:
        found = _SOUND.match(content, position, end)
        if not (found and found.end() > position) and (found := _REST.match(content, position, end)):
            texts.append(found[1])
        position = found.end() if found else end
    return texts


def entities_in(malformed: bytes) -> Iterator[tuple[int, str, bool]]:
    """Yields the number (or 0) and the text of each intended entity, and whether it is well formed by itself."""
    for found in _PIECE.finditer(malformed):
        yield int(found[1] or 0), found[0].decode("ascii"), bool(_ONE.match(found[0]))
