"""These models describe the building that is shaken, in the engineer's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from calc.dynamics.laws import Law
from calc.motion import Motion


@dataclass(frozen=True, kw_only=True)
class Section:
    second_moment_mm4: float
    plastic_modulus_mm3: float
    yield_strength_mpa: float


@dataclass(frozen=True, kw_only=True)
class Column(Section):
    area_mm2: float


@dataclass(frozen=True, kw_only=True)
class Joint:
    type: Literal["slip", "wedge"]
    stiffness_knm_per_rad: float
    strength_knm: float
    outer_row_mm: float
    bolt_length_mm: float
    bracket_length_mm: float = 0.0
    bracket_second_moment_mm4: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Brace:
    law: Law
    support_stiffness_kn_per_mm: float = math.inf  # in series
    traced: bool = False  # whether the response is to say what it went through


@dataclass(frozen=True, kw_only=True)
class FrameBrace(Brace):
    bay: int  # from 1
    direction: Literal["up_right", "up_left"]


@dataclass(frozen=True, kw_only=True)
class FrameStorey:
    """A frame's storey consists of its columns and the floor above them."""

    height_mm: float
    mass_t: float
    column: Column
    beam: Section
    beam_joint: Joint | None
    braces: Sequence[FrameBrace]


@dataclass(frozen=True, kw_only=True)
class Frame:
    bays_mm: Sequence[float]
    storeys: Sequence[FrameStorey]
    base: Joint | Literal["fixed", "pinned"]
    column_head_joint: Joint | None
    damping_ratio: float
    hardening_ratio: float
    elastic_modulus_mpa: float
    p_delta: bool


@dataclass(frozen=True, kw_only=True)
class ShearBrace(Brace):
    count: int
    angle_deg: float


@dataclass(frozen=True, kw_only=True)
class ShearStorey:
    height_mm: float
    mass_t: float
    spring: Law
    braces: Sequence[ShearBrace] = ()
    traced: bool = False  # its spring


@dataclass(frozen=True, kw_only=True)
class ShearModel:
    storeys: Sequence[ShearStorey]
    damping_ratio: float
    p_delta: bool


Model: TypeAlias = Frame | ShearModel


@dataclass(frozen=True)
class Clock:
    time_step_s: float
    free_vibration_s: float

    def steps(self, motion: Motion) -> int:
        return math.ceil(((motion.points + 1) * motion.dt_s + self.free_vibration_s) / self.time_step_s - 1e-6)
