"""The figures of a model that an engineer looks at first."""

import math

from calc.dynamics.laws import Bilinear, Brb, Law, PeakOriented, ViscousBrace
from calc.dynamics.models import Model, ShearModel
from calc.motion import GRAVITY
from rules.building.result_types import Figures


def figures_of(model: Model, first_period_s: float, first_mode_damping_ratio: float) -> Figures:
    weight_kn = GRAVITY * sum(storey.mass_t for storey in model.storeys)
    height_m = sum(storey.height_mm for storey in model.storeys) / 1e3
    shear_kn = _yield_base_shear_kn(model) if isinstance(model, ShearModel) else math.inf
    return {
        "total_weight_kn": weight_kn,
        "period_over_height_s_per_m": first_period_s / height_m,
        "first_mode_damping_ratio": first_mode_damping_ratio,
        "yield_base_shear_ratio": shear_kn / weight_kn if math.isfinite(shear_kn) else None,
    }


def _yield_base_shear_kn(model: ShearModel) -> float:
    """It is infinite if a spring of the first storey never yields. A frame's would take a pushover analysis."""
    storey = model.storeys[0]
    braces = (each.count * _yield_force_kn(each.law) * math.cos(math.radians(each.angle_deg)) for each in storey.braces)
    return _yield_force_kn(storey.spring) + sum(braces)


def _yield_force_kn(law: Law) -> float:
    """The force that depends on rate is left out."""
    if isinstance(law, Bilinear | Brb | PeakOriented):
        return law.yield_force_kn if law.stiffness_kn_per_mm else 0.0
    area_mm2 = law.width_mm * law.thickness_mm if isinstance(law, ViscousBrace) else law.shear_area_mm2
    return area_mm2 * law.hysteretic.initial_modulus_mpa * law.hysteretic.yield_strain / 1e3
