"""A frame takes these fast linear steps while no spring changes branch.

The factor is then constant, so a step's increment is a sum of fixed shapes: one for a unit load on each floor, and one
for the unbalanced forces on the massless unknowns. There C = a·Kc, so those forces obey w + a·ẇ = 0, and keep their
pattern while they shrink by the same ratio every step. So only the floors are stepped, and each spring is watched
through one number: its moment if it is held, else its inelastic rotation. The step that would change a branch is left
to `general_step`. The columns' axial forces are watched too, for their peaks.

Braces stay out of the factor. Each one's force loads the floors, and has a shape for its pull on the massless unknowns.
"""

import math

from calc.dynamics.kernels.beams_columns import commit_members, flow, note_axial_peaks, try_members
from calc.dynamics.kernels.brace_results import can_go_on, trace
from calc.dynamics.kernels.braces import commit_braces
from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.floor_results import finish_step, from_top, mass_damping, next_acceleration, p_delta_shear
from calc.dynamics.kernels.general_step import refactor
from calc.dynamics.kernels.hinges_joints import holding_range, note_peaks
from calc.dynamics.kernels.linear_brace_loads import (
    DEFORMATION,
    EARLIER_FORCE,
    FORCE,
    FREE,
    INCREMENT,
    PULL,
    TANGENT,
    VELOCITY,
    balance_braces,
)
from calc.dynamics.kernels.product import add_product
from calc.dynamics.kernels.skyline import solve
from calc.dynamics.kernels.tables import HELD, SLACK, WEDGE, YIELDING_UP, LinearSystem, Spring, State, Tracing

LOAD, TOTAL, RATE = range(3)  # rows of `loads`: the share of each shape in the increment, displacement and velocity
VALUE, CHANGE, LOW, HIGH, SENSE, LEAST, MOST = range(7)  # rows of `watch`


@inlined
def branch_limits(spring: Spring) -> tuple[float, float, float, float]:
    """Return the watched value of a spring, its bounds, and the way that it must keep moving, if any."""
    if spring.branch == HELD:
        low, high = holding_range(spring)
        return spring.moment, low, high, 0.0
    if spring.branch == SLACK:  # a wedge follows the gap, so the joint is slack only while it closes
        sense = -math.copysign(1.0, spring.inelastic) if spring.kind == WEDGE else 0.0
        return spring.inelastic, spring.slack_low, spring.slack_high, sense
    return spring.inelastic, -math.inf, math.inf, 1.0 if spring.branch == YIELDING_UP else -1.0


@inlined
def first_shaft(state: State) -> int:
    """Return the place of the first shaft among the watched values."""
    return 2 * len(state.floors) + len(state.springs)


@kernel
def find_shapes(state: State, linear: LinearSystem) -> None:
    floors, forces, storeys = state.floors, state.unbalanced, len(state.floors)
    for load in range(len(linear.shapes)):
        shape, effect = linear.shapes[load], linear.effects[load]
        for index in range(len(shape)):
            shape[index] = 0.0 if load != storeys else state.unknowns[index].damping - state.unknowns[index].restoring
            forces[index] = 0.0
        if load > storeys:
            brace = state.braces[load - storeys - 1]
            for end in range(4):
                shape[brace.unknowns[end]] += brace.shares[end]
        for index in range(storeys):
            shape[floors[index].sway] = 1.0 if index == load else 0.0
        solve(state.matrix, shape)
        for index in range(len(state.members)):
            member, one, two = state.members[index], state.springs[2 * index], state.springs[2 * index + 1]
            chord = member.chord * (shape[member.shift2] - shape[member.shift1])
            v1, v2 = shape[member.turn1] - chord, shape[member.turn2] - chord
            free1, free2 = member.g11 * v1 + member.g12 * v2, member.g21 * v1 + member.g22 * v2
            p1, p2 = flow(member, one, two, free1, free2)
            effect[2 * (storeys + index)] = free1 - member.h12 * p2 if one.branch == HELD else p1
            effect[2 * (storeys + index) + 1] = free2 - member.h12 * p1 if two.branch == HELD else p2
            shear = member.chord * ((member.t11 + member.t12) * v1 + (member.t12 + member.t22) * v2)
            forces[member.shift1] += shear
            forces[member.shift2] -= shear
        for index in range(len(state.shafts)):
            shaft = state.shafts[index]
            effect[first_shaft(state) + index] = shaft.stiffness * (shape[shaft.top] - shape[shaft.bottom])
        for index in range(storeys):
            effect[index], effect[storeys + index] = shape[floors[index].sway], forces[floors[index].sway]
        linear.loads[LOAD, load] = linear.loads[TOTAL, load] = linear.loads[RATE, load] = 0.0
    state.run[0].effort += len(linear.shapes)


