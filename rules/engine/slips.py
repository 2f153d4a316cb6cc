"""The wrong units that would explain an implausible value."""

import math

from rules.engine.findings import figure
from rules.engine.messages import Message
from rules.engine.units import Unit

_KGF = 9.80665  # N
_MOMENTS = {"kN·mm": 1e-3, "N·mm": 1e-6, "kN·cm": 1e-2, "tf·m": _KGF}

# By the label of a field's unit: the other units that people use, commonest first, each with its factor to that unit.
_OTHER_UNITS: dict[str, dict[str, float]] = {
    "": {"%": 1e-2},
    "rad": {"%": 1e-2, "°": math.pi / 180},
    "°": {"rad": 180 / math.pi},
    "s": {"ms": 1e-3},
    "mm": {"m": 1e3, "cm": 10},
    "mm²": {"cm²": 1e2, "m²": 1e6},
    "mm³": {"cm³": 1e3, "m³": 1e9},
    "mm⁴": {"cm⁴": 1e4, "m⁴": 1e12},
    "MPa": {"kgf/cm²": _KGF / 100, "GPa": 1e3, "kN/m²": 1e-3, "Pa": 1e-6, "kN/cm²": 10, "ksi": 6.894757},
    "kN": {"N": 1e-3, "tf": _KGF},
    "kN/mm": {"kN/m": 1e-3, "kN/cm": 0.1},
    "kNm": _MOMENTS,
    "kNm/rad": {f"{unit}/rad": factor for unit, factor in _MOMENTS.items()},
}


def likely_slip(value: float, unit: Unit, low: float, high: float) -> Message:
    """The sentence names the first slip that would bring the value into the range."""
    for other, factor in _OTHER_UNITS.get(unit.label, {}).items():
        if value and low <= value * factor <= high:
            return Message(
                "slip.unit",
                "If it is in {unit}, it would be {value}.",
                unit=other,
                value=unit.after(figure(value * factor)),
            )
    if unit.label in ("", "rad") and value > 1 and low <= 1 / value <= high:
        return Message(
            "slip.denominator", "If it is a denominator, it would be {value}.", value=unit.after(figure(1 / value))
        )
    return Message("slip.unknown", "Check its unit and its digits.")
