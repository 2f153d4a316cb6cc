"""A law as the structure feels it."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.laws.bilinear import try_bilinear
from calc.dynamics.kernels.laws.member import try_member
from calc.dynamics.kernels.laws.row import BILINEAR, LawRow, Turns
from calc.dynamics.kernels.laws.support import try_supported


@inlined
def try_law(
    law: LawRow, turns: Turns, stretch: float, increment: float, rate: float, time_step: float
) -> tuple[float, float]:
    """The whole force, and its slope within this step. Only a linear dashpot takes Newmark's rate."""
    if law.support_flexibility > 0:
        return try_supported(law, turns, increment, time_step)
    if law.law != BILINEAR:
        return try_member(law, turns, stretch, increment, time_step)
    force, tangent = try_bilinear(law, stretch, increment)
    law.stretch, law.increment, law.force = stretch, increment, force + law.dashpot * rate
    return law.force, tangent + 2 * law.dashpot / time_step
