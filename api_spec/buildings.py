"""What a frame and a shear model have in common on the wire."""

from collections.abc import Mapping
from typing import Any

import marshmallow as ma

from api_spec.base import AnyOf, Boolean, ListOf, Number, OneOf, Request, Text, one_of, refuse
from api_spec.directions import easier
from calc.dynamics.laws import Brb
from rules.building.braces import HARDENING_RATIO, LAWS
from rules.engine.bounds import NOT_NEGATIVE, Bounds
from rules.engine.faults import Fault
from rules.engine.messages import Message

SPRING_HARDENING = Bounds(at_least=0, at_most=0.5)


class MemberMark(Request):
    member = Text("The mark of one of `members`, which is then both modelled and checked", required=True)


def numbers_or_member(numbers: type[Request], member: type[MemberMark], **options: Any) -> AnyOf:
    return AnyOf((numbers, member), lambda given: member if "member" in given else numbers, **options)


class Overstrength(Request):
    """A brace's choice of law, and how much it hardens."""

    law = OneOf(LAWS, "Default: bilinear. With `brb`, the brace hardens as tested ones do")
    tension_overstrength = easier(
        "lower",
        Number(
            f"ω, the peak tension over the yield force in steady cycles. Default: {Brb.tension_overstrength}",
            Bounds(at_least=1, at_most=2.5),
        ),
        default=Brb.tension_overstrength,
    )
    compression_factor = easier(
        "lower",
        Number(
            f"β, the peak compression over the peak tension. Default: {Brb.compression_factor}",
            Bounds(at_least=1, at_most=1.5),
        ),
        default=Brb.compression_factor,
    )
    reference_strain = Number(
        f"The core strain at which ω and β hold. Default: {Brb.reference_strain}", Bounds(at_least=0.005, at_most=0.05)
    )
    isotropic_share = Number(
        f"The part of ω − 1 that comes from cycling. Default: {Brb.isotropic_share}", Bounds(at_least=0, at_most=1)
    )


class BraceLaw(Overstrength):
    stiffness_kn_per_mm = Number("Of the axial spring", NOT_NEGATIVE, load_default=0)
    damping_kn_s_per_mm = Number("Of a linear dashpot beside it", NOT_NEGATIVE, load_default=0)
    yield_force_kn = Number("Without it, the spring stays elastic")
    hardening_ratio = Number("Of the bilinear law", SPRING_HARDENING, load_default=HARDENING_RATIO)
    core_length_mm = Number("The length that yields. Required for `brb`; otherwise half the brace by default")

    @ma.post_load(pass_original=True)
    def _without_unused_default(self, brace: dict[str, Any], given: Mapping[str, Any], **_: Any) -> dict[str, Any]:
        if brace.get("law") == "brb" and "hardening_ratio" not in given:
            del brace["hardening_ratio"]
        return brace


class BraceMember(MemberMark, Overstrength):
    hardening_ratio = Number(f"Of a bilinear timber or mortar brace. Default: {HARDENING_RATIO}", SPRING_HARDENING)
    support_stiffness_kn_per_mm = Number("In series with a damper. Without it, the support is rigid")


class Rayleigh(Request):
    modes = ListOf(Number("", Bounds(at_least=1, whole=True)), "Exactly one of this and `periods_s`", 2, 2)
    periods_s = ListOf(Number(), "At which `damping_ratio` holds", 2, 2)
    include_braces = Boolean("Whether the braces' stiffness is damped", load_default=True)

    @ma.validates_schema
    def _modes_or_periods(self, rayleigh: Mapping[str, Any], **_: Any) -> None:
        one_of(rayleigh, "modes", "periods_s")


class Level(Request):
    height_mm = Number(required=True)
    mass_t = easier("lower", Number("Of the floor above, as far as this model carries it", required=True))


class Building(Request):
    mark = Text()
    damping_ratio = easier(
        "higher",
        Number("In the first mode, or where `rayleigh` says", Bounds(at_least=0, at_most=0.2), load_default=0.02),
    )
    p_delta = easier("lower", Boolean("Whether the floors' weights act on the drifts", load_default=False))
    rayleigh = easier(
        "either",
        ma.fields.Nested(Rayleigh, metadata={"description": "Without it, damping follows the stiffness alone"}),
    )

    @ma.validates_schema
    def _modes_exist(self, model: Mapping[str, Any], **_: Any) -> None:
        count, modes = len(model["storeys"]), model.get("rayleigh", {}).get("modes", ())
        message = Message("model.no_such_mode", "must be at most the number of storeys, {count}", count=count)
        refuse(*(Fault(f"rayleigh.modes[{index}]", message) for index, mode in enumerate(modes) if mode > count))
