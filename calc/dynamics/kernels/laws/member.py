"""Any law, without a support. Its rate is the increment over the time step."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.laws.bilinear import try_bilinear
from calc.dynamics.kernels.laws.damper import commit_damper, try_damper
from calc.dynamics.kernels.laws.peak_oriented import commit_peak_oriented, try_peak_oriented
from calc.dynamics.kernels.laws.row import BILINEAR, PEAK_ORIENTED, LawRow, Turns


@inlined
def try_member(law: LawRow, turns: Turns, stretch: float, increment: float, time_step: float) -> tuple[float, float]:
    if law.law == BILINEAR:
        force, tangent = try_bilinear(law, stretch, increment)
        force, tangent = force + law.dashpot * increment / time_step, tangent + law.dashpot / time_step
    elif law.law == PEAK_ORIENTED:
        force, tangent = try_peak_oriented(law, turns, stretch)
    else:
        force, tangent = try_damper(law, turns, stretch, increment, time_step)
    law.stretch, law.increment, law.force = stretch, increment, force
    return force, tangent


@inlined
def commit_law(law: LawRow, turns: Turns) -> bool:
    """Remembers the latest trial. True if the stack is now full, and must grow before the next."""
    if law.law == PEAK_ORIENTED:
        commit_peak_oriented(law)
    elif law.law != BILINEAR:
        commit_damper(law)
    law.last_stretch, law.last_increment, law.last_force = law.stretch, law.increment, law.force
    law.last_spring_force, law.last_spring_tangent, law.last_depth = law.spring_force, law.spring_tangent, law.depth
    return law.depth == len(turns)
