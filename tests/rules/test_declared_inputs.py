"""Every valid range and numeric default, written out a second time, so that no slip can move one unseen."""

import pytest

from rules.engine import Bounds
from rules.engine.terms import Term
from rules.registry import all_kinds


def within(low, high):
    return Bounds(at_least=low, at_most=high)


FROM_ZERO, FROM_ONE = Bounds(at_least=0), Bounds(at_least=1)
DAMPER = {"hysteretic.post_yield_modulus_mpa": FROM_ZERO, "hysteretic.transition_exponent": within(0.5, 30),
          "viscous.rate_exponent": within(0.1, 1)}  # fmt: skip

# Any other number must be greater than 0.
RANGES = {
    "timber_brb": {
        "core.clearance_in_plane_mm": FROM_ZERO, "core.clearance_out_of_plane_mm": FROM_ZERO,
        "ends.eccentricity_mm": FROM_ZERO, "ends.initial_angle_rad": FROM_ZERO,
        "ends.initial_moment_knm": FROM_ZERO, "ends.gusset_moment_knm": FROM_ZERO,
        "loading.max_strain": Bounds(below=0.1), "loading.overstrength": FROM_ONE,
        "limits.buckling_safety_factor": FROM_ONE, "limits.core_strain": Bounds(below=0.1),
        "limits.fatigue_damage": Bounds(at_most=1),
    },
    "mortar_brb": {
        "restrainer.clearance_mm": FROM_ZERO, "frame.brace_angle_deg": Bounds(below=90),
        "loading.drift_rad": Bounds(at_most=0.1), "limits.min_euler_ratio": FROM_ONE,
        "limits.core_strain": Bounds(at_most=0.1), "limits.fatigue_damage": Bounds(at_most=1),
    },
    "wedge_joint": {
        "bolts.yield_strength_mpa": Bounds(at_most=500), "rows[].count": Bounds(at_least=1, whole=True),
        "loading.moment_knm": FROM_ZERO, "loading.rotation_rad": within(0, 0.2),
        "loading.cumulative_rotation_rad": FROM_ZERO,
        "limits.strength_ratio": Bounds(at_most=1), "limits.bolt_elongation": Bounds(at_most=0.2),
    },
    "rc_beam": {
        "unbonded_length_mm": FROM_ZERO, "compression_bars.area_mm2": FROM_ZERO,
        "concrete.strength_mpa": within(10, 150), "concrete.elastic_modulus_mpa": within(10000, 60000),
        "top_bars.yield_strength_mpa": within(200, 1500), "top_bars.elastic_modulus_mpa": within(150000, 220000),
        "bottom_bars.yield_strength_mpa": within(200, 700), "bottom_bars.elastic_modulus_mpa": within(150000, 220000),
        "loading.drift_rad": Bounds(at_most=0.05), "loading.damping_ratio": within(0, 0.1),
        "overrides.second_stiffness_ratio": Bounds(at_least=0, below=1),
    },
    "rubber_damper": DAMPER | {
        "rubber.temperature_c": within(-20, 60), "rubber.reference_strain": Bounds(at_most=3),
        "hysteretic.yield_strain": Bounds(at_least=0.0001), "viscoelastic.modulus_mpa": FROM_ZERO,
        "viscoelastic.fractional_coefficient": FROM_ZERO, "viscoelastic.fractional_order": within(0.05, 0.95),
        "viscous.unit_rate_stress_mpa": FROM_ZERO,
    },
    "viscous_brb": DAMPER | {
        "filler.softening_mpa": FROM_ZERO, "filler.fractional_coefficient": FROM_ZERO,
        "filler.fractional_order": within(0.05, 0.95), "limits.fatigue_damage": Bounds(at_most=1),
    },
    "steel_brb": {
        "core.expected_yield_ratio": FROM_ONE, "core.clearance_thickness_mm": FROM_ZERO,
        "core.clearance_width_mm": FROM_ZERO, "ends.insert_length_mm": FROM_ZERO,
        "ends.gusset_stiffness_knm_per_rad": FROM_ZERO, "ends.gusset_moment_knm": FROM_ZERO,
        "ends.eccentricity_mm": FROM_ZERO, "ends.crookedness": FROM_ZERO,
        "tests.strain_hardening": FROM_ONE, "tests.compression_factor": FROM_ONE,
        "tests.core_strain": Bounds(below=0.1), "tests.fatigue_coefficient": Bounds(below=1),
        "tests.fatigue_exponent": Bounds(below=1), "frame.brace_angle_deg": Bounds(below=90),
        "loading.drift_rad": Bounds(at_most=0.1), "loading.out_of_plane_drift_rad": FROM_ZERO,
        "aisc.design_drift_rad": Bounds(at_most=0.05), "limits.buckling_safety_factor": FROM_ONE,
        "limits.connection_factor": FROM_ONE, "limits.fatigue_damage": Bounds(at_most=1),
    },
    "building": {"limits.bolt_elongation": Bounds(at_most=0.2)},
}  # fmt: skip

DEFAULTS = {
    "timber_brb": {
        "bolts.tensile_strength_mpa": 400, "reinforcing_plates.yield_strength_mpa": 235,
        "reinforcing_plates.tensile_strength_mpa": 400, "ends.eccentricity_mm": 2, "ends.initial_angle_rad": 0.0005,
        "ends.initial_moment_knm": 0, "loading.max_strain": 0.03, "loading.overstrength": 1.9,
        "limits.buckling_safety_factor": 2, "limits.core_strain": 0.03, "limits.fatigue_damage": 0.5,
    },
    "mortar_brb": {
        "core.elastic_modulus_mpa": 205000, "restrainer.clearance_mm": 1, "loading.energy_ratio": 310.8,
        "limits.min_euler_ratio": 4.5, "limits.core_strain": 0.03, "limits.fatigue_damage": 0.5,
    },
    "wedge_joint": {"limits.strength_ratio": 0.85, "limits.bolt_elongation": 0.1},
    "rc_beam": {
        "unbonded_length_mm": 0, "compression_bars.area_mm2": 0, "top_bars.elastic_modulus_mpa": 205000,
        "bottom_bars.elastic_modulus_mpa": 205000, "loading.drift_rad": 0.02, "loading.damping_ratio": 0.03,
        "limits.residual_drift_rad": 0.0025,
    },
    "rubber_damper": {},
    "viscous_brb": {"core.elastic_modulus_mpa": 205000, "limits.fatigue_damage": 0.5},
    "steel_brb": {
        "core.expected_yield_ratio": 1, "ends.eccentricity_mm": 2, "ends.crookedness": 0.0005,
        "loading.out_of_plane_drift_rad": 0.01, "limits.buckling_safety_factor": 2, "limits.connection_factor": 1.1,
        "limits.fatigue_damage": 1,
    },
    "building": {"limits.peak_drift_rad": 0.01, "limits.residual_drift_rad": 0.0025, "limits.bolt_elongation": 0.1},
}  # fmt: skip


@pytest.mark.parametrize("kind", RANGES)
def test_valid_ranges(kind):
    assert {field.name: field.bounds for field in all_kinds()[kind].inputs if field.bounds != Bounds()} == RANGES[kind]


@pytest.mark.parametrize("kind", DEFAULTS)
def test_numeric_defaults(kind):
    fixed = (field for field in all_kinds()[kind].inputs if not isinstance(field.default, Term | None))
    assert {field.name: field.default for field in fixed} == DEFAULTS[kind]
