"""The parts of a model are its elements, numbered and in kN, m and t."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from calc.dynamics.law_parameters import law_parameters
from calc.dynamics.laws import Bilinear, Brb
from calc.dynamics.models import Brace, Joint, Rayleigh
from calc.dynamics.response import Slot, leg_slots

Rows = list[dict[str, Any]]

# Strain per second. At lower rates a rubber's dashpot is linear in a building: its force would otherwise jump
# between neighbouring floats of the floors' motion, and no balance would exist.
CREEP_RATE = 1e-8


class JointGroup(NamedTuple):
    joint: Joint
    springs: list[int]


@dataclass
class Parts:
    """The parts are rows for the solver's tables. Unknown number `size` is the ground."""

    size: int
    sways: list[int]
    rayleigh: Rayleigh | None
    members: Rows = field(default_factory=list)
    springs: Rows = field(default_factory=list)
    shafts: Rows = field(default_factory=list)
    braces: Rows = field(default_factory=list)
    storey_springs: int = 0  # so many of the braces, from the first
    joints: dict[str | int, JointGroup] = field(default_factory=dict)  # "base", "column_head", or a storey from 0
    columns: list[int] = field(default_factory=list)  # rows of the members, in the order of the shafts
    mid_span_hinges: dict[tuple[int, int], int] = field(default_factory=dict)  # the left of two, by storey and bay
    legs: dict[tuple[int, int | str], range] = field(default_factory=dict)  # rows of the braces
    traced: dict[Slot, int] = field(default_factory=dict)  # likewise

    def add_brace(self, storey: int, place: int | str, brace: Brace, legs: Rows, count: int = 1) -> None:
        rows = self.legs[storey, place] = range(len(self.braces), len(self.braces) + len(legs))
        if brace.traced:
            self.traced.update(zip(leg_slots(storey, place, len(legs)), rows, strict=True))
        damps_braces = self.rayleigh is not None and self.rayleigh.include_braces
        is_damped = damps_braces and place != "spring" and isinstance(brace.law, Bilinear | Brb)
        law = law_parameters(brace.law, brace.support_stiffness_kn_per_mm)
        self.braces += [leg | law | {"count": count, "creep_rate": CREEP_RATE, "is_damped": is_damped} for leg in legs]
