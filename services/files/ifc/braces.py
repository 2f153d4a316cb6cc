"""Which elements are braces, and what each is called."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rules.engine.faults import Fault, refuse_any
from rules.engine.messages import Message
from rules.engine.quoting import printable, shown
from services.files.elements import Element, Selection, Whole
from services.files.ifc.assemblies import listed_once
from services.files.ifc.damage import MALFORMED, Damage
from services.files.ifc.design import design_of, value_of
from services.files.ifc.geometry import Geometry, Unmeasurable
from services.files.ifc.lengths import ends_of
from services.files.ifc.property_sets import ANALYSIS_MEMBER, BRACE_CLASSES, is_design_set
from services.files.ifc.relations import Relations, properties_in
from services.files.ifc.sections import section_of
from services.files.ifc.units import Inconvertible, Units
from services.foundations.errors import Unreadable

_BRACE = re.compile(r"(?<![a-z])(braces?|bracing|brb)(?![a-z])|ブレース|筋交|筋違|筋かい")
_LABELS = ("PredefinedType", "ObjectType", "ElementType")
_MARKS = ("mark", "符号", "マーク")
_LENGTHS = ("length", "span", "長さ")
_LENGTH_TOLERANCE = 0.05  # a body is cut back a few per cent from its axis
_SHARED_ID = Message(
    "ifc.shared_id", "An identical brace in another place has the same GlobalId, so it is not listed separately."
)
_NO_LENGTH = Message(
    "ifc.no_length",
    "The element's length is unknown, because its geometry is damaged or it has axes of different lengths.",
)
_NO_MARK = Message("ifc.no_mark", "Some of the element's properties cannot be read, so its mark is unknown.")


def braces(model: Any, damage: Damage, selection: Selection) -> list[Element]:
    if len(projects := model.by_type("IfcProject")) != 1:
        raise Unreadable(Message("ifc.not_one_project", "The IFC file must hold exactly one IfcProject."))
    relations, geometry = Relations(model, damage), Geometry(damage)
    try:
        units = Units(projects[0], damage)
        mm = units.convert(1.0, "IfcLengthMeasure", "length_mm")
    except (Inconvertible, *MALFORMED) as error:
        raise Unreadable(
            Message("ifc.no_length_unit", "The IFC project must state exactly one unit of length.")
        ) from error
    found: dict[str, Element] = {}
    placed: dict[Any, str] = {}
    products: dict[str, Any] = {}
    for product in _chosen(model, relations, damage, selection):
        if damage.has_shifted(product):
            raise damage.refusal(product)
        try:
            ends, is_body, disagreeing = ends_of(product, relations, geometry)
            notes = [_disagreement(*(each * mm for each in disagreeing))] if disagreeing else []
        except Unmeasurable:
            ends, is_body, disagreeing, notes = None, True, None, [_NO_LENGTH]
        length = None if ends is None else round(math.dist(*ends) * mm, 3) or None
        section = section_of(product, relations.types_of(product), damage, mm)
        element = _element(product, length, relations, damage, units)
        element = replace(
            element,
            notes=(*element.notes, *notes),
            length_is_of_body=is_body,
            section=section,
            axis_disagrees=bool(disagreeing),
        )
        if replace(found.get(element.external_id, element), notes=element.notes, section=section) != element:
            raise Unreadable(
                Message("ifc.repeated_id", "Two different braces have the GlobalId {id}.", id=element.external_id)
            )
        place = element.external_id if ends is None else frozenset(map(tuple, (ends * mm).round()))
        likeness = (place, element.name, element.mark, repr(element.design), repr(element.faults))
        is_elsewhere = element.external_id in found and likeness not in placed
        first = placed.setdefault(likeness, element.external_id)
        if first != element.external_id and not selection.external_ids:
            note = Message(
                "ifc.copy",
                "The element {id} is a copy of this one in the same place, and is not listed.",
                id=element.external_id,
            )
            found[first] = replace(found[first], notes=(*found[first].notes, note))
        elif is_elsewhere:
            found[first] = replace(found[first], notes=(*found[first].notes, _SHARED_ID))
        else:
            found.setdefault(element.external_id, element)
            products.setdefault(element.external_id, product)
    listed = listed_once([(products[key], each) for key, each in found.items()], relations, set(selection.external_ids))
    listed = [_with_assembly(each, products[each.external_id], relations, damage, units) for each in listed]
    parts = Counter(each.whole for each in listed)
    return [each if parts[each.whole] == 1 else replace(each, whole=None) for each in listed]


def _disagreement(axis: float, body: float) -> Message:
    return Message(
        "ifc.axis_disagrees",
        "The element's axis ({axis} mm) and its body ({body} mm) differ in length or direction, so the length between "
        "its pins is unknown.",
        axis=f"{axis:.1f}",
        body=f"{body:.1f}",
    )


def _with_assembly(element: Element, product: Any, relations: Relations, damage: Damage, units: Units) -> Element:
    """Drawings and schedules name a brace by the mark of its assembly, which counts if no other part is listed."""
    whole = next(relations.wholes(product), None)
    if whole is None or not whole.is_a("IfcElementAssembly") or damage.has_shifted(whole):
        return element
    marks = (*_marks(relations.levels(whole)[1], damage, units)[-1:], _tag(whole))
    mark = next(filter(None, marks), None)
    return replace(element, whole=Whole(whole.GlobalId, mark and printable(mark)))


def _chosen(model: Any, relations: Relations, damage: Damage, selection: Selection) -> list[Any]:
    objects = sorted(model.by_type("IfcObject"), key=lambda each: each.id())
    ids, text = set(selection.external_ids), _folded(selection.name_contains)
    if not ids and not text:
        return [each for each in objects if relations.has_design(each) or _is_marked(each, relations, damage)]
    missing = ids - {each.GlobalId for each in objects if _is_element(each) or relations.has_design(each)}
    refuse_any(
        Fault("id", Message("ifc.unknown_id", "the model has no element with the GlobalId {id}", id=shown(each)))
        for each in sorted(missing)
    )

    def is_named(each: Any) -> bool:
        is_found = bool(text) and any(text in _folded(name) for name in damage.names(each))
        return is_found and (relations.has_design(each) or _is_own(each, relations))

    return [each for each in objects if each.GlobalId in ids or is_named(each)]


def _is_marked(product: Any, relations: Relations, damage: Damage) -> bool:
    if not any(map(product.is_a, (*BRACE_CLASSES, ANALYSIS_MEMBER))):
        return False
    labels = [
        label
        for owner in (product, *relations.types_of(product))
        for label in (*damage.names(owner), *(getattr(owner, name, None) for name in _LABELS))
    ]
    if not any(_BRACE.search(_folded(label)) for label in labels) or not _is_own(product, relations):
        return False
    # An assembly stands for a brace only if none of its parts does.
    return not any(
        relations.has_design(part) or (not relations.parts(part) and _is_marked(part, relations, damage))
        for part in relations.parts(product)
    )


def _is_element(product: Any) -> bool:
    return bool(product.is_a("IfcElement") or product.is_a(ANALYSIS_MEMBER))


def _is_own(product: Any, relations: Relations) -> bool:
    """Says whether a product is neither an opening nor part of a curtain wall or of a brace with design data."""
    if not _is_element(product) or product.is_a("IfcFeatureElement"):
        return False
    return not any(whole.is_a("IfcCurtainWall") or relations.has_design(whole) for whole in relations.wholes(product))


def _element(product: Any, length: float | None, relations: Relations, damage: Damage, units: Units) -> Element:
    if not product.GlobalId:
        raise Unreadable(Message("ifc.no_id", "The brace #{number} has no GlobalId.", number=product.id()))
    levels = relations.levels(product)
    shared, own = (_marks(level, damage, units) for level in levels)
    if len(relations.types_of(product)) > 1 and (shared or any(is_design_set(each.Name) for each in levels[0])):
        raise Unreadable(
            Message("ifc.several_types", "The brace #{number} has more than one type.", number=product.id())
        )
    design, faults = design_of(levels, units)
    mark = design.get("mark") or next(reversed(own), None)
    # The type's mark or the tag, in place of a lost mark, would choose another row of a schedule.
    is_lost = not mark and (relations.has_lost_sets(product) or _may_hide_mark(levels, damage))
    if not mark and not is_lost:
        mark = next(reversed(shared), None) or _tag(product)
    notes = [
        Message(
            "ifc.length_property_differs",
            "The property {name} gives {stated} mm, but the geometry measures {measured} mm.",
            name=name,
            stated=f"{value:.1f}",
            measured=f"{length:.1f}",
        )
        for name, value in dict(_stated(levels, _LENGTHS, "length_mm", damage, units)).items()
        if length and isinstance(value, float) and abs(value - length) > _LENGTH_TOLERANCE * length
    ]
    if is_lost:
        notes.append(_NO_MARK)
    name = product.Name and printable(product.Name)
    return Element(product.GlobalId, name, mark and printable(mark), length, design, tuple(faults), tuple(notes))


def _marks(level: list[Any], damage: Damage, units: Units) -> list[str]:
    return [value for _, value in _stated([level], _MARKS, "mark", damage, units) if isinstance(value, str)]


def _may_hide_mark(levels: list[list[Any]], damage: Damage) -> bool:
    return any(
        damage.is_at(definition)
        or any(
            _folded(name) in _MARKS
            for each in properties_in(definition)
            if damage.reaches(each)
            for name in damage.names(each)
        )
        for level in levels
        for definition in filter(damage.reaches, level)
    )


def _stated(
    levels: list[list[Any]], names: tuple[str, ...], field: str, damage: Damage, units: Units
) -> Iterator[tuple[str, Any]]:
    """Yields the exporter's own properties of these names, the type's first."""
    for definition in (each for level in levels for each in level):
        if _folded(definition.Name).startswith("kentei") or damage.has_shifted(definition):
            continue
        for stated in properties_in(definition):
            if _folded(stated.Name) in names and not damage.reaches(stated):
                with suppress(Inconvertible):
                    yield printable(f"{definition.Name}.{stated.Name}"), value_of(stated, field, units)


def _tag(product: Any) -> str | None:
    """Gives the tag, unless it is the exporter's id: a GUID, or the number that ends Revit's `family:type:id`."""
    tag = (getattr(product, "Tag", None) or "").strip()
    is_id = (tag.isdigit() and (product.Name or "").endswith(f":{tag}")) or re.search(r"\w{8}(-\w{4}){3}-\w{12}", tag)
    return None if is_id else tag or None


def _folded(text: Any) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip() if isinstance(text, str) else ""
