"""The `brb` law is Voce-Chaboche steel beside a linear spring, and a second spring that acts only in compression.

A step is integrated exactly, so its size does not matter. `calc.brb` gives the parameters.
"""

import math

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.force_laws.row import LawRow

ITERATIONS = 50
SETTLED = 1e-8  # of the kinematic exponent: the square of a smaller change is lost in rounding


@kernel
def yield_steel(law: LawRow, sense: float, excess: float) -> float:
    """Let the steel flow until it has shed this excess force, and return its tangent.

    The force shed is a rising, concave function of the flow, so Newton's method from zero cannot overshoot.
    """
    isotropic = isotropic_left = law.last_gain_left
    kinematic = kinematic_left = law.kinematic_gain - sense * law.last_centre
    flow = hardening = 0.0
    for _ in range(ITERATIONS):
        hardening = isotropic_left * law.isotropic_rate + kinematic_left * law.kinematic_rate
        shed = law.steel_stiffness * flow + (isotropic - isotropic_left) + (kinematic - kinematic_left)
        change = (excess - shed) / (law.steel_stiffness + hardening)
        flow += change
        if not change * law.kinematic_rate > SETTLED:
            isotropic_left *= 1 - law.isotropic_rate * change
            kinematic_left *= 1 - law.kinematic_rate * change
            break
        isotropic_left = isotropic * math.exp(-law.isotropic_rate * flow)
        kinematic_left = kinematic * math.exp(-law.kinematic_rate * flow)
    law.plastic += sense * flow
    law.centre, law.gain_left = sense * (law.kinematic_gain - kinematic_left), isotropic_left
    return law.steel_stiffness * hardening / (law.steel_stiffness + hardening)


@inlined
def try_brb(law: LawRow, deformation: float, increment: float) -> tuple[float, float]:
    law.plastic, law.centre, law.gain_left = law.last_plastic, law.last_centre, law.last_gain_left
    force, tangent = law.last_spring_force, law.last_spring_tangent
    if increment != 0:  # else rounding would decide whether a yielding brace is still yielding
        from_centre = law.steel_stiffness * (deformation - law.plastic) - law.centre
        excess = abs(from_centre) - (law.final_radius - law.gain_left)
        steel = yield_steel(law, math.copysign(1.0, from_centre), excess) if excess > 0 else law.steel_stiffness
        force = law.steel_stiffness * (deformation - law.plastic) + law.hardening_stiffness * deformation
        tangent = steel + law.hardening_stiffness
        if deformation < -law.yield_deformation:
            force += law.compression_stiffness * (deformation + law.yield_deformation)
            tangent += law.compression_stiffness
    law.spring_force, law.spring_tangent = force, tangent
    return force, tangent


@inlined
def commit_brb(law: LawRow) -> None:
    law.last_plastic, law.last_centre, law.last_gain_left = law.plastic, law.centre, law.gain_left
