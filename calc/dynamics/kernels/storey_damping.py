"""A shear model is damped in proportion to its storey springs. The spring of storey i is row i of the braces."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.tables import Brace, Floor, Run, Table, Unknown


@inlined
def add_viscosity(floor: Floor, unknowns: Table[Unknown], viscosity: float) -> None:
    above, below = unknowns[floor.sway], unknowns[floor.sway_below]
    force = viscosity * (above.velocity - below.velocity)
    above.damping += force
    below.damping -= force


@inlined
def try_storeys(run: Run, floors: Table[Floor], unknowns: Table[Unknown]) -> None:
    for index in range(run.storey_springs):
        add_viscosity(floors[index], unknowns, floors[index].viscosity)


@inlined
def commit_storeys(run: Run, floors: Table[Floor], braces: Table[Brace], unknowns: Table[Unknown]) -> None:
    """Update each storey's damping to its tangent. As in a frame's members, this waits for the end of the step."""
    for index in range(run.storey_springs):
        floor, viscosity = floors[index], run.damping_time * braces[index].last_spring_tangent
        if viscosity != floor.viscosity:
            add_viscosity(floor, unknowns, viscosity - floor.viscosity)
            floor.viscosity = viscosity
            run.stale_from = min(run.stale_from, floor.sway, floor.sway_below)
