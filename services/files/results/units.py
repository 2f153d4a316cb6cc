"""The units in which programs write their results."""

import re
import unicodedata
from typing import NamedTuple

from rules.engine.messages import Message
from rules.engine.quoting import shown
from services.files.results.options import FileOptions
from services.files.results.sheets import refusal


class Unit(NamedTuple):
    own: str  # mm, rad, kN or kN·m
    factor: float  # to `own`


OWN_UNITS = {
    "displacement": "mm",
    "rotation": "rad",
    "force": "kN",
    "moment": "kN·m",
    "drift": "rad",
    "floor_displacement": "mm",
}
SERIES_NAMES = {
    "displacement": "displacement_mm",
    "rotation": "rotation_rad",
    "force": "force_kn",
    "moment": "moment_knm",
    "drift": "drift_rad",
}

_POUND_KN = 4.4482216152605e-3
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "inch": 25.4, "ft": 304.8}
# A bare "ton" is left out, since it may be metric, short or long. ETABS's tonf is metric.
_FORCES = {"n": 1e-3, "kn": 1.0, "mn": 1e3, "kgf": 9.80665e-3, "tf": 9.80665, "tonf": 9.80665}
_FORCES |= dict.fromkeys(("lb", "lbf"), _POUND_KN) | dict.fromkeys(("kip", "kips"), 1e3 * _POUND_KN)
_ANGLES = dict.fromkeys(("rad", "radian", "radians", "unitless"), 1.0) | {"mrad": 1e-3, "%": 0.01}
_ANGLES |= dict.fromkeys(("deg", "degree", "degrees", "°"), 0.017453292519943295)
_UNITS = {
    **{name: Unit("mm", factor) for name, factor in _LENGTHS.items()},
    **{name: Unit("kN", factor) for name, factor in _FORCES.items()},
    **{name: Unit("rad", factor) for name, factor in _ANGLES.items()},
    **{
        f"{force}{joint}{arm}": Unit("kN·m", _FORCES[force] * _LENGTHS[arm] / 1e3)
        for force in _FORCES
        for arm in _LENGTHS
        for joint in ("", "-")
    },
}


def unit_named(written: str, place: str) -> Unit:
    text = re.sub(r"[-·⋅・*.\s]+", "-", unicodedata.normalize("NFKC", written).strip())
    # Letter case is free, since SAP2000 writes KN, except where it tells milli from mega.
    if text.lower() not in _UNITS or text.startswith(("mN", "mn")) or text == "nm":
        message = Message(
            "results.unknown_unit",
            "has the unknown unit {unit}; use one such as mm, m, in, rad, kN, kip or kN-m",
            unit=shown(written),
        )
        raise refusal(place, message)
    return _UNITS[text.lower()]


def unit_of(written: str, place: str, options: FileOptions) -> Unit:
    """Gives a column's unit, from the file or else from the options, which must not contradict the file."""
    given = unit_named(options.unit, options.place("unit")) if options.unit else None
    if not written:
        if given is None:
            raise refusal(
                place, Message("results.no_unit", "has no unit; state it in the file, or give the option unit")
            )
        return given
    unit = unit_named(written, place)
    if given and given.own == unit.own and given != unit:
        options.refuse_contradiction("unit", written)
    return unit


def require_unit_of(quantity: str, unit: Unit, place: str) -> None:
    if unit.own != OWN_UNITS[quantity]:
        message = Message(
            "results.wrong_unit",
            "has a unit that cannot be converted to {own}, which is the unit of the quantity {quantity}",
            own=OWN_UNITS[quantity],
            quantity=quantity,
        )
        raise refusal(place, message)


def quantity_in(unit: Unit) -> str:
    """Gives the quantity that an element's series in this unit is."""
    return next(quantity for quantity, own in OWN_UNITS.items() if own == unit.own)
