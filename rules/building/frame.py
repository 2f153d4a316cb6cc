"""A frame as a request gives it, defaults filled in: what must hold in it, and the model that it makes."""

import math
from collections.abc import Iterator

from calc.dynamics.models import Column, Frame, FrameBrace, FrameStorey, Section
from rules.building.elements import Element, Members, brace_faults, brace_of, joint_of
from rules.engine import JointBehaviour
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message

SUPPORTS = ("fixed", "pinned")
# Each place for a joint, with what a member calls it, and what the joint protects there.
_JOINTS = {
    "base": ("column_base", "column"),
    "beam_joint": ("beam_splice", "beam"),
    "column_head_joint": ("column_head", "column"),
}


def elements(frame: Json) -> Iterator[Element]:
    if frame["base"].get("type") not in SUPPORTS:
        yield Element("frame.base", frame["base"], 0, "base")
    for index, storey in enumerate(frame["storeys"]):
        if "beam_joint" in storey:
            yield Element(f"frame.storeys[{index}].beam_joint", storey["beam_joint"], index, "beam_joint")
        for number, brace in enumerate(storey.get("braces", ())):
            yield Element(f"frame.storeys[{index}].braces[{number}]", brace, index, number)
    if joint := frame.get("column_head_joint"):
        yield Element("frame.column_head_joint", joint, len(frame["storeys"]) - 1, "column_head_joint")


def faults(frame: Json, members: Members) -> Iterator[Fault]:
    bays = frame["bays_mm"]
    if "column_head_joint" in frame and len(bays) < 2:
        yield Fault(
            "frame.column_head_joint",
            Message("frame.no_interior_column", "needs an interior column, so at least 2 bays"),
        )
    for element in elements(frame):
        if isinstance(element.slot, str):
            yield from _joint_faults(frame, element, members)
        elif element.fields["bay"] > len(bays):
            yield Fault(
                f"{element.path}.bay",
                Message("frame.no_such_bay", "must be at most the number of bays, {count}", count=len(bays)),
            )
        else:
            span, height = _bay_mm(frame, element)
            angle = math.degrees(math.atan2(height, span))
            yield from brace_faults(element, members, height, angle, math.hypot(span, height))


def diagonals_mm(frame: Json) -> Iterator[tuple[Element, float]]:
    """List each brace of a valid frame with the length of its diagonal."""
    return ((each, math.hypot(*_bay_mm(frame, each))) for each in elements(frame) if isinstance(each.slot, int))


def _bay_mm(frame: Json, brace: Element) -> tuple[float, float]:
    """The span and the height that the brace crosses."""
    return frame["bays_mm"][brace.fields["bay"] - 1], frame["storeys"][brace.storey]["height_mm"]


def _joint_faults(frame: Json, element: Element, members: Members) -> Iterator[Fault]:
    (location, protected), shortest = _JOINTS[str(element.slot)], min(frame["bays_mm"])
    path, joint, section = element.path, element.fields, frame["storeys"][element.storey][protected]
    modulus, strength = section["plastic_modulus_mm3"], section["yield_strength_mpa"]
    plastic_moment = modulus * strength / 1e6
    strongest = plastic_moment * (1 + 1e-12)
    of = f"frame.storeys[{element.storey}].{protected}"
    limit = Message(
        "frame.joint_too_strong",
        "must be at most the plastic moment of {path}, {moment}",
        path=of,
        moment=f"{plastic_moment:.6g}",
    )
    if "member" not in joint:
        if joint["strength_knm"] > strongest:
            yield Fault(f"{path}.strength_knm", limit)
        if joint.get("bracket_length_mm", 0) > shortest / 4:
            yield Fault(
                f"{path}.bracket_length_mm",
                Message(
                    "frame.bracket_too_long",
                    "must be at most a quarter of the shortest bay, {length}",
                    length=f"{shortest / 4:g}",
                ),
            )
    elif unusable := members.unusable(element, JointBehaviour):
        yield from unusable
    else:
        behaviour = members.joint(joint["member"])
        yield from members.misfits(element, behaviour.misfits(location, modulus, strength, shortest))
        if (moment := behaviour.joint().strength_knm) > strongest:
            member = members.path(joint["member"])
            yield Fault(
                f"{path}.member",
                Message(
                    "frame.member_too_strong",
                    "does not fit {path}: {member} has a strength_knm of {moment}, which {fault}",
                    path=path,
                    member=member,
                    moment=f"{moment:.6g}",
                    fault=limit,
                ),
            )


def model_of(frame: Json, members: Members) -> Frame:
    base, head = frame["base"], frame.get("column_head_joint")
    return Frame(
        bays_mm=frame["bays_mm"],
        storeys=[
            FrameStorey(
                height_mm=storey["height_mm"],
                mass_t=storey["mass_t"],
                column=Column(**storey["column"]),
                beam=Section(**storey["beam"]),
                beam_joint=joint_of(storey["beam_joint"], members) if "beam_joint" in storey else None,
                braces=[
                    FrameBrace(bay=brace["bay"], direction=brace["direction"], **brace_of(brace, members))
                    for brace in storey.get("braces", ())
                ],
            )
            for storey in frame["storeys"]
        ],
        base=base["type"] if base.get("type") in SUPPORTS else joint_of(base, members),
        column_head_joint=joint_of(head, members) if head else None,
        damping_ratio=frame["damping_ratio"],
        hardening_ratio=frame["hardening_ratio"],
        elastic_modulus_mpa=frame["elastic_modulus_mpa"],
        p_delta=frame["p_delta"],
    )
