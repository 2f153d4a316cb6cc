"""A beam or column is an elastic member between two rotational springs."""

from calc.dynamics.kernels.compiler import inlined, kernel
from calc.dynamics.kernels.hinges_joints import commit_spring, holding_range, moving_moment, try_spring
from calc.dynamics.kernels.tables import HELD, Member, Run, Shaft, Spring, Table, Unknown

SWEEPS = 1000
SHORTCUTS = 4  # sweeps after which no more branches are guessed, since plain sweeps cannot cycle


@inlined
def end_rotations(member: Member, unknowns: Table[Unknown]) -> tuple[float, float]:
    chord = member.chord * (unknowns[member.shift2].displacement - unknowns[member.shift1].displacement)
    return unknowns[member.turn1].displacement - chord, unknowns[member.turn2].displacement - chord


@inlined
def add_damping(member: Member, unknowns: Table[Unknown], sign: float) -> None:
    chord = member.chord * (unknowns[member.shift2].velocity - unknowns[member.shift1].velocity)
    rate1, rate2 = unknowns[member.turn1].velocity - chord, unknowns[member.turn2].velocity - chord
    q1, q2 = sign * (member.c11 * rate1 + member.c12 * rate2), sign * (member.c12 * rate1 + member.c22 * rate2)
    shear = member.chord * (q1 + q2)
    unknowns[member.turn1].damping += q1
    unknowns[member.turn2].damping += q2
    unknowns[member.shift1].damping += shear
    unknowns[member.shift2].damping -= shear


@inlined
def stays_held(spring: Spring) -> bool:
    low, high = holding_range(spring)
    return (spring.branch == HELD) & (low <= spring.moment) & (spring.moment <= high)


@inlined
def set_moments(member: Member, one: Spring, two: Spring, free1: float, free2: float) -> None:
    one.moment = free1 - member.h11 * one.inelastic - member.h12 * two.inelastic
    two.moment = free2 - member.h12 * one.inelastic - member.h22 * two.inelastic


@inlined
def flow(member: Member, one: Spring, two: Spring, excess1: float, excess2: float) -> tuple[float, float]:
    """Return the inelastic rotations by which the springs that are not held shed these excess moments."""
    slope1, slope2 = member.h11 + one.hardening, member.h22 + two.hardening
    if one.branch == HELD:
        return 0.0, 0.0 if two.branch == HELD else excess2 / slope2
    if two.branch == HELD:
        return excess1 / slope1, 0.0
    inverse = 1 / (slope1 * slope2 - member.h12 * member.h12)
    return (slope2 * excess1 - member.h12 * excess2) * inverse, (slope1 * excess2 - member.h12 * excess1) * inverse


@kernel
def try_springs(member: Member, one: Spring, two: Spring, free1: float, free2: float) -> None:
    """Solve each end spring in turn, given the other. When both move, solving them together saves most sweeps."""
    p2 = two.inelastic
    rounding = 1e-15 * (abs(free1) + abs(free2)) / member.h22
    for sweep in range(SWEEPS):
        p1 = try_spring(one, free1 - member.h12 * p2, member.h11)
        before, p2 = p2, try_spring(two, free2 - member.h12 * p1, member.h22)
        if not abs(p2 - before) > rounding + 1e-15 * abs(p2):
            break
        if sweep < SHORTCUTS and one.branch != HELD and two.branch != HELD:
            p2 = flow(member, one, two, free1 - moving_moment(one), free2 - moving_moment(two))[1]
    set_moments(member, one, two, free1, free2)


@kernel
def update_tangent(run: Run, member: Member, one: Spring, two: Spring) -> None:
    released = (one.branch != HELD) + 2 * (two.branch != HELD)
    if released != member.released:
        p11, p21 = flow(member, one, two, member.g11, member.g21)
        p12, p22 = flow(member, one, two, member.g12, member.g22)
        member.t11 = member.k11 - member.g11 * p11 - member.g21 * p21
        member.t12 = member.k12 - member.g11 * p12 - member.g21 * p22
        member.t22 = member.k22 - member.g12 * p12 - member.g22 * p22
        member.released = released
        mark_stale(run, member)


@inlined
def mark_stale(run: Run, member: Member) -> None:
    run.stale_from = min(run.stale_from, member.shift1, member.shift2, member.turn1, member.turn2)


@kernel
def try_members(
    run: Run, members: Table[Member], springs: Table[Spring], shafts: Table[Shaft], unknowns: Table[Unknown]
) -> None:
    """Set the restoring and damping forces of the beams and columns for the trial motion."""
    for unknown in unknowns:
        unknown.restoring = unknown.damping = 0.0
    for index in range(len(members)):
        member, one, two = members[index], springs[2 * index], springs[2 * index + 1]
        v1, v2 = end_rotations(member, unknowns)
        free1, free2 = member.g11 * v1 + member.g12 * v2, member.g21 * v1 + member.g22 * v2
        set_moments(member, one, two, free1, free2)
        if not (stays_held(one) & stays_held(two)):
            try_springs(member, one, two, free1, free2)
            update_tangent(run, member, one, two)
        q1 = member.k11 * v1 + member.k12 * v2 - member.g11 * one.inelastic - member.g21 * two.inelastic
        q2 = member.k12 * v1 + member.k22 * v2 - member.g12 * one.inelastic - member.g22 * two.inelastic
        shear = member.chord * (q1 + q2)
        unknowns[member.turn1].restoring += q1
        unknowns[member.turn2].restoring += q2
        unknowns[member.shift1].restoring += shear
        unknowns[member.shift2].restoring -= shear
        add_damping(member, unknowns, 1.0)
    for shaft in shafts:
        bottom, top = unknowns[shaft.bottom], unknowns[shaft.top]
        tension = shaft.tension = shaft.stiffness * (top.displacement - bottom.displacement)
        damping = run.damping_time * shaft.stiffness * (top.velocity - bottom.velocity)
        top.restoring += tension
        bottom.restoring -= tension
        top.damping += damping
        bottom.damping -= damping


@inlined
def note_axial_peaks(shaft: Shaft, tension: float) -> None:
    shaft.peak_tension, shaft.peak_compression = max(shaft.peak_tension, tension), max(shaft.peak_compression, -tension)


@kernel
def commit_members(run: Run, members: Table[Member], springs: Table[Spring], unknowns: Table[Unknown]) -> None:
    """Commit the springs. The damping follows the tangent only now, so that each step is one convex problem."""
    for spring in springs:
        commit_spring(spring)
    for member in members:
        if member.released_last != member.released:
            add_damping(member, unknowns, -1.0)
            member.c11 = run.damping_time * member.t11
            member.c12 = run.damping_time * member.t12
            member.c22 = run.damping_time * member.t22
            add_damping(member, unknowns, 1.0)
            member.released_last = member.released
            mark_stale(run, member)
            run.unchanged_steps = 0
