"""The Maxwell element is a spring in series with a nonlinear dashpot. It is integrated by backward Euler."""

import math

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.force_laws.row import LawRow

ITERATIONS = 100
SETTLED = 1e-7  # Newton's next change would be under 1e-13


@inlined
def newton_step(y: float, k: float, n: float, p: float) -> tuple[float, float]:
    """Return the change of y towards the root of y + k·y^n = p, and the slope at y."""
    flow = k * y ** (n - 1)
    slope = 1 + n * flow
    return (p - y - flow * y) / slope, slope


@inlined
def try_maxwell(law: LawRow, increment: float) -> tuple[float, float]:
    """Return the force and its slope by solving y + k·y^n = p, where y is the force over that at unit rate."""
    locked = law.last_viscous_force + law.series_stiffness * increment
    p, n = abs(locked) / law.unit_rate_force, 1 / law.rate_exponent
    k = law.series_stiffness * law.unit_rate * law.time_step / law.unit_rate_force
    if p < 1e-100:
        law.viscous_force = 0.0
        return 0.0, law.series_stiffness
    y = min(abs(law.viscous_force) / law.unit_rate_force, p)  # the latest trial is usually close
    change, slope = newton_step(y, k, n, p)
    if not abs(change) * n < 0.5 * y:
        y = min(p, (p / k) ** law.rate_exponent)  # above the root, from where Newton descends to it
        change, slope = newton_step(y, k, n, p)
    for _ in range(ITERATIONS):
        y += change
        if not abs(change) > SETTLED * y:
            break
        change, slope = newton_step(y, k, n, p)
    law.viscous_force = math.copysign(law.unit_rate_force * y, locked)
    return law.viscous_force, law.series_stiffness / slope
