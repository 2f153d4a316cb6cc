"""The rubber's dashpot has a force that is a power of its rate."""

import math

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.force_laws.row import LawRow

STILL = 1e-150  # an increment below it counts as none, which keeps the slope finite
SURPRISE = 0.02  # of the force: nearer than this to what was expected, the tangent is as good as the chord


@inlined
def try_dashpot(law: LawRow, increment: float) -> tuple[float, float]:
    """Return the force, and the slope for Newton's method to follow.

    Near zero rate, the tangent makes Newton's method cycle or crawl. There the force that the latest slope predicted is
    a better guess than the increment, so the slope is the chord to the point with that force.
    """
    unit = law.unit_rate * law.time_step / law.shift
    creep = max(STILL, law.creep_rate * law.unit_rate * law.time_step)
    if increment == 0 and abs(law.last_increment) > creep:  # the last step's secant leads to the last rate again
        law.viscous_force, law.viscous_slope = 0.0, law.last_viscous_force / law.last_increment
        return 0.0, law.viscous_slope
    size = max(abs(increment), creep)
    secant = law.unit_rate_force * (size / unit) ** law.rate_exponent / size
    force, slope = secant * increment, secant * law.rate_exponent if size > creep else secant
    if law.creep_rate == 0 and size == creep:
        slope = law.unit_rate_force / unit
    elif law.creep_rate > 0 and law.support_flexibility == 0 and increment != 0:
        expected = law.viscous_force + law.viscous_slope * (increment - law.increment)
        if abs(expected - force) > SURPRISE * abs(force):
            needed = unit * (abs(expected) / law.unit_rate_force) ** (1 / law.rate_exponent)
            if needed < creep:
                needed = abs(expected) * creep / (law.unit_rate_force * (creep / unit) ** law.rate_exponent)
            slope = (expected - force) / (math.copysign(needed, expected) - increment)
    law.viscous_force, law.viscous_slope = force, slope
    return force, slope
