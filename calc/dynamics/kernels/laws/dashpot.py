"""The rubber's nonlinear dashpot."""

import math

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.laws.row import LawRow

STILL = 1e-150  # an increment below it counts as none, which keeps the slope finite


@inlined
def try_dashpot(law: LawRow, increment: float) -> tuple[float, float]:
    """At no rate the true slope is infinite. The last step's secant stands in: it leads to the last rate again."""
    unit_increment = law.unit_rate * law.time_step / law.shift
    if abs(increment) < STILL:
        law.viscous_force = 0.0
        if abs(law.last_increment) < STILL:
            return 0.0, law.unit_rate_force / unit_increment
        return 0.0, law.last_viscous_force / law.last_increment
    size = law.unit_rate_force * (abs(increment) / unit_increment) ** law.rate_exponent
    law.viscous_force = math.copysign(size, increment)
    return law.viscous_force, law.rate_exponent * size / abs(increment)
