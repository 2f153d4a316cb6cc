"""During linear steps, the forces of a frame's braces are loads on the bare frame.

Their increments s obey s = free − flexibility · f(s), which has only as many unknowns as there are braces.
"""

import numpy as np

from calc.dynamics.kernels.braces import try_brace
from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.product import add_product
from calc.dynamics.kernels.tables import Brace, BraceSystem, Run, Table
from calc.equation import Array

ITERATIONS = 12  # with no line search: a harder step is left to `general_step`

# Rows of `values`. The forces are those that the frame was loaded with, and the tangents those in the factor.
FREE, INCREMENT, CHANGE, DEFORMATION, VELOCITY, FORCE, EARLIER_FORCE, PULL, TANGENT = range(9)


@inlined
def factor_dense(brace_system: BraceSystem, braces: Table[Brace]) -> None:
    """Factorise 1 + flexibility · tangent as L·U, from the first column whose tangent has changed.

    The pivots are all 1 or more, and are stored as their inverses.
    """
    lu, size, is_stale = brace_system.factor, len(braces), False
    for j in range(size):
        tangent, entries = braces[j].tangent, lu[j]
        is_stale |= tangent != brace_system.values[TANGENT, j]
        if is_stale:
            brace_system.values[TANGENT, j] = tangent
            for i in range(size):
                entries[i] = brace_system.flexibility[j, i] * tangent
            entries[j] += 1.0
            eliminate(lu, j, entries)
            inverse = entries[j] = 1 / entries[j]
            for i in range(j + 1, size):
                entries[np.uint64(i)] *= inverse


@inlined
def eliminate(lu: Array, columns: int, vector: Array) -> None:
    """Substitute forwards through the first columns of L."""
    for i in range(1, len(vector)):
        total = vector[i]
        for k in range(min(i, columns)):
            total -= lu[k, i] * vector[k]
        vector[i] = total


@inlined
def find_change(brace_system: BraceSystem) -> None:
    lu, values, change = brace_system.factor, brace_system.values, brace_system.values[CHANGE]
    for i in range(len(change)):
        change[i] = values[FREE, i] - values[INCREMENT, i]
    add_product(change, values[PULL], brace_system.flexibility)
    eliminate(lu, len(change), change)
    for j in range(len(change) - 1, -1, -1):
        known = change[j] = change[j] * lu[j, j]
        entries = lu[j]
        for i in range(j):
            change[i] -= entries[i] * known


@inlined
def guess_increments(brace_system: BraceSystem, braces: Table[Brace]) -> None:
    """Guess that the forces go on changing as they did, but that a brace stiffer than the frame keeps its rate."""
    values = brace_system.values
    for i in range(len(braces)):
        values[INCREMENT, i], values[PULL, i] = values[FREE, i], values[EARLIER_FORCE, i] - 2 * values[FORCE, i]
    add_product(values[INCREMENT], values[PULL], brace_system.flexibility)
    for i in range(len(braces)):
        if not brace_system.flexibility[i, i] * braces[i].tangent < 1:
            values[INCREMENT, i] = braces[i].last_increment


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
            brace.tangent = try_brace(run, brace, stacks[i], deformation, increment, velocity)
            force = brace.force + brace.damping_force
            values[PULL, i] = -force
            unbalanced += abs(force - brace.expected_force)
        run.effort += 1
        if iteration > 0 and unbalanced <= run.tolerance:
            return True
        factor_dense(brace_system, braces)
        find_change(brace_system)
        for i in range(len(braces)):
            braces[i].expected_force = braces[i].tangent * values[CHANGE, i] - values[PULL, i]
            values[INCREMENT, i] += values[CHANGE, i]
    return False
