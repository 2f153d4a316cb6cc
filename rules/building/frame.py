"""A frame as a request gives it, defaults filled in: what must hold in it, and the model that it makes."""

import math
from collections.abc import Iterator
from typing import TypeVar

from calc.columns import MOST_HINGE_AXIAL
from calc.dynamics.models import LEGS, Beam, Column, Frame, FrameBrace, FrameStorey
from rules.building.elements import Element, Members, brace_faults, brace_of, joint_of, rayleigh_of
from rules.building.frame_joints import is_on_pins, joint_faults
from rules.building.sections import Section, compressive_strength_kn, distinct, hinge_moment_knm, sections
from rules.engine.faults import Fault
from rules.engine.json_types import Json
from rules.engine.messages import Message

T = TypeVar("T")
SUPPORTS = ("fixed", "pinned")
_BENDING = ("second_moment_mm4", "plastic_modulus_mm3", "yield_strength_mpa")


def elements(frame: Json) -> Iterator[Element]:
    """A joint that stands nowhere is left out, so that its member is not checked on a rotation of zero."""
    return (each for each in _given(frame) if each.slot != "beam_joint" or not is_on_pins(frame, each.storey))


def _given(frame: Json) -> Iterator[Element]:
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
    # The limits on a joint mean nothing until its columns and beams are valid.
    if of_storeys := [*_list_faults(frame), *_gravity_faults(frame), *_hinge_faults(frame)]:
        yield from of_storeys
        return
    bays = frame["bays_mm"]
    for element in _given(frame):
        if isinstance(element.slot, str):
            yield from joint_faults(frame, element, members)
        elif element.fields["bay"] > len(bays):
            yield Fault(
                f"{element.path}.bay",
                Message("frame.no_such_bay", "must be at most the number of bays, {count}", count=len(bays)),
            )
        else:
            run, height = _leg_mm(frame, element)
            angle = math.degrees(math.atan2(height, run))
            yield from brace_faults(element, members, height, angle, math.hypot(run, height))


def diagonals_mm(frame: Json) -> Iterator[tuple[Element, float]]:
    """List each brace of a valid frame with the length of its diagonal, or of one leg."""
    return ((each, math.hypot(*_leg_mm(frame, each))) for each in elements(frame) if isinstance(each.slot, int))


def _leg_mm(frame: Json, brace: Element) -> tuple[float, float]:
    """The width and the height that one leg of the brace crosses."""
    span, legs = frame["bays_mm"][brace.fields["bay"] - 1], LEGS[brace.fields["direction"]]
    return span / len(legs), frame["storeys"][brace.storey]["height_mm"]


def _list_faults(frame: Json) -> Iterator[Fault]:
    bays = len(frame["bays_mm"])
    by_line = Message(
        "frame.one_for_each_line", "must have one entry for each of the {count} column lines", count=bays + 1
    )
    by_bay = Message("frame.one_for_each_bay", "must have one entry for each of the {count} bays", count=bays)
    lists = {"columns": (bays + 1, by_line), "gravity_kn": (bays + 1, by_line), "beams": (bays, by_bay)}
    for index, storey in enumerate(frame["storeys"]):
        for name, (count, message) in lists.items():
            if isinstance(entries := storey.get(name), list) and len(entries) != count:
                yield Fault(f"frame.storeys[{index}].{name}", message)


def _gravity_faults(frame: Json) -> Iterator[Fault]:
    lacking = [index for index, storey in enumerate(frame["storeys"]) if "gravity_kn" not in storey]
    if len(lacking) < len(frame["storeys"]):
        message = Message("frame.gravity_on_some", "is required, since another storey has it")
        yield from (Fault(f"frame.storeys[{index}].gravity_kn", message) for index in lacking)


def _hinge_faults(frame: Json) -> Iterator[Fault]:
    for storey in range(len(frame["storeys"])):
        for column in distinct(sections(frame, storey, "column")):
            if not (axial := column.fields.get("hinge_axial_kn")):
                continue
            path, strength = f"{column.path}.hinge_axial_kn", compressive_strength_kn(frame, storey, column)
            most = MOST_HINGE_AXIAL * column.squash_load_kn
            if strength <= min(axial, most):
                yield Fault(
                    path,
                    Message(
                        "frame.hinge_axial_buckles",
                        "must be less than the compressive strength of the column, {force}",
                        force=f"{strength:.6g}",
                    ),
                )
            elif axial > most * (1 + 1e-12):
                yield Fault(
                    path,
                    Message(
                        "frame.hinge_axial_too_large",
                        "must be at most 0.75 of the squash load of the column, {force}",
                        force=f"{most:.6g}",
                    ),
                )


def model_of(frame: Json, members: Members) -> Frame:
    base, head = frame["base"], frame.get("column_head_joint")
    splices = {each.storey: joint_of(each.fields, members) for each in elements(frame) if each.slot == "beam_joint"}
    return Frame(
        bays_mm=frame["bays_mm"],
        storeys=[
            FrameStorey(
                height_mm=storey["height_mm"],
                mass_t=storey["mass_t"],
                column=_one_if_alike([_column(frame, index, each) for each in sections(frame, index, "column")]),
                beam=_one_if_alike([_beam(each) for each in sections(frame, index, "beam")]),
                beam_joint=splices.get(index),
                braces=[
                    FrameBrace(bay=brace["bay"], direction=brace["direction"], **brace_of(brace, members))
                    for brace in storey.get("braces", ())
                ],
            )
            for index, storey in enumerate(frame["storeys"])
        ],
        base=base["type"] if base.get("type") in SUPPORTS else joint_of(base, members),
        column_head_joint=joint_of(head, members) if head else None,
        damping_ratio=frame["damping_ratio"],
        rayleigh=rayleigh_of(frame),
        hardening_ratio=frame["hardening_ratio"],
        elastic_modulus_mpa=frame["elastic_modulus_mpa"],
        p_delta=frame["p_delta"],
    )


def _one_if_alike(several: list[T]) -> T | list[T]:
    return several[0] if len(set(several)) == 1 else several


def _column(frame: Json, storey: int, column: Section) -> Column:
    moment = hinge_moment_knm(frame, storey, column) if column.fields.get("hinge_axial_kn") else None
    return Column(**{name: column.fields[name] for name in (*_BENDING, "area_mm2")}, hinge_moment_knm=moment)


def _beam(beam: Section) -> Beam:
    return Beam(**{name: beam.fields[name] for name in (*_BENDING, "ends")})
