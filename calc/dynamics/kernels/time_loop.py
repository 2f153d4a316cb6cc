"""The time loops are the entry points of a time-history analysis. They choose between general and linear steps.

Frames and shear models have one each, so that neither waits for the other's linear steps to be compiled. A loop steps
until the run ends or the effort is spent. It reads no clock, so a run always gives the same digits.
"""

from calc.dynamics.kernels.beams_columns import commit_members, update_tangent
from calc.dynamics.kernels.brace_results import can_go_on, has_room, trace
from calc.dynamics.kernels.compiler import entry_point, inlined
from calc.dynamics.kernels.general_step import take_step
from calc.dynamics.kernels.linear_frame_steps import take_linear_frame_steps
from calc.dynamics.kernels.linear_shear_steps import take_linear_shear_steps
from calc.dynamics.kernels.storey_damping import commit_storeys
from calc.dynamics.kernels.tables import NOT_CONVERGED, RUNNING, LinearSystem, State, Tracing


@entry_point
def advance_frame(state: State, linear: LinearSystem, tracing: Tracing, effort: int) -> None:
    run = state.run[0]
    if run.step == 0:
        for index in range(len(state.members)):
            update_tangent(run, state.members[index], state.springs[2 * index], state.springs[2 * index + 1])
        commit_members(run, state.members, state.springs, state.unknowns)
    run.effort = run.stack_full = 0
    while can_go_on(run, tracing, effort):
        if take_general_step(state, tracing):
            take_linear_frame_steps(state, linear, tracing, effort)


@entry_point
def advance_shear_model(state: State, tracing: Tracing, effort: int) -> None:
    run = state.run[0]
    if run.step == 0:
        commit_storeys(run, state.floors, state.braces, state.unknowns)
    run.effort = run.stack_full = 0
    while can_go_on(run, tracing, effort):
        if take_general_step(state, tracing) and run.stale_from == len(state.matrix.first):
            take_linear_shear_steps(state, tracing, effort)


@inlined
def take_general_step(state: State, tracing: Tracing) -> bool:
    """Take one step, and tell whether linear steps are worth trying next."""
    run = state.run[0]
    take_step(state)
    if run.ending != NOT_CONVERGED:
        trace(run, state.braces, tracing)
    return run.ending == RUNNING and run.unchanged_steps >= run.min_unchanged_steps and has_room(run, tracing)
