"""A shear model without braces takes these fast linear steps while no tangent changes."""

from calc.dynamics.kernels.brace_results import can_go_on, trace
from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.floor_results import finish_step, from_top, mass_damping, next_acceleration
from calc.dynamics.kernels.force_laws.peak_oriented import try_peak_oriented
from calc.dynamics.kernels.force_laws.selection import commit_law, is_steel, try_steel
from calc.dynamics.kernels.tables import State, Tracing


@inlined
def solve_tridiagonal(state: State, rate: float) -> None:
    """Solve for the increments, into `correction`. Row i of the factor has its 1/D at 2i, and its L just before."""
    floors, values, ground = state.floors, state.matrix.values, state.ground[state.run[0].step + 1]
    storeys, known = len(floors), 0.0
    for i in range(storeys):
        floor, sway = floors[i], state.unknowns[i]
        sway.increment, sway.last_velocity = 0.0, sway.velocity
        damping = sway.damping + mass_damping(state.run[0], floor, sway)
        load = 2 * damping - floor.resistance - floor.mass * (next_acceleration(floor, sway, rate) + ground)
        known = load - values[2 * i - 1] * known if i > 0 else load
        state.correction[i] = known * values[2 * i]
    known = state.correction[storeys - 1]
    for i in range(storeys - 1, 0, -1):
        known = state.correction[i - 1] = state.correction[i - 1] - values[2 * i - 1] * known


@inlined
def keeps_tangents(state: State) -> bool:
    below, keeps = 0.0, True
    for i in range(len(state.floors)):
        spring = state.braces[i]
        increment, below = state.correction[i] - below, state.correction[i]
        spring.increment, spring.deformation = increment, state.floors[i].drift + increment
        if is_steel(spring):
            spring.force, tangent = try_steel(spring, spring.deformation, increment)
        else:
            spring.force, tangent = try_peak_oriented(spring, state.stacks[i], spring.deformation)
        unbalanced = spring.force - spring.last_force - tangent * increment
        keeps &= (tangent == spring.tangent) & (2 * abs(unbalanced) <= state.run[0].tolerance)
    return keeps


@kernel
def take_linear_shear_steps(state: State, tracing: Tracing, effort: int) -> None:
    """Step until a tangent would change, and leave that step to `general_step`. The factor must be up to date."""
    run, floors, unknowns = state.run[0], state.floors, state.unknowns
    rate = 2 / run.time_step
    while can_go_on(run, tracing, effort):
        solve_tridiagonal(state, rate)
        if not keeps_tangents(state):
            return
        for i in range(len(floors)):
            sway = unknowns[i]
            sway.increment = state.correction[i]
            sway.displacement += sway.increment
            sway.velocity = rate * sway.increment - sway.velocity
        force_above = damping_above = 0.0
        for above in range(len(floors)):
            level = from_top(floors, above)
            sway, spring = unknowns[level], state.braces[level]
            damping = floors[level].viscosity * (sway.velocity - unknowns[floors[level].sway_below].velocity)
            sway.bracing, sway.damping = spring.force - force_above, damping - damping_above
            force_above, damping_above = spring.force, damping
            run.stack_full |= commit_law(spring, state.stacks[level])
        finish_step(run, floors, unknowns, state.ground, state.histories)
        trace(run, state.braces, tracing)
        run.effort += 1
