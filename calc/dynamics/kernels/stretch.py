"""A linear stretch: the steps of a frame while no spring changes branch.

The factor is then constant, so a step's increment is a sum of fixed shapes: one for a unit load on each floor, and one
for the unbalanced forces on the massless unknowns. Since C = a·Kc, those forces obey w + a·ẇ = 0, and keep their
pattern while they shrink by the same ratio every step. So only the floors are stepped, and each spring is watched
through one number: its moment if it is held, else its inelastic rotation. The step that would change a branch is left
to `newmark`.

Braces stay out of the factor. Each one's force loads the floors, and has a shape for its pull on the massless unknowns.
"""

import math

from calc.dynamics.kernels.braces import commit_braces
from calc.dynamics.kernels.bracing import EARLIER_FORCE, FORCE, FREE, INCREMENT, STRETCH, VELOCITY, balance_braces
from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.members import commit_members, flow, try_members
from calc.dynamics.kernels.newmark import refactor
from calc.dynamics.kernels.results import next_acceleration, p_delta_shear, record
from calc.dynamics.kernels.skyline import solve
from calc.dynamics.kernels.springs import holding_range, note_peaks
from calc.dynamics.kernels.tables import HELD, RUNNING, SLACK, WEDGE, YIELDING_UP, Spring, State, Stretch, Tracing
from calc.dynamics.kernels.tracing import has_room, trace

LOAD, TOTAL, RATE = range(3)  # rows of `loads`: the share of each shape in the increment, displacement and velocity
VALUE, CHANGE, LOW, HIGH, SENSE, LEAST, MOST = range(7)  # rows of `watch`


@inlined
def branch_limits(spring: Spring) -> tuple[float, float, float, float]:
    """The watched value, its bounds, and the way it must keep moving, if any."""
    if spring.branch == HELD:
        low, high = holding_range(spring)
        return spring.moment, low, high, 0.0
    if spring.branch == SLACK:  # a wedge follows the gap, so the joint is slack only while it closes
        sense = -math.copysign(1.0, spring.inelastic) if spring.kind == WEDGE else 0.0
        return spring.inelastic, spring.slack_low, spring.slack_high, sense
    return spring.inelastic, -math.inf, math.inf, 1.0 if spring.branch == YIELDING_UP else -1.0


@kernel
def find_shapes(state: State, stretch: Stretch) -> None:
    floors, forces, storeys = state.floors, state.unbalanced, len(state.floors)
    for load in range(len(stretch.shapes)):
        shape, effect = stretch.shapes[load], stretch.effects[load]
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
        for index in range(storeys):
            effect[index], effect[storeys + index] = shape[floors[index].sway], forces[floors[index].sway]
        stretch.loads[LOAD, load] = stretch.loads[TOTAL, load] = stretch.loads[RATE, load] = 0.0
    state.run[0].effort += len(stretch.shapes)


@kernel
def start_bracing(state: State, stretch: Stretch) -> None:
    bracing, values, storeys = stretch.bracing, stretch.bracing.values, len(state.floors)
    for i in range(len(state.braces)):
        brace = state.braces[i]
        values[FORCE, i] = values[EARLIER_FORCE, i] = brace.last_force
        values[STRETCH, i] = values[VELOCITY, i] = 0.0
        for load in range(len(stretch.shapes)):
            bracing.effects[load, i] = 0.0
        for index in range(storeys):
            bracing.floor_shares[i, index] = 0.0
        for end in range(4):
            at, share = brace.unknowns[end], brace.shares[end]
            values[STRETCH, i] += share * state.unknowns[at].displacement
            values[VELOCITY, i] += share * state.unknowns[at].velocity
            for load in range(len(stretch.shapes)):
                bracing.effects[load, i] += share * stretch.shapes[load, at]
            for index in range(storeys):
                bracing.floor_shares[i, index] += share if state.floors[index].sway == at else 0.0
    for i in range(len(state.braces)):
        for j in range(len(state.braces)):
            total = bracing.effects[storeys + 1 + j, i]
            for index in range(storeys):
                total += bracing.floor_shares[j, index] * bracing.effects[index, i]
            bracing.flexibility[i, j] = total


@inlined
def add_brace_loads(state: State, stretch: Stretch) -> bool:
    """Whether their balance was found."""
    bracing, loads, storeys = stretch.bracing, stretch.loads, len(state.floors)
    for i in range(len(state.braces)):
        total = 0.0
        for load in range(len(stretch.shapes)):
            total += loads[LOAD, load] * bracing.effects[load, i]
        bracing.values[FREE, i] = total
    if not balance_braces(state.run[0], state.braces, state.stacks, bracing):
        return False
    for i in range(len(state.braces)):
        force = state.braces[i].expected_force
        loads[LOAD, storeys + 1 + i] -= force
        for index in range(storeys):
            loads[LOAD, index] -= bracing.floor_shares[i, index] * force
    return True


@inlined
def close_braces(state: State, stretch: Stretch, decay: float) -> None:
    run, values, storeys = state.run[0], stretch.bracing.values, len(state.floors)
    for index in range(storeys):
        total = 0.0
        for i in range(len(state.braces)):
            total += stretch.bracing.floor_shares[i, index] * state.braces[i].force
        state.unknowns[state.floors[index].sway].bracing = total
    for i in range(len(state.braces)):
        stretch.loads[LOAD, storeys + 1 + i] = decay * stretch.loads[LOAD, storeys + 1 + i] + values[FORCE, i]
        values[EARLIER_FORCE, i], values[FORCE, i] = values[FORCE, i], state.braces[i].expected_force
        values[STRETCH, i] += values[INCREMENT, i]
        values[VELOCITY, i] = 2 / run.time_step * values[INCREMENT, i] - values[VELOCITY, i]
    commit_braces(run, state.braces, state.stacks)


