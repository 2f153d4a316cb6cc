"""The parts of a model are its elements, numbered and in kN, m and t."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from calc.dynamics.law_parameters import law_parameters
from calc.dynamics.models import Brace, Joint
from calc.dynamics.response import Slot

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
    members: Rows = field(default_factory=list)
    springs: Rows = field(default_factory=list)
    shafts: Rows = field(default_factory=list)
    braces: Rows = field(default_factory=list)
    storey_springs: int = 0  # so many of the braces, from the first
    joints: dict[str | int, JointGroup] = field(default_factory=dict)  # "base", "column_head", or a storey from 0
    traced: dict[Slot, int] = field(default_factory=dict)  # rows of the braces

    def add_brace(self, slot: Slot, brace: Brace, place: dict[str, Any], count: int = 1) -> None:
        if brace.traced:
            self.traced[slot] = len(self.braces)
        law = law_parameters(brace.law, brace.support_stiffness_kn_per_mm)
        self.braces.append(place | law | {"count": count, "creep_rate": CREEP_RATE})