@kernel
def start_brace_system(state: State, linear: LinearSystem) -> None:
    brace_system, values, storeys = linear.brace_system, linear.brace_system.values, len(state.floors)
    for i in range(len(state.braces)):
        brace = state.braces[i]
        values[FORCE, i] = values[EARLIER_FORCE, i] = brace.force + brace.damping_force
        values[TANGENT, i] = math.nan  # no factor yet
        values[DEFORMATION, i] = values[VELOCITY, i] = 0.0
        for load in range(len(linear.shapes)):
            brace_system.effects[load, i] = 0.0
        for index in range(storeys):
            brace_system.floor_shares[i, index] = 0.0
        for end in range(4):
            at, share = brace.unknowns[end], brace.shares[end]
            values[DEFORMATION, i] += share * state.unknowns[at].displacement
            values[VELOCITY, i] += share * state.unknowns[at].velocity
            for load in range(len(linear.shapes)):
                brace_system.effects[load, i] += share * linear.shapes[load, at]
            for index in range(storeys):
                brace_system.floor_shares[i, index] += share if state.floors[index].sway == at else 0.0
    for i in range(len(state.braces)):
        for j in range(len(state.braces)):
            total = brace_system.effects[storeys + 1 + j, i]
            for index in range(storeys):
                total += brace_system.floor_shares[j, index] * brace_system.effects[index, i]
            brace_system.flexibility[j, i] = total


@inlined
def add_brace_loads(state: State, linear: LinearSystem) -> bool:
    """Add the braces' forces to the loads, and tell whether their equilibrium was found."""
    brace_system, loads, storeys = linear.brace_system, linear.loads, len(state.floors)
    for i in range(len(state.braces)):
        brace_system.values[FREE, i] = 0.0
    add_product(brace_system.values[FREE], loads[LOAD], brace_system.effects)
    if not balance_braces(state.run[0], state.braces, state.stacks, brace_system):
        return False
    for i in range(len(state.braces)):
        pull = brace_system.values[PULL, i] = -state.braces[i].expected_force
        loads[LOAD, storeys + 1 + i] += pull
    add_product(loads[LOAD], brace_system.values[PULL], brace_system.floor_shares)
    return True


@inlined
def close_braces(state: State, linear: LinearSystem, decay: float) -> None:
    run, values, storeys = state.run[0], linear.brace_system.values, len(state.floors)
    for floor in state.floors:
        state.unknowns[floor.sway].bracing = state.unknowns[floor.sway].brace_damping = 0.0
    for i in range(len(state.braces)):
        brace = state.braces[i]
        for end in range(2):  # the sways
            state.unknowns[brace.unknowns[end]].bracing += brace.shares[end] * brace.force
            state.unknowns[brace.unknowns[end]].brace_damping += brace.shares[end] * brace.damping_force
        linear.loads[LOAD, storeys + 1 + i] = decay * linear.loads[LOAD, storeys + 1 + i] + values[FORCE, i]
        values[EARLIER_FORCE, i], values[FORCE, i] = values[FORCE, i], brace.expected_force
        values[DEFORMATION, i] += values[INCREMENT, i]
        values[VELOCITY, i] = 2 / run.time_step * values[INCREMENT, i] - values[VELOCITY, i]
    commit_braces(run, state.braces, state.stacks)


@inlined
def start_watching(state: State, linear: LinearSystem) -> None:
    watch = linear.watch
    for index in range(len(state.springs)):
        at = 2 * len(state.floors) + index
        value, watch[LOW, at], watch[HIGH, at], watch[SENSE, at] = branch_limits(state.springs[index])
        watch[VALUE, at] = watch[LEAST, at] = watch[MOST, at] = value
    for index in range(len(state.shafts)):
        at = first_shaft(state) + index
        watch[VALUE, at] = watch[LEAST, at] = watch[MOST, at] = state.shafts[index].tension
    for at in range(2 * len(state.floors)):
        watch[VALUE, at], watch[LOW, at], watch[HIGH, at] = 0.0, -math.inf, math.inf


@inlined
def keeps_branches(state: State, linear: LinearSystem) -> bool:
    """Find what the loads change, and accept the change if no spring leaves its branch."""
    watch, count, bounded = linear.watch, linear.watch.shape[1], first_shaft(state)
    for at in range(count):
        watch[CHANGE, at] = 0.0
    add_product(watch[CHANGE], linear.loads[LOAD], linear.effects)
    within = 0
    for at in range(bounded):
        value = watch[VALUE, at] + watch[CHANGE, at]
        within += (watch[LOW, at] <= value) & (value <= watch[HIGH, at]) & (watch[SENSE, at] * watch[CHANGE, at] >= 0)
    if within < bounded:
        return False
    for at in range(count):
        value = watch[VALUE, at] + watch[CHANGE, at]
        least, most = min(watch[LEAST, at], value), max(watch[MOST, at], value)
        # All is read before anything is written, or the compiler would use a masked store, which is slow.
        watch[VALUE, at], watch[LEAST, at], watch[MOST, at] = value, least, most
    return True


