"""What the engineer should know about a steel-tube brace, whatever its verdict."""

from rules.engine import ALWAYS, Caution
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q
from rules.steel_brb import stability as s

CAUTIONS = [
    Caution(
        "steel_brb.secondary_sources",
        ALWAYS,
        "These equations come from secondary sources, and were not confirmed in any standard. A pass does not "
        "show compliance with a code.",
    ),
    Caution(
        "steel_brb.low_overstrength",
        (i.beta * i.omega < 1.7) & (q.strain_or_tested > 0.015),
        "At a strain like this, all of ten measured braces carried at least 1.69 times their yield force in "
        "compression. Confirm tests.strain_hardening and tests.compression_factor.",
    ),
    Caution(
        "steel_brb.yield_ratio_one",
        i.Ry <= 1,
        "An expected yield ratio of 1 is correct only if the yield strength of the core comes from coupon tests.",
    ),
    Caution(
        "steel_brb.drift_moment",
        s.M0 > 0,
        "A more flexible gusset or a wider gap lowers the moment caused by out-of-plane drift, and can raise the "
        "stability limits. Check the brace with the upper and the lower bound of both.",
        carried=True,
    ),
    Caution(
        "steel_brb.stiff_connection",
        i.J.given,
        "The stability check relies on ends.second_moment_mm4, which makes the connection zone stiffer than the neck.",
    ),
    Caution(
        "steel_brb.bulging_unvalidated",
        i.flat_in_square,
        "No test of a steel tube supports the two bulging rules. They ignore the mortar, and are probably "
        "conservative.",
    ),
    Caution(
        "steel_brb.longer_than_diagonal",
        i.frame.given & (i.L0 > i.diagonal),
        "The brace is longer than the diagonal between the work points. Check the frame. If the storey height is "
        "too low, the strain and the fatigue damage are underestimated.",
    ),
]
