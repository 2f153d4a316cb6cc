"""Braces in ST-Bridge, versions 1 and 2. Its lengths are always in mm."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from rules.engine.bounds import LARGEST
from rules.engine.faults import MOST_FAULTS, Fault, refuse_any
from rules.engine.messages import Message
from services.files.elements import Element, Selection
from services.files.text import decode
from services.foundations.errors import Unreadable

Attributes = dict[str, str]

# The versions spell attributes differently (idNode_start, id_node_start), so case and underscores are dropped.
_ENDS = ("idnodestart", "idnodeend")
_FRAME = "StbFrameDampingDevice"  # fills a bay, so it has no two ends
_ID_PREFIX = {"StbBrace": "", "StbDampingDevice": "damper-", _FRAME: "frame-damper-"}  # each is numbered apart
_SECTION_OF = {"StbBrace": "StbSecBrace", "StbDampingDevice": "StbSecDampingDevice", _FRAME: "StbSecDampingDevice"}
_FIGURE = "<figure>"  # among a section's attributes, those of the elements inside it: its shapes and materials
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class _BadBrace(ValueError):
    """A brace cannot be read. The argument is the message that says why."""


class _Model:
    """A parser's target that keeps only nodes, braces and their sections."""

    def __init__(self) -> None:
        self.version: str | None = None
        self.braces: list[tuple[str, Attributes]] = []
        self.by_id: defaultdict[tuple[str, str], list[Attributes]] = defaultdict(list)
        self._section: Attributes | None = None  # whose element is open

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition("}")[2]
        family = tag.partition("_")[0]
        if self.version is None:
            self.version = _version(tag, attributes)
        elif tag == "StbNode" or tag in _SECTION_OF or family in _SECTION_OF.values():
            values = {name.replace("_", "").lower(): text.strip() for name, text in attributes.items()}
            if tag not in _SECTION_OF:
                self.by_id[family, values.get("id", "")].append(values)
                self._section = None if tag == "StbNode" else values
            elif values.get("typeshape", "BRACE").upper().startswith("BRACE"):
                self.braces.append((tag, values))
        elif self._section is not None and attributes and len(figure := self._section.get(_FIGURE, "")) < 10_000:
            self._section[_FIGURE] = f"{figure}{sorted(attributes.items())}"

    def end(self, tag: str) -> None:
        if tag.rpartition("}")[2].partition("_")[0] in _SECTION_OF.values():
            self._section = None

    def referred(self, tag: str, id_: str) -> Attributes:
        found = self.by_id.get((tag, id_), []) if id_ else []
        if len(found) != 1:
            raise _BadBrace(
                Message(
                    "stbridge.bad_reference",
                    "refers to {tag} {id}, which the file has {count} of",
                    tag=tag,
                    id=repr(id_),
                    count=len(found),
                )
            )
        return found[0]


def read_stbridge(content: bytes, selection: Selection) -> list[Element]:
    model = _parse(content)
    ids = Counter(_external_id(*brace) for brace in model.braces)
    faults = [
        Fault(f"brace {id_}", Message("stbridge.repeated_id", "is the id of {count} braces", count=count))
        for id_, count in ids.items()
        if count > 1
    ]
    faults += [
        Fault("id", Message("stbridge.unknown_id", "the model has no brace {id}", id=repr(id_)))
        for id_ in selection.external_ids
        if id_ not in ids
    ]
    elements = []
    for tag, brace in model.braces:
        try:
            elements.append(_element(model, tag, brace))
        except _BadBrace as error:
            faults.append(Fault(f"{tag} {brace.get('id', '')}".strip(), error.args[0]))
    refuse_any(faults[:MOST_FAULTS])
    return list(_chosen(elements, selection))


def _parse(content: bytes) -> _Model:
    model = _Model()
    parser: Any = XMLParser(target=model)
    try:
        # As text: expat refuses Shift-JIS, and an editor that changes the encoding leaves the declaration as it was.
        parser.feed(decode(content).lstrip())
        parser.close()
    except DefusedXmlException:
        raise Unreadable(
            Message(
                "stbridge.xml_entities",
                "The file declares XML entities, which are not expanded. Export it without them.",
            )
        ) from None
    except ParseError as error:
        raise Unreadable(
            Message("stbridge.malformed", "The file is not well-formed XML, or is cut off: {cause}.", cause=str(error))
        ) from None
    return model


def _version(root: str, attributes: Attributes) -> str:
    if root != "ST_BRIDGE":
        raise Unreadable(
            Message(
                "stbridge.wrong_root",
                "The XML is not ST-Bridge: its root is {root}, not 'ST_BRIDGE'.",
                root=repr(root[:40]),
            )
        )
    version = attributes.get("version", "").strip()
    if version.partition(".")[0] not in ("1", "2"):
        raise Unreadable(
            Message(
                "stbridge.unknown_version",
                "ST-Bridge versions 1 and 2 can be read, but the file's version is {version}.",
                version=repr(version[:40]),
            )
        )
    return version


def _external_id(tag: str, brace: Attributes) -> str:
    return brace.get("guid") or _ID_PREFIX[tag] + brace.get("id", "")


def _element(model: _Model, tag: str, brace: Attributes) -> Element:
    if not brace.get("id"):
        raise _BadBrace(Message("stbridge.no_id", "has no id"))
    ends = (_position(model.referred("StbNode", brace.get(name, ""))) for name in _ENDS)
    if (length := None if tag == _FRAME else math.dist(*ends)) == 0:
        raise _BadBrace(Message("stbridge.zero_length", "has both ends at one point"))
    section = model.referred(_SECTION_OF[tag], brace.get("idsection", ""))
    name, mark = brace.get("name") or None, section.get("name") or None
    return Element(_external_id(tag, brace), name, mark, length, section=section.get(_FIGURE))


def _position(node: Attributes) -> list[float]:
    for axis in "xyz":
        text = node.get(axis, "")
        if not _NUMBER.fullmatch(text) or abs(float(text)) > LARGEST:
            raise _BadBrace(
                Message(
                    "stbridge.bad_coordinate",
                    "ends at StbNode {id}, whose {axis} is {text}, not a coordinate",
                    id=repr(node["id"]),
                    axis=axis.upper(),
                    text=repr(text[:40]),
                )
            )
    return [float(node[axis]) for axis in "xyz"]


def _chosen(elements: list[Element], selection: Selection) -> Iterator[Element]:
    wanted, ids = (selection.name_contains or "").casefold(), set(selection.external_ids)
    for element in elements:
        named = wanted and any(wanted in (text or "").casefold() for text in (element.name, element.mark))
        if named or element.external_id in ids or not (wanted or ids):
            yield element
