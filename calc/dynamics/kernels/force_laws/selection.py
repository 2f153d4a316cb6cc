"""These functions select the trial and the commit of a law by its number."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.force_laws.bilinear import try_bilinear
from calc.dynamics.kernels.force_laws.brb import commit_brb, try_brb
from calc.dynamics.kernels.force_laws.damper import commit_damper, try_damper
from calc.dynamics.kernels.force_laws.peak_oriented import commit_peak_oriented, try_peak_oriented
from calc.dynamics.kernels.force_laws.row import BILINEAR, BRB, PEAK_ORIENTED, LawRow, Turns


@inlined
def is_steel(law: LawRow) -> bool:
    """Tell whether the law is a bilinear or `brb` spring, which may have a linear dashpot beside it."""
    return (law.law == BILINEAR) | (law.law == BRB)


@inlined
def try_steel(law: LawRow, deformation: float, increment: float) -> tuple[float, float]:
    return try_bilinear(law, deformation, increment) if law.law == BILINEAR else try_brb(law, deformation, increment)


@inlined
def try_unsupported(
    law: LawRow, turns: Turns, deformation: float, increment: float, time_step: float
) -> tuple[float, float]:
    """Return the force and tangent of a law without its support. The rate is the increment over the time step."""
    if is_steel(law):
        force, tangent = try_steel(law, deformation, increment)
        force, tangent = force + law.dashpot * increment / time_step, tangent + law.dashpot / time_step
    elif law.law == PEAK_ORIENTED:
        force, tangent = try_peak_oriented(law, turns, deformation)
    else:
        force, tangent = try_damper(law, turns, deformation, increment, time_step)
    law.deformation, law.increment, law.force = deformation, increment, force
    return force, tangent


@inlined
def commit_law(law: LawRow, turns: Turns) -> bool:
    """Keep the latest trial, and tell whether the stack is now full and must grow before the next."""
    if law.law == PEAK_ORIENTED:
        commit_peak_oriented(law)
    elif law.law == BRB:
        commit_brb(law)
    elif law.law != BILINEAR:
        commit_damper(law)
    law.last_deformation, law.last_increment, law.last_force = law.deformation, law.increment, law.force
    law.last_spring_force, law.last_spring_tangent, law.last_depth = law.spring_force, law.spring_tangent, law.depth
    return law.depth == len(turns)
