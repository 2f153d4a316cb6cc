"""A planar frame on the wire."""

from collections.abc import Mapping
from typing import Any

import marshmallow as ma
from marshmallow.fields import Nested

from api_spec.base import AnyOf, Checked, ListOf, Number, OneOf, Request, one_of
from api_spec.buildings import BraceLaw, BraceMember, Building, Level, MemberMark, numbers_or_member
from api_spec.directions import easier
from calc.dynamics.models import LEGS
from rules.building.frame import SUPPORTS
from rules.building.sections import BEAM_ENDS
from rules.engine.bounds import NOT_NEGATIVE, Bounds
from rules.materials import STEEL_MODULUS_MPA

JOINT_TYPES = ("slip", "wedge")
MOST_BAYS = 20


class Section(Request):
    second_moment_mm4 = Number(required=True)
    plastic_modulus_mm3 = Number(required=True)
    yield_strength_mpa = Number(required=True)


class Beam(Section):
    ends = OneOf(tuple(BEAM_ENDS), "A pinned end has no joint and no bracket", load_default="rigid")
    area_mm2 = Number("The area. It is needed to check a beam that has a chevron or V brace at mid-span")
    load_kn_per_m = easier(
        "lower",
        Number(
            "The distributed load on a beam that has a chevron or V brace. It is not added to `gravity_kn`",
            NOT_NEGATIVE,
        ),
    )


class Column(Section):
    area_mm2 = Number(required=True)
    out_of_plane_second_moment_mm4 = Number("Without it, buckling out of the frame's plane is not checked")
    hinge_axial_kn = Number("The compression for which the strength of the plastic hinges is reduced", NOT_NEGATIVE)


class TotalOrByLine(Checked):
    """A force is given as one total, or as a list with an entry for each column line."""

    total = Number("", NOT_NEGATIVE)
    by_line = ListOf(Number("", NOT_NEGATIVE), "", 2, MOST_BAYS + 1)
    json_schema = {  # noqa: RUF012
        "oneOf": [total.json_schema, {"type": "array", "items": total.json_schema, **by_line.metadata}]
    }

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return (self.by_line if isinstance(value, list) else self.total).deserialize(value)


class Joint(Request):
    type = OneOf(JOINT_TYPES, required=True)
    stiffness_knm_per_rad = Number(required=True)
    strength_knm = Number("At most the plastic moment of the beam or column", required=True)
    outer_row_mm = Number("The distance from the centre of compression to the outer bolts", required=True)
    bolt_length_mm = Number(required=True)


class Support(Request):
    type = OneOf((*SUPPORTS, *JOINT_TYPES), "A `slip` or `wedge` base has the fields of a joint", required=True)


class BeamJoint(Joint):
    bracket_length_mm = Number(
        "The length of the bracket from the column centre. It is at most a quarter of the shortest bay", required=True
    )
    bracket_second_moment_mm4 = Number(required=True)


class MemberBeamJoint(MemberMark):
    bracket_second_moment_mm4 = Number(required=True)


class InBay(Request):
    bay = Number(
        "The number of the bay, counted from 1 at the left",
        Bounds(at_least=1, at_most=MOST_BAYS, whole=True),
        required=True,
    )
    direction = OneOf(
        tuple(LEGS), "A `chevron` or `v` has two equal legs. Give the values of one leg", load_default="up_right"
    )


class Brace(InBay, BraceLaw):
    pass


class MemberBrace(InBay, BraceMember):
    pass


class Storey(Level):
    column = Nested(Column, metadata={"description": "Give either this or `columns`"})
    columns = ListOf(Column, "One for each column line, from the left", 2, MOST_BAYS + 1)
    beam = Nested(Beam, metadata={"description": "Give either this or `beams`"})
    beams = ListOf(Beam, "One for each bay, from the left", 1, MOST_BAYS)
    # Without it, the forces in the columns are at their upper bound.
    gravity_kn = easier(
        "lower",
        TotalOrByLine(
            "The load that this floor puts on the columns, for each column line or as a total. Give it for all "
            "storeys or for none"
        ),
        when_added=True,
    )
    beam_joint = numbers_or_member(BeamJoint, MemberBeamJoint)
    braces = ListOf(numbers_or_member(Brace, MemberBrace), at_most=60)

    @ma.validates_schema
    def _has_columns(self, storey: Mapping[str, Any], **_: Any) -> None:
        one_of(storey, "column", "columns")

    @ma.validates_schema
    def _has_beams(self, storey: Mapping[str, Any], **_: Any) -> None:
        one_of(storey, "beam", "beams")


class Frame(Building):
    bays_mm = ListOf(Number(), "Spans from left to right", 1, MOST_BAYS, required=True)
    storeys = ListOf(Storey, "The storeys, from the ground upwards", 1, 60, required=True)
    base = AnyOf(
        (Support, Joint, MemberMark),
        lambda base: MemberMark if "member" in base else Joint if base.get("type") in JOINT_TYPES else Support,
        load_default={"type": "fixed"},
    )
    column_head_joint = numbers_or_member(
        Joint, MemberMark, metadata={"description": "The joint at the head of the interior columns of the top storey"}
    )
    hardening_ratio = Number(
        "The hardening ratio of the plastic hinges", Bounds(at_least=0.001, at_most=0.2), load_default=0.01
    )
    elastic_modulus_mpa = Number(load_default=STEEL_MODULUS_MPA)
