"""A brace that the model holds twice is listed once: as a part and its assembly, or as an element and its analysis."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from ifcopenshell import entity_instance

from services.files.elements import Element
from services.files.ifc.property_sets import ANALYSIS_MEMBER, BRACE_CLASSES
from services.files.ifc.relations import Relations


def listed_once(found: list[tuple[Any, Element]], relations: Relations, wanted: Collection[str]) -> list[Element]:
    """Takes each chosen product with its element. One whose id is `wanted` is always listed."""
    elements = {product.id(): element for product, element in found}
    left_out = set(_analysis_twins(found))
    for whole, assembly in found:
        parts = [part for part in relations.parts(whole) if part.id() in elements and not relations.parts(part)]
        bars = [part.id() for part in parts if any(map(part.is_a, BRACE_CLASSES))]
        if assembly.design or assembly.faults:
            # Other data on a part is another member, such as a damper within a brace.
            if len(parts) == 1 and not assembly.faults and elements[parts[0].id()].design == assembly.design:
                left_out.add(whole.id() if _is_longer(elements[parts[0].id()], assembly) else parts[0].id())
        elif not bars or (len(bars) == 1 and not elements[bars[0]].design and _is_longer(assembly, elements[bars[0]])):
            left_out.update(part.id() for part in parts if not elements[part.id()].design)
        else:
            left_out.add(whole.id())
    return [element for product, element in found if product.id() not in left_out or element.external_id in wanted]


def _is_longer(one: Element, other: Element) -> bool:
    """Only an axis counts: the body of an assembly includes its gussets."""
    return not one.length_is_of_body and (other.length_is_of_body or (one.length_mm or 0) > (other.length_mm or 0))


def _analysis_twins(found: list[tuple[Any, Element]]) -> list[int]:
    """Finds the analysis members, without design data, that stand for a listed element."""
    physical = {product.id(): element.name for product, element in found if not product.is_a(ANALYSIS_MEMBER)}
    # If more analysis members than elements have a name, some of those braces are in the analysis alone.
    analysed = Counter(element.name for product, element in found if product.is_a(ANALYSIS_MEMBER))
    names = {name for name, count in Counter(physical.values()).items() if name and count >= analysed[name]}
    return [
        product.id()
        for product, element in found
        if product.is_a(ANALYSIS_MEMBER)
        and not (element.design or element.faults)
        and (element.name in names or any(each in physical for each in _idealised_by(product)))
    ]


def _idealised_by(member: Any) -> list[int]:
    relations = member.file.get_inverse(member)
    related = (getattr(each, name, None) for each in relations for name in ("RelatingProduct", "RelatingElement"))
    return [each.id() for each in related if isinstance(each, entity_instance)]
