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
        "Glulam splits without warning, and the paper's authors describe their equations as provisional. Be more "
        "cautious about overload and reuse than you would be with a steel tube.",
    ),
    Caution(
        "timber_brb.pinned_ends",
        i.pinned,
        "Two of the three pinned specimens became unstable at 0.5 to 1 % strain. Use stiff gussets if you can.",
    ),
    Caution(
        "timber_brb.pinned_ends_unreinforced",
        i.pinned & ~i.plates.given & ~i.end_plates,
        "Add reinforcing plates or end plates to a pinned brace. The specimen that had neither split in its first "
        "cycle at 0.5 % strain.",
    ),
    Caution(
        "timber_brb.gusset_rules_untested",
        i.gusset,
        "The gusset rules were developed for steel restrainers, and have not been tested on timber. Make sure "
        "that ends.initial_moment_knm allows for the drift of the frame.",
    ),
    Caution(
        "timber_brb.relies_on_end_moment",
        i.gusset & (q.Ncu > q.Nr),
        "The brace is stable only if the end of the glulam transfers moment. The paper advises against relying on "
        "this.",
    ),
    Caution(
        "timber_brb.in_plane_clearance",
        i.ss > 1,
        "For a clearance over 1 mm, the in-plane rules are conservative and not validated. A clearance of 2.5 mm "
        "doubled the ratio, but the specimens lost only one or two cycles of life.",
    ),
    Caution(
        "timber_brb.out_of_plane_clearance",
        i.sw > 0,
        "Control the out-of-plane gap during fabrication. With a gap of 0.5 mm on each side, specimens survived "
        "only three cycles at 2 % strain, instead of five cycles at 3 %.",
    ),
    Caution(
        "timber_brb.washer_bearing_not_ultimate",
        Exceeded(checks.WasherBearing),
        "In the tests, washers that sank into the glulam did not cause a failure of the brace. This rule still "
        "counts as failed.",
    ),
    Caution(
        "timber_brb.wide_bolt_pitch",
        i.lb > 1.25 * i.Dh,
        "Keep the bolt pitch close to the thickness of one glulam piece. In the tests it was 1.19 to 1.25 times "
        "that thickness. The capacities for splitting, timber bearing and cross-grain bending do not allow for a "
        "wider pitch.",
    ),
    Caution(
        "timber_brb.relies_on_composite_action",
        i.composite & (i.alpha_e * q.Ncu > q.Nloose),
        "If the bolts become loose and the two glulam pieces bend separately, restrainer_buckling fails.",
    ),
    Caution(
        "timber_brb.low_safety_factor",
        i.alpha_e < 2,
        "The safety factor on buckling is below the paper's value of about 2.0.",
    ),
    Caution(
        "timber_brb.low_overstrength",
        (q.overstrength < 1.7) & (q.strain > 0.01),
        "At 2 to 3 % strain, the specimens carried 1.73 to 2.08 times their yield force. With an overstrength of "
        "1.4, two specimens that split would pass.",
    ),
    Caution(
        "timber_brb.restrainer_too_flexible",
        q.lpe <= 0,
        "The restrainer is too flexible to stop the buckling waves from growing, so the out-of-plane force is "
        "infinite. Use more bolts or larger bolts.",
    ),
    fatigue.high_damage_limit("timber_brb"),
]
