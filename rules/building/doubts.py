"""Whether the model and its ground motions can be what the engineer meant. Every threshold is assumed."""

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
largest_modulus = Listed("largest_plastic_modulus_mm3", r"\sqrt{AI}", "Largest possible plastic modulus of a column")
column_modulus = Listed(
    "plastic_modulus_mm3", "Z_p", "Plastic modulus of a column", plausible=(0, 5), plausible_per=largest_modulus
)
rigid_stiffness = Listed(
    "rigid_stiffness_kn_per_mm", "K_{max}", "Storey stiffness that would give a period of 0.002 s for each metre"
)
stiffness = Listed(
    "stiffness_kn_per_mm", "K", "Stiffness of a spring or brace", plausible=(0, 1), plausible_per=rigid_stiffness
)
dashpot_damping = Listed("dashpot_damping_ratio", "h_d", "Damping ratio that one dashpot would give")
period = Listed("first_period_s", "T_1", "First period")
period_per_metre = Listed("period_over_height", "T_1/H", "First period over the height, in s/m")
base_shear = Listed("yield_base_shear_ratio", "C_y", "Yield base shear over the weight")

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
]

# The braces whose buckling is checked

brace_length = Listed("brace_length_mm", "L", "Length of a brace")
diagonal = Listed("diagonal_mm", "L_d", "Length of the diagonal that it stands in")
without_angle = Listed("brace_without_angle", "n", "A brace of a shear model that has no angle")


class BraceLength(DoubtRule):
    id = "building.brace_length"
    version = 1
    title = "Braces span their diagonals"
    source = "An assumed share of the diagonal"
    doubts = (
        Finding(
            brace_length < 0.6 * diagonal,
            Message(
                "building.brace_too_short",
                "The brace of {field} is {length} mm long, but a brace usually spans at least 0.6 of its diagonal, "
                "which is {diagonal} mm. The rest would count as rigid and stable, so give the brace its full length.",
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
vertical = Listed("vertical", "v", "The component is vertical")
keeps_its_sign = Listed("keeps_its_sign", "s", "The acceleration never changes sign")
motions = Listed("motions", "n_m", "Number of ground motions")


class GroundMotion(DoubtRule):
    id = "building.ground_motion"
    version = 1
    title = "Ground motions that test the building"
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
                "The values of {field} never change sign, which those of an earthquake always do. Check that its "
                "file holds a time series and not a spectrum.",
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
        "building.very_strong",
        base_shear > 1.5,
        "The yield base shear is over 1.5 times the weight. Check that the forces are in kN and the masses are in t.",
    ),
]
