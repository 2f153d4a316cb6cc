"""A brace is any element with one force, including a storey spring. A trial leaves its committed state alone."""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.force_laws.in_structure import try_law
from calc.dynamics.kernels.force_laws.row import RUBBER, Turns
from calc.dynamics.kernels.force_laws.selection import commit_law
from calc.dynamics.kernels.tables import Brace, Run, Table, Unknown
from calc.equation import Array


@inlined
def try_brace(run: Run, brace: Brace, turns: Turns, deformation: float, increment: float, rate: float) -> float:
    """Set the brace's force and its damping force, and return the slope of their sum within this step."""
    tangent = try_law(brace, turns, deformation, increment, rate, run.time_step)[1]
    if not brace.is_damped:
        return tangent
    last = brace.last_spring_tangent
    viscosity = run.damping_time * last / (1 + brace.support_flexibility * last)
    brace.damping_force = viscosity * rate
    return tangent + 2 * viscosity / run.time_step


@kernel
def try_braces(run: Run, braces: Table[Brace], stacks: Array, unknowns: Table[Unknown]) -> None:
    if len(braces) == 0:
        return
    for unknown in unknowns:
        unknown.bracing = unknown.brace_damping = 0.0
    for index in range(len(braces)):
        brace = braces[index]
        deformation = increment = rate = 0.0
        for end in range(brace.ends):
            unknown, share = unknowns[brace.unknowns[end]], brace.shares[end]
            deformation += share * unknown.displacement
            increment += share * unknown.increment
            rate += share * unknown.velocity
        tangent = try_brace(run, brace, stacks[index], deformation, increment, rate)
        for end in range(brace.ends):
            unknown, share = unknowns[brace.unknowns[end]], brace.count * brace.shares[end]
            unknown.bracing += share * brace.force
            unknown.brace_damping += share * brace.damping_force
            if tangent != brace.tangent:
                run.stale_from = min(run.stale_from, brace.unknowns[end])
        brace.tangent = tangent


@inlined
def expect_forces(braces: Table[Brace], correction: Array) -> None:
    for brace in braces:
        brace.expected_force = brace.force
        for end in range(brace.ends):
            brace.expected_force += brace.tangent * brace.shares[end] * correction[brace.unknowns[end]]


@inlined
def dashpots_are_as_expected(run: Run, braces: Table[Brace], unknowns: Table[Unknown]) -> bool:
    """Tell whether each rubber damper has the force that its tangent predicted.

    Under a rubber's steep tangent, a correction can be tiny while the force is far from equilibrium.
    """
    for brace in braces:
        if brace.law == RUBBER:
            motion = 0.0
            for end in range(brace.ends):
                motion += abs(brace.shares[end] * unknowns[brace.unknowns[end]].increment)
            rounding = 1e-15 * brace.tangent * motion + 1e-13 * (
                abs(brace.force) + brace.stiffness * abs(brace.deformation)
            )
            if brace.support_flexibility > 0:
                rounding += 1e-13 * motion / brace.support_flexibility
            if not abs(brace.force - brace.expected_force) <= run.tolerance + rounding:
                return False
    return True


@inlined
def commit_braces(run: Run, braces: Table[Brace], stacks: Array) -> None:
    for index in range(len(braces)):
        brace = braces[index]
        run.stack_full |= commit_law(brace, stacks[index])
        brace.peak_deformation = max(brace.peak_deformation, abs(brace.deformation))
        brace.peak_spring_force = max(brace.peak_spring_force, abs(brace.spring_force))
        brace.peak_tension = max(brace.peak_tension, brace.force)
        brace.peak_compression = max(brace.peak_compression, -brace.force)
