"""A member may be in series with the spring that supports it."""

import math

from calc.dynamics.kernels.compiler import kernel
from calc.dynamics.kernels.force_laws.row import RUBBER, LawRow, Turns
from calc.dynamics.kernels.force_laws.selection import try_unsupported

ITERATIONS = 200
TOLERANCE = 1e-14  # of the lengths that are compared


@kernel
def try_supported(law: LawRow, turns: Turns, increment: float, time_step: float) -> tuple[float, float]:
    """Find the member's share of the increment, by Newton's method within a bracket."""
    flexibility, guess = law.support_flexibility, law.increment
    force, tangent = try_unsupported(law, turns, law.last_deformation, 0.0, time_step)
    # The force never falls as the member deforms, so its share lies between nothing and this gap.
    gap = increment - flexibility * (force - law.last_force)
    sense, low, high = math.copysign(1.0, gap), 0.0, abs(gap)
    scale = abs(force) + abs(law.last_force) + law.initial_stiffness * abs(law.last_deformation)
    allowed = TOLERANCE * (abs(increment) + flexibility * scale)
    if high > allowed:
        share = sense * guess if 0 < sense * guess < high else high / (1 + flexibility * tangent)
        for _ in range(ITERATIONS):
            force, tangent = try_unsupported(law, turns, law.last_deformation + sense * share, sense * share, time_step)
            excess = share + sense * (flexibility * (force - law.last_force) - increment)
            if not abs(excess) > allowed:
                break
            low, high = (low, share) if excess > 0 else (share, high)
            change, closed = -excess / (1 + flexibility * tangent), abs(gap) + excess
            if law.law == RUBBER and abs(change) > 0.1 * share and closed > 0:
                # The dashpot's force is a power of the share, which is a straight line in logarithms.
                share = min(share * (abs(gap) / closed) ** (closed / (share * (1 + flexibility * tangent))), abs(gap))
            else:
                share += change
            if not low < share < high:
                share = (low + high) / 2
                if not low < share < high:
                    break
    return force, tangent / (1 + flexibility * tangent)
