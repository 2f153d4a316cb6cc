"""In a structure, a law may have a support in series, and a linear dashpot takes Newmark's velocity."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.force_laws.row import LawRow, Turns
from calc.dynamics.kernels.force_laws.selection import is_steel, try_steel, try_unsupported
from calc.dynamics.kernels.force_laws.support import try_supported


@inlined
def try_law(
    law: LawRow, turns: Turns, deformation: float, increment: float, rate: float, time_step: float
) -> tuple[float, float]:
    """Return the whole force, and its slope within this step."""
    if law.support_flexibility > 0:
        return try_supported(law, turns, increment, time_step)
    if not is_steel(law):
        return try_unsupported(law, turns, deformation, increment, time_step)
    force, tangent = try_steel(law, deformation, increment)
    law.deformation, law.increment, law.force = deformation, increment, force + law.dashpot * rate
    return law.force, tangent + 2 * law.dashpot / time_step
