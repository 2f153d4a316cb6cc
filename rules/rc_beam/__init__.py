"""A reinforced concrete beam whose top bars may stay elastic and so pull it back after an earthquake."""

from rules.engine import Kind
from rules.rc_beam import bar_checks, behaviour, cautions, design, drift_checks, inputs, limits, quantities

KIND = Kind(
    name="rc_beam",
    title="RC beam with residual-drift control",
    source=(
        "Koga, Shioya and Takeya (2012 or later), 残留変形抑制機構を部材内部に内蔵する RC 梁の"
        "残留変形を抑制する条件の検証"
    ),
    not_checked=("Shear", "Bond", "Anchorage", "Buckling of the bars", "Gravity load", "Slab bars", "The columns"),
    example={
        "kind": "rc_beam",
        "mark": "G1",
        "clear_span_mm": 7000,
        "unbonded_length_mm": 800,
        "section": {"width_mm": 550, "depth_mm": 800},
        "concrete": {"strength_mpa": 36, "elastic_modulus_mpa": 26000},
        "top_bars": {"area_mm2": 3212, "edge_distance_mm": 75, "yield_strength_mpa": 980,
                     "proportional_limit_mpa": 820},
        "bottom_bars": {"area_mm2": 2027, "edge_distance_mm": 75, "yield_strength_mpa": 345},
        "compression_bars": {"area_mm2": 2570},
    },
    modules=(inputs, limits, quantities, drift_checks, bar_checks, cautions, design),
    behaviour=behaviour.Beam,
)  # fmt: skip
