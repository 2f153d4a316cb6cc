"""A steel core in a mortar-filled steel tube, with its connections."""

from rules.engine import Kind
from rules.steel_brb import behaviour, cautions, checks, design, inputs, limits, quantities, stability, tube_end

KIND = Kind(
    name="steel_brb",
    title="Buckling-restrained brace in a steel tube",
    source=(
        "B. Sitler (2017), BuckleMyBRB; S. Komuro et al. (2022); Y. Terazawa (2020), manual of a BRB fatigue program; "
        "and secondary sources on AISC 341. No standard was read"
    ),
    not_checked=(
        "Bolts, welds, block shear, and yielding or buckling of the gussets, beyond the strengths that you state",
        "Bending strength of the tube at mid-length",
        "Whether the maker's tests qualify this brace",
        "Unequal ends and collars",
        "Frame action on the gussets, and rotation in the plane of the frame",
        "Stroke at the tube's ends",
        "Mortar strength, friction, toughness, fire and corrosion",
    ),
    example={
        "kind": "steel_brb",
        "mark": "SB1",
        "length_mm": 5200,
        "core": {"width_mm": 120, "thickness_mm": 25, "plastic_length_mm": 3200, "yield_strength_mpa": 250,
                 "expected_yield_ratio": 1.1, "clearance_thickness_mm": 0.5, "clearance_width_mm": 1},
        "restrainer": {"shape": "square", "width_mm": 250, "thickness_mm": 9, "yield_strength_mpa": 245},
        "neck": {"width_mm": 190},
        "ends": {"connection_length_mm": 550, "insert_length_mm": 380, "gusset_stiffness_knm_per_rad": 3000,
                 "gusset_moment_knm": 60, "design_strength_kn": 1800},
        "tests": {"strain_hardening": 1.5, "compression_factor": 1.15, "core_strain": 0.025,
                  "cumulative_ductility": 600, "fatigue_coefficient": 0.2048, "fatigue_exponent": 0.49},
        "frame": {"storey_height_mm": 4000, "brace_angle_deg": 42},
        "loading": {"drift_rad": 0.012, "cycles": 20},
        "aisc": {"design_drift_rad": 0.008, "required_strength_kn": 600},
    },
    modules=(inputs, limits, quantities, tube_end, stability, checks, cautions, design),
    behaviour=behaviour.SteelBrace,
)  # fmt: skip
