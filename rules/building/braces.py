"""The law of a brace, from its own numbers or from those of a member, in a model or in a cyclic test.

These functions fill in the defaults that they use, so that the result lists them.
"""

import math
from collections.abc import Iterator

from calc.dynamics.laws import Bilinear, Brb, Law
from rules.engine import BraceBehaviour
from rules.engine.faults import Fault, join_path
from rules.engine.json_types import Json
from rules.engine.messages import Message

HARDENING_RATIO = 0.01  # assumed, for braces and storey springs
LAWS = ("bilinear", "brb")
OVERSTRENGTH_FIELDS = ("tension_overstrength", "compression_factor", "reference_strain", "isotropic_share")
BRB_FIELDS = ("core_length_mm", *OVERSTRENGTH_FIELDS)
_PARAMETERS = ("hardening_ratio", *BRB_FIELDS)
LAW_FIELDS = ("law", *_PARAMETERS)


def law_faults(path: str, brace: Json, member: BraceBehaviour | None) -> Iterator[Fault]:
    def each_given(names: tuple[str, ...], message: Message) -> Iterator[Fault]:
        return (Fault(join_path(path, name), message) for name in names if name in brace)

    def required(name: str) -> Iterator[Fault]:
        if not member and name not in brace:
            yield Fault(join_path(path, name), Message("brace.required_for_brb", "is required when law is brb"))

    if member and member.is_damper:
        yield from each_given(
            LAW_FIELDS,
            Message("model.damper_hardening", "must be left out, because a damper has its own hysteresis law"),
        )
    elif member and not member.laws:
        agrees = brace.get("law") == "brb" and isinstance(member.law(0.0), Brb)
        yield from each_given(
            _PARAMETERS if agrees else LAW_FIELDS,
            Message("brace.own_law", "must be left out, because this member has its own hysteresis law"),
        )
    elif member and _law_name(brace, member) not in member.laws:
        yield from each_given(
            ("law",), Message("brace.law_not_offered", "must be {laws} for this member", laws=list(member.laws))
        )
    elif _law_name(brace, member) == "brb":
        yield from required("yield_force_kn")
        yield from required("core_length_mm")
        if not member and not brace["stiffness_kn_per_mm"]:
            yield Fault(
                join_path(path, "stiffness_kn_per_mm"),
                Message("brace.brb_without_stiffness", "must be greater than 0 when law is brb"),
            )
        yield from each_given(
            ("hardening_ratio",),
            Message("brace.brb_hardening", "must be left out when law is brb: give tension_overstrength"),
        )


def has_unused_fields(brace: Json, member: BraceBehaviour | None, *, in_frame: bool) -> bool:
    """Only a frame has a use for the overstrength of a bilinear brace, in the checks of its columns and beams."""
    if brace.keys().isdisjoint(BRB_FIELDS) or _law_name(brace, member) == "brb":
        return False
    return not (in_frame and (member or "yield_force_kn" in brace))


def law_of(brace: Json, member: BraceBehaviour | None) -> Law:
    if member and (member.is_damper or not member.laws):
        return member.law(0.0)
    is_brb = _law_name(brace, member) == "brb"
    hardening_ratio = 0.0 if is_brb else brace.setdefault("hardening_ratio", HARDENING_RATIO)
    if member:
        law = member.law(hardening_ratio)
    else:
        names = ("stiffness_kn_per_mm", "yield_force_kn", "hardening_ratio", "damping_kn_s_per_mm")
        law = Bilinear(**{name: brace[name] for name in names if name in brace})
    return _as_brb(law, brace, member) if is_brb and isinstance(law, Bilinear) else law


def hardening_law(law: Law, brace: Json, member: BraceBehaviour | None, leg_mm: float) -> Brb | None:
    """The `brb` law that gives the adjusted strengths of a brace on any `law`. Without a yield force there is none."""
    if isinstance(law, Brb):
        return law
    if not (isinstance(law, Bilinear) and law.stiffness_kn_per_mm and math.isfinite(law.yield_force_kn)):
        return None
    brace.setdefault("law", "bilinear")
    if not (member and member.core_length):
        brace.setdefault("core_length_mm", leg_mm / 2)  # assumed
    return _as_brb(law, brace, member)


def strength_parameters(law: Brb) -> list[float]:
    """They are in the order in which `adjusted_strengths` takes them."""
    names = ("stiffness_kn_per_mm", "yield_force_kn", *BRB_FIELDS)
    return [getattr(law, name) for name in names]


def _law_name(brace: Json, member: BraceBehaviour | None) -> str:
    name: str = brace.get("law", member.laws[0] if member else LAWS[0])
    return name


def _as_brb(law: Bilinear, brace: Json, member: BraceBehaviour | None) -> Brb:
    defaults: dict[str, float] = {name: getattr(Brb, name) for name in OVERSTRENGTH_FIELDS}
    if member:
        defaults |= member.overstrength_defaults(brace.get("compression_factor", Brb.compression_factor))
    for name, default in defaults.items():
        brace.setdefault(name, default)
    return Brb(
        stiffness_kn_per_mm=law.stiffness_kn_per_mm,
        yield_force_kn=law.yield_force_kn,
        damping_kn_s_per_mm=law.damping_kn_s_per_mm,
        core_length_mm=member[member.core_length] if member and member.core_length else brace["core_length_mm"],
        **{name: brace[name] for name in OVERSTRENGTH_FIELDS},
    )
