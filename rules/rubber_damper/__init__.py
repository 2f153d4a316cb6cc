"""Layers of high-hardness rubber in shear."""

from rules import dampers
from rules.engine import Kind
from rules.rubber_damper import behaviour, cautions, checks, design, inputs, limits, quantities

KIND = Kind(
    name="rubber_damper",
    title="High-hardness rubber damper",
    source=dampers.SOURCE,
    not_checked=(
        "Fatigue of the rubber",
        "Bond between rubber and steel",
        "Self-heating, which softens the rubber in long motions",
        "Strength and buckling of the plates and connections",
    ),
    example={
        "kind": "rubber_damper",
        "mark": "RD1",
        "rubber": {"shear_area_mm2": 100000, "thickness_mm": 10, "temperature_c": 20, "reference_strain": 1.0},
        "hysteretic": {"initial_modulus_mpa": 4.0, "post_yield_modulus_mpa": 0.25, "yield_strain": 0.05,
                       "transition_exponent": 2.0},
        "viscoelastic": {"modulus_mpa": 0.1, "fractional_coefficient": 1.0, "fractional_order": 0.3},
        "viscous": {"unit_rate_stress_mpa": 0.06, "rate_exponent": 0.3},
        "loading": {"displacement_mm": 15, "period_s": 1},
        "limits": {"shear_strain": 2.5},
    },
    modules=(inputs, limits, quantities, checks, cautions, design),
    behaviour=behaviour.RubberDamper,
)  # fmt: skip
