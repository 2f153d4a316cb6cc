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

    law = OneOf(
        LAWS, "The hysteresis law. The default is bilinear. With `brb`, the brace hardens as real braces do in tests"
    )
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
    stiffness_kn_per_mm = Number("The stiffness of the axial spring", NOT_NEGATIVE, load_default=0)
    damping_kn_s_per_mm = Number(
        "The coefficient of a linear dashpot in parallel with the spring", NOT_NEGATIVE, load_default=0
    )
    yield_force_kn = Number("The yield force. Without it, the spring remains elastic")
    hardening_ratio = Number(
        "The ratio of the stiffness after yield to the initial stiffness, for the bilinear law",
        SPRING_HARDENING,
        load_default=HARDENING_RATIO,
    )
    core_length_mm = Number("The length that yields. Required for `brb`; otherwise half the brace by default")

    @ma.post_load(pass_original=True)
    def _without_unused_default(self, brace: dict[str, Any], given: Mapping[str, Any], **_: Any) -> dict[str, Any]:
        if brace.get("law") == "brb" and "hardening_ratio" not in given:
            del brace["hardening_ratio"]
        return brace


class BraceMember(MemberMark, Overstrength):
    hardening_ratio = Number(
        f"The hardening ratio of a bilinear timber or mortar brace. Default: {HARDENING_RATIO}", SPRING_HARDENING
    )
    support_stiffness_kn_per_mm = Number(
        "The stiffness of the support, in series with a damper. Without it, the support is rigid"
    )


class Rayleigh(Request):
    modes = ListOf(Number("", Bounds(at_least=1, whole=True)), "Give either this or `periods_s`", 2, 2)
    periods_s = ListOf(Number(), "The periods at which the damping ratio equals `damping_ratio`", 2, 2)
    include_braces = Boolean("Whether the braces' stiffness is damped", load_default=True)

    @ma.validates_schema
    def _modes_or_periods(self, rayleigh: Mapping[str, Any], **_: Any) -> None:
        one_of(rayleigh, "modes", "periods_s")


class Level(Request):
    height_mm = Number(required=True)
    mass_t = easier(
        "lower",
        Number("The mass of the floor above this storey. Give only the part that this model carries", required=True),
    )


class Building(Request):
    mark = Text()
    damping_ratio = easier(
        "higher",
        Number(
            "The damping ratio in the first mode, or at the modes or periods in `rayleigh`",
            Bounds(at_least=0, at_most=0.2),
            load_default=0.02,
        ),
    )
    p_delta = easier("lower", Boolean("Whether the P-delta effect is included", load_default=False))
    rayleigh = easier(
        "either",
        ma.fields.Nested(
            Rayleigh,
            metadata={"description": "Rayleigh damping. Without it, the damping is proportional to the stiffness"},
        ),
    )

    @ma.validates_schema
    def _modes_exist(self, model: Mapping[str, Any], **_: Any) -> None:
        count, modes = len(model["storeys"]), model.get("rayleigh", {}).get("modes", ())
        message = Message("model.no_such_mode", "must be at most the number of storeys, {count}", count=count)
        refuse(*(Fault(f"rayleigh.modes[{index}]", message) for index, mode in enumerate(modes) if mode > count))
