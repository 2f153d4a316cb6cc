"""What the parser read only in part. Real exports have such entities, so they count only where we depend on them."""

from functools import cache
from typing import Any

from ifcopenshell import ifcopenshell_wrapper
from ifcopenshell.validate import ValidationError, assert_valid

from rules.engine.messages import Message
from services.foundations.errors import Unreadable

# What using an entity may raise, since the parser lets a value of any type stand anywhere.
MALFORMED = (AssertionError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
_NO_PARTS = ("IfcRoot", "IfcOwnerHistory", "IfcRepresentationContext")  # of the entities that refer to them


class Damage:
    def __init__(self, dangling: list[Any], miscounted: list[Any], garbled: dict[Any, str]) -> None:
        """Takes the entities that refer to missing ones, have too many or too few values, or break the grammar."""
        self._dangling = {each.id() for each in dangling}
        self._shifted = {each.id(): "" for each in miscounted if not _fits(each)}
        self._shifted |= {each.id(): text for each, text in garbled.items()}
        # Exporters leave out the last values of an element, or add those of another schema.
        queue = [each for each in miscounted if self.has_shifted(each) or not each.is_a("IfcProduct")]
        queue += [*dangling, *garbled]
        self._causes = {each.id(): each.id() for each in queue}
        for entity in queue:
            if any(map(entity.is_a, _NO_PARTS)):
                continue
            for user in entity.file.get_inverse(entity):
                if user.id() not in self._causes:
                    self._causes[user.id()] = self._causes[entity.id()]
                    queue.append(user)

    def is_at(self, entity: Any) -> bool:
        return self.reaches(entity) and self._causes[entity.id()] == entity.id()

    def reaches(self, entity: Any) -> bool:
        """Says whether an entity is damaged, or made of something that is."""
        return bool(self._causes) and entity.id() in self._causes

    def has_shifted(self, entity: Any) -> bool:
        """Says whether an entity's values may stand in the wrong places, and not just its last ones are missing."""
        return bool(self._shifted) and entity.id() in self._shifted

    def names(self, entity: Any) -> list[Any]:
        """Gives an entity's name, or whatever may be its name."""
        if not self.has_shifted(entity):
            return [entity.Name]
        return [*(each for each in entity if isinstance(each, str)), *self._shifted[entity.id()].split("'")]

    def refusal(self, entity: Any) -> Unreadable:
        if (number := self._causes.get(entity.id(), entity.id())) in self._dangling:
            return Unreadable(
                Message(
                    "ifc.missing_entity",
                    "The IFC file is damaged: #{number} refers to something that is missing.",
                    number=number,
                )
            )
        return Unreadable(
            Message("ifc.malformed_entity", "The IFC file is damaged: #{number} is malformed.", number=number)
        )


def is_well_typed(shape: Any) -> bool:
    """Checks the types of a shape's values, which the parser does not. This is too slow for a body."""
    parts = [each for each in shape.file.traverse(shape) if each.id()]
    contexts = (each for each in parts if each.is_a("IfcRepresentationContext"))
    own = set(parts).difference(*map(shape.file.traverse, contexts))
    return all(map(_fits, own))


def _fits(entity: Any) -> bool:
    schema, types = _declared(entity.is_a(True))
    try:
        for declared, value in zip(types, entity, strict=True):
            if value is not None:
                assert_valid(declared, value, schema)
    except ValidationError:
        return False
    return not entity.is_a("IfcPolyline") or len({len(point[0] or ()) for point in entity.Points or ()}) == 1


@cache
def _declared(ifc_class: str) -> tuple[Any, list[Any]]:
    schema_name, name = ifc_class.split(".")
    schema: Any = ifcopenshell_wrapper.schema_by_name(schema_name)
    return schema, [each.type_of_attribute() for each in schema.declaration_by_name(name).all_attributes()]
