"""What a model's relationships say of each element, gathered in one pass."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ifcopenshell import entity_instance

from rules.engine.messages import Message
from services.files.ifc.damage import Damage
from services.files.ifc.property_sets import is_design_set
from services.foundations.errors import Unreadable


class Relations:
    def __init__(self, model: Any, damage: Damage) -> None:
        self._damage = damage
        self._types: dict[int, dict[int, Any]] = defaultdict(dict)  # a faulty model gives an element several
        self._whole: dict[int, Any] = {}
        self._parts: dict[int, list[Any]] = defaultdict(list)
        self._sets: dict[int, list[Any]] = defaultdict(list)
        self._lost_sets: set[int] = set()
        self._lost_parts: set[int] = set()
        # Without a lost override, the type's value would be checked in its place.
        ours = [
            each for each in model.by_type("IfcPropertySetDefinition") if any(map(is_design_set, damage.names(each)))
        ]
        self._design = {each.id() for each in ours}
        for definition in filter(damage.reaches, ours):
            raise damage.refusal(definition)
        for owner in model.by_type("IfcTypeObject"):
            self._sets[owner.id()], is_sound = _linked(owner.HasPropertySets or (), "IfcPropertySetDefinition")
            if not is_sound or damage.is_at(owner):
                self._lose_sets(owner, [owner])
        for relation in model.by_type("IfcRelDefinesByProperties"):
            self._add_sets(relation)
        for relation in model.by_type("IfcRelDefinesByType"):
            self._add_type(relation)
        for relation in model.by_type("IfcRelAggregates"):
            self._add_parts(relation)

    def types_of(self, element: Any) -> list[Any]:
        return list(self._types.get(element.id(), {}).values())

    def levels(self, element: Any) -> list[list[Any]]:
        """Gives the property sets of an element's type, then its own."""
        shared = [each for owner in self.types_of(element) for each in self._sets[owner.id()]]
        return [shared, self._sets.get(element.id(), [])]

    def has_design(self, element: Any) -> bool:
        return bool(self._design) and self._are_design(each for level in self.levels(element) for each in level)

    def has_lost_sets(self, element: Any) -> bool:
        return any(owner.id() in self._lost_sets for owner in (element, *self.types_of(element)))

    def has_lost_parts(self, element: Any) -> bool:
        return any(whole.id() in self._lost_parts for whole in (element, *self.parts(element)))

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

    def _add_sets(self, relation: Any) -> None:
        sets, is_sound = _linked(relation.RelatingPropertyDefinition, "IfcPropertySetDefinition")
        owners = self._related(relation, self._are_design(sets))
        if not (sets and is_sound):
            self._lose_sets(relation, owners)
        if relation.is_a("IfcRelOverridesProperties"):
            if self._are_design(sets):
                raise Unreadable(
                    Message(
                        "ifc.overrides_design",
                        "The entry #{number} overrides design data with IfcRelOverridesProperties, which is not "
                        "supported. Give the element a property set instead.",
                        number=relation.id(),
                    )
                )
            sets.append(relation)  # it may override the mark
        for owner in owners:
            self._sets[owner.id()] += sets

    def _add_type(self, relation: Any) -> None:
        types, is_sound = _linked(relation.RelatingType, "IfcTypeObject")
        elements = self._related(relation, any(map(self.has_design, types)))
        if not (types and is_sound):
            self._lose_sets(relation, elements)
        for element in elements:
            self._types[element.id()] |= {each.id(): each for each in types}

    def _add_parts(self, relation: Any) -> None:
        parts, is_sound = _linked(relation.RelatedObjects or (), "IfcObjectDefinition")
        for whole in _linked(relation.RelatingObject, "IfcElement")[0]:
            self._parts[whole.id()] += parts
            self._whole |= dict.fromkeys((part.id() for part in parts), whole)
            if not is_sound or self._damage.is_at(relation):
                self._lost_parts.add(whole.id())

    def _related(self, relation: Any, gives_design: bool) -> list[Any]:
        objects, is_sound = _linked(relation.RelatedObjects, "IfcObjectDefinition")
        if gives_design and (not is_sound or self._damage.is_at(relation)):
            raise self._damage.refusal(relation)
        if self._damage.has_shifted(relation):
            objects = [each for value in relation for each in _linked(value, "IfcObject")[0]]
            self._lose_sets(relation, objects)
        return objects

    def _lose_sets(self, damaged: Any, owners: list[Any]) -> None:
        if self._design:
            raise self._damage.refusal(damaged)
        self._lost_sets.update(owner.id() for owner in owners)

    def _are_design(self, sets: Iterable[Any]) -> bool:
        return any(each.id() in self._design for each in sets)


def _linked(value: Any, ifc_class: str) -> tuple[list[Any], bool]:
    """Gives an attribute's entities of this class, and whether that is all of it. The parser lets anything in."""
    if isinstance(value, entity_instance) and value.is_a("IfcPropertySetDefinitionSet"):
        value = value.wrappedValue
    stated = value if isinstance(value, tuple) else (value,)
    fitting = [each for each in stated if isinstance(each, entity_instance) and each.is_a(ifc_class)]
    return fitting, len(fitting) == len(stated)


def properties_in(definition: Any) -> tuple[Any, ...]:
    lists = (getattr(definition, name, None) for name in ("HasProperties", "Quantities", "OverridingProperties"))
    stated = next(filter(None, lists), ())
    return stated if isinstance(stated, tuple) else (stated,)
