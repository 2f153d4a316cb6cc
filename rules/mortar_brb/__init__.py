"""A flat steel core between two steel channels filled with mortar."""

from rules.engine import Kind
from rules.mortar_brb import behaviour, cautions, checks, design, inputs, limits, quantities

KIND = Kind(
    name="mortar_brb",
    title="Buckling-restrained brace with steel mortar planks",
    source=(
        "M. Nakamura, T. Yamashita, M. Murai and M. Iwata (2008), Experimental study on buckling-restrained braces "
        "using steel mortar planks: adjusting the yield strength and axial stiffness of buckling-restrained braces "
        "by decreasing the core plate cross-sectional area and increasing end thickness"
    ),
    not_checked=(
        "Bulging of the planks",
        "Buckling about the strong axis",
        "Yielding or buckling of the core's ends",
        "Welds, bolts and gussets",
    ),
    example={
        "kind": "mortar_brb",
        "mark": "MB1",
        "core": {"width_mm": 105, "thickness_mm": 16, "plastic_length_mm": 940, "yield_strength_mpa": 272,
                 "end_segments": [{"length_mm": 329, "area_mm2": 7560}, {"length_mm": 376.5, "area_mm2": 22600}]},
        "restrainer": {"width_mm": 203.2, "plank_height_mm": 61, "steel_thickness_mm": 3.2},
        "frame": {"storey_height_mm": 2400, "brace_angle_deg": 45},
        "loading": {"drift_rad": 0.01, "cycles": 20},
        "limits": {"yield_drift_rad": 0.001, "energy_ratio": 2540},
    },
    modules=(inputs, limits, quantities, checks, cautions, design),
    behaviour=behaviour.MortarBrace,
)  # fmt: skip
