"""The time loop is the entry point of a time-history analysis. It chooses between general and linear steps."""

from calc.dynamics.kernels.beams_columns import commit_members, update_tangent
from calc.dynamics.kernels.brace_results import has_room, trace
from calc.dynamics.kernels.compiler import entry_point
from calc.dynamics.kernels.general_step import take_step
from calc.dynamics.kernels.linear_frame_steps import take_linear_frame_steps
from calc.dynamics.kernels.linear_shear_steps import take_linear_shear_steps
from calc.dynamics.kernels.storey_damping import commit_storeys
from calc.dynamics.kernels.tables import NOT_CONVERGED, RUNNING, LinearSystem, State, Tracing


@entry_point
def advance(state: State, linear: LinearSystem, tracing: Tracing, effort: int) -> None:
    """Step until the run ends or the effort is spent. It reads no clock, so a run always gives the same digits."""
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
        if run.ending == RUNNING and run.unchanged_steps >= run.min_unchanged_steps and has_room(run, tracing):
            if run.storey_springs == 0:
                take_linear_frame_steps(state, linear, tracing, effort)
            elif run.stale_from == len(state.matrix.first):
                take_linear_shear_steps(state, tracing, effort)
