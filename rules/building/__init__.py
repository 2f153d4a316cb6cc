"""A building under earthquakes: the models that an analysis takes, and the rules on their response."""

from rules.building import checks, confirmation, doubts, strength
from rules.engine import Kind

KIND = Kind(
    name="building",
    title="Building under earthquakes",
    source="Takamatsu et al. (2012) for the frame; the limits are named with each rule",
    not_checked=(
        "Gravity moments, rotation capacity, local and torsional buckling, splices, anchors and uplift of columns",
        "Shear and lateral buckling of beams, and their axial force unless a chevron or V meets them",
        "The columns and beams of a shear model",
        "Gussets of braces given by numbers, and vertical shaking",
        "Slabs, panel zones, torsion and the second direction",
        "Degradation and fracture of members, and hardening of bolts",
        "Amplification by the surface soil, and the foundations",
    ),
    example={},
    modules=(checks, strength, doubts, confirmation),
)
