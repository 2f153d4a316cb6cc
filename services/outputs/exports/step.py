"""Edits a STEP file in place. Writing it afresh would respell values and drop references to missing entities."""

import re
from collections.abc import Iterable, Mapping

from rules.engine.messages import Message
from services.files.ifc.syntax import TEXT
from services.foundations.errors import CannotCompute

_ENTITY = re.compile(TEXT + rb"|#(\d+)\s*=(?>" + TEXT + rb"|[^;'/]++|/)*+;(?:\r?\n)?", re.DOTALL)
_END = re.compile(rb"ENDSEC\s*;(?>\s|/\*.*?\*/)*+END-ISO-10303-21", re.DOTALL)


def highest_number(content: bytes) -> int:
    """Missing entities count, so that a new one is not taken for them."""
    return max(int(found[1] or 0) for found in re.finditer(TEXT + rb"|#(\d+)", content, re.DOTALL))


def edited(content: bytes, replaced: Mapping[int, str | None], added: Iterable[str]) -> bytes:
    """Entities are given without their semicolons. One that is replaced by None is removed."""
    left, newline = dict(replaced), b"\r\n" if b"\r\n" in content[:4096] else b"\n"

    def line(entity: str | None) -> bytes:
        return entity.encode() + b";" + newline if entity else b""

    def replace(found: re.Match[bytes]) -> bytes:
        return line(left.pop(int(found[1]))) if found[1] and int(found[1]) in left else found[0]

    if left:
        content = _ENTITY.sub(replace, content)
    ends = [found.start() for found in _END.finditer(content)]
    if left or not ends:
        raise CannotCompute(
            Message(
                "model_not_editable", "The model's text could not be edited safely. Export it again from its program."
            )
        )
    return b"".join([content[: ends[-1]], *map(line, added), content[ends[-1] :]])
