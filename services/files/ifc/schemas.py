"""The schemas of IFC that can be read, under the names that exporters give them."""

import re

from rules.engine.messages import Message
from rules.engine.quoting import printable
from services.foundations.errors import Unreadable

_DECLARED = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,200})'")
# IfcOpenShell has one edition of each. The editions of IFC4X3 agree on everything that describes a brace.
_READ_AS = {
    **dict.fromkeys(("IFC2X3", "IFC2X3_TC1", "IFC2X3_FINAL"), "IFC2X3"),
    **dict.fromkeys(("IFC4", "IFC4_ADD1", "IFC4_ADD2", "IFC4_ADD2_TC1"), "IFC4"),
    **dict.fromkeys(("IFC4X3", "IFC4X3_TC1", "IFC4X3_ADD1", "IFC4X3_ADD2"), "IFC4X3_ADD2"),
}


def with_known_schema(content: bytes) -> tuple[bytes, str | None]:
    """Names the edition that the parser has. If the file declares another edition, that is given too."""
    if not (found := _DECLARED.search(content)):
        return content, None
    declared = found[1].decode("ascii").strip().upper()
    if declared not in _READ_AS:
        raise Unreadable(
            Message(
                "ifc.unsupported_schema",
                "The model's schema is {schema}, which is not supported. Export it as IFC2X3, IFC4 or IFC4X3.",
                schema=repr(printable(declared[:60])),
            )
        )
    edition = _READ_AS[declared]
    if found[1] != edition.encode():
        content = content[: found.start(1)] + edition.encode() + content[found.end(1) :]
    return content, None if declared == edition else declared


def unreadable_edition(declared: str, cause: str) -> Unreadable:
    return Unreadable(
        Message(
            "ifc.other_edition",
            "The model's schema is {schema}. Kentei reads such files as {edition}, but this file contains data that "
            "{edition} does not allow. Export it as {edition}. The parser says: {cause}",
            schema=declared,
            edition=_READ_AS[declared],
            cause=cause,
        )
    )
