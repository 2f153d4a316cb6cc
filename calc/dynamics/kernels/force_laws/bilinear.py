"""The bilinear spring has kinematic hardening."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.force_laws.row import LawRow


@inlined
def try_bilinear(law: LawRow, deformation: float, increment: float) -> tuple[float, float]:
    force, tangent = law.last_spring_force + law.initial_stiffness * increment, law.initial_stiffness
    hardening = law.hardening_ratio * law.initial_stiffness
    reach = (1 - law.hardening_ratio) * law.yield_force
    if force >= hardening * deformation + reach:
        force, tangent = hardening * deformation + reach, hardening
    elif force <= hardening * deformation - reach:
        force, tangent = hardening * deformation - reach, hardening
    law.spring_force, law.spring_tangent = force, tangent
    return force, tangent
