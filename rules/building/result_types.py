"""What a result says about each run of an analysis."""

from typing import Annotated, Literal, NotRequired, TypeAlias, TypedDict

from rules.engine.json_types import Json

Purpose: TypeAlias = Literal["time_step", "p_delta"]


class Ground(TypedDict):
    name: str
    points: int
    dt_s: float
    pga_m_per_s2: float
    pgv_cm_per_s: Annotated[float, "The declared PGV if the record has one, and otherwise the computed PGV"]
    component: NotRequired[str | None]
    vertical: NotRequired[bool]
    keeps_its_sign: NotRequired[Annotated[bool, "The acceleration never changes sign"]]
    duration_s: NotRequired[float]
    computed_pgv_cm_per_s: NotRequired[float]
    declared_pgv_cm_per_s: NotRequired[float | None]
    spectral_acceleration_m_per_s2: NotRequired[Annotated[float, "At the first natural period, for 5 % damping"]]


class Shaking(TypedDict):
    motion: Annotated[Json, "The motion as the request gave it"]
    scale: float
    ground: Annotated[Ground, "The motion after scaling"]


class JointPeaks(TypedDict):
    rotation_rad: Annotated[float, "The peak rotation"]
    cumulative_rotation_rad: Annotated[float, "The sum of the plastic rotations in one direction, plus the elastic one"]
    bolt_elongation: Annotated[float, "The accumulated elongation of the outer bolts, as a fraction of their length"]


class MemberForces(TypedDict, total=False):
    """Each is the largest in its storey. Only a frame has those of columns and beams."""

    column_compression_kn: Annotated[list[float], "Includes the gravity load, if that is given"]
    column_tension_kn: Annotated[list[float], "Reduced by the gravity load, if that is given"]
    brace_tension_kn: Annotated[list[float], "The force in one brace or leg, including its dashpot"]
    brace_compression_kn: list[float]
    mid_span_moment_knm: Annotated[list[float], "In a beam of the floor above that supports chevron or V braces"]


class ColumnForces(TypedDict):
    """The largest demands on one column over all runs. Without `gravity_kn`, they are at their upper bound."""

    storey: int
    line: Annotated[int, "The column line, counted from 1 at the left"]
    compression_kn: Annotated[float, "Includes gravity and the overstrength of bilinear braces"]
    compressive_strength_kn: float
    tension_kn: float
    squash_load_kn: float
    interaction: Annotated[float, "The ratio under axial force and bending"]


class RunResponse(MemberForces):
    collapsed: bool
    converged: bool
    ended_at_s: float
    peak_drift_rad: Annotated[list[float], "One value for each storey, from the ground upwards, as in the other lists"]
    residual_drift_mm: Annotated[list[float] | None, "With its sign. Null if the run collapsed or did not converge"]
    residual_roof_mm: Annotated[float | None, "The sum of the residual drifts of the storeys"]
    peak_shear_kn: Annotated[list[float], "The storey shear, which is carried by the columns and the braces"]
    storey_energy_knm: Annotated[list[float], "The integral of shear over drift"]
    peak_absolute_acceleration_m_per_s2: Annotated[
        list[float], "For each floor. It includes the acceleration of the ground"
    ]
    energy_balance_error: Annotated[float, "The error of the energy balance, as a fraction of the input energy"]
    base: JointPeaks | None
    beam_joint: list[JointPeaks | None]
    column_head_joint: JointPeaks | None


class FurtherRun(TypedDict):
    purpose: Purpose
    time_step_s: float
    p_delta: bool
    largest_ratio: Annotated[float | None, "Null if the run collapsed or did not converge"]
    governing: str | None
    peak_drift_rad: Annotated[float | None, "The largest of all storeys. Null if the structure is unstable"]
    residual_drift_rad: Annotated[float | None, "The largest of all storeys. Null if the run ended early"]
    collapsed: bool
    converged: bool


class Confirmation(TypedDict, total=False):
    largest_ratio: Annotated[float | None, "The largest ratio of the building and of the members in the model"]
    further_runs: Annotated[list[FurtherRun], "The repeated runs that confirm a pass"]
    residual_drift_spread_rad: Annotated[list[float] | None, "The minimum and the maximum over the time steps tried"]


class Run(Shaking, RunResponse, Confirmation):
    """One ground motion, and the building's response to it."""


class Figures(TypedDict, total=False):
    total_weight_kn: float
    period_over_height_s_per_m: float
    first_mode_damping_ratio: Annotated[float, "The value in the elastic model, without dashpots and dampers"]
    yield_base_shear_ratio: Annotated[float | None, "The yield base shear divided by the weight, if it is known"]
