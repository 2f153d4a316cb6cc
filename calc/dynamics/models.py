"""These models describe the building that is shaken, in the engineer's units."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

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
    hinge_moment_knm: float | None = None  # Mh, if axial force weakens its hinges below the plastic moment


@dataclass(frozen=True, kw_only=True)
class Beam(Section):
    """A pinned end has no joint and no bracket."""

    ends: Literal["rigid", "pinned", "pinned_left", "pinned_right"] = "rigid"


@dataclass(frozen=True, kw_only=True)
class Rayleigh:
    """The damping ratio holds at two modes, counted from 1, or else at two periods."""

    modes: Sequence[int] = ()
    periods_s: Sequence[float] = ()
    include_braces: bool = True  # whether the stiffness of bilinear and `brb` braces is damped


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


class Leg(NamedTuple):
    """A leg's ends are given as shares of its bay, from the left."""

    foot: float
    head: float


LEGS = {
    "up_right": (Leg(0, 1),),
    "up_left": (Leg(1, 0),),
    "chevron": (Leg(0, 0.5), Leg(1, 0.5)),
    "v": (Leg(0.5, 0), Leg(0.5, 1)),
}


@dataclass(frozen=True, kw_only=True)
class FrameBrace(Brace):
    """A chevron or V has two equal `LEGS`, the left one first. The law is that of one leg."""

    bay: int  # from 1
    direction: Literal["up_right", "up_left", "chevron", "v"]


@dataclass(frozen=True, kw_only=True)
class FrameStorey:
    """A frame's storey consists of its columns and the floor above them."""

    height_mm: float
    mass_t: float
    column: Column | Sequence[Column]  # for the whole storey, or for each line from the left
    beam: Beam | Sequence[Beam]  # likewise for each bay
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
    rayleigh: Rayleigh | None = None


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
    rayleigh: Rayleigh | None = None


Model: TypeAlias = Frame | ShearModel


@dataclass(frozen=True)
class Clock:
    time_step_s: float
    free_vibration_s: float

    def steps(self, motion: Motion) -> int:
        return math.ceil(((motion.points + 1) * motion.dt_s + self.free_vibration_s) / self.time_step_s - 1e-6)
