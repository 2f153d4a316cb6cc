"""What the engineer should know about a steel-tube brace, whatever its verdict."""

from rules.engine import ALWAYS, Caution
from rules.steel_brb import inputs as i
from rules.steel_brb import quantities as q
from rules.steel_brb import stability as s

CAUTIONS = [
    Caution(
        "steel_brb.secondary_sources",
        ALWAYS,
        "These equations come from secondary sources, and were not read in any standard. "
        "A pass is no statement of compliance with a code.",
    ),
    Caution(
        "steel_brb.low_overstrength",
        (i.beta * i.omega < 1.7) & (q.strain_or_tested > 0.015),
        "At such a strain, ten measured braces all carried at least 1.69 times their yield force in compression. "
        "Confirm tests.strain_hardening and tests.compression_factor.",
    ),
    Caution(
        "steel_brb.yield_ratio_one",
        i.Ry <= 1,
        "An expected yield ratio of 1 is right only if the core's yield strength comes from coupons.",
    ),
    Caution(
        "steel_brb.drift_moment",
        s.M0 > 0,
        "A softer gusset or a wider gap lowers the moment from out-of-plane drift, and can raise the stability "
        "limits. Check the brace with the upper and the lower bound of each.",
        carried=True,
    ),
    Caution(
        "steel_brb.stiff_connection",
        i.J.given,
        "Stability relies on the connection zone being stiffer than the neck, as ends.second_moment_mm4 states.",
    ),
    Caution(
        "steel_brb.bulging_unvalidated",
        i.flat_in_square,
        "No test of a steel tube stands behind the two bulging rules. They take no account of the mortar, "
        "and are likely to be strict.",
    ),
    Caution(
        "steel_brb.longer_than_diagonal",
        i.frame.given & (i.L0 > i.diagonal),
        "The brace is longer than the diagonal between work points. "
        "Check the frame: too low a storey understates strain and fatigue.",
    ),
]
