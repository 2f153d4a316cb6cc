"""What the engineer should know about a timber brace, whatever its verdict."""

from rules import fatigue
from rules.engine import ALWAYS, Caution, Exceeded
from rules.timber_brb import checks
from rules.timber_brb import inputs as i
from rules.timber_brb import quantities as q

CAUTIONS = [
    Caution(
        "timber_brb.brittle_failure",
        ALWAYS,
        "Glulam splits without warning, and the authors call their equations provisional. "
        "Be stricter about overload and reuse than with a steel tube.",
    ),
    Caution(
        "timber_brb.pinned_ends",
        i.pinned,
        "Of three pinned specimens, two became unstable at 0.5 to 1 % strain. Prefer stiff gussets.",
    ),
    Caution(
        "timber_brb.pinned_ends_unreinforced",
        i.pinned & ~i.plates.given & ~i.end_plates,
        "Give a pinned brace reinforcing plates or end plates. "
        "The specimen with neither split in its first cycle at 0.5 % strain.",
    ),
    Caution(
        "timber_brb.gusset_rules_untested",
        i.gusset,
        "The gusset rules were made for steel restrainers and are untested on timber. "
        "Make sure that ends.initial_moment_knm allows for the frame's drift.",
    ),
    Caution(
        "timber_brb.relies_on_end_moment",
        i.gusset & (q.Ncu > q.Nr),
        "The brace is stable only while the glulam end transfers moment; the paper advises not to rely on that.",
    ),
    Caution(
        "timber_brb.in_plane_clearance",
        i.ss > 1,
        "Above 1 mm of clearance the in-plane rules are pessimistic and not validated: "
        "2.5 mm doubled the ratio but cost the specimens only one or two cycles.",
    ),
    Caution(
        "timber_brb.out_of_plane_clearance",
        i.sw > 0,
        "Control the out-of-plane gap in fabrication. With 0.5 mm a side, "
        "specimens lasted three cycles at 2 % strain instead of five at 3 %.",
    ),
    Caution(
        "timber_brb.washer_bearing_not_ultimate",
        Exceeded(checks.WasherBearing),
        "Washers that sank into the glulam ended no test. The rule fails all the same.",
    ),
    Caution(
        "timber_brb.wide_bolt_pitch",
        i.lb > 1.25 * i.Dh,
        "Keep the bolt pitch near the piece thickness (tested: 1.19 to 1.25 times). "
        "The splitting, timber bearing and cross-grain capacities take no account of it.",
    ),
    Caution(
        "timber_brb.relies_on_composite_action",
        i.composite & (i.alpha_e * q.Ncu > q.Nloose),
        "If the bolts slacken and the two pieces bend separately, restrainer_buckling fails.",
    ),
    Caution(
        "timber_brb.low_safety_factor",
        i.alpha_e < 2,
        "The safety factor on buckling is below the paper's value of about 2.0.",
    ),
    Caution(
        "timber_brb.low_overstrength",
        (q.overstrength < 1.7) & (q.strain > 0.01),
        "At 2 to 3 % strain the specimens carried 1.73 to 2.08 times their yield force. "
        "With 1.4, two specimens that split would pass.",
    ),
    Caution(
        "timber_brb.restrainer_too_flexible",
        q.lpe <= 0,
        "The restrainer opens faster than it resists, so the out-of-plane force has no bound. "
        "Use more or larger bolts.",
    ),
    fatigue.high_damage_limit("timber_brb"),
]
