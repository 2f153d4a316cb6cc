"""A Takeda-type element acts beside an elastic spring. Here x and z are divided by their values at yield."""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.force_laws.row import LawRow, Turns


@inlined
def follow_targets(law: LawRow, turns: Turns, x: float, goal: float) -> tuple[float, float, int]:
    """Return z at the goal, the slope of the last line, and the depth of the stack."""
    z, depth = law.last_strength_share, law.last_depth
    sense = 1.0 if goal > x else -1.0
    if sense * z < 0:
        if depth == 0 or turns[depth - 1, 1] * z < 0:
            turns[depth, 0], turns[depth, 1] = x, z
            depth += 1
        if sense * (goal - (x - z)) <= 0:
            return sense * min(sense * (z + (goal - x)), 0.0), 1.0, depth
        x, z = x - z, 0.0
    peak = law.last_peak_up if sense > 0 else law.last_peak_down
    while True:
        # Turning points alternate in sign, so the last one on this side is one of the top two.
        at = depth - 1 if depth > 0 and sense * turns[depth - 1, 1] > 0 else depth - 2
        target_x, target_z = (turns[at, 0], turns[at, 1]) if at >= 0 else (peak, sense)
        beyond = sense * (goal - target_x)
        if beyond <= 0:
            slope = min(max((target_z - z) / (target_x - x), 0.0), 1.0)  # against rounding on a very short line
            return (target_z, slope, max(at, 0)) if beyond == 0 else (z + slope * (goal - x), slope, depth)
        if at < 0:
            return sense, 0.0, 0
        x, z, depth = target_x, target_z, at


@kernel
def try_peak_oriented(law: LawRow, turns: Turns, deformation: float) -> tuple[float, float]:
    x, goal, elastic = (
        law.last_deformation / law.yield_deformation,
        deformation / law.yield_deformation,
        law.hardening_ratio,
    )
    z, tangent, depth = law.last_strength_share, law.last_spring_tangent, law.last_depth
    if goal != x:
        z, slope, depth = follow_targets(law, turns, x, goal)
        tangent = law.initial_stiffness * (elastic + (1 - elastic) * slope)
    law.strength_share, law.spring_tangent, law.depth = z, tangent, depth
    law.spring_force = law.yield_force * (elastic * goal + (1 - elastic) * z)
    return law.spring_force, tangent


@inlined
def commit_peak_oriented(law: LawRow) -> None:
    x = law.deformation / law.yield_deformation
    law.last_peak_up, law.last_peak_down = max(law.last_peak_up, x), min(law.last_peak_down, x)
    law.last_strength_share = law.strength_share
