"""An end-plate joint whose bolts yield in tension, with or without wedges under the nuts."""

from rules.engine import Kind
from rules.wedge_joint import behaviour, cautions, checks, design, inputs, limits, quantities

KIND = Kind(
    name="wedge_joint",
    title="Yielding-bolt joint with a wedge device",
    source=(
        "T. Takamatsu, H. Tamai, K. Sawada, T. Kageyama and T. Yamanishi (2012), Earthquake response behavior of "
        "seven-story-three-layer framed structure with wedge-device connections beam-to-column connection"
    ),
    not_checked=(
        "Axial force, including the compression that builds up in a beam as its splices open",
        "The floor slab",
        "Shear",
        "Bending and prying of the end plate",
        "Bearing at the centre of compression",
        "The concrete under a base",
        "Travel of the wedge",
        "Elongation of the inner rows, which stretch under both directions of loading",
    ),
    example={
        "kind": "wedge_joint",
        "mark": "J6",
        "location": "beam_splice",
        "wedge": True,
        "bolts": {"grade": "ABR490", "size": "M39", "effective_length_mm": 300},
        "rows": [{"distance_mm": 424, "count": 2}, {"distance_mm": 334, "count": 2},
                 {"distance_mm": 244, "count": 2}, {"distance_mm": 154, "count": 2}],
        "connected": {"plastic_modulus_mm3": 3130000, "yield_strength_mpa": 325, "span_mm": 6400},
        "bracket": {"length_mm": 650, "section_modulus_mm3": 3926000, "yield_strength_mpa": 325},
        "loading": {"moment_knm": 600, "rotation_rad": 0.02, "cumulative_rotation_rad": 0.045},
    },
    modules=(inputs, limits, quantities, checks, cautions, design),
    behaviour=behaviour.BoltedJoint,
)  # fmt: skip
