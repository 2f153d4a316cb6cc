"""What a model's relationships say of each element, gathered in one pass."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from services.errors import Unreadable
from services.files.ifc.property_sets import is_design_set


class Relations:
    def __init__(self, model: Any, dangling: set[int]) -> None:
        self._type: dict[int, Any] = {}
        self._whole: dict[int, Any] = {}
        self._parts: dict[int, list[Any]] = defaultdict(list)
        self._sets: dict[int, list[Any]] = defaultdict(list)
        for owner in model.by_type("IfcTypeObject"):
            self._sets[owner.id()] += owner.HasPropertySets or ()
        for relation in model.by_type("IfcRelDefinesByProperties"):
            sets = _sets_of(relation)
            for owner in relation.RelatedObjects or ():
                self._sets[owner.id()] += sets
        for relation in model.by_type("IfcRelDefinesByType"):
            self._type |= dict.fromkeys((each.id() for each in relation.RelatedObjects or ()), relation.RelatingType)
        for relation in model.by_type("IfcRelAggregates"):
            if (whole := relation.RelatingObject) and whole.is_a("IfcElement"):
                parts = relation.RelatedObjects or ()
                self._parts[whole.id()] += parts
                self._whole |= dict.fromkeys((part.id() for part in parts), whole)
        if any(is_design_set(each.Name) for each in model.by_type("IfcPropertySetDefinition")):
            for number in sorted(dangling):
                if self._may_hide_design(model.by_id(number)):
                    raise Unreadable(f"The IFC file is damaged: #{number} refers to something that is missing.")

    def type_of(self, element: Any) -> Any:
        return self._type.get(element.id())

    def levels(self, element: Any) -> list[list[Any]]:
        """The property sets of its type, then its own."""
        return [self._sets.get(owner.id(), []) for owner in (self.type_of(element), element) if owner]

    def has_design(self, element: Any) -> bool:
        return any(is_design_set(each.Name) for level in self.levels(element) for each in level)

    def parts(self, element: Any) -> list[Any]:
        found = {element.id(): element}
        queue = [element]
        for whole in queue:
            for part in self._parts.get(whole.id(), ()):
                if part.id() not in found:
                    found[part.id()] = part
                    queue.append(part)
        return queue[1:]

    def wholes(self, element: Any) -> Iterator[Any]:
        seen = {element.id()}
        while (element := self._whole.get(element.id())) and element.id() not in seen:
            seen.add(element.id())
            yield element

    def _may_hide_design(self, damaged: Any) -> bool:
        """Without a lost override, the type's value would be checked in its place."""
        if damaged.is_a("IfcRelDefinesByProperties"):
            sets = _sets_of(damaged)
            return not sets or any(is_design_set(each.Name) for each in sets)
        if damaged.is_a("IfcRelDefinesByType"):
            return not damaged.RelatingType or self.has_design(damaged.RelatingType)
        if damaged.is_a("IfcPropertySetDefinition"):
            return is_design_set(damaged.Name)
        if damaged.is_a("IfcProperty"):
            return any(is_design_set(getattr(each, "Name", None)) for each in damaged.file.get_inverse(damaged))
        return bool(damaged.is_a("IfcTypeObject"))


def _sets_of(relation: Any) -> list[Any]:
    definition = relation.RelatingPropertyDefinition
    if definition is None:
        return []
    if not isinstance(definition, tuple) and definition.is_a("IfcPropertySetDefinitionSet"):
        definition = definition.wrappedValue
    return list(definition) if isinstance(definition, tuple) else [definition]


def properties_in(definition: Any) -> tuple[Any, ...]:
    return tuple(getattr(definition, "HasProperties", None) or getattr(definition, "Quantities", None) or ())
