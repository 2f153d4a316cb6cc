"""Each step updates the reversals, peak force, work and history of every traced brace or storey spring."""

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.tables import RUNNING, Brace, Run, Table, Tracing

NOISE = 1e-12  # of the displacement: a smaller retreat is rounding, not a reversal


@inlined
def has_room(run: Run, tracing: Tracing) -> bool:
    """Tell whether the tables can hold the turning points and reversals of one more step."""
    return not run.stack_full and run.reversals + len(tracing.tracers) <= len(tracing.reversals)


@inlined
def can_go_on(run: Run, tracing: Tracing, effort: int) -> bool:
    return run.step < run.steps and run.ending == RUNNING and run.effort < effort and has_room(run, tracing)


@inlined
def trace(run: Run, braces: Table[Brace], tracing: Tracing) -> None:
    if len(tracing.tracers) == 0:
        return
    row, skipped = divmod(run.step, run.history_stride)
    for index in range(len(tracing.tracers)):
        tracer = tracing.tracers[index]
        displacement, force = braces[tracer.brace].deformation, braces[tracer.brace].force
        tracer.work += (tracer.force + force) / 2 * (displacement - tracer.displacement)
        tracer.displacement, tracer.force = displacement, force
        tracer.peak_force = max(tracer.peak_force, abs(force))
        onward = tracer.direction * (displacement - tracer.furthest)
        reverses = onward < -NOISE * abs(displacement)
        if reverses:
            reversal = tracing.reversals[run.reversals]
            reversal.tracer, reversal.displacement, reversal.force = index, tracer.furthest, tracer.furthest_force
            run.reversals += 1
            tracer.direction = -tracer.direction
        if reverses or onward > 0:
            tracer.furthest, tracer.furthest_force = displacement, force
        if skipped == 0:
            tracing.histories[0, row, index], tracing.histories[1, row, index] = 1e3 * displacement, force
