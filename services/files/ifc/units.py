"""Turns IFC's measures into the units of our fields."""

import math
from typing import Any

from ifcopenshell.util.unit import get_measure_unit_type, get_prefix_multiplier

from rules.engine.messages import Message
from rules.engine.units import unit_of
from services.files.ifc.damage import Damage

_PLAIN = {"IfcReal", "IfcInteger", "IfcNumericMeasure", "IfcCountMeasure", "IfcPositiveInteger"}
_RATIOS = {"IfcRatioMeasure", "IfcPositiveRatioMeasure", "IfcNormalisedRatioMeasure"}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
_TEMPERATURE = "THERMODYNAMICTEMPERATUREUNIT"
_UNSUITABLE = Message("ifc.unsuitable_unit", "is an {measure} whose unit does not suit this field")
_ZERO_C = {"DEGREE_CELSIUS": 0.0, "KELVIN": 273.15}
# Each of our units: its size in SI, and the types of IFC unit that measure the same thing.
_OURS: dict[str, tuple[float, *tuple[str, ...]]] = {
    "mm": (1e-3, "LENGTHUNIT"),
    "mm²": (1e-6, "AREAUNIT"),
    "mm³": (1e-9, "VOLUMEUNIT", "SECTIONMODULUSUNIT"),
    "mm⁴": (1e-12, "MOMENTOFINERTIAUNIT"),
    "kN": (1e3, "FORCEUNIT"),
    "kNm": (1e3, "TORQUEUNIT"),
    "MPa": (1e6, "PRESSUREUNIT", "MODULUSOFELASTICITYUNIT", "SHEARMODULUSUNIT"),
    "kN/mm": (1e6, "LINEARSTIFFNESSUNIT"),
    "kNm/rad": (1e3, "ROTATIONALSTIFFNESSUNIT"),
    "N/mm³": (1e9, "MODULUSOFSUBGRADEREACTIONUNIT"),
    "rad": (1.0, "PLANEANGLEUNIT"),
    "°": (math.pi / 180, "PLANEANGLEUNIT"),
    "kg": (1.0, "MASSUNIT"),
    "s": (1.0, "TIMEUNIT"),
    "°C": (1.0, _TEMPERATURE),
}


class Inconvertible(ValueError):
    """A property gives no value for a field. The argument is the message that says why."""


class Units:
    """Holds the units that the project assigns. A file may hold others that nothing uses."""

    def __init__(self, project: Any, damage: Damage) -> None:
        self._damage = damage
        assigned = project.UnitsInContext.Units if project.UnitsInContext else ()
        self._assigned: dict[str, list[Any]] = {}
        for unit in assigned:
            self._assigned.setdefault(getattr(unit, "UnitType", ""), []).append(unit)

    def convert(self, value: float, measure: str, field: str, unit: Any = None) -> float:
        """Converts a value of the IFC type `measure`, perhaps with its own `unit`, to the unit of `field`."""
        label = unit_of(field).label
        if unit is None and (measure in _PLAIN or (measure in _RATIOS and label in ("", "rad"))):
            return value
        size, *fitting = _OURS.get(label, (1.0,))
        stated = [] if measure in _PLAIN else [get_measure_unit_type(measure)]
        stated += [] if unit is None else [getattr(unit, "UnitType", "")]
        if any(unit_type not in fitting for unit_type in stated):
            raise Inconvertible(_UNSUITABLE.filled(measure=measure))
        units = [unit] if unit is not None else self._assigned.get(stated[0], [])
        sizes = {0.0 if self._damage.reaches(each) else _size(each) for each in units}
        if len(sizes) != 1 or not (scale := sizes.pop()) > 0:
            raise Inconvertible(
                Message(
                    "ifc.no_unit",
                    "is an {measure}, but the model does not state exactly one usable unit for it",
                    measure=measure,
                )
            )
        zero = _ZERO_C.get(units[0].Name) if stated[0] == _TEMPERATURE else 0.0
        if zero is None:
            raise Inconvertible(_UNSUITABLE.filled(measure=measure))
        return float(f"{value * scale / size - zero:.12g}")  # so that 0.12 m is exactly 120 mm


def _size(unit: Any) -> float:
    """Gives a unit's size in SI, or 0. IfcOpenShell's own scale has mass in grams, which derived units cannot use."""
    if unit.is_a("IfcDerivedUnit") and unit.Elements:
        sizes = [(_size(part.Unit), part.Exponent) for part in unit.Elements]
        return float(math.prod(size and size**exponent for size, exponent in sizes))
    if unit.is_a("IfcConversionBasedUnit") and not getattr(unit, "ConversionOffset", None):
        return float(unit.ConversionFactor.ValueComponent.wrappedValue * _size(unit.ConversionFactor.UnitComponent))
    if unit.is_a("IfcSIUnit"):
        size = float(get_prefix_multiplier(unit.Prefix) ** _POWERS.get(unit.Name, 1))
        return size / 1000 if unit.Name == "GRAM" else size
    return 0.0
