"""A buckling-restrained brace whose steel and filler depend on the rate of loading."""

from rules import dampers
from rules.engine import Kind
from rules.viscous_brb import behaviour, cautions, checks, design, inputs, limits, quantities

KIND = Kind(
    name="viscous_brb",
    title="Rate-dependent buckling-restrained brace",
    source=dampers.SOURCE,
    not_checked=(
        "Buckling of the brace, and bulging of its restrainer",
        "Low-cycle fatigue of the core, except in an analysis or a cyclic test",
        "Cyclic hardening, which raises the peak force",
        "Bond of the filler",
        "Elastic ends and connections",
    ),
    example={
        "kind": "viscous_brb",
        "mark": "VB1",
        "core": {"width_mm": 176, "thickness_mm": 16, "plastic_length_mm": 2000, "yield_strength_mpa": 225},
        "hysteretic": {"post_yield_modulus_mpa": 2050, "transition_exponent": 3.0},
        "viscous": {"unit_rate_stress_mpa": 60, "rate_exponent": 0.2, "series_modulus_mpa": 100000},
        "filler": {"face_thickness_mm": 1.0, "edge_thickness_mm": 2.0, "modulus_mpa": 0.00147,
                   "softening_mpa": 0.000178, "fractional_coefficient": 5.0, "fractional_order": 0.5},
        "loading": {"displacement_mm": 30, "period_s": 1},
        "limits": {"core_strain": 0.03},
    },
    modules=(inputs, limits, quantities, checks, cautions, design),
    behaviour=behaviour.ViscousBrace,
)  # fmt: skip
