"""Braces in ST-Bridge, versions 1 and 2. Its lengths are always in mm."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from rules.engine.bounds import LARGEST
from rules.engine.faults import MOST_FAULTS, Fault, refuse_any
from rules.engine.messages import Message
from services.files.elements import Element, Selection, Whole
from services.files.text import decode
from services.foundations.errors import Unreadable

Attributes = dict[str, str]

# The versions spell attributes differently (idNode_start, id_node_start), so case and underscores are dropped.
_ENDS = ("idnodestart", "idnodeend")
_FRAME = "StbFrameDampingDevice"  # fills a bay; its members have the ends
_FRAME_MEMBER = "StbFrameDampingDeviceMember"
_MOST_DEVICES = 100  # side by side between two nodes
_ID_PREFIX = {"StbBrace": "", "StbDampingDevice": "damper-", _FRAME: "frame-damper-"}  # each is numbered apart
_SECTION_OF = {"StbBrace": "StbSecBrace", "StbDampingDevice": "StbSecDampingDevice", _FRAME: "StbSecDampingDevice"}
_FIGURE = "<figure>"  # among a section's attributes, those of the elements inside it: its shapes and materials
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class _BadBrace(ValueError):
    """A brace cannot be read. The argument is the message that says why."""


class _Brace(NamedTuple):
    tag: str
    values: Attributes
    members: list[Attributes]  # of a frame device


class _Model:
    """A parser's target that keeps only nodes, braces and their sections."""

    def __init__(self) -> None:
        self.version: str | None = None
        self.braces: list[_Brace] = []
        self._members: list[Attributes] | None = None  # of the frame device whose element is open
        self.by_id: defaultdict[tuple[str, str], list[Attributes]] = defaultdict(list)
        self._section: Attributes | None = None  # whose element is open

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition("}")[2]
        family = tag.partition("_")[0]
        if self.version is None:
            self.version = _version(tag, attributes)
        elif tag == _FRAME_MEMBER and self._members is not None:
            self._members.append(_values(attributes))
        elif tag == "StbNode" or tag in _SECTION_OF or family in _SECTION_OF.values():
            values = _values(attributes)
            if tag not in _SECTION_OF:
                self.by_id[family, values.get("id", "")].append(values)
                self._section = None if tag == "StbNode" else values
            elif values.get("typeshape", "BRACE").upper().startswith("BRACE"):
                self.braces.append(_Brace(tag, values, []))
                self._members = self.braces[-1].members if tag == _FRAME else None
        elif self._section is not None and attributes and len(figure := self._section.get(_FIGURE, "")) < 10_000:
            self._section[_FIGURE] = f"{figure}{sorted(attributes.items())}"

    def end(self, tag: str) -> None:
        if tag.rpartition("}")[2].partition("_")[0] in _SECTION_OF.values():
            self._section = None
        elif tag.rpartition("}")[2] == _FRAME:
            self._members = None

    def referred(self, tag: str, id_: str) -> Attributes:
        found = self.by_id.get((tag, id_), []) if id_ else []
        if len(found) != 1:
            raise _BadBrace(
                Message(
                    "stbridge.bad_reference",
                    "refers to {tag} {id}, which must be defined once, but is defined {count} times",
                    tag=tag,
                    id=repr(id_),
                    count=len(found),
                )
            )
        return found[0]


def _values(attributes: Attributes) -> Attributes:
    return {name.replace("_", "").lower(): text.strip() for name, text in attributes.items()}


def read_stbridge(content: bytes, selection: Selection) -> list[Element]:
    model = _parse(content)
    ids = Counter(_external_id(tag, values) for tag, values, _ in model.braces)
    faults = [
        Fault(f"brace {id_}", Message("stbridge.repeated_id", "is the id of {count} braces", count=count))
        for id_, count in ids.items()
        if count > 1
    ]
    elements = []
    for brace in model.braces:
        try:
            elements += _elements(model, *brace)
        except _BadBrace as error:
            faults.append(Fault(f"{brace.tag} {brace.values.get('id', '')}".strip(), error.args[0]))
    known = {*ids, *(element.external_id for element in elements)}
    faults += [
        Fault("id", Message("stbridge.unknown_id", "the model has no brace {id}", id=repr(id_)))
        for id_ in selection.external_ids
        if id_ not in known
    ]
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
                "The file declares XML entities, which are not supported. Export it without them.",
            )
        ) from None
    except ParseError as error:
        raise Unreadable(
            Message("stbridge.malformed", "The file is not well-formed XML, or is cut off: {cause}.", cause=str(error))
        ) from None
    return model


def _version(root: str, attributes: Attributes) -> str:
    if root.lower() in ("ifcxml", "iso_10303_28"):
        raise Unreadable(Message("ifc.xml", "The file is ifcXML, which is not supported. Export the model as .ifc."))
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


def _elements(model: _Model, tag: str, brace: Attributes, members: list[Attributes]) -> list[Element]:
    """Gives an element for each member of a frame device, or for each of the devices that stand side by side."""
    if not brace.get("id"):
        raise _BadBrace(Message("stbridge.no_id", "has no id"))
    lengths: list[float | None]
    if tag == _FRAME:
        lengths = [_length(model, member) for member in members] or [None]
    else:
        lengths = [_length(model, brace)] * (1 if tag == "StbBrace" else _number_of(brace))
    section = model.referred(_SECTION_OF[tag], brace.get("idsection", ""))
    id_, name, mark = _external_id(tag, brace), brace.get("name") or None, section.get("name") or None
    element = Element(id_, name, mark, lengths[0], section=section.get(_FIGURE))
    if len(lengths) == 1:
        return [element]
    return [
        replace(element, external_id=f"{id_}/{number}", length_mm=length, whole=Whole(id_))
        for number, length in enumerate(lengths, 1)
    ]


def _length(model: _Model, bar: Attributes) -> float:
    if (length := math.dist(*(_position(model.referred("StbNode", bar.get(name, ""))) for name in _ENDS))) == 0:
        raise _BadBrace(Message("stbridge.zero_length", "has both ends at one point"))
    return length


def _number_of(device: Attributes) -> int:
    text = device.get("number") or "1"
    if not _NUMBER.fullmatch(text) or float(text) not in range(1, _MOST_DEVICES + 1):
        raise _BadBrace(
            Message(
                "stbridge.bad_number",
                "gives its number of devices as {text}, not as a whole number from 1 to {most}",
                text=repr(text[:40]),
                most=_MOST_DEVICES,
            )
        )
    return int(float(text))


def _position(node: Attributes) -> list[float]:
    for axis in "xyz":
        text = node.get(axis, "")
        if not _NUMBER.fullmatch(text) or abs(float(text)) > LARGEST:
            raise _BadBrace(
                Message(
                    "stbridge.bad_coordinate",
                    "ends at StbNode {id}, whose {axis} coordinate is {text}. That is not a valid coordinate",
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
        has_id = element.external_id in ids or (element.whole and element.whole.external_id in ids)
        if named or has_id or not (wanted or ids):
            yield element
