"""A field's name ends in its unit. Equations work in N and mm, so each unit has a factor to those."""

import math
import re
from typing import NamedTuple


class Unit(NamedTuple):
    label: str
    factor: float = 1.0
    base: str | None = None  # the label after the factor is applied, where it differs

    def after(self, number: str) -> str:
        """The number, followed by this unit."""
        return f"{number} {self.label}".rstrip()


NO_UNIT = Unit("")
BY_SUFFIX = {  # longer suffixes first
    "_kn_per_mm": Unit("kN/mm", 1e3, "N/mm"),
    "_kn_per_rad": Unit("kN/rad", 1e3, "N/rad"),
    "_knm_per_rad": Unit("kNm/rad", 1e6, "Nmm/rad"),
    "_n_per_mm3": Unit("N/mm³"),
    "_kg_per_m3": Unit("kg/m³", 1e-9, "kg/mm³"),
    "_per_mm": Unit("1/mm"),
    "_kn": Unit("kN", 1e3, "N"),
    "_knm": Unit("kNm", 1e6, "Nmm"),
    "_mm": Unit("mm"),
    "_mm2": Unit("mm²"),
    "_mm3": Unit("mm³"),
    "_mm4": Unit("mm⁴"),
    "_mpa": Unit("MPa"),
    "_rad": Unit("rad"),
    "_deg": Unit("°", math.pi / 180, "rad"),
    "_kg": Unit("kg"),
    "_s": Unit("s"),
    "_c": Unit("°C"),
}
BY_LABEL = {unit.label: unit for unit in (NO_UNIT, *BY_SUFFIX.values())}


_UNIT_WORD = re.compile(
    r"_(per|(k|m)?n(mm|cm|m)|[km]n|(tf|kgf|kip|lbf)(cm|m|s)?|[kmg]?pa|[kp]si|(cm|mm|ft)[234]?|m[234]|s2|ms|kg|percent)$"
)


def unit_of(name: str) -> Unit:
    return next((unit for suffix, unit in BY_SUFFIX.items() if name.endswith(suffix)), NO_UNIT)


def without_unit(name: str) -> str:
    return next((name.removesuffix(suffix) for suffix in BY_SUFFIX if name.endswith(suffix)), name)


def has_unknown_unit(name: str) -> bool:
    """Such as `_m` or `_kn_per_mm2`, whose number would be taken for N and mm as it stands."""
    rest = without_unit(name)
    # Before a unit, a single letter is more likely a subscript, as in `a_t_mm2`.
    return bool(_UNIT_WORD.search(rest)) or name.endswith(("_m", "_t", "_s_per_mm"))