@kernel
def step_floors(state: State, linear: LinearSystem, tracing: Tracing, effort: int) -> int:
    """Step the floors until a spring would change branch, and return the number of steps taken."""
    run, floors, unknowns, loads = state.run[0], state.floors, state.unknowns, linear.loads
    storeys, rate, start = len(floors), 2 / run.time_step, run.step
    viscosity = rate * run.damping_time
    decay = (viscosity - 1) / (viscosity + 1)
    loads[LOAD, storeys] = 1.0
    while can_go_on(run, tracing, effort):
        shear_above = 0.0
        for above in range(storeys):
            level = from_top(floors, above)
            floor = floors[level]
            sway, shear = unknowns[floor.sway], p_delta_shear(floor, unknowns)
            sway.increment, sway.last_velocity = 0.0, sway.velocity
            inertia = floor.mass * (next_acceleration(floor, sway, rate) + state.ground[run.step + 1])
            damping = sway.damping + mass_damping(run, floor, sway)
            loads[LOAD, level] = damping - sway.restoring - inertia - shear + shear_above
            shear_above = shear
        if len(state.braces) > 0 and not add_brace_loads(state, linear):
            run.unchanged_steps = 0
            break
        if not keeps_branches(state, linear):
            break
        for index in range(storeys):
            sway = unknowns[floors[index].sway]
            sway.increment, force = linear.watch[CHANGE, index], linear.watch[CHANGE, storeys + index]
            sway.displacement += sway.increment
            sway.velocity = rate * sway.increment - sway.velocity
            sway.restoring += force
            sway.damping = viscosity * force - sway.damping
        for load in range(len(linear.shapes)):
            loads[TOTAL, load] += loads[LOAD, load]
            loads[RATE, load] = rate * loads[LOAD, load] - loads[RATE, load]
        # Cut off, or it would decay into the subnormal numbers, which are slow.
        loads[LOAD, storeys] *= decay if abs(loads[LOAD, storeys]) > 1e-30 else 0.0
        if len(state.braces) > 0:
            close_braces(state, linear, decay)
        finish_step(run, floors, unknowns, state.ground, state.histories)
        trace(run, state.braces, tracing)
        run.effort += 1
    return run.step - start


@inlined
def catch_up(state: State, linear: LinearSystem, steps: int) -> None:
    """Bring the massless unknowns and the springs up to the time that the floors have reached."""
    run, unknowns = state.run[0], state.unknowns
    sign = -1.0 if steps % 2 else 1.0  # each step reverses what is left of the starting velocity
    for unknown in unknowns:
        unknown.velocity *= sign
    for floor in state.floors:
        unknowns[floor.sway].velocity *= sign
        for load in range(len(linear.shapes)):
            linear.shapes[load, floor.sway] = 0.0
    for index in range(len(unknowns)):
        displacement = velocity = 0.0
        for load in range(len(linear.shapes)):
            displacement += linear.loads[TOTAL, load] * linear.shapes[load, index]
            velocity += linear.loads[RATE, load] * linear.shapes[load, index]
        unknowns[index].displacement += displacement
        unknowns[index].velocity += velocity
    for index in range(len(state.springs)):
        if state.springs[index].branch == HELD:
            note_peaks(state.springs[index], linear.watch[LEAST, 2 * len(state.floors) + index])
            note_peaks(state.springs[index], linear.watch[MOST, 2 * len(state.floors) + index])
    for index in range(len(state.shafts)):
        note_axial_peaks(state.shafts[index], linear.watch[LEAST, first_shaft(state) + index])
        note_axial_peaks(state.shafts[index], linear.watch[MOST, first_shaft(state) + index])
    try_members(run, state.members, state.springs, state.shafts, unknowns)
    commit_members(run, state.members, state.springs, unknowns)


@kernel
def take_linear_frame_steps(state: State, linear: LinearSystem, tracing: Tracing, effort: int) -> None:
    """Take as many linear steps as possible. The last step must have ended on the tangent that gave its damping."""
    run, is_braced = state.run[0], len(state.braces) > 0
    if is_braced:
        run.stale_from = 0
        has_factor = refactor(state, 0)
        run.stale_from = 0  # the next general step needs the braces in it
        if not has_factor:
            run.unchanged_steps = 0
            return
    elif run.stale_from < len(state.matrix.first):
        return
    find_shapes(state, linear)
    start_brace_system(state, linear)
    start_watching(state, linear)
    steps = step_floors(state, linear, tracing, effort)
    if steps > 0:
        catch_up(state, linear, steps)
