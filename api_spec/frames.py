"""A planar frame on the wire."""

from marshmallow.fields import Nested

from api_spec.base import AnyOf, Boolean, ListOf, Number, OneOf, Request, Text
from rules.engine.values import NOT_NEGATIVE, Bounds
from rules.materials import STEEL_MODULUS_MPA

DAMPING_RATIO = Bounds(at_least=0, at_most=0.2)
SPRING_HARDENING = Bounds(at_least=0, at_most=0.5)
JOINT_TYPES = ("slip", "wedge")


class Beam(Request):
    second_moment_mm4 = Number(required=True)
    plastic_modulus_mm3 = Number(required=True)
    yield_strength_mpa = Number(required=True)


class Column(Beam):
    area_mm2 = Number(required=True)


class Joint(Request):
    type = OneOf(JOINT_TYPES, required=True)
    stiffness_knm_per_rad = Number(required=True)
    strength_knm = Number("At most the plastic moment of the beam or column", required=True)
    outer_row_mm = Number("From the centre of compression to the outer bolts", required=True)
    bolt_length_mm = Number(required=True)


class Support(Request):
    type = OneOf(("fixed", "pinned", *JOINT_TYPES), "A `slip` or `wedge` base has the fields of a joint", required=True)


class BeamJoint(Joint):
    bracket_length_mm = Number("From the column centre; at most a quarter of the shortest bay", required=True)
    bracket_second_moment_mm4 = Number(required=True)


class Brace(Request):
    bay = Number("Counted from 1", Bounds(at_least=1, at_most=20, whole=True), required=True)
    direction = OneOf(("up_right", "up_left"), load_default="up_right")
    stiffness_kn_per_mm = Number("Of the axial spring", NOT_NEGATIVE, load_default=0)
    damping_kn_s_per_mm = Number("Of a linear dashpot beside it", NOT_NEGATIVE, load_default=0)
    yield_force_kn = Number("Without it, the spring stays elastic")
    hardening_ratio = Number("", SPRING_HARDENING, load_default=0.01)


class Storey(Request):
    height_mm = Number(required=True)
    mass_t = Number("Of the floor above, as far as this frame carries it", required=True)
    column = Nested(Column, required=True)
    beam = Nested(Beam, required=True)
    beam_joint = Nested(BeamJoint)
    braces = ListOf(Brace, at_most=60)


class Frame(Request):
    mark = Text()
    bays_mm = ListOf(Number(), "Spans from left to right", 1, 20, required=True)
    storeys = ListOf(Storey, "From the ground up", 1, 60, required=True)
    base = AnyOf(
        (Support, Joint),
        lambda base: Joint if base.get("type") in JOINT_TYPES else Support,
        load_default={"type": "fixed"},
    )
    column_head_joint = Nested(Joint, metadata={"description": "On the interior columns of the top storey"})
    damping_ratio = Number("In the first mode", DAMPING_RATIO, load_default=0.02)
    hardening_ratio = Number("Of the plastic hinges", Bounds(at_least=0.001, at_most=0.2), load_default=0.01)
    elastic_modulus_mpa = Number(load_default=STEEL_MODULUS_MPA)
    p_delta = Boolean("Whether the floors' weights act on the drifts", load_default=False)
