"""An element's properties, as a member's fields."""

from functools import cache
from typing import Any

from rules.engine import Kind
from rules.engine.faults import Fault
from rules.engine.fields import Choice
from rules.engine.json_types import Json
from rules.engine.layout import Leaf
from rules.engine.messages import Message
from rules.engine.paths import with_values
from rules.engine.quoting import printable, shown, suggestion
from rules.registry import kinds
from services.files.ifc.property_sets import is_design_set, properties, set_name
from services.files.ifc.relations import properties_in
from services.files.ifc.units import Inconvertible, Units

_NOT_SINGLE = Message("ifc.not_single_value", "must be a single value")


def design_of(levels: list[list[Any]], units: Units) -> tuple[Json, list[Fault]]:
    """Reads a member's fields from our property sets. Later levels override earlier ones, property by property."""
    ours = [[each for each in level if is_design_set(each.Name)] for level in levels]
    names = {each.Name.strip().lower(): each.Name for level in ours for each in level}
    known = {set_name(kind).lower(): kind for kind in kinds().values()}
    if unknown := [name for lowered, name in names.items() if lowered not in known]:
        hint = suggestion(unknown[0], [set_name(kind) for kind in known.values()])
        return {}, [
            Fault(
                "kind",
                Message(
                    "ifc.unknown_set",
                    "the name of the property set {name} does not match any kind of member{suggestion}",
                    name=shown(unknown[0]),
                    suggestion=hint,
                ),
            )
        ]
    if len(names) > 1:
        return {}, [
            Fault(
                "kind",
                Message(
                    "ifc.several_sets", "is given by more than one property set: {names}", names=list(names.values())
                ),
            )
        ]
    if not names:
        return {}, []
    kind = known[next(iter(names))]
    faults: list[Fault] = []
    values: Json = {"kind": kind.name}
    for level in ours:
        values |= _read_level(kind, level, units, faults)
    return with_values({}, values), faults


def value_of(stated: Any, field: str, units: Units) -> Any:
    """Gives a property's or a quantity's value in the unit of `field`, or None if it is empty."""
    if stated.is_a("IfcPhysicalSimpleQuantity"):
        measure = stated.is_a().replace("Quantity", "").replace("Weight", "Mass") + "Measure"
        return None if stated[3] is None else units.convert(stated[3], measure, field, stated.Unit)
    if stated.is_a("IfcPropertySingleValue"):
        typed, unit = stated.NominalValue, stated.Unit
    elif stated.is_a("IfcPropertyEnumeratedValue") and len(stated.EnumerationValues or ()) == 1:
        typed, unit = stated.EnumerationValues[0], getattr(stated.EnumerationReference, "Unit", None)
    else:
        raise Inconvertible(_NOT_SINGLE)
    if typed is None and ",*," not in stated.to_string():  # the parser takes `*` for an empty value
        return None
    if not isinstance(value := getattr(typed, "wrappedValue", None), str | int | float):
        raise Inconvertible(_NOT_SINGLE)
    if isinstance(value, str):
        return value.strip() or None
    return value if isinstance(value, bool) else units.convert(value, typed.is_a(), field, unit)


@cache
def _properties(kind: Kind) -> dict[str, Leaf]:
    return {each.path.lower(): each for each in properties(kind)}


def _read_level(kind: Kind, sets: list[Any], units: Units, faults: list[Fault]) -> Json:
    values: Json = {}
    for stated in (each for definition in sets for each in properties_in(definition)):
        name = printable((stated.Name or "").strip()[:100])
        declared = _properties(kind).get(name.lower())
        path = declared.path if declared else name
        try:
            if declared is None:
                if name.lower() != "kind" or value_of(stated, name, units) != kind.name:
                    faults.append(
                        Fault(
                            path,
                            Message(
                                "ifc.unknown_property", "is not a known field{suggestion}", suggestion=_hint(kind, name)
                            ),
                        )
                    )
                continue
            value = value_of(stated, path, units)
        except Inconvertible as error:
            faults.append(Fault(path, error.args[0]))
            continue
        if value is None:
            continue
        if isinstance(declared.field, Choice) and isinstance(value, str):
            value = next((option for option in declared.field.options if option.lower() == value.lower()), value)
        if message := declared.field.fault(value):
            faults.append(Fault(path, message))
        elif values.setdefault(path, value) != value:
            faults.append(
                Fault(
                    path,
                    Message(
                        "ifc.stated_twice",
                        "is stated twice, as {first} and {second}",
                        first=shown(values[path]),
                        second=shown(value),
                    ),
                )
            )
    return values


@cache
def _hint(kind: Kind, name: str) -> Message:
    return suggestion(name, _properties(kind))
