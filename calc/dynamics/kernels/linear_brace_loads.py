"""During linear steps, the forces of a frame's braces are loads on the bare frame.

Their increments s obey s = free − flexibility · f(s), which has only as many unknowns as there are braces.
"""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.force_laws.in_structure import try_law
from calc.dynamics.kernels.tables import Brace, BraceSystem, Run, Table
from calc.equation import Array

ITERATIONS = 12  # with no line search: a harder step is left to `general_step`

# Rows of `values`. The forces are those that the frame was loaded with.
FREE, INCREMENT, CHANGE, DEFORMATION, VELOCITY, FORCE, EARLIER_FORCE = range(7)


@inlined
def factor_dense(brace_system: BraceSystem, braces: Table[Brace]) -> None:
    """Factorise 1 + flexibility · tangent as L·U. The pivots are all 1 or more, and are stored as their inverses."""
    lu, size = brace_system.factor, len(braces)
    for i in range(size):
        for j in range(size):
            lu[i, j] = brace_system.flexibility[i, j] * braces[j].tangent
        lu[i, i] += 1.0
    for k in range(size):
        lu[k, k] = 1 / lu[k, k]
        for i in range(k + 1, size):
            multiple = lu[i, k] = lu[i, k] * lu[k, k]
            for j in range(k + 1, size):
                lu[i, j] -= multiple * lu[k, j]


@inlined
def find_change(brace_system: BraceSystem, braces: Table[Brace]) -> None:
    lu, values, size = brace_system.factor, brace_system.values, len(braces)
    for i in range(size):
        total = values[FREE, i] - values[INCREMENT, i]
        for j in range(size):
            total -= brace_system.flexibility[i, j] * braces[j].force
        for j in range(i):
            total -= lu[i, j] * values[CHANGE, j]
        values[CHANGE, i] = total
    for i in range(size - 1, -1, -1):
        total = values[CHANGE, i]
        for j in range(i + 1, size):
            total -= lu[i, j] * values[CHANGE, j]
        values[CHANGE, i] = total * lu[i, i]


@inlined
def guess_increments(brace_system: BraceSystem, braces: Table[Brace]) -> None:
    """Guess that the forces go on changing as they did, but that a brace stiffer than the frame keeps its rate."""
    values = brace_system.values
    for i in range(len(braces)):
        total = values[FREE, i]
        for j in range(len(braces)):
            total -= brace_system.flexibility[i, j] * (2 * values[FORCE, j] - values[EARLIER_FORCE, j])
        is_soft = brace_system.flexibility[i, i] * braces[i].tangent < 1
        values[INCREMENT, i] = total if is_soft else braces[i].last_increment


@kernel
def balance_braces(run: Run, braces: Table[Brace], stacks: Array, brace_system: BraceSystem) -> bool:
    """Find the braces' increments by Newton's method, and tell whether it converged.

    The frame is in equilibrium with each `expected_force`, so the force of each law must come to match it.
    """
    values, rate = brace_system.values, 2 / run.time_step
    guess_increments(brace_system, braces)
    for iteration in range(ITERATIONS):
        unbalanced = 0.0
        for i in range(len(braces)):
            brace, increment = braces[i], values[INCREMENT, i]
            deformation, velocity = values[DEFORMATION, i] + increment, rate * increment - values[VELOCITY, i]
            force, brace.tangent = try_law(brace, stacks[i], deformation, increment, velocity, run.time_step)
            unbalanced += abs(force - brace.expected_force)
        run.effort += 1
        if iteration > 0 and unbalanced <= run.tolerance:
            return True
        factor_dense(brace_system, braces)
        find_change(brace_system, braces)
        for i in range(len(braces)):
            braces[i].expected_force = braces[i].force + braces[i].tangent * values[CHANGE, i]
            values[INCREMENT, i] += values[CHANGE, i]
    return False
