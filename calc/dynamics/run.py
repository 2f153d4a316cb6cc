"""A run shakes a structure with one motion. This imports Numba, and a machine's first run compiles the solver."""

import math
from collections.abc import Callable

import numpy as np

from calc.dynamics.kernels.force_laws.row import RUBBER, VISCOUS_BRACE, empty_stacks, with_room
from calc.dynamics.kernels.tables import (
    COLLAPSED,
    NOT_CONVERGED,
    RUNNING,
    BraceSystem,
    LinearSystem,
    Run,
    Skyline,
    State,
    Unknown,
    column,
    copied,
    table,
)
from calc.dynamics.kernels.time_loop import advance_frame, advance_shear_model
from calc.dynamics.member_peaks import brace_peaks, column_peaks, mid_span_moments
from calc.dynamics.models import Clock
from calc.dynamics.parts import JointGroup
from calc.dynamics.response import Ending, Histories, JointPeaks, Response
from calc.dynamics.structure import Structure
from calc.dynamics.trace_collector import TraceCollector
from calc.equation import Array
from calc.motion import Motion

HISTORY_VALUES = 10_000_000
SET_HISTORY_VALUES = 250_000_000  # of all the runs that are kept together
TOLERANCE_KN = 1e-6
RELATIVE_TOLERANCE = (
    1e-9  # of a floor's mass × the peak ground acceleration; it governs for light or gently shaken models
)
LINEAR_STEP_BRACES = 24  # their equations are dense, so with more of them linear steps gain nothing
CHUNK = 20_000_000  # matrix entries worked through between two reports of progress

_ENDINGS = {RUNNING: Ending.COMPLETED, COLLAPSED: Ending.COLLAPSED, NOT_CONVERGED: Ending.NOT_CONVERGED}


