"""A shear model on the wire."""

from collections.abc import Mapping
from typing import Any

import marshmallow as ma

from api_spec.base import ListOf, Number, OneOf, Request, refuse
from api_spec.buildings import SPRING_HARDENING, BraceLaw, BraceMember, Building, Level, MemberMark, numbers_or_member
from rules.building.braces import HARDENING_RATIO
from rules.engine.bounds import Bounds
from rules.engine.faults import Fault
from rules.engine.messages import Message


class Spring(Request):
    law = OneOf(("elastic", "bilinear", "peak_oriented"), required=True)
    stiffness_kn_per_mm = Number(required=True)
    yield_shear_kn = Number("The yield shear. It is required unless the law is elastic")
    hardening_ratio = Number("", SPRING_HARDENING, load_default=HARDENING_RATIO)

    @ma.validates_schema
    def _yields_unless_elastic(self, spring: Mapping[str, Any], **_: Any) -> None:
        law = spring["law"]
        if law == "elastic" and "yield_shear_kn" in spring:
            refuse(
                Fault("yield_shear_kn", Message("spring.never_yields", "must be left out when law is {law}", law=law))
            )
        if law != "elastic" and "yield_shear_kn" not in spring:
            refuse(
                Fault("yield_shear_kn", Message("spring.needs_yield_shear", "is required when law is {law}", law=law))
            )


class MemberSpring(MemberMark):
    yield_shear_kn = Number("The yield shear of the whole storey", required=True)


class Inclined(Request):
    count = Number("The number of these braces in the storey", Bounds(at_least=1, whole=True), load_default=1)
    angle_deg = Number("The angle from the horizontal", Bounds(at_least=0, below=90), load_default=0)


class ShearBrace(Inclined, BraceLaw):
    pass


class ShearMemberBrace(Inclined, BraceMember):
    pass


class ShearStorey(Level):
    spring = numbers_or_member(Spring, MemberSpring, required=True)
    braces = ListOf(numbers_or_member(ShearBrace, ShearMemberBrace), at_most=20)


class ShearModel(Building):
    storeys = ListOf(ShearStorey, "The storeys, from the ground upwards", 1, 100, required=True)
