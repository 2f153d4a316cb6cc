"""A law has a row of parameters and state, and a stack of turning points. Nothing here needs Numba."""

from typing import Annotated, Any, TypeAlias

import numpy as np

from calc.equation import Array

BILINEAR, BRB, PEAK_ORIENTED, RUBBER, VISCOUS_BRACE = range(5)
RELAXATIONS = 17

Relaxations: TypeAlias = Annotated[Array, RELAXATIONS]
Turns: TypeAlias = Array  # [depth, deformation or force]. The row above the last depth is a trial's to write


class LawRow:
    law: int
    stiffness: float  # elastic, in series with the support
    support_flexibility: float

    # The member alone, without its support
    deformation: float
    increment: float
    force: float
    last_deformation: float
    last_increment: float
    last_force: float

    # The hysteretic element, of whichever law
    initial_stiffness: float
    yield_force: float
    hardening_ratio: float
    spring_force: float
    last_spring_force: float
    dashpot: float  # linear, beside a bilinear or `brb` spring

    spring_tangent: float
    last_spring_tangent: float
    depth: int  # of the stack
    last_depth: int
    yield_deformation: float
    transition_exponent: float
    last_direction: float
    strength_share: float  # z of the peak-oriented element
    last_strength_share: float
    last_peak_up: float
    last_peak_down: float

    # The `brb` law
    steel_stiffness: float
    hardening_stiffness: float
    compression_stiffness: float
    final_radius: float  # of the elastic range, once the isotropic gain is spent
    kinematic_gain: float
    kinematic_rate: float
    isotropic_rate: float
    plastic: float  # elongation
    centre: float  # of the elastic range
    gain_left: float  # isotropic
    last_plastic: float
    last_centre: float
    last_gain_left: float

    # A damper's viscoelastic element
    last_peak: float
    viscoelastic_stiffness: float
    fractional_coefficient: float
    fractional_order: float
    fractional_shift: float  # λ^β
    time_step: float  # for which the next five were found
    slow_spring: float
    fractional_slope: float
    decays: Relaxations
    gains: Relaxations
    last_relaxations: Relaxations
    last_memory: float

    # Its dashpot, which in a brace has a spring in series
    unit_rate: float
    unit_rate_force: float
    rate_exponent: float
    series_stiffness: float
    creep_rate: float  # of strain, below which the rubber's is linear
    viscous_slope: float
    viscous_force: float
    last_viscous_force: float

    # The rubber
    thickness: float
    reference_strain: float
    temperature_shift: float
    shift: float  # λ

    # The filler
    face_area: float  # of one region
    edge_area: float
    face_thickness: float
    edge_thickness: float
    filler_modulus: float
    filler_softening: float


def empty_stacks(count: int) -> Array:
    """Return an empty stack of turning points for each of `count` laws."""
    return np.zeros((count, 16, 2))


def with_room(laws: Any, stacks: Array) -> Array:
    """Return the same stacks, or longer ones if any is over half full. Kernels cannot allocate, so they stop for it."""
    if 2 * np.asarray(laws)["last_depth"].max(initial=0) <= stacks.shape[1]:
        return stacks
    return np.concatenate([stacks, np.zeros_like(stacks)], axis=1)
