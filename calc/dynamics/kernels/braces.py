"""Elements with one force. A trial leaves the remembered state alone."""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.laws.dispatch import try_law
from calc.dynamics.kernels.laws.member import commit_law
from calc.dynamics.kernels.tables import Brace, Run, Table, Unknown
from calc.equation import Array


@kernel
def try_braces(run: Run, braces: Table[Brace], stacks: Array, unknowns: Table[Unknown]) -> None:
    if len(braces) == 0:
        return
    for unknown in unknowns:
        unknown.bracing = 0.0
    for index in range(len(braces)):
        brace = braces[index]
        stretch = increment = rate = 0.0
        for end in range(4):
            unknown, share = unknowns[brace.unknowns[end]], brace.shares[end]
            stretch += share * unknown.displacement
            increment += share * unknown.increment
            rate += share * unknown.velocity
        force, tangent = try_law(brace, stacks[index], stretch, increment, rate, run.time_step)
        for end in range(4):
            unknowns[brace.unknowns[end]].bracing += brace.shares[end] * force
            if tangent != brace.tangent:
                run.stale_from = min(run.stale_from, brace.unknowns[end])
        brace.tangent = tangent


@inlined
def commit_braces(run: Run, braces: Table[Brace], stacks: Array) -> None:
    for index in range(len(braces)):
        run.stack_full |= commit_law(braces[index], stacks[index])
