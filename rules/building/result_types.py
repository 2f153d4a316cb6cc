"""What a result says about each run of an analysis."""

from typing import Annotated, Literal, NotRequired, TypeAlias, TypedDict

from rules.engine.json_types import Json

Purpose: TypeAlias = Literal["time_step", "p_delta"]


class Ground(TypedDict):
    name: str
    points: int
    dt_s: float
    pga_m_per_s2: float
    pgv_cm_per_s: Annotated[float, "The declared one, if there is one"]
    component: NotRequired[str | None]
    vertical: NotRequired[bool]
    keeps_its_sign: NotRequired[Annotated[bool, "The acceleration never changes sign"]]
    duration_s: NotRequired[float]
    computed_pgv_cm_per_s: NotRequired[float]
    declared_pgv_cm_per_s: NotRequired[float | None]
    spectral_acceleration_m_per_s2: NotRequired[Annotated[float, "At the first period and 5 % damping"]]


class Shaking(TypedDict):
    motion: Annotated[Json, "As requested"]
    scale: float
    ground: Annotated[Ground, "The motion after scaling"]


class JointPeaks(TypedDict):
    rotation_rad: Annotated[float, "The peak"]
    cumulative_rotation_rad: Annotated[float, "Plastic rotations in one direction, summed, and the elastic one"]
    bolt_elongation: Annotated[float, "Of the outer bolts"]


class MemberForces(TypedDict, total=False):
    """Each is the largest in its storey. Only a frame has those of columns and beams."""

    column_compression_kn: Annotated[list[float], "With the gravity load, if that is given"]
    column_tension_kn: Annotated[list[float], "Less the gravity load, if that is given"]
    brace_tension_kn: Annotated[list[float], "Of one brace or leg, with its dashpot"]
    brace_compression_kn: list[float]
    mid_span_moment_knm: Annotated[list[float], "Where a chevron or V meets a beam of the floor above"]


class ColumnForces(TypedDict):
    """The largest demands on one column over all runs. Without `gravity_kn`, they are at their upper bound."""

    storey: int
    line: Annotated[int, "Counted from 1 at the left"]
    compression_kn: Annotated[float, "With gravity and the overstrength of bilinear braces"]
    compressive_strength_kn: float
    tension_kn: float
    squash_load_kn: float
    interaction: Annotated[float, "The ratio under axial force and bending"]


class RunResponse(MemberForces):
    collapsed: bool
    converged: bool
    ended_at_s: float
    peak_drift_rad: Annotated[list[float], "From storey 1 up, as all these lists"]
    residual_drift_mm: Annotated[list[float] | None, "Signed; null after a run that broke down"]
    residual_roof_mm: Annotated[float | None, "Their sum"]
    peak_shear_kn: Annotated[list[float], "Of columns and braces"]
    storey_energy_knm: Annotated[list[float], "The integral of shear over drift"]
    peak_absolute_acceleration_m_per_s2: Annotated[list[float], "Of each floor, the ground's included"]
    energy_balance_error: Annotated[float, "The share of the input energy that is not accounted for"]
    base: JointPeaks | None
    beam_joint: list[JointPeaks | None]
    column_head_joint: JointPeaks | None


class FurtherRun(TypedDict):
    purpose: Purpose
    time_step_s: float
    p_delta: bool
    largest_ratio: Annotated[float | None, "Null if the run broke down"]
    governing: str | None
    peak_drift_rad: Annotated[float | None, "The largest of the storeys; null if the structure cannot stand"]
    residual_drift_rad: Annotated[float | None, "The largest of the storeys; null if the run broke down"]
    collapsed: bool
    converged: bool


class Confirmation(TypedDict, total=False):
    largest_ratio: Annotated[float | None, "Of the building or a placed member"]
    further_runs: Annotated[list[FurtherRun], "Made to confirm a pass"]
    residual_drift_spread_rad: Annotated[list[float] | None, "The least and the most, over the time steps tried"]


class Run(Shaking, RunResponse, Confirmation):
    """One ground motion, and the building's response to it."""


class Figures(TypedDict, total=False):
    total_weight_kn: float
    period_over_height_s_per_m: float
    first_mode_damping_ratio: Annotated[float, "As the elastic model delivers it, without dashpots and dampers"]
    yield_base_shear_ratio: Annotated[float | None, "Over the weight, if it is known"]
