"""A frame's braces within a linear stretch, where their forces are loads on the bare frame.

Their increments s obey s = free − flexibility · f(s), which has only as many unknowns as there are braces.
"""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.laws.dispatch import try_law
from calc.dynamics.kernels.tables import Brace, Bracing, Run, Table
from calc.equation import Array

ITERATIONS = 12  # with no line search: a harder step is left to `newmark`

# Rows of `values`. The forces are those that the frame was loaded with.
FREE, INCREMENT, CHANGE, STRETCH, VELOCITY, FORCE, EARLIER_FORCE = range(7)


@inlined
def factor_dense(bracing: Bracing, braces: Table[Brace]) -> None:
    """L·U of 1 + flexibility · tangent, whose pivots are all 1 or more. The diagonal ends as their inverses."""
    lu, size = bracing.factor, len(braces)
    for i in range(size):
        for j in range(size):
            lu[i, j] = bracing.flexibility[i, j] * braces[j].tangent
        lu[i, i] += 1.0
    for k in range(size):
        lu[k, k] = 1 / lu[k, k]
        for i in range(k + 1, size):
            multiple = lu[i, k] = lu[i, k] * lu[k, k]
            for j in range(k + 1, size):
                lu[i, j] -= multiple * lu[k, j]


@inlined
def find_change(bracing: Bracing, braces: Table[Brace]) -> None:
    lu, values, size = bracing.factor, bracing.values, len(braces)
    for i in range(size):
        total = values[FREE, i] - values[INCREMENT, i]
        for j in range(size):
            total -= bracing.flexibility[i, j] * braces[j].force
        for j in range(i):
            total -= lu[i, j] * values[CHANGE, j]
        values[CHANGE, i] = total
    for i in range(size - 1, -1, -1):
        total = values[CHANGE, i]
        for j in range(i + 1, size):
            total -= lu[i, j] * values[CHANGE, j]
        values[CHANGE, i] = total * lu[i, i]


@inlined
def guess_increments(bracing: Bracing, braces: Table[Brace]) -> None:
    """The forces go on changing as they did, but a brace that is stiffer than the frame keeps its rate."""
    values = bracing.values
    for i in range(len(braces)):
        total = values[FREE, i]
        for j in range(len(braces)):
            total -= bracing.flexibility[i, j] * (2 * values[FORCE, j] - values[EARLIER_FORCE, j])
        is_soft = bracing.flexibility[i, i] * braces[i].tangent < 1
        values[INCREMENT, i] = total if is_soft else braces[i].last_increment


@kernel
def balance_braces(run: Run, braces: Table[Brace], stacks: Array, bracing: Bracing) -> bool:
    """By Newton's method. The frame is in balance with each `expected_force`, so the laws' must come to match it."""
    values, rate = bracing.values, 2 / run.time_step
    guess_increments(bracing, braces)
    for iteration in range(ITERATIONS):
        unbalanced = 0.0
        for i in range(len(braces)):
            brace, increment = braces[i], values[INCREMENT, i]
            stretch, velocity = values[STRETCH, i] + increment, rate * increment - values[VELOCITY, i]
            force, brace.tangent = try_law(brace, stacks[i], stretch, increment, velocity, run.time_step)
            unbalanced += abs(force - brace.expected_force)
        run.effort += 1
        if iteration > 0 and unbalanced <= run.tolerance:
            return True
        factor_dense(bracing, braces)
        find_change(bracing, braces)
        for i in range(len(braces)):
            braces[i].expected_force = braces[i].force + braces[i].tangent * values[CHANGE, i]
            values[INCREMENT, i] += values[CHANGE, i]
    return False
