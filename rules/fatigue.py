"""What the braces with a steel core have in common: its low-cycle fatigue."""

from rules.engine import Bounds, Caution, Input, Observed
from rules.engine.conditions import Condition

SOURCE = "Nakamura et al. (2008), eq. 5 corrected by Table 6"
BORROWED_SOURCE = f"{SOURCE}; assumed to hold for this core"

damage_limit = Input(
    "limits.fatigue_damage",
    "D_{lim}",
    "Allowed Miner sum",
    Bounds(at_most=1),
    default=0.5,
    origin="assumed",
    easier="higher",
)
seen_damage = Observed("fatigue_damage", "D_{run}", "Miner sum from rainflow counting")
NO_LOWER_BOUND = "The fatigue curve is not a lower bound. Specimens fractured at Miner sums as low as 0.81."


def high_damage_limit(kind: str, checked: Condition = seen_damage.given, limit: Input = damage_limit) -> Caution:
    return Caution(
        f"{kind}.high_damage_limit",
        checked & (limit > 0.8),
        NO_LOWER_BOUND,
    )
