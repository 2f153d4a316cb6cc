"""Each step updates the floors' peaks, energies, residual drifts and histories."""

import math

import numpy as np
from numpy.typing import NDArray

from calc.dynamics.kernels.compiler import inlined
from calc.dynamics.kernels.tables import COLLAPSED, Floor, Run, Table, Unknown
from calc.equation import Array

COLLAPSE_DRIFT_RAD = 0.1


@inlined
def from_top(floors: Table[Floor], above: int) -> np.uint32:
    """Return the index of the floor that has so many above it. Unsigned, it is not tested for counting from the end."""
    return np.uint32(len(floors) - 1 - above)


@inlined
def next_acceleration(floor: Floor, sway: Unknown, rate: float) -> float:
    """Return a floor's acceleration relative to the ground at the end of the step. `rate` is 2/Δt."""
    return rate * (rate * sway.increment - 2 * sway.last_velocity) - floor.acceleration


@inlined
def mass_damping(run: Run, floor: Floor, sway: Unknown) -> float:
    return run.damping_rate * floor.mass * sway.velocity


@inlined
def p_delta_shear(floor: Floor, unknowns: Table[Unknown]) -> float:
    return floor.p_delta * (unknowns[floor.sway].displacement - unknowns[floor.sway_below].displacement)


@inlined
def finish_step(
    run: Run, floors: Table[Floor], unknowns: Table[Unknown], ground: Array, histories: NDArray[np.float32]
) -> None:
    """Advance the time and update the results after a converged step. Of the unknowns, it reads only the sways."""
    run.step += 1
    now, mean = ground[run.step], (ground[run.step] + ground[run.step - 1]) / 2
    settled = run.step - (run.steps - run.settling_steps)
    weight = math.sin(math.pi * (settled - 0.5) / run.settling_steps) ** 2 if settled > 0 else 0.0
    run.settling_weight += weight
    row, skipped = (run.step, 0) if run.history_stride == 1 else divmod(run.step, run.history_stride)
    rate = 2 / run.time_step
    shear = p_delta_above = supplied = resisted = 0.0
    for above in range(len(floors)):
        index = from_top(floors, above)
        floor = floors[index]
        sway = unknowns[floor.sway]
        drift = sway.displacement - unknowns[floor.sway_below].displacement
        shear += sway.restoring + sway.bracing
        p_delta = floor.p_delta * drift
        damping = sway.damping + sway.brace_damping + mass_damping(run, floor, sway)
        resistance = sway.restoring + sway.bracing + damping + p_delta - p_delta_above
        supplied -= floor.mass * mean * sway.increment
        resisted += (floor.resistance + resistance) / 2 * sway.increment
        floor.energy += (floor.shear + shear) / 2 * (drift - floor.drift)
        floor.acceleration = next_acceleration(floor, sway, rate)
        floor.drift, floor.shear, floor.resistance, p_delta_above = drift, shear, resistance, p_delta
        angle, absolute = drift / floor.height, floor.acceleration + now
        floor.peak_drift = max(floor.peak_drift, abs(angle))
        floor.peak_shear = max(floor.peak_shear, abs(shear))
        floor.peak_acceleration = max(floor.peak_acceleration, abs(absolute))
        floor.weighted_drift += weight * drift
        if skipped == 0:
            histories[0, row, index], histories[1, row, index], histories[2, row, index] = angle, shear, absolute
        if not abs(angle) <= COLLAPSE_DRIFT_RAD:
            run.ending = COLLAPSED
    run.input_energy += supplied
    run.resisted_energy += resisted
