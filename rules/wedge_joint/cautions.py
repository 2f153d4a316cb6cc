"""What the engineer should know about a wedge joint, whatever its verdict."""

from rules.engine import Caution
from rules.wedge_joint import inputs as i
from rules.wedge_joint import quantities as q

CAUTIONS = [
    Caution(
        "wedge_joint.axial_force_ignored",
        ~i.splice,
        "The strength ignores the axial force in the column. The rule member_yield is therefore unconservative "
        "under compression, and the rule moment is unconservative under tension.",
    ),
    Caution(
        "wedge_joint.inner_rows_may_govern",
        i.splice & i.wedge & (1.17 * q.elongation > i.epsilon_u),
        "Only the outer row is checked. Rows near mid-depth stretch under both directions of loading, and can "
        "accumulate up to 17 % more elongation. That would exceed the limit.",
    ),
]
