"""A flat steel core between two bolted glulam pieces."""

from rules.engine import Kind
from rules.timber_brb import behaviour, cautions, checks, design, inputs, limits, quantities

KIND = Kind(
    name="timber_brb",
    title="Timber buckling-restrained brace",
    source=(
        "S. Komuro, Y. Terazawa, T. Kurata, Y. Konishi and T. Takeuchi (2022), Experimental study on cyclic "
        "deformation capacity and failure modes of buckling-restrained braces with mass timber-restrainers; "
        "gusset terms from B. Sitler (2017), BuckleMyBRB"
    ),
    not_checked=(
        "Low-cycle fatigue of the core, except in an analysis or a cyclic test",
        "Tension in the bolts",
        "Edge distance in the glulam",
        "Bending of the spacers",
        "Strength of pins and splices",
        "Fire, moisture and creep",
    ),
    example={
        "kind": "timber_brb",
        "mark": "TB1",
        "length_mm": 5000,
        "core": {"width_mm": 120, "thickness_mm": 22, "yield_strength_mpa": 235,
                 "clearance_in_plane_mm": 1, "clearance_out_of_plane_mm": 0},
        "restrainer": {"length_mm": 4200, "width_mm": 300, "piece_thickness_mm": 150, "elastic_modulus_mpa": 9500,
                       "bearing_strength_mpa": 8.1, "bending_strength_mpa": 31.2, "end_plates": True},
        "bolts": {"diameter_mm": 16, "pitch_mm": 125, "gauge_mm": 170, "washer_diameter_mm": 50},
        "neck": {"depth_mm": 220, "width_mm": 150},
        "ends": {"type": "gusset", "connection_length_mm": 400, "insert_length_mm": 500,
                 "gusset_stiffness_knm_per_rad": 5000, "gusset_moment_knm": 30, "initial_moment_knm": 1},
    },
    modules=(inputs, limits, quantities, checks, cautions, design),
    behaviour=behaviour.TimberBrace,
)  # fmt: skip
