"""A shear model is turned into storey springs and braces. Each floor has one horizontal degree of freedom."""

import math
from typing import Any

from calc.dynamics.models import Brace, ShearModel
from calc.dynamics.parts import Parts


def shear_parts(model: ShearModel) -> Parts:
    ground = len(model.storeys)
    parts = Parts(size=ground, sways=list(range(ground)), rayleigh=model.rayleigh, storey_springs=ground)
    for level, storey in enumerate(model.storeys):
        parts.add_brace(level, "spring", Brace(law=storey.spring, traced=storey.traced), [_place(level, ground, 0)])
    for level, storey in enumerate(model.storeys):
        for number, brace in enumerate(storey.braces):
            parts.add_brace(level, number, brace, [_place(level, ground, brace.angle_deg)], brace.count)
    return parts


def _place(level: int, ground: int, angle_deg: float) -> dict[str, Any]:
    across = math.cos(math.radians(angle_deg))
    below = level - 1 if level else ground
    return {"unknowns": (below, level, ground, ground), "shares": (-across, across, 0, 0), "ends": 2}
