"""Our property sets as an Information Delivery Specification (IDS 1.0). Run as a module, it prints the file."""

import re
from collections.abc import Iterable
from xml.etree import ElementTree as xml

from rules.engine import Kind
from rules.engine.fields import Choice, Flag, Input
from rules.engine.layout import Leaf
from services.files.ifc.property_sets import BRACE_CLASSES, brace_kinds, properties, set_name

_IDS = "http://standards.buildingsmart.org/IDS"
_ROOT = {
    "xmlns": _IDS,
    "xmlns:xs": "http://www.w3.org/2001/XMLSchema",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"{_IDS} {_IDS}/1.0/ids.xsd",
}


def ids_document() -> str:
    root = xml.Element("ids", _ROOT)
    xml.SubElement(xml.SubElement(root, "info"), "title").text = "Design data of braces for kentei"
    specifications = xml.SubElement(root, "specifications")
    for kind in brace_kinds():
        _specify(specifications, kind)
    xml.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + xml.tostring(root, encoding="unicode")


def _specify(parent: xml.Element, kind: Kind) -> None:
    attributes = {"name": set_name(kind), "ifcVersion": "IFC2X3 IFC4 IFC4X3_ADD2", "description": kind.title}
    specification = xml.SubElement(parent, "specification", attributes)
    applicability = xml.SubElement(specification, "applicability", minOccurs="0", maxOccurs="unbounded")
    _restrict(xml.SubElement(applicability, "entity"), "name", map(str.upper, BRACE_CLASSES))
    requirements = xml.SubElement(specification, "requirements")
    declared = properties(kind)
    has_set = xml.SubElement(applicability, "property")
    _simple(has_set, "propertySet", set_name(kind))
    # Later entries of a list are like its first.
    listed = [each for each in declared if not re.search(r"\[[1-9]", each.path)]
    _restrict(has_set, "baseName", (each.path for each in listed))
    for each in listed:
        _require(requirements, kind, each)


def _require(parent: xml.Element, kind: Kind, declared: Leaf) -> None:
    """A number has no data type or limits here, since it may be a plain real or a measure in the model's units."""
    field = declared.field
    unit = f" ({field.unit.label})" if isinstance(field, Input) and field.unit.label else ""
    cardinality = "required" if declared.required else "optional"
    facet = xml.SubElement(parent, "property", cardinality=cardinality, instructions=field.title + unit)
    _simple(facet, "propertySet", set_name(kind))
    _simple(facet, "baseName", declared.path)
    if isinstance(field, Flag):
        facet.set("dataType", "IFCBOOLEAN")
    if isinstance(field, Choice):
        _restrict(facet, "value", field.options)


def _simple(parent: xml.Element, tag: str, value: str) -> None:
    xml.SubElement(xml.SubElement(parent, tag), "simpleValue").text = value


def _restrict(parent: xml.Element, tag: str, values: Iterable[str]) -> None:
    restricted = xml.SubElement(xml.SubElement(parent, tag), "xs:restriction", base="xs:string")
    for value in values:
        xml.SubElement(restricted, "xs:enumeration", value=value)


if __name__ == "__main__":
    print(ids_document())
