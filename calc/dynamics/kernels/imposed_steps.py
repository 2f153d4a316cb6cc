"""These entry points take one law, or one joint, through an imposed history."""

from calc.dynamics.kernels.compiler import entry_point
from calc.dynamics.kernels.force_laws.row import LawRow, Turns
from calc.dynamics.kernels.force_laws.selection import commit_law, try_unsupported
from calc.dynamics.kernels.hinges_joints import commit_spring, moving_moment, try_spring
from calc.dynamics.kernels.tables import HELD, Spring, Table
from calc.equation import Array


@entry_point
def drive_law(laws: Table[LawRow], turns: Turns, deformations: Array, time_step: float, forces: Array) -> int:
    """Fill in the forces and return the number of steps taken, which is fewer if the stack fills."""
    law = laws[0]
    for step in range(len(deformations)):
        forces[step] = try_unsupported(
            law, turns, deformations[step], deformations[step] - law.last_deformation, time_step
        )[0]
        if commit_law(law, turns):
            return step + 1
    return len(deformations)


@entry_point
def drive_spring(springs: Table[Spring], rotations: Array, moments: Array) -> None:
    spring = springs[0]
    stiffness = 1 / spring.flexibility
    for step in range(len(rotations)):
        inelastic = try_spring(spring, stiffness * rotations[step], stiffness)
        spring.moment = stiffness * (rotations[step] - inelastic) if spring.branch == HELD else moving_moment(spring)
        moments[step] = spring.moment
        commit_spring(spring)
