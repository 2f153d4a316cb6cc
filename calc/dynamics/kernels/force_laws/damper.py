"""The rubber damper and the viscous brace each have a hysteretic, a viscoelastic and a viscous element in parallel."""

from calc import dampers
from calc.dynamics.kernels.compiler import inlined_equation, kernel
from calc.dynamics.kernels.force_laws.dashpot import try_dashpot
from calc.dynamics.kernels.force_laws.filler import filler_stiffness
from calc.dynamics.kernels.force_laws.fractional import commit_fractional, start_fractional, try_fractional
from calc.dynamics.kernels.force_laws.maxwell import try_maxwell
from calc.dynamics.kernels.force_laws.menegotto_pinto import commit_menegotto_pinto, try_menegotto_pinto
from calc.dynamics.kernels.force_laws.row import RUBBER, LawRow, Turns

amplitude_shift = inlined_equation(dampers.amplitude_shift)


@kernel
def soften(law: LawRow) -> None:
    """Soften the rubber or the filler for the largest deformation of the earlier steps."""
    if law.law == RUBBER:
        law.shift = law.temperature_shift * amplitude_shift(law.last_peak / law.thickness, law.reference_strain)
        law.fractional_shift = law.shift**law.fractional_order
    elif law.filler_modulus > 0:
        law.viscoelastic_stiffness = filler_stiffness(law)


@kernel
def try_damper(
    law: LawRow, turns: Turns, deformation: float, increment: float, time_step: float
) -> tuple[float, float]:
    if law.time_step == 0:  # the first trial of a run
        law.time_step = time_step
        if law.fractional_order > 0:
            start_fractional(law, time_step)
        soften(law)
    force, tangent = try_menegotto_pinto(law, turns, deformation)
    derivative, slope = try_fractional(law, deformation, increment)
    coefficient = law.fractional_coefficient * law.fractional_shift
    force += law.viscoelastic_stiffness * (deformation + coefficient * derivative)
    tangent += law.viscoelastic_stiffness * (1 + coefficient * slope)
    if law.unit_rate_force == 0:
        return force, tangent
    viscous, slope = try_dashpot(law, increment) if law.law == RUBBER else try_maxwell(law, increment)
    return force + viscous, tangent + slope


@kernel
def commit_damper(law: LawRow) -> None:
    commit_menegotto_pinto(law)
    commit_fractional(law)
    law.last_viscous_force = law.viscous_force
    if abs(law.deformation) > law.last_peak:
        law.last_peak = abs(law.deformation)
        soften(law)
