"""A law says how the force in a brace or a storey spring follows its displacement. These are the laws' inputs."""

import math
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, kw_only=True)
class Bilinear:
    """A spring with kinematic hardening acts beside a linear dashpot."""

    stiffness_kn_per_mm: float = 0.0
    yield_force_kn: float = math.inf
    hardening_ratio: float = 0.0
    damping_kn_s_per_mm: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Brb:
    """A buckling-restrained brace hardens as `calc.brb` describes, and acts beside a linear dashpot."""

    stiffness_kn_per_mm: float
    yield_force_kn: float
    core_length_mm: float
    tension_overstrength: float = 1.5  # ω
    compression_factor: float = 1.15  # β
    reference_strain: float = 0.03  # of the core, at which ω and β hold
    isotropic_share: float = 0.5  # of ω − 1, which comes from cycling
    damping_kn_s_per_mm: float = 0.0


@dataclass(frozen=True, kw_only=True)
class PeakOriented:
    """A Takeda-type element acts beside an elastic spring."""

    stiffness_kn_per_mm: float
    yield_force_kn: float
    hardening_ratio: float


@dataclass(frozen=True, kw_only=True)
class MenegottoPinto:
    initial_modulus_mpa: float
    post_yield_modulus_mpa: float
    yield_strain: float
    transition_exponent: float


@dataclass(frozen=True, kw_only=True)
class Viscoelastic:
    modulus_mpa: float
    fractional_coefficient: float
    fractional_order: float


@dataclass(frozen=True, kw_only=True)
class Dashpot:
    unit_rate_stress_mpa: float
    rate_exponent: float


@dataclass(frozen=True, kw_only=True)
class Maxwell(Dashpot):
    series_modulus_mpa: float


@dataclass(frozen=True, kw_only=True)
class Filler(Viscoelastic):
    face_thickness_mm: float
    edge_thickness_mm: float
    softening_mpa: float


@dataclass(frozen=True, kw_only=True)
class RubberDamper:
    shear_area_mm2: float
    thickness_mm: float
    temperature_c: float
    reference_strain: float
    hysteretic: MenegottoPinto
    viscoelastic: Viscoelastic
    viscous: Dashpot


@dataclass(frozen=True, kw_only=True)
class ViscousBrace:
    width_mm: float
    thickness_mm: float
    plastic_length_mm: float
    hysteretic: MenegottoPinto
    viscous: Maxwell | None
    filler: Filler | None


Law: TypeAlias = Bilinear | Brb | PeakOriented | RubberDamper | ViscousBrace
