"""A response is the result of one run. Its arrays go from storey 1 up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from calc.dynamics.models import Joint
from calc.dynamics.trace import Trace
from calc.equation import Array

Series: TypeAlias = NDArray[np.float32]
Slot: TypeAlias = tuple[int, int | str]  # a storey from 0, and a place in its braces or "spring"


class Ending(StrEnum):
    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not_converged"


class JointPeaks(NamedTuple):
    """Each value is the largest in a group of joints."""

    rotation_rad: float
    cumulative_rotation_rad: float
    bolt_elongation: float

    @classmethod
    def of(cls, joint: Joint, rotation_rad: float, cumulative_rotation_rad: float) -> "JointPeaks":
        elongation = cumulative_rotation_rad * joint.outer_row_mm / joint.bolt_length_mm
        return cls(*np.nan_to_num([rotation_rad, cumulative_rotation_rad, elongation]).tolist())


@dataclass(frozen=True, kw_only=True)
class Histories:
    """Row k of a history is at time k × `step_s`, from 0. All but the ground's have a column for each storey."""

    step_s: float
    ground_acceleration_m_per_s2: Series
    drift_rad: Series
    shear_kn: Series
    absolute_acceleration_m_per_s2: Series
    members: Mapping[Slot, tuple[Series, Series]] = field(default_factory=dict)  # displacement in mm, force in kN


@dataclass(frozen=True, kw_only=True)
class Response:
    """A run that did not complete has its values up to `ended_at_s`, and no residuals."""

    ending: Ending
    ended_at_s: float
    peak_drift_rad: Array
    residual_drift_mm: Array | None
    peak_shear_kn: Array
    storey_energy_knm: Array
    peak_absolute_acceleration_m_per_s2: Array
    energy_balance_error: float
    base: JointPeaks | None
    beam_joint: list[JointPeaks | None]
    column_head_joint: JointPeaks | None
    histories: Histories
    traces: Mapping[Slot, Trace] = field(default_factory=dict)
