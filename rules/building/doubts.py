"""Whether the model and its ground motions can be what the engineer meant. Every threshold is assumed."""

import math

from rules.engine import Caution, DoubtRule, Finding, Implausible, Listed
from rules.engine.messages import Message
from rules.materials import STEEL_MODULUS, STEEL_STRENGTH, STOREY_HEIGHT

SHORTEST_PERIOD_S_PER_M = 0.004

# The model

height = Listed("height_mm", "h", "Storey height", plausible=STOREY_HEIGHT)
modulus = Listed("elastic_modulus_mpa", "E", "Elastic modulus of the frame", plausible=STEEL_MODULUS)
strength = Listed("yield_strength_mpa", r"\sigma_y", "Yield strength of a beam or column", plausible=STEEL_STRENGTH)
outer_row = Listed("outer_row_mm", "d_o", "Distance to the outer bolts of a joint", plausible=(30, 5000))
bolt_length = Listed("bolt_length_mm", "l_b", "Length of the bolts of a joint", plausible=(20, 5000))
# No real section has a plastic modulus above the root of its area times its second moment.
largest_modulus = Listed("largest_plastic_modulus_mm3", r"\sqrt{AI}", "Largest possible plastic modulus of a section")
column_modulus = Listed(
    "plastic_modulus_mm3", "Z_p", "Plastic modulus of a section", plausible=(0, 5), plausible_per=largest_modulus
)
# Real sections lie between a lattice column and a solid plate on its side.
root_second_moment = Listed("root_second_moment_mm2", r"\sqrt{I}", "Square root of the second moment of a section")
area = Listed("area_mm2", "A", "Area of a section", plausible=(0.14, 7), plausible_per=root_second_moment)
area_squared = Listed("area_squared_mm4", "A^2", "Square of the area of a column")
out_of_plane = Listed(
    "out_of_plane_second_moment_mm4",
    "I_o",
    "Out-of-plane second moment of area of a column",
    plausible=(0, 10),
    plausible_per=area_squared,
)
beam_load = Listed("load_kn_per_m", "q", "Load on a beam, unless it is 0")
gravity_share = Listed("gravity_over_weight", "N_g/W", "Ratio of the total gravity load to the weight of the masses")
gravity_like_mass = Listed("gravity_like_mass", "n", "The gravity load of each storey is the same number as its mass")
brace_scale = Listed("brace_scale_mm", "L_b", "Length of a brace, or twice its storey's height if that is less")
core_length = Listed(
    "core_length_mm",
    "L_p",
    "Length of the plastic zone of a brace",
    plausible=(0.1, math.inf),
    plausible_per=brace_scale,
)
damping_share = Listed(
    "damping_over_requested", r"\zeta_1/\zeta", "Damping ratio of the first mode divided by damping_ratio"
)
rayleigh_share = Listed(
    "rayleigh_over_requested", r"\zeta_1/\zeta", "Rayleigh damping ratio of the first mode divided by damping_ratio"
)
rigid_stiffness = Listed(
    "rigid_stiffness_kn_per_mm", "K_{max}", "Storey stiffness that would give a period of 0.002 s per metre of height"
)
stiffness = Listed(
    "stiffness_kn_per_mm", "K", "Stiffness of a spring or brace", plausible=(0, 1), plausible_per=rigid_stiffness
)
dashpot_damping = Listed("dashpot_damping_ratio", "h_d", "Damping ratio that one dashpot would give")
angle = Listed("angle_deg", r"\theta", "Angle of a brace, unless it is 0", plausible=(2, 90))
period = Listed("first_period_s", "T_1", "First period")
period_per_metre = Listed("period_over_height", "T_1/H", "First natural period divided by the building height, in s/m")
base_shear = Listed("yield_base_shear_ratio", "C_y", "Yield base shear coefficient")
unused_fields = Listed("brace_with_unused_fields", "n", "A brace has fields of the brb law that have no effect")
joint_on_pins = Listed("joint_on_pins", "n", "A storey has a beam joint, but all the beam ends for it are pinned")

IMPLAUSIBLE = [
    Implausible(
        period_per_metre < SHORTEST_PERIOD_S_PER_M,
        Message(
            "building.period_too_short",
            "The first period of {field} is {period} s, or {per_metre} s for each metre of height, but it is "
            "usually at least 0.004 s/m. Check that the stiffnesses are in kN/mm and not in kN/m, and that the "
            "masses are in t.",
        ),
        at=period,
        period=period,
        per_metre=period_per_metre,
    ),
    Implausible(
        dashpot_damping > 4,
        Message(
            "building.dashpot_too_large",
            "{field} would give about {ratio} times the critical damping, but a dashpot usually gives less than 4"
            " times. Check that it is in kN·s/mm and not in kN·s/m.",
        ),
        at=dashpot_damping,
        ratio=dashpot_damping,
    ),
    Implausible(
        (gravity_share > 0) & ((gravity_share < 0.01) | (gravity_share > 20)),
        Message(
            "building.gravity_unlike_weight",
            "The gravity_kn of {field} adds up to {share} times the weight of the masses, but it is usually between "
            "0.01 and 20 times. Check that it is in kN, and that the masses are in t.",
        ),
        at=gravity_share,
        share=gravity_share,
    ),
    Implausible(
        gravity_like_mass > 0,
        Message(
            "building.gravity_in_tonnes",
            "In every storey of {field}, gravity_kn is the same number as mass_t. Check that it is in kN: 1 t weighs "
            "9.8 kN.",
        ),
        at=gravity_like_mass,
    ),
    Implausible(
        beam_load < 0.2,
        Message(
            "building.beam_load_too_small",
            "{field} is {load} kN/m, but a beam alone usually weighs over 0.2 kN/m. Check that it is not in kN/mm.",
        ),
        at=beam_load,
        load=beam_load,
    ),
    Implausible(
        rayleigh_share > 2,
        Message(
            "building.rayleigh_too_strong",
            "{field} gives the first mode {share} times the damping_ratio, but it usually gives at most 2 times. "
            "Choose the first mode as one of the two, or check that the periods are in s.",
        ),
        at=rayleigh_share,
        share=rayleigh_share,
    ),
]

