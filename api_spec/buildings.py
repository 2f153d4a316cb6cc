"""What a frame and a shear model have in common on the wire."""

from typing import Any

from api_spec.base import AnyOf, Boolean, Number, Request, Text
from rules.building.elements import HARDENING_RATIO
from rules.engine.bounds import NOT_NEGATIVE, Bounds

SPRING_HARDENING = Bounds(at_least=0, at_most=0.5)


class MemberMark(Request):
    member = Text("The mark of one of `members`, which is then both modelled and checked", required=True)


def numbers_or_member(numbers: type[Request], member: type[MemberMark], **options: Any) -> AnyOf:
    return AnyOf((numbers, member), lambda given: member if "member" in given else numbers, **options)


class BraceLaw(Request):
    stiffness_kn_per_mm = Number("Of the axial spring", NOT_NEGATIVE, load_default=0)
    damping_kn_s_per_mm = Number("Of a linear dashpot beside it", NOT_NEGATIVE, load_default=0)
    yield_force_kn = Number("Without it, the spring stays elastic")
    hardening_ratio = Number("", SPRING_HARDENING, load_default=HARDENING_RATIO)


class BraceMember(MemberMark):
    hardening_ratio = Number(f"Of a timber or mortar brace. Default: {HARDENING_RATIO}", SPRING_HARDENING)
    support_stiffness_kn_per_mm = Number("In series with a damper. Without it, the support is rigid")


class Level(Request):
    height_mm = Number(required=True)
    mass_t = Number("Of the floor above, as far as this model carries it", required=True)


class Building(Request):
    mark = Text()
    damping_ratio = Number("In the first mode", Bounds(at_least=0, at_most=0.2), load_default=0.02)
    p_delta = Boolean("Whether the floors' weights act on the drifts", load_default=False)
