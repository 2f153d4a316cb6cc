"""What the engineer should know about a mortar brace, whatever its verdict."""

from calc import mortar_brb as eq
from calc.mechanics import diagonal_length
from rules import fatigue
from rules.engine import ALWAYS, Caution, Formula
from rules.mortar_brb import inputs as i
from rules.mortar_brb import quantities as q

CAUTIONS = [
    Caution(
        "mortar_brb.connections_not_checked",
        ALWAYS,
        "The connections and their stability are not checked, although braces have buckled at their connections "
        "in tests. For a core in a mortar-filled steel tube, use the kind steel_brb, which checks them.",
    ),
    Caution(
        "mortar_brb.single_end_segment",
        Formula(eq.longest_segment_share, i.li) >= 1,
        "Give the elastic zone and the joint as separate end segments. With a single segment that had the area of "
        "the joint, the core in the paper came out 14 % too stiff.",
    ),
    Caution(
        "mortar_brb.rigid_connections",
        i.drift_limit.given,
        "The gussets and the frame are assumed to be rigid. If they deform, the core yields at a larger drift "
        "than the computed one.",
    ),
    Caution(
        "mortar_brb.low_euler_ratio",
        i.r < 2,
        "The specimens carried up to 1.89 times their yield force in compression. Even a straight brace may "
        "therefore buckle if its Euler load is less than about twice its yield force.",
    ),
    Caution(
        "mortar_brb.short_buckling_length",
        i.lk < q.L,
        "The buckling length is shorter than the core. The Euler loads of the specimens were calculated with the "
        "whole length of the core.",
    ),
    fatigue.high_damage_limit("mortar_brb", i.n.given | q.seen_damage.given),
    Caution(
        "mortar_brb.core_longer_than_diagonal",
        i.frame.given & (q.L > Formula(diagonal_length, i.H, i.theta)),
        "The core is longer than the diagonal between the work points. Check the frame. If the storey height is "
        "too low, the strain and the fatigue damage are underestimated.",
    ),
]
