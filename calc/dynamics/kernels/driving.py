"""The entry points that take one law, or one joint, through an imposed history."""

from calc.dynamics.kernels.compiler import entry_point
from calc.dynamics.kernels.laws.member import commit_law, try_member
from calc.dynamics.kernels.laws.row import LawRow, Turns
from calc.dynamics.kernels.springs import commit_spring, moving_moment, try_spring
from calc.dynamics.kernels.tables import HELD, Spring, Table
from calc.equation import Array


@entry_point
def drive_law(laws: Table[LawRow], turns: Turns, stretches: Array, time_step: float, forces: Array) -> int:
    """Returns the number of steps taken, which is fewer if the stack fills."""
    law = laws[0]
    for step in range(len(stretches)):
        forces[step] = try_member(law, turns, stretches[step], stretches[step] - law.last_stretch, time_step)[0]
        if commit_law(law, turns):
            return step + 1
    return len(stretches)


@entry_point
def drive_spring(springs: Table[Spring], rotations: Array, moments: Array) -> None:
    spring = springs[0]
    stiffness = 1 / spring.flexibility
    for step in range(len(rotations)):
        inelastic = try_spring(spring, stiffness * rotations[step], stiffness)
        spring.moment = stiffness * (rotations[step] - inelastic) if spring.branch == HELD else moving_moment(spring)
        moments[step] = spring.moment
        commit_spring(spring)
