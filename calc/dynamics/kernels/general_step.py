"""Any model can take this step: Newmark's average acceleration, solved by Newton's method with a line search."""

from calc.dynamics.kernels.beams_columns import commit_members, note_axial_peaks, try_members
from calc.dynamics.kernels.braces import commit_braces, dashpots_are_as_expected, expect_forces, try_braces
from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.floor_results import finish_step, mass_damping, next_acceleration, p_delta_shear
from calc.dynamics.kernels.skyline import add, clear, factor, solve
from calc.dynamics.kernels.storey_damping import commit_storeys, try_storeys
from calc.dynamics.kernels.tables import NOT_CONVERGED, Skyline, State

ITERATIONS = 60
BISECTIONS = 40
OVERSHOOT = 0.1  # of the unbalanced force along a correction
ROUNDING = 1e-12  # of the largest displacement: a correction below it is noise


@inlined
def add_link(matrix: Skyline, start: int, i: int, j: int, stiffness: float) -> None:
    add(matrix, start, i, i, stiffness)
    add(matrix, start, j, j, stiffness)
    add(matrix, start, i, j, -stiffness)


@kernel
def refactor(state: State, braces: int) -> bool:
    """Factorise 4M/Δt² + 2C/Δt + the tangent from its first changed row, including the first `braces` braces."""
    run, matrix = state.run[0], state.matrix
    start, rate = run.stale_from, 2 / run.time_step
    clear(matrix, start)
    for floor in state.floors:
        add(matrix, start, floor.sway, floor.sway, rate * (rate + run.damping_rate) * floor.mass)
        add_link(matrix, start, floor.sway_below, floor.sway, floor.p_delta + rate * floor.viscosity)
    for shaft in state.shafts:
        add_link(matrix, start, shaft.bottom, shaft.top, shaft.stiffness * (1 + rate * run.damping_time))
    for member in state.members:
        k11, k12, k22 = member.t11 + rate * member.c11, member.t12 + rate * member.c12, member.t22 + rate * member.c22
        shear1, shear2 = member.chord * (k11 + k12), member.chord * (k12 + k22)
        add(matrix, start, member.turn1, member.turn1, k11)
        add(matrix, start, member.turn1, member.turn2, k12)
        add(matrix, start, member.turn2, member.turn2, k22)
        add(matrix, start, member.turn1, member.shift1, shear1)
        add(matrix, start, member.turn1, member.shift2, -shear1)
        add(matrix, start, member.turn2, member.shift1, shear2)
        add(matrix, start, member.turn2, member.shift2, -shear2)
        add_link(matrix, start, member.shift1, member.shift2, member.chord * (shear1 + shear2))
    for index in range(braces):
        brace = state.braces[index]
        for i in range(brace.ends):
            for j in range(i + 1):
                stiffness = brace.count * brace.tangent * brace.shares[i] * brace.shares[j]
                add(matrix, start, brace.unknowns[i], brace.unknowns[j], stiffness)
    run.stale_from = len(matrix.first)
    run.effort += 2 + len(matrix.values) // (4 * len(matrix.first))
    return factor(matrix, start)


@inlined
def find_unbalanced(state: State) -> None:
    run, unknowns, unbalanced = state.run[0], state.unknowns, state.unbalanced
    for index in range(len(unknowns)):
        unknown = unknowns[index]
        unbalanced[index] = -(unknown.restoring + unknown.damping + unknown.bracing + unknown.brace_damping)
    for floor in state.floors:
        shear = p_delta_shear(floor, unknowns)
        acceleration = next_acceleration(floor, unknowns[floor.sway], 2 / run.time_step) + state.ground[run.step + 1]
        unbalanced[floor.sway] -= floor.mass * acceleration + shear + mass_damping(run, floor, unknowns[floor.sway])
        unbalanced[floor.sway_below] += shear
    unbalanced[len(unknowns) - 1] = 0.0


@kernel
def move(state: State, share: float) -> None:
    """Add this share of the correction to the displacements, and find the forces there."""
    run = state.run[0]
    rate = 2 / run.time_step
    for index in range(len(state.unknowns)):
        unknown = state.unknowns[index]
        unknown.increment += share * state.correction[index]
        unknown.displacement = unknown.last_displacement + unknown.increment
        unknown.velocity = rate * unknown.increment - unknown.last_velocity
    try_members(run, state.members, state.springs, state.shafts, state.unknowns)
    try_braces(run, state.braces, state.stacks, state.unknowns)
    try_storeys(run, state.floors, state.unknowns)
    find_unbalanced(state)
    run.effort += 2


@inlined
def force_along_correction(state: State) -> float:
    total = 0.0
    for index in range(len(state.correction)):
        total += state.unbalanced[index] * state.correction[index]
    return total


@inlined
def move_with_search(state: State) -> None:
    """Apply the correction with a line search.

    A step minimises a convex function, so an overshoot shows as a force against the correction.
    """
    allowed = OVERSHOOT * force_along_correction(state)
    share = 1.0
    for bisection in range(BISECTIONS):
        move(state, share)
        force = force_along_correction(state)
        if not (force < -allowed or (bisection > 0 and force > allowed)):
            return
        share = abs(share) / 2 if force > 0 else -abs(share) / 2


@inlined
def is_balanced(state: State) -> bool:
    tolerance, balanced = state.run[0].tolerance, True
    for index in range(len(state.unbalanced)):
        balanced &= abs(state.unbalanced[index]) <= tolerance
    return balanced


@inlined
def is_down_to_rounding(state: State) -> bool:
    """Tell whether the correction is only rounding error.

    Very stiff or very heavy models cannot be balanced to the tolerance in 16 digits.
    """
    largest = total = 0.0
    for index in range(len(state.unknowns)):
        largest = max(largest, abs(state.unknowns[index].displacement))
        total += abs(state.correction[index])
    is_tiny = total < ROUNDING * largest * len(state.unknowns)
    return is_tiny and dashpots_are_as_expected(state.run[0], state.braces, state.unknowns)


@inlined
def converge(state: State) -> bool:
    for unknown in state.unknowns:  # at no increment, the velocity and its damping force are the last ones reversed
        unknown.last_displacement, unknown.last_velocity = unknown.displacement, unknown.velocity
        unknown.increment, unknown.velocity, unknown.damping = 0.0, -unknown.velocity, -unknown.damping
    if state.run[0].step == 0 or not state.run[0].is_rate_free:
        try_braces(state.run[0], state.braces, state.stacks, state.unknowns)
    find_unbalanced(state)
    for iteration in range(ITERATIONS):
        if state.run[0].stale_from < len(state.matrix.first) and not refactor(state, len(state.braces)):
            return False
        for index in range(len(state.correction)):
            state.correction[index] = state.unbalanced[index]
        solve(state.matrix, state.correction)
        if iteration == 0:
            move(state, 1.0)
        else:
            expect_forces(state.braces, state.correction)
            move_with_search(state)
        if is_balanced(state) or (iteration > 0 and is_down_to_rounding(state)):
            return True
    return False


@kernel
def take_step(state: State) -> None:
    run = state.run[0]
    if not converge(state):
        run.ending = NOT_CONVERGED
        return
    finish_step(run, state.floors, state.unknowns, state.ground, state.histories)
    run.unchanged_steps += 1
    commit_members(run, state.members, state.springs, state.unknowns)
    for shaft in state.shafts:
        note_axial_peaks(shaft, shaft.tension)
    commit_braces(run, state.braces, state.stacks)
    commit_storeys(run, state.floors, state.braces, state.unknowns)
