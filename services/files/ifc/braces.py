"""Which elements are braces, and what each is called."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rules.engine.values import Fault, printable, refuse_any, shown
from services.errors import Unreadable
from services.files.elements import Element, Selection
from services.files.ifc.design import design_of, value_of
from services.files.ifc.geometry import Geometry
from services.files.ifc.property_sets import BRACE_CLASSES
from services.files.ifc.relations import Relations, properties_in
from services.files.ifc.units import Inconvertible, Units

_BRACE = re.compile(r"(?<![a-z])(braces?|bracing|brb)(?![a-z])|ブレース|筋交|筋違|筋かい")
_MARKS = ("mark", "符号", "マーク")
_LENGTHS = ("length", "span", "長さ")
_LENGTH_TOLERANCE = 0.05  # a body is cut back a few per cent from its axis
_SHARED_ID = "An equal brace in another place has the same GlobalId, and is not listed."


def braces(model: Any, dangling: set[int], selection: Selection) -> list[Element]:
    if len(projects := model.by_type("IfcProject")) != 1:
        raise Unreadable("The IFC file must hold exactly one IfcProject.")
    units, relations, geometry = Units(projects[0]), Relations(model, dangling), Geometry()
    try:
        mm = units.convert(1.0, "IfcLengthMeasure", "length_mm")
    except Inconvertible as error:
        raise Unreadable("The IFC project must state exactly one unit of length.") from error
    found: dict[str, Element] = {}
    placed: dict[Any, str] = {}
    for product in _chosen(model, relations, selection):
        axis = geometry.axis_ends(product)
        ends = geometry.body_ends(product, relations.parts(product)) if axis is None else axis
        length = None if ends is None else round(math.dist(*ends) * mm, 3) or None
        element = replace(_element(product, length, relations, units), length_is_of_body=axis is None)
        if replace(found.get(element.external_id, element), notes=element.notes) != element:
            raise Unreadable(f"Two different braces have the GlobalId {element.external_id}.")
        place = element.external_id if ends is None else frozenset(map(tuple, (ends * mm).round()))
        likeness = (place, element.name, element.mark, repr(element.design), repr(element.faults))
        is_elsewhere = element.external_id in found and likeness not in placed
        first = placed.setdefault(likeness, element.external_id)
        if first != element.external_id and not selection.external_ids:
            note = f"The element {element.external_id} is a copy of this one in the same place, and is not listed."
            found[first] = replace(found[first], notes=(*found[first].notes, note))
        elif is_elsewhere:
            found[first] = replace(found[first], notes=(*found[first].notes, _SHARED_ID))
        else:
            found.setdefault(element.external_id, element)
    return list(found.values())


def _chosen(model: Any, relations: Relations, selection: Selection) -> list[Any]:
    objects = sorted(model.by_type("IfcObject"), key=lambda each: each.id())
    ids, text = set(selection.external_ids), _folded(selection.name_contains)
    if not ids and not text:
        return [each for each in objects if relations.has_design(each) or _is_marked(each, relations)]
    missing = ids - {each.GlobalId for each in objects if each.is_a("IfcElement") or relations.has_design(each)}
    refuse_any(Fault("id", f"the model has no element with the GlobalId {shown(each)}") for each in sorted(missing))

    def is_named(each: Any) -> bool:
        return bool(text) and text in _folded(each.Name) and (relations.has_design(each) or _is_own(each, relations))

    return [each for each in objects if each.GlobalId in ids or is_named(each)]


def _is_marked(product: Any, relations: Relations) -> bool:
    if not any(map(product.is_a, BRACE_CLASSES)):
        return False
    labels = [
        getattr(owner, attribute, None)
        for owner in (product, relations.type_of(product))
        for attribute in ("PredefinedType", "Name", "ObjectType", "ElementType")
    ]
    if not any(_BRACE.search(_folded(label)) for label in labels) or not _is_own(product, relations):
        return False
    # An assembly stands for a brace only if none of its parts does.
    return not any(
        relations.has_design(part) or (not relations.parts(part) and _is_marked(part, relations))
        for part in relations.parts(product)
    )


def _is_own(product: Any, relations: Relations) -> bool:
    """Whether it is a thing of its own: no opening, no part of a curtain wall or of a brace that has design data."""
    if not product.is_a("IfcElement") or product.is_a("IfcFeatureElement"):
        return False
    return not any(whole.is_a("IfcCurtainWall") or relations.has_design(whole) for whole in relations.wholes(product))


def _element(product: Any, length: float | None, relations: Relations, units: Units) -> Element:
    if not product.GlobalId:
        raise Unreadable(f"The brace #{product.id()} has no GlobalId.")
    levels = relations.levels(product)
    design, faults = design_of(levels, units)
    marks = [value for _, value in _stated(levels, _MARKS, "mark", units) if isinstance(value, str)]
    mark = design.get("mark") or next(reversed(marks), None) or _tag(product)
    notes = [
        f"The property {name} gives {value:.1f} mm, but the geometry measures {length:.1f} mm."
        for name, value in dict(_stated(levels, _LENGTHS, "length_mm", units)).items()
        if length and isinstance(value, float) and abs(value - length) > _LENGTH_TOLERANCE * length
    ]
    name = product.Name and printable(product.Name)
    return Element(product.GlobalId, name, mark and printable(mark), length, design, tuple(faults), tuple(notes))


def _stated(levels: list[list[Any]], names: tuple[str, ...], field: str, units: Units) -> Iterator[tuple[str, Any]]:
    """The exporter's own properties of these names, the type's first."""
    for definition in (each for level in levels for each in level):
        for stated in properties_in(definition):
            if _folded(stated.Name) in names and not _folded(definition.Name).startswith("kentei"):
                with suppress(Inconvertible):
                    yield printable(f"{definition.Name}.{stated.Name}"), value_of(stated, field, units)


def _tag(product: Any) -> str | None:
    """Unless it is the authoring program's id: a GUID, or the number that ends Revit's `family:type:id`."""
    tag = (getattr(product, "Tag", None) or "").strip()
    is_id = (tag.isdigit() and (product.Name or "").endswith(f":{tag}")) or re.search(r"\w{8}(-\w{4}){3}-\w{12}", tag)
    return None if is_id else tag or None


def _folded(text: Any) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip() if isinstance(text, str) else ""
