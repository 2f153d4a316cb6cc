"""The strength of a frame's columns, and of the beams that its chevrons and Vs meet.

A rule sees one member in one run. `frame_checks` finds the worst, and the bound of the load if that is not given.
"""

from calc import columns as eq
from calc.arithmetic import larger, smaller
from calc.mechanics import euler_load
from rules.building.confirmation import ratio_limit
from rules.engine import Caution, Finding, Formula, Listed, Observed, Quantity, Rule
from rules.engine.messages import Message

# The member

section = Listed("section", "n", "The section of the member")
A = Observed("area_mm2", "A", "Area")
I = Observed("second_moment_mm4", "I", "Second moment of area in the plane of the frame")
Ib = Observed("buckling_second_moment_mm4", "I_b", "Second moment of area for buckling, the smaller of those given")
Zp = Observed("plastic_modulus_mm3", "Z_p", "Plastic modulus")
fy = Observed("yield_strength_mpa", r"\sigma_y", "Yield strength")
E = Observed("elastic_modulus_mpa", "E", "Elastic modulus")
L = Observed("length_mm", "L", "Storey height of a column, or span of a beam")
Nh = Observed("hinge_axial_kn", "N_h", "Axial compression used to reduce the strength of the plastic hinges")

Ny = Quantity("squash_load_kn", "N_y", "Squash load", A * fy)
Mp = Quantity("plastic_moment_knm", "M_p", "Plastic moment", Zp * fy)
Ne = Quantity("euler_load_kn", "N_e", "Euler load in the plane of the frame", Formula(euler_load, E, I, L))
Nb = Quantity("buckling_load_kn", "N_b", "Lowest Euler load", Formula(euler_load, E, Ib, L))
Nc = Quantity(
    "compressive_strength_kn", "N_c", "Compressive strength", Formula(eq.compressive_strength, Ny, Nb), "AISC 360, E3"
)
Mh = Quantity(
    "hinge_moment_knm",
    "M_h",
    "Bending strength of the plastic hinges",
    Formula(eq.hinge_moment, Mp, Nh, Nc, Ne),
    "derived",
)

# A column in a run

peak_compression = Observed("peak_compression_kn", "N_{c,run}", "Peak compression in the run")
peak_tension = Observed("peak_tension_kn", "N_{t,run}", "Peak tension in the run")
peak_moment = Observed("peak_moment_knm", "M_{run}", "Peak moment in the run")
added_compression = Observed(
    "added_compression_kn", r"\Delta N", "Compression from the overstrength of bilinear braces"
)
added_tension = Observed("added_tension_kn", r"\Delta T", "Tension from the overstrength of bilinear braces")
gravity = Observed("gravity_kn", "N_g", "Gravity load, or its upper or lower bound if it is not given")
relief = Observed("relieving_gravity_kn", "N_{g,t}", "Gravity load that reduces tension, or its upper or lower bound")

P = Quantity("compression_kn", "P", "Compression", peak_compression + added_compression + gravity)
T = Quantity("tension_kn", "T", "Tension", Formula(larger, 0, peak_tension + added_tension - relief))
M = Quantity("moment_knm", "M", "End moment", Formula(smaller, peak_moment, Mh))
with_compression = Quantity(
    "compression_and_bending",
    "r_c",
    "Ratio under compression and bending",
    Formula(eq.compression_interaction, P, M, Nc, Ne, Mp),
)
with_tension = Quantity(
    "tension_and_bending", "r_t", "Ratio under tension and bending", Formula(eq.tension_interaction, T, M, Ny, Mp)
)

# A beam in a run

thrust = Observed("thrust_kn", "N", "Axial force in the beam from the braces")
chevron_force = Observed("chevron_force_kn", "U_c", "Unbalanced vertical force of the chevron braces below")
v_force = Observed("v_force_kn", "U_v", "Unbalanced vertical force of the V braces above")
mid_span_moment = Observed("mid_span_moment_knm", "M_{run}", "Peak moment at mid-span in the run")
load = Observed("load_kn_per_mm", "q", "Load on the beam, or its upper or lower bound if it is not given")

beam_moment = Quantity(
    "beam_moment_knm",
    "M",
    "Moment at mid-span",
    Formula(eq.braced_beam_moment, chevron_force, v_force, mid_span_moment, load, L),
    "assumed",
)

# The two are equal if the load is given.
low = Observed("lowest_ratio", "r_{low}", "Largest ratio of the run under the most favourable load")
high = Observed("highest_ratio", "r_{high}", "Largest ratio of the run under the least favourable load")