# The braces whose buckling is checked

brace_length = Listed("brace_length_mm", "L", "Length of a brace")
diagonal = Listed("diagonal_mm", "L_d", "Length of the diagonal of the bay")
without_angle = Listed("brace_without_angle", "n", "A brace in a shear model has no angle")


class BraceLength(DoubtRule):
    id = "building.brace_length"
    version = 1
    title = "Brace length compared with the bay diagonal"
    source = "An assumed minimum fraction of the diagonal"
    doubts = (
        Finding(
            brace_length < 0.6 * diagonal,
            Message(
                "building.brace_too_short",
                "The brace of {field} is {length} mm long, but a brace usually spans at least 0.6 of the bay "
                "diagonal, which is {diagonal} mm. The rest of the diagonal would be treated as rigid and unable to "
                "buckle. Give the full length of the brace.",
            ),
            at=brace_length,
            length=brace_length,
            diagonal=diagonal,
        ),
    )


# The ground motions

pgv = Listed("pgv", "PGV", "Computed peak ground velocity after scaling, in cm/s")
declared_pgv = Listed("declared_pgv", "PGV_d", "Declared peak ground velocity after scaling, in cm/s")
duration = Listed("duration_s", "t_d", "Duration of the record")
record_step = Listed("record_step_s", r"\Delta t_g", "Time step of the record")
vertical = Listed("vertical", "v", "The component is vertical")
keeps_its_sign = Listed("keeps_its_sign", "s", "The acceleration never changes sign")
motions = Listed("motions", "n_m", "Number of ground motions")


class GroundMotion(DoubtRule):
    id = "building.ground_motion"
    version = 1
    title = "Plausible ground motions"
    source = "Assumed limits of a design ground motion"
    doubts = (
        Finding(
            pgv < 2,
            Message(
                "building.motion_too_weak",
                "{field} has a computed PGV of {pgv} cm/s after scaling, but a design motion has at least 2 cm/s. "
                "Check its scale and its unit: a record in g that is read as gal is 981 times too weak.",
            ),
            at=pgv,
            pgv=pgv,
        ),
        Finding(
            duration < 1,
            Message(
                "building.motion_too_short",
                "{field} lasts {duration} s, but a design motion lasts at least 1 s. Check its time step.",
            ),
            at=duration,
            duration=duration,
        ),
        Finding(
            record_step > 0.1,
            Message(
                "building.motion_too_coarse",
                "{field} has a time step of {step} s, but a record usually has at most 0.1 s. Check its dt_s.",
            ),
            at=record_step,
            step=record_step,
        ),
        Finding(
            (declared_pgv < 0.5 * pgv) | (declared_pgv > 2 * pgv),
            Message(
                "building.declared_pgv_differs",
                "{field} has a declared PGV of {declared} cm/s after scaling, which is not between half and twice the"
                " computed {pgv} cm/s. Check the unit and the time step of the record.",
            ),
            at=pgv,
            declared=declared_pgv,
            pgv=pgv,
        ),
        Finding(
            vertical > 0,
            Message(
                "building.motion_vertical",
                "{field} is a vertical component, but the model is shaken horizontally. Choose a horizontal component.",
            ),
            at=vertical,
        ),
        Finding(
            keeps_its_sign > 0,
            Message(
                "building.motion_keeps_its_sign",
                "The accelerations of {field} never change sign, so they cannot be an earthquake record. Check that "
                "the file contains a time history and not a spectrum.",
            ),
            at=keeps_its_sign,
        ),
    )


CAUTIONS = [
    Caution(
        "building.weak_motion",
        pgv < 8,
        "A ground motion has a PGV under 8 cm/s after scaling, which is weak for a design. Check its unit and scale.",
    ),
    Caution(
        "building.few_motions",
        motions < 3,
        "There are fewer than three ground motions. Another motion of the same spectrum can give a much larger drift.",
    ),
    Caution(
        "building.brace_angle",
        without_angle > 0,
        "A brace has no angle_deg, so it is taken as horizontal. That makes the storey too stiff and too strong.",
    ),
    Caution(
        "building.unused_overstrength",
        unused_fields > 0,
        "A brace has fields of the brb law, but they have no effect. To use them, set law to brb.",
    ),
    Caution(
        "building.joint_on_pins",
        joint_on_pins > 0,
        "A beam_joint is not included in the model, because all the beam ends where it could be placed are pinned.",
    ),
    Caution(
        "building.low_damping",
        damping_share < 0.5,
        "The damping of the first mode is less than half of damping_ratio, so the response is overestimated. See "
        "first_mode_damping_ratio. To apply damping to the braces too, give rayleigh with include_braces.",
    ),
    Caution(
        "building.high_damping",
        rayleigh_share > 1.2,
        "This Rayleigh damping gives the first mode more than 1.2 times damping_ratio, so the response is "
        "underestimated. See first_mode_damping_ratio.",
    ),
    Caution(
        "building.light_gravity",
        gravity_share < 0.15,
        "The gravity load on the columns is less than 15 % of the weight of the masses. Check that gravity_kn is in "
        "kN and includes all loads.",
    ),
    Caution(
        "building.very_strong",
        base_shear > 1.5,
        "The yield base shear is over 1.5 times the weight. Check that the forces are in kN and the masses are in t.",
    ),
]
