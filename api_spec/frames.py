"""A planar frame on the wire."""

from marshmallow.fields import Nested

from api_spec.base import AnyOf, ListOf, Number, OneOf, Request
from api_spec.buildings import BraceLaw, BraceMember, Building, Level, MemberMark, numbers_or_member
from rules.building.frame import SUPPORTS
from rules.engine.bounds import Bounds
from rules.materials import STEEL_MODULUS_MPA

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
    type = OneOf((*SUPPORTS, *JOINT_TYPES), "A `slip` or `wedge` base has the fields of a joint", required=True)


class BeamJoint(Joint):
    bracket_length_mm = Number("From the column centre; at most a quarter of the shortest bay", required=True)
    bracket_second_moment_mm4 = Number(required=True)


class MemberBeamJoint(MemberMark):
    bracket_second_moment_mm4 = Number(required=True)


class InBay(Request):
    bay = Number("Counted from 1", Bounds(at_least=1, at_most=20, whole=True), required=True)
    direction = OneOf(("up_right", "up_left"), load_default="up_right")


class Brace(InBay, BraceLaw):
    pass


class MemberBrace(InBay, BraceMember):
    pass


class Storey(Level):
    column = Nested(Column, required=True)
    beam = Nested(Beam, required=True)
    beam_joint = numbers_or_member(BeamJoint, MemberBeamJoint)
    braces = ListOf(numbers_or_member(Brace, MemberBrace), at_most=60)


class Frame(Building):
    bays_mm = ListOf(Number(), "Spans from left to right", 1, 20, required=True)
    storeys = ListOf(Storey, "From the ground up", 1, 60, required=True)
    base = AnyOf(
        (Support, Joint, MemberMark),
        lambda base: MemberMark if "member" in base else Joint if base.get("type") in JOINT_TYPES else Support,
        load_default={"type": "fixed"},
    )
    column_head_joint = numbers_or_member(
        Joint, MemberMark, metadata={"description": "On the interior columns of the top storey"}
    )
    hardening_ratio = Number("Of the plastic hinges", Bounds(at_least=0.001, at_most=0.2), load_default=0.01)
    elastic_modulus_mpa = Number(load_default=STEEL_MODULUS_MPA)