@inlined
def start_watching(state: State, stretch: Stretch) -> None:
    watch = stretch.watch
    for index in range(len(state.springs)):
        at = 2 * len(state.floors) + index
        value, watch[LOW, at], watch[HIGH, at], watch[SENSE, at] = branch_limits(state.springs[index])
        watch[VALUE, at] = watch[LEAST, at] = watch[MOST, at] = value
    for at in range(2 * len(state.floors)):
        watch[VALUE, at], watch[LOW, at], watch[HIGH, at] = 0.0, -math.inf, math.inf


@inlined
def keeps_branches(stretch: Stretch) -> bool:
    """Finds what the loads change, and takes it on if no spring leaves its branch."""
    watch, effects = stretch.watch, stretch.effects
    count = watch.shape[1]
    for at in range(count):
        watch[CHANGE, at] = 0.0
    for load in range(len(effects)):
        share = stretch.loads[LOAD, load]
        for at in range(count):
            watch[CHANGE, at] += share * effects[load, at]
    within = 0
    for at in range(count):
        value = watch[VALUE, at] + watch[CHANGE, at]
        within += (watch[LOW, at] <= value) & (value <= watch[HIGH, at]) & (watch[SENSE, at] * watch[CHANGE, at] >= 0)
    if within < count:
        return False
    for at in range(count):
        value = watch[VALUE, at] + watch[CHANGE, at]
        watch[VALUE, at] = value
        watch[LEAST, at], watch[MOST, at] = min(watch[LEAST, at], value), max(watch[MOST, at], value)
    return True


@kernel
def step_floors(state: State, stretch: Stretch, tracing: Tracing, effort: int) -> int:
    """Returns the number of steps taken."""
    run, floors, unknowns, loads = state.run[0], state.floors, state.unknowns, stretch.loads
    storeys, rate, start = len(floors), 2 / run.time_step, run.step
    viscosity = rate * run.damping_time
    decay = (viscosity - 1) / (viscosity + 1)
    loads[LOAD, storeys] = 1.0
    while run.step < run.steps and run.ending == RUNNING and run.effort < effort and has_room(run, tracing):
        above = 0.0
        for index in range(storeys - 1, -1, -1):
            floor = floors[index]
            sway, shear = unknowns[floor.sway], p_delta_shear(floor, unknowns)
            sway.increment, sway.last_velocity = 0.0, sway.velocity
            inertia = floor.mass * (next_acceleration(floor, sway, rate) + state.ground[run.step + 1])
            loads[LOAD, index] = sway.damping - sway.restoring - inertia - shear + above
            above = shear
        if len(state.braces) > 0 and not add_brace_loads(state, stretch):
            run.quiet_steps = 0
            break
        if not keeps_branches(stretch):
            break
        for index in range(storeys):
            sway = unknowns[floors[index].sway]
            sway.increment, force = stretch.watch[CHANGE, index], stretch.watch[CHANGE, storeys + index]
            sway.displacement += sway.increment
            sway.velocity = rate * sway.increment - sway.velocity
            sway.restoring += force
            sway.damping = viscosity * force - sway.damping
        for load in range(len(stretch.shapes)):
            loads[TOTAL, load] += loads[LOAD, load]
            loads[RATE, load] = rate * loads[LOAD, load] - loads[RATE, load]
        # Cut off, or it would decay into the subnormal numbers, which are slow.
        loads[LOAD, storeys] *= decay if abs(loads[LOAD, storeys]) > 1e-30 else 0.0
        if len(state.braces) > 0:
            close_braces(state, stretch, decay)
        record(run, floors, unknowns, state.ground, state.histories)
        trace(run, state.braces, tracing)
        run.effort += 1
    return run.step - start


@inlined
def catch_up(state: State, stretch: Stretch, steps: int) -> None:
    """Brings the massless unknowns and the springs to where the floors are."""
    run, unknowns = state.run[0], state.unknowns
    sign = -1.0 if steps % 2 else 1.0  # each step reverses what is left of the starting velocity
    for unknown in unknowns:
        unknown.velocity *= sign
    for floor in state.floors:
        unknowns[floor.sway].velocity *= sign
        for load in range(len(stretch.shapes)):
            stretch.shapes[load, floor.sway] = 0.0
    for index in range(len(unknowns)):
        displacement = velocity = 0.0
        for load in range(len(stretch.shapes)):
            displacement += stretch.loads[TOTAL, load] * stretch.shapes[load, index]
            velocity += stretch.loads[RATE, load] * stretch.shapes[load, index]
        unknowns[index].displacement += displacement
        unknowns[index].velocity += velocity
    for index in range(len(state.springs)):
        if state.springs[index].branch == HELD:
            note_peaks(state.springs[index], stretch.watch[LEAST, 2 * len(state.floors) + index])
            note_peaks(state.springs[index], stretch.watch[MOST, 2 * len(state.floors) + index])
    try_members(run, state.members, state.springs, state.shafts, unknowns)
    commit_members(run, state.members, state.springs, unknowns)


@kernel
def take_stretch(state: State, stretch: Stretch, tracing: Tracing, effort: int) -> None:
    """The last step must have ended on the tangent that its damping came from."""
    run, is_braced = state.run[0], len(state.braces) > 0
    if is_braced:
        run.stale_from = 0
        has_factor = refactor(state, 0)
        run.stale_from = 0  # the next general step needs the braces in it
        if not has_factor:
            run.quiet_steps = 0
            return
    elif run.stale_from < len(state.matrix.first):
        return
    find_shapes(state, stretch)
    start_bracing(state, stretch)
    start_watching(state, stretch)
    steps = step_floors(state, stretch, tracing, effort)
    if steps > 0:
        catch_up(state, stretch, steps)
