"""A response is the result of one run. Its arrays go from storey 1 up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from calc.dynamics.models import Joint
from calc.dynamics.trace import Trace
from calc.equation import Array

Series: TypeAlias = NDArray[np.float32]
# A storey from 0, and a place in its braces or "spring". The slots of a chevron or V end with the leg, 0 or 1.
Slot: TypeAlias = tuple[int, int | str] | tuple[int, int | str, int]


def leg_slots(storey: int, place: int | str, legs: int) -> list[Slot]:
    return [(storey, place)] if legs == 1 else [(storey, place, leg) for leg in range(legs)]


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


class ColumnPeaks(NamedTuple):
    """Each array is indexed by storey and column line. Its values are at least 0, without gravity or damping forces."""

    compression_kn: Array
    tension_kn: Array
    moment_knm: Array  # at either end


class LegPeaks(NamedTuple):
    """These are magnitudes for one leg of a brace, or for one of a shear model's `count` braces."""

    deformation_mm: float  # without any support in series
    spring_force_kn: float  # of the hysteretic element alone
    tension_kn: float  # with the dashpot
    compression_kn: float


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
    braces: Sequence[Sequence[Sequence[LegPeaks]]] = ()  # by storey, place in its braces, and leg
    columns: ColumnPeaks | None = None  # a shear model has none
    mid_span_moment_knm: Array | None = None  # by storey and bay, and 0 without a mid-span node. Only a frame has it

    def traces_of(self, storey: int, place: int | str) -> list[Trace]:
        """Return the trace of each leg of a traced brace, or the one trace of a storey spring."""
        legs = 1 if (storey, place) in self.traces else 2
        return [self.traces[slot] for slot in leg_slots(storey, place, legs)]
