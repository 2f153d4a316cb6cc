"""A spring with kinematic hardening."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.laws.row import LawRow


@inlined
def try_bilinear(law: LawRow, stretch: float, increment: float) -> tuple[float, float]:
    force, tangent = law.last_spring_force + law.initial_stiffness * increment, law.initial_stiffness
    hardening = law.hardening_ratio * law.initial_stiffness
    reach = (1 - law.hardening_ratio) * law.yield_force
    if force >= hardening * stretch + reach:
        force, tangent = hardening * stretch + reach, hardening
    elif force <= hardening * stretch - reach:
        force, tangent = hardening * stretch - reach, hardening
    law.spring_force, law.spring_tangent = force, tangent
    return force, tangent
