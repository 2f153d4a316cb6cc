"""The inputs of a law or a joint are converted to its parameters in the solver's tables, in kN, m and s."""

import math
from typing import Any

from calc import brb
from calc.dampers import static_shift, temperature_shift
from calc.dynamics.kernels.force_laws.row import BILINEAR, BRB, PEAK_ORIENTED, RUBBER, VISCOUS_BRACE
from calc.dynamics.kernels.tables import SLIP, WEDGE
from calc.dynamics.laws import Bilinear, Brb, Dashpot, Law, MenegottoPinto, PeakOriented, RubberDamper, ViscousBrace
from calc.dynamics.models import Joint

Parameters = dict[str, Any]


def law_parameters(law: Law, support_stiffness_kn_per_mm: float = math.inf) -> Parameters:
    match law:
        case Bilinear():
            parameters = _spring(law) | {"law": BILINEAR, "dashpot": law.damping_kn_s_per_mm * 1e3}
        case Brb():
            parameters = _brb(law)
        case PeakOriented():
            parameters = _peak_oriented(law)
        case RubberDamper():
            parameters = _rubber(law)
        case ViscousBrace():
            parameters = _viscous_brace(law)
    own, flexibility = parameters["initial_stiffness"], 1e-3 / support_stiffness_kn_per_mm
    elastic = own / (1 + flexibility * own)
    return parameters | {"stiffness": elastic, "support_flexibility": flexibility, "last_spring_tangent": own}


def joint_parameters(joint: Joint) -> Parameters:
    kind = WEDGE if joint.type == "wedge" else SLIP
    return {"kind": kind, "strength": joint.strength_knm, "flexibility": 1 / joint.stiffness_knm_per_rad}


def _spring(law: Bilinear | PeakOriented) -> Parameters:
    return {
        "initial_stiffness": law.stiffness_kn_per_mm * 1e3,
        "yield_force": law.yield_force_kn,
        "hardening_ratio": law.hardening_ratio,
    }


def _brb(law: Brb) -> Parameters:
    stiffness, strength, core = law.stiffness_kn_per_mm * 1e3, law.yield_force_kn, law.core_length_mm / 1e3
    omega, share = law.tension_overstrength, law.isotropic_share
    reach = brb.plastic_reach(stiffness, strength, core, law.reference_strain)
    gain, hardening = brb.isotropic_gain(strength, omega, share), brb.hardening_stiffness(strength, omega, share, reach)
    steel_strength = (stiffness - hardening) * strength / stiffness
    return {
        "law": BRB,
        "initial_stiffness": stiffness,
        "dashpot": law.damping_kn_s_per_mm * 1e3,
        "yield_deformation": strength / stiffness,
        "steel_stiffness": stiffness - hardening,
        "hardening_stiffness": hardening,
        "compression_stiffness": brb.compression_stiffness(strength, omega, law.compression_factor, reach),
        "final_radius": brb.ELASTIC_SHARE * steel_strength + gain,
        "kinematic_gain": (1 - brb.ELASTIC_SHARE) * steel_strength,
        "kinematic_rate": brb.KINEMATIC_RATE / core,
        "isotropic_rate": brb.ISOTROPIC_RATE / core,
        "last_gain_left": gain,
    }


def _peak_oriented(law: PeakOriented) -> Parameters:
    return _spring(law) | {
        "law": PEAK_ORIENTED,
        "yield_deformation": law.yield_force_kn / law.stiffness_kn_per_mm / 1e3,
        "last_peak_up": 1.0,
        "last_peak_down": -1.0,
    }


def _rubber(law: RubberDamper) -> Parameters:
    kn_per_mpa, thickness = law.shear_area_mm2 / 1e3, law.thickness_mm / 1e3
    return {
        "law": RUBBER,
        **_hysteretic(law.hysteretic, float(static_shift(law.temperature_c)) * kn_per_mpa, thickness),
        **_dashpot(law.viscous, kn_per_mpa, thickness),
        "viscoelastic_stiffness": law.viscoelastic.modulus_mpa * kn_per_mpa / thickness,
        "fractional_coefficient": law.viscoelastic.fractional_coefficient,
        "fractional_order": law.viscoelastic.fractional_order,
        "thickness": thickness,
        "reference_strain": law.reference_strain,
        "temperature_shift": temperature_shift(law.temperature_c),
    }


def _viscous_brace(law: ViscousBrace) -> Parameters:
    kn_per_mpa, length = law.width_mm * law.thickness_mm / 1e3, law.plastic_length_mm / 1e3
    parameters = {"law": VISCOUS_BRACE, **_hysteretic(law.hysteretic, kn_per_mpa, length)}
    if law.viscous:
        parameters |= _dashpot(law.viscous, kn_per_mpa, length)
        parameters["series_stiffness"] = law.viscous.series_modulus_mpa * kn_per_mpa / length
    if law.filler:
        parameters |= {
            "face_area": law.width_mm / 1e3 * length / 4,
            "edge_area": law.thickness_mm / 1e3 * length / 4,
            "face_thickness": law.filler.face_thickness_mm / 1e3,
            "edge_thickness": law.filler.edge_thickness_mm / 1e3,
            "filler_modulus": law.filler.modulus_mpa * 1e3,
            "filler_softening": law.filler.softening_mpa * 1e3,
            "fractional_coefficient": law.filler.fractional_coefficient,
            "fractional_order": law.filler.fractional_order,
            "fractional_shift": 1.0,
        }
    return parameters


def _hysteretic(element: MenegottoPinto, kn_per_mpa: float, length: float) -> Parameters:
    return {
        "initial_stiffness": element.initial_modulus_mpa * kn_per_mpa / length,
        "hardening_ratio": element.post_yield_modulus_mpa / element.initial_modulus_mpa,
        "yield_deformation": element.yield_strain * length,
        "transition_exponent": element.transition_exponent,
    }


def _dashpot(element: Dashpot, kn_per_mpa: float, length: float) -> Parameters:
    return {
        "unit_rate": length,
        "unit_rate_force": element.unit_rate_stress_mpa * kn_per_mpa,
        "rate_exponent": element.rate_exponent,
    }
