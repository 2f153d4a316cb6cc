"""A building under earthquakes: the models that an analysis takes, and the rules on their response."""

from rules.building import checks, confirmation, doubts
from rules.engine import Kind

KIND = Kind(
    name="building",
    title="Building under earthquakes",
    source="Takamatsu et al. (2012) for the frame; the limits are named with each rule",
    not_checked=(
        "Gravity moments and axial forces, and so any loss of column strength to axial force",
        "Slabs, panel zones, torsion and the second direction",
        "Degradation and fracture of members, and hardening of bolts",
        "Amplification by the surface soil, and the foundations",
    ),
    example={},
    modules=(checks, doubts, confirmation),
)
