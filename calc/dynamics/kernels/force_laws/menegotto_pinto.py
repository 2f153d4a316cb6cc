"""The dampers' hysteretic element follows Masing's rule, and an inner loop closes where it opened."""

from calc import dampers
from calc.dynamics.kernels.compiler import inlined, inlined_equation
from calc.dynamics.kernels.force_laws.row import LawRow, Turns

menegotto_pinto = inlined_equation(dampers.menegotto_pinto)


@inlined
def first_loading(law: LawRow, x: float) -> tuple[float, float]:
    k1, k2 = law.initial_stiffness, law.hardening_ratio * law.initial_stiffness
    force = menegotto_pinto(x, k1, k2, law.yield_deformation, law.transition_exponent)
    power = abs(x / law.yield_deformation) ** law.transition_exponent  # the compiler shares it with the force
    return force, k1 if x == 0 else k2 + (force / x - k2) / (1 + power)


@inlined
def try_menegotto_pinto(law: LawRow, turns: Turns, x: float) -> tuple[float, float]:
    force, tangent, depth = law.last_spring_force, law.last_spring_tangent, law.last_depth
    if x != law.last_deformation:
        direction = 1.0 if x > law.last_deformation else -1.0
        if direction == -law.last_direction:
            turns[depth, 0], turns[depth, 1] = law.last_deformation, law.last_spring_force
            depth += 1
        while depth >= 2 and direction * (x - turns[depth - 2, 0]) >= 0:
            depth -= 2
        if depth == 1 and direction * (x + turns[0, 0]) >= 0:
            depth = 0
        force, tangent = first_loading(law, x if depth == 0 else (x - turns[depth - 1, 0]) / 2)
        if depth > 0:
            force = turns[depth - 1, 1] + 2 * force
    law.spring_force, law.spring_tangent, law.depth = force, tangent, depth
    return force, tangent


@inlined
def commit_menegotto_pinto(law: LawRow) -> None:
    if law.deformation != law.last_deformation:
        law.last_direction = 1.0 if law.deformation > law.last_deformation else -1.0