def shake(
    structure: Structure,
    motion: Motion,
    clock: Clock,
    progress: Callable[[float], object] = lambda fraction: None,
    *,
    linear_steps: bool = True,
    runs: int = 1,
    histories: bool = True,
) -> Response:
    """Compute the response of a structure to a motion. `progress` may raise, to cancel.

    Without `linear_steps`, every step is a general one, which is slower and gives the same result. This run is one of
    `runs`, which share the room for histories. Without `histories`, only a few rows are kept.
    """
    room = min(HISTORY_VALUES, SET_HISTORY_VALUES // runs) if histories else 1
    with np.errstate(all="ignore"):
        state = _at_rest(structure, motion, clock, linear_steps, room)
    linear, run = None if structure.storey_springs else _linear_system(state), state.run[0]
    collector = TraceCollector(structure.traced, state.histories.shape[1])
    effort = max(1, CHUNK // (len(state.matrix.values) + 10 * len(state.braces) + 100))
    while run.step < run.steps and run.ending == RUNNING:
        if linear is None:
            advance_shear_model(state, collector.tables, effort)
        else:
            advance_frame(state, linear, collector.tables, effort)
        collector.collect(run)
        state = state._replace(stacks=with_room(state.braces, state.stacks))
        progress(int(run.step) / int(run.steps))
    with np.errstate(all="ignore"):
        return _response(structure, state, collector)


def _ground(motion: Motion, clock: Clock) -> Array:
    """Return the ground's acceleration at each step. It is zero one interval before and after the samples."""
    samples = np.concatenate([[0.0], motion.acceleration_m_per_s2, [0.0]])
    times = np.arange(clock.steps(motion) + 1) * clock.time_step_s
    return np.asarray(np.interp(times, np.arange(len(samples)) * motion.dt_s, samples))


def _at_rest(structure: Structure, motion: Motion, clock: Clock, linear_steps: bool, history_values: int) -> State:
    first, storeys, steps = structure.first_coupled, len(structure.floors), clock.steps(motion)
    stride = math.ceil((steps + 1) * (3 * storeys + 2 * len(structure.traced) + 1) / history_values)
    inertia = column(structure.floors, "mass").max() * motion.pga_m_per_s2
    linear_steps = linear_steps and len(structure.braces) <= (structure.storey_springs or LINEAR_STEP_BRACES)
    law, dashpot, is_damped = (column(structure.braces, name) for name in ("law", "dashpot", "is_damped"))
    has_rate = np.isin(law, (RUBBER, VISCOUS_BRACE)) | (dashpot > 0) | (is_damped > 0)
    run = {
        "time_step": clock.time_step_s,
        "damping_rate": structure.damping_rate_per_s,
        "damping_time": structure.damping_time_s,
        "tolerance": min(TOLERANCE_KN, RELATIVE_TOLERANCE * inertia),
        "steps": steps,
        "settling_steps": max(1, round(clock.free_vibration_s / (2 * clock.time_step_s))),
        "history_stride": stride,
        "storey_springs": structure.storey_springs,
        "is_rate_free": structure.storey_springs > 0 and not has_rate.any(),
        "min_unchanged_steps": 1 + storeys // 3 if linear_steps else steps + 1,
    }
    ends = np.cumsum(np.arange(1, len(first) + 1) - first)
    return State(
        run=table(Run, [run]),
        unknowns=table(Unknown, [{}] * (len(first) + 1)),
        floors=copied(structure.floors),
        members=copied(structure.members),
        springs=copied(structure.springs),
        shafts=copied(structure.shafts),
        braces=copied(structure.braces),
        stacks=empty_stacks(len(structure.braces)),
        matrix=Skyline(first, (ends - np.arange(1, len(first) + 1)).astype(np.uint32), np.zeros(ends[-1])),
        unbalanced=np.zeros(len(first) + 1),
        correction=np.zeros(len(first) + 1),
        ground=_ground(motion, clock),
        histories=np.zeros((3, steps // stride + 1, storeys), np.float32),
    )


def _linear_system(state: State) -> LinearSystem:
    braces = min(len(state.braces), LINEAR_STEP_BRACES)
    loads, watched = len(state.floors) + 1 + braces, 2 * len(state.floors) + len(state.springs) + len(state.shafts)
    return LinearSystem(
        shapes=np.zeros((loads, len(state.unknowns))),
        effects=_aligned_zeros(_in_fours(loads), watched),
        loads=np.zeros((3, _in_fours(loads))),
        watch=_aligned_zeros(7, watched),
        brace_system=BraceSystem(
            effects=np.zeros((_in_fours(loads), braces)),
            floor_shares=np.zeros((braces, len(state.floors))),
            flexibility=np.zeros((braces, braces)),
            factor=np.zeros((braces, braces)),
            values=np.zeros((9, braces)),
        ),
    )


def _in_fours(count: int) -> int:
    """Linear steps work on four rows and four columns at a time, so padding with zeros makes them faster."""
    return 4 * math.ceil(count / 4)


def _aligned_zeros(rows: int, columns: int) -> Array:
    """Return a matrix whose rows are padded to fours, and start on a multiple of 32 bytes."""
    width = _in_fours(columns)
    room = np.zeros(rows * width + 3)
    start = -room.ctypes.data % 32 // 8
    return room[start : start + rows * width].reshape(rows, width)


def _response(structure: Structure, state: State, collector: TraceCollector) -> Response:
    run, storeys = state.run[0], len(state.floors)
    names = ("peak_drift", "peak_shear", "energy", "peak_acceleration", "weighted_drift")
    results = np.array([column(state.floors, name) for name in names])
    ending, error = _ENDINGS[run.ending], _energy_balance_error(state)
    if ending is Ending.COMPLETED and not (np.isfinite(results).all() and math.isfinite(error)):
        ending = Ending.NOT_CONVERGED
    drift, shear, energy, acceleration, weighted_drift = np.nan_to_num(results)
    return Response(
        ending=ending,
        ended_at_s=float(run.step * run.time_step),
        peak_drift_rad=drift,
        residual_drift_mm=1e3 * weighted_drift / run.settling_weight if ending is Ending.COMPLETED else None,
        peak_shear_kn=shear,
        storey_energy_knm=energy,
        peak_absolute_acceleration_m_per_s2=acceleration,
        energy_balance_error=error if math.isfinite(error) else 1.0,
        base=_joint_peaks(state, structure.joints.get("base")),
        beam_joint=[_joint_peaks(state, structure.joints.get(level)) for level in range(storeys)],
        column_head_joint=_joint_peaks(state, structure.joints.get("column_head")),
        histories=_histories(state, collector),
        traces=collector.traces(),
        braces=brace_peaks(structure, state),
        columns=column_peaks(structure, state),
        mid_span_moment_knm=mid_span_moments(structure, state),
    )


def _energy_balance_error(state: State) -> float:
    """Return the share of the input energy that is missing. The floors do all the work, as only they have mass."""
    run, floors = state.run[0], state.floors
    velocity = "last_velocity" if run.ending == NOT_CONVERGED else "velocity"
    kinetic = (column(floors, "mass") * column(state.unknowns, velocity)[column(floors, "sway")] ** 2).sum() / 2
    missing = run.input_energy - kinetic - run.resisted_energy
    return float(abs(missing / run.input_energy)) if missing else 0.0


def _joint_peaks(state: State, group: JointGroup | None) -> JointPeaks | None:
    if group is None:
        return None
    peak, cumulative = (
        float(column(state.springs, name)[group.springs].max()) for name in ("peak_rotation", "cumulative_rotation")
    )
    return JointPeaks.of(group.joint, peak, cumulative)


def _histories(state: State, collector: TraceCollector) -> Histories:
    run = state.run[0]
    ground = state.ground[: run.step + 1 : run.history_stride].astype(np.float32)
    series = state.histories[:, : len(ground)]
    if not (np.isfinite(series).all() and np.isfinite(ground).all()):  # absurd values overflow single precision
        series, ground = np.nan_to_num(series), np.nan_to_num(ground)
    return Histories(
        step_s=float(run.history_stride * run.time_step),
        ground_acceleration_m_per_s2=ground,
        drift_rad=series[0],
        shear_kn=series[1],
        absolute_acceleration_m_per_s2=series[2],
        members=collector.histories(len(ground)),
    )
