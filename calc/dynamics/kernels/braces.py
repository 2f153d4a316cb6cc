"""Elements with one force, and their law. A trial leaves the remembered state alone."""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.tables import Brace, Run, Table, Unknown


@inlined
def bilinear(brace: Brace, stretch: float, increment: float) -> tuple[float, float]:
    """The spring's force and tangent, with kinematic hardening."""
    force = brace.last_spring_force + brace.stiffness * increment
    hardening = brace.hardening_ratio * brace.stiffness
    reach = (1 - brace.hardening_ratio) * brace.yield_force
    if force >= hardening * stretch + reach:
        return hardening * stretch + reach, hardening
    if force <= hardening * stretch - reach:
        return hardening * stretch - reach, hardening
    return force, brace.stiffness


@inlined
def try_law(brace: Brace, stretch: float, increment: float, rate: float, time_step: float) -> tuple[float, float]:
    """The whole force, and its slope against the stretch within this step."""
    force, tangent = bilinear(brace, stretch, increment)
    brace.spring_force = force
    return force + brace.dashpot * rate, tangent + 2 * brace.dashpot / time_step


@kernel
def try_braces(run: Run, braces: Table[Brace], unknowns: Table[Unknown]) -> None:
    if len(braces) == 0:
        return
    for unknown in unknowns:
        unknown.bracing = 0.0
    for brace in braces:
        stretch = increment = rate = 0.0
        for end in range(4):
            unknown, share = unknowns[brace.unknowns[end]], brace.shares[end]
            stretch += share * unknown.displacement
            increment += share * unknown.increment
            rate += share * unknown.velocity
        force, tangent = try_law(brace, stretch, increment, rate, run.time_step)
        for end in range(4):
            unknowns[brace.unknowns[end]].bracing += brace.shares[end] * force
            if tangent != brace.tangent:
                run.stale_from = min(run.stale_from, brace.unknowns[end])
        brace.tangent = tangent


@inlined
def commit_braces(braces: Table[Brace]) -> None:
    for brace in braces:
        brace.last_spring_force = brace.spring_force
