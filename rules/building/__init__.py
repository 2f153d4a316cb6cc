"""A building under earthquakes: the models that an analysis takes, and the rules on their response."""

from rules.building import checks, confirmation, doubts, strength
from rules.engine import Kind

KIND = Kind(
    name="building",
    title="Building under earthquakes",
    source="Takamatsu et al. (2012) for the frame model. Each rule gives the source of its limit",
    not_checked=(
        "In columns: moments from gravity, rotation capacity, local and torsional buckling, splices, anchors and "
        "uplift",
        "In beams: shear, lateral buckling, and axial force unless the beam supports chevron or V braces",
        "The columns and beams of a shear model",
        "Gusset plates of braces that are not defined as members, and vertical ground motion",
        "Slabs, panel zones, torsion and ground motion in the other horizontal direction",
        "Degradation and fracture of members, and hardening of bolts",
        "Amplification by the surface soil, and the foundations",
    ),
    example={},
    modules=(checks, strength, doubts, confirmation),
)
