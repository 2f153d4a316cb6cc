"""The one way into the compiled code."""

from calc.dynamics.kernels.chain import step_chain
from calc.dynamics.kernels.compiler import entry_point
from calc.dynamics.kernels.members import commit_members, update_tangent
from calc.dynamics.kernels.newmark import take_step
from calc.dynamics.kernels.storeys import commit_storeys
from calc.dynamics.kernels.stretch import take_stretch
from calc.dynamics.kernels.tables import NOT_CONVERGED, RUNNING, State, Stretch, Tracing
from calc.dynamics.kernels.tracing import has_room, trace


@entry_point
def advance(state: State, stretch: Stretch, tracing: Tracing, effort: int) -> None:
    """Steps until the run ends or the effort is spent. It reads no clock, so a run always gives the same digits."""
    run = state.run[0]
    if run.step == 0:
        for index in range(len(state.members)):
            update_tangent(run, state.members[index], state.springs[2 * index], state.springs[2 * index + 1])
        commit_members(run, state.members, state.springs, state.unknowns)
        commit_storeys(run, state.floors, state.braces, state.unknowns)
    run.effort = run.stack_full = 0
    while run.step < run.steps and run.ending == RUNNING and run.effort < effort and has_room(run, tracing):
        take_step(state)
        if run.ending != NOT_CONVERGED:
            trace(run, state.braces, tracing)
        if run.ending == RUNNING and run.quiet_steps >= run.patience and has_room(run, tracing):
            if run.storey_springs == 0:
                take_stretch(state, stretch, tracing, effort)
            elif run.stale_from == len(state.matrix.first):
                step_chain(state, tracing, effort)