_UNDECIDED = ~(high <= 1)
_NEEDS_GRAVITY = Finding(
    _UNDECIDED,
    Message(
        "column.needs_gravity",
        "Depending on the gravity load, the largest ratio is between {low} and {high}. It may be over 1 in {field}. "
        "Give gravity_kn for every storey.",
    ),
    at=section,
    low=low,
    high=high,
)
_axial = Quantity("axial_force_kn", "N", "The larger of compression and tension", Formula(larger, P, T))
_hinges_can_be_weakened = (_axial < Nc) & (_axial <= eq.MOST_HINGE_AXIAL * Ny)


class ColumnCompression(Rule):
    id = "building.column_compression"
    version = 1
    title = "Compression in the columns"
    source = "Based on AISC 360, section E3, as quoted by secondary sources"
    applies = peak_compression.given
    demand = P
    capacity = Nc
    unit = "kN"
    doubts = (_NEEDS_GRAVITY,)
    advice = (
        Finding(
            P > Nc,
            Message(
                "column.overloaded",
                "{field} carries {force} kN in compression, but its strength is {strength} kN. Use a larger section "
                "or weaker braces.",
            ),
            at=section,
            force=P,
            strength=Nc,
        ),
    )


class ColumnTension(Rule):
    id = "building.column_tension"
    version = 1
    title = "Tension in the columns"
    source = "Yielding of the whole section"
    applies = peak_tension.given
    demand = T
    capacity = Ny
    unit = "kN"
    doubts = (_NEEDS_GRAVITY,)
    advice = (
        Finding(
            T > Ny,
            Message(
                "column.yields_in_tension",
                "{field} carries {force} kN in tension, but it yields at {strength} kN. Use a larger section or "
                "weaker braces.",
            ),
            at=section,
            force=T,
            strength=Ny,
        ),
    )


class ColumnInteraction(Rule):
    id = "building.column_interaction"
    version = 1
    title = "Axial force and bending in the columns"
    source = "Based on AISC 1989, chapter N, with Cm = 0.85; not confirmed against the original text"
    applies = peak_moment.given
    demand = Formula(larger, with_compression, with_tension)
    capacity = ratio_limit
    unit = ""
    doubts = (_NEEDS_GRAVITY,)
    advice = (
        Finding(
            _hinges_can_be_weakened,
            Message(
                "column.hinges_too_strong",
                "{field} can carry its axial force of {force} kN, but the analysis used a hinge strength that is too "
                "high for that axial force. For each column whose ratio is above 1, set hinge_axial_kn slightly above "
                "its axial force, and run the analysis again.",
            ),
            at=section,
            force=_axial,
        ),
        Finding(
            ~_hinges_can_be_weakened,
            Message(
                "column.no_strength_for_bending",
                "{field} has too little strength left for bending under its axial force of {force} kN. Use a larger "
                "section.",
            ),
            at=section,
            force=_axial,
        ),
    )


class BracedBeam(Rule):
    id = "building.braced_beam"
    version = 1
    title = "Beams that support chevron or V braces"
    source = "An assumed method, based on AISC 341, section F4"
    applies = thrust.given
    demand = Formula(eq.beam_interaction, thrust, beam_moment, Nc, Ne, Mp)
    capacity = ratio_limit
    unit = ""
    doubts = (
        Finding(
            _UNDECIDED,
            Message(
                "beam.needs_load",
                "Depending on the load, the largest ratio is between {low} and {high}. It may be over 1 in {field}. "
                "Give its load_kn_per_m.",
            ),
            at=section,
            low=low,
            high=high,
        ),
    )
    advice = (
        Finding(
            thrust >= 0,
            Message(
                "beam.overloaded",
                "{field} cannot carry an axial force of {force} kN together with a moment of {moment} kNm. Use a "
                "larger section or weaker braces.",
            ),
            at=section,
            force=thrust,
            moment=beam_moment,
        ),
    )


without_out_of_plane = Listed("column_without_out_of_plane", "n", "A column has no out-of-plane second moment of area")
default_overstrength = Listed("brace_with_default_overstrength", "n", "A check uses the default ω or β of a brace")

CAUTIONS = [
    Caution(
        "building.out_of_plane_buckling",
        without_out_of_plane > 0,
        "A column has no out_of_plane_second_moment_mm4, so its buckling out of the frame's plane is not checked.",
    ),
    Caution(
        "building.default_overstrength",
        default_overstrength > 0,
        "The checks of columns and beams use a default tension_overstrength or compression_factor. For some braces, "
        "the defaults underestimate the force by more than 25 %. Give the manufacturer's values.",
    ),
]
